#include "libsmpi/fold/arrays.h"

#include "libsmpi/symbols/lines.h"
#include "libsmpi/symbols/names.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/uio.h>
#define UNW_LOCAL_ONLY
#include <libunwind.h>

enum { TRACED_FRAMES = 24, CHAIN_LIMIT = 8, INSPECTED_PLACES = 32, INSPECTED_WORDS = 8 };

struct arrays arrays;
const struct fold_request *fold_request;
static struct map used_names;

static bool origin_matches(const struct origin *origin, const char *typed)
{
    size_t file_length = strcspn(origin->line, ":+");
    const char *place = basename(typed);
    return strcmp(origin->line, place) == 0 ||
           (strlen(place) == file_length && strncmp(origin->line, place, file_length) == 0) ||
           (origin->function && name_matches(typed, origin->function));
}

static bool is_named(const struct array *array, const struct option_texts *names)
{
    bool named = false;
    for (size_t i = 0; i < names->list.count; i++) {
        char *typed = names->list.items[i];
        bool matches = array->variable && name_matches(typed, array->variable->name);
        for (size_t j = 0; j < array->origins.count; j++)
            matches |= origin_matches(&array->origins.items[j], typed);
        if (matches && !map_get_name(&used_names, typed))
            map_add_name(&used_names, typed, typed);
        named |= matches;
    }
    return named;
}

static struct array *enlist(struct array *array)
{
    array->is_included = is_named(array, &fold_request->also);
    array->is_excluded = is_named(array, &fold_request->except);
    ARRAY_PUSH(arrays.list, array);
    return array;
}

static void add_origins(struct array *array, struct spot spot)
{
    struct source_lines lines = {0};
    lines_through_inlining(spot, &lines);
    const struct symbol *symbol = spot_symbol(spot);
    for (const struct source_line *line = lines.list.items; line < lines.list.items + lines.list.count; line++) {
        struct origin origin = {lines_text(*line, spot), line->inlined, spot.module != NULL};
        if (!origin.function && symbol)
            origin.function = symbol->name;
        origin.is_the_users &= !line->path || !strstr(line->path, "/include/c++/");
        ARRAY_PUSH(array->origins, origin);
    }
    free(lines.list.items);
}

static bool is_in_operator_new(struct spot spot)
{
    const struct symbol *symbol = spot_symbol(spot);
    return symbol && (strncmp(symbol->name, "_Znw", 4) == 0 || strncmp(symbol->name, "_Zna", 4) == 0);
}

/* From the allocation up to where the program's own frames end. */
static size_t trace_chain(const void *return_address, struct spot chain[CHAIN_LIMIT])
{
    void *frames[TRACED_FRAMES];
    int count = unw_backtrace(frames, TRACED_FRAMES);
    int at = 0;
    while (at < count && frames[at] != return_address)
        at++;
    while (at < count && is_in_operator_new(spot_of_call(frames[at])))
        at++;
    chain[0] = spot_of_call(at < count ? frames[at] : return_address);
    size_t length = 1;
    for (at++; at < count && length < CHAIN_LIMIT; at++) {
        chain[length] = spot_of_call(frames[at]);
        if (!chain[length].module && chain[length - 1].module)
            break;
        length++;
    }
    return length;
}

struct array *arrays_of_caller(const void *return_address)
{
    static struct map by_chain;
    struct spot chain[CHAIN_LIMIT];
    size_t length = trace_chain(return_address, chain);
    if (chain[0].module && module_is_of_language(chain[0].module))
        return NULL;
    uint64_t key = 0;
    for (size_t i = 0; i < length; i++)
        key = map_mix(key, spot_key(chain[i]));
    struct array *array = map_get(&by_chain, key);
    if (array)
        return array;
    array = xcalloc(1, sizeof *array);
    map_add(&by_chain, key, array);
    array->family = spot_key(chain[0]);
    for (size_t i = 0; i < length; i++)
        add_origins(array, chain[i]);
    return enlist(array);
}

struct array *arrays_of_line(const char *path, int line)
{
    static struct map by_line;
    char *key = xformat("%s:%d", path, line);
    struct array *array = map_get_name(&by_line, key);
    if (array) {
        free(key);
        return array;
    }
    array = xcalloc(1, sizeof *array);
    map_add_name(&by_line, key, array);
    array->family = (uintptr_t)array;
    ARRAY_PUSH(array->origins, ((struct origin){basename(key), NULL, true}));
    return enlist(array);
}

struct array *arrays_of_variable(const struct symbol *variable)
{
    struct array *array = xcalloc(1, sizeof *array);
    array->variable = variable;
    struct source_line line = lines_of_variable(variable);
    if (line.path)
        ARRAY_PUSH(array->origins, ((struct origin){lines_text(line, (struct spot){0}), NULL, true}));
    return enlist(array);
}

bool array_is_chosen(const struct array *array, size_t bytes, double least_bytes)
{
    return !array->is_excluded && (array->is_included || (least_bytes > 0 && (double)bytes >= least_bytes));
}

void array_count(struct array *array, size_t bytes, double count, bool folded)
{
    array->bytes += count * (double)bytes;
    array->most_bytes = fmax(array->most_bytes, array->bytes);
    array->largest_bytes = bytes > array->largest_bytes ? bytes : array->largest_bytes;
    array->is_folded |= folded;
    arrays.folded_bytes += folded ? count * (double)bytes : 0;
    arrays.most_folded_bytes = fmax(arrays.most_folded_bytes, arrays.folded_bytes);
}

/* The upper half of a real number holds its exponent, and is large. That of an index or a pointer is small. */
void array_inspect(struct array *array, const char *block, size_t bytes)
{
    uint64_t words[INSPECTED_PLACES][INSPECTED_WORDS] = {{0}};
    if (array->holds == HOLDS_INDEXES || bytes < sizeof words)
        return;
    struct iovec places[INSPECTED_PLACES];
    for (size_t i = 0; i < INSPECTED_PLACES; i++) {
        size_t offset = bytes / INSPECTED_PLACES / sizeof(uint64_t) * sizeof(uint64_t) * i;
        places[i] = (struct iovec){(char *)block + offset, sizeof words[i]};
    }
    process_vm_readv(getpid(), &(struct iovec){words, sizeof words}, 1, places, INSPECTED_PLACES, 0);
    size_t written = 0;
    size_t small = 0;
    for (size_t i = 0; i < INSPECTED_PLACES; i++) {
        for (size_t j = 0; j < INSPECTED_WORDS; j++) {
            written += words[i][j] != 0;
            small += words[i][j] != 0 && llabs((int32_t)(words[i][j] >> 32)) < 1 << 27;
        }
    }
    if (written > 0)
        array->holds = 4 * small >= written ? HOLDS_INDEXES : HOLDS_NUMBERS;
}

static void report_unused(const char *flag, const struct option_texts *names)
{
    for (size_t i = 0; i < names->list.count; i++)
        if (!map_get_name(&used_names, names->list.items[i]))
            diag_warning(NO_PLACE,
                         "%s: '%s' named no array that could be folded; give a static array's name, or the "
                         "FILE:LINE or the function of an allocation, as -advise lists them",
                         flag, names->list.items[i]);
}

void arrays_report_unused_names(void)
{
    report_unused("-fold-also", &fold_request->also);
    report_unused("-fold-except", &fold_request->except);
}

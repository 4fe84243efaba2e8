/* Code reaches a static array at a fixed distance, so ranks cannot share its address. Each maps the same pages over
 * its own copy instead, which costs it two memory areas for each stretch of them. */
#include "libsmpi/fold/backing.h"
#include "libsmpi/fold/heap.h"
#include "libsmpi/job/folded.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { AREAS_A_STRETCH = 2, WIDEST_PADDING = 64 };

struct candidate {
    struct array *array;
    struct stretch pages; /* in the image */
    bool follows_closely; /* only padding lies between the one before and it */
    bool is_joined;       /* the two are one stretch, with the ends between them */
    size_t stretch_bytes;
};

static ARRAY_OF(struct candidate) candidates;
static int shared_file = -1;

static size_t start_in_image(const struct symbol *variable)
{
    return variable->module->offset + variable->offset;
}

/* The loader would write each rank's own addresses there. */
static bool holds_addresses(const struct symbol *variable)
{
    const struct elf_file *file = variable->module->file;
    for (size_t i = 0; i < file->relocations.count; i++)
        if (file->relocations.items[i].r_offset - variable->offset < variable->bytes)
            return true;
    return false;
}

static void consider(const struct symbol *variable, const struct symbol *previous)
{
    struct array *array = arrays_of_variable(variable);
    size_t start = round_up(start_in_image(variable) + FOLDED_MARGIN_BYTES, PAGE_BYTES);
    size_t end = (start_in_image(variable) + variable->bytes - FOLDED_MARGIN_BYTES) / PAGE_BYTES * PAGE_BYTES;
    if (!array_is_chosen(array, variable->bytes, fold_request->least_bytes) || end <= start) {
        array_count(array, variable->bytes, job.rank_count, false);
        return;
    }
    bool follows = candidates.count > 0 && candidates.items[candidates.count - 1].array->variable == previous &&
                   previous && variable->offset - previous->offset - previous->bytes < WIDEST_PADDING;
    ARRAY_PUSH(candidates, ((struct candidate){array, {start, end}, .follows_closely = follows}));
}

static void find_candidates(const struct module *module, double least_bytes)
{
    const struct symbols *symbols = symbols_of(module);
    if (symbols->is_stripped && module == first_program->modules.items)
        diag_warning((struct place){module->file->path, 0},
                     "it is stripped, so its static arrays cannot be found; link it without -s");
    const struct symbol *previous = NULL;
    for (const struct symbol *symbol = symbols->sorted.items; symbol < symbols->sorted.items + symbols->sorted.count;
         symbol++) {
        if (symbol != symbols_at(module, symbol->offset))
            continue;
        if (!symbol->is_function && symbol->is_writable && (double)symbol->bytes >= least_bytes &&
            !holds_addresses(symbol))
            consider(symbol, previous);
        previous = symbol;
    }
}

/* Gives each candidate the size of the stretch that it is in, and returns how many are longer than `bytes`. */
static size_t count_stretches_above(size_t bytes)
{
    size_t count = 0;
    for (size_t first = 0, end = 0; first < candidates.count; first = end) {
        for (end = first + 1; end < candidates.count && candidates.items[end].is_joined;)
            end++;
        size_t length = candidates.items[end - 1].pages.end - candidates.items[first].pages.start;
        for (size_t i = first; i < end; i++)
            candidates.items[i].stretch_bytes = length;
        count += length > bytes;
    }
    return count;
}

/* Joins neighbours, and then gives up the shortest stretches. Returns the size that one must exceed to be kept. */
static size_t fit_in_areas(size_t stretch_limit)
{
    if (count_stretches_above(0) <= stretch_limit)
        return 0;
    for (size_t i = 0; i < candidates.count; i++)
        candidates.items[i].is_joined = candidates.items[i].follows_closely;
    size_t low = 0;
    for (size_t high = first_program->image_bytes; low < high;) {
        size_t middle = (low + high) / 2;
        if (count_stretches_above(middle) > stretch_limit)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static void keep(const struct candidate *candidate)
{
    if (candidate->is_joined)
        folded_statics.list.items[folded_statics.list.count - 1].end = candidate->pages.end;
    else
        ARRAY_PUSH(folded_statics.list, candidate->pages);
    const struct symbol *variable = candidate->array->variable;
    if (shared_file < 0)
        shared_file = backing_new_file();
    const void *values = elf_file_bytes_at(variable->module->file, variable->offset, variable->bytes);
    if (ftruncate(shared_file, (off_t)first_program->image_bytes) != 0 ||
        (values && pwrite(shared_file, values, variable->bytes, (off_t)start_in_image(variable)) < 0))
        memory_exhausted(variable->bytes);
    backing_count((double)variable->bytes);
    folding_has_begun = true;
}

void fold_plan_statics(void)
{
    double least = fold_request->least_bytes > 0 ? fold_request->least_bytes : INFINITY;
    least = fmin(least, fold_request->surveys ? SURVEYED_BYTES : INFINITY);
    least = fmax(PAGE_BYTES, fold_request->also.list.count > 0 ? 0 : least);
    if (isinf(least))
        return;
    /* In this order they lie in an image. */
    for (size_t i = first_program->modules.count; i-- > 0;)
        if (!module_is_of_language(&first_program->modules.items[i]))
            find_candidates(&first_program->modules.items[i], least);
    size_t least_kept = fit_in_areas(backing_areas_left() * 7 / 8 / AREAS_A_STRETCH / job.rank_count);
    double left_out = 0;
    for (const struct candidate *candidate = candidates.items; candidate < candidates.items + candidates.count;
         candidate++) {
        bool is_kept = candidate->stretch_bytes > least_kept;
        array_count(candidate->array, candidate->array->variable->bytes, job.rank_count, is_kept);
        if (is_kept)
            keep(candidate);
        else
            left_out += (double)candidate->array->variable->bytes;
    }
    backing_spend_areas((long)(folded_statics.list.count * AREAS_A_STRETCH * job.rank_count));
    if (left_out > 0)
        diag_warning(NO_PLACE,
                     "%s of static arrays in each rank cannot be folded, since Linux allows too few memory areas for "
                     "%u ranks; allocate them instead, or raise vm.max_map_count",
                     units_show_size(left_out).text, job.rank_count);
}

void fold_statics_of(const struct rank *rank)
{
    if (rank_program(rank) != first_program)
        return;
    char *image = program_image(first_program, (size_t)rank_number(rank));
    for (size_t i = 0; i < folded_statics.list.count; i++) {
        struct stretch pages = folded_statics.list.items[i];
        if (mmap(image + pages.start, pages.end - pages.start, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_FIXED,
                 shared_file, (off_t)pages.start) == MAP_FAILED)
            diag_fatal("cannot fold the static arrays of rank %d (%s); raise vm.max_map_count, or use fewer ranks",
                       rank_number(rank), strerror(errno));
    }
}

void statics_inspect(void)
{
    for (size_t i = 0; i < arrays.list.count; i++) {
        const struct symbol *variable = arrays.list.items[i]->variable;
        if (variable)
            array_inspect(arrays.list.items[i], module_start(variable->module, 0) + variable->offset, variable->bytes);
    }
}

#include "kernel/base/options.h"

#include "kernel/base/output.h"
#include "kernel/base/segments.h"
#include "kernel/base/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static int read_flag(const char *text)
{
    int index = text_word_index("no yes off on false true 0 1", text);
    return index < 0 ? index : index % 2;
}

static bool store_amount(const struct option *option, const char *text, double *value, struct place place)
{
    if (text_same_name(text, "auto") && (option->takes_auto || text_same_name(option->initial, "auto"))) {
        *value = NAN;
        return true;
    }
    struct reading reading = units_read(text, option->quantity);
    double unit = option->bare_unit != 0 ? option->bare_unit : 1;
    if (reading.problem)
        return diag_error(place, "%s: '%s' %s", option->name, text, reading.problem);
    if (reading.bare)
        reading.value *= unit;
    if (reading.value < option->minimum)
        return diag_error(place, "%s: '%s' is too small; give at least %g", option->name, text, option->minimum / unit);
    *value = reading.value;
    return true;
}

static bool store_count(const struct option *option, const char *text, uint64_t *value, struct place place)
{
    return text_to_count(text, UINT64_MAX, value) ||
           diag_error(place, "%s: '%s' is not a whole number below 2^64; write it like 42", option->name, text);
}

static bool store_flag(const struct option *option, const char *text, bool *value, struct place place)
{
    int flag = read_flag(text);
    if (flag < 0)
        return diag_error(place, "%s: '%s' is neither yes nor no; write one of those", option->name, text);
    *value = flag;
    return true;
}

static bool store_choice(const struct option *option, const char *text, int *value, struct place place)
{
    int index = text_word_index(option->choices, text);
    if (index < 0)
        return diag_error(place, "%s: '%s' is not supported; choose one of: %s", option->name, text, option->choices);
    *value = index;
    return true;
}

static bool store_segments(const struct option *option, const char *text, struct segments *value, struct place place)
{
    enum segments_form form = option->type == OPTION_FACTORS ? SEGMENTS_OF_FACTORS : SEGMENTS_OF_COSTS;
    const char *problem = segments_parse(text, form, value);
    return !problem || diag_error(place, "%s: '%s' %s", option->name, text, problem);
}

static bool check_unsupported(const struct option *option, const char *text, struct place place)
{
    bool same_flag = read_flag(text) >= 0 && read_flag(text) == read_flag(option->initial);
    if (same_flag || text_same_name(text, option->initial))
        return true;
    return diag_error(place, "%s:%s is not supported (%s); remove the setting", option->name, text, option->help);
}

static bool store(const struct option *option, const char *text, void *value, struct place place)
{
    switch (option->type) {
    case OPTION_AMOUNT:
        return store_amount(option, text, value, place);
    case OPTION_COUNT:
        return store_count(option, text, value, place);
    case OPTION_FLAG:
        return store_flag(option, text, value, place);
    case OPTION_CHOICE:
        return store_choice(option, text, value, place);
    case OPTION_FACTORS:
    case OPTION_COSTS:
        return store_segments(option, text, value, place);
    case OPTION_TEXTS:
        if (*text)
            ARRAY_PUSH(((struct option_texts *)value)->list, xstrdup(text));
        return true;
    case OPTION_UNSUPPORTED:
        return check_unsupported(option, text, place);
    default:
        return true;
    }
}

static bool assign(struct option_slot *slot, const char *text, enum option_origin origin, struct place place)
{
    if (origin < slot->origin && slot->option->type != OPTION_TEXTS)
        return true;
    slot->origin = origin;
    return store(slot->option, text, slot->value, place);
}

void options_add(struct options *options, const struct option *rows, void *values)
{
    for (const struct option *option = rows; option->name; option++) {
        struct option_slot slot = {option, (char *)values + option->offset, ORIGIN_DEFAULT};
        if (option->initial && !assign(&slot, option->initial, ORIGIN_DEFAULT, (struct place){__FILE__, __LINE__}))
            abort();
        ARRAY_PUSH(options->slots, slot);
    }
}

static void free_texts(struct option_texts *texts)
{
    for (size_t i = 0; i < texts->list.count; i++)
        free(texts->list.items[i]);
    free(texts->list.items);
    *texts = (struct option_texts){0};
}

void options_destroy(struct options *options)
{
    for (size_t i = 0; i < options->slots.count; i++) {
        const struct option_slot *slot = &options->slots.items[i];
        if (slot->option->type == OPTION_FACTORS || slot->option->type == OPTION_COSTS)
            segments_free(slot->value);
        else if (slot->option->type == OPTION_TEXTS)
            free_texts(slot->value);
    }
    free(options->slots.items);
    *options = (struct options){0};
}

static bool report_unknown_key(const struct options *options, const char *key, struct place place)
{
    struct suggestion suggestion = suggestion_for(key);
    for (size_t i = 0; i < options->slots.count; i++)
        suggestion_consider(&suggestion, options->slots.items[i].option->name);
    return diag_error(place, "unknown option '%s'; %s--help-cfg lists them all", key, suggestion_sentence(&suggestion));
}

struct option_slot *options_find(const struct options *options, const char *key)
{
    for (size_t i = 0; i < options->slots.count; i++) {
        struct option_slot *slot = &options->slots.items[i];
        const char *aliases = slot->option->aliases;
        if (text_same_name(key, slot->option->name) || (aliases && text_word_index(aliases, key) >= 0))
            return slot;
    }
    return NULL;
}

bool options_set(struct options *options, const char *key, const char *text, enum option_origin origin,
                 struct place place)
{
    struct option_slot *slot = options_find(options, key);
    if (slot)
        return assign(slot, text, origin, place);
    const char *foreign = options->foreign_prefix;
    return (foreign && origin == ORIGIN_FILE && strncmp(key, foreign, strlen(foreign)) == 0) ||
           report_unknown_key(options, key, place);
}

bool options_set_list(struct options *options, const char *list)
{
    char *copy = xstrdup(list);
    bool good = true;
    for (char *rest = copy; rest && good;) {
        char *value = strsep(&rest, BLANKS ",");
        const char *key = strsep(&value, ":");
        if (value)
            good = options_set(options, key, value, ORIGIN_COMMAND_LINE, NO_PLACE);
        else if (*key)
            good = diag_error(NO_PLACE, "'%s' in --cfg=%s has no value; write KEY:VALUE, with no space or comma inside",
                              key, list);
    }
    free(copy);
    return good;
}

bool options_is_given(const struct options *options, const void *value)
{
    for (size_t i = 0; i < options->slots.count; i++)
        if (options->slots.items[i].value == value && options->slots.items[i].origin >= ORIGIN_FILE)
            return true;
    return false;
}

static void print_segments(const struct segments *table, bool has_costs, FILE *out)
{
    for (const struct segment *segment = table->items; segment < table->items + table->count; segment++) {
        if (segment > table->items)
            fputc(';', out);
        if (segment->above >= 0)
            fprintf(out, "%.15g:", segment->above);
        fprintf(out, "%.15g", segment->constant);
        if (has_costs)
            fprintf(out, ":%.15g", segment->per_byte);
    }
}

char *options_list_as_text(const struct option *option, const void *value)
{
    char *text = NULL;
    size_t length = 0;
    FILE *out = output_gather(&text, &length);
    if (option->type == OPTION_TEXTS) {
        const struct option_texts *texts = value;
        for (size_t i = 0; i < texts->list.count; i++)
            fprintf(out, "%s%s", i > 0 ? "," : "", texts->list.items[i]);
    } else {
        print_segments(value, option->type == OPTION_COSTS, out);
    }
    if (fclose(out) != 0)
        memory_exhausted(length);
    return text;
}

void options_apply_simgrid_preset(struct options *options)
{
    for (size_t i = 0; i < options->slots.count; i++) {
        struct option_slot *slot = &options->slots.items[i];
        if (slot->option->simgrid &&
            !assign(slot, slot->option->simgrid, ORIGIN_PRESET, (struct place){__FILE__, __LINE__}))
            abort();
    }
}

static void print_option(const struct option *option, FILE *out)
{
    fprintf(out, "%s\n    %s\n", option->name, option->help);
    if (option->choices)
        fprintf(out, "    One of: %s\n", option->choices);
    fprintf(out, "    Default: %s", *option->initial ? option->initial : "none");
    if (option->simgrid)
        fprintf(out, "; with -compat simgrid: %s", option->simgrid);
    if (option->aliases)
        fprintf(out, "\n    Also spelt: %s", option->aliases);
    fputs("\n\n", out);
}

static void print_names(const struct options *options, enum option_type type, const char *title, FILE *out)
{
    fprintf(out, "%s\n", title);
    for (size_t i = 0; i < options->slots.count; i++)
        if (options->slots.items[i].option->type == type)
            fprintf(out, "    %s\n", options->slots.items[i].option->name);
}

void options_print_help(const struct options *options, FILE *out)
{
    fputs("Set these with --cfg=KEY:VALUE, or in the platform's <config>.\n\n", out);
    for (size_t i = 0; i < options->slots.count; i++) {
        const struct option *option = options->slots.items[i].option;
        if (option->type != OPTION_IGNORED && option->type != OPTION_UNSUPPORTED)
            print_option(option, out);
    }
    print_names(options, OPTION_IGNORED, "SimGrid's keys that change no prediction, and are ignored:", out);
    print_names(options, OPTION_UNSUPPORTED, "\nSimGrid's keys that are refused unless left at their default:", out);
}

bool options_apply_preset(struct options *options, const char *name)
{
    if (!text_same_name(name, "simgrid"))
        return diag_error(NO_PLACE, "-compat: '%s' is not a preset; the only one is simgrid", name);
    options_apply_simgrid_preset(options);
    return true;
}

void options_set_log(const char *specification)
{
    char *copy = xstrdup(specification);
    for (char *rest = copy; rest;) {
        char *level = strsep(&rest, BLANKS ",");
        const char *key = strsep(&level, ":=");
        if (!level || strlen(key) < strlen("root.t") || strncmp(key, "root.threshold", strlen(key)) != 0)
            continue;
        if (text_word_index("error critical", level) >= 0)
            diag_set_threshold(DIAG_ERROR);
        else
            diag_set_threshold(text_same_name(level, "warning") ? DIAG_WARNING : DIAG_NOTE);
    }
    free(copy);
}

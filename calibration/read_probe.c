#include "calibration/formats.h"

#include "kernel/base/text.h"

#include <string.h>

#define FORMAT_NAME "smpi-probe"
enum { FORMAT_VERSION = 1, MOST_NODES = 1 << 24 };
static const double NANOSECOND = 1e-9;

#define AS_NAME(enumerator, name) name " "
static const char MEASURE_NAMES[] = PROBE_MEASURES(AS_NAME);

/* A launcher or a batch system may have printed other things around the probe's lines. */
static size_t find_heading(const struct sheet *sheet, double *version)
{
    size_t at = 0;
    while (at < sheet->lines.count &&
           !(strncasecmp(sheet->lines.items[at], FORMAT_NAME, strlen(FORMAT_NAME)) == 0 &&
             read_numbers(sheet->lines.items[at] + strlen(FORMAT_NAME), version, 1, NULL) == 1))
        at++;
    return at;
}

bool is_probe(const struct sheet *sheet)
{
    double version = 0;
    return find_heading(sheet, &version) < sheet->lines.count;
}

static bool read_line(struct sheet *sheet, size_t index, const char *name, char *rest)
{
    struct results *results = sheet->results;
    int measure = text_word_index(MEASURE_NAMES, name);
    if (text_same_name(name, "library"))
        results->library = (enum library)text_word_index(LIBRARY_NAMES, text_trim(rest));
    if (measure < 0 && !text_same_name(name, "nodes"))
        return true;
    double numbers[3];
    if (read_numbers(rest, numbers, COUNT_OF(numbers), NULL) != 2 || numbers[0] < 0 || numbers[1] < 0 ||
        numbers[0] > 1e15 || numbers[1] > (measure < 0 ? MOST_NODES : 1e15))
        return diag_error(sheet_place(sheet, index),
                          "'%s' takes two whole numbers, and has '%.40s'; run the probe again", name, rest);
    if (measure < 0) {
        results->nodes = (size_t)numbers[0];
        results->ranks_on_node = (size_t)numbers[1];
    } else if (measure == PROBE_PING_PONG || measure == PROBE_LOCAL) {
        sheet->request.into = (enum measure)measure;
        return sheet_add(sheet, index, numbers[0], numbers[1] * NANOSECOND);
    } else {
        ARRAY_PUSH(results->of[measure].list, ((struct point){numbers[0], numbers[1] * NANOSECOND}));
    }
    return true;
}

bool read_probe(struct sheet *sheet)
{
    double version = 0;
    size_t heading = find_heading(sheet, &version);
    if (version != FORMAT_VERSION)
        return diag_error(
            sheet_place(sheet, heading),
            "its format is version %g, and this smpi reads %d; use the probe that smpi-calibrate -probe prints",
            version, FORMAT_VERSION);
    for (size_t i = heading + 1; i < sheet->lines.count; i++) {
        char *rest = sheet->lines.items[i];
        const char *name = strsep(&rest, BLANKS);
        if (text_same_name(name, "end"))
            return true;
        if (rest && !read_line(sheet, i, name, rest))
            return false;
    }
    return diag_error((struct place){sheet->request.path, 0},
                      "it is cut short, for it has no line 'end'; let the probe finish");
}

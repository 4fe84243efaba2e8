/* A row holds the loop's variables as `name= value`, the size in bytes, the round trip in microseconds, its standard
 * error, and more. It belongs to the last block begun, even if that has ended: some files were sorted so. */
#include "calibration/formats.h"

#include "kernel/base/text.h"

#include <stdlib.h>
#include <string.h>

static const char USUAL_BLOCK[] = "Pingpong_Send_Recv";
static const double UNSTEADY_SHARE = 0.1;

/* Past its variables, or NULL if it has none. */
static const char *values_of(const char *line)
{
    const char *equals = *line == '#' ? NULL : strrchr(line, '=');
    if (!equals)
        return NULL;
    const char *value = equals + 1 + strspn(equals + 1, BLANKS);
    return value + strcspn(value, BLANKS);
}

/* For the caller to free; NULL if the line begins no block. */
static char *block_begun_by(const char *line)
{
    const char *begin = *line == '#' ? strcasestr(line, "begin") : NULL;
    const char *quote = begin && strcasestr(begin, "result") ? strchr(begin, '"') : NULL;
    return quote ? xformat("%.*s", (int)strcspn(quote + 1, "\""), quote + 1) : NULL;
}

bool is_skampi(const struct sheet *sheet)
{
    for (size_t i = 0; i < sheet->lines.count; i++) {
        const char *line = sheet->lines.items[i];
        char *block = block_begun_by(line);
        double numbers[4];
        bool is_its_own =
            block || (values_of(line) && !strchr(line, ',') && read_numbers(values_of(line), numbers, 4, NULL) == 4);
        free(block);
        if (is_its_own)
            return true;
    }
    return false;
}

static int merit_of(const char *block, const char *wanted)
{
    if (wanted)
        return text_same_name(block, wanted);
    return text_same_name(block, USUAL_BLOCK) ? 2 : strcasestr(block, "ping") && strcasestr(block, "pong");
}

/* `*chosen` stays NULL if the file has no blocks. */
static bool choose_block(const struct sheet *sheet, char **chosen)
{
    char *names = xstrdup("");
    int best = 0;
    size_t count = 0;
    for (size_t i = 0; i < sheet->lines.count; i++) {
        char *block = block_begun_by(sheet->lines.items[i]);
        if (!block)
            continue;
        char *longer = xformat("%.400s%s%.80s", names, count++ ? ", " : "", block);
        free(names);
        names = longer;
        if (merit_of(block, sheet->request.block) > best) {
            best = merit_of(block, sheet->request.block);
            free(*chosen);
            *chosen = xstrdup(block);
        }
        free(block);
    }
    struct place place = {sheet->request.path, 0};
    if (count > 0 && !*chosen)
        diag_error(place, "it has no block %s%s; name one of these with -block, if it times round trips: %s",
                   sheet->request.block ? "called " : "that is a ping-pong",
                   sheet->request.block ? sheet->request.block : "", names);
    else if (count > 1)
        diag_note("%s: of its %zu blocks, %s is used; -block names another", place.file, count, *chosen);
    free(names);
    return count == 0 || *chosen;
}

static bool read_row(struct sheet *sheet, size_t index)
{
    const char *line = sheet->lines.items[index];
    double numbers[3];
    if (read_numbers(values_of(line) ? values_of(line) : line, numbers, 3, NULL) < 3)
        return diag_error(sheet_place(sheet, index),
                          "'%.60s' lacks a size, a time or its error; remove the row, or run SKaMPI again", line);
    sheet->results->unsteady_points += numbers[2] > UNSTEADY_SHARE * numbers[1];
    return sheet_add(sheet, index, numbers[0], numbers[1] * 1e-6 / 2);
}

bool read_skampi(struct sheet *sheet)
{
    char *chosen = NULL;
    bool good = choose_block(sheet, &chosen);
    bool is_chosen = !chosen;
    for (size_t i = 0; good && i < sheet->lines.count; i++) {
        const char *line = sheet->lines.items[i];
        char *block = block_begun_by(line);
        if (block)
            is_chosen = chosen && strcmp(block, chosen) == 0;
        else if (is_chosen && values_of(line))
            good = read_row(sheet, i);
        free(block);
    }
    free(chosen);
    return good;
}

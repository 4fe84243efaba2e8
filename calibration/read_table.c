/* Rows of a size and a time, as spreadsheets of any country save them. A heading may give their columns and units. */
#include "calibration/formats.h"

#include "kernel/base/text.h"
#include "kernel/base/units.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { COLUMN_LIMIT = 64 };
/* With no unit given, a table whose quickest message took longer than this is not in seconds. */
static const double SLOWEST_LATENCY = 0.2;

struct unit {
    const char *words;
    double factor;
};
static const struct unit TIME_UNITS[] = {
    {"s sec secs second seconds", 1},
    {"ms msec msecs millisecond milliseconds", 1e-3},
    {"us µs μs usec usecs µsec μsec microsecond microseconds", 1e-6},
    {"ns nsec nsecs nanosecond nanoseconds", 1e-9},
    {0},
};
static const struct unit SIZE_UNITS[] = {
    {"b byte bytes octets", 1},
    {"k kib kb kbytes", KIB},
    {"m mib mb mbytes", MIB},
    {0},
};

struct table {
    char separator; /* ' ' for any blanks */
    size_t size_column, time_column;
    double size_unit, time_unit; /* the second is 0 until a heading gives it */
    bool is_round_trip;
    const char *size_name, *time_name; /* NULL with no heading */
};

struct cells {
    char *texts[COLUMN_LIMIT];
    size_t count;
};

static bool is_comment(const char *line)
{
    return !line[strspn(line, BLANKS ",;\"")] || *line == '#' || strncasecmp(line, "sep=", strlen("sep=")) == 0;
}

/* By the last row, since a title may hold anything. A comma may be a decimal one, so it comes last. */
static char find_separator(const struct sheet *sheet)
{
    size_t last = sheet->lines.count;
    while (last > 0 && is_comment(sheet->lines.items[last - 1]))
        last--;
    const char *line = last > 0 ? sheet->lines.items[last - 1] : "";
    for (const char *separator = ";\t,"; *separator; separator++)
        if (strchr(line, *separator))
            return *separator;
    return ' ';
}

/* A unit in brackets belongs to the name before it. */
static bool separates(const char *text, char separator)
{
    return *text == separator && !(separator == ' ' && text[1] && strchr("([", text[1]));
}

static struct cells split(char *line, char separator)
{
    struct cells cells = {0};
    for (bool has_more = true; has_more && cells.count < COLUMN_LIMIT;) {
        char *start = line + (separator == ' ' ? strspn(line, BLANKS) : 0);
        char *end = start;
        bool is_quoted = false;
        for (line = start; *line && (is_quoted || !separates(line, separator)); line++) {
            is_quoted ^= *line == '"';
            if (*line != '"')
                *end++ = *line;
        }
        has_more = *line++ != '\0';
        *end = '\0';
        cells.texts[cells.count++] = text_trim(start);
    }
    return cells;
}

static bool has_word(const char *text, const char *words)
{
    char *copy = xstrdup(text);
    bool found = false;
    for (char *rest = copy; rest && !found;) {
        const char *word = strsep(&rest, BLANKS "()[]_-,.:#");
        found = *word && text_word_index(words, word) >= 0;
    }
    free(copy);
    return found;
}

/* 0 if it names none. */
static double unit_in(const char *text, const struct unit *units)
{
    while (units->words && !has_word(text, units->words))
        units++;
    return units->factor;
}

/* Drops the marks between groups of three digits, and makes a decimal comma a point. Returns what follows the number.
 */
static const char *normalise(const char *cell, bool is_whole, char *number, size_t room)
{
    static const char *const GROUP_MARKS[] = {" ", "'", "\u00a0", "\u202f", ",", "."};
    size_t length = 0;
    while (*cell && length + 1 < room) {
        size_t skipped = 0;
        for (size_t i = 0; i < COUNT_OF(GROUP_MARKS) && length > 0 && !skipped; i++) {
            size_t width = strlen(GROUP_MARKS[i]);
            if (strncmp(cell, GROUP_MARKS[i], width) != 0 || strspn(cell + width, "0123456789") != 3)
                continue;
            const char *after = cell + width + 3;
            bool may_be_decimal =
                strchr(",.", *cell) && (number[0] == '0' || !(is_whole || (*after && strchr(",.", *after))) ||
                                        toupper((unsigned char)*after) == 'E');
            skipped = may_be_decimal ? 0 : width;
        }
        bool is_exponent = length > 0 && strchr("eE", *cell) && cell[1] && strchr("+-0123456789", cell[1]);
        if (!skipped && !is_exponent && !strchr("+-.,0123456789", *cell))
            break;
        if (!skipped)
            number[length++] = (char)(*cell == ',' ? '.' : *cell);
        cell += skipped ? skipped : 1;
    }
    number[length] = '\0';
    return cell;
}

/* A cell may carry a unit of its own. */
static bool read_cell(const char *cell, const struct unit *units, double unit, double *value)
{
    char number[64];
    const char *rest = normalise(cell, units == SIZE_UNITS && unit == 1, number, sizeof number);
    const char *left = NULL;
    if (read_numbers(number, value, 1, &left) != 1)
        return false;
    *value *= *rest ? unit_in(rest, units) : unit;
    return !*rest || unit_in(rest, units) > 0;
}

static bool is_rate(const char *name)
{
    return (strchr(name, '/') && !strstr(name, "/2")) || has_word(name, "bandwidth throughput rate mbps gbps");
}

/* A comment must name both columns to count. */
static void read_heading(struct table *table, const struct cells *cells, bool is_comment)
{
    size_t size = SIZE_MAX;
    size_t time = SIZE_MAX;
    for (size_t i = cells->count; i-- > 0;) {
        const char *name = cells->texts[i];
        if (is_rate(name) || has_word(name, "min max error deviation stddev total"))
            continue;
        if (unit_in(name, TIME_UNITS) > 0 || has_word(name, "time latency duration rtt roundtrip"))
            time = i;
        else if (unit_in(name, SIZE_UNITS) > 0 || has_word(name, "size length"))
            size = i;
    }
    if (is_comment ? size == SIZE_MAX || time == SIZE_MAX : size == SIZE_MAX && time == SIZE_MAX)
        return;
    table->size_column = size != SIZE_MAX ? size : time == 0;
    table->time_column = time != SIZE_MAX ? time : size == 0;
    const char *size_name = table->size_column < cells->count ? cells->texts[table->size_column] : "";
    const char *time_name = table->time_column < cells->count ? cells->texts[table->time_column] : "";
    table->size_unit = fmax(1, unit_in(size_name, SIZE_UNITS));
    table->time_unit = is_rate(time_name) ? NAN : unit_in(time_name, TIME_UNITS);
    table->is_round_trip = (strcasestr(time_name, "round") || strcasestr(time_name, "rtt")) &&
                           !strcasestr(time_name, "half") && !strstr(time_name, "/2");
    table->size_name = size_name;
    table->time_name = time_name;
}

static bool read_row(struct sheet *sheet, size_t index, const struct table *table, const struct cells *cells)
{
    const char *size = table->size_column < cells->count ? cells->texts[table->size_column] : "";
    const char *time = table->time_column < cells->count ? cells->texts[table->time_column] : "";
    struct point point;
    if (isnan(table->time_unit))
        return diag_error(sheet_place(sheet, index), "this table has rates, and no times; give rows of bytes,seconds");
    if (table->size_name && has_word(table->size_name, "bit bits count elements ints floats doubles words") &&
        !has_word(table->size_name, "byte bytes"))
        return diag_error(sheet_place(sheet, index), "the column '%.40s' is not in bytes; give sizes in bytes",
                          table->size_name);
    if (!read_cell(size, SIZE_UNITS, table->size_unit, &point.bytes))
        return diag_error(sheet_place(sheet, index), "'%.40s' is not a size; give rows of bytes,seconds", size);
    if (!read_cell(time, TIME_UNITS, table->time_unit > 0 ? table->time_unit : 1, &point.seconds))
        return diag_error(sheet_place(sheet, index), "'%.40s' is not a time; give rows of bytes,seconds", time);
    return sheet_add(sheet, index, table->size_unit > 1 ? round(point.bytes) : point.bytes,
                     point.seconds / (table->is_round_trip ? 2 : 1));
}

static bool check_unit(const struct sheet *sheet, size_t first)
{
    const struct points *points = &sheet->results->of[sheet->request.into];
    double least = INFINITY;
    for (size_t i = first; i < points->list.count; i++)
        least = fmin(least, points->list.items[i].seconds);
    return least <= SLOWEST_LATENCY || isinf(least) ||
           diag_error((struct place){sheet->request.path, 0},
                      "its quickest message takes %g, which is hardly seconds; start it with a heading such as "
                      "bytes,microseconds",
                      least);
}

bool read_table(struct sheet *sheet)
{
    struct table table = {.separator = find_separator(sheet), .time_column = 1, .size_unit = 1};
    size_t first = sheet->results->of[sheet->request.into].list.count;
    bool has_rows = false;
    for (size_t i = 0; i < sheet->lines.count; i++) {
        char *line = sheet->lines.items[i];
        bool is_skipped = is_comment(line);
        struct cells cells = split(line + strspn(line, "#"), table.separator);
        const char *start = table.size_column < cells.count ? cells.texts[table.size_column] : "";
        if (!has_rows && (is_skipped || !*start || !strchr("+-.0123456789", *start)))
            read_heading(&table, &cells, is_skipped);
        else if (!is_skipped && !(has_rows = read_row(sheet, i, &table, &cells)))
            return false;
    }
    if (table.size_name && has_rows)
        diag_note("%s: sizes are its column '%.40s', in units of %s; %s are '%.40s', in units of %s",
                  sheet->request.path, table.size_name, units_show_size(table.size_unit).text,
                  table.is_round_trip ? "round trips" : "one-way times", table.time_name,
                  units_show_time(table.time_unit > 0 ? table.time_unit : 1).text);
    return table.time_unit > 0 || check_unit(sheet, first);
}

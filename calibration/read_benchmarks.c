/* The output of OSU's osu_latency, IMB's PingPong and NetPIPE. Each gives the time one way. */
#include "calibration/formats.h"

#include "kernel/base/text.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

static const double MICROSECOND = 1e-6;

static bool is_row(const char *line)
{
    return isdigit((unsigned char)*line);
}

static bool is_comment_on(const char *line, const char *text)
{
    return *line == '#' && strcasestr(line, text);
}

static bool read_row(struct sheet *sheet, size_t index, size_t time_column)
{
    double numbers[3];
    if (read_numbers(sheet->lines.items[index], numbers, time_column + 1, NULL) <= time_column)
        return diag_error(sheet_place(sheet, index),
                          "'%.60s' lacks a size or a time; remove the row, or run the benchmark again",
                          sheet->lines.items[index]);
    return sheet_add(sheet, index, numbers[0], numbers[time_column] * MICROSECOND);
}

bool is_osu(const struct sheet *sheet)
{
    for (size_t i = 0; i < sheet->lines.count; i++)
        if (is_comment_on(sheet->lines.items[i], "OSU") && strcasestr(sheet->lines.items[i], "Test"))
            return true;
    return false;
}

/* "OSU MPI Latency Test", or one for an accelerator; not "OSU MPI Allreduce Latency Test". */
static bool titles_latency(const char *line)
{
    const char *library = strcasestr(line, "MPI");
    const char *next = library ? library + strcspn(library, BLANKS) : "";
    return strncasecmp(next + strspn(next, BLANKS), "Latency", strlen("Latency")) == 0;
}

bool read_osu(struct sheet *sheet)
{
    bool is_latency = false;
    for (size_t i = 0; i < sheet->lines.count; i++) {
        const char *line = sheet->lines.items[i];
        if (is_comment_on(line, "OSU"))
            is_latency = titles_latency(line);
        else if (is_latency && is_row(line) && !read_row(sheet, i, 1))
            return false;
    }
    return true;
}

bool is_imb(const struct sheet *sheet)
{
    return sheet_mentions(sheet, "#repetitions") && sheet_mentions(sheet, "Benchmarking");
}

bool read_imb(struct sheet *sheet)
{
    bool is_ping_pong = false;
    for (size_t i = 0; i < sheet->lines.count; i++) {
        char *line = sheet->lines.items[i];
        if (is_comment_on(line, "Benchmarking"))
            is_ping_pong = text_word_index("PingPong PingPongSpecificSource PingPongAnySource",
                                           text_trim(strcasestr(line, "Benchmarking") + strlen("Benchmarking"))) >= 0;
        else if (is_ping_pong && is_row(line) && !strstr(line, "time-out") && !strstr(line, "out-of-mem") &&
                 !read_row(sheet, i, 2))
            return false;
    }
    return true;
}

/* NetPIPE's files have no heading, so a form is known by its throughput's agreeing with its size and time. */
static const struct netpipe_form {
    size_t columns, bytes, rate, time;
    double rate_unit, time_unit; /* in bit/s and seconds */
} NETPIPE_FORMS[] = {
    {3, 0, 1, 2, 1 << 20, 1}, /* version 3 */
    {5, 0, 1, 4, 1e9, 1e-6},  /* version 5 */
    {5, 3, 1, 0, 1 << 20, 1}, /* version 2 */
};

/* Most rows must agree: the first have too few digits. */
static const struct netpipe_form *netpipe_form_of(const struct sheet *sheet)
{
    for (const struct netpipe_form *form = NETPIPE_FORMS; form < NETPIPE_FORMS + COUNT_OF(NETPIPE_FORMS); form++) {
        size_t rows = 0;
        size_t agreeing = 0;
        for (size_t i = 0; i < sheet->lines.count; i++) {
            double numbers[6];
            if (read_numbers(sheet->lines.items[i], numbers, COUNT_OF(numbers), NULL) != form->columns)
                continue;
            double rate = 8 * numbers[form->bytes] / (numbers[form->time] * form->time_unit);
            rows++;
            agreeing += fabs(numbers[form->rate] * form->rate_unit / rate - 1) < 0.1;
        }
        if (2 * agreeing > rows)
            return form;
    }
    return NULL;
}

/* "  7:   64 bytes   100 times -->   0.30 Mbps in   25.1 usec", as it prints while it runs. */
static bool read_netpipe_report(const char *line, struct point *point)
{
    const char *arrow = strstr(line, "-->");
    const char *colon = strchr(line, ':');
    const char *in = arrow ? strcasestr(arrow, " in ") : NULL;
    const char *size_unit = NULL;
    const char *time_unit = NULL;
    if (!in || !colon || read_numbers(colon + 1, &point->bytes, 1, &size_unit) != 1 ||
        read_numbers(in + strlen(" in "), &point->seconds, 1, &time_unit) != 1)
        return false;
    point->seconds *= MICROSECOND;
    return strncasecmp(size_unit, "bytes", strlen("bytes")) == 0 && strncasecmp(time_unit, "usec", strlen("usec")) == 0;
}

bool is_netpipe(const struct sheet *sheet)
{
    struct point point;
    for (size_t i = 0; i < sheet->lines.count; i++)
        if (read_netpipe_report(sheet->lines.items[i], &point))
            return true;
    return netpipe_form_of(sheet) != NULL || sheet_mentions(sheet, "Now starting the main loop");
}

bool read_netpipe(struct sheet *sheet)
{
    const struct netpipe_form *form = netpipe_form_of(sheet);
    for (size_t i = 0; i < sheet->lines.count; i++) {
        const char *line = sheet->lines.items[i];
        double numbers[6];
        struct point point;
        if (form && is_row(line)) {
            if (read_numbers(line, numbers, COUNT_OF(numbers), NULL) != form->columns)
                return diag_error(sheet_place(sheet, i), "'%.60s' does not have NetPIPE's %zu numbers; remove the row",
                                  line, form->columns);
            point = (struct point){numbers[form->bytes], numbers[form->time] * form->time_unit};
        } else if (!read_netpipe_report(line, &point)) {
            continue;
        }
        if (!sheet_add(sheet, i, point.bytes, point.seconds))
            return false;
    }
    return true;
}

#include "calibration/formats.h"

#include "kernel/base/text.h"
#include "kernel/base/text_file.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double LARGEST_BYTES = 1e15;
static const double LEAST_SECONDS = 1e-10;
static const double MOST_SECONDS = 1e6;

/* The first that recognises a file reads it. */
static const struct format {
    const char *description;
    format_test *recognises;
    format_reader *read;
} FORMATS[] = {
    {"smpi-probe", is_probe, read_probe},    {"SKaMPI, whose round trips are halved", is_skampi, read_skampi},
    {"OSU's osu_latency", is_osu, read_osu}, {"IMB's PingPong", is_imb, read_imb},
    {"NetPIPE", is_netpipe, read_netpipe},   {"a table", NULL, read_table},
};

bool sheet_mentions(const struct sheet *sheet, const char *text)
{
    for (size_t i = 0; i < sheet->lines.count; i++)
        if (strcasestr(sheet->lines.items[i], text))
            return true;
    return false;
}

bool sheet_add(struct sheet *sheet, size_t index, double bytes, double seconds)
{
    if (!(bytes >= 0 && bytes <= LARGEST_BYTES && bytes == floor(bytes)))
        return diag_error(sheet_place(sheet, index),
                          "%g is not the size of a message; give a whole number of bytes, and then the time", bytes);
    if (!(seconds >= LEAST_SECONDS && seconds <= MOST_SECONDS))
        return diag_error(sheet_place(sheet, index),
                          "%g s is not the time of a message; check the row, and save times with all their digits",
                          seconds);
    ARRAY_PUSH(sheet->results->of[sheet->request.into].list, ((struct point){bytes, seconds}));
    return true;
}

size_t read_numbers(const char *text, double *numbers, size_t limit, const char **rest)
{
    size_t count = 0;
    for (text += strspn(text, BLANKS); count < limit && *text; text += strspn(text, BLANKS)) {
        char *end = NULL;
        numbers[count] = strtod(text, &end);
        if (end == text || !isfinite(numbers[count]) || (*end && !isspace((unsigned char)*end)))
            break;
        count++;
        text = end;
    }
    if (rest)
        *rest = text;
    return count;
}

static size_t count_points(const struct results *results)
{
    return results->of[PROBE_PING_PONG].list.count + results->of[PROBE_LOCAL].list.count;
}

bool results_read(struct results_request request, struct results *results)
{
    char *text = text_file_read(request.path, "file of results");
    if (!text)
        return false;
    struct sheet sheet = {request, results, {0}};
    for (char *rest = text; rest;)
        ARRAY_PUSH(sheet.lines, text_trim(strsep(&rest, "\n")));
    const struct format *format = FORMATS;
    while (format->recognises && !format->recognises(&sheet))
        format++;
    size_t earlier = count_points(results);
    bool good = format->read(&sheet);
    if (good && count_points(results) == earlier)
        good =
            diag_error((struct place){request.path, 0},
                       "it holds no ping-pong, read as %s; give the output of smpi-probe, SKaMPI, osu_latency, IMB or "
                       "NetPIPE, or rows of bytes,seconds",
                       format->description);
    else if (good)
        diag_note("%s: %zu measurements, read as %s", request.path, count_points(results) - earlier,
                  format->description);
    free(sheet.lines.items);
    free(text);
    return good;
}

void results_free(struct results *results)
{
    for (size_t i = 0; i < MEASURES; i++)
        free(results->of[i].list.items);
}

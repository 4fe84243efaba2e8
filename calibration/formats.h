/* calibration/formats.h: between results.c and the readers of each tool's files. */
#ifndef CALIBRATION_FORMATS_H
#define CALIBRATION_FORMATS_H

#include "calibration/results.h"

/* A file being read. Its lines are trimmed, and a reader may cut them up. */
struct sheet {
    struct results_request request;
    struct results *results;
    ARRAY_OF(char *) lines;
};

/* Each returns false after reporting an error. */
typedef bool format_reader(struct sheet *sheet);
format_reader read_probe, read_skampi, read_osu, read_imb, read_netpipe, read_table;

typedef bool format_test(const struct sheet *sheet);
format_test is_probe, is_skampi, is_osu, is_imb, is_netpipe;

static inline struct place sheet_place(const struct sheet *sheet, size_t index)
{
    return (struct place){sheet->request.path, (long)index + 1};
}

/* Whether any line holds the text, in any case. */
bool sheet_mentions(const struct sheet *sheet, const char *text);
/* Adds a point of the ping-pong, from that line. Returns false after reporting that it makes no sense. */
bool sheet_add(struct sheet *sheet, size_t index, double bytes, double seconds);
/* Reads up to `limit` numbers with blanks between them, and returns how many. `rest` may be NULL. */
size_t read_numbers(const char *text, double *numbers, size_t limit, const char **rest);

#endif

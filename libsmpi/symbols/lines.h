/* libsmpi/symbols/lines.h: what a module's debugging data says of its source. Its texts last as long as the process. */
#ifndef LIBSMPI_SYMBOLS_LINES_H
#define LIBSMPI_SYMBOLS_LINES_H

#include "libsmpi/symbols/table.h"

struct source_line {
    const char *path; /* NULL if it is not known */
    int number;
    int column;          /* 0 if it is not known */
    const char *inlined; /* the function that it is in, if that was inlined; else NULL */
};

struct source_lines {
    ARRAY_OF(struct source_line) list;
};

/* The line of an instruction. */
struct source_line lines_at(struct spot spot);
/* Appends that line, then those of the inlined calls that led to it, innermost first. */
void lines_through_inlining(struct spot spot, struct source_lines *lines);
/* Where the function that starts there is defined. */
struct source_line lines_of_function(struct spot entry);
/* Where a variable is declared. */
struct source_line lines_of_variable(const struct symbol *variable);
/* Appends the line of each call of a function that name_matches `typed`, if the compiler inlined it. */
void lines_of_inlined_calls(const struct module *module, const char *typed, struct source_lines *lines);

/* "app.c:12"; or if the line is not known, "app+0x1f2a" for the spot. For the caller to free. */
char *lines_text(struct source_line line, struct spot spot);

#endif

/* libsmpi/fold/arrays.h: the program's large arrays as the user knows them, and the choice of those to fold.
 * A heap array stands for all the blocks that any rank allocates through the same chain of calls. */
#ifndef LIBSMPI_FOLD_ARRAYS_H
#define LIBSMPI_FOLD_ARRAYS_H

#include "libsmpi/fold/fold.h"
#include "libsmpi/symbols/table.h"

/* One step of a chain of calls. */
struct origin {
    char *line;           /* "app.c:12" */
    const char *function; /* or NULL */
    bool is_the_users;
};

struct array {
    ARRAY_OF(struct origin) origins; /* innermost first */
    const struct symbol *variable;   /* if it is static */
    uint64_t family;                 /* the same for all that one instruction of the program allocates */
    bool is_included, is_excluded;   /* by name */
    bool is_folded;
    enum { HOLDS_UNKNOWN, HOLDS_NUMBERS, HOLDS_INDEXES } holds;
    size_t largest_bytes;
    double bytes, most_bytes; /* over all ranks */
};

struct arrays {
    ARRAY_OF(struct array *) list;
    double folded_bytes, most_folded_bytes; /* that the ranks believe they have */
};

extern struct arrays arrays;
extern const struct fold_request *fold_request;

/* For the allocation that is under way. NULL if a language's library makes it for its own use. */
struct array *arrays_of_caller(const void *return_address);
/* For a macro that gives its place. */
struct array *arrays_of_line(const char *path, int line);
struct array *arrays_of_variable(const struct symbol *variable);

bool array_is_chosen(const struct array *array, size_t bytes, double least_bytes);
/* `count` blocks of that size come, or go if it is negative. */
void array_count(struct array *array, size_t bytes, double count, bool folded);
/* Guesses what it holds from one of its blocks, which may be gone. */
void array_inspect(struct array *array, const char *block, size_t bytes);

/* Warns of the names in the request that no array has had. */
void arrays_report_unused_names(void);

#endif

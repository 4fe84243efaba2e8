/* kernel/base/options.h: the --cfg keys. One row declares a key's parser, range, default, preset and help.
 * Each layer hands its rows to the one table, with the struct that their values go to. */
#ifndef KERNEL_BASE_OPTIONS_H
#define KERNEL_BASE_OPTIONS_H

#include "kernel/base/memory.h"
#include "kernel/base/units.h"

enum option_type {
    OPTION_AMOUNT,      /* a double; NAN for "auto", which a key takes if that is its default, or if it says so */
    OPTION_COUNT,       /* a uint64_t */
    OPTION_FLAG,        /* a bool */
    OPTION_CHOICE,      /* an int: the position in `choices` */
    OPTION_FACTORS,     /* a struct segments */
    OPTION_COSTS,       /* a struct segments */
    OPTION_TEXTS,       /* a struct option_texts: each setting adds one, whatever its origin */
    OPTION_IGNORED,     /* SimGrid's, and changes no prediction: taken, and dropped */
    OPTION_UNSUPPORTED, /* SimGrid's, and would change the outcome: refused unless it is given its `initial` */
};

struct option_texts {
    ARRAY_OF(char *) list;
};

struct option {
    const char *name;    /* case is ignored, and '_' is '-' */
    const char *aliases; /* separated by spaces */
    enum option_type type;
    enum quantity quantity;
    double bare_unit; /* what a number with no unit is multiplied by; 0 means 1 */
    double minimum;
    bool takes_auto;
    const char *choices; /* separated by spaces */
    const char *initial;
    const char *simgrid; /* the value under -compat simgrid, where it differs */
    size_t offset;
    const char *help;
};

/* A value never replaces one from a later origin in this list, whichever is set first. */
enum option_origin { ORIGIN_DEFAULT, ORIGIN_PRESET, ORIGIN_FILE, ORIGIN_PROGRAM, ORIGIN_COMMAND_LINE };

struct option_slot {
    const struct option *option;
    void *value;
    enum option_origin origin;
};

/* All zeros is the empty table. */
struct options {
    ARRAY_OF(struct option_slot) slots;
    const char *foreign_prefix; /* a file's unknown keys that begin so are for another kind of program; or NULL */
};

/* Adds rows, up to one with no name, and stores their defaults in the zeroed `values`. Both must outlive the table. */
void options_add(struct options *options, const struct option *rows, void *values);
void options_destroy(struct options *options);

/* By its name or an alias; NULL if there is none. */
struct option_slot *options_find(const struct options *options, const char *key);

/* These report an error and return false if the key or the value is bad. */
bool options_set(struct options *options, const char *key, const char *text, enum option_origin origin,
                 struct place place);
/* Takes what follows "--cfg=": KEY:VALUE settings, separated by spaces or commas. */
bool options_set_list(struct options *options, const char *list);

/* Whether the user gave a value to the option that fills `value`. */
bool options_is_given(const struct options *options, const void *value);

/* A table as --cfg takes it, or texts separated by commas, for the caller to free. */
char *options_list_as_text(const struct option *option, const void *value);

void options_apply_simgrid_preset(struct options *options);
/* Takes what follows -compat. Returns false after reporting an error. */
bool options_apply_preset(struct options *options, const char *name);
/* Takes what follows --log=. Only the threshold of the root category counts: the others name SimGrid's own parts. */
void options_set_log(const char *specification);
void options_print_help(const struct options *options, FILE *out);

#endif

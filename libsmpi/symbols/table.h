/* libsmpi/symbols/table.h: the functions and variables of a module, local ones included unless it is stripped.
 * A table is read on first use, and lasts as long as the process. */
#ifndef LIBSMPI_SYMBOLS_TABLE_H
#define LIBSMPI_SYMBOLS_TABLE_H

#include "libsmpi/loader/program.h"

struct symbol {
    const char *name;
    const struct module *module;
    size_t offset, bytes; /* in the module */
    size_t room;          /* up to the next symbol, or to the end of its section */
    bool is_function, is_writable;
};

struct symbols {
    ARRAY_OF(struct symbol) sorted; /* by offset */
    bool is_stripped;
};

const struct symbols *symbols_of(const struct module *module);
/* The one that holds this offset, or NULL. Of several names for one thing, it is always the same. */
const struct symbol *symbols_at(const struct module *module, size_t offset);

/* An address, as what is the same in every rank. */
struct spot {
    const struct module *module; /* NULL outside the images */
    size_t offset;               /* in the module, or the address itself */
};

struct spot spot_of(const void *address);
/* A spot in the instruction that made the call. */
struct spot spot_of_call(const void *return_address);
/* For a table. */
uint64_t spot_key(struct spot spot);
/* The symbol there, or NULL. */
const struct symbol *spot_symbol(struct spot spot);

/* Whether it is a language's own library, or OpenMP's. */
bool module_is_of_language(const struct module *module);

#endif

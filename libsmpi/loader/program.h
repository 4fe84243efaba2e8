/* libsmpi/loader/program.h: the user's program, read and linked once, as a recipe for every rank's image.
 *
 * An image holds a copy of each module: the executable, and the libraries whose globals must be private. The other
 * libraries are loaded once, by the system, and shared. An offset counts from the start of an image.
 * A program lasts as long as the process. */
#ifndef LIBSMPI_LOADER_PROGRAM_H
#define LIBSMPI_LOADER_PROGRAM_H

#include "libsmpi/loader/elf_file.h"

typedef void any_function(void);

/* What the program gets in place of libc's function of this name. */
struct replacement {
    const char *name;
    any_function *function;
};
#define REPLACE(name, function)                                                                                        \
    {                                                                                                                  \
#name, (any_function *)(function)                                                                              \
    }

/* A variable of libc's, of at most 8 bytes, that each image gets its own copy of. */
struct private_variable {
    const char *name;
    uint64_t initial;
    size_t offset; /* set by the loader */
};

struct imports {
    const struct replacement *const *tables; /* up to NULL; each up to a row with no name */
    struct private_variable *variables;      /* up to one with no name */
};

struct module {
    struct elf_file *file;
    size_t offset, bytes;
    size_t tls_depth; /* its thread-local data starts this far below the thread pointer */
};

/* A run of a file's bytes in the image. */
struct piece {
    const struct elf_file *file;
    size_t offset, file_offset, bytes;
    int protection;
    bool zeros_follow;
    bool mapped; /* from the file, rather than copied */
};

struct fixup {
    size_t offset;
    uint64_t value;
};

/* A variable that a library defines and the executable holds. */
struct copied_variable {
    size_t offset, bytes;
    uint64_t source;
    bool source_in_image;
};

struct program {
    ARRAY_OF(struct module) modules; /* in the order in which symbols are looked up: the executable first */
    ARRAY_OF(size_t) start_order;    /* positions in `modules`, each after those that it needs */
    size_t image_bytes, alignment, tls_bytes;
    ARRAY_OF(struct piece) pieces;
    ARRAY_OF(struct fixup) constants; /* store the value */
    ARRAY_OF(struct fixup) addresses; /* store the image's address plus the value */
    ARRAY_OF(struct fixup) resolved;  /* add what the function at that offset returns */
    ARRAY_OF(struct copied_variable) copied_variables;
};

/* Returns NULL after reporting an error. */
struct program *program_load(const char *path, const struct imports *imports);

/* Its three stages, each of which returns false after reporting an error. */
bool program_find_modules(struct program *program, const char *path);
bool program_lay_out(struct program *program, struct private_variable *variables);
bool program_link(struct program *program, const struct imports *imports);

static inline struct place module_place(const struct module *module)
{
    return (struct place){module->file->path, 0};
}

#endif

/* libsmpi/loader/program.h: code that is read and linked once, as a recipe for every rank's image of it.
 *
 * Each executable of the job is a program, and so is each plugin that its ranks open: together they are a family, and
 * families know nothing of each other. An image holds a copy of each module: the file itself, and the libraries whose
 * globals must be private and that no earlier program of the family holds.
 * The other libraries are loaded once, by the system, and shared. An offset counts from the start of an image.
 * Programs last as long as the process. */
#ifndef LIBSMPI_LOADER_PROGRAM_H
#define LIBSMPI_LOADER_PROGRAM_H

#include "libsmpi/loader/elf_file.h"

typedef void any_function(void);

/* What the program gets in place of libc's function of this name. */
struct replacement {
    const char *name;
    any_function *function;
};
/* clang-format off */
#define REPLACE(name, function) {#name, (any_function *)(function)}
/* clang-format on */
#define REPLACE_BY_NAME(name) REPLACE(name, rank_##name)

/* A place in each rank's image of a program; or, with no program, an address that all ranks share. */
struct location {
    const struct program *program;
    uint64_t offset;
};

/* What the program gets in place of a function that one of its own modules defines. */
struct interceptor {
    const char *name;
    any_function *function;
};

/* A variable of a shared library's that each rank gets its own copy of, in its executable. */
struct private_variable {
    const char *name;
    size_t bytes;
    uint64_t initial; /* its first 8 bytes */
};

/* Each table ends with a row that has no name. */
struct imports {
    const struct replacement *const *tables; /* up to NULL */
    const struct interceptor *interceptors;
    const struct private_variable *variables;
};

struct module {
    struct elf_file *file;
    const struct program *program;
    size_t offset, bytes;
    size_t tls_depth; /* its thread-local data starts this far below the thread pointer */
    bool spreads;     /* the libraries that need it must be private too */
};

struct fixup {
    size_t offset;
    uint64_t value;
};

/* A constant that is the address of something in a shared library, or of ours. */
struct shared_import {
    const char *name;
    size_t constant; /* its position among them */
    bool is_function;
};

/* A fixup that involves another program, a resolver or a whole variable. */
struct late_fixup {
    enum { STORE_ADDRESS, STORE_RESOLVED, COPY_VARIABLE } kind;
    size_t offset;
    struct location source;
    uint64_t amount; /* the addend, or the variable's size */
};

enum { PRIVATE_VARIABLE_LIMIT = 16 };

/* The ranks that a program has images for. Those past the first `ready` are room for spawns. */
struct image_range {
    size_t first, ready, count;
};

struct program {
    struct program *executable;             /* of its family: itself, unless it is a plugin */
    struct program *next;                   /* of its family, in order of loading */
    ARRAY_OF(struct module) modules;        /* the file itself first */
    ARRAY_OF(size_t) start_order;           /* positions in `modules`, each after those that it needs */
    ARRAY_OF(const struct module *) scope;  /* where its symbols are looked up, in order */
    ARRAY_OF(const struct program *) needs; /* the earlier plugins that a rank must have first */
    size_t image_bytes, alignment;
    size_t used_bytes;                /* of those, before rounding */
    size_t file_bytes;                /* from here on, an image starts as zeros */
    size_t tls_bytes;                 /* with those of all earlier programs */
    ARRAY_OF(struct fixup) constants; /* store the value */
    ARRAY_OF(struct fixup) addresses; /* store the image's address plus the value */
    ARRAY_OF(struct late_fixup) late_fixups;
    ARRAY_OF(struct shared_import) shared_imports;
    /* The ranks' images, side by side. */
    char *images;
    struct image_range range;
    size_t mapped_bytes; /* of each, that come from a template; 0 if images are copied */
    int template_file;   /* open while there is room for spawns */
    /* Of an executable. The arrays follow the rows of its imports. */
    struct program *next_executable;
    const struct interface *interface; /* of another MPI, that its family was built for; or NULL */
    size_t library_main; /* if it is a library that stands in for one, where its main function lies in it; or 0 */
    size_t variable_offsets[PRIVATE_VARIABLE_LIMIT];
    struct location *originals; /* what the interceptors stand in for */
};

/* The first executable; NULL until it is loaded. */
extern struct program *first_program;

/* Loads an executable, even one that is loaded already. Returns NULL after reporting an error. */
struct program *program_load(const char *path, const struct imports *imports);

struct plugin_request {
    const char *name;
    const struct module *requester;
    const struct program *const *globals; /* the plugins whose symbols it sees, up to NULL */
    bool only_if_loaded;
};
/* Gives the module of a library, loading it if need be; or NULL if it is one for the system to load and share.
 * Returns false after reporting an error. */
bool program_load_plugin(struct plugin_request request, const struct module **module);

/* It may add to a plugin's constants, between its linking and the making of its images; or is NULL. */
extern void (*program_amend_plugin)(struct program *plugin);

/* The room for thread-local variables: see launcher.h. */
size_t window_bytes(void);
/* Whether it imports a symbol that matches this pattern of the shell's; and whether any executable's module does. */
bool module_imports(const struct module *module, const char *name);
bool program_imports(const char *name);
/* The module of any program that holds an address, and where that copy of it starts. NULL if none does. */
const struct module *program_find_address(const void *address, char **start);

static inline char *program_image(const struct program *program, size_t rank)
{
    return program->images + (rank - program->range.first) * program->image_bytes;
}

static inline bool program_is_plugin(const struct program *program)
{
    return program->executable != program;
}

static inline char *module_start(const struct module *module, size_t rank)
{
    return program_image(module->program, rank) + module->offset;
}

static inline uintptr_t location_address(struct location location, size_t rank)
{
    return (location.program ? (uintptr_t)program_image(location.program, rank) : 0) + location.offset;
}

#endif

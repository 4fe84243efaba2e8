/* libsmpi/loader/stages.h: the stages of loading a program. Each returns false after reporting an error. */
#ifndef LIBSMPI_LOADER_STAGES_H
#define LIBSMPI_LOADER_STAGES_H

#include "libsmpi/loader/program.h"

/* Fills `modules`, `start_order`, and the end of `scope`, from `root`, which it takes over. A plugin may turn out to
 * need no module. */
bool modules_find(struct program *program, struct elf_file *root);
/* The module of this family that has this name, or else, if `file` is not NULL, that is this file. */
const struct module *modules_loaded(const struct program *executable, const char *name, const struct elf_file *file);
/* Whether the system's loader must be the one to open the library of this name. */
bool modules_is_always_shared(const char *name);
/* Whether it is the library of a language, or else OpenMP's. */
bool modules_is_runtime(const char *name);
bool modules_is_openmp(const char *name);

/* `variables` is NULL for a plugin. */
bool layout_place(struct program *program, const struct private_variable *variables);
bool link_program(struct program *program, const struct imports *tables);

void program_add_need(struct program *program, const struct program *other);

static inline struct place module_place(const struct module *module)
{
    return (struct place){module->file->path, 0};
}

#endif

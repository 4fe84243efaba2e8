/* Lets a profiler that is written in C see the calls of Fortran. */
#include "libsmpi/bindings/fortran.h"

static struct location find_definition(const struct program *program, const char *name)
{
    for (size_t i = 0; i < program->modules.count; i++) {
        const struct module *module = &program->modules.items[i];
        const struct elf_symbol *definition = elf_file_definition(module->file, name, NULL);
        if (definition)
            return (struct location){program, module->offset + definition->entry->st_value};
    }
    return (struct location){0};
}

any_function *fortran_target(const struct rank *self, struct wrapper *wrapper, any_function *binding)
{
    if (wrapper->searched != rank_program(self))
        *wrapper = (struct wrapper){rank_program(self), find_definition(rank_program(self), self->current->call->name)};
    if (!wrapper->location.program || self->current->call->from_fortran)
        return binding;
    return (any_function *)location_address(wrapper->location, (size_t)rank_number(self));
}

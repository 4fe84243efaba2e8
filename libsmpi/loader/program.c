#include "libsmpi/loader/program.h"

#include "libsmpi/loader/family.h"
#include "libsmpi/loader/image.h"
#include "libsmpi/loader/search.h"
#include "libsmpi/loader/stages.h"

#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

struct program *first_program;
void (*program_amend_plugin)(struct program *plugin);
static const struct imports *bound_imports;

static void discard(struct program *program)
{
    for (size_t i = 0; i < program->modules.count; i++)
        elf_file_close(program->modules.items[i].file);
    void *arrays[] = {program->modules.items,     program->start_order.items,    program->scope.items,
                      program->needs.items,       program->constants.items,      program->addresses.items,
                      program->late_fixups.items, program->shared_imports.items, program->originals};
    for (size_t i = 0; i < COUNT_OF(arrays); i++)
        free(arrays[i]);
    free(program);
}

static bool link_executable(struct program *program, struct elf_file *file)
{
    size_t interceptors = 0;
    while (bound_imports->interceptors[interceptors].name)
        interceptors++;
    program->originals = xcalloc(interceptors, sizeof *program->originals);
    if (!modules_find(program, file) || !family_check_interface(program))
        return false;
    const struct elf_symbol *python = elf_file_definition(file, "Py_BytesMain", NULL);
    if (!elf_file_segment(file, PT_INTERP) && !python)
        return diag_error(NO_PLACE,
                          "'%s' is a library, or is linked statically; link it as a program, without -static, with "
                          "smpicc or your usual mpicc",
                          file->path);
    if (!elf_file_segment(file, PT_INTERP))
        program->library_main = python->entry->st_value;
    return layout_place(program, bound_imports->variables) && link_program(program, bound_imports);
}

struct program *program_load(const char *path, const struct imports *imports)
{
    static struct program **end = &first_program;
    const char *problem = NULL;
    struct elf_file *file = elf_file_open(path, &problem);
    if (!file) {
        diag_error(NO_PLACE, "'%s' %s", path, problem);
        return NULL;
    }
    bound_imports = imports;
    struct program *program = xcalloc(1, sizeof *program);
    program->executable = program;
    if (!link_executable(program, file)) {
        discard(program);
        return NULL;
    }
    *end = program;
    end = &program->next_executable;
    return program;
}

void program_add_need(struct program *program, const struct program *other)
{
    for (size_t i = 0; i < program->needs.count; i++)
        if (program->needs.items[i] == other)
            return;
    if (other && other != program && program_is_plugin(other))
        ARRAY_PUSH(program->needs, other);
}

static void see_modules_of(struct program *plugin, const struct program *other)
{
    for (size_t i = 0; i < other->modules.count; i++)
        ARRAY_PUSH(plugin->scope, &other->modules.items[i]);
}

static bool load_new_plugin(struct program *executable, struct elf_file *file, const struct program *const *globals,
                            const struct module **module)
{
    struct program *last = executable;
    while (last->next)
        last = last->next;
    struct program *plugin = xcalloc(1, sizeof *plugin);
    plugin->executable = executable;
    plugin->tls_bytes = last->tls_bytes;
    see_modules_of(plugin, executable);
    for (; *globals; globals++)
        see_modules_of(plugin, *globals);
    bool good = modules_find(plugin, file) && family_check_interface(plugin);
    if (good && plugin->modules.count > 0)
        good = layout_place(plugin, NULL) && link_program(plugin, bound_imports);
    if (good && plugin->modules.count > 0 && program_amend_plugin)
        program_amend_plugin(plugin);
    good = good && (plugin->modules.count == 0 || images_reserve(plugin, executable->range));
    if (good && plugin->modules.count > 0) {
        last->next = plugin;
        *module = &plugin->modules.items[0];
    } else {
        discard(plugin);
    }
    return good;
}

/* The handle on an MPI library is the executable's, through which its symbols are found. */
static bool open_mpi_library(struct program *executable, struct interface *interface, struct plugin_request request,
                             const struct module **module)
{
    if (request.only_if_loaded && executable->interface != interface)
        return diag_error(NO_PLACE, "%s is not loaded", request.name);
    *module = executable->modules.items;
    return family_adopt_interface(executable, interface, (struct place){request.name, 0}) &&
           family_check_interface(executable);
}

static bool find_plugin(struct program *executable, struct plugin_request request, const struct module **module)
{
    struct interface *interface = interface_of_library(request.name);
    if (interface)
        return open_mpi_library(executable, interface, request, module);
    *module = modules_loaded(executable, request.name, NULL);
    if (*module || modules_is_always_shared(request.name))
        return true;
    struct elf_file *file = search_library(request.name, request.requester->file, executable->modules.items[0].file);
    if (!file)
        return true; /* the system's loader will say what is wrong, in the words that programs expect */
    *module = modules_loaded(executable, "", file);
    interface = file->soname ? interface_of_library(file->soname) : NULL;
    if (!*module && !interface && !request.only_if_loaded)
        return load_new_plugin(executable, file, request.globals, module);
    elf_file_close(file);
    return !interface || open_mpi_library(executable, interface, request, module);
}

bool program_load_plugin(struct plugin_request request, const struct module **module)
{
    struct program *executable = request.requester->program->executable;
    const struct interface *former = executable->interface;
    bool good = find_plugin(executable, request, module);
    if (!good)
        executable->interface = former;
    return good;
}

bool module_imports(const struct module *module, const char *name)
{
    const struct elf_file *file = module->file;
    for (const struct elf_symbol *symbol = file->symbols.items; symbol < file->symbols.items + file->symbols.count;
         symbol++)
        if (symbol->entry->st_shndx == SHN_UNDEF && fnmatch(name, symbol->name, 0) == 0)
            return true;
    return false;
}

bool program_imports(const char *name)
{
    for (const struct program *program = first_program; program; program = program->next_executable)
        for (size_t i = 0; i < program->modules.count; i++)
            if (module_imports(&program->modules.items[i], name))
                return true;
    return false;
}

static const struct module *find_in_family(const struct program *executable, const void *address, char **start)
{
    for (const struct program *program = executable; program; program = program->next) {
        size_t distance = (uintptr_t)address - (uintptr_t)program->images;
        if (distance >= program->range.count * program->image_bytes)
            continue;
        size_t offset = distance % program->image_bytes;
        for (const struct module *module = program->modules.items;
             module < program->modules.items + program->modules.count; module++) {
            if (offset - module->offset < module->bytes) {
                *start = module_start(module, program->range.first + distance / program->image_bytes);
                return module;
            }
        }
    }
    return NULL;
}

const struct module *program_find_address(const void *address, char **start)
{
    const struct module *module = NULL;
    for (const struct program *program = first_program; program && !module; program = program->next_executable)
        module = find_in_family(program, address, start);
    return module;
}

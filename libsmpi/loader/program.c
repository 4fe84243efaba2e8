#include "libsmpi/loader/program.h"

#include "libsmpi/loader/image.h"
#include "libsmpi/loader/search.h"
#include "libsmpi/loader/stages.h"

#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

struct program *first_program;
void (*program_amend_plugin)(struct program *plugin);
static const struct imports *bound_imports;

bool program_load(const char *path, const struct imports *imports)
{
    static struct program program;
    const char *problem = NULL;
    struct elf_file *file = elf_file_open(path, &problem);
    if (!file)
        return diag_error(NO_PLACE, "'%s' %s", path, problem);
    if (!modules_find(&program, file))
        return false;
    if (!elf_file_segment(file, PT_INTERP))
        return diag_error(NO_PLACE, "'%s' is a library, or is linked statically; link it as a program, with smpicc",
                          path);
    first_program = &program;
    bound_imports = imports;
    return layout_place(&program, imports->variables) && link_program(&program, imports);
}

void program_add_need(struct program *program, const struct program *other)
{
    for (size_t i = 0; i < program->needs.count; i++)
        if (program->needs.items[i] == other)
            return;
    if (other && other != program && other != first_program)
        ARRAY_PUSH(program->needs, other);
}

static void see_modules_of(struct program *plugin, const struct program *other)
{
    for (size_t i = 0; i < other->modules.count; i++)
        ARRAY_PUSH(plugin->scope, &other->modules.items[i]);
}

static void discard(struct program *plugin)
{
    for (size_t i = 0; i < plugin->modules.count; i++)
        elf_file_close(plugin->modules.items[i].file);
    void *arrays[] = {plugin->modules.items,     plugin->start_order.items,   plugin->scope.items,
                      plugin->needs.items,       plugin->constants.items,     plugin->addresses.items,
                      plugin->late_fixups.items, plugin->shared_imports.items};
    for (size_t i = 0; i < COUNT_OF(arrays); i++)
        free(arrays[i]);
    free(plugin);
}

static bool load_new_plugin(struct elf_file *file, const struct program *const *globals, const struct module **module)
{
    struct program *last = first_program;
    while (last->next)
        last = last->next;
    struct program *plugin = xcalloc(1, sizeof *plugin);
    plugin->tls_bytes = last->tls_bytes;
    see_modules_of(plugin, first_program);
    for (; *globals; globals++)
        see_modules_of(plugin, *globals);
    bool good = modules_find(plugin, file);
    if (good && plugin->modules.count > 0)
        good = layout_place(plugin, NULL) && link_program(plugin, bound_imports);
    if (good && plugin->modules.count > 0 && program_amend_plugin)
        program_amend_plugin(plugin);
    good = good && (plugin->modules.count == 0 || images_reserve(plugin, first_program->image_count));
    if (good && plugin->modules.count > 0) {
        last->next = plugin;
        *module = &plugin->modules.items[0];
    } else {
        discard(plugin);
    }
    return good;
}

bool program_load_plugin(struct plugin_request request, const struct module **module)
{
    *module = modules_loaded(request.name, NULL);
    if (*module || modules_is_always_shared(request.name))
        return true;
    struct elf_file *file = search_library(request.name, request.requester->file, first_program->modules.items[0].file);
    if (!file)
        return true; /* the system's loader will say what is wrong, in the words that programs expect */
    *module = modules_loaded("", file);
    if (!*module && !request.only_if_loaded)
        return load_new_plugin(file, request.globals, module);
    elf_file_close(file);
    return true;
}

bool program_imports(const char *name)
{
    for (size_t i = 0; i < first_program->modules.count; i++) {
        const struct elf_file *file = first_program->modules.items[i].file;
        for (const struct elf_symbol *symbol = file->symbols.items; symbol < file->symbols.items + file->symbols.count;
             symbol++)
            if (symbol->entry->st_shndx == SHN_UNDEF && fnmatch(name, symbol->name, 0) == 0)
                return true;
    }
    return false;
}

const struct module *program_find_address(const void *address, char **start)
{
    for (const struct program *program = first_program; program; program = program->next) {
        size_t distance = (uintptr_t)address - (uintptr_t)program->images;
        if (distance >= program->image_count * program->image_bytes)
            continue;
        size_t offset = distance % program->image_bytes;
        for (const struct module *module = program->modules.items;
             module < program->modules.items + program->modules.count; module++) {
            if (offset - module->offset < module->bytes) {
                *start = module_start(module, distance / program->image_bytes);
                return module;
            }
        }
    }
    return NULL;
}

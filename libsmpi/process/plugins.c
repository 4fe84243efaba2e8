/* dlopen and its relatives. A handle of ours is the address of a module, and any other is the system's. */
#include "libsmpi/process/process.h"

#include "libsmpi/debug/debug.h"
#include "libsmpi/job/trip.h"
#include "libsmpi/loader/complaint.h"
#include "libsmpi/loader/image.h"
#include "libsmpi/loader/link.h"
#include "libsmpi/loader/search.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct opened {
    const struct program *program;
    unsigned users; /* handles, and plugins that need it */
    bool global;
};

struct plugins {
    ARRAY_OF(struct opened) opened; /* in the order first opened */
    char *error;
    bool error_is_new;
};

struct scope {
    ARRAY_OF(const struct module *) modules;
};

void (*plugins_note_interface)(const char *name, const struct interface *interface);

static struct plugins *plugins(void)
{
    struct libc_state *libc = process_libc();
    if (!libc->plugins)
        libc->plugins = xcalloc(1, sizeof *libc->plugins);
    return libc->plugins;
}

static size_t own_index(void)
{
    return (size_t)rank_number(job.running);
}

static const struct program *own_executable(void)
{
    return job.running ? rank_program(job.running) : first_program;
}

/* It takes over `text`. */
static void *fail(char *text)
{
    free(plugins()->error);
    plugins()->error = text;
    plugins()->error_is_new = true;
    return NULL;
}

static void *from_system(void *result)
{
    const char *error = result ? NULL : dlerror();
    return error ? fail(xstrdup(error)) : result;
}

static struct opened *opened_of(const struct program *program)
{
    struct plugins *own = plugins();
    for (size_t i = 0; i < own->opened.count; i++)
        if (own->opened.items[i].program == program)
            return &own->opened.items[i];
    ARRAY_PUSH(own->opened, ((struct opened){.program = program}));
    return &own->opened.items[own->opened.count - 1];
}

static void use(const struct program *program)
{
    if (!program_is_plugin(program) || opened_of(program)->users++ > 0)
        return;
    for (size_t i = 0; i < program->needs.count; i++)
        use(program->needs.items[i]);
    image_build(program, own_index());
    threads_add_local_data(job.running, program);
    debug_show_image(job.running, program);
    char **arguments = job.running->command->arguments;
    int argc = 0;
    while (arguments[argc])
        argc++;
    image_run_constructors(program, own_index(), argc, arguments);
}

static void release(const struct program *program)
{
    if (!program_is_plugin(program) || opened_of(program)->users == 0 || --opened_of(program)->users > 0)
        return;
    opened_of(program)->global = false;
    image_run_destructors(program, own_index());
    image_discard(program, own_index());
    for (size_t i = 0; i < program->needs.count; i++)
        release(program->needs.items[i]);
}

void plugins_close_all(struct rank *self)
{
    const struct plugins *own = self->libc ? self->libc->plugins : NULL;
    for (size_t i = own ? own->opened.count : 0; i-- > 0;)
        if (own->opened.items[i].users > 0)
            image_run_destructors(own->opened.items[i].program, own_index());
}

/* The loader's errors are the program's to report. */
static bool load(struct plugin_request request, const struct module **module)
{
    ARRAY_OF(const struct program *) globals = {0};
    for (size_t i = 0; i < plugins()->opened.count; i++)
        if (plugins()->opened.items[i].global)
            ARRAY_PUSH(globals, plugins()->opened.items[i].program);
    ARRAY_PUSH(globals, NULL);
    request.globals = globals.items;
    const struct interface *former = own_executable()->interface;
    struct complaint complaint;
    complaint_begin(&complaint);
    bool good = program_load_plugin(request, module);
    char *report = complaint_end(&complaint);
    free(globals.items);
    if (good)
        free(report);
    else
        fail(report);
    if (own_executable()->interface != former)
        plugins_note_interface(request.name, own_executable()->interface);
    return good;
}

static const struct module *module_at(const void *address)
{
    char *start = NULL;
    const struct module *module = program_find_address(address, &start);
    return module ? module : own_executable()->modules.items;
}

static void *open_library(const char *name, int flags, const void *caller)
{
    trips_have_ended = true; /* its calls will pass no gate */
    const struct module *module = own_executable()->modules.items;
    if (name && !load((struct plugin_request){name, module_at(caller), NULL, flags & RTLD_NOLOAD}, &module))
        return NULL;
    if (!module)
        return from_system(shared_library_open(name, flags));
    const struct program *program = module->program;
    if (!program_is_plugin(program))
        return (void *)module;
    if ((flags & RTLD_NOLOAD) && opened_of(program)->users == 0)
        return NULL;
    use(program);
    opened_of(program)->users += (flags & RTLD_NODELETE) != 0;
    opened_of(program)->global |= (flags & RTLD_GLOBAL) != 0;
    return (void *)module;
}

/* The first rank to open a plugin would otherwise be charged for linking it for all. */
static void *rank_dlopen(const char *name, int flags)
{
    if (!rank_current())
        return open_library(name, flags, __builtin_return_address(0));
    struct rank *self = CALL_ENTER_TIMED("dlopen", NULL);
    void *handle = open_library(name, flags, __builtin_return_address(0));
    call_leave(self);
    return handle;
}

static const struct module *module_behind(const void *handle)
{
    for (const struct program *program = own_executable(); program; program = program->next)
        for (size_t i = 0; i < program->modules.count; i++)
            if (handle == &program->modules.items[i])
                return handle;
    return NULL;
}

static int rank_dlclose(void *handle)
{
    if (!module_behind(handle))
        return dlclose(handle);
    release(module_behind(handle)->program);
    return 0;
}

static void add_modules(struct scope *scope, const struct program *program, const struct module *first)
{
    for (const struct module *module = first; module < program->modules.items + program->modules.count; module++)
        ARRAY_PUSH(scope->modules, module);
}

static struct scope scope_of(const void *handle, const struct module *caller)
{
    struct scope scope = {0};
    const struct module *module = handle == RTLD_NEXT ? caller : module_behind(handle);
    const struct program *program = module ? module->program : own_executable();
    add_modules(&scope, program, !module ? program->modules.items : handle == RTLD_NEXT ? module + 1 : module);
    if (handle == RTLD_DEFAULT || module == own_executable()->modules.items) {
        for (size_t i = 0; i < plugins()->opened.count; i++) {
            const struct opened *opened = &plugins()->opened.items[i];
            if (opened->global || (handle == RTLD_DEFAULT && opened->program == caller->program))
                add_modules(&scope, opened->program, opened->program->modules.items);
        }
    }
    for (size_t i = 0; i < program->needs.count; i++)
        add_modules(&scope, program->needs.items[i], program->needs.items[i]->modules.items);
    /* A plugin's libraries may be the executable's too. */
    if (program_is_plugin(program))
        add_modules(&scope, own_executable(), own_executable()->modules.items + 1);
    return scope;
}

/* Through a handle on libc too, `sleep` or `getpid` must be the rank's. */
static void *look_up_in_shared(void *handle, const char *name, const char *version)
{
    void *address = from_system(version ? dlvsym(handle, name, version) : dlsym(handle, name));
    bool is_the_usual = address && address == dlsym(RTLD_DEFAULT, name);
    return is_the_usual ? link_lookup(own_executable(), NULL, 0, name, version, own_index()) : address;
}

static void *look_up(void *handle, const char *name, const char *version, const void *caller)
{
    trips_have_ended = true; /* calls to it will pass no gate */
    if (handle != RTLD_DEFAULT && handle != RTLD_NEXT && !module_behind(handle))
        return look_up_in_shared(handle, name, version);
    struct scope scope = scope_of(handle, module_at(caller));
    void *address = link_lookup(own_executable(), scope.modules.items, scope.modules.count, name, version, own_index());
    free(scope.modules.items);
    const struct module *module = module_behind(handle);
    if (!module)
        module = module_at(caller);
    return address ? address : fail(xformat("%s: undefined symbol: %s", module->file->path, name));
}

static void *rank_dlsym(void *handle, const char *name)
{
    return look_up(handle, name, NULL, __builtin_return_address(0));
}

static void *rank_dlvsym(void *handle, const char *name, const char *version)
{
    return look_up(handle, name, version, __builtin_return_address(0));
}

static char *rank_dlerror(void)
{
    bool is_new = plugins()->error_is_new;
    plugins()->error_is_new = false;
    return is_new ? plugins()->error : NULL;
}

static int rank_dladdr(const void *address, Dl_info *info)
{
    char *start = NULL;
    const struct module *module = program_find_address(address, &start);
    if (!module)
        return dladdr(address, info);
    *info = (Dl_info){.dli_fname = module->file->path, .dli_fbase = start};
    for (size_t i = 0; i < module->file->symbols.count; i++) {
        const struct elf_symbol *symbol = &module->file->symbols.items[i];
        if (symbol->entry->st_shndx != SHN_UNDEF && ELF64_ST_TYPE(symbol->entry->st_info) != STT_TLS &&
            (size_t)((const char *)address - start) - symbol->entry->st_value < symbol->entry->st_size) {
            info->dli_sname = symbol->name;
            info->dli_saddr = start + symbol->entry->st_value;
        }
    }
    return 1;
}

const struct replacement plugin_replacements[] = {
    REPLACE_BY_NAME(dlopen),
    REPLACE_BY_NAME(dlclose),
    REPLACE_BY_NAME(dlsym),
    REPLACE_BY_NAME(dlvsym),
    REPLACE_BY_NAME(dlerror),
    REPLACE_BY_NAME(dladdr),
    {0},
};

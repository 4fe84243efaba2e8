/* Resolves every import once, and turns the modules' relocations into fixups that need only an image's address. */
#include "libsmpi/loader/link.h"

#include "kernel/context/processor.h"
#include "libsmpi/loader/missing.h"
#include "libsmpi/loader/stages.h"

#include <dlfcn.h>
#include <string.h>

/* What a symbol stands for. */
struct target {
    bool found;
    bool is_resolver, is_thread_local;
    struct location location;    /* of a module's thread-local variable: the offset in its block */
    const struct module *module; /* that defines it, if one does */
};

struct linker {
    struct program *program;
    const struct module *module;       /* being linked */
    const struct interface *interface; /* that translates its calls to MPI; or NULL */
};

static const struct imports *imports;

static struct target shared_target(uintptr_t address)
{
    return (struct target){.found = address != 0, .location = {NULL, address}};
}

static struct target defined_by(const struct module *module, const Elf64_Sym *entry)
{
    if (entry->st_shndx == SHN_ABS)
        return (struct target){.found = true, .location = {NULL, entry->st_value}};
    bool is_thread_local = ELF64_ST_TYPE(entry->st_info) == STT_TLS;
    struct location location = {module->program, (is_thread_local ? 0 : module->offset) + entry->st_value};
    return (struct target){true, ELF64_ST_TYPE(entry->st_info) == STT_GNU_IFUNC, is_thread_local, location, module};
}

static struct target find_in_modules(const struct module *const *modules, size_t count, const struct elf_symbol *symbol)
{
    for (size_t i = 0; i < count; i++) {
        const struct elf_symbol *definition = elf_file_definition(modules[i]->file, symbol->name, symbol->version);
        if (definition)
            return defined_by(modules[i], definition->entry);
    }
    return shared_target(0);
}

static struct target find_private_variable(const struct program *executable, const char *name)
{
    for (size_t i = 0; imports->variables[i].name; i++)
        if (strcmp(imports->variables[i].name, name) == 0)
            return (struct target){.found = true, .location = {executable, executable->variable_offsets[i]}};
    return shared_target(0);
}

static struct target find_replacement(const char *name)
{
    for (const struct replacement *const *table = imports->tables; *table; table++)
        for (const struct replacement *row = *table; row->name; row++)
            if (strcmp(row->name, name) == 0)
                return shared_target((uintptr_t)row->function);
    return shared_target(0);
}

static struct target intercepted(struct program *executable, struct target target, const char *name)
{
    for (const struct interceptor *row = imports->interceptors; row->name; row++) {
        if (strcmp(row->name, name) == 0) {
            executable->originals[row - imports->interceptors] = target.location;
            return shared_target((uintptr_t)row->function);
        }
    }
    return target;
}

static bool in_same_file(void *a, void *b)
{
    Dl_info of_a;
    Dl_info of_b;
    return a == b || (dladdr(a, &of_a) && dladdr(b, &of_b) && of_a.dli_fbase == of_b.dli_fbase);
}

/* dlsym alone would miss the version. dlvsym alone would miss a preloaded malloc, which has none. */
static struct target find_in_shared_libraries(const struct elf_symbol *symbol, const struct interface *interface)
{
    void *translated = interface ? interface_symbol(interface, symbol->name) : NULL;
    if (translated || (interface && interface_reserves(symbol->name)))
        return shared_target((uintptr_t)translated);
    void *address = dlsym(RTLD_DEFAULT, symbol->name);
    void *versioned = symbol->version ? dlvsym(RTLD_DEFAULT, symbol->name, symbol->version) : NULL;
    if (versioned && (!address || in_same_file(address, versioned)))
        address = versioned;
    return shared_target((uintptr_t)address);
}

/* A layer knows its variables by their addresses, and looks for another copy only in the executable. */
static bool yields_to_layer(struct target target, const struct elf_symbol *symbol, const struct interface *interface)
{
    if (!interface || !target.module || target.module == target.module->program->executable->modules.items)
        return false;
    const Elf64_Sym *entry = elf_file_definition(target.module->file, symbol->name, symbol->version)->entry;
    return ELF64_ST_TYPE(entry->st_info) == STT_OBJECT && interface_symbol(interface, symbol->name);
}

static struct target find_anywhere(const struct program *executable, const struct module *const *modules, size_t count,
                                   const struct elf_symbol *symbol, const struct interface *interface)
{
    struct target target = find_private_variable(executable, symbol->name);
    if (!target.found)
        target = find_in_modules(modules, count, symbol);
    if (!target.found)
        target = find_replacement(symbol->name);
    bool is_settled = target.found && !yields_to_layer(target, symbol, interface);
    return is_settled ? target : find_in_shared_libraries(symbol, interface);
}

void *link_lookup(const struct program *executable, const struct module *const *modules, size_t count, const char *name,
                  const char *version, size_t rank)
{
    const struct interface *interface = interface_translating(executable->interface, executable->modules.items->file);
    struct target target =
        find_anywhere(executable, modules, count, &(struct elf_symbol){.name = name, .version = version}, interface);
    if (target.is_thread_local)
        return processor_thread_pointer() - target.module->tls_depth + target.location.offset;
    uintptr_t address = location_address(target.location, rank);
    return target.is_resolver ? ((void *(*)(void))address)() : (void *)address;
}

static struct target find(const struct linker *linker, const struct elf_symbol *symbol)
{
    const Elf64_Sym *entry = symbol->entry;
    bool binds_locally = ELF64_ST_BIND(entry->st_info) == STB_LOCAL ||
                         (entry->st_shndx != SHN_UNDEF && ELF64_ST_VISIBILITY(entry->st_other) != STV_DEFAULT);
    if (binds_locally)
        return defined_by(linker->module, entry);
    struct program *executable = linker->program->executable;
    struct target target = find_anywhere(executable, linker->program->scope.items, linker->program->scope.count, symbol,
                                         linker->interface);
    program_add_need(linker->program, target.location.program);
    return target.module && target.module != linker->module ? intercepted(executable, target, symbol->name) : target;
}

static void store_constant(struct program *program, size_t offset, uint64_t value)
{
    ARRAY_PUSH(program->constants, ((struct fixup){offset, value}));
}

static void store_address(struct program *program, size_t offset, struct target target, uint64_t addend)
{
    struct location source = target.location;
    if (target.is_resolver || (source.program && source.program != program))
        ARRAY_PUSH(program->late_fixups,
                   ((struct late_fixup){target.is_resolver ? STORE_RESOLVED : STORE_ADDRESS, offset, source, addend}));
    else if (source.program)
        ARRAY_PUSH(program->addresses, ((struct fixup){offset, source.offset + addend}));
    else
        store_constant(program, offset, source.offset + addend);
}

static bool report_missing(const struct linker *linker, const struct elf_symbol *symbol)
{
    if (linker->interface && strcasestr(symbol->name, "mpi"))
        return diag_error(module_place(linker->module),
                          "it needs '%s' from %s, and smpi lacks that; build it again with smpicc", symbol->name,
                          linker->interface->name);
    return diag_error(module_place(linker->module), "it needs '%s', which none of its libraries defines; link it again",
                      symbol->name);
}

static bool link_copy(const struct linker *linker, size_t offset, const struct elf_symbol *symbol)
{
    struct program *program = linker->program;
    struct target source = find_in_modules(program->scope.items + 1, program->scope.count - 1, symbol);
    if (!source.found)
        source = find_in_shared_libraries(symbol, linker->interface);
    if (!source.found)
        return find_private_variable(program->executable, symbol->name).found || report_missing(linker, symbol);
    if (strstr(symbol->name, "signgam"))
        diag_warning(module_place(linker->module), "lgamma will not set its copy of signgam; compile it with -fPIC");
    /* libc's own may have been changed by a rank that started earlier. */
    for (size_t i = 0; imports->variables[i].name; i++) {
        const struct private_variable *variable = &imports->variables[i];
        if (program->executable->variable_offsets[i] != offset)
            continue;
        if (variable->initial == 0)
            return true;
        source = shared_target((uintptr_t)&variable->initial);
    }
    ARRAY_PUSH(program->late_fixups,
               ((struct late_fixup){COPY_VARIABLE, offset, source.location, symbol->entry->st_size}));
    return true;
}

/* Every module's block lies at a fixed distance from the thread pointer, which serves as its module number. */
static uint64_t thread_local_value(uint32_t type, struct target target, uint64_t addend)
{
    uint64_t block =
        target.module ? -target.module->tls_depth : target.location.offset - (uintptr_t)processor_thread_pointer();
    uint64_t within = (target.module ? target.location.offset : 0) + addend;
    if (type == RELOCATION_TLS_MODULE)
        return block;
    return type == RELOCATION_TLS_IN_MODULE ? within : block + within;
}

/* A library may name any function that nobody defines, and an executable those of its MPI that we lack. */
static bool may_be_missing(const struct linker *linker, const struct elf_symbol *symbol, uint32_t relocation_type)
{
    bool is_of_mpi = linker->interface && strcasestr(symbol->name, "mpi");
    if (relocation_type != RELOCATION_JUMP_SLOT)
        return is_of_mpi && ELF64_ST_TYPE(symbol->entry->st_info) == STT_FUNC;
    return is_of_mpi || linker->module != linker->program->executable->modules.items;
}

/* The type is unknown where the linker never saw the definition. */
static bool is_function(const struct elf_symbol *symbol, uint32_t relocation_type, void *address)
{
    const Elf64_Sym *entry = symbol->entry;
    if (relocation_type == RELOCATION_JUMP_SLOT)
        return true;
    Dl_info file;
    if (ELF64_ST_TYPE(entry->st_info) == STT_NOTYPE)
        dladdr1(address, &file, (void **)&entry, RTLD_DL_SYMENT);
    return !entry || ELF64_ST_TYPE(entry->st_info) == STT_FUNC || ELF64_ST_TYPE(entry->st_info) == STT_GNU_IFUNC;
}

/* Just before its constant is stored. */
static void note_shared_import(struct program *program, const struct elf_symbol *symbol, uint32_t relocation_type,
                               void *address)
{
    struct shared_import import = {symbol->name, program->constants.count,
                                   is_function(symbol, relocation_type, address)};
    ARRAY_PUSH(program->shared_imports, import);
}

static bool link_symbol(const struct linker *linker, size_t offset, const Elf64_Rela *relocation)
{
    uint32_t type = ELF64_R_TYPE(relocation->r_info);
    const struct elf_symbol *symbol = &linker->module->file->symbols.items[ELF64_R_SYM(relocation->r_info)];
    if (type == RELOCATION_COPY)
        return link_copy(linker, offset, symbol);
    struct target target = find(linker, symbol);
    if (!target.found && ELF64_ST_BIND(symbol->entry->st_info) != STB_WEAK) {
        if (!may_be_missing(linker, symbol, type))
            return report_missing(linker, symbol);
        target = shared_target(missing_function(symbol->name, linker->interface));
    }
    if (type == RELOCATION_ADDRESS || type == RELOCATION_DATA_SLOT || type == RELOCATION_JUMP_SLOT) {
        if (target.found && !target.location.program && !target.module && relocation->r_addend == 0)
            note_shared_import(linker->program, symbol, type, (void *)target.location.offset);
        store_address(linker->program, offset, target, (uint64_t)relocation->r_addend);
        return true;
    }
    if (ELF64_R_SYM(relocation->r_info) == STN_UNDEF)
        target = (struct target){.module = linker->module};
    store_constant(linker->program, offset, thread_local_value(type, target, (uint64_t)relocation->r_addend));
    return true;
}

static bool link_relocation(const struct linker *linker, const Elf64_Rela *relocation)
{
    const struct module *module = linker->module;
    size_t offset = module->offset + relocation->r_offset;
    struct target own = {.location = {linker->program, module->offset + (uint64_t)relocation->r_addend}};
    if (relocation->r_offset >= module->bytes)
        return diag_error(module_place(module), "its relocations are damaged; build it again");
    switch (ELF64_R_TYPE(relocation->r_info)) {
    case RELOCATION_NONE:
        return true;
    case RELOCATION_INDIRECT:
        own.is_resolver = true;
        /* fall through */
    case RELOCATION_RELATIVE:
        store_address(linker->program, offset, own, 0);
        return true;
    case RELOCATION_ADDRESS:
    case RELOCATION_DATA_SLOT:
    case RELOCATION_JUMP_SLOT:
    case RELOCATION_COPY:
    case RELOCATION_TLS_MODULE:
    case RELOCATION_TLS_IN_MODULE:
    case RELOCATION_TLS_FROM_THREAD:
        return link_symbol(linker, offset, relocation);
    default:
        return diag_error(module_place(module),
                          "relocation type %d is not supported; compile it with -fPIC -mtls-dialect=gnu",
                          (int)ELF64_R_TYPE(relocation->r_info));
    }
}

bool link_program(struct program *program, const struct imports *tables)
{
    imports = tables;
    /* In this order a resolver runs only after those of the libraries that it may call. */
    for (size_t i = 0; i < program->start_order.count; i++) {
        const struct module *module = &program->modules.items[program->start_order.items[i]];
        const struct elf_file *file = module->file;
        struct linker linker = {program, module, interface_translating(program->executable->interface, file)};
        for (size_t j = 0; j < file->relocations.count; j++)
            if (!link_relocation(&linker, &file->relocations.items[j]))
                return false;
    }
    return true;
}

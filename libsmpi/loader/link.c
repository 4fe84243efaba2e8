/* Resolves every import once, and turns the modules' relocations into fixups that need only an image's address. */
#include "libsmpi/loader/program.h"

#include "kernel/context/processor.h"

#include <dlfcn.h>
#include <string.h>

/* What a symbol stands for. */
struct target {
    enum { TARGET_MISSING, TARGET_SHARED, TARGET_IN_IMAGE, TARGET_RESOLVER } kind;
    uint64_t value;              /* an address if shared, else an offset; in its module's block if thread-local */
    const struct module *module; /* that defines it, if one does */
};

struct linker {
    struct program *program;
    const struct imports *imports;
    const struct module *module; /* being linked */
};

static struct target defined_by(const struct module *module, const Elf64_Sym *entry)
{
    if (entry->st_shndx == SHN_ABS)
        return (struct target){TARGET_SHARED, entry->st_value, NULL};
    if (ELF64_ST_TYPE(entry->st_info) == STT_TLS)
        return (struct target){TARGET_IN_IMAGE, entry->st_value, module};
    bool indirect = ELF64_ST_TYPE(entry->st_info) == STT_GNU_IFUNC;
    return (struct target){indirect ? TARGET_RESOLVER : TARGET_IN_IMAGE, module->offset + entry->st_value, module};
}

static struct target find_in_modules(const struct program *program, size_t first, const struct elf_symbol *symbol)
{
    for (size_t i = first; i < program->modules.count; i++) {
        const struct module *module = &program->modules.items[i];
        const struct elf_symbol *definition = elf_file_definition(module->file, symbol->name, symbol->version);
        if (definition)
            return defined_by(module, definition->entry);
    }
    return (struct target){TARGET_MISSING, 0, NULL};
}

static struct target find_in_imports(const struct imports *imports, const char *name)
{
    for (const struct replacement *const *table = imports->tables; *table; table++)
        for (const struct replacement *row = *table; row->name; row++)
            if (strcmp(row->name, name) == 0)
                return (struct target){TARGET_SHARED, (uintptr_t)row->function, NULL};
    for (const struct private_variable *variable = imports->variables; variable->name; variable++)
        if (strcmp(variable->name, name) == 0)
            return (struct target){TARGET_IN_IMAGE, variable->offset, NULL};
    return (struct target){TARGET_MISSING, 0, NULL};
}

static bool in_same_file(void *a, void *b)
{
    Dl_info of_a;
    Dl_info of_b;
    return a == b || (dladdr(a, &of_a) && dladdr(b, &of_b) && of_a.dli_fbase == of_b.dli_fbase);
}

/* dlsym alone would miss the version. dlvsym alone would miss a preloaded malloc, which has none. */
static struct target find_in_shared_libraries(const struct elf_symbol *symbol)
{
    void *address = dlsym(RTLD_DEFAULT, symbol->name);
    void *versioned = symbol->version ? dlvsym(RTLD_DEFAULT, symbol->name, symbol->version) : NULL;
    if (versioned && (!address || in_same_file(address, versioned)))
        address = versioned;
    return (struct target){address ? TARGET_SHARED : TARGET_MISSING, (uintptr_t)address, NULL};
}

static struct target find(const struct linker *linker, const struct elf_symbol *symbol)
{
    const Elf64_Sym *entry = symbol->entry;
    bool binds_locally = ELF64_ST_BIND(entry->st_info) == STB_LOCAL ||
                         (entry->st_shndx != SHN_UNDEF && ELF64_ST_VISIBILITY(entry->st_other) != STV_DEFAULT);
    if (binds_locally)
        return defined_by(linker->module, entry);
    struct target target = find_in_modules(linker->program, 0, symbol);
    if (target.kind == TARGET_MISSING)
        target = find_in_imports(linker->imports, symbol->name);
    return target.kind == TARGET_MISSING ? find_in_shared_libraries(symbol) : target;
}

static void store_constant(struct program *program, size_t offset, uint64_t value)
{
    ARRAY_PUSH(program->constants, ((struct fixup){offset, value}));
}

static void store_address(struct program *program, size_t offset, struct target target, uint64_t addend)
{
    if (target.kind == TARGET_IN_IMAGE) {
        ARRAY_PUSH(program->addresses, ((struct fixup){offset, target.value + addend}));
    } else if (target.kind == TARGET_RESOLVER) {
        store_constant(program, offset, addend);
        ARRAY_PUSH(program->resolved, ((struct fixup){offset, target.value}));
    } else {
        store_constant(program, offset, target.value + addend);
    }
}

static bool report_missing(const struct linker *linker, const struct elf_symbol *symbol)
{
    return diag_error(module_place(linker->module), "it needs '%s', which none of its libraries defines; link it again",
                      symbol->name);
}

static bool link_copy(const struct linker *linker, size_t offset, const struct elf_symbol *symbol)
{
    struct target source = find_in_modules(linker->program, 1, symbol);
    if (source.kind == TARGET_MISSING)
        source = find_in_shared_libraries(symbol);
    if (source.kind == TARGET_MISSING)
        return report_missing(linker, symbol);
    struct copied_variable copy = {offset, symbol->entry->st_size, source.value, source.kind == TARGET_IN_IMAGE};
    ARRAY_PUSH(linker->program->copied_variables, copy);
    return true;
}

/* Every module's block lies at a fixed distance from the thread pointer, which serves as its module number. */
static uint64_t thread_local_value(uint32_t type, struct target target, uint64_t addend)
{
    uint64_t block = target.module ? -target.module->tls_depth : target.value - (uintptr_t)processor_thread_pointer();
    uint64_t within = (target.module ? target.value : 0) + addend;
    if (type == RELOCATION_TLS_MODULE)
        return block;
    return type == RELOCATION_TLS_IN_MODULE ? within : block + within;
}

/* Libraries may name functions that nobody defines, as long as they never call them. */
static void call_to_missing_function(void)
{
    diag_fatal("a library called a function that none of the program's libraries defines; `ldd -r` on it names them");
}

static bool link_symbol(const struct linker *linker, size_t offset, const Elf64_Rela *relocation)
{
    uint32_t type = ELF64_R_TYPE(relocation->r_info);
    const struct elf_symbol *symbol = &linker->module->file->symbols.items[ELF64_R_SYM(relocation->r_info)];
    if (type == RELOCATION_COPY)
        return link_copy(linker, offset, symbol);
    struct target target = find(linker, symbol);
    if (target.kind == TARGET_MISSING && ELF64_ST_BIND(symbol->entry->st_info) != STB_WEAK) {
        if (type != RELOCATION_JUMP_SLOT || linker->module == linker->program->modules.items)
            return report_missing(linker, symbol);
        target.value = (uintptr_t)call_to_missing_function;
    }
    if (type == RELOCATION_ADDRESS || type == RELOCATION_DATA_SLOT || type == RELOCATION_JUMP_SLOT) {
        store_address(linker->program, offset, target, (uint64_t)relocation->r_addend);
        return true;
    }
    if (ELF64_R_SYM(relocation->r_info) == STN_UNDEF)
        target = (struct target){TARGET_IN_IMAGE, 0, linker->module};
    store_constant(linker->program, offset, thread_local_value(type, target, (uint64_t)relocation->r_addend));
    return true;
}

static bool link_relocation(const struct linker *linker, const Elf64_Rela *relocation)
{
    const struct module *module = linker->module;
    size_t offset = module->offset + relocation->r_offset;
    struct target own = {TARGET_IN_IMAGE, module->offset + (uint64_t)relocation->r_addend, module};
    if (relocation->r_offset >= module->bytes)
        return diag_error(module_place(module), "its relocations are damaged; build it again");
    switch (ELF64_R_TYPE(relocation->r_info)) {
    case RELOCATION_NONE:
        return true;
    case RELOCATION_INDIRECT:
        own.kind = TARGET_RESOLVER;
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

bool program_link(struct program *program, const struct imports *imports)
{
    /* In this order a resolver runs only after those of the libraries that it may call. */
    for (size_t i = 0; i < program->start_order.count; i++) {
        struct linker linker = {program, imports, &program->modules.items[program->start_order.items[i]]};
        const struct elf_file *file = linker.module->file;
        for (size_t j = 0; j < file->relocations.count; j++)
            if (!link_relocation(&linker, &file->relocations.items[j]))
                return false;
    }
    return true;
}

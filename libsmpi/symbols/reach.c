/* The code is not disassembled. Any bytes that look like a relative call, jump or operand are tried, and count if they
 * lead exactly to the start of a function or to the slot of an import, which chance hardly ever does. It is x86-64. */
#include "libsmpi/symbols/reach.h"

#include "kernel/base/text.h"

#include <stdlib.h>
#include <string.h>

enum { CALL = 0xe8, JUMP = 0xe9, SHORT_JUMP = 0xeb, ESCAPE = 0x0f, BRANCH = 0x80, STUB_BYTES = 12 };

struct references {
    ARRAY_OF(const struct symbol *) functions;
    ARRAY_OF(const char *) imports;
};

/* The name of what each slot of the module will hold, by the slot's offset. */
static const struct map *slots_of(const struct module *module)
{
    static struct map by_module;
    struct map *slots = map_get(&by_module, (uintptr_t)module);
    if (slots)
        return slots;
    slots = xcalloc(1, sizeof *slots);
    map_add(&by_module, (uintptr_t)module, slots);
    const struct elf_file *file = module->file;
    for (size_t i = 0; i < file->relocations.count; i++) {
        const Elf64_Rela *relocation = &file->relocations.items[i];
        if (ELF64_R_SYM(relocation->r_info) != STN_UNDEF && !map_get(slots, relocation->r_offset))
            map_add(slots, relocation->r_offset, (void *)file->symbols.items[ELF64_R_SYM(relocation->r_info)].name);
    }
    return slots;
}

static size_t relative_target(const unsigned char *distance, size_t offset)
{
    int32_t value = 0;
    memcpy(&value, distance, sizeof value);
    return offset + sizeof value + (size_t)value;
}

/* A linker's stub jumps through a slot, after a few bytes that mark it as a target. */
static const char *import_behind_stub(const struct module *module, size_t offset)
{
    const unsigned char *stub = elf_file_bytes_at(module->file, offset, STUB_BYTES);
    if (!stub)
        return NULL;
    size_t at = memcmp(stub, "\xf3\x0f\x1e\xfa", 4) == 0 ? 4 : 0;
    at += stub[at] == 0xf2;
    if (memcmp(stub + at, "\xff\x25", 2) != 0)
        return NULL;
    return map_get(slots_of(module), relative_target(stub + at + 2, offset + at + 2));
}

static const struct symbol *definition_of(const struct program *program, const char *name)
{
    for (size_t i = 0; i < program->scope.count; i++) {
        const struct module *module = program->scope.items[i];
        const struct elf_symbol *definition = elf_file_definition(module->file, name, NULL);
        if (definition)
            return module_is_of_language(module) ? NULL : symbols_at(module, definition->entry->st_value);
    }
    return NULL;
}

static void add_reference(struct references *references, const struct symbol *from, size_t target)
{
    const struct module *module = from->module;
    if (target >= module->bytes || target - from->offset < from->bytes)
        return;
    const struct symbol *symbol = symbols_at(module, target);
    const char *import = symbol ? NULL : map_get(slots_of(module), target);
    if (!symbol && !import)
        import = import_behind_stub(module, target);
    /* A function's cold part is entered anywhere. */
    if (symbol && symbol->offset != target && !strstr(symbol->name, ".cold"))
        return;
    if (import) {
        ARRAY_PUSH(references->imports, import);
        symbol = definition_of(module->program, import);
    }
    if (symbol && symbol->is_function)
        ARRAY_PUSH(references->functions, symbol);
}

static bool precedes_distance(const unsigned char *code, size_t at)
{
    static const unsigned char TAKERS[] = {0x8b, 0x8d, 0xff}; /* mov, lea, and an indirect call or jump */
    bool is_branch = at > 0 && code[at - 1] == ESCAPE && (code[at] & 0xf0) == BRANCH;
    bool is_operand = at > 0 && (code[at] & 0xc7) == 0x05 && memchr(TAKERS, code[at - 1], sizeof TAKERS);
    return code[at] == CALL || code[at] == JUMP || is_branch || is_operand;
}

static const struct references *references_of(const struct symbol *function)
{
    static struct map by_function;
    struct references *references = map_get(&by_function, (uintptr_t)function);
    if (references)
        return references;
    references = xcalloc(1, sizeof *references);
    map_add(&by_function, (uintptr_t)function, references);
    const unsigned char *code = elf_file_bytes_at(function->module->file, function->offset, function->bytes);
    for (size_t at = 0; code && at + 1 < function->bytes; at++) {
        size_t next = function->offset + at + 1;
        /* One byte of distance is easily met by chance, so only a function's last instruction counts. */
        if (code[at] == SHORT_JUMP && at + 2 == function->bytes)
            add_reference(references, function, next + 1 + (size_t)(int8_t)code[at + 1]);
        else if (at + sizeof(int32_t) < function->bytes && precedes_distance(code, at))
            add_reference(references, function, relative_target(code + at + 1, next));
    }
    return references;
}

const char *reach_import(const struct symbol *function, bool (*is_wanted)(const char *name))
{
    struct map seen = {0};
    ARRAY_OF(const struct symbol *) queue = {0};
    ARRAY_PUSH(queue, function);
    const char *found = NULL;
    for (size_t next = 0; next < queue.count && !found; next++) {
        const struct references *references = references_of(queue.items[next]);
        for (size_t i = 0; i < references->imports.count && !found; i++)
            found = is_wanted(references->imports.items[i]) ? references->imports.items[i] : NULL;
        for (size_t i = 0; i < references->functions.count; i++) {
            const struct symbol *callee = references->functions.items[i];
            if (!map_get(&seen, (uintptr_t)callee)) {
                map_add(&seen, (uintptr_t)callee, (void *)callee);
                ARRAY_PUSH(queue, callee);
            }
        }
    }
    free(queue.items);
    map_clear(&seen, NULL);
    return found;
}

static bool communicates(const char *name)
{
    static const char HARMLESS[] = "abort finalize finalized initialized comm_rank comm_size wtime wtick error_string "
                                   "error_class get_processor_name comm_f2c";
    name += name[0] == 'P' || name[0] == 'p';
    if (strncasecmp(name, "mpi_", strlen("mpi_")) != 0)
        return false;
    char *call = xstrdup(name + strlen("mpi_"));
    if (strstr(call, "_f08"))
        *strstr(call, "_f08") = '\0';
    else if (*call && call[strlen(call) - 1] == '_')
        call[strlen(call) - 1] = '\0';
    bool is_harmless = text_word_index(HARMLESS, call) >= 0;
    free(call);
    return !is_harmless;
}

const char *reach_mpi(const struct symbol *function)
{
    return reach_import(function, communicates);
}

static bool code_refers_to(const struct module *module, const struct symbol *function)
{
    const struct symbols *symbols = symbols_of(module);
    for (size_t i = 0; i < symbols->sorted.count; i++) {
        if (!symbols->sorted.items[i].is_function)
            continue;
        const struct references *references = references_of(&symbols->sorted.items[i]);
        for (size_t j = 0; j < references->functions.count; j++)
            if (references->functions.items[j]->offset == function->offset &&
                references->functions.items[j]->module == function->module)
                return true;
    }
    return false;
}

bool reach_is_referred_to(const struct symbol *function)
{
    const struct program *program = function->module->program;
    for (size_t i = 0; i < program->addresses.count; i++)
        if (program->addresses.items[i].value == function->module->offset + function->offset)
            return true;
    return code_refers_to(function->module, function);
}

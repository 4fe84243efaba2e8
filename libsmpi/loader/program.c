/* Lays the modules out in an image, one after the other. */
#include "libsmpi/loader/program.h"

#include "libsmpi/loader/launcher.h"

#include <stdlib.h>
#include <sys/mman.h>

/* Far more than any real program asks for, and small enough that sums of sizes cannot wrap round. */
static const uint64_t MODULE_BYTES_LIMIT = (uint64_t)1 << 46;

static size_t larger(size_t a, size_t b)
{
    return a > b ? a : b;
}

/* Segments that cannot be written and lie in the file as in memory become one piece, to need one mapping. */
static void add_piece(struct program *program, const struct module *module, const Elf64_Phdr *segment)
{
    bool writable = (segment->p_flags & PF_W) || (module->file->dynamic[DT_FLAGS] & DF_TEXTREL);
    struct piece piece = {
        .file = module->file,
        .offset = module->offset + segment->p_vaddr,
        .file_offset = segment->p_offset,
        .bytes = segment->p_filesz,
        .protection = PROT_READ | (writable ? PROT_WRITE : 0) | (segment->p_flags & PF_X ? PROT_EXEC : 0),
        .zeros_follow = segment->p_memsz > segment->p_filesz,
    };
    struct piece *last = program->pieces.items ? &program->pieces.items[program->pieces.count - 1] : NULL;
    if (last && last->file == piece.file && !((last->protection | piece.protection) & PROT_WRITE) &&
        !last->zeros_follow && piece.offset > last->offset &&
        piece.offset - last->offset == piece.file_offset - last->file_offset) {
        last->bytes = piece.offset + piece.bytes - last->offset;
        last->protection |= piece.protection;
    } else if (piece.bytes > 0) {
        /* NOLINTNEXTLINE(*NullDereference): an array with no items has no capacity */
        ARRAY_PUSH(program->pieces, piece);
    }
}

static bool place_module(struct program *program, struct module *module)
{
    const Elf64_Phdr *first = module->file->segments;
    const Elf64_Phdr *end = first + module->file->segment_count;
    size_t alignment = PAGE_BYTES;
    for (const Elf64_Phdr *segment = first; segment < end; segment++) {
        if (segment->p_type != PT_LOAD)
            continue;
        if ((segment->p_vaddr | segment->p_memsz | segment->p_align) >= MODULE_BYTES_LIMIT)
            return diag_error(module_place(module), "its globals are too large to load; make them smaller");
        alignment = larger(alignment, segment->p_align);
        module->bytes = larger(module->bytes, segment->p_vaddr + segment->p_memsz);
    }
    module->offset = round_up(program->image_bytes, alignment);
    program->image_bytes = module->offset + module->bytes;
    program->alignment = larger(program->alignment, alignment);
    for (const Elf64_Phdr *segment = first; segment < end; segment++)
        if (segment->p_type == PT_LOAD)
            add_piece(program, module, segment);
    return true;
}

/* The executable's code assumes that its thread-local data comes first, just below the thread pointer. */
static bool place_thread_local_data(struct program *program, struct module *module)
{
    const Elf64_Phdr *segment = elf_file_segment(module->file, PT_TLS);
    if (!segment || segment->p_memsz == 0)
        return true;
    size_t alignment = larger(segment->p_align, 1);
    size_t misalignment = segment->p_vaddr % alignment;
    module->tls_depth = round_up(program->tls_bytes + segment->p_memsz + misalignment, alignment) - misalignment;
    program->tls_bytes = module->tls_depth;
    if (program->tls_bytes <= LAUNCHER_TLS_BYTES && alignment <= LAUNCHER_TLS_ALIGNMENT)
        return true;
    return diag_error(module_place(module),
                      "its thread-local variables bring the total to %zu bytes aligned to %zu, and the limit is %d "
                      "bytes aligned to %d; allocate the large ones with malloc",
                      program->tls_bytes, alignment, LAUNCHER_TLS_BYTES, LAUNCHER_TLS_ALIGNMENT);
}

/* The linker may have put the variable in the executable already. Otherwise it goes after the last module. */
static void place_variable(struct program *program, struct private_variable *variable)
{
    const struct elf_symbol *symbol = elf_file_definition(program->modules.items[0].file, variable->name, NULL);
    if (symbol) {
        variable->offset = symbol->entry->st_value;
        return;
    }
    variable->offset = round_up(program->image_bytes, sizeof variable->initial);
    program->image_bytes = variable->offset + sizeof variable->initial;
    ARRAY_PUSH(program->constants, ((struct fixup){variable->offset, variable->initial}));
}

bool program_lay_out(struct program *program, struct private_variable *variables)
{
    for (size_t i = 0; i < program->modules.count; i++)
        if (!place_module(program, &program->modules.items[i]) ||
            !place_thread_local_data(program, &program->modules.items[i]))
            return false;
    for (struct private_variable *variable = variables; variable->name; variable++)
        place_variable(program, variable);
    program->image_bytes = round_up(program->image_bytes, program->alignment);
    return true;
}

struct program *program_load(const char *path, const struct imports *imports)
{
    struct program *program = xcalloc(1, sizeof *program);
    program->alignment = PAGE_BYTES;
    if (program_find_modules(program, path) && program_lay_out(program, imports->variables) &&
        program_link(program, imports))
        return program;
    free(program);
    return NULL;
}

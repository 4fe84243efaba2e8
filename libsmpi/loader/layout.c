/* Lays the modules out in an image, one after the other. The executable comes last, so that the zeros of its large
 * arrays end the image. */
#include "libsmpi/loader/launcher.h"
#include "libsmpi/loader/stages.h"

#include <sys/auxv.h>

/* Far more than any real program asks for, and small enough that sums of sizes cannot wrap round. */
static const uint64_t MODULE_BYTES_LIMIT = (uint64_t)1 << 46;

static const size_t FIRST_TLS_BYTES_LIMIT = (size_t)KIB * MIB;

static size_t larger(size_t a, size_t b)
{
    return a > b ? a : b;
}

static bool place_module(struct program *program, struct module *module)
{
    const Elf64_Phdr *first = module->file->segments;
    const Elf64_Phdr *end = first + module->file->segment_count;
    size_t alignment = PAGE_BYTES;
    size_t file_bytes = 0;
    for (const Elf64_Phdr *segment = first; segment < end; segment++) {
        if (segment->p_type != PT_LOAD)
            continue;
        if ((segment->p_vaddr | segment->p_memsz | segment->p_align) >= MODULE_BYTES_LIMIT)
            return diag_error(module_place(module), "its globals are too large to load; make them smaller");
        alignment = larger(alignment, segment->p_align);
        module->bytes = larger(module->bytes, segment->p_vaddr + segment->p_memsz);
        file_bytes = larger(file_bytes, segment->p_vaddr + segment->p_filesz);
    }
    module->offset = round_up(program->image_bytes, alignment);
    program->image_bytes = module->offset + module->bytes;
    program->alignment = larger(program->alignment, alignment);
    program->file_bytes = module->offset + file_bytes;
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
    /* The window can still be made larger until the first images are. */
    size_t limit = !first_program || !first_program->images ? FIRST_TLS_BYTES_LIMIT : window_bytes();
    if (program->tls_bytes <= limit && alignment <= LAUNCHER_TLS_ALIGNMENT)
        return true;
    return diag_error(module_place(module),
                      "its thread-local variables bring the total to %zu bytes aligned to %zu, and the limit is %zu "
                      "bytes aligned to %d; %s",
                      program->tls_bytes, alignment, limit, LAUNCHER_TLS_ALIGNMENT,
                      program_is_plugin(program) ? "link the program with this library" : "allocate the large ones");
}

size_t window_bytes(void)
{
    const Elf64_Phdr *segments = (const Elf64_Phdr *)getauxval(AT_PHDR);
    for (size_t i = 0; i < getauxval(AT_PHNUM); i++)
        if (segments[i].p_type == PT_TLS)
            return segments[i].p_memsz;
    return 0;
}

/* The linker may have put the variable in a module already. Otherwise it goes after the last one. */
static size_t place_variable(struct program *program, const struct private_variable *variable)
{
    for (const struct module *module = program->modules.items; module < program->modules.items + program->modules.count;
         module++) {
        const struct elf_symbol *symbol = elf_file_definition(module->file, variable->name, NULL);
        if (symbol)
            return module->offset + symbol->entry->st_value;
    }
    size_t offset = round_up(program->image_bytes, sizeof variable->initial);
    program->image_bytes = offset + round_up(variable->bytes, sizeof variable->initial);
    if (variable->initial != 0)
        ARRAY_PUSH(program->constants, ((struct fixup){offset, variable->initial}));
    return offset;
}

bool layout_place(struct program *program, const struct private_variable *variables)
{
    size_t count = program->modules.count;
    for (size_t i = 0; i < count; i++)
        if (!place_module(program, &program->modules.items[count - 1 - i]) ||
            !place_thread_local_data(program, &program->modules.items[i]))
            return false;
    for (size_t i = 0; variables && variables[i].name; i++)
        program->variable_offsets[i] = place_variable(program, &variables[i]);
    program->used_bytes = program->image_bytes;
    program->image_bytes = round_up(program->image_bytes, program->alignment);
    return true;
}

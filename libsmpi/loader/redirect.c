#include "libsmpi/loader/redirect.h"

#include "kernel/context/processor.h"
#include "libsmpi/loader/stages.h"

#include <dlfcn.h>
#include <link.h>
#include <string.h>
#include <sys/mman.h>

static void rebind(const struct elf_file *file, uintptr_t start, const struct replacement *table)
{
    for (size_t i = 0; i < file->relocations.count; i++) {
        const Elf64_Rela *relocation = &file->relocations.items[i];
        uint32_t type = ELF64_R_TYPE(relocation->r_info);
        if (type != RELOCATION_JUMP_SLOT && type != RELOCATION_DATA_SLOT && type != RELOCATION_ADDRESS)
            continue;
        const struct replacement *row = table;
        while (row->name && strcmp(row->name, file->symbols.items[ELF64_R_SYM(relocation->r_info)].name) != 0)
            row++;
        uintptr_t slot = start + relocation->r_offset;
        if (row->name && mprotect((void *)(slot - slot % PAGE_BYTES), PAGE_BYTES, PROT_READ | PROT_WRITE) == 0)
            memcpy((void *)slot, &row->function, sizeof row->function);
    }
}

static void redirect_needs(const struct program *executable, const struct elf_file *user,
                           const struct replacement *table, struct map *done)
{
    for (size_t i = 0; i < user->needed.count; i++) {
        const char *name = user->needed.items[i];
        bool is_shared = !modules_is_always_shared(name) && !modules_loaded(executable, name, NULL);
        void *handle = is_shared ? dlopen(name, RTLD_LAZY | RTLD_NOLOAD) : NULL;
        struct link_map *library = NULL;
        if (!handle || dlinfo(handle, RTLD_DI_LINKMAP, &library) != 0 || map_get(done, (uintptr_t)library))
            continue;
        map_add(done, (uintptr_t)library, library);
        const char *problem = NULL;
        struct elf_file *file = elf_file_open(library->l_name, &problem);
        if (!file)
            continue;
        if (elf_file_read_symbols(file))
            rebind(file, library->l_addr, table);
        redirect_needs(executable, file, table, done);
        elf_file_close(file);
    }
}

void redirect_shared_libraries(const struct replacement *table)
{
    struct map done = {0};
    for (const struct program *program = first_program; program; program = program->next_executable)
        for (size_t i = 0; i < program->modules.count; i++)
            redirect_needs(program, program->modules.items[i].file, table, &done);
    map_clear(&done, NULL);
}

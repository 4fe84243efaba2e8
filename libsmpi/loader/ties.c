#include "libsmpi/loader/ties.h"

#include "kernel/context/processor.h"
#include "libsmpi/loader/stages.h"

#include <string.h>

bool ties_uses_host(const struct elf_file *file, const struct module *const *hosts, size_t count)
{
    for (size_t i = 0; i < file->symbols.count; i++) {
        const struct elf_symbol *symbol = &file->symbols.items[i];
        /* One with a version comes from a library that the file names. */
        if (symbol->entry->st_shndx != SHN_UNDEF || symbol->version ||
            ELF64_ST_BIND(symbol->entry->st_info) != STB_GLOBAL)
            continue;
        for (size_t j = 0; j < count; j++)
            if (elf_file_definition(hosts[j]->file, symbol->name, NULL))
                return true;
    }
    return false;
}

bool ties_lends_variable(const struct elf_file *library, const struct elf_file *executable)
{
    for (size_t i = 0; i < executable->relocations.count; i++) {
        uint64_t info = executable->relocations.items[i].r_info;
        const struct elf_symbol *symbol = &executable->symbols.items[ELF64_R_SYM(info)];
        if (ELF64_R_TYPE(info) == RELOCATION_COPY && elf_file_definition(library, symbol->name, symbol->version))
            return true;
    }
    return false;
}

bool ties_defines_mpi(const struct elf_file *file)
{
    return elf_file_definition(file, "MPI_Init", NULL) || elf_file_definition(file, "mpi_init_", NULL);
}

static bool imports_mpi(const struct elf_file *file)
{
    for (size_t i = 0; i < file->symbols.count; i++)
        if (file->symbols.items[i].entry->st_shndx == SHN_UNDEF &&
            strncasecmp(file->symbols.items[i].name, "mpi_", strlen("mpi_")) == 0)
            return true;
    return false;
}

bool ties_holds_mpi(const struct elf_file *file)
{
    /* An executable exports nothing of a static library, but keeps its messages, which name these functions. */
    static const char *const traces[] = {"MPIR_Init_thread", "MPII_Init_thread", "ompi_mpi_init"};
    bool holds = elf_file_definition(file, "PMPI_Init", NULL);
    bool may_hide_one = !file->soname && elf_file_segment(file, PT_INTERP) && !imports_mpi(file);
    for (size_t i = 0; may_hide_one && i < COUNT_OF(traces); i++)
        holds |= memmem(file->bytes, file->size, traces[i], strlen(traces[i])) != NULL;
    return holds;
}

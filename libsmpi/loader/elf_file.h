/* libsmpi/loader/elf_file.h: what the loader needs to know of one executable or shared library.
 * The file stays mapped while it is open, and every pointer here lives that long. */
#ifndef LIBSMPI_LOADER_ELF_FILE_H
#define LIBSMPI_LOADER_ELF_FILE_H

#include "kernel/base/map.h"
#include "kernel/base/memory.h"

#include <libelf.h>
#include <stdint.h>
#include <sys/types.h>

struct elf_symbol {
    const char *name;
    const char *version; /* or NULL */
    const Elf64_Sym *entry;
    bool default_version;
    struct elf_symbol *other_version; /* the next definition of the same name */
};

struct elf_file {
    char *path, *real_path;
    int descriptor;
    dev_t device;
    ino_t inode;
    Elf *elf;
    const char *bytes;
    size_t size;
    const Elf64_Ehdr *header;
    const Elf64_Phdr *segments;
    size_t segment_count;
    ARRAY_OF(const char *) needed;
    const char *soname, *rpath, *runpath; /* or NULL */
    uint64_t dynamic[DT_RELR + 1];        /* the value of each dynamic tag, or 0 */
    /* After elf_file_read_symbols. */
    ARRAY_OF(struct elf_symbol) symbols;
    ARRAY_OF(Elf64_Rela) relocations; /* packed relative ones are given in the ordinary form */
    struct map definitions;
};

/* On failure it returns NULL, and `*problem` ends a sentence about the file with what is wrong and what to do. */
struct elf_file *elf_file_open(const char *path, const char **problem);
void elf_file_close(struct elf_file *file);
/* Returns false if the tables are damaged. */
bool elf_file_read_symbols(struct elf_file *file);

/* The definition that an import binds to, or NULL. `version` may be NULL. */
const struct elf_symbol *elf_file_definition(const struct elf_file *file, const char *name, const char *version);
/* What the file holds for so many bytes from an address; NULL if it does not hold them all. */
const void *elf_file_bytes_at(const struct elf_file *file, uint64_t address, size_t count);
/* The most that its code and data ask for, which is mostly far less than a page. */
size_t elf_file_alignment(const struct elf_file *file);
/* The first segment of this type, or NULL. */
const Elf64_Phdr *elf_file_segment(const struct elf_file *file, uint32_t type);

#endif

#include "libsmpi/loader/elf_file.h"

#include "kernel/context/processor.h"

#include <errno.h>
#include <fcntl.h>
#include <gelf.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { VERSION_HIDDEN = 0x8000 };

static const char DAMAGED[] = "is cut short or damaged; build it again";

/* The data of the next section of this type after `*section`, which starts as NULL. */
static Elf_Data *next_section(const struct elf_file *file, uint32_t type, Elf_Scn **section)
{
    while ((*section = elf_nextscn(file->elf, *section))) {
        const Elf64_Shdr *header = elf64_getshdr(*section);
        if (header && header->sh_type == type && (header->sh_flags & SHF_ALLOC))
            return elf_getdata(*section, NULL);
    }
    return NULL;
}

static const char *string_at(const struct elf_file *file, Elf_Scn *section, size_t offset)
{
    const char *text = elf_strptr(file->elf, elf64_getshdr(section)->sh_link, offset);
    return text ? text : "";
}

static bool read_dynamic_section(struct elf_file *file)
{
    Elf_Scn *section = NULL;
    Elf_Data *data = next_section(file, SHT_DYNAMIC, &section);
    GElf_Dyn entry;
    for (int i = 0; data && gelf_getdyn(data, i, &entry) && entry.d_tag != DT_NULL; i++) {
        if (entry.d_tag == DT_NEEDED)
            ARRAY_PUSH(file->needed, string_at(file, section, entry.d_un.d_val));
        else if (entry.d_tag == DT_SONAME)
            file->soname = string_at(file, section, entry.d_un.d_val);
        else if (entry.d_tag == DT_RPATH)
            file->rpath = string_at(file, section, entry.d_un.d_val);
        else if (entry.d_tag == DT_RUNPATH)
            file->runpath = string_at(file, section, entry.d_un.d_val);
        else if (entry.d_tag == DT_TEXTREL)
            file->dynamic[DT_FLAGS] |= DF_TEXTREL;
        else if ((uint64_t)entry.d_tag < COUNT_OF(file->dynamic))
            file->dynamic[entry.d_tag] |= entry.d_un.d_val;
    }
    return data != NULL;
}

static bool segments_fit(const struct elf_file *file)
{
    for (size_t i = 0; i < file->segment_count; i++) {
        const Elf64_Phdr *segment = &file->segments[i];
        if (segment->p_type == PT_LOAD && (segment->p_offset > file->size || segment->p_filesz > segment->p_memsz ||
                                           segment->p_filesz > file->size - segment->p_offset))
            return false;
    }
    return true;
}

static const char *read_headers(struct elf_file *file)
{
    elf_version(EV_CURRENT);
    file->elf = elf_begin(file->descriptor, ELF_C_READ_MMAP, NULL);
    file->bytes = elf_rawfile(file->elf, &file->size);
    if (file->bytes && file->size >= 2 && memcmp(file->bytes, "#!", 2) == 0)
        return "is a script of the shell's, whose commands would not be simulated; name the compiled program itself, "
               "or put smpirun before it in the script, and give a tool such as valgrind with -wrapper";
    if (elf_kind(file->elf) != ELF_K_ELF)
        return "is not a compiled program; build one with smpicc, and give a platform file with -platform";
    file->header = elf64_getehdr(file->elf);
    if (!file->header || file->header->e_machine != PROCESSOR_ELF_MACHINE)
        return "is not built for " PROCESSOR_NAME "; build it again with smpicc";
    if (file->header->e_type == ET_REL)
        return "is an object file; link it with smpicc";
    file->segments = elf64_getphdr(file->elf);
    if (!file->segments || elf_getphdrnum(file->elf, &file->segment_count) != 0)
        return DAMAGED;
    if (file->header->e_type != ET_DYN && !elf_file_segment(file, PT_INTERP))
        return "is linked statically, so its MPI cannot be replaced; link it again without -static, with smpicc or "
               "your usual mpicc";
    if (file->header->e_type != ET_DYN)
        return "is not position-independent: it lies at a fixed address, so each rank cannot have its own copy; "
               "build it again with smpicc, or with -fPIE -pie and your usual mpicc";
    return segments_fit(file) && read_dynamic_section(file) ? NULL : DAMAGED;
}

struct elf_file *elf_file_open(const char *path, const char **problem)
{
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) {
        *problem = errno == EACCES ? "cannot be read; check its permissions" : "cannot be opened; check its name";
        return NULL;
    }
    struct stat status = {0};
    fstat(descriptor, &status);
    struct elf_file *file = xmalloc(sizeof *file);
    *file = (struct elf_file){
        .path = xstrdup(path), .descriptor = descriptor, .device = status.st_dev, .inode = status.st_ino};
    file->real_path = realpath(path, NULL);
    if (!file->real_path)
        file->real_path = xstrdup(path);
    *problem = read_headers(file);
    if (!*problem)
        return file;
    elf_file_close(file);
    return NULL;
}

void elf_file_close(struct elf_file *file)
{
    map_clear(&file->definitions, NULL);
    free(file->relocations.items);
    free(file->symbols.items);
    free(file->needed.items);
    elf_end(file->elf);
    close(file->descriptor);
    free(file->real_path);
    free(file->path);
    free(file);
}

static void name_version(struct map *names, uint16_t index, const char *name)
{
    if (!map_get(names, index))
        map_add(names, index, (void *)name);
}

static void read_defined_versions(const struct elf_file *file, struct map *names)
{
    Elf_Scn *section = NULL;
    Elf_Data *data = next_section(file, SHT_GNU_verdef, &section);
    GElf_Verdef version;
    for (int at = 0; data && gelf_getverdef(data, at, &version); at += (int)version.vd_next) {
        GElf_Verdaux name;
        if (!(version.vd_flags & VER_FLG_BASE) && gelf_getverdaux(data, at + (int)version.vd_aux, &name))
            name_version(names, version.vd_ndx, string_at(file, section, name.vda_name));
        if (version.vd_next == 0)
            break;
    }
}

static void read_needed_versions(const struct elf_file *file, struct map *names)
{
    Elf_Scn *section = NULL;
    Elf_Data *data = next_section(file, SHT_GNU_verneed, &section);
    GElf_Verneed library;
    for (int at = 0; data && gelf_getverneed(data, at, &library); at += (int)library.vn_next) {
        GElf_Vernaux version;
        int version_at = at + (int)library.vn_aux;
        for (int i = 0; i < library.vn_cnt && gelf_getvernaux(data, version_at, &version); i++) {
            name_version(names, version.vna_other & ~VERSION_HIDDEN, string_at(file, section, version.vna_name));
            version_at += (int)version.vna_next;
        }
        if (library.vn_next == 0)
            break;
    }
}

static void read_symbol_table(struct elf_file *file)
{
    struct map version_names = {0};
    read_defined_versions(file, &version_names);
    read_needed_versions(file, &version_names);
    Elf_Scn *section = NULL;
    Elf_Data *versions = next_section(file, SHT_GNU_versym, &section);
    section = NULL;
    const Elf_Data *table = next_section(file, SHT_DYNSYM, &section);
    for (size_t i = 0; table && i < table->d_size / sizeof(Elf64_Sym); i++) {
        const Elf64_Sym *entry = (const Elf64_Sym *)table->d_buf + i;
        GElf_Versym version = 0;
        if (versions)
            gelf_getversym(versions, (int)i, &version);
        struct elf_symbol symbol = {string_at(file, section, entry->st_name),
                                    map_get(&version_names, version & ~VERSION_HIDDEN), entry,
                                    !(version & VERSION_HIDDEN), NULL};
        ARRAY_PUSH(file->symbols, symbol);
    }
    map_clear(&version_names, NULL);
}

static void index_definitions(struct elf_file *file)
{
    for (size_t i = 0; i < file->symbols.count; i++) {
        struct elf_symbol *symbol = &file->symbols.items[i];
        if (symbol->entry->st_shndx == SHN_UNDEF || ELF64_ST_BIND(symbol->entry->st_info) == STB_LOCAL)
            continue;
        struct elf_symbol *first = map_get_name(&file->definitions, symbol->name);
        if (first) {
            symbol->other_version = first->other_version;
            first->other_version = symbol;
        } else {
            map_add_name(&file->definitions, symbol->name, symbol);
        }
    }
}

const void *elf_file_bytes_at(const struct elf_file *file, uint64_t address, size_t count)
{
    for (size_t i = 0; i < file->segment_count; i++) {
        const Elf64_Phdr *segment = &file->segments[i];
        uint64_t within = address - segment->p_vaddr;
        if (segment->p_type == PT_LOAD && within < segment->p_filesz && segment->p_filesz - within >= count)
            return file->bytes + segment->p_offset + within;
    }
    return NULL;
}

/* The word that the file holds for an address; 0 where it holds none. */
static uint64_t word_at(const struct elf_file *file, uint64_t address)
{
    uint64_t word = 0;
    const void *bytes = elf_file_bytes_at(file, address, sizeof word);
    if (bytes)
        memcpy(&word, bytes, sizeof word);
    return word;
}

static void add_relative(struct elf_file *file, uint64_t address)
{
    Elf64_Rela relocation = {address, ELF64_R_INFO(0, RELOCATION_RELATIVE), (int64_t)word_at(file, address)};
    ARRAY_PUSH(file->relocations, relocation);
}

/* An even entry is an address. An odd one is a bitmap of the 63 words that come next. */
static void read_packed_relocations(struct elf_file *file)
{
    uint64_t next = 0;
    for (uint64_t at = 0; at < file->dynamic[DT_RELRSZ] && at < file->size; at += sizeof at) {
        uint64_t entry = word_at(file, file->dynamic[DT_RELR] + at);
        if (entry % 2 == 0) {
            add_relative(file, entry);
            next = entry + sizeof entry;
            continue;
        }
        for (int bit = 1; bit < 64; bit++, next += sizeof entry)
            if (entry >> bit & 1)
                add_relative(file, next);
    }
}

bool elf_file_read_symbols(struct elf_file *file)
{
    read_symbol_table(file);
    index_definitions(file);
    read_packed_relocations(file);
    Elf_Scn *section = NULL;
    for (Elf_Data *data; (data = next_section(file, SHT_RELA, &section));) {
        GElf_Rela relocation;
        for (int i = 0; gelf_getrela(data, i, &relocation); i++) {
            if (ELF64_R_SYM(relocation.r_info) >= file->symbols.count)
                return false;
            ARRAY_PUSH(file->relocations, relocation);
        }
    }
    return file->symbols.count > 0;
}

const struct elf_symbol *elf_file_definition(const struct elf_file *file, const char *name, const char *version)
{
    const struct elf_symbol *fallback = NULL;
    for (const struct elf_symbol *symbol = map_get_name(&file->definitions, name); symbol;
         symbol = symbol->other_version) {
        if (version && symbol->version && strcmp(version, symbol->version) == 0)
            return symbol;
        if (symbol->default_version && !(version && symbol->version))
            fallback = symbol;
    }
    return fallback;
}

const Elf64_Phdr *elf_file_segment(const struct elf_file *file, uint32_t type)
{
    for (size_t i = 0; i < file->segment_count; i++)
        if (file->segments[i].p_type == type)
            return &file->segments[i];
    return NULL;
}

size_t elf_file_alignment(const struct elf_file *file)
{
    size_t alignment = 0;
    GElf_Shdr header;
    for (Elf_Scn *section = NULL; (section = elf_nextscn(file->elf, section));)
        if (gelf_getshdr(section, &header) && header.sh_flags & SHF_ALLOC && header.sh_addralign > alignment)
            alignment = header.sh_addralign;
    return alignment;
}

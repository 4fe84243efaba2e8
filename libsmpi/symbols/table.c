#include "libsmpi/symbols/table.h"

#include "libsmpi/loader/stages.h"

#include <stdlib.h>
#include <string.h>

static Elf_Scn *find_section(Elf *elf, uint32_t type)
{
    for (Elf_Scn *section = NULL; (section = elf_nextscn(elf, section));)
        if (elf64_getshdr(section) && elf64_getshdr(section)->sh_type == type)
            return section;
    return NULL;
}

static void add_symbol(struct symbols *symbols, const struct module *module, const Elf64_Sym *entry, const char *name)
{
    Elf_Scn *section = entry->st_shndx < SHN_LORESERVE ? elf_getscn(module->file->elf, entry->st_shndx) : NULL;
    const Elf64_Shdr *header = section ? elf64_getshdr(section) : NULL;
    int type = ELF64_ST_TYPE(entry->st_info);
    if (!name || !header || !(header->sh_flags & SHF_ALLOC) || (type != STT_FUNC && type != STT_OBJECT) ||
        entry->st_value > module->bytes || entry->st_size > module->bytes - entry->st_value ||
        strstr(name, ".localalias"))
        return;
    struct symbol symbol = {name,
                            module,
                            entry->st_value,
                            entry->st_size,
                            header->sh_addr + header->sh_size - entry->st_value,
                            type == STT_FUNC,
                            (header->sh_flags & SHF_WRITE) != 0};
    ARRAY_PUSH(symbols->sorted, symbol);
}

static int compare_symbols(const void *first, const void *second)
{
    const struct symbol *a = first;
    const struct symbol *b = second;
    if (a->offset != b->offset)
        return a->offset < b->offset ? -1 : 1;
    return a->bytes != b->bytes ? (a->bytes < b->bytes ? -1 : 1) : strcmp(a->name, b->name);
}

/* A stripped file does not name all that lies between its symbols. */
static void limit_rooms(struct symbols *symbols)
{
    size_t next = SIZE_MAX;
    for (size_t i = symbols->sorted.count; i-- > 0;) {
        struct symbol *symbol = &symbols->sorted.items[i];
        if (i + 1 < symbols->sorted.count && symbol[1].offset > symbol->offset)
            next = symbol[1].offset;
        if (symbols->is_stripped)
            symbol->room = symbol->bytes;
        else if (next - symbol->offset < symbol->room)
            symbol->room = next - symbol->offset;
    }
}

const struct symbols *symbols_of(const struct module *module)
{
    static struct map tables;
    struct symbols *symbols = map_get(&tables, (uintptr_t)module);
    if (symbols)
        return symbols;
    symbols = xcalloc(1, sizeof *symbols);
    map_add(&tables, (uintptr_t)module, symbols);
    Elf *elf = module->file->elf;
    Elf_Scn *section = find_section(elf, SHT_SYMTAB);
    symbols->is_stripped = !section;
    if (!section)
        section = find_section(elf, SHT_DYNSYM);
    const Elf_Data *data = section ? elf_getdata(section, NULL) : NULL;
    for (size_t i = 0; data && i < data->d_size / sizeof(Elf64_Sym); i++) {
        const Elf64_Sym *entry = (const Elf64_Sym *)data->d_buf + i;
        add_symbol(symbols, module, entry, elf_strptr(elf, elf64_getshdr(section)->sh_link, entry->st_name));
    }
    if (symbols->sorted.count > 0)
        qsort(symbols->sorted.items, symbols->sorted.count, sizeof(struct symbol), compare_symbols);
    limit_rooms(symbols);
    return symbols;
}

const struct symbol *symbols_at(const struct module *module, size_t offset)
{
    const struct symbols *symbols = symbols_of(module);
    size_t low = 0;
    for (size_t high = symbols->sorted.count; low < high;) {
        size_t middle = (low + high) / 2;
        if (symbols->sorted.items[middle].offset <= offset)
            low = middle + 1;
        else
            high = middle;
    }
    const struct symbol *symbol = low > 0 ? &symbols->sorted.items[low - 1] : NULL;
    return symbol && offset - symbol->offset < symbol->bytes ? symbol : NULL;
}

struct spot spot_of(const void *address)
{
    char *start = NULL;
    const struct module *module = program_find_address(address, &start);
    return (struct spot){module, (uintptr_t)address - (uintptr_t)start};
}

struct spot spot_of_call(const void *return_address)
{
    return spot_of((const char *)return_address - 1);
}

uint64_t spot_key(struct spot spot)
{
    return map_mix((uintptr_t)spot.module, spot.offset);
}

const struct symbol *spot_symbol(struct spot spot)
{
    return spot.module ? symbols_at(spot.module, spot.offset) : NULL;
}

bool module_is_of_language(const struct module *module)
{
    const char *name = module->file->soname;
    return name && (modules_is_runtime(name) || modules_is_openmp(name));
}

#include "libsmpi/symbols/lines.h"

#include "libsmpi/symbols/names.h"

#include <dlfcn.h>
#include <dwarf.h>
#include <elfutils/libdwfl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* libdw's own search for detached debugging data may go to the network. */
static int find_no_debuginfo(Dwfl_Module *module, void **data, const char *name, Dwarf_Addr base, const char *path,
                             const char *link, GElf_Word checksum, char **found)
{
    (void)module, (void)data, (void)name, (void)base, (void)path, (void)link, (void)checksum, (void)found;
    return -1;
}

/* Addresses in the result are offsets in the module. NULL if the file cannot be read. */
static Dwfl_Module *debugging_data(const struct module *module)
{
    static const Dwfl_Callbacks callbacks = {.find_debuginfo = find_no_debuginfo};
    static struct map opened;
    Dwfl_Module *data = map_get(&opened, (uintptr_t)module);
    Dwfl *session = data ? NULL : dwfl_begin(&callbacks);
    if (session) {
        data = dwfl_report_elf(session, module->file->path, module->file->path, dup(module->file->descriptor), 0, true);
        dwfl_report_end(session, NULL, NULL);
        if (data)
            map_add(&opened, (uintptr_t)module, data);
    }
    return data;
}

static Dwarf_Die *next_unit(const struct module *module, Dwarf_Die *unit)
{
    Dwarf_Addr bias = 0; /* it stays so, for a module that is reported at 0 */
    Dwfl_Module *data = module ? debugging_data(module) : NULL;
    return data ? dwfl_module_nextcu(data, unit, &bias) : NULL;
}

/* clang leaves out the index that libdw would find the unit by, so each unit is asked in turn. */
static Dwarf_Die *unit_at(struct spot spot)
{
    Dwarf_Die *unit = next_unit(spot.module, NULL);
    while (unit && dwarf_haspc(unit, spot.offset) <= 0)
        unit = next_unit(spot.module, unit);
    return unit;
}

struct source_line lines_at(struct spot spot)
{
    Dwarf_Die *unit = unit_at(spot);
    Dwarf_Line *row = unit ? dwarf_getsrc_die(unit, spot.offset) : NULL;
    struct source_line line = {0};
    if (row && dwarf_lineno(row, &line.number) == 0 && dwarf_linecol(row, &line.column) == 0)
        line.path = dwarf_linesrc(row, NULL, NULL);
    return line;
}

struct search {
    bool (*accepts)(const struct search *search, Dwarf_Die *entry);
    size_t offset;
    const char *typed;
    struct source_lines *found;
    struct map *variables;
};

static const char *name_of(Dwarf_Die *entry)
{
    Dwarf_Attribute attribute;
    const char *name = dwarf_formstring(dwarf_attr_integrate(entry, DW_AT_linkage_name, &attribute));
    if (!name)
        name = dwarf_diename(entry);
    return name ? name : "";
}

/* Of a call, it names the function that was called. */
static struct source_line line_of_entry(Dwarf_Die *entry)
{
    struct source_line line = {0};
    if (dwarf_tag(entry) != DW_TAG_inlined_subroutine) {
        line.path = dwarf_decl_line(entry, &line.number) == 0 ? dwarf_decl_file(entry) : NULL;
        return line;
    }
    Dwarf_Die unit;
    Dwarf_Attribute attribute;
    Dwarf_Files *files = NULL;
    Dwarf_Word file = 0;
    Dwarf_Word number = 0;
    if (dwarf_formudata(dwarf_attr(entry, DW_AT_call_file, &attribute), &file) == 0 &&
        dwarf_formudata(dwarf_attr(entry, DW_AT_call_line, &attribute), &number) == 0 &&
        dwarf_getsrcfiles(dwarf_diecu(entry, &unit, NULL, NULL), &files, NULL) == 0)
        line.path = dwarf_filesrc(files, file, NULL, NULL);
    Dwarf_Word column = 0;
    dwarf_formudata(dwarf_attr(entry, DW_AT_call_column, &attribute), &column);
    return (struct source_line){line.path, (int)number, (int)column, name_of(entry)};
}

/* Inner entries come first. */
static void search_below(const struct search *search, Dwarf_Die *parent)
{
    Dwarf_Die entry;
    for (int done = dwarf_child(parent, &entry); done == 0; done = dwarf_siblingof(&entry, &entry)) {
        search_below(search, &entry);
        if (search->accepts(search, &entry))
            ARRAY_PUSH(search->found->list, line_of_entry(&entry));
    }
}

static void search_module(const struct search *search, const struct module *module)
{
    for (Dwarf_Die *unit = NULL; (unit = next_unit(module, unit));)
        search_below(search, unit);
}

static bool is_call_around(const struct search *search, Dwarf_Die *entry)
{
    return dwarf_tag(entry) == DW_TAG_inlined_subroutine && dwarf_haspc(entry, search->offset) > 0;
}

void lines_through_inlining(struct spot spot, struct source_lines *lines)
{
    size_t first = lines->list.count;
    ARRAY_PUSH(lines->list, lines_at(spot));
    Dwarf_Die *unit = unit_at(spot);
    if (unit)
        search_below(&(struct search){is_call_around, spot.offset, .found = lines}, unit);
    /* Each line lies in the function that the next one calls. */
    for (size_t i = first; i < lines->list.count; i++)
        lines->list.items[i].inlined = i + 1 < lines->list.count ? lines->list.items[i + 1].inlined : NULL;
}

static bool is_function_around(const struct search *search, Dwarf_Die *entry)
{
    return dwarf_tag(entry) == DW_TAG_subprogram && dwarf_haspc(entry, search->offset) > 0;
}

struct source_line lines_of_function(struct spot entry)
{
    struct source_lines found = {0};
    if (unit_at(entry))
        search_below(&(struct search){is_function_around, entry.offset, .found = &found}, unit_at(entry));
    struct source_line line = found.list.count > 0 ? found.list.items[0] : (struct source_line){0};
    free(found.list.items);
    return line.path ? line : lines_at(entry);
}

/* It accepts none, and files each static variable under its address. */
static bool note_variable(const struct search *search, Dwarf_Die *entry)
{
    Dwarf_Attribute attribute;
    Dwarf_Op *steps = NULL;
    size_t count = 0;
    if ((dwarf_tag(entry) != DW_TAG_variable && dwarf_tag(entry) != DW_TAG_common_block) ||
        dwarf_getlocation(dwarf_attr(entry, DW_AT_location, &attribute), &steps, &count) != 0 || count != 1)
        return false;
    Dwarf_Attribute indexed;
    Dwarf_Addr address = steps->number;
    if (steps->atom == DW_OP_addrx && dwarf_getlocation_attr(&attribute, steps, &indexed) == 0)
        dwarf_formaddr(&indexed, &address);
    if ((steps->atom == DW_OP_addr || steps->atom == DW_OP_addrx) && !map_get(search->variables, address)) {
        struct source_line *line = xmalloc(sizeof *line);
        *line = line_of_entry(entry);
        map_add(search->variables, address, line);
    }
    return false;
}

struct source_line lines_of_variable(const struct symbol *variable)
{
    static struct map by_module;
    struct map *variables = map_get(&by_module, (uintptr_t)variable->module);
    if (!variables) {
        variables = xcalloc(1, sizeof *variables);
        map_add(&by_module, (uintptr_t)variable->module, variables);
        search_module(&(struct search){note_variable, .variables = variables}, variable->module);
    }
    const struct source_line *line = map_get(variables, variable->offset);
    return line ? *line : (struct source_line){0};
}

static bool is_call_of(const struct search *search, Dwarf_Die *entry)
{
    return dwarf_tag(entry) == DW_TAG_inlined_subroutine && name_matches(search->typed, name_of(entry));
}

void lines_of_inlined_calls(const struct module *module, const char *typed, struct source_lines *lines)
{
    search_module(&(struct search){is_call_of, .typed = typed, .found = lines}, module);
}

char *lines_text(struct source_line line, struct spot spot)
{
    if (line.path)
        return xformat("%s:%d", basename(line.path), line.number);
    Dl_info file = {.dli_fname = spot.module ? spot.module->file->path : "an unknown place"};
    if (!spot.module)
        dladdr((void *)spot.offset, &file);
    return xformat("%s+%#zx", basename(file.dli_fname), spot.offset - (uintptr_t)file.dli_fbase);
}

#include "libsmpi/failure/source.h"

#include "libsmpi/job/job.h"
#include "libsmpi/loader/program.h"

#include <dlfcn.h>
#include <elfutils/libdwfl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#define UNW_LOCAL_ONLY
#include <libunwind.h>

enum { FRAME_LIMIT = 24 };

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

/* clang leaves out the index that libdw would find the unit by, so each unit is asked in turn. */
static Dwarf_Line *line_at(Dwfl_Module *data, Dwarf_Addr offset)
{
    Dwarf_Addr bias = 0;
    for (Dwarf_Die *unit = NULL; (unit = dwfl_module_nextcu(data, unit, &bias));)
        if (dwarf_haspc(unit, offset - bias) > 0)
            return dwarf_getsrc_die(unit, offset - bias);
    return NULL;
}

static const char *base_name(const char *path)
{
    return strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
}

/* For the caller to free; NULL if it is not a name of C++'s. */
static char *demangled(const char *name)
{
    void *library = strncmp(name, "_Z", 2) == 0 ? dlopen("libstdc++.so.6", RTLD_LAZY) : NULL;
    uintptr_t demangle = library ? (uintptr_t)dlsym(library, "__cxa_demangle") : 0;
    return demangle ? ((char *(*)(const char *, char *, size_t *, int *))demangle)(name, NULL, NULL, NULL) : NULL;
}

static const char *describe(const char *address)
{
    static char text[512];
    char *start = NULL;
    const struct module *module = program_find_address(address, &start);
    Dl_info shared = {.dli_fname = "an unknown place"};
    if (!module)
        dladdr(address, &shared);
    Dwfl_Module *data = module ? debugging_data(module) : NULL;
    size_t offset = (uintptr_t)address - (uintptr_t)(module ? start : shared.dli_fbase);
    const char *function = data ? dwfl_module_addrname(data, offset) : shared.dli_sname;
    Dwarf_Line *line = data ? line_at(data, offset) : NULL;
    const char *file = line ? dwarf_linesrc(line, NULL, NULL) : NULL;
    int number = 0;
    if (file && dwarf_lineno(line, &number) == 0)
        snprintf(text, sizeof text, "%.200s:%d", base_name(file), number);
    else
        snprintf(text, sizeof text, "%.200s+%#zx", base_name(module ? module->file->path : shared.dli_fname), offset);
    char *readable = function ? demangled(function) : NULL;
    if (function)
        snprintf(text + strlen(text), sizeof text - strlen(text), " in %s", readable ? readable : function);
    free(readable);
    return text;
}

const char *source_of_call(const void *return_address)
{
    return describe((const char *)return_address - 1);
}

static bool is_in_main(const char *place)
{
    const char *function = strrchr(place, ' ');
    return function && (strcmp(function, " main") == 0 || strcmp(function, " MAIN__") == 0);
}

static bool is_ours(const void *address)
{
    Dl_info of_address;
    Dl_info of_library;
    return dladdr(address, &of_address) && dladdr(&job, &of_library) && of_address.dli_fbase == of_library.dli_fbase;
}

void source_print_backtrace(enum backtrace_start start)
{
    unw_context_t context;
    unw_cursor_t cursor;
    unw_getcontext(&context);
    unw_init_local(&cursor, &context);
    /* The frames of the handler come first; the one after them holds the faulting instruction, not a return address. */
    while (start == FROM_FAULT && unw_is_signal_frame(&cursor) <= 0)
        if (unw_step(&cursor) <= 0)
            return;
    bool begun = start == FROM_FAULT;
    int frames = 0;
    unw_word_t address = 0;
    for (bool exact = begun; unw_get_reg(&cursor, UNW_REG_IP, &address) == 0; exact = false) {
        const char *instruction = (const char *)address - !exact;
        char *module_start = NULL;
        begun |= program_find_address(instruction, &module_start) != NULL;
        if (begun && !is_ours(instruction)) {
            const char *place = ++frames > FRAME_LIMIT ? "..." : describe(instruction);
            if (start != FROM_CALLER || frames > 1)
                diag_line("    %s %s", start == FROM_CALLER ? "called from" : "at", place);
            if (frames > FRAME_LIMIT || is_in_main(place))
                return;
        }
        if (unw_step(&cursor) <= 0)
            return;
    }
}

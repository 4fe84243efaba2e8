#include "libsmpi/job/source.h"

#include "libsmpi/job/job.h"
#include "libsmpi/symbols/lines.h"
#include "libsmpi/symbols/names.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>
#define UNW_LOCAL_ONLY
#include <libunwind.h>

enum { FRAME_LIMIT = 24 };

static const char *describe(const char *address)
{
    static char text[512];
    struct spot spot = spot_of(address);
    Dl_info shared = {0};
    if (!spot.module)
        dladdr(address, &shared);
    const char *function = spot_symbol(spot) ? spot_symbol(spot)->name : shared.dli_sname;
    char *place = lines_text(lines_at(spot), spot);
    char *readable = function ? name_demangled(function) : NULL;
    snprintf(text, sizeof text, "%.220s%s%s", place, function ? " in " : "",
             readable   ? readable
             : function ? function
                        : "");
    free(readable);
    free(place);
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

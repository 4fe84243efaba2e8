#include "tools/platform/findings.h"

#include "kernel/base/memory.h"

#include <stdarg.h>
#include <stdlib.h>

enum { SHOWN_LIMIT = 10 };

static const char *const SUBJECTS[FINDING_SORTS] = {
    [FINDING_FIGURE] = "unlikely figures",
    [FINDING_UNUSED_LINK] = "unused links",
    [FINDING_UNREACHABLE] = "what cannot be reached",
    [FINDING_ONE_WAY] = "one-way routes",
    [FINDING_MISSING_ROUTES] = "missing routes",
};

void findings_add(struct findings *findings, enum finding sort, struct place place, const char *format, ...)
{
    if (++findings->counts[sort] > SHOWN_LIMIT)
        return;
    char *message = NULL;
    va_list values;
    va_start(values, format);
    int length = vasprintf(&message, format, values);
    va_end(values);
    if (length < 0)
        memory_exhausted(PAGE_BYTES);
    diag_warning(place, "%s", message);
    free(message);
}

size_t findings_close(const struct findings *findings, const char *path)
{
    size_t total = 0;
    for (size_t sort = 0; sort < FINDING_SORTS; sort++) {
        if (findings->counts[sort] > SHOWN_LIMIT)
            diag_warning((struct place){path, 0}, "and %zu more about %s", findings->counts[sort] - SHOWN_LIMIT,
                         SUBJECTS[sort]);
        total += findings->counts[sort];
    }
    return total;
}

/* tools/platform/findings.h: the likely mistakes that `check` finds. Only the first few of each sort are shown. */
#ifndef TOOLS_PLATFORM_FINDINGS_H
#define TOOLS_PLATFORM_FINDINGS_H

#include "kernel/base/diag.h"

enum finding {
    FINDING_FIGURE,
    FINDING_UNUSED_LINK,
    FINDING_UNREACHABLE,
    FINDING_ONE_WAY,
    FINDING_MISSING_ROUTES,
    FINDING_SORTS
};

/* All zeros at first. */
struct findings {
    size_t counts[FINDING_SORTS];
};

void findings_add(struct findings *findings, enum finding sort, struct place place, const char *format, ...)
    PRINTF_LIKE(4);
/* Says how many were not shown. Returns how many there are in all. */
size_t findings_close(const struct findings *findings, const char *path);

#endif

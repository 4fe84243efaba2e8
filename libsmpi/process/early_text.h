/* libsmpi/process/early_text.h: what ranks have printed ahead of their turn, in order of turn and then of printing. */
#ifndef LIBSMPI_PROCESS_EARLY_TEXT_H
#define LIBSMPI_PROCESS_EARLY_TEXT_H

#include "kernel/base/list.h"

#include <stddef.h>
#include <stdint.h>

struct early_text {
    struct list node;
    uint64_t turn;
    int stream;
    size_t count;
    char bytes[];
};

void early_text_keep(uint64_t turn, int stream, const char *bytes, size_t count);
/* The first, for the caller to free, if it is of this turn or an earlier one; else NULL. */
struct early_text *early_text_take(uint64_t turn);

#endif

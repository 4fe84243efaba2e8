#include "libsmpi/rma/hints.h"

#include "libsmpi/api/calls.h"
#include "libsmpi/object/info.h"

#include <string.h>

enum { GAPS };

static const struct hint {
    const char *key, *initial;
} HINTS[WIN_HINTS] = {
    [GAPS] = {"alloc_shared_noncontig", "false"}, {"no_locks", "false"},  {"accumulate_ordering", "rar,raw,war,waw"},
    {"accumulate_ops", "same_op_no_op"},          {"same_size", "false"}, {"same_disp_unit", "false"},
    {"mpi_accumulate_granularity", "0"},
};

static const char *value_of(const struct win *win, size_t hint)
{
    return win->hints[hint] ? win->hints[hint] : HINTS[hint].initial;
}

bool hints_allow_gaps(const struct win *win)
{
    return strcmp(value_of(win, GAPS), "true") == 0;
}

void hints_clear(struct win *win)
{
    for (size_t i = 0; i < WIN_HINTS; i++)
        free(win->hints[i]);
}

int mpi_win_set_info(struct win *win, struct info *info)
{
    for (size_t i = 0; i < WIN_HINTS; i++) {
        const char *value = info_value(info, HINTS[i].key);
        if (value) {
            free(win->hints[i]);
            win->hints[i] = xstrdup(value);
        }
    }
    return MPI_SUCCESS;
}

int mpi_win_get_info(struct win *win, MPI_Info *info_used)
{
    struct info *info = info_of_object();
    for (size_t i = 0; i < WIN_HINTS; i++)
        mpi_info_set(info, HINTS[i].key, value_of(win, i));
    *info_used = (MPI_Info)info;
    return MPI_SUCCESS;
}

#include "libsmpi/rma/win.h"

#include "libsmpi/api/calls.h"
#include "libsmpi/job/call.h"
#include "libsmpi/object/annotation.h"

#include <string.h>

int win_from_handle(const char *name, MPI_Win handle, struct win **win)
{
    *win = object_behind(handle, OBJECT_WIN);
    if (*win)
        return MPI_SUCCESS;
    error_explain_handle(name, "window", handle == MPI_WIN_NULL);
    return MPI_ERR_WIN;
}

void win_blame(struct rank *self, struct win *win)
{
    if (win)
        errhandler_blame(self, win->errhandler, win);
}

int check_target_rank(const char *name, int rank, const struct win *win)
{
    int size = win->comm->group->size;
    if (rank == MPI_PROC_NULL || (rank >= 0 && rank < size))
        return MPI_SUCCESS;
    return error_raise(MPI_ERR_RANK, "%s is %d, but the window has ranks 0 to %d", name, rank, size - 1);
}

int win_check_assertions(int assertions, int allowed)
{
    if ((assertions & ~allowed) == 0)
        return MPI_SUCCESS;
    return error_raise(MPI_ERR_ASSERT, "assert is %d; pass 0, or the MPI_MODE flags that this call takes", assertions);
}

static int raise_open_epoch(const char *opener, const char *closer)
{
    return error_raise(MPI_ERR_RMA_SYNC, "the epoch of an earlier %s is still open; call %s first", opener, closer);
}

int win_check_no_access(const struct win *win)
{
    if (win->fence == FENCE_IN_USE)
        return raise_open_epoch("MPI_Win_fence", "MPI_Win_fence");
    if (win->has_started)
        return raise_open_epoch("MPI_Win_start", "MPI_Win_complete");
    if (win->has_locked_all)
        return raise_open_epoch("MPI_Win_lock_all", "MPI_Win_unlock_all");
    return win->locks > 0 ? raise_open_epoch("MPI_Win_lock", "MPI_Win_unlock") : MPI_SUCCESS;
}

int win_check_no_exposure(const struct win *win)
{
    return win->has_posted ? raise_open_epoch("MPI_Win_post", "MPI_Win_wait") : MPI_SUCCESS;
}

int mpi_win_get_group(struct win *win, MPI_Group *group)
{
    return mpi_comm_group(win->comm, group);
}

int mpi_win_set_errhandler(struct win *win, struct errhandler *errhandler)
{
    return errhandler_replace(&win->errhandler, errhandler, OBJECT_WIN);
}

int mpi_win_get_errhandler(struct win *win, MPI_Errhandler *errhandler)
{
    return errhandler_serve(win->errhandler, errhandler);
}

int mpi_win_call_errhandler(struct rank *self, struct win *win, int errorcode)
{
    return errhandler_call(self, win->errhandler, win, errorcode);
}

int mpi_win_set_name(struct rank *self, struct win *win, const char *win_name)
{
    return annotation_set_name(self, &win->object, win_name);
}

int mpi_win_get_name(struct rank *self, struct win *win, char *win_name, int *resultlen)
{
    *resultlen = sprintf(win_name, "%s", win ? annotation_name(self, &win->object, "") : "MPI_WIN_NULL");
    return MPI_SUCCESS;
}

int mpi_win_get_attr(struct rank *self, struct win *win, int win_keyval, void *attribute_val, int *flag)
{
    static const int model = MPI_WIN_UNIFIED;
    const struct {
        int keyval;
        const void *in_c;
        MPI_Aint in_fortran;
    } predefined[] = {
        {MPI_WIN_BASE, win->base, (MPI_Aint)win->base},
        {MPI_WIN_SIZE, &win->size, win->size},
        {MPI_WIN_DISP_UNIT, &win->narrow_unit, win->unit},
        {MPI_WIN_CREATE_FLAVOR, &win->flavor, win->flavor},
        {MPI_WIN_MODEL, &model, model},
    };
    for (size_t i = 0; i < COUNT_OF(predefined); i++) {
        if (predefined[i].keyval != win_keyval)
            continue;
        MPI_Aint value = self->current->call->from_fortran ? predefined[i].in_fortran : (MPI_Aint)predefined[i].in_c;
        memcpy(attribute_val, &value, sizeof value);
        *flag = true;
        return MPI_SUCCESS;
    }
    return attribute_get(self, &win->object, win_keyval, attribute_val, flag);
}

int mpi_win_set_attr(struct rank *self, struct win *win, int win_keyval, void *attribute_val)
{
    return attribute_set(self, &win->object, win_keyval, attribute_val);
}

int mpi_win_delete_attr(struct rank *self, struct win *win, int win_keyval)
{
    return attribute_delete(self, &win->object, win_keyval);
}

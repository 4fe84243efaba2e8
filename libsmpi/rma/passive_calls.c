/* The epochs in which the target takes no part: those of locks, and the flushes within them. */
#include "libsmpi/api/calls.h"
#include "libsmpi/rma/completion.h"
#include "libsmpi/rma/idling.h"
#include "libsmpi/rma/operation.h"

static void release(struct channel *channel)
{
    channel->is_open = false;
    if (channel->holds_lock) {
        channel->holds_lock = false;
        operation_order(channel, ORDER_UNLOCK);
    }
}

int mpi_win_lock(int lock_type, int rank, int assert, struct win *win)
{
    if (lock_type != MPI_LOCK_SHARED && lock_type != MPI_LOCK_EXCLUSIVE)
        return error_raise(MPI_ERR_LOCKTYPE, "lock_type is %d; pass MPI_LOCK_SHARED or MPI_LOCK_EXCLUSIVE", lock_type);
    if (win_check_assertions(assert, MPI_MODE_NOCHECK))
        return MPI_ERR_ASSERT;
    if (rank == MPI_PROC_NULL)
        return MPI_SUCCESS;
    if (win->locks == 0 && win_check_no_access(win))
        return MPI_ERR_RMA_SYNC;
    struct channel *channel = channel_to(win, rank);
    if (channel->is_open)
        return error_raise(MPI_ERR_RMA_SYNC, "this rank has locked rank %d already; call MPI_Win_unlock first", rank);
    win->fence = FENCE_NONE;
    win->locks++;
    channel->is_open = true;
    if (!(assert &MPI_MODE_NOCHECK)) {
        channel->holds_lock = true;
        operation_order(channel, lock_type == MPI_LOCK_SHARED ? ORDER_LOCK_SHARED : ORDER_LOCK_EXCLUSIVE);
        completion_await(win, channel, STAGE_REMOTE);
    }
    return MPI_SUCCESS;
}

static int check_locked(const struct channel *channel)
{
    if (channel->origin->locks > 0 && channel->is_open)
        return MPI_SUCCESS;
    return error_raise(MPI_ERR_RMA_SYNC, "rank is %d, which this rank has not locked; call MPI_Win_lock first",
                       channel->target->comm->rank);
}

int mpi_win_unlock(int rank, struct win *win)
{
    if (rank == MPI_PROC_NULL)
        return MPI_SUCCESS;
    struct channel *channel = channel_to(win, rank);
    if (check_locked(channel))
        return MPI_ERR_RMA_SYNC;
    completion_await(win, channel, STAGE_REMOTE);
    win->locks--;
    release(channel);
    idling_turn(win);
    return MPI_SUCCESS;
}

/* Only the memory that the rank can load and store is locked at once. */
int mpi_win_lock_all(int assert, struct win *win)
{
    if (win_check_assertions(assert, MPI_MODE_NOCHECK))
        return MPI_ERR_ASSERT;
    if (win_check_no_access(win))
        return MPI_ERR_RMA_SYNC;
    win->fence = FENCE_NONE;
    win->has_locked_all = true;
    win->locks_on_access = !(assert &MPI_MODE_NOCHECK);
    if (!win->locks_on_access)
        return MPI_SUCCESS;
    bool is_shared = win->flavor == MPI_WIN_FLAVOR_SHARED;
    int end = is_shared ? win->comm->group->size : win->comm->rank + 1;
    for (int peer = is_shared ? 0 : win->comm->rank; peer < end; peer++)
        operation_lock_for_all(channel_to(win, peer));
    completion_await(win, NULL, STAGE_REMOTE);
    return MPI_SUCCESS;
}

int mpi_win_unlock_all(struct win *win)
{
    if (!win->has_locked_all)
        return error_raise(MPI_ERR_RMA_SYNC, "there is no epoch to end; call MPI_Win_lock_all first");
    completion_await(win, NULL, STAGE_REMOTE);
    for (size_t i = 0; i < win->targets.count; i++)
        release(win->targets.items[i]);
    win->targets.count = 0;
    win->has_locked_all = false;
    win->locks_on_access = false;
    idling_turn(win);
    return MPI_SUCCESS;
}

int mpi_win_flush(int variant, int rank, struct win *win)
{
    if (rank == MPI_PROC_NULL)
        return MPI_SUCCESS;
    struct channel *channel = channel_to(win, rank);
    if (!win->has_locked_all && check_locked(channel))
        return MPI_ERR_RMA_SYNC;
    completion_await(win, channel, (enum stage)variant);
    idling_turn(win);
    return MPI_SUCCESS;
}

int mpi_win_flush_all(int variant, struct win *win)
{
    if (win->locks == 0 && !win->has_locked_all)
        return error_raise(MPI_ERR_RMA_SYNC, "this rank holds no lock; call MPI_Win_lock or MPI_Win_lock_all first");
    completion_await(win, NULL, (enum stage)variant);
    idling_turn(win);
    return MPI_SUCCESS;
}

int mpi_win_sync(struct win *win)
{
    idling_turn(win);
    return MPI_SUCCESS;
}

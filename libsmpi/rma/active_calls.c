/* The epochs in which the target takes part: those of fences, and of post, start, complete and wait. */
#include "libsmpi/api/calls.h"
#include "libsmpi/p2p/poll.h"
#include "libsmpi/rma/completion.h"
#include "libsmpi/rma/operation.h"

int mpi_win_fence(struct rank *self, int assert, struct win *win)
{
    const int ALONE = MPI_MODE_NOPRECEDE | MPI_MODE_NOSUCCEED;
    if (win_check_assertions(assert, ALONE | MPI_MODE_NOSTORE | MPI_MODE_NOPUT))
        return MPI_ERR_ASSERT;
    if ((win->fence != FENCE_IN_USE && win_check_no_access(win)) || win_check_no_exposure(win))
        return MPI_ERR_RMA_SYNC;
    if (win->fence == FENCE_IN_USE && (assert &MPI_MODE_NOPRECEDE))
        return error_raise(MPI_ERR_RMA_SYNC, "assert has MPI_MODE_NOPRECEDE, but this rank has issued operations "
                                             "since its last fence; leave that flag out");
    completion_await(win, NULL, STAGE_REMOTE);
    win->fence = assert &MPI_MODE_NOSUCCEED ? FENCE_NONE : FENCE_PASSED;
    /* Loads and stores on a shared window still need the ranks to meet. */
    if ((assert &ALONE) == ALONE && win->flavor != MPI_WIN_FLAVOR_SHARED)
        return MPI_SUCCESS;
    return mpi_barrier(self, win->comm, BLOCKING);
}

static int list_channels(struct win *win, const struct group *group, channel_list *channels)
{
    for (int i = 0; i < group->size; i++) {
        int peer = group_rank_of(win->comm->group, group_world_rank(group, i));
        if (peer == MPI_UNDEFINED) {
            channels->count = 0;
            return error_raise(MPI_ERR_GROUP, "member %d of group is not a rank of the window; leave it out", i);
        }
        ARRAY_PUSH(*channels, channel_to(win, peer));
    }
    return MPI_SUCCESS;
}

int mpi_win_post(struct group *group, int assert, struct win *win)
{
    if (win_check_assertions(assert, MPI_MODE_NOCHECK | MPI_MODE_NOSTORE | MPI_MODE_NOPUT))
        return MPI_ERR_ASSERT;
    if (win_check_no_exposure(win))
        return MPI_ERR_RMA_SYNC;
    if (list_channels(win, group, &win->origins))
        return MPI_ERR_GROUP;
    win->has_posted = true;
    win->owner->transfers++;
    for (size_t i = 0; i < win->origins.count && !(assert &MPI_MODE_NOCHECK); i++)
        operation_order(win->origins.items[i], ORDER_POSTED);
    return MPI_SUCCESS;
}

int mpi_win_start(struct group *group, int assert, struct win *win)
{
    if (win_check_assertions(assert, MPI_MODE_NOCHECK))
        return MPI_ERR_ASSERT;
    if (win_check_no_access(win))
        return MPI_ERR_RMA_SYNC;
    if (list_channels(win, group, &win->targets))
        return MPI_ERR_GROUP;
    win->fence = FENCE_NONE;
    win->has_started = true;
    for (size_t i = 0; i < win->targets.count; i++) {
        win->targets.items[i]->is_open = true;
        if (!(assert &MPI_MODE_NOCHECK))
            completion_take_signal(win->targets.items[i], SIGNAL_POSTED);
    }
    return MPI_SUCCESS;
}

/* The signal follows the operations, so the origin need not hear that they have taken effect. */
int mpi_win_complete(struct win *win)
{
    if (!win->has_started)
        return error_raise(MPI_ERR_RMA_SYNC, "there is no epoch to complete; call MPI_Win_start first");
    completion_await(win, NULL, STAGE_LOCAL);
    for (size_t i = 0; i < win->targets.count; i++) {
        win->targets.items[i]->is_open = false;
        operation_order(win->targets.items[i], ORDER_COMPLETED);
    }
    win->targets.count = 0;
    win->has_started = false;
    return MPI_SUCCESS;
}

static int check_posted(const struct win *win)
{
    return win->has_posted ? MPI_SUCCESS
                           : error_raise(MPI_ERR_RMA_SYNC, "there is no epoch to wait for; call MPI_Win_post first");
}

int mpi_win_wait(struct win *win)
{
    if (check_posted(win))
        return MPI_ERR_RMA_SYNC;
    for (size_t i = 0; i < win->origins.count; i++)
        completion_take_signal(win->origins.items[i], SIGNAL_COMPLETED);
    win->origins.count = 0;
    win->has_posted = false;
    return MPI_SUCCESS;
}

static bool all_have_completed(void *context)
{
    const struct win *win = context;
    for (size_t i = 0; i < win->origins.count; i++)
        if (win->origins.items[i]->signals[SIGNAL_COMPLETED] == 0)
            return false;
    return true;
}

int mpi_win_test(struct win *win, int *flag)
{
    if (check_posted(win))
        return MPI_ERR_RMA_SYNC;
    *flag = poll_once(win->owner, POLL_TEST, all_have_completed, win);
    return *flag ? mpi_win_wait(win) : MPI_SUCCESS;
}

/* The calls that make and free windows, and that say what memory they have. */
#include "libsmpi/api/calls.h"
#include "libsmpi/construct/agreement.h"
#include "libsmpi/object/annotation.h"
#include "libsmpi/rma/completion.h"
#include "libsmpi/rma/hints.h"
#include "libsmpi/threads/threads.h"

#include <limits.h>

static void destroy(struct rank *self, struct win *win)
{
    if (win->table && --win->table->holders == 0)
        free(win->table);
    if (win->allocation)
        mpi_free_mem(win->allocation);
    if (win->comm)
        mpi_comm_free(self, win->comm);
    errhandler_release(win->errhandler);
    hints_clear(win);
    map_clear(&win->channels, free);
    free(win->regions.list.items);
    free(win->targets.items);
    free(win->origins.items);
    self->windows--;
    object_free_late(&win->object, sizeof *win);
}

/* Gives the view its communicator and its table. */
static int meet(struct rank *self, struct win *win, struct comm *comm)
{
    enum { CONTEXT, TABLE };
    uint64_t agreed[] = {0, 0};
    if (comm->rank == 0) {
        struct win_table *table = xcalloc(1, sizeof *table + (size_t)comm->group->size * sizeof(struct win *));
        table->holders = comm->group->size;
        agreed[CONTEXT] = comm_new_context(self);
        agreed[TABLE] = (uintptr_t)table;
    }
    int error = agreement_bcast(self, comm, 0, agreed, sizeof agreed);
    if (error)
        return error;
    win->table = (struct win_table *)(uintptr_t)agreed[TABLE];
    win->table->views[comm->rank] = win;
    win->comm = comm_on_context(comm, agreed[CONTEXT]);
    win->comm->purpose = "a window";
    return MPI_SUCCESS;
}

static void allocate(struct rank *self, struct win *win, MPI_Aint bytes, struct info *info)
{
    if (mpi_alloc_mem(self, bytes, info, &win->allocation) != MPI_SUCCESS)
        win->table->error = MPI_ERR_NO_MEM;
}

/* For the last rank to join, which alone knows all the sizes. */
static void allocate_shared(struct rank *self, struct win *win, struct info *info)
{
    enum { CACHE_LINE_BYTES = 64 };
    struct win **views = win->table->views;
    int count = win->comm->group->size;
    size_t grain = hints_allow_gaps(win) ? CACHE_LINE_BYTES : 1;
    MPI_Aint total = 0;
    for (int i = 0; i < count; i++) {
        if (views[i]->owner->host != self->host)
            win->table->error = MPI_ERR_RMA_SHARED;
        else if (__builtin_add_overflow(total, round_up((size_t)views[i]->size, grain), &total))
            win->table->error = MPI_ERR_NO_MEM;
    }
    if (!win->table->error)
        allocate(self, win, total, info);
    char *next = win->allocation;
    for (int i = 0; i < count && next; i++) {
        views[i]->base = next;
        next += round_up((size_t)views[i]->size, grain);
    }
}

static int join(struct rank *self, struct win *win, struct info *info, struct comm *comm)
{
    int error = meet(self, win, comm);
    if (error)
        return error;
    if (win->flavor == MPI_WIN_FLAVOR_ALLOCATE) {
        allocate(self, win, win->size, info);
        win->base = win->allocation;
    }
    if (++win->table->joined == comm->group->size && win->flavor == MPI_WIN_FLAVOR_SHARED)
        allocate_shared(self, win, info);
    error = mpi_barrier(self, win->comm, BLOCKING);
    if (win->table->error == MPI_ERR_RMA_SHARED)
        return error_raise(MPI_ERR_RMA_SHARED,
                           "the ranks of comm are on several hosts, which share no memory; split it "
                           "first, with MPI_Comm_split_type and MPI_COMM_TYPE_SHARED");
    if (win->table->error)
        return error_raise(MPI_ERR_NO_MEM, "there is no room for the window; " OUT_OF_MEMORY_REMEDY);
    return error;
}

static int check_size(MPI_Aint size)
{
    return size >= 0 ? MPI_SUCCESS : error_raise(MPI_ERR_SIZE, "size is %ld; it cannot be negative", size);
}

/* `shape` has the flavor, base, size and unit. */
static int make(struct rank *self, const struct win *shape, struct info *info, struct comm *comm, MPI_Win *handle)
{
    *handle = MPI_WIN_NULL;
    if (check_size(shape->size))
        return MPI_ERR_SIZE;
    if (shape->unit <= 0)
        return error_raise(MPI_ERR_DISP, "disp_unit is %ld; pass 1 or more", shape->unit);
    struct win *win = pool_alloc(sizeof *win);
    *win = *shape;
    win->object = object_of_kind(OBJECT_WIN);
    win->owner = self;
    win->errhandler = errhandler_initial();
    win->narrow_unit = win->unit <= INT_MAX ? (int)win->unit : MPI_UNDEFINED;
    list_init(&win->lock.queue);
    list_init(&win->waiters);
    mpi_win_set_info(win, info);
    self->windows++;
    threads_start_ticking();
    int error = join(self, win, info, comm);
    if (error)
        destroy(self, win);
    else
        *handle = (MPI_Win)win;
    return error;
}

int mpi_win_create(struct rank *self, void *base, MPI_Aint size, MPI_Aint disp_unit, struct info *info,
                   struct comm *comm, MPI_Win *win)
{
    if (!base && size > 0)
        return error_raise(MPI_ERR_BASE, "base is NULL, but size is %ld; allocate it, or pass a size of 0", size);
    return make(self, &(struct win){.flavor = MPI_WIN_FLAVOR_CREATE, .base = base, .size = size, .unit = disp_unit},
                info, comm, win);
}

int mpi_win_allocate(struct rank *self, int variant, MPI_Aint size, MPI_Aint disp_unit, struct info *info,
                     struct comm *comm, void *baseptr, MPI_Win *win)
{
    int error = make(self, &(struct win){.flavor = variant, .size = size, .unit = disp_unit}, info, comm, win);
    if (!error)
        *(void **)baseptr = ((struct win *)*win)->base;
    return error;
}

int mpi_win_create_dynamic(struct rank *self, struct info *info, struct comm *comm, MPI_Win *win)
{
    return make(self, &(struct win){.flavor = MPI_WIN_FLAVOR_DYNAMIC, .unit = 1}, info, comm, win);
}

int mpi_win_free(struct rank *self, struct win *win)
{
    if (win_check_no_access(win) || win_check_no_exposure(win))
        return MPI_ERR_RMA_SYNC;
    int error = annotations_clear(self, &win->object);
    if (error)
        return error;
    completion_await(win, NULL, STAGE_GONE);
    error = mpi_barrier(self, win->comm, BLOCKING);
    if (!error)
        destroy(self, win);
    return error;
}

static int check_flavor(const struct win *win, int flavor, const char *maker)
{
    if (win->flavor == flavor)
        return MPI_SUCCESS;
    return error_raise(MPI_ERR_RMA_FLAVOR, "win is not of the flavor that this call takes; make it with %s", maker);
}

int mpi_win_shared_query(struct win *win, int rank, MPI_Aint *size, MPI_Count *disp_unit, void *baseptr)
{
    if (win->flavor == MPI_WIN_FLAVOR_DYNAMIC)
        return check_flavor(win, MPI_WIN_FLAVOR_SHARED, "MPI_Win_allocate_shared");
    bool is_shared = win->flavor == MPI_WIN_FLAVOR_SHARED;
    if (!is_shared && rank == MPI_PROC_NULL)
        rank = 0;
    struct win **views = win->table->views;
    const struct win *view = views[rank == MPI_PROC_NULL ? 0 : rank];
    for (int i = 1; rank == MPI_PROC_NULL && view->size == 0 && i < win->comm->group->size; i++)
        view = views[i];
    bool is_reachable = is_shared || view == win;
    *size = is_reachable ? view->size : 0;
    *disp_unit = view->unit;
    *(void **)baseptr = is_reachable ? view->base : NULL;
    return MPI_SUCCESS;
}

int mpi_win_attach(struct win *win, void *base, MPI_Aint size)
{
    if (check_flavor(win, MPI_WIN_FLAVOR_DYNAMIC, "MPI_Win_create_dynamic"))
        return MPI_ERR_RMA_FLAVOR;
    if (check_size(size))
        return MPI_ERR_SIZE;
    if (regions_add(&win->regions, (uintptr_t)base, (size_t)size))
        return MPI_SUCCESS;
    return error_raise(MPI_ERR_RMA_ATTACH, "the %ld bytes at %p overlap memory that is attached; detach that first",
                       size, base);
}

int mpi_win_detach(struct win *win, const void *base)
{
    if (check_flavor(win, MPI_WIN_FLAVOR_DYNAMIC, "MPI_Win_create_dynamic"))
        return MPI_ERR_RMA_FLAVOR;
    if (regions_remove(&win->regions, (uintptr_t)base))
        return MPI_SUCCESS;
    return error_raise(MPI_ERR_BASE, "base is %p, where nothing is attached; pass what MPI_Win_attach was given", base);
}

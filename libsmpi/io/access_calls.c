/* The calls that read and write: where each starts in the file, and how it ends. */
#include "libsmpi/api/calls.h"
#include "libsmpi/coll/tags.h"
#include "libsmpi/construct/agreement.h"
#include "libsmpi/io/access.h"
#include "libsmpi/io/consensus.h"
#include "libsmpi/io/cost.h"
#include "libsmpi/p2p/scrutiny.h"
#include "libsmpi/p2p/status.h"
#include "libsmpi/p2p/task.h"

#include <string.h>

static bool is_collective(int variant)
{
    return variant == FILE_READ_ALL || variant == FILE_WRITE_ALL;
}

static MPI_Offset advance(MPI_Offset *pointer, MPI_Offset etypes)
{
    *pointer += etypes;
    return *pointer - etypes;
}

/* The last rank, which a scan gives the total, moves the shared pointer for all. */
static int find_ordered_offset(struct rank *self, struct access *access, MPI_Offset etypes)
{
    struct comm *comm = access->file->comm;
    struct opening *opening = access->file->opening;
    int last = comm->group->size - 1;
    double through_own = (double)etypes;
    int error = consensus_sum(self, comm, COLLECTIVE_SCAN, &through_own, 1);
    if (error)
        return error;
    MPI_Offset first = 0;
    if (comm->rank == last) {
        real_file_await_turn(self);
        first = advance(&opening->shared_pointer, (MPI_Offset)through_own);
        cost_visit(self, &opening->striping);
    }
    error = agreement_bcast(self, comm, last, &first, sizeof first);
    access->offset = first + (MPI_Offset)through_own - etypes;
    return error;
}

/* The pointer that it uses moves past all that it asks for. */
static int find_offset(struct rank *self, struct access *access, int variant, int pointer)
{
    struct file *file = access->file;
    MPI_Offset etypes = (MPI_Offset)(access->bytes / (size_t)access->view.unit);
    if (pointer == POINTER_SHARED && is_collective(variant))
        return find_ordered_offset(self, access, etypes);
    if (pointer == POINTER_SHARED) {
        real_file_await_turn(self);
        access->offset = advance(&file->opening->shared_pointer, etypes);
        access->visits++;
        return MPI_SUCCESS;
    }
    int error = file_check_not_sequential(file);
    if (!error && pointer == POINTER_INDIVIDUAL)
        access->offset = advance(&file->pointer, etypes);
    if (!error && access->offset < 0 && !is_collective(variant))
        error = file_view_check_range(&access->view, access->offset, 0);
    return error;
}

static int prepare(struct rank *self, struct access *access, int variant, struct file *file, int pointer,
                   MPI_Offset offset, struct span buf)
{
    int error =
        access_init(access, file, variant == FILE_READ || variant == FILE_READ_ALL ? DRIVE_READ : DRIVE_WRITE, buf);
    if (error)
        return error;
    access->offset = offset;
    error = find_offset(self, access, variant, pointer);
    if (error)
        access_clear(access);
    return error;
}

static int access_now(struct rank *self, int variant, struct file *file, int pointer, MPI_Offset offset,
                      struct span buf, size_t *bytes)
{
    struct access access;
    int error = prepare(self, &access, variant, file, pointer, offset, buf);
    if (error)
        return error;
    if (is_collective(variant)) {
        access.comm = file->comm;
        object_retain(&file->comm->object);
    }
    error = access_perform(self, &access);
    *bytes = access.moved_in_memory;
    if (pointer == POINTER_INDIVIDUAL)
        file->pointer -= (MPI_Offset)((access.bytes - access.moved_in_file) / (size_t)access.view.unit);
    access_clear(&access);
    return error;
}

int mpi_file_access(struct rank *self, int variant, struct file *fh, int pointer, MPI_Offset offset, struct span buf,
                    MPI_Status *status)
{
    size_t bytes = 0;
    int error = access_now(self, variant, fh, pointer, offset, buf, &bytes);
    status_fill(status, STATUS_EMPTY, bytes);
    return error;
}

/* The standard lets the first half of a split collective do all the work, and so does MPICH's. */
int mpi_file_begin_access(struct rank *self, int variant, struct file *fh, int pointer, MPI_Offset offset,
                          struct span buf)
{
    if (fh->begun)
        return error_raise(MPI_ERR_IO, "the %s on '%s' has not ended; end it first", fh->begun, fh->opening->name);
    int error = access_now(self, variant, fh, pointer, offset, buf, &fh->begun_bytes);
    if (!error)
        fh->begun = self->current->call->name;
    return error;
}

int mpi_file_end_access(struct rank *self, struct file *fh, MPI_Status *status)
{
    const char *name = self->current->call->name;
    int stem = (int)(strlen(name) - strlen("end"));
    if (!fh->begun || strncmp(fh->begun, name, (size_t)stem) != 0)
        return error_raise(MPI_ERR_IO, "%s is under way on '%s'; call %.*sbegin first",
                           fh->begun ? fh->begun : "no split collective", fh->opening->name, stem, name);
    fh->begun = NULL;
    status_fill(status, STATUS_EMPTY, fh->begun_bytes);
    return MPI_SUCCESS;
}

struct background {
    struct task task;
    struct access access;
};

static struct access *access_of(struct task *task)
{
    return &CONTAINER_OF(task, struct background, task)->access;
}

static int work(struct rank *self, struct task *task)
{
    struct access *access = access_of(task);
    if (job.config.analyzes && access->way == DRIVE_WRITE)
        scrutiny_seal(&task->request, access->memory);
    int error = access_perform(self, access);
    task->request.message_bytes = access->moved_in_memory;
    return error;
}

static void destroy(struct task *task)
{
    access_clear(access_of(task));
    pool_free(CONTAINER_OF(task, struct background, task), sizeof(struct background));
}

static void blame(struct task *task)
{
    file_blame(task->request.owner, access_of(task)->file);
}

int mpi_file_start_access(struct rank *self, int variant, struct file *fh, int pointer, MPI_Offset offset,
                          struct span buf, struct manner manner)
{
    struct access access;
    int error = prepare(self, &access, variant, fh, pointer, offset, buf);
    if (error)
        return error;
    if (is_collective(variant))
        access.comm = tags_borrow_comm(fh->comm);
    struct background *background = pool_alloc(sizeof *background);
    background->access = access;
    task_init(&background->task, self, fh->comm, work, destroy);
    background->task.blame = blame;
    task_serve(&background->task, manner);
    return MPI_SUCCESS;
}

/* The calls that open, close and delete files. */
#include "libsmpi/api/calls.h"
#include "libsmpi/construct/agreement.h"
#include "libsmpi/io/consensus.h"
#include "libsmpi/io/file.h"
#include "libsmpi/io/two_phase.h"

#include <stdlib.h>

static int check_amode(int amode)
{
    const int ways = MPI_MODE_RDONLY | MPI_MODE_RDWR | MPI_MODE_WRONLY;
    const int others = MPI_MODE_APPEND | MPI_MODE_CREATE | MPI_MODE_DELETE_ON_CLOSE | MPI_MODE_EXCL |
                       MPI_MODE_SEQUENTIAL | MPI_MODE_UNIQUE_OPEN;
    const char *problem = NULL;
    if (amode & ~(ways | others))
        problem = "use only the MPI_MODE_ constants of files";
    else if (__builtin_popcount((unsigned)(amode & ways)) != 1)
        problem = "give exactly one of MPI_MODE_RDONLY, MPI_MODE_RDWR and MPI_MODE_WRONLY";
    else if ((amode & MPI_MODE_RDONLY) && (amode & (MPI_MODE_CREATE | MPI_MODE_EXCL)))
        problem = "MPI_MODE_RDONLY cannot go with MPI_MODE_CREATE or MPI_MODE_EXCL";
    else if ((amode & MPI_MODE_RDWR) && (amode & MPI_MODE_SEQUENTIAL))
        problem = "MPI_MODE_RDWR cannot go with MPI_MODE_SEQUENTIAL";
    return problem ? error_raise(MPI_ERR_AMODE, "amode is %d; %s", amode, problem) : MPI_SUCCESS;
}

struct open_request {
    struct file *file;
    const char *name;
    const struct info *info;
};

/* The outcome is the address of the opening. */
static int open_for_all(struct rank *self, void *context, int64_t *outcome)
{
    const struct open_request *request = context;
    struct file *file = request->file;
    struct opening opening = {.references = file->comm->group->size, .hints = default_file_hints};
    file_hints_read(&opening.hints, request->info);
    struct placement_wish wish = {.sole_host =
                                      two_phase_most_aggregators(file->comm) == 1 ? self->host : STORE_OF_NO_HOST,
                                  .count = opening.hints.stripe_count,
                                  .unit = opening.hints.stripe_unit};
    int error = real_file_open(self, real_file_name(request->name), file->amode,
                               (int)(opening.hints.permissions & 0777), &opening.real, &wish.is_new);
    if (error)
        return error;
    opening.name = xstrdup(request->name);
    opening.striping = storage_place(opening.real->path, wish);
    opening.initial_size = real_file_size(self, opening.real);
    opening.shared_pointer = file->amode & MPI_MODE_APPEND ? opening.initial_size : 0;
    file->opening = xmalloc(sizeof opening);
    *file->opening = opening;
    file_take_hints(file, NULL);
    cost_visit(self, &opening.striping);
    *outcome = (intptr_t)file->opening;
    return MPI_SUCCESS;
}

static int check_name(struct rank *self, const struct file *file, const char *name)
{
    if (file->comm->rank == 0 || real_file_has_name(self, file->opening->real, real_file_name(name)))
        return MPI_SUCCESS;
    return error_raise(MPI_ERR_NOT_SAME,
                       "filename is '%s', but rank 0 of comm opened '%s'; name one file, or open each on MPI_COMM_SELF",
                       name, file->opening->real->path);
}

int mpi_file_open(struct rank *self, struct comm *comm, const char *filename, int amode, struct info *info,
                  MPI_File *fh)
{
    *fh = MPI_FILE_NULL;
    uint64_t context = 0;
    int error = agreement_context(self, comm, &context);
    if (error)
        return error;
    struct file *file = file_new(self, comm_on_context(comm, context), amode);
    file->comm->purpose = "a file";
    int64_t opening = 0;
    error = consensus_decide(self, file->comm, (struct motion){check_amode(amode), "amode", amode}, open_for_all,
                             &(struct open_request){file, filename, info}, &opening);
    if (!error) {
        file->opening = (struct opening *)(intptr_t)opening;
        file->pointer = amode & MPI_MODE_APPEND ? file->opening->initial_size : 0;
        error = consensus_check(self, file->comm, (struct motion){.error = check_name(self, file, filename)});
    }
    if (error)
        file_release(file);
    else
        *fh = object_handle(&file->object);
    return error;
}

/* Another opening may have deleted it already. */
static int close_for_all(struct rank *self, void *context, int64_t *outcome)
{
    const struct file *file = context;
    const struct real_file *real = file->opening->real;
    *outcome = 0;
    cost_visit(self, &file->opening->striping);
    bool deletes =
        (file->amode & MPI_MODE_DELETE_ON_CLOSE) && real->is_regular && real_file_has_name(self, real, real->path);
    return deletes ? real_file_delete(self, real->path) : MPI_SUCCESS;
}

int mpi_file_close(struct rank *self, struct file *fh)
{
    int error = consensus_decide(self, fh->comm, (struct motion){0}, close_for_all, fh, NULL);
    if (error)
        return error;
    object_invalidate(&fh->object);
    file_release(fh);
    return MPI_SUCCESS;
}

int mpi_file_delete(struct rank *self, const char *filename)
{
    real_file_await_turn(self);
    char *path = realpath(real_file_name(filename), NULL);
    int error = real_file_delete(self, real_file_name(filename));
    if (!error && path) {
        struct placement_wish wish = {.sole_host = self->host, .unit = default_file_hints.stripe_unit};
        struct striping striping = storage_place(path, wish);
        cost_visit(self, &striping);
    }
    free(path);
    return error;
}

/* The calls that set and give the size of a file, its hints and its modes. */
#include "libsmpi/api/calls.h"
#include "libsmpi/io/consensus.h"
#include "libsmpi/io/cost.h"
#include "libsmpi/io/file.h"

struct resizing {
    const struct opening *opening;
    MPI_Offset size;
    bool may_shrink;
};

static int resize_for_all(struct rank *self, void *context, int64_t *outcome)
{
    const struct resizing *resizing = context;
    *outcome = resizing->size;
    cost_visit(self, &resizing->opening->striping);
    return real_file_resize(self, resizing->opening->real, resizing->size, resizing->may_shrink);
}

static int resize(struct rank *self, struct file *file, MPI_Offset size, bool may_shrink)
{
    int error =
        size < 0 ? error_raise(MPI_ERR_ARG, "size is %ld; it cannot be negative", size) : file_check_writable(file);
    return consensus_decide(self, file->comm, (struct motion){error, "size", size}, resize_for_all,
                            &(struct resizing){file->opening, size, may_shrink}, NULL);
}

int mpi_file_set_size(struct rank *self, struct file *fh, MPI_Offset size)
{
    return resize(self, fh, size, true);
}

int mpi_file_preallocate(struct rank *self, struct file *fh, MPI_Offset size)
{
    return resize(self, fh, size, false);
}

int mpi_file_get_size(struct rank *self, struct file *fh, MPI_Offset *size)
{
    *size = real_file_size(self, fh->opening->real);
    cost_visit(self, &fh->opening->striping);
    return MPI_SUCCESS;
}

int mpi_file_get_group(struct file *fh, MPI_Group *group)
{
    return mpi_comm_group(fh->comm, group);
}

int mpi_file_get_amode(struct file *fh, int *amode)
{
    *amode = fh->amode;
    return MPI_SUCCESS;
}

struct hinting {
    struct file *file;
    const struct info *info;
};

static int hint_for_all(struct rank *self, void *context, int64_t *outcome)
{
    (void)self;
    const struct hinting *hinting = context;
    *outcome = 0;
    file_take_hints(hinting->file, hinting->info);
    return MPI_SUCCESS;
}

int mpi_file_set_info(struct rank *self, struct file *fh, struct info *info)
{
    return consensus_decide(self, fh->comm, (struct motion){0}, hint_for_all, &(struct hinting){fh, info}, NULL);
}

int mpi_file_get_info(struct file *fh, MPI_Info *info_used)
{
    struct info *info = info_of_object();
    file_hints_write(&fh->opening->hints, info);
    mpi_info_set(info, "filename", fh->opening->name); /* unless it is too long for a value */
    *info_used = (MPI_Info)info;
    return MPI_SUCCESS;
}

int mpi_file_set_atomicity(struct rank *self, struct file *fh, int flag)
{
    int error = consensus_check(self, fh->comm, (struct motion){MPI_SUCCESS, "flag", flag != 0});
    if (!error)
        fh->is_atomic = flag != 0;
    return error;
}

int mpi_file_get_atomicity(struct file *fh, int *flag)
{
    *flag = fh->is_atomic;
    return MPI_SUCCESS;
}

/* Writes have reached the simulated disk when they end, and every rank sees the real one at once. */
int mpi_file_sync(struct rank *self, struct file *fh)
{
    if (fh->has_written)
        cost_visit(self, &fh->opening->striping);
    fh->has_written = false;
    return MPI_SUCCESS;
}

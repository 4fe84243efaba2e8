/* The calls that set and give a file's view, and its pointers. */
#include "libsmpi/api/calls.h"
#include "libsmpi/io/consensus.h"
#include "libsmpi/io/cost.h"
#include "libsmpi/io/file.h"

static int check_displacement(const struct file *file, MPI_Offset disp)
{
    bool is_sequential = file->amode & MPI_MODE_SEQUENTIAL;
    if (is_sequential && disp != MPI_DISPLACEMENT_CURRENT)
        return error_raise(MPI_ERR_ARG, "disp is %ld; with MPI_MODE_SEQUENTIAL, pass MPI_DISPLACEMENT_CURRENT", disp);
    if (!is_sequential && disp < 0)
        return error_raise(MPI_ERR_ARG,
                           "disp is %ld; it cannot be negative, and MPI_DISPLACEMENT_CURRENT needs MPI_MODE_SEQUENTIAL",
                           disp);
    return MPI_SUCCESS;
}

struct rewinding {
    struct file *file;
    const struct info *info;
};

/* The outcome is where the shared pointer was, in bytes of the file. */
static int rewind_for_all(struct rank *self, void *context, int64_t *outcome)
{
    const struct rewinding *rewinding = context;
    struct file *file = rewinding->file;
    real_file_await_turn(self);
    *outcome = file_view_offset(&file->view, file->opening->shared_pointer * file->view.unit);
    file->opening->shared_pointer = 0;
    file_take_hints(file, rewinding->info);
    return MPI_SUCCESS;
}

int mpi_file_set_view(struct rank *self, struct file *fh, MPI_Offset disp, struct datatype *etype,
                      struct datatype *filetype, const char *datarep, struct info *info)
{
    struct file_view view = {.displacement = disp, .etype = etype, .filetype = filetype};
    int own_error = check_displacement(fh, disp);
    if (!own_error)
        own_error = representation_find(self, datarep, &view.representation);
    if (!own_error)
        own_error = file_view_complete(&view, !(fh->amode & MPI_MODE_RDONLY));
    struct motion motion = {own_error, "datarep", own_error ? 0 : (int64_t)map_hash_name(view.representation->name)};
    int64_t current = 0;
    int error = consensus_decide(self, fh->comm, motion, rewind_for_all, &(struct rewinding){fh, info}, &current);
    if (own_error)
        return own_error;
    file_view_release(error ? &view : &fh->view);
    if (error)
        return error;
    fh->view = view;
    if (disp == MPI_DISPLACEMENT_CURRENT)
        fh->view.displacement = current;
    fh->pointer = 0;
    return MPI_SUCCESS;
}

static int serve_copy(struct datatype *type, MPI_Datatype *handle)
{
    *handle = object_handle(&type->object);
    if (type->layout.predefined)
        return MPI_SUCCESS;
    int error = mpi_type_contiguous(1, type, handle, false);
    return error ? error : mpi_type_commit(datatype_behind(*handle));
}

int mpi_file_get_view(struct file *fh, MPI_Offset *disp, MPI_Datatype *etype, MPI_Datatype *filetype, char *datarep)
{
    *disp = fh->view.displacement;
    snprintf(datarep, MPI_MAX_DATAREP_STRING, "%s", fh->view.representation->name);
    int error = serve_copy(fh->view.etype, etype);
    return error ? error : serve_copy(fh->view.filetype, filetype);
}

int mpi_file_get_type_extent(struct file *fh, struct datatype *datatype, MPI_Aint *extent)
{
    struct datatype *translated = NULL;
    int error = representation_translate(fh->view.representation, datatype, &translated);
    if (error)
        return error;
    *extent = translated->layout.extent;
    datatype_release(translated);
    return MPI_SUCCESS;
}

int mpi_file_get_byte_offset(struct file *fh, MPI_Offset offset, MPI_Offset *disp)
{
    int error = file_view_check_range(&fh->view, offset, 1);
    if (!error)
        *disp = file_view_offset(&fh->view, offset * fh->view.unit);
    return error;
}

struct seeking {
    struct file *file;
    MPI_Offset offset;
    int whence;
};

static int seek(struct rank *self, const struct seeking *seeking, MPI_Offset *pointer)
{
    struct file *file = seeking->file;
    MPI_Offset target = seeking->whence == MPI_SEEK_CUR ? *pointer : 0;
    if (seeking->whence == MPI_SEEK_END) {
        mpi_file_get_size(self, file, &target);
        target = file_view_end(&file->view, target);
    } else if (seeking->whence != MPI_SEEK_CUR && seeking->whence != MPI_SEEK_SET) {
        return error_raise(MPI_ERR_ARG, "whence is %d; pass MPI_SEEK_SET, MPI_SEEK_CUR or MPI_SEEK_END",
                           seeking->whence);
    }
    if (__builtin_add_overflow(target, seeking->offset, &target) || target < 0)
        return error_raise(MPI_ERR_ARG, "offset is %ld, which leads before the start of the view", seeking->offset);
    int error = file_view_check_range(&file->view, target, 0);
    if (!error)
        *pointer = target;
    return error;
}

int mpi_file_seek(struct rank *self, struct file *fh, MPI_Offset offset, int whence)
{
    int error = file_check_not_sequential(fh);
    return error ? error : seek(self, &(struct seeking){fh, offset, whence}, &fh->pointer);
}

int mpi_file_get_position(struct file *fh, MPI_Offset *offset)
{
    *offset = fh->pointer;
    return file_check_not_sequential(fh);
}

static int seek_for_all(struct rank *self, void *context, int64_t *outcome)
{
    const struct seeking *seeking = context;
    struct opening *opening = seeking->file->opening;
    *outcome = 0;
    cost_visit(self, &opening->striping);
    real_file_await_turn(self);
    return seek(self, seeking, &opening->shared_pointer);
}

int mpi_file_seek_shared(struct rank *self, struct file *fh, MPI_Offset offset, int whence)
{
    struct motion motion = {file_check_not_sequential(fh), "offset or whence",
                            (int64_t)map_mix((uint64_t)offset, (uint64_t)whence)};
    return consensus_decide(self, fh->comm, motion, seek_for_all, &(struct seeking){fh, offset, whence}, NULL);
}

int mpi_file_get_position_shared(struct rank *self, struct file *fh, MPI_Offset *offset)
{
    real_file_await_turn(self);
    *offset = fh->opening->shared_pointer;
    cost_visit(self, &fh->opening->striping);
    return MPI_SUCCESS;
}

#include "libsmpi/io/file.h"

#include "libsmpi/api/calls.h"
#include "libsmpi/io/two_phase.h"
#include "libsmpi/job/call.h"
#include "libsmpi/job/source.h"
#include "libsmpi/object/registry.h"

#include <string.h>

int file_from_handle(const char *name, MPI_File handle, struct file **file)
{
    *file = object_behind(handle, OBJECT_FILE);
    if (*file)
        return MPI_SUCCESS;
    error_explain_handle(name, "file", handle == MPI_FILE_NULL);
    return MPI_ERR_FILE;
}

int file_or_null_from_handle(const char *name, MPI_File handle, struct file **file)
{
    *file = NULL;
    return handle == MPI_FILE_NULL ? MPI_SUCCESS : file_from_handle(name, handle, file);
}

static struct errhandler *errhandler_of(const struct rank *self, const struct file *file)
{
    if (file)
        return file->errhandler;
    return self->registry && self->registry->file_errhandler ? self->registry->file_errhandler : errhandler_returning();
}

static MPI_File handle_of(struct file *file)
{
    return file ? object_handle(&file->object) : MPI_FILE_NULL;
}

struct file *file_new(struct rank *self, struct comm *comm, int amode)
{
    struct file *file = pool_alloc(sizeof *file);
    *file = (struct file){.object = object_of_kind(OBJECT_FILE),
                          .comm = comm,
                          .errhandler = errhandler_of(self, NULL),
                          .amode = amode,
                          .view = file_view_default()};
    object_retain(&file->errhandler->object);
    return file;
}

void file_release(struct file *file)
{
    if (!object_release(&file->object))
        return;
    struct opening *opening = file->opening;
    if (opening && --opening->references == 0) {
        real_file_release(opening->real);
        free(opening->name);
        free(opening);
    }
    file_view_release(&file->view);
    errhandler_release(file->errhandler);
    comm_release(file->comm);
    object_free_late(&file->object, sizeof *file);
}

/* Programs often leave these codes unchecked, and would get a prediction that leaves out their I/O. But to delete a
 * file that may not be there is an idiom. */
static void witness_returned(struct rank *self, int error)
{
    static struct map reported;
    const struct call *call = self->current->call;
    uint64_t key = map_mix(map_hash_name(call->name), (uint64_t)error);
    error_remember(self, error);
    if (map_get(&reported, key) || (error == MPI_ERR_NO_SUCH_FILE && strcmp(call->name, "MPI_File_delete") == 0))
        return;
    map_add(&reported, key, self);
    diag_warning(NO_PLACE,
                 "rank %s: %s at %s returned %s: %s. Errors on files do not stop a program; if this one does not "
                 "check, its results and its time are wrong",
                 rank_name(self).text, call->name, source_of_call(call->site), error_class_name(error),
                 error_explanation());
}

void file_blame(struct rank *self, struct file *file)
{
    struct errhandler handler = *errhandler_of(self, file);
    handler.witness = handler.function ? error_remember : witness_returned;
    errhandler_blame(self, &handler, handle_of(file));
}

int mpi_file_set_errhandler(struct rank *self, struct file *file, struct errhandler *errhandler)
{
    if (file)
        return errhandler_replace(&file->errhandler, errhandler, OBJECT_FILE);
    struct registry *registry = registry_of(self);
    registry->file_errhandler = errhandler_of(self, NULL);
    return errhandler_replace(&registry->file_errhandler, errhandler, OBJECT_FILE);
}

int mpi_file_get_errhandler(struct rank *self, struct file *file, MPI_Errhandler *errhandler)
{
    return errhandler_serve(errhandler_of(self, file), errhandler);
}

int mpi_file_call_errhandler(struct rank *self, struct file *fh, int errorcode)
{
    return errhandler_call(self, errhandler_of(self, fh), handle_of(fh), errorcode);
}

int file_check_writable(const struct file *file)
{
    if (!(file->amode & MPI_MODE_RDONLY))
        return MPI_SUCCESS;
    return error_raise(MPI_ERR_READ_ONLY, "'%s' was opened with MPI_MODE_RDONLY; to change it, use MPI_MODE_RDWR",
                       file->opening->name);
}

int file_check_not_sequential(const struct file *file)
{
    if (!(file->amode & MPI_MODE_SEQUENTIAL))
        return MPI_SUCCESS;
    return error_raise(MPI_ERR_UNSUPPORTED_OPERATION,
                       "'%s' was opened with MPI_MODE_SEQUENTIAL, which allows only shared and ordered access",
                       file->opening->name);
}

void file_take_hints(struct file *file, const struct info *info)
{
    struct opening *opening = file->opening;
    struct file_hints *hints = &opening->hints;
    int64_t permissions = hints->permissions;
    int most = two_phase_most_aggregators(file->comm);
    file_hints_read(hints, info);
    if (hints->aggregators == 0 || hints->aggregators > most)
        hints->aggregators = most;
    hints->stripe_count = opening->striping.count;
    hints->stripe_unit = opening->striping.unit;
    hints->permissions = permissions;
}

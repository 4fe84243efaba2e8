/* libsmpi/io/file.h: what lies behind MPI_File. Functions that return an int return an MPI error code. */
#ifndef LIBSMPI_IO_FILE_H
#define LIBSMPI_IO_FILE_H

#include "libsmpi/comm/comm.h"
#include "libsmpi/io/file_view.h"
#include "libsmpi/io/hints.h"
#include "libsmpi/io/real_file.h"
#include "libsmpi/io/storage.h"

/* The variants of the calls that access data, and the values of their argument `pointer`. */
enum { FILE_READ, FILE_WRITE, FILE_READ_ALL, FILE_WRITE_ALL };
enum { POINTER_NONE, POINTER_INDIVIDUAL, POINTER_SHARED };

/* One MPI_File_open, which its ranks share. Only its rank 0 changes the hints, while the others wait. */
struct opening {
    int references;
    char *name; /* as rank 0 gave it */
    struct real_file *real;
    struct striping striping;
    struct file_hints hints;
    int64_t initial_size;
    MPI_Offset shared_pointer; /* in etypes; see real_file_await_turn */
};

struct file {
    struct object object;
    struct opening *opening;
    struct comm *comm; /* on a context of its own */
    struct errhandler *errhandler;
    int amode;
    bool is_atomic, has_written; /* the second since it was last synchronised */
    struct file_view view;
    MPI_Offset pointer; /* in etypes */
    /* Of a split collective: the call that began it, or NULL, and the bytes for its status. */
    const char *begun;
    size_t begun_bytes;
};

int file_from_handle(const char *name, MPI_File handle, struct file **file);
/* NULL for MPI_FILE_NULL. */
int file_or_null_from_handle(const char *name, MPI_File handle, struct file **file);
/* Takes over `comm`. It has no opening yet. */
struct file *file_new(struct rank *self, struct comm *comm, int amode);
void file_release(struct file *file);
/* For a call that fails: its error goes to the file's handler, or that of MPI_FILE_NULL if `file` is NULL. */
void file_blame(struct rank *self, struct file *file) __attribute__((cold));

int file_check_writable(const struct file *file);
int file_check_not_sequential(const struct file *file);
/* For rank 0, in a collective call. `info` may be NULL. */
void file_take_hints(struct file *file, const struct info *info);

#endif

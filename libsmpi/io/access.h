/* libsmpi/io/access.h: one read or write of a rank, by blocking code. The rank itself moves its real data, at once; the
 * simulated time follows. */
#ifndef LIBSMPI_IO_ACCESS_H
#define LIBSMPI_IO_ACCESS_H

#include "libsmpi/io/file.h"

/* It holds a reference to all that it points to, and has its own copy of what later calls may change. */
struct access {
    struct file *file;
    struct comm *comm; /* NULL unless it is collective */
    enum drive_way way;
    struct file_view view;
    struct file_hints hints;
    struct span memory;
    struct datatype *translated; /* the type of `memory`, as it lies in the file */
    size_t bytes;                /* in the file */
    /* Its caller sets these two. */
    MPI_Offset offset;
    int visits; /* to the first disk, beforehand */
    /* What it has moved. */
    size_t moved_in_file, moved_in_memory;
};

/* Both return MPI error codes. If the first fails, the access holds nothing. */
int access_init(struct access *access, struct file *file, enum drive_way way, struct span memory);
int access_perform(struct rank *self, struct access *access);
void access_clear(struct access *access);

#endif

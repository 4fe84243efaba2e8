/* libsmpi/io/real_access.h: moves packed bytes through a view, to or from a real file, all at the rank's date. So no
 * other rank ever sees half an access. Pieces that lie close together share their system calls. */
#ifndef LIBSMPI_IO_REAL_ACCESS_H
#define LIBSMPI_IO_REAL_ACCESS_H

#include "libsmpi/io/cost.h"
#include "libsmpi/io/file_view.h"
#include "libsmpi/io/real_file.h"

struct real_access {
    const struct real_file *file;
    const struct file_view *view;
    enum drive_way way;
    int64_t position;
    size_t bytes;
    char *packed; /* NULL if the bytes mean nothing: a write then only makes the file long enough */
};

/* Gives what it has touched, which for a read stops at the end of the file. Returns an MPI error code. */
int real_access_perform(struct rank *self, const struct real_access *access, struct footprint *footprint);

#endif

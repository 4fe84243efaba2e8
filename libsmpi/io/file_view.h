/* libsmpi/io/file_view.h: the part of a file that a rank sees: a filetype, repeated from a displacement on.
 * A position counts the bytes of the view's data, in the file's representation. Types are never flattened. */
#ifndef LIBSMPI_IO_FILE_VIEW_H
#define LIBSMPI_IO_FILE_VIEW_H

#include "libsmpi/io/representation.h"

/* It holds a reference to each type. */
struct file_view {
    MPI_Offset displacement;
    struct datatype *etype, *filetype; /* as the program gave them */
    const struct representation *representation;
    struct datatype *tile; /* the filetype as it lies in the file */
    int64_t unit;          /* the etype's bytes there; at least 1 */
};

/* All the file's bytes. */
struct file_view file_view_default(void);
/* Checks the first four members, and completes the view. Returns an MPI error code; it then holds nothing. */
int file_view_complete(struct file_view *view, bool is_writable);
void file_view_retain(const struct file_view *view);
void file_view_release(const struct file_view *view);

/* That `bytes` from the etype at `offset` all have offsets that a file can have. The others need this. */
int file_view_check_range(const struct file_view *view, MPI_Offset offset, size_t bytes);
/* Gives `visit` the runs of the file that hold `bytes` from a position, in order, for as long as it returns true. */
typedef bool run_visitor(void *context, int64_t offset, size_t bytes);
void file_view_visit(const struct file_view *view, int64_t position, size_t bytes, run_visitor *visit, void *context);
int64_t file_view_offset(const struct file_view *view, int64_t position);
/* In etypes: the first that starts at or after the end of a file of this size. */
MPI_Offset file_view_end(const struct file_view *view, int64_t file_size);

#endif

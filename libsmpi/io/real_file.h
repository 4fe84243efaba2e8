/* libsmpi/io/real_file.h: files of this machine. Opens of one file in one mode share a descriptor.
 * Each function acts at the rank's date, after all that comes before it, and takes no simulated time. Names are
 * relative to the rank's directory. Those that return an int return an MPI error code. */
#ifndef LIBSMPI_IO_REAL_FILE_H
#define LIBSMPI_IO_REAL_FILE_H

#include "libsmpi/job/job.h"

struct real_file {
    int descriptor;
    bool can_read, is_regular;
    char *path;        /* absolute */
    uint64_t identity; /* of its device and inode */
    uint64_t key;
    size_t references;
};

/* For anything else that ranks can tell the order of. */
void real_file_await_turn(struct rank *self);
/* Raises the class that fits `errno`. `action` is a verb. */
int real_file_raise(const char *action, const char *name);

/* Leaves out a prefix that names a kind of file system, such as "ufs:". */
const char *real_file_name(const char *name);
int real_file_open(struct rank *self, const char *name, int amode, int permissions, struct real_file **file,
                   bool *is_new);
void real_file_release(struct real_file *file);
bool real_file_has_name(struct rank *self, const struct real_file *file, const char *name);
int real_file_delete(struct rank *self, const char *name);

int64_t real_file_size(struct rank *self, const struct real_file *file);
/* What it adds is a hole, which takes no room on this machine. */
int real_file_resize(struct rank *self, const struct real_file *file, int64_t size, bool may_shrink);

#endif

/* libsmpi/io/hints.h: the hints that a file heeds, under the names that MPI and ROMIO give them.
 * A hint that is unknown, or whose value makes no sense, is ignored, as the standard asks. */
#ifndef LIBSMPI_IO_HINTS_H
#define LIBSMPI_IO_HINTS_H

#include "libsmpi/object/info.h"

enum hint_switch { HINT_AUTOMATIC, HINT_ENABLE, HINT_DISABLE };

/* Each array is by drive_way. */
struct file_hints {
    int64_t aggregators, collective_buffer;
    int64_t two_phase[2], sieving[2]; /* each a hint_switch */
    int64_t sieve_buffer[2];
    int64_t stripe_count, stripe_unit; /* these two and the next act only when a file is first opened */
    int64_t permissions;
};

/* Its counts are 0, which means as many as possible. */
extern const struct file_hints default_file_hints;

/* `info` may be NULL. */
void file_hints_read(struct file_hints *hints, const struct info *info);
void file_hints_write(const struct file_hints *hints, struct info *info);

#endif

/* Ranks that wait for each other through files: with locks, or by looking until a file exists. */
#include "libsmpi/process/process.h"

#include "libsmpi/job/clock.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdarg.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MISSES_OF_A_WAIT = 100 };

struct lock_try {
    int descriptor;
    int operation;       /* of flock, or else */
    struct flock *range; /* of fcntl */
};

/* 1 once it has the lock, 0 while another has, -1 on an error. */
static int try_lock(void *context, int milliseconds)
{
    const struct lock_try *lock = context;
    int result = lock->range ? fcntl(lock->descriptor, F_OFD_SETLK, lock->range)
                             : flock(lock->descriptor, lock->operation | LOCK_NB);
    if (result == 0 || errno != EAGAIN)
        return result == 0 ? 1 : -1;
    usleep((useconds_t)milliseconds * 1000);
    return 0;
}

static int wait_for_lock(struct lock_try lock)
{
    return sleep_until_ready(job.running, INFINITY, try_lock, &lock) > 0 ? 0 : -1;
}

static int rank_flock(int descriptor, int operation)
{
    if (!rank_current() || (operation & LOCK_NB))
        return flock(descriptor, operation);
    return wait_for_lock((struct lock_try){descriptor, operation, NULL});
}

/* A record lock belongs to a process, and all ranks are one; so it is taken on the open file instead. */
static int rank_fcntl(int descriptor, int command, ...)
{
    va_list rest;
    va_start(rest, command);
    void *argument = va_arg(rest, void *);
    va_end(rest);
    if (!rank_current() || (command != F_GETLK && command != F_SETLK && command != F_SETLKW))
        return fcntl(descriptor, command, argument);
    struct flock range = *(struct flock *)argument;
    range.l_pid = 0;
    if (command == F_SETLKW)
        return wait_for_lock((struct lock_try){descriptor, 0, &range});
    int result = fcntl(descriptor, command == F_GETLK ? F_OFD_GETLK : F_OFD_SETLK, &range);
    if (command == F_GETLK)
        *(struct flock *)argument = range;
    return result;
}

static int rank_lockf(int descriptor, int command, off_t bytes)
{
    struct flock range = {.l_type = command == F_ULOCK ? F_UNLCK : F_WRLCK, .l_whence = SEEK_CUR, .l_len = bytes};
    if (command != F_TEST)
        return rank_fcntl(descriptor, command == F_LOCK ? F_SETLKW : F_SETLK, &range);
    if (rank_fcntl(descriptor, F_GETLK, &range) != 0)
        return -1;
    if (range.l_type != F_UNLCK)
        errno = EACCES;
    return range.l_type == F_UNLCK ? 0 : -1;
}

void file_waits_note(const char *path, bool found)
{
    struct rank *self = rank_current();
    if (!self || (found && !self->libc) || (!found && errno != ENOENT))
        return;
    struct file_wait *wait = &process_libc()->file_wait;
    uint64_t name = 0;
    for (const char *letter = found ? "" : path; *letter; letter++)
        name = name * 131 + (unsigned char)*letter;
    if (found || name != wait->name || self->transfers != wait->transfers)
        *wait = (struct file_wait){name, self->transfers, 0, rank_actor(self)->date};
    /* With nothing else to come, no rank can make the file, and the loop must be counting its turns. */
    if (++wait->misses < MISSES_OF_A_WAIT)
        return;
    double date = rank_actor(self)->date;
    sleep_until(self, date + (engine_pending(&job.engine) > 0 ? fmax(1e-6, HURRY_SHARE * (date - wait->since)) : 0),
                "a wait for a file");
    errno = ENOENT;
}

static int rank_access(const char *path, int mode)
{
    int result = access(path, mode);
    file_waits_note(path, result == 0);
    return result;
}

static int rank_stat(const char *path, struct stat *status)
{
    int result = stat(path, status);
    file_waits_note(path, result == 0);
    return result;
}

const struct replacement file_wait_replacements[] = {
    REPLACE_BY_NAME(flock), REPLACE_BY_NAME(fcntl),       REPLACE(fcntl64, rank_fcntl),
    REPLACE_BY_NAME(lockf), REPLACE(lockf64, rank_lockf), REPLACE_BY_NAME(access),
    REPLACE_BY_NAME(stat),  REPLACE(stat64, rank_stat),   {0},
};

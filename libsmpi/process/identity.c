/* A rank's pid, host name and executable. */
#include "libsmpi/process/process.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/utsname.h>
#include <unistd.h>

/* Above every pid that Linux can give, so that no real process is ever taken for a rank; and the same at each run. */
enum { FIRST_PID = (1 << 22) + 1 };

struct rank *identity_rank_of(pid_t pid)
{
    return pid >= FIRST_PID && (uint32_t)(pid - FIRST_PID) < job.rank_count ? &job.ranks[pid - FIRST_PID] : NULL;
}

static pid_t rank_getpid(void)
{
    return job.thread_pointer && job.running ? FIRST_PID + rank_number(job.running) : getpid();
}

static pid_t rank_getppid(void)
{
    return job.running && !job.thread_pointer && getppid() == job.pid ? FIRST_PID + rank_number(job.running)
                                                                      : getppid();
}

static pid_t rank_gettid(void)
{
    struct rank *self = rank_current();
    if (!self)
        return gettid();
    return self->current == &self->main ? rank_getpid()
                                        : (pid_t)(FIRST_PID + job.rank_capacity + rank_actor(self)->number);
}

static int rank_gethostname(char *name, size_t bytes)
{
    if (!job.running)
        return gethostname(name, bytes);
    char *host = platform_host_name(job.platform, job.running->host);
    bool fits = (size_t)snprintf(name, bytes, "%s", host) < bytes;
    free(host);
    if (!fits)
        errno = ENAMETOOLONG;
    return fits ? 0 : -1;
}

static int rank_uname(struct utsname *names)
{
    int result = uname(names);
    if (result == 0)
        rank_gethostname(names->nodename, sizeof names->nodename);
    return result;
}

static const char *executable_of(const struct rank *rank)
{
    return (rank ? rank_program(rank) : first_program)->modules.items[0].file->real_path;
}

/* The rank whose folder of /proc holds the path, or NULL. `rest` gets what follows the folder. */
static const struct rank *owner_of(const char *path, char **rest)
{
    static const char proc[] = "/proc/";
    if (!path || strncmp(path, proc, strlen(proc)) != 0)
        return NULL;
    long pid = strtol(path + strlen(proc), rest, 10);
    return pid <= INT_MAX ? identity_rank_of((pid_t)pid) : NULL;
}

/* NULL unless the path is a link to a rank's executable. */
static const char *linked_executable(const char *path)
{
    char *rest = NULL;
    const struct rank *owner = owner_of(path, &rest);
    if (owner)
        return strcmp(rest, "/exe") == 0 ? executable_of(owner) : NULL;
    return path && strcmp(path, "/proc/self/exe") == 0 ? executable_of(job.running) : NULL;
}

/* Linux knows no rank's pid, and takes the launcher for the executable. `room` may come to hold the result. */
static const char *real_path(const char *path, char room[NAME_MAX])
{
    char *rest = NULL;
    if (linked_executable(path))
        return linked_executable(path);
    return owner_of(path, &rest) && snprintf(room, NAME_MAX, "/proc/self%s", rest) < NAME_MAX ? room : path;
}

static FILE *rank_fopen(const char *path, const char *mode)
{
    FILE *file = fopen(real_path(path, (char[NAME_MAX]){0}), mode);
    file_waits_note(path, file != NULL);
    return file;
}

static int rank_open(const char *path, int flags, ...)
{
    va_list rest;
    va_start(rest, flags);
    mode_t mode = (flags & O_CREAT) || (flags & O_TMPFILE) == O_TMPFILE ? va_arg(rest, mode_t) : 0;
    va_end(rest);
    int descriptor = open(real_path(path, (char[NAME_MAX]){0}), flags, mode);
    file_waits_note(path, descriptor >= 0);
    return descriptor;
}

static char *rank_realpath(const char *path, char *resolved)
{
    return realpath(real_path(path, (char[NAME_MAX]){0}), resolved);
}

static ssize_t rank_readlink(const char *path, char *target, size_t bytes)
{
    char room[NAME_MAX];
    const char *real = real_path(path, room);
    if (!linked_executable(path))
        return readlink(real, target, bytes);
    size_t length = strnlen(real, bytes);
    memcpy(target, real, length);
    return (ssize_t)length;
}

/* clang-format off */
const struct replacement identity_replacements[] = {
    REPLACE_BY_NAME(getpid), REPLACE_BY_NAME(getppid), REPLACE_BY_NAME(gettid),
    REPLACE_BY_NAME(gethostname), REPLACE(__gethostname_chk, rank_gethostname), REPLACE_BY_NAME(uname),
    REPLACE_BY_NAME(fopen), REPLACE(fopen64, rank_fopen), REPLACE_BY_NAME(open), REPLACE(open64, rank_open),
    REPLACE_BY_NAME(realpath), REPLACE_BY_NAME(readlink), REPLACE(__readlink_chk, rank_readlink),
    {0},
};
/* clang-format on */

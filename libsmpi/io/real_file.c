#include "libsmpi/io/real_file.h"

#include "libsmpi/job/trip.h"
#include "libsmpi/object/error.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char *const PREFIXES[] = {
    "daos:", "gpfs:", "ime:", "lustre:", "nfs:", "panfs:", "pvfs:", "pvfs2:", "quobyte:", "ufs:", "xfs:"};

#define CHECK_THE_NAME "check the name, which is relative to the rank's directory"
#define FEWER_FILES "each open file takes a descriptor of this machine; raise ulimit -Hn, or let ranks share a file"
#define MAKE_ROOM "files really go to this machine's disk; make room, or fold the buffers, which are then not stored"

static const struct failure {
    int number, error_class;
    const char *remedy;
} FAILURES[] = {
    {ENOENT, MPI_ERR_NO_SUCH_FILE, CHECK_THE_NAME},
    {ENOTDIR, MPI_ERR_BAD_FILE, CHECK_THE_NAME},
    {EISDIR, MPI_ERR_BAD_FILE, CHECK_THE_NAME},
    {ELOOP, MPI_ERR_BAD_FILE, CHECK_THE_NAME},
    {ENAMETOOLONG, MPI_ERR_BAD_FILE, CHECK_THE_NAME},
    {EEXIST, MPI_ERR_FILE_EXISTS, "delete it first, or leave out MPI_MODE_EXCL"},
    {EACCES, MPI_ERR_ACCESS, NULL},
    {EPERM, MPI_ERR_ACCESS, NULL},
    {EROFS, MPI_ERR_READ_ONLY, NULL},
    {EBUSY, MPI_ERR_FILE_IN_USE, NULL},
    {ETXTBSY, MPI_ERR_FILE_IN_USE, NULL},
    {ENOSPC, MPI_ERR_NO_SPACE, MAKE_ROOM},
    {EDQUOT, MPI_ERR_QUOTA, MAKE_ROOM},
    {EMFILE, MPI_ERR_IO, FEWER_FILES},
    {ENFILE, MPI_ERR_IO, FEWER_FILES},
    {EFAULT, MPI_ERR_BUFFER, "buf is not all in the rank's memory; check its count and datatype"},
    {0, MPI_ERR_IO, NULL},
};

static struct map open_files;

void real_file_await_turn(struct rank *self)
{
    rank_catch_up(self);
    trip_await_turn(self);
}

int real_file_raise(const char *action, const char *name)
{
    const struct failure *failure = FAILURES;
    while (failure->number != errno && failure->number != 0)
        failure++;
    return error_raise(failure->error_class, "cannot %s '%.256s': %s%s%s", action, name, strerror(errno),
                       failure->remedy ? "; " : "", failure->remedy ? failure->remedy : "");
}

const char *real_file_name(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(PREFIXES); i++)
        if (strncasecmp(name, PREFIXES[i], strlen(PREFIXES[i])) == 0)
            return name + strlen(PREFIXES[i]);
    return name;
}

/* A file that is only to be written is opened for reading too if it can be, so that small pieces can be merged. */
static int open_descriptor(const char *name, int amode, int permissions)
{
    int flags = O_CLOEXEC | O_NONBLOCK;
    if (amode & MPI_MODE_CREATE)
        flags |= O_CREAT | (amode & MPI_MODE_EXCL ? O_EXCL : 0);
    int descriptor = open(name, flags | (amode & MPI_MODE_RDONLY ? O_RDONLY : O_RDWR), permissions);
    if (descriptor < 0 && errno == EACCES && (amode & MPI_MODE_WRONLY))
        descriptor = open(name, flags | O_WRONLY, permissions);
    return descriptor;
}

static uint64_t identity_of(const struct stat *facts)
{
    return map_mix(facts->st_dev, facts->st_ino);
}

int real_file_open(struct rank *self, const char *name, int amode, int permissions, struct real_file **file,
                   bool *is_new)
{
    real_file_await_turn(self);
    struct stat facts;
    *is_new = stat(name, &facts) != 0;
    errno = EISDIR;
    int descriptor = !*is_new && S_ISDIR(facts.st_mode) ? -1 : open_descriptor(name, amode, permissions);
    if (descriptor < 0 || fstat(descriptor, &facts) != 0)
        return real_file_raise("open", name);
    int mode = fcntl(descriptor, F_GETFL) & O_ACCMODE;
    uint64_t key = map_mix(identity_of(&facts), (uint64_t)mode);
    *file = map_get(&open_files, key);
    if (*file) {
        close(descriptor);
        (*file)->references++;
        return MPI_SUCCESS;
    }
    char *path = realpath(name, NULL);
    *file = xmalloc(sizeof **file);
    **file = (struct real_file){
        descriptor, mode != O_WRONLY, S_ISREG(facts.st_mode), path ? path : xstrdup(name), identity_of(&facts), key, 1};
    map_add(&open_files, key, *file);
    return MPI_SUCCESS;
}

void real_file_release(struct real_file *file)
{
    if (--file->references > 0)
        return;
    map_remove(&open_files, file->key);
    close(file->descriptor);
    free(file->path);
    free(file);
}

bool real_file_has_name(struct rank *self, const struct real_file *file, const char *name)
{
    real_file_await_turn(self);
    struct stat facts;
    return stat(name, &facts) == 0 && identity_of(&facts) == file->identity;
}

int real_file_delete(struct rank *self, const char *name)
{
    real_file_await_turn(self);
    return unlink(name) == 0 ? MPI_SUCCESS : real_file_raise("delete", name);
}

int64_t real_file_size(struct rank *self, const struct real_file *file)
{
    real_file_await_turn(self);
    struct stat facts;
    return fstat(file->descriptor, &facts) == 0 ? facts.st_size : 0;
}

int real_file_resize(struct rank *self, const struct real_file *file, int64_t size, bool may_shrink)
{
    int64_t present = real_file_size(self, file);
    if (!file->is_regular || (size <= present && !may_shrink) || ftruncate(file->descriptor, size) == 0)
        return MPI_SUCCESS;
    return real_file_raise("resize", file->path);
}

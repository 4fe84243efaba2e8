#include "kernel/base/output.h"

#include "kernel/base/memory.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

FILE *output_gather(char **text, size_t *length)
{
    FILE *stream = open_memstream(text, length);
    if (!stream)
        memory_exhausted(BUFSIZ);
    return stream;
}

/* These return 0 or an errno value. */

static int write_and_close(FILE *file, const char *text, size_t length)
{
    if (!file)
        return errno;
    int failure = fwrite(text, 1, length, file) == length ? 0 : errno;
    return fclose(file) == 0 || failure ? failure : errno;
}

static int replace_file(const char *path, mode_t mode, const char *text, size_t length)
{
    char *temporary = xformat("%s.XXXXXX", path);
    int descriptor = mkstemp(temporary);
    int failure = descriptor < 0 ? errno : write_and_close(fdopen(descriptor, "w"), text, length);
    if (!failure && (chmod(temporary, mode) != 0 || rename(temporary, path) != 0))
        failure = errno;
    if (failure && descriptor >= 0)
        unlink(temporary);
    free(temporary);
    return failure;
}

static int write_file(const char *path, const char *text, size_t length)
{
    struct stat status;
    if (stat(path, &status) != 0) {
        mode_t mask = umask(0);
        umask(mask);
        return replace_file(path, DEFFILEMODE & ~mask, text, length);
    }
    /* A device or a pipe must stay what it is, and so must a symbolic link. */
    if (!S_ISREG(status.st_mode))
        return write_and_close(fopen(path, "we"), text, length);
    char *real = realpath(path, NULL);
    int failure = real ? replace_file(real, status.st_mode & ACCESSPERMS, text, length) : errno;
    free(real);
    return failure;
}

bool output_write(const char *path, const char *text, size_t length)
{
    int failure = path ? write_file(path, text, length) : write_and_close(stdout, text, length);
    return !failure || diag_error((struct place){path, 0},
                                  "cannot write the output: %s; check where it goes, and that "
                                  "there is room for it",
                                  strerror(failure));
}

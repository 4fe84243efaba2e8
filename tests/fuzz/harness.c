#include "tests/fuzz/harness.h"

#include "kernel/base/diag.h"

#include <stdlib.h>
#include <string.h>

static char *messages;
static size_t message_bytes;

FILE *__real_fopen(const char *path, const char *mode);
FILE *__wrap_fopen(const char *path, const char *mode);

/* The linker sends every fopen here, so that an input can name no file outside the scratch folder. */
FILE *__wrap_fopen(const char *path, const char *mode)
{
    bool reads_outside = mode[0] == 'r' && (path[0] == '/' || strstr(path, ".."));
    return __real_fopen(reads_outside ? "" : path, mode);
}

void harness_require(bool condition)
{
    if (!condition)
        abort();
}

void harness_write(const char *name, const void *bytes, size_t length)
{
    remove(name);
    FILE *file = fopen(name, "wbe");
    harness_require(file && fwrite(bytes, 1, length, file) == length && fclose(file) == 0);
}

void harness_listen(void)
{
    diag_set_threshold(DIAG_ERROR);
    diag_set_stream(open_memstream(&messages, &message_bytes));
}

void harness_check_verdict(bool taken)
{
    fclose(diag_set_stream(NULL));
    harness_require(taken == (message_bytes == 0));
    free(messages);
}

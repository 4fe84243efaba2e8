#include "tests/unit/support.h"

#include "kernel/base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MESSAGE_BYTES = 16 * KIB, PIECE_LIMIT = 12 };

static char *folder;
static ARRAY_OF(char *) paths;
static FILE *captured;
static uint64_t random_state;

int support_set_up(void **state)
{
    (void)state;
    const char *parent = getenv("TMPDIR");
    folder = xformat("%s/smpi-test-XXXXXX", parent && *parent ? parent : "/tmp");
    captured = tmpfile();
    diag_set_stream(captured);
    random_state = 1;
    return captured && mkdtemp(folder) ? 0 : -1;
}

int support_tear_down(void **state)
{
    (void)state;
    diag_set_stream(NULL);
    fclose(captured);
    while (paths.count > 0) {
        char *path = paths.items[--paths.count];
        unlink(path);
        free(path);
    }
    int outcome = rmdir(folder);
    free(folder);
    return outcome;
}

const char *scratch_bytes(const char *name, const void *bytes, size_t length)
{
    char *path = xformat("%s/%s", folder, name);
    ARRAY_PUSH(paths, path);
    /* Some file systems write a truncated file through to the disk, but not a new one. */
    unlink(path);
    FILE *file = fopen(path, "wb");
    assert_non_null(file);
    assert_int_equal(fwrite(bytes, 1, length, file), length);
    assert_int_equal(fclose(file), 0);
    return path;
}

const char *scratch_file(const char *name, const char *text)
{
    return scratch_bytes(name, text, strlen(text));
}

const char *take_messages(void)
{
    static char text[MESSAGE_BYTES];
    fflush(captured);
    ssize_t length = pread(fileno(captured), text, sizeof text - 1, 0);
    assert_true(length >= 0);
    text[length] = '\0';
    assert_int_equal(ftruncate(fileno(captured), 0), 0);
    rewind(captured);
    return text;
}

int exit_status_of(void (*action)(void *context), void *context)
{
    fflush(NULL);
    pid_t child = fork();
    assert_true(child >= 0);
    if (child == 0) {
        action(context);
        diag_exit(EXIT_SUCCESS);
    }
    int status;
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_true(WIFEXITED(status));
    return WEXITSTATUS(status);
}

/* The high half of Knuth's 64-bit linear congruential generator. */
static uint32_t random_bits(void)
{
    random_state = random_state * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)(random_state >> 32);
}

uint32_t random_below(uint32_t bound)
{
    return (uint32_t)((uint64_t)random_bits() * bound >> 32);
}

double random_between(double low, double high)
{
    return low + (high - low) * random_bits() / 0x1p32;
}

const char *random_text(const char *const *pieces)
{
    static char text[4 * KIB];
    uint32_t choices = 0;
    while (pieces[choices])
        choices++;
    text[0] = '\0';
    for (uint32_t left = random_below(PIECE_LIMIT + 1); left > 0; left--)
        /* NOLINTNEXTLINE(*NonNullParamChecker): the choice is below the count of pieces */
        strncat(text, pieces[random_below(choices)], sizeof text - strlen(text) - 1);
    return text;
}

void check_near(double actual, double expected, double tolerance, const char *file, int line)
{
    if (fabs(actual - expected) <= tolerance)
        return;
    print_error("%.17g is not within %g of %.17g\n", actual, tolerance, expected);
    _fail(file, line);
}

void check_contains(const char *text, const char *part, const char *file, int line)
{
    if (strstr(text, part))
        return;
    print_error("\"%s\" does not contain \"%s\"\n", text, part);
    _fail(file, line);
}

/* getopt. glibc keeps part of its state where we cannot reach it. So each rank records its scan, and when another
 * rank has used getopt in between, the scan is replayed in silence on a copy of the arguments before it goes on. */
#include "libsmpi/process/process.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* <getopt.h> cannot be included beside our own `struct option`. */
typedef int scanner(int argc, char *const *argv, const char *letters, const void *words, int *word_index);
extern scanner getopt_long, getopt_long_only;
extern int __posix_getopt(int argc, char *const *argv, const char *letters); /* NOLINT(*-reserved-identifier) */

struct getopt_state {
    ARRAY_OF(char *) arguments; /* as they were when the scan began */
    ARRAY_OF(int) indices;      /* optind at each of its calls */
    bool finished;
};

struct scan {
    scanner *scan;
    int argc;
    char *const *argv;
    const char *letters;
    const void *words;
};

/* A call on no arguments makes glibc forget the scan that it was in. */
static void restart(const struct scan *scan)
{
    optind = 0;
    scan->scan(1, scan->argv, scan->letters, scan->words, NULL);
}

/* glibc may go on pointing at the strings, but not at the array. */
static void replay(const struct getopt_state *state, const struct scan *scan)
{
    size_t bytes = state->arguments.count * sizeof(char *);
    char **arguments = memcpy(xmalloc(bytes), state->arguments.items, bytes);
    restart(scan);
    opterr = 0;
    for (size_t i = 0; i < state->indices.count; i++) {
        optind = state->indices.items[i];
        scan->scan((int)state->arguments.count, arguments, scan->letters, scan->words, NULL);
    }
    free(arguments);
}

static void begin(struct getopt_state *state, const struct scan *scan)
{
    state->arguments.count = 0;
    state->indices.count = 0;
    for (int i = 0; i < scan->argc; i++)
        ARRAY_PUSH(state->arguments, scan->argv[i]);
    restart(scan);
}

static int rank_scan(struct scan scan, int *word_index)
{
    static const struct rank *last_user;
    struct rank *self = job.running;
    struct libc_state *libc = process_libc();
    if (!libc->getopt)
        libc->getopt = xcalloc(1, sizeof *libc->getopt);
    struct getopt_state *state = libc->getopt;
    int *index = process_variable(self, VARIABLE_OPTIND);
    if (*index == 0 || state->finished || state->indices.count == 0 || state->arguments.count != (size_t)scan.argc)
        begin(state, &scan);
    else if (last_user != self)
        replay(state, &scan);
    last_user = self;

    ARRAY_PUSH(state->indices, *index);
    optind = *index;
    opterr = *(int *)process_variable(self, VARIABLE_OPTERR);
    int result = scan.scan(scan.argc, scan.argv, scan.letters, scan.words, word_index);
    *index = optind;
    *(char **)process_variable(self, VARIABLE_OPTARG) = optarg;
    *(int *)process_variable(self, VARIABLE_OPTOPT) = optopt;
    state->finished = result == -1;
    return result;
}

static int scan_letters(int argc, char *const *argv, const char *letters, const void *words, int *word_index)
{
    (void)words, (void)word_index;
    return getopt(argc, argv, letters);
}

static int scan_letters_in_order(int argc, char *const *argv, const char *letters, const void *words, int *word_index)
{
    (void)words, (void)word_index;
    return __posix_getopt(argc, argv, letters);
}

static int rank_getopt(int argc, char *const *argv, const char *letters)
{
    return rank_scan((struct scan){scan_letters, argc, argv, letters, NULL}, NULL);
}

static int rank_posix_getopt(int argc, char *const *argv, const char *letters)
{
    return rank_scan((struct scan){scan_letters_in_order, argc, argv, letters, NULL}, NULL);
}

static int rank_getopt_long(int argc, char *const *argv, const char *letters, const void *words, int *word_index)
{
    return rank_scan((struct scan){getopt_long, argc, argv, letters, words}, word_index);
}

static int rank_getopt_long_only(int argc, char *const *argv, const char *letters, const void *words, int *word_index)
{
    return rank_scan((struct scan){getopt_long_only, argc, argv, letters, words}, word_index);
}

const struct replacement getopt_replacements[] = {
    REPLACE(getopt, rank_getopt),
    REPLACE(__posix_getopt, rank_posix_getopt),
    REPLACE(getopt_long, rank_getopt_long),
    REPLACE(getopt_long_only, rank_getopt_long_only),
    {0},
};

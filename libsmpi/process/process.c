#include "libsmpi/process/process.h"

#include "libsmpi/fold/fold.h"
#include "libsmpi/loader/image.h"
#include "libsmpi/process/signals.h"
#include "libsmpi/process/streams.h"
#include "libsmpi/process/view.h"

#include <sys/resource.h>

enum { FORTRAN_SENTINEL_BYTES = 128 };

static const struct replacement *const TABLES[] = {
    lifecycle_replacements, clock_replacements,
    sleep_replacements,     random_replacements,
    getopt_replacements,    static_replacements,
    view_replacements,      stream_replacements,
    wide_replacements,      signal_replacements,
    timer_replacements,     identity_replacements,
    child_replacements,     plugin_replacements,
    thread_replacements,    key_replacements,
    lock_replacements,      attribute_replacements,
    futex_replacements,     c11_replacements,
    image_replacements,     file_wait_replacements,
    heap_replacements,      socket_replacements,
    exec_replacements,      NULL,
};

static const struct private_variable variables[] = {
    [VARIABLE_OPTIND] = {"optind", sizeof(int), 1},
    [VARIABLE_OPTARG] = {"optarg", sizeof(char *), 0},
    [VARIABLE_OPTERR] = {"opterr", sizeof(int), 1},
    [VARIABLE_OPTOPT] = {"optopt", sizeof(int), '?'},
    /* It stays false, so that C++ counts references atomically: a thread may be interrupted anywhere. */
    [VARIABLE_SINGLE_THREADED] = {"__libc_single_threaded", sizeof(char), 0},
    /* The COMMON block that holds Fortran's MPI_IN_PLACE and its like, which are known by their addresses. */
    [VARIABLE_FORTRAN_SENTINELS] = {"smpi_sentinels_", FORTRAN_SENTINEL_BYTES, 0},
    /* Where other MPI libraries keep the addresses of two of those, for C. */
    [VARIABLE_F_STATUS_IGNORE] = {"MPI_F_STATUS_IGNORE", sizeof(void *), 0},
    [VARIABLE_F_STATUSES_IGNORE] = {"MPI_F_STATUSES_IGNORE", sizeof(void *), 0},
    [VARIABLE_F08_STATUS_IGNORE] = {"MPI_F08_STATUS_IGNORE", sizeof(void *), 0},
    [VARIABLE_F08_STATUSES_IGNORE] = {"MPI_F08_STATUSES_IGNORE", sizeof(void *), 0},
    /* What `stdin` is bound to if ranks run on several threads. */
    [VARIABLE_STDIN] = {"smpi_stdin", sizeof(FILE *), 0},
    {0},
};

_Static_assert(COUNT_OF(variables) <= PRIVATE_VARIABLE_LIMIT, "a program has an offset for each");

struct libc_state *process_libc(void)
{
    static struct libc_state of_no_rank;
    struct rank *rank = job.running;
    if (rank && !rank->libc)
        rank->libc = xcalloc(1, sizeof *rank->libc);
    return rank ? rank->libc : &of_no_rank;
}

void *process_variable(const struct rank *rank, enum process_variable which)
{
    const struct program *program = rank_program(rank);
    return program_image(program, (size_t)rank_number(rank)) + program->variable_offsets[which];
}

void process_note_change(const void *variable)
{
    if (job.running)
        image_copy_again(rank_program(job.running), (size_t)rank_number(job.running), variable);
}

struct program *process_load(const char *path)
{
    static const struct imports imports = {TABLES, openmp_interceptors, variables};
    return program_load(path, &imports);
}

bool process_imports_spawn(void)
{
    return program_imports("*_[Cc]omm_spawn*");
}

/* All ranks open their files in this one process. */
static void allow_many_files(void)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) == 0)
        setrlimit(RLIMIT_NOFILE, &(struct rlimit){limit.rlim_max, limit.rlim_max});
}

void process_prepare(void)
{
    allow_many_files();
    lifecycle_prepare();
    children_prepare();
    signals_prepare();
    streams_prepare();
    view_prepare();
}

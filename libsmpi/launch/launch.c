/* The life of the process: under smpirun, or started directly as a program that links this library. */
#include "libsmpi/debug/debug.h"
#include "libsmpi/failure/failure.h"
#include "libsmpi/launch/installation.h"
#include "libsmpi/launch/progress.h"
#include "libsmpi/launch/setup.h"
#include "libsmpi/launch/summary.h"
#include "libsmpi/loader/launcher.h"
#include "libsmpi/process/process.h"
#include "libsmpi/process/signals.h"
#include "libsmpi/process/streams.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static _Noreturn void replace_process(const char *const *first_words, char *const *other_words)
{
    ARRAY_OF(const char *) words = {0};
    for (; *first_words; first_words++)
        ARRAY_PUSH(words, *first_words);
    do
        ARRAY_PUSH(words, *other_words);
    while (*other_words++);
    execv(words.items[0], (char *const *)words.items);
    diag_fatal("cannot run %s: %s; check the installation", words.items[0], strerror(errno));
}

/* The wrapper is a command, for the shell to split. The other words reach it as they are. */
static _Noreturn void run_under_wrapper(const struct command_line *line)
{
    const char *shell[] = {
        "/bin/sh", "-c", xformat("exec %s \"$@\"", line->wrapper), "smpirun", installation_executable(), NULL};
    replace_process(shell, line->unwrapped.items);
}

/* Starts again with the sanitizer preloaded if the program needs it. The program's own children are not to get it. */
static void preload_sanitizer(const char *program, char **argv)
{
    static const char mark[] = "SMPI_FORMER_PRELOAD";
    const char *former = getenv(mark);
    if (former) {
        if (*former)
            setenv("LD_PRELOAD", former, true);
        else
            unsetenv("LD_PRELOAD");
        unsetenv(mark);
        return;
    }
    char *library = debug_missing_sanitizer(program);
    if (!library)
        return;
    former = getenv("LD_PRELOAD") ? getenv("LD_PRELOAD") : "";
    setenv(mark, former, true);
    setenv("LD_PRELOAD", xformat("%s:%s", library, former), true);
    replace_process((const char *[]){installation_executable(), NULL}, argv + 1);
}

static void simulate(void)
{
    bool shows_progress = progress_start();
    while (engine_step(&job.engine) && job.living_ranks > 0 && !job.stopped) {
        if (signals_from_outside)
            signals_spread();
        if (shows_progress)
            progress_update();
    }
    progress_erase();
}

void smpi_launcher_main(int argc, char **argv, char *tls_window)
{
    static struct options options;
    static struct command_line line;
    job.window_end = processor_thread_pointer();
    job.thread_pointer = job.window_end;
    if (argc < 1 || tls_window + LAUNCHER_TLS_BYTES != job.window_end)
        diag_fatal("smpirun's thread-local data is not where the loader needs it; build smpi again with default flags");
    job_add_options(&options, &job.config);
    if (!command_line_read(&line, &options, argv + 1))
        diag_exit(EXIT_FAILURE);
    if (line.wrapper)
        run_under_wrapper(&line);
    char *program = setup_find_program(line.program.items[0]);
    if (program)
        preload_sanitizer(program, argv);
    if (!program || !setup_job(&line, program))
        diag_exit(EXIT_FAILURE);
    free(program);
    failure_catch_crashes();
    debug_prepare_sanitizer();
    process_prepare();
    simulate();
    bool output_is_whole = streams_finish();
    int status = summary_report();
    if (!output_is_whole && status == EXIT_SUCCESS)
        diag_fatal("some of the program's output could not be written; check that there is room for it");
    diag_exit(status);
}

/* glibc gives constructors the program's arguments. The library may also have been opened by a process that only
 * wants to look at it, and then MPI is not among the program's own symbols. */
__attribute__((constructor)) static void relaunch_if_run_directly(int argc, char **argv)
{
    void *program = dlopen(NULL, RTLD_LAZY);
    Dl_info library;
    if (argc < 1 || dlsym(program, "smpi_launcher_is_here") || !dlsym(program, "PMPI_Init") || !dladdr(&job, &library))
        return;
    char *folder = installation_folder(library.dli_fname, INSTALLED_LIBDIR, INSTALLED_BINDIR);
    const char *launcher[] = {xformat("%s/smpirun", folder), "-np", "1", "--", installation_executable(), NULL};
    replace_process(launcher, argv + 1);
}

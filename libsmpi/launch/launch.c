/* The life of the process under smpirun. */
#include "kernel/engine/stats.h"
#include "libsmpi/advice/advice.h"
#include "libsmpi/debug/debug.h"
#include "libsmpi/failure/failure.h"
#include "libsmpi/job/pulse.h"
#include "libsmpi/launch/executables.h"
#include "libsmpi/launch/progress.h"
#include "libsmpi/launch/relaunch.h"
#include "libsmpi/launch/setup.h"
#include "libsmpi/launch/summary.h"
#include "libsmpi/loader/launcher.h"
#include "libsmpi/parallel/parallel.h"
#include "libsmpi/process/process.h"
#include "libsmpi/process/signals.h"
#include "libsmpi/process/streams.h"

#include <stdlib.h>

static void simulate(void)
{
    bool shows_progress = progress_start();
    while (engine_step(&job.engine) && job.living_ranks > 0 && !job.stopped) {
        if (signals_from_outside)
            signals_spread();
        if (shows_progress)
            progress_update();
    }
    pulse_stop_all();
    parallel_finish();
    progress_erase();
}

static void explain_failure(void)
{
    summary_explain_numbers();
    fold_explain_failure();
    sample_explain_failure();
}

static void load(struct command *command, char **argv)
{
    char *path = executables_find(command, NULL);
    if (path)
        relaunch_for_sanitizer(path, argv);
    if (!path || !executables_load(command, path))
        diag_exit(EXIT_FAILURE);
    free(path);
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
    job.options = &options;
    if (!command_line_read(&line, &options, argv + 1))
        diag_exit(EXIT_FAILURE);
    if (line.wrapper)
        relaunch_under_wrapper(&line);
    for (size_t i = 0; i < line.world.commands.count; i++)
        load(&line.world.commands.items[i], argv);
    relaunch_for_window(argv);
    relaunch_tidy_up();
    if (!setup_job(&line))
        diag_exit(EXIT_FAILURE);
    failure_watch_platform();
    failure_catch_crashes();
    failure_watch_memory();
    diag_set_last_words(explain_failure);
    debug_prepare_sanitizer();
    process_prepare();
    parallel_start();
    if (line.advises)
        advice_start();
    simulate();
    bool output_is_whole = streams_finish();
    int status = summary_report();
    if (line.advises)
        advice_print();
    if (job.living_ranks == 0 && !sample_save() && status == EXIT_SUCCESS)
        status = EXIT_FAILURE;
    if (job.engine.stats) {
        diag_line("smpi: %lu messages were delivered", job.deliveries);
        stats_print(job.engine.stats, job.engine.excursions ? job.engine.workers.count : 1);
    }
    if (!output_is_whole && status == EXIT_SUCCESS)
        diag_fatal("some of the program's output could not be written; check that there is room for it");
    diag_exit(status);
}

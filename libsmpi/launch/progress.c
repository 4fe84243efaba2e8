/* The line is drawn at the cursor, which then goes back, so whatever is printed next lands where it would have. */
#include "libsmpi/launch/progress.h"

#include "kernel/base/real_time.h"
#include "libsmpi/job/job.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define SAVE_CURSOR "\0337"
#define RESTORE_CURSOR "\0338"
#define NO_WRAPPING "\033[?7l"
#define WRAPPING "\033[?7h"
#define ERASE_REST_OF_LINE "\033[K"

static const double FIRST_SECONDS = 1;
static const double PERIOD_SECONDS = 0.25;

static double started, next_drawing;
static bool is_drawn;

bool progress_start(void)
{
    const char *terminal = getenv("TERM");
    if (!diag_shows(DIAG_NOTE) || !isatty(STDERR_FILENO) || (terminal && strcmp(terminal, "dumb") == 0))
        return false;
    started = real_seconds(CLOCK_MONOTONIC_COARSE);
    next_drawing = started + FIRST_SECONDS;
    diag_set_hook(progress_erase);
    return true;
}

void progress_update(void)
{
    double now = real_seconds(CLOCK_MONOTONIC_COARSE);
    if (now < next_drawing)
        return;
    next_drawing = now + PERIOD_SECONDS;
    if (tcgetpgrp(STDERR_FILENO) != getpgrp())
        return;
    dprintf(STDERR_FILENO,
            SAVE_CURSOR NO_WRAPPING
            "smpi: %.6f s simulated in %.0f s; %lu messages; %u of %u ranks running" ERASE_REST_OF_LINE WRAPPING
                RESTORE_CURSOR,
            job.engine.agenda.now, now - started, job.deliveries, job.living_ranks, job.rank_count);
    is_drawn = true;
}

void progress_erase(void)
{
    if (is_drawn)
        dprintf(STDERR_FILENO, ERASE_REST_OF_LINE);
    is_drawn = false;
}

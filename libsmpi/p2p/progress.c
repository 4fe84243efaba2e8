#include "libsmpi/p2p/progress.h"

#include <math.h>

/* What comes at the very date that a wait ends was read along with what ended it. */
static bool is_attentive(const struct rank *rank)
{
    const struct agenda *agenda = &job.engine.agenda;
    if (job.config.protocol.progress == PROGRESS_IN_BACKGROUND || rank->is_always_attentive ||
        agenda->now - rank->attentive_date <= agenda->precision)
        return true;
    for (const struct thread *thread = &rank->main; thread && !rank->ended; thread = thread->next)
        if (thread->blocked || thread->hurried_poll)
            return true;
    return false;
}

/* The notices are a ring, of which the rank holds the newest. */
void progress_notify(struct rank *rank, struct notice *notice)
{
    notice->date = job.engine.agenda.now;
    notice->next = rank->last_notice ? rank->last_notice->next : notice;
    if (rank->last_notice)
        rank->last_notice->next = notice;
    rank->last_notice = notice;
    if (is_attentive(rank))
        progress_catch_up(rank, notice->date);
}

void progress_catch_up(struct rank *rank, double date)
{
    while (rank->last_notice && rank->last_notice->next->date <= date) {
        struct notice *oldest = rank->last_notice->next;
        if (oldest == rank->last_notice)
            rank->last_notice = NULL;
        else
            rank->last_notice->next = oldest->next;
        oldest->handle(oldest);
    }
}

void progress_finish(struct rank *rank)
{
    rank->is_always_attentive = true;
    progress_catch_up(rank, INFINITY);
}

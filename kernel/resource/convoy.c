#include "kernel/resource/convoy.h"

#include <math.h>

static struct activity *meld(struct activity *a, struct activity *b)
{
    if (!a || !b)
        return a ? a : b;
    bool a_first = a->end_work < b->end_work || (a->end_work == b->end_work && a->order < b->order);
    struct activity *parent = a_first ? a : b;
    struct activity *child = a_first ? b : a;
    child->sibling = parent->child;
    child->before = parent;
    if (parent->child)
        parent->child->before = child;
    parent->child = child;
    return parent;
}

/* The two passes of a pairing heap: meld neighbours, then meld the pairs from the last to the first. */
static struct activity *meld_siblings(struct activity *next)
{
    struct activity *pairs = NULL;
    while (next) {
        struct activity *a = next;
        struct activity *b = a->sibling;
        next = b ? b->sibling : NULL;
        struct activity *pair = meld(a, b);
        pair->sibling = pairs;
        pairs = pair;
    }
    struct activity *root = NULL;
    while (pairs) {
        struct activity *pair = pairs;
        pairs = pair->sibling;
        root = meld(root, pair);
    }
    return root;
}

static void catch_up(struct convoy *convoy, double now)
{
    double time = convoy->pace ? timeline_integral(convoy->pace, now) : now;
    convoy->work = convoy->first ? convoy->work + convoy->rate * (time - convoy->work_time) : 0;
    convoy->work_time = time;
}

void convoy_add(struct convoy *convoy, struct agenda *agenda, struct activity *activity, double work)
{
    catch_up(convoy, agenda->now);
    activity->end_work = convoy->work + work;
    activity->order = agenda->next_order++;
    activity->child = NULL;
    convoy->first = meld(convoy->first, activity);
    convoy->count++;
}

struct activity *convoy_take_finished(struct convoy *convoy, struct agenda *agenda)
{
    catch_up(convoy, agenda->now);
    double reached = convoy->work + convoy->rate * agenda->precision;
    struct activity *finished = convoy->first;
    struct activity *last = finished;
    /* The first one ends whatever rounding says: its event has fired. */
    do {
        struct activity *activity = convoy->first;
        convoy->first = meld_siblings(activity->child);
        convoy->count--;
        last->sibling = activity;
        last = activity;
    } while (convoy->first && convoy->first->end_work <= reached);
    last->sibling = NULL;
    return finished;
}

double convoy_work_left(struct convoy *convoy, const struct agenda *agenda, const struct activity *activity)
{
    catch_up(convoy, agenda->now);
    return fmax(0, activity->end_work - convoy->work);
}

double convoy_remove(struct convoy *convoy, struct agenda *agenda, struct activity *activity)
{
    double left = convoy_work_left(convoy, agenda, activity);
    struct activity *orphans = meld_siblings(activity->child);
    if (activity == convoy->first) {
        convoy->first = NULL;
        agenda_cancel(agenda, &convoy->due);
    } else {
        struct activity *before = activity->before;
        *(before->child == activity ? &before->child : &before->sibling) = activity->sibling;
        if (activity->sibling)
            activity->sibling->before = before;
    }
    convoy->first = meld(convoy->first, orphans);
    convoy->count--;
    return left;
}

double convoy_halt(struct convoy *convoy, struct agenda *agenda)
{
    agenda_cancel(agenda, &convoy->due);
    return convoy_work_left(convoy, agenda, convoy->first);
}

void convoy_resume(struct convoy *convoy, const struct agenda *agenda, double left, double rate)
{
    convoy->work = convoy->first->end_work - left;
    convoy->work_time = agenda->now;
    convoy->rate = rate;
}

void convoy_set_rate(struct convoy *convoy, struct agenda *agenda, double rate)
{
    catch_up(convoy, agenda->now);
    convoy->rate = rate;
    double left = convoy->first->end_work - convoy->work;
    double time = left > 0 ? left / rate : 0;
    double date = agenda->now + time;
    if (convoy->pace && time < INFINITY)
        date = fmax(agenda->now, timeline_reach(convoy->pace, convoy->work_time + time));
    if (date < INFINITY)
        agenda_schedule(agenda, &convoy->due, date);
    else
        agenda_cancel(agenda, &convoy->due);
}

void activities_finish(struct activity *first)
{
    while (first) {
        struct activity *activity = first;
        first = activity->sibling;
        activity->finish(activity);
    }
}

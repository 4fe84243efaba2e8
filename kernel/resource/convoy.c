#include "kernel/resource/convoy.h"

static struct activity *meld(struct activity *a, struct activity *b)
{
    if (!a || !b)
        return a ? a : b;
    bool a_first = a->end_work < b->end_work || (a->end_work == b->end_work && a->order < b->order);
    struct activity *parent = a_first ? a : b;
    struct activity *child = a_first ? b : a;
    child->sibling = parent->child;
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
    convoy->work = convoy->first ? convoy->work + convoy->rate * (now - convoy->work_date) : 0;
    convoy->work_date = now;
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

void convoy_set_rate(struct convoy *convoy, struct agenda *agenda, double rate)
{
    catch_up(convoy, agenda->now);
    convoy->rate = rate;
    double left = convoy->first->end_work - convoy->work;
    agenda_schedule(agenda, &convoy->due, agenda->now + (left > 0 ? left / rate : 0));
}

void activities_finish(struct activity *first)
{
    while (first) {
        struct activity *activity = first;
        first = activity->sibling;
        activity->finish(activity);
    }
}

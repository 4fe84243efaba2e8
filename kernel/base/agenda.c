/* A 4-ary heap, whose entries carry their keys so that sifting touches no event but to note its position.
 * Many events share a date, so an entry is a queue: an event joins the newest entry of its date if that is still
 * remembered, and then costs no sifting, coming or going. */
#include "kernel/base/agenda.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { ARITY = 4 };
/* The position of an event that is behind the first of its queue. */
#define QUEUED SIZE_MAX

static bool precedes(const struct agenda_entry *a, const struct agenda_entry *b)
{
    return a->date < b->date || (a->date == b->date && a->order < b->order);
}

static void put(struct agenda *agenda, size_t index, struct agenda_entry entry)
{
    agenda->heap.items[index] = entry;
    entry.event->position = index + 1;
}

/* Puts an entry where it belongs, starting from the hole at `index`. As a struct, it would be passed through memory. */
static inline void sift(struct agenda *agenda, size_t index, double date, uint64_t order, struct event *event)
{
    struct agenda_entry entry = {date, order, event};
    struct agenda_entry *heap = agenda->heap.items;
    size_t count = agenda->heap.count;
    while (index > 0 && precedes(&entry, &heap[(index - 1) / ARITY])) {
        put(agenda, index, heap[(index - 1) / ARITY]);
        index = (index - 1) / ARITY;
    }
    for (size_t first = index * ARITY + 1; first < count; first = index * ARITY + 1) {
        size_t end = first + ARITY < count ? first + ARITY : count;
        size_t least = first;
        for (size_t child = first + 1; child < end; child++)
            if (precedes(&heap[child], &heap[least]))
                least = child;
        if (!precedes(&heap[least], &entry))
            break;
        put(agenda, index, heap[least]);
        index = least;
    }
    put(agenda, index, entry);
}

struct agenda agenda_with_precision(double precision)
{
    static const double ROUNDING_SECONDS = 1e-9;
    return (struct agenda){.precision = fmin(precision, ROUNDING_SECONDS),
                           .window = precision > ROUNDING_SECONDS ? precision : 0};
}

void agenda_destroy(struct agenda *agenda)
{
    free(agenda->heap.items);
    *agenda = (struct agenda){0};
}

static struct agenda_memo *memo_for(struct agenda *agenda, double date)
{
    uint64_t bits = 0;
    memcpy(&bits, &date, sizeof bits);
    return &agenda->memos[bits * 0x9e3779b97f4a7c15 >> (64 - AGENDA_MEMO_BITS)];
}

static struct event *next_of(const struct event *event)
{
    return CONTAINER_OF(event->queue.next, struct event, queue);
}

/* Its entry goes to `heir`, which may be NULL. */
static void bequeath_memo(struct agenda *agenda, const struct event *event, struct event *heir)
{
    struct agenda_memo *memo = memo_for(agenda, agenda->heap.items[event->position - 1].date);
    if (memo->first == event)
        memo->first = heir;
}

void agenda_schedule(struct agenda *agenda, struct event *event, double date)
{
    struct agenda_memo *memo = memo_for(agenda, date);
    bool is_alone = event->position != 0 && list_is_empty(&event->queue);
    if (is_alone && !(memo->first && memo->date == date)) {
        bequeath_memo(agenda, event, NULL);
    } else {
        agenda_cancel(agenda, event);
        agenda->count++;
        if (memo->first && memo->date == date) {
            list_append(&memo->first->queue, &event->queue);
            event->position = QUEUED;
            return;
        }
        list_init(&event->queue);
        ARRAY_PUSH(agenda->heap, (struct agenda_entry){0});
        event->position = agenda->heap.count;
    }
    *memo = (struct agenda_memo){date, event};
    sift(agenda, event->position - 1, date, agenda->next_order++, event);
}

void agenda_cancel(struct agenda *agenda, struct event *event)
{
    if (event->position == 0)
        return;
    size_t hole = event->position - 1;
    agenda->count--;
    if (list_is_empty(&event->queue)) {
        bequeath_memo(agenda, event, NULL);
        const struct agenda_entry *last = &agenda->heap.items[--agenda->heap.count];
        if (hole < agenda->heap.count)
            sift(agenda, hole, last->date, last->order, last->event);
    } else {
        if (event->position != QUEUED) {
            bequeath_memo(agenda, event, next_of(event));
            agenda->heap.items[hole].event = next_of(event);
            next_of(event)->position = event->position;
        }
        list_remove(&event->queue);
    }
    event->position = 0;
}

bool agenda_fire_due(struct agenda *agenda)
{
    bool fired = false;
    while (agenda->heap.count > 0 && agenda->heap.items[0].date - agenda->now <= agenda->precision) {
        struct event *event = agenda->heap.items[0].event;
        __builtin_prefetch(event->queue.next->next, 1);
        agenda_cancel(agenda, event);
        event->fire(event);
        fired = true;
    }
    return fired;
}

static double last_date_by(const struct agenda *agenda, size_t index, double limit)
{
    if (index >= agenda->heap.count || agenda->heap.items[index].date > limit)
        return -INFINITY;
    double last = agenda->heap.items[index].date;
    for (size_t child = index * ARITY + 1; child <= index * ARITY + ARITY; child++)
        last = fmax(last, last_date_by(agenda, child, limit));
    return last;
}

double agenda_next_date(const struct agenda *agenda)
{
    if (agenda->count <= agenda->background)
        return INFINITY;
    double first = agenda->heap.items[0].date;
    return agenda->window > 0 ? last_date_by(agenda, 0, first + agenda->window) : first;
}

bool agenda_advance(struct agenda *agenda)
{
    double date = agenda_next_date(agenda);
    if (date < INFINITY)
        agenda->now = date;
    return date < INFINITY;
}

bool agenda_advance_by(struct agenda *agenda, double limit)
{
    bool has_event = agenda->count > 0 && agenda->heap.items[0].date <= limit;
    agenda->now = has_event ? last_date_by(agenda, 0, fmin(limit, agenda->heap.items[0].date + agenda->window)) : limit;
    return has_event;
}

void agenda_visit(const struct agenda *agenda, void (*visit)(struct event *event, void *context), void *context)
{
    for (size_t i = 0; i < agenda->heap.count; i++) {
        struct event *event = agenda->heap.items[i].event;
        do {
            visit(event, context);
            event = next_of(event);
        } while (event != agenda->heap.items[i].event);
    }
}

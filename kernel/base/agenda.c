/* A 4-ary heap, whose entries carry their keys so that sifting touches no event but to note its position. */
#include "kernel/base/agenda.h"

#include <stdlib.h>

enum { ARITY = 4 };

static bool precedes(const struct agenda_entry *a, const struct agenda_entry *b)
{
    return a->date < b->date || (a->date == b->date && a->order < b->order);
}

static void put(struct agenda *agenda, size_t index, struct agenda_entry entry)
{
    agenda->heap.items[index] = entry;
    entry.event->position = index + 1;
}

/* Puts `entry` where it belongs, starting from the hole at `index`. */
static inline void sift(struct agenda *agenda, size_t index, struct agenda_entry entry)
{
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

void agenda_destroy(struct agenda *agenda)
{
    free(agenda->heap.items);
    *agenda = (struct agenda){0};
}

void agenda_schedule(struct agenda *agenda, struct event *event, double date)
{
    struct agenda_entry entry = {date, agenda->next_order++, event};
    if (event->position == 0) {
        ARRAY_PUSH(agenda->heap, entry);
        event->position = agenda->heap.count;
    }
    sift(agenda, event->position - 1, entry);
}

void agenda_cancel(struct agenda *agenda, struct event *event)
{
    if (event->position == 0)
        return;
    size_t hole = event->position - 1;
    size_t last = --agenda->heap.count;
    event->position = 0;
    if (hole < last)
        sift(agenda, hole, agenda->heap.items[last]);
}

bool agenda_fire_due(struct agenda *agenda)
{
    bool fired = false;
    while (agenda->heap.count > 0 && agenda->heap.items[0].date - agenda->now <= agenda->precision) {
        struct event *event = agenda->heap.items[0].event;
        agenda_cancel(agenda, event);
        event->fire(event);
        fired = true;
    }
    return fired;
}

bool agenda_advance(struct agenda *agenda)
{
    if (agenda->heap.count <= agenda->background)
        return false;
    agenda->now = agenda->heap.items[0].date;
    return true;
}

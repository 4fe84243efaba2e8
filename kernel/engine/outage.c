#include "kernel/engine/outage.h"

#include <math.h>

static void look_ahead(struct outage_watch *watch)
{
    watch->on = timeline_value(watch->state, watch->date) > 0;
    watch->awaited &= !watch->on;
    watch->date = timeline_next_change(watch->state, watch->date);
    if (watch->date == INFINITY)
        return;
    agenda_schedule(watch->agenda, &watch->change, watch->date);
    watch->agenda->background += !watch->awaited;
}

static void change(struct event *event)
{
    struct outage_watch *watch = CONTAINER_OF(event, struct outage_watch, change);
    bool was_on = watch->on;
    watch->agenda->background -= !watch->awaited;
    look_ahead(watch);
    if (watch->on != was_on)
        watch->notify(watch);
}

void outage_watch_start(struct outage_watch *watch, struct agenda *agenda, struct cpu *cpu,
                        void (*notify)(struct outage_watch *watch))
{
    *watch = (struct outage_watch){.change.fire = change,
                                   .date = agenda->now + agenda->precision,
                                   .agenda = agenda,
                                   .state = &cpu->variation->state,
                                   .notify = notify};
    look_ahead(watch);
}

void outage_await_return(struct outage_watch *watch)
{
    if (watch->on || watch->awaited || watch->change.position == 0 || !timeline_may_rise(watch->state))
        return;
    watch->awaited = true;
    watch->agenda->background--;
}

void outage_stop_awaiting(struct outage_watch *watch)
{
    watch->agenda->background += watch->awaited && watch->change.position != 0;
    watch->awaited = false;
}

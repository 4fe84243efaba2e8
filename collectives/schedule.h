/* collectives/schedule.h: one rank's part in a collective, as steps that an executor takes in order.
 *
 * An algorithm only builds the schedule: it moves no data. Order is part of the model, because transfers that are
 * under way together share links. All the messages of a collective carry one tag, so those between two ranks match
 * in the order posted. Every transfer must be waited for before the schedule ends. */
#ifndef COLLECTIVES_SCHEDULE_H
#define COLLECTIVES_SCHEDULE_H

#include "kernel/base/memory.h"

#include <stdint.h>

/* What an algorithm knows of a datatype. It lies inside the executor's own description of the type. */
struct layout {
    size_t size;                      /* bytes of data in one element */
    ptrdiff_t extent;                 /* from one element to the next; it may be negative */
    ptrdiff_t true_lower, true_upper; /* the data of the element at address A lies in [A + lower, A + upper) */
    bool predefined;
};

/* `count` elements, the first at `address`. */
struct span {
    char *address;
    size_t count;
    const struct layout *layout;
};

enum step_kind {
    STEP_SEND,             /* a blocking send of `data` to `peer` */
    STEP_SYNCHRONOUS_SEND, /* the same, which also waits for its receive however short it is */
    STEP_POST_SEND,        /* starts a standard send */
    STEP_POST_RECEIVE,     /* starts a receive into `data` from `peer` */
    STEP_WAIT,             /* for the transfer posted at step `transfer` */
    STEP_WAIT_ALL,         /* for every transfer posted so far */
    STEP_COPY,             /* `source` into `data`; the layouts may differ, the bytes of data are as many */
    STEP_REDUCE,           /* `data` = `source` op `data`, element by element; same layout and count */
};

typedef uint32_t step_index;
#define NO_STEP UINT32_MAX

struct step {
    enum step_kind kind;
    union {
        int peer;
        step_index transfer;
    };
    struct span data, source;
    void *in_flight; /* the executor's; NULL when built */
};

/* How a library sends to one rank while it receives from another. */
enum exchange {
    EXCHANGE_POSTED,   /* it posts the send, then the receive, and waits for both */
    EXCHANGE_BLOCKING, /* it posts the receive, makes a blocking send, and waits */
};

/* All zeros is the empty schedule. Its memory comes from the pool. */
struct schedule {
    struct step *steps;
    step_index count, capacity;
    struct scratch *scratch;
    char *idle_room; /* if the executor will touch no scratch memory, the address that stands for it; else NULL */
    enum exchange exchange;
    const int *ranks; /* while steps are built for some of the ranks: the rank that each peer stands for; else NULL */
    /* An executor that can take steps while the rest is built sets `take_steps`, which takes those from `taken` on. */
    void (*take_steps)(struct schedule *schedule);
    step_index taken;
};

/* Frees the steps and the scratch memory, and leaves the schedule empty. */
void schedule_clear(struct schedule *schedule);
/* Memory for an algorithm's own use, which lasts until the schedule is cleared. */
void *schedule_table(struct schedule *schedule, size_t room);
/* Room for `count` elements, which lasts as long. Only steps may touch it. */
struct span schedule_scratch(struct schedule *schedule, size_t count, const struct layout *layout);
/* Keeps a long loop's schedule short: the steps so far may be taken now, and forgotten. No transfer may be under way
 * but `pending`, or NO_STEP. Returns the index that it has from now on; all other indices become void. */
step_index schedule_recycle(struct schedule *schedule, step_index pending);

void schedule_send(struct schedule *schedule, struct span data, int peer);
void schedule_synchronous_send(struct schedule *schedule, struct span data, int peer);
void schedule_receive(struct schedule *schedule, struct span data, int peer);
/* A send and a receive at once, in the manner of `schedule->exchange`. */
void schedule_exchange(struct schedule *schedule, struct span out, int destination, struct span in, int source);
step_index schedule_post_send(struct schedule *schedule, struct span data, int peer);
step_index schedule_post_receive(struct schedule *schedule, struct span data, int peer);
/* Does nothing for NO_STEP. */
void schedule_wait(struct schedule *schedule, step_index transfer);
void schedule_wait_all(struct schedule *schedule);
void schedule_copy(struct schedule *schedule, struct span source, struct span destination);
/* `accumulator` = `source` op `accumulator`: `source` is the operand from the lower ranks. */
void schedule_reduce(struct schedule *schedule, struct span source, struct span accumulator);

static inline size_t span_bytes(struct span span)
{
    return span.count * span.layout->size;
}

/* `count` elements, from element `first` of the span's array. */
static inline struct span span_slice(struct span span, ptrdiff_t first, size_t count)
{
    return (struct span){(char *)((uintptr_t)span.address + (uintptr_t)(first * span.layout->extent)), count,
                         span.layout};
}

#endif

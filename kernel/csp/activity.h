/* kernel/csp/activity.h: what all activities have in common. Each kind's struct begins with a csp_activity, and lies
 * in a block, or in its caller's room if the call waits for it. */
#ifndef KERNEL_CSP_ACTIVITY_H
#define KERNEL_CSP_ACTIVITY_H

#include "kernel/csp/blocks.h"

/* The functions run on the engine's side. */
struct activity_kind {
    const char *doing; /* for a deadlock: "receives from mailbox" */
    void (*start)(csp_activity *activity);
    /* Lets go of what it uses, as it is cancelled with that status. */
    void (*stop)(csp_activity *activity, csp_status status);
    /* Its owner has been suspended, resumed or moved from `old_host`. May be NULL. */
    void (*follow)(csp_activity *activity, csp_host old_host);
    /* What `doing` ends with, or NULL. May be NULL. */
    const char *(*subject)(const csp_activity *activity);
    bool ends_by_itself;
};

struct csp_activity {
    struct engine_request request;
    const struct activity_kind *kind;
    struct process *owner; /* NULL for `main`; not to be followed once it is detached */
    struct list node;      /* in the owner's list */
    struct wait *wait;
    csp_callback *callback;
    void *data;
    csp_status status;
    bool has_started, is_detached, is_in_room;
    bool is_part;    /* of another, so its callback is ours, and is called at once */
    bool is_counted; /* while an array of handles is checked */
    uint32_t tests;
    double tested_at;
};

/* For a caller. */

static inline void activity_init(csp_activity *activity, const struct activity_kind *kind, struct process *owner)
{
    *activity = (csp_activity){.kind = kind, .owner = owner, .status = CSP_PENDING};
    list_init(&activity->node);
}

/* Gives it to its owner, and posts its start; or, if its arguments were not `valid`, ends it. Returns it. */
csp_activity *activity_launch(csp_activity *activity, bool valid);
/* Frees one that has ended. `caller` is NULL on the engine's side. */
void activity_free(const struct process *caller, csp_activity *activity);
/* Likewise, through its handle, which becomes NULL. Returns its status. */
csp_status activity_collect(const struct process *caller, csp_activity **handle);
/* For a csp_start_ function that has found no platform. */
csp_activity *activity_without_platform(void);
/* Returns false after reporting that the caller may not use this handle. */
bool activity_check(const char *call, const struct process *caller, const csp_activity *activity);

/* For the engine's side. */

/* Whether one that `main` or a callback started is under way, and needs no process in order to end. */
bool activity_of_main_goes_on(void);
void activity_start(csp_activity *activity);
/* It may be freed by this. */
void activity_end(csp_activity *activity, csp_status status);
/* Stops it and ends it, unless it has ended. */
void activity_cancel(csp_activity *activity, csp_status status);

/* Undoes a wait, and wakes nobody. */
void wait_clear(struct wait *wait);
/* Undoes it, and wakes its caller. */
void wait_end(struct wait *wait);

#endif

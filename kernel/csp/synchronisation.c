/* Mutexes, conditions, semaphores and barriers: each is a queue of waiters, and a rule for letting them through. */
#include "kernel/csp/process.h"
#include "kernel/csp/waiting.h"

#include <stdlib.h>

struct queue {
    struct list waiters;
    int length;
};

struct csp_mutex {
    struct queue queue;
    struct hold hold;
    bool is_locked;
    struct process *holder;
};

struct csp_condition {
    struct queue queue;
};

struct csp_semaphore {
    struct queue queue;
    int64_t tokens;
};

struct csp_barrier {
    struct queue queue;
    int parties;
};

struct waiter {
    csp_activity activity;
    struct list node;
    struct queue *queue;
    csp_mutex *mutex; /* that a condition's waiter gives up */
};
FITS_A_ROOM(struct waiter);

/* Each object begins with its queue. */
static void *create(size_t bytes)
{
    struct queue *queue = xcalloc(1, bytes);
    list_init(&queue->waiters);
    return queue;
}

static int free_if_idle(void *queue)
{
    if (((struct queue *)queue)->length > 0)
        return CSP_INVALID;
    free(queue);
    return CSP_OK;
}

static csp_status destroy(const char *call, void *object, int (*try_freeing)(void *object))
{
    if (object && world_errand(try_freeing, object) != CSP_OK)
        return world_misuse(call, "it is held or waited for; destroy it once those processes are done with it");
    return CSP_OK;
}

static void enter_queue(csp_activity *activity)
{
    struct waiter *waiter = (struct waiter *)activity;
    list_append(&waiter->queue->waiters, &waiter->node);
    waiter->queue->length++;
}

static void leave_queue(csp_activity *activity, csp_status status)
{
    (void)status;
    struct waiter *waiter = (struct waiter *)activity;
    list_remove(&waiter->node);
    waiter->queue->length--;
}

/* Returns the first waiter's owner. Needs a waiter. */
static struct process *let_one_through(struct queue *queue)
{
    csp_activity *first = &CONTAINER_OF(queue->waiters.next, struct waiter, node)->activity;
    activity_cancel(first, CSP_OK);
    return first->owner;
}

static csp_status wait_in(const char *call, void *object, const struct activity_kind *kind, csp_mutex *mutex,
                          double timeout)
{
    struct waiter *waiter = waiting_room(world_caller());
    *waiter = (struct waiter){.queue = object, .mutex = mutex};
    activity_init(&waiter->activity, kind, world_caller());
    return world_check_pointer(call, "the object", object) ? waiting_perform(call, &waiter->activity, timeout)
                                                           : CSP_INVALID;
}

static csp_status act_on(const char *call, void *object, int (*action)(void *object))
{
    return world_check_pointer(call, "the object", object) ? world_errand(action, object) : CSP_INVALID;
}

/* Mutexes */

static void grant_if_free(csp_mutex *mutex)
{
    if (mutex->is_locked || mutex->queue.length == 0)
        return;
    mutex->is_locked = true;
    mutex->holder = let_one_through(&mutex->queue);
    if (mutex->holder)
        list_append(&mutex->holder->holds, &mutex->hold.node);
}

static int unlock(void *object)
{
    csp_mutex *mutex = object;
    if (mutex->holder)
        list_remove(&mutex->hold.node);
    mutex->is_locked = false;
    grant_if_free(mutex);
    return CSP_OK;
}

static void drop(struct hold *hold)
{
    unlock(CONTAINER_OF(hold, csp_mutex, hold));
}

static void start_locking(csp_activity *activity)
{
    enter_queue(activity);
    grant_if_free((csp_mutex *)((struct waiter *)activity)->queue);
}

static const char *holder_name(const csp_activity *activity)
{
    const csp_mutex *mutex = (const csp_mutex *)((const struct waiter *)activity)->queue;
    return mutex->holder ? mutex->holder->name : "main";
}

static const struct activity_kind LOCKING = {"waits for a mutex held by", start_locking, leave_queue,
                                             .subject = holder_name};

static bool is_held_by_caller(const csp_mutex *mutex)
{
    return mutex->is_locked && mutex->holder == world_caller();
}

static bool check_held(const char *call, const csp_mutex *mutex)
{
    if (!world_check_pointer(call, "the mutex", mutex))
        return false;
    if (!is_held_by_caller(mutex))
        world_misuse(call, "the caller does not hold the mutex; lock it first");
    return is_held_by_caller(mutex);
}

csp_mutex *csp_mutex_create(void)
{
    csp_mutex *mutex = create(sizeof *mutex);
    mutex->hold.drop = drop;
    return mutex;
}

csp_status csp_mutex_lock(csp_mutex *mutex, double timeout)
{
    if (mutex && is_held_by_caller(mutex))
        return world_misuse(__func__, "the caller holds this mutex already, and would wait for itself");
    return wait_in(__func__, mutex, &LOCKING, NULL, timeout);
}

csp_status csp_mutex_unlock(csp_mutex *mutex)
{
    return check_held(__func__, mutex) ? world_errand(unlock, mutex) : CSP_INVALID;
}

static int free_if_unlocked(void *mutex)
{
    return ((csp_mutex *)mutex)->is_locked ? CSP_INVALID : free_if_idle(mutex);
}

csp_status csp_mutex_destroy(csp_mutex *mutex)
{
    return destroy(__func__, mutex, free_if_unlocked);
}

/* Conditions */

static void start_awaiting(csp_activity *activity)
{
    enter_queue(activity);
    unlock(((struct waiter *)activity)->mutex);
}

static const struct activity_kind AWAITING = {
    .doing = "waits on a condition", .start = start_awaiting, .stop = leave_queue};

csp_condition *csp_condition_create(void)
{
    return create(sizeof(csp_condition));
}

csp_status csp_condition_wait(csp_condition *condition, csp_mutex *mutex, double timeout)
{
    csp_status status =
        check_held(__func__, mutex) ? wait_in(__func__, condition, &AWAITING, mutex, timeout) : CSP_INVALID;
    if (status == CSP_INVALID)
        return status;
    csp_status locking = wait_in(__func__, mutex, &LOCKING, NULL, CSP_FOREVER);
    return locking == CSP_OK ? status : locking;
}

static int let_first_through(void *queue)
{
    if (((struct queue *)queue)->length > 0)
        let_one_through(queue);
    return CSP_OK;
}

static int let_all_through(void *queue)
{
    while (((struct queue *)queue)->length > 0)
        let_one_through(queue);
    return CSP_OK;
}

csp_status csp_condition_signal(csp_condition *condition)
{
    return act_on(__func__, condition, let_first_through);
}

csp_status csp_condition_broadcast(csp_condition *condition)
{
    return act_on(__func__, condition, let_all_through);
}

csp_status csp_condition_destroy(csp_condition *condition)
{
    return destroy(__func__, condition, free_if_idle);
}

/* Semaphores */

static void hand_out_token(csp_semaphore *semaphore)
{
    if (semaphore->tokens == 0 || semaphore->queue.length == 0)
        return;
    semaphore->tokens--;
    let_one_through(&semaphore->queue);
}

static void start_acquiring(csp_activity *activity)
{
    enter_queue(activity);
    hand_out_token((csp_semaphore *)((struct waiter *)activity)->queue);
}

static const struct activity_kind ACQUIRING = {
    .doing = "waits on a semaphore", .start = start_acquiring, .stop = leave_queue};

csp_semaphore *csp_semaphore_create(int tokens)
{
    if (tokens < 0) {
        world_misuse(__func__, "the number of tokens is %d; it cannot be negative", tokens);
        return NULL;
    }
    csp_semaphore *semaphore = create(sizeof *semaphore);
    semaphore->tokens = tokens;
    return semaphore;
}

csp_status csp_semaphore_acquire(csp_semaphore *semaphore, double timeout)
{
    return wait_in(__func__, semaphore, &ACQUIRING, NULL, timeout);
}

static int add_token(void *object)
{
    csp_semaphore *semaphore = object;
    semaphore->tokens++;
    hand_out_token(semaphore);
    return CSP_OK;
}

csp_status csp_semaphore_release(csp_semaphore *semaphore)
{
    return act_on(__func__, semaphore, add_token);
}

csp_status csp_semaphore_destroy(csp_semaphore *semaphore)
{
    return destroy(__func__, semaphore, free_if_idle);
}

/* Barriers */

static void start_meeting(csp_activity *activity)
{
    csp_barrier *barrier = (csp_barrier *)((struct waiter *)activity)->queue;
    enter_queue(activity);
    if (barrier->queue.length == barrier->parties)
        let_all_through(&barrier->queue);
}

static const struct activity_kind MEETING = {
    .doing = "waits at a barrier", .start = start_meeting, .stop = leave_queue};

csp_barrier *csp_barrier_create(int parties)
{
    if (parties < 1) {
        world_misuse(__func__, "the number of parties is %d; give at least 1", parties);
        return NULL;
    }
    csp_barrier *barrier = create(sizeof *barrier);
    barrier->parties = parties;
    return barrier;
}

csp_status csp_barrier_wait(csp_barrier *barrier, double timeout)
{
    return wait_in(__func__, barrier, &MEETING, NULL, timeout);
}

csp_status csp_barrier_destroy(csp_barrier *barrier)
{
    return destroy(__func__, barrier, free_if_idle);
}

/* How a thread starts and ends. */
#include "libsmpi/threads/posix.h"

#include "kernel/context/thread_pointer.h"

#include <errno.h>
#include <limits.h>
#include <math.h>
#include <setjmp.h>
#include <stdlib.h>
#include <string.h>

void (*threads_exit_rank)(int status);

struct posix_thread *posix_of(struct thread *thread)
{
    if (!thread->posix)
        thread->posix = xcalloc(1, sizeof *thread->posix);
    return thread->posix;
}

static void free_if_done(struct thread *thread)
{
    struct posix_thread *posix = thread->posix;
    if (!posix->retired || !posix->detached)
        return;
    free(posix->values.items);
    free(posix->destructors.items);
    free(posix);
    free(thread->clock_loop);
    free(thread->trip);
    free(thread);
}

static void retire(struct actor *actor)
{
    struct thread *thread = CONTAINER_OF(actor, struct thread, actor);
    stacks_destroy(&thread->posix->stacks);
    thread->posix->retired = true;
    free_if_done(thread);
}

static _Noreturn void finish(struct rank *self)
{
    struct thread *thread = self->current;
    threads_destroy_local_data(self, true);
    threads_meet(self);
    posix_of(thread)->finished = true;
    park_wake(self, thread, INT_MAX);
    if (thread == &self->main) {
        while (rank_has_threads(self))
            threads_wait(self, "pthread_exit", self, INFINITY);
        threads_exit_rank(EXIT_SUCCESS);
    }
    struct thread **link = &self->main.next;
    while (*link && *link != thread)
        link = &(*link)->next;
    *link = thread->next;
    park_wake(self, self, 1);
    thread->actor.retire = retire;
    rank_end_thread(self);
}

static void run(struct actor *actor)
{
    struct thread *thread = CONTAINER_OF(actor, struct thread, actor);
    thread_resume(thread);
    fesetenv(&thread->posix->floating_point);
    errno = 0;
    call_start_burst();
    thread->posix->result = thread->posix->function(thread->posix->argument);
    finish(thread->rank);
}

static void warn_if_crowded(const struct rank *rank)
{
    static bool warned;
    uint32_t threads = 0;
    for (const struct thread *thread = &rank->main; thread && threads <= rank->cores; thread = thread->next)
        threads++;
    if (threads <= rank->cores || warned || !job.config.simulate_computation)
        return;
    warned = true;
    diag_warning(NO_PLACE,
                 "rank %d has more threads than its %u core%s, so they take turns; give the hosts more cores, or put "
                 "fewer ranks on each with -hostfile",
                 rank_number(rank), rank->cores, rank->cores > 1 ? "s" : "");
}

struct errand {
    struct engine_request post;
    struct thread *thread;
};

static void spawn(struct engine_request *post)
{
    struct thread *thread = CONTAINER_OF(post, struct errand, post)->thread;
    engine_spawn(&job.engine, &thread->actor, run, thread->rank->main.actor.cpu, thread->posix->stack);
}

/* A size that the program chose may leave no room for our frames and those of signals. */
static size_t stack_bytes_of(const pthread_attr_t *attributes)
{
    size_t asked = 0;
    if (attributes)
        pthread_attr_getstacksize(attributes, &asked);
    return asked > job.stacks.bytes ? asked : job.stacks.bytes;
}

static void give_memory(struct thread *thread, size_t stack_bytes)
{
    struct posix_thread *posix = thread->posix;
    if (!stacks_create(&posix->stacks, 1, stack_bytes + thread_pointer_room()))
        diag_exit(EXIT_FAILURE);
    posix->stack = stacks_get(&posix->stacks, 0);
    thread->pointer = thread_pointer_copy(job.window_end, posix->stack.top, window_bytes());
    posix->stack.top -= thread_pointer_room();
}

int rank_pthread_create(pthread_t *handle, const pthread_attr_t *attributes, void *(*function)(void *), void *argument)
{
    SELF_OR_RETURN(pthread_create(handle, attributes, function, argument));
    CALL_ENTER_TIMED("pthread_create", NULL);
    threads_set_traps();
    struct thread *thread = xcalloc(1, sizeof *thread);
    struct posix_thread *posix = posix_of(thread);
    int state = PTHREAD_CREATE_JOINABLE;
    if (attributes)
        pthread_attr_getdetachstate(attributes, &state);
    *posix = (struct posix_thread){function, argument, .detached = state == PTHREAD_CREATE_DETACHED};
    fegetenv(&posix->floating_point);
    give_memory(thread, stack_bytes_of(attributes));
    thread->rank = self;
    local_data_init(thread);
    thread->next = self->main.next;
    self->main.next = thread;
    *handle = (pthread_t)thread;
    warn_if_crowded(self);

    struct errand request = {.thread = thread};
    actor_post(rank_actor(self), &request.post, spawn);
    rank_yield(self);
    call_leave(self);
    return 0;
}

static int join_by(struct rank *self, pthread_t handle, void **result, double deadline)
{
    struct thread *thread = (struct thread *)handle;
    if (thread == self->current)
        return EDEADLK;
    if (posix_of(thread)->detached)
        return EINVAL;
    threads_meet(self);
    while (!thread->posix->finished) {
        threads_heed_cancellation(self);
        if (!threads_wait(self, "pthread_join", thread, deadline))
            return ETIMEDOUT;
    }
    if (result)
        *result = thread->posix->result;
    return rank_pthread_detach(handle);
}

int rank_pthread_join(pthread_t handle, void **result)
{
    SELF_OR_RETURN(pthread_join(handle, result));
    return join_by(self, handle, result, INFINITY);
}

static int rank_pthread_clockjoin_np(pthread_t handle, void **result, clockid_t clock, const struct timespec *time)
{
    SELF_OR_RETURN(pthread_clockjoin_np(handle, result, clock, time));
    return join_by(self, handle, result, threads_date_of(clock, time));
}

static int rank_pthread_timedjoin_np(pthread_t handle, void **result, const struct timespec *time)
{
    return rank_pthread_clockjoin_np(handle, result, CLOCK_REALTIME, time);
}

static int rank_pthread_tryjoin_np(pthread_t handle, void **result)
{
    SELF_OR_RETURN(pthread_tryjoin_np(handle, result));
    rank_sched_yield();
    return posix_of((struct thread *)handle)->finished ? rank_pthread_join(handle, result) : EBUSY;
}

int rank_pthread_detach(pthread_t handle)
{
    SELF_OR_RETURN(pthread_detach(handle));
    posix_of((struct thread *)handle)->detached = true;
    free_if_done((struct thread *)handle);
    return 0;
}

pthread_t rank_pthread_self(void)
{
    SELF_OR_RETURN(pthread_self());
    return (pthread_t)self->current;
}

/* C's cleanup handlers are reached by longjmp, when the unwinding has come to their frame; each then goes on with it.
 */
static _Unwind_Reason_Code stop_unwinding(int version, _Unwind_Action actions, _Unwind_Exception_Class kind,
                                          struct _Unwind_Exception *exception, struct _Unwind_Context *frame,
                                          void *rank)
{
    (void)version, (void)kind, (void)exception;
    struct rank *self = rank;
    struct posix_thread *posix = posix_of(self->current);
    __pthread_unwind_buf_t *cleanup = posix->cleanup;
    if (cleanup && ((actions & _UA_END_OF_STACK) || _Unwind_GetCFA(frame) > (uintptr_t)cleanup)) {
        posix->cleanup = cleanup->__pad[0];
        sigjmp_buf target; /* of which the handler keeps only the start */
        memcpy(target, cleanup->__cancel_jmp_buf, sizeof cleanup->__cancel_jmp_buf);
        siglongjmp(target, 1);
    }
    if (actions & _UA_END_OF_STACK)
        finish(self);
    return _URC_NO_REASON;
}

static _Noreturn void rank_unwind(void)
{
    struct rank *self = job.running;
    struct posix_thread *posix = posix_of(self->current);
    posix->ignores_cancellation = true;
    _Unwind_ForcedUnwind(&posix->unwinding, stop_unwinding, self);
    finish(self);
}

void rank_pthread_exit(void *result)
{
    struct rank *self = rank_current();
    if (!self)
        pthread_exit(result);
    posix_of(self->current)->result = result;
    rank_unwind();
}

static void rank_push_cleanup(__pthread_unwind_buf_t *cleanup)
{
    struct posix_thread *posix = posix_of(job.running->current);
    cleanup->__pad[0] = posix->cleanup;
    posix->cleanup = cleanup;
}

static void rank_pop_cleanup(__pthread_unwind_buf_t *cleanup)
{
    posix_of(job.running->current)->cleanup = cleanup->__pad[0];
}

void threads_heed_cancellation(struct rank *self)
{
    const struct posix_thread *posix = self->current->posix;
    if (posix && posix->cancelled && !posix->ignores_cancellation)
        rank_pthread_exit(PTHREAD_CANCELED);
}

static void rank_pthread_testcancel(void)
{
    if (rank_current())
        threads_heed_cancellation(job.running);
}

static void interrupt(struct engine_request *post)
{
    park_interrupt(CONTAINER_OF(post, struct errand, post)->thread);
}

static int rank_pthread_cancel(pthread_t handle)
{
    SELF_OR_RETURN(pthread_cancel(handle));
    threads_meet(self);
    struct errand request = {.thread = (struct thread *)handle};
    posix_of(request.thread)->cancelled = true;
    CALL_ENTER_TIMED("pthread_cancel", NULL);
    if (!request.thread->posix->finished)
        actor_post(rank_actor(self), &request.post, interrupt);
    rank_yield(self);
    call_leave(self);
    return 0;
}

static int rank_pthread_setcancelstate(int state, int *old_state)
{
    SELF_OR_RETURN(pthread_setcancelstate(state, old_state));
    struct posix_thread *posix = posix_of(self->current);
    if (old_state)
        *old_state = posix->ignores_cancellation ? PTHREAD_CANCEL_DISABLE : PTHREAD_CANCEL_ENABLE;
    posix->ignores_cancellation = state == PTHREAD_CANCEL_DISABLE;
    return 0;
}

const struct replacement thread_replacements[] = {
    REPLACE_BY_NAME(pthread_create),
    REPLACE_BY_NAME(pthread_join),
    REPLACE_BY_NAME(pthread_clockjoin_np),
    REPLACE_BY_NAME(pthread_timedjoin_np),
    REPLACE_BY_NAME(pthread_tryjoin_np),
    REPLACE_BY_NAME(pthread_detach),
    REPLACE_BY_NAME(pthread_self),
    REPLACE_BY_NAME(pthread_exit),
    REPLACE_BY_NAME(pthread_cancel),
    REPLACE_BY_NAME(pthread_testcancel),
    REPLACE_BY_NAME(pthread_setcancelstate),
    REPLACE(__pthread_register_cancel, rank_push_cleanup),
    REPLACE(__pthread_unregister_cancel, rank_pop_cleanup),
    REPLACE(__pthread_unwind_next, rank_unwind),
    {0},
};

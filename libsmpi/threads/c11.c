/* C11's threads. In glibc their objects are POSIX's, and only the results differ. */
#include "libsmpi/threads/posix.h"

#include <errno.h>
#include <stdlib.h>
#include <threads.h>

static int result_of(int error)
{
    if (error == EBUSY || error == ETIMEDOUT)
        return error == EBUSY ? thrd_busy : thrd_timedout;
    return error ? thrd_error : thrd_success;
}

struct start {
    thrd_start_t function;
    void *argument;
};

static void *run(void *context)
{
    struct start start = *(struct start *)context;
    free(context);
    return (void *)(intptr_t)start.function(start.argument);
}

static int rank_thrd_create(thrd_t *handle, thrd_start_t function, void *argument)
{
    struct start *start = xmalloc(sizeof *start);
    *start = (struct start){function, argument};
    return result_of(rank_pthread_create(handle, NULL, run, start));
}

static int rank_thrd_join(thrd_t handle, int *result)
{
    void *value = NULL;
    int error = rank_pthread_join(handle, &value);
    if (result)
        *result = (int)(intptr_t)value;
    return result_of(error);
}

static void rank_thrd_exit(int result)
{
    rank_pthread_exit((void *)(intptr_t)result);
}

static int rank_mtx_timedlock(pthread_mutex_t *mutex, const struct timespec *time)
{
    return result_of(rank_pthread_mutex_timedlock(mutex, time));
}

static int rank_mtx_lock(pthread_mutex_t *mutex)
{
    return rank_mtx_timedlock(mutex, NULL);
}

static int rank_mtx_trylock(pthread_mutex_t *mutex)
{
    return result_of(rank_pthread_mutex_trylock(mutex));
}

static int rank_cnd_timedwait(pthread_cond_t *condition, pthread_mutex_t *mutex, const struct timespec *time)
{
    return result_of(rank_pthread_cond_timedwait(condition, mutex, time));
}

static int rank_cnd_wait(pthread_cond_t *condition, pthread_mutex_t *mutex)
{
    return rank_cnd_timedwait(condition, mutex, NULL);
}

/* Success is 0 in both, and the rest fail only when misused. */
const struct replacement c11_replacements[] = {
    REPLACE_BY_NAME(thrd_create),
    REPLACE_BY_NAME(thrd_join),
    REPLACE_BY_NAME(thrd_exit),
    REPLACE_BY_NAME(mtx_lock),
    REPLACE_BY_NAME(mtx_timedlock),
    REPLACE_BY_NAME(mtx_trylock),
    REPLACE_BY_NAME(cnd_wait),
    REPLACE_BY_NAME(cnd_timedwait),
    REPLACE(thrd_detach, rank_pthread_detach),
    REPLACE(thrd_current, rank_pthread_self),
    REPLACE(thrd_yield, rank_sched_yield),
    REPLACE(mtx_unlock, rank_pthread_mutex_unlock),
    REPLACE(cnd_signal, rank_pthread_cond_signal),
    REPLACE(cnd_broadcast, rank_pthread_cond_broadcast),
    REPLACE(call_once, rank_pthread_once),
    REPLACE(tss_create, rank_pthread_key_create),
    REPLACE(tss_delete, rank_pthread_key_delete),
    REPLACE(tss_get, rank_pthread_getspecific),
    REPLACE(tss_set, rank_pthread_setspecific),
    {0},
};

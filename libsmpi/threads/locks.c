/* What threads wait on. One thread runs at a time and is never interrupted here, so nothing needs to be atomic.
 * The objects are made and destroyed by libc, and left as it would leave them whenever they are free. */
#include "libsmpi/threads/posix.h"

#include <errno.h>
#include <limits.h>
#include <math.h>
#include <semaphore.h>

/* Bits of glibc's objects that their static initializers have fixed for good. */
enum { MUTEX_KIND_MASK = 3, CONDITION_IS_MONOTONIC = 2, ONCE_RUNNING = 1, ONCE_DONE = 2 };

static int own_number(const struct rank *self)
{
    return (int)self->current->actor.number + 1;
}

static int try_mutex(struct rank *self, pthread_mutex_t *mutex)
{
    bool recursive = (mutex->__data.__kind & MUTEX_KIND_MASK) == PTHREAD_MUTEX_RECURSIVE;
    if (mutex->__data.__lock && !(recursive && mutex->__data.__owner == own_number(self)))
        return EBUSY;
    mutex->__data.__lock = 1;
    mutex->__data.__owner = own_number(self);
    mutex->__data.__count++;
    return 0;
}

/* A loop of failed tries waits for another thread, so each lets time pass. */
static int after_try(int error)
{
    if (error)
        rank_sched_yield();
    return error;
}

int rank_pthread_mutex_trylock(pthread_mutex_t *mutex)
{
    SELF_OR_RETURN(pthread_mutex_trylock(mutex));
    threads_meet_soon(self);
    return after_try(try_mutex(self, mutex));
}

static int lock_mutex(struct rank *self, pthread_mutex_t *mutex, double deadline)
{
    threads_meet_soon(self);
    while (try_mutex(self, mutex) != 0) {
        if (mutex->__data.__owner == own_number(self) &&
            (mutex->__data.__kind & MUTEX_KIND_MASK) == PTHREAD_MUTEX_ERRORCHECK)
            return EDEADLK;
        if (!threads_wait(self, "pthread_mutex_lock", mutex, deadline))
            return ETIMEDOUT;
    }
    return 0;
}

static int rank_pthread_mutex_lock(pthread_mutex_t *mutex)
{
    SELF_OR_RETURN(pthread_mutex_lock(mutex));
    return lock_mutex(self, mutex, INFINITY);
}

static int rank_pthread_mutex_clocklock(pthread_mutex_t *mutex, clockid_t clock, const struct timespec *time)
{
    SELF_OR_RETURN(time ? pthread_mutex_clocklock(mutex, clock, time) : pthread_mutex_lock(mutex));
    return lock_mutex(self, mutex, threads_date_of(clock, time));
}

int rank_pthread_mutex_timedlock(pthread_mutex_t *mutex, const struct timespec *time)
{
    return rank_pthread_mutex_clocklock(mutex, CLOCK_REALTIME, time);
}

static int unlock_mutex(struct rank *self, pthread_mutex_t *mutex)
{
    int kind = mutex->__data.__kind & MUTEX_KIND_MASK;
    if ((kind == PTHREAD_MUTEX_RECURSIVE || kind == PTHREAD_MUTEX_ERRORCHECK) &&
        mutex->__data.__owner != own_number(self))
        return EPERM;
    if (mutex->__data.__count > 1) {
        mutex->__data.__count--;
        return 0;
    }
    mutex->__data.__lock = 0;
    mutex->__data.__owner = 0;
    mutex->__data.__count = 0;
    park_wake(self, mutex, 1);
    return 0;
}

int rank_pthread_mutex_unlock(pthread_mutex_t *mutex)
{
    SELF_OR_RETURN(pthread_mutex_unlock(mutex));
    threads_meet_soon(self);
    return unlock_mutex(self, mutex);
}

static int rank_pthread_cond_clockwait(pthread_cond_t *condition, pthread_mutex_t *mutex, clockid_t clock,
                                       const struct timespec *time)
{
    SELF_OR_RETURN(time ? pthread_cond_clockwait(condition, mutex, clock, time) : pthread_cond_wait(condition, mutex));
    threads_meet(self);
    threads_heed_cancellation(self);
    int error = unlock_mutex(self, mutex);
    if (error)
        return error;
    bool in_time = threads_wait(self, "pthread_cond_wait", condition, threads_date_of(clock, time));
    lock_mutex(self, mutex, INFINITY);
    threads_heed_cancellation(self);
    return in_time ? 0 : ETIMEDOUT;
}

int rank_pthread_cond_timedwait(pthread_cond_t *condition, pthread_mutex_t *mutex, const struct timespec *time)
{
    clockid_t clock = condition->__data.__wrefs & CONDITION_IS_MONOTONIC ? CLOCK_MONOTONIC : CLOCK_REALTIME;
    return rank_pthread_cond_clockwait(condition, mutex, clock, time);
}

static int rank_pthread_cond_wait(pthread_cond_t *condition, pthread_mutex_t *mutex)
{
    return rank_pthread_cond_timedwait(condition, mutex, NULL);
}

static int wake(struct rank *self, const void *address, int most)
{
    threads_meet_soon(self);
    park_wake(self, address, most);
    return 0;
}

int rank_pthread_cond_signal(pthread_cond_t *condition)
{
    SELF_OR_RETURN(pthread_cond_signal(condition));
    return wake(self, condition, 1);
}

int rank_pthread_cond_broadcast(pthread_cond_t *condition)
{
    SELF_OR_RETURN(pthread_cond_broadcast(condition));
    return wake(self, condition, INT_MAX);
}

/* For the objects that libc's own try, and release, can keep. `attempt` returns 0 once it has the object. */
static int acquire(struct rank *self, const char *name, int (*attempt)(void *), void *object, double deadline)
{
    threads_meet_soon(self);
    while (attempt(object) != 0)
        if (!threads_wait(self, name, object, deadline))
            return ETIMEDOUT;
    return 0;
}

#define DEFINE_RWLOCK(way)                                                                                             \
    static int attempt_##way(void *lock)                                                                               \
    {                                                                                                                  \
        return pthread_rwlock_try##way(lock);                                                                          \
    }                                                                                                                  \
    static int rank_pthread_rwlock_clock##way(pthread_rwlock_t *lock, clockid_t clock, const struct timespec *time)    \
    {                                                                                                                  \
        SELF_OR_RETURN(time ? pthread_rwlock_clock##way(lock, clock, time) : pthread_rwlock_##way(lock));              \
        return acquire(self, "pthread_rwlock_" #way, attempt_##way, lock, threads_date_of(clock, time));               \
    }                                                                                                                  \
    static int rank_pthread_rwlock_timed##way(pthread_rwlock_t *lock, const struct timespec *time)                     \
    {                                                                                                                  \
        return rank_pthread_rwlock_clock##way(lock, CLOCK_REALTIME, time);                                             \
    }                                                                                                                  \
    static int rank_pthread_rwlock_##way(pthread_rwlock_t *lock)                                                       \
    {                                                                                                                  \
        return rank_pthread_rwlock_timed##way(lock, NULL);                                                             \
    }                                                                                                                  \
    static int rank_pthread_rwlock_try##way(pthread_rwlock_t *lock)                                                    \
    {                                                                                                                  \
        return after_try(attempt_##way(lock));                                                                         \
    }
DEFINE_RWLOCK(rdlock)
DEFINE_RWLOCK(wrlock)

static int rank_pthread_rwlock_unlock(pthread_rwlock_t *lock)
{
    if (rank_current())
        wake(job.running, lock, INT_MAX);
    return pthread_rwlock_unlock(lock);
}

static int attempt_spin(void *lock)
{
    return pthread_spin_trylock(lock);
}

static int rank_pthread_spin_lock(pthread_spinlock_t *lock)
{
    SELF_OR_RETURN(pthread_spin_lock(lock));
    return acquire(self, "pthread_spin_lock", attempt_spin, (void *)lock, INFINITY);
}

static int rank_pthread_spin_trylock(pthread_spinlock_t *lock)
{
    return after_try(pthread_spin_trylock(lock));
}

static int rank_pthread_spin_unlock(pthread_spinlock_t *lock)
{
    if (rank_current())
        wake(job.running, (void *)lock, 1);
    return pthread_spin_unlock(lock);
}

static int attempt_semaphore(void *semaphore)
{
    threads_heed_cancellation(job.running);
    return sem_trywait(semaphore);
}

static int rank_sem_clockwait(sem_t *semaphore, clockid_t clock, const struct timespec *time)
{
    SELF_OR_RETURN(time ? sem_clockwait(semaphore, clock, time) : sem_wait(semaphore));
    int own_errno = errno;
    int error = acquire(self, "sem_wait", attempt_semaphore, semaphore, threads_date_of(clock, time));
    errno = error ? error : own_errno;
    return error ? -1 : 0;
}

static int rank_sem_timedwait(sem_t *semaphore, const struct timespec *time)
{
    return rank_sem_clockwait(semaphore, CLOCK_REALTIME, time);
}

static int rank_sem_wait(sem_t *semaphore)
{
    return rank_sem_timedwait(semaphore, NULL);
}

static int rank_sem_trywait(sem_t *semaphore)
{
    return after_try(sem_trywait(semaphore));
}

static int rank_sem_post(sem_t *semaphore)
{
    if (rank_current())
        wake(job.running, semaphore, 1);
    return sem_post(semaphore);
}

struct barrier {
    unsigned size, waiting, round;
};

static int rank_pthread_barrier_init(pthread_barrier_t *object, const pthread_barrierattr_t *attributes, unsigned size)
{
    SELF_OR_RETURN(pthread_barrier_init(object, attributes, size));
    *(struct barrier *)object = (struct barrier){size, 0, 0};
    return size > 0 ? 0 : EINVAL;
}

static int rank_pthread_barrier_wait(pthread_barrier_t *object)
{
    SELF_OR_RETURN(pthread_barrier_wait(object));
    struct barrier *barrier = (struct barrier *)object;
    threads_meet(self);
    unsigned round = barrier->round;
    if (++barrier->waiting == barrier->size) {
        *barrier = (struct barrier){barrier->size, 0, round + 1};
        park_wake(self, barrier, INT_MAX);
        return PTHREAD_BARRIER_SERIAL_THREAD;
    }
    while (barrier->round == round)
        threads_wait(self, "pthread_barrier_wait", barrier, INFINITY);
    return 0;
}

/* The last thread through may destroy the barrier while the others have yet to look at it. */
static int rank_pthread_barrier_destroy(pthread_barrier_t *object)
{
    SELF_OR_RETURN(pthread_barrier_destroy(object));
    return rank_sched_yield();
}

/* If an exception leaves the function, the next caller runs it again. */
static void end_once(pthread_once_t *const *once)
{
    if (**once == ONCE_RUNNING)
        **once = PTHREAD_ONCE_INIT;
    park_wake(job.running, *once, INT_MAX);
}

int rank_pthread_once(pthread_once_t *once, void (*function)(void))
{
    SELF_OR_RETURN(pthread_once(once, function));
    while (*once == ONCE_RUNNING)
        threads_wait(self, "pthread_once", once, INFINITY);
    if (*once != ONCE_DONE) {
        pthread_once_t *running __attribute__((cleanup(end_once))) = once;
        *running = ONCE_RUNNING;
        function();
        *running = ONCE_DONE;
    }
    return 0;
}

/* clang-format off */
const struct replacement lock_replacements[] = {
    REPLACE_BY_NAME(pthread_mutex_lock), REPLACE_BY_NAME(pthread_mutex_trylock),
    REPLACE_BY_NAME(pthread_mutex_timedlock), REPLACE_BY_NAME(pthread_mutex_clocklock),
    REPLACE_BY_NAME(pthread_mutex_unlock),
    REPLACE_BY_NAME(pthread_cond_wait), REPLACE_BY_NAME(pthread_cond_timedwait),
    REPLACE_BY_NAME(pthread_cond_clockwait), REPLACE_BY_NAME(pthread_cond_signal),
    REPLACE_BY_NAME(pthread_cond_broadcast),
    REPLACE_BY_NAME(pthread_rwlock_rdlock), REPLACE_BY_NAME(pthread_rwlock_tryrdlock),
    REPLACE_BY_NAME(pthread_rwlock_timedrdlock), REPLACE_BY_NAME(pthread_rwlock_clockrdlock),
    REPLACE_BY_NAME(pthread_rwlock_wrlock), REPLACE_BY_NAME(pthread_rwlock_trywrlock),
    REPLACE_BY_NAME(pthread_rwlock_timedwrlock), REPLACE_BY_NAME(pthread_rwlock_clockwrlock),
    REPLACE_BY_NAME(pthread_rwlock_unlock),
    REPLACE_BY_NAME(pthread_spin_lock), REPLACE_BY_NAME(pthread_spin_trylock), REPLACE_BY_NAME(pthread_spin_unlock),
    REPLACE_BY_NAME(sem_wait), REPLACE_BY_NAME(sem_trywait), REPLACE_BY_NAME(sem_timedwait),
    REPLACE_BY_NAME(sem_clockwait), REPLACE_BY_NAME(sem_post),
    REPLACE_BY_NAME(pthread_barrier_init), REPLACE_BY_NAME(pthread_barrier_wait),
    REPLACE_BY_NAME(pthread_barrier_destroy),
    REPLACE_BY_NAME(pthread_once),
    {0},
};
/* clang-format on */

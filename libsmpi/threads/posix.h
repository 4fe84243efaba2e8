/* libsmpi/threads/posix.h: POSIX's state of a thread, and the replacements that C11's threads are built on. */
#ifndef LIBSMPI_THREADS_POSIX_H
#define LIBSMPI_THREADS_POSIX_H

#include "libsmpi/threads/threads.h"

#include <fenv.h>
#include <unwind.h>

struct destructor {
    void (*function)(void *argument);
    void *argument;
};

struct key {
    bool in_use;
    void (*destroy)(void *value);
};

/* A pthread_t is the address of a struct thread. */
struct posix_thread {
    void *(*function)(void *argument);
    void *argument, *result;
    bool finished, detached, retired, cancelled, ignores_cancellation;
    bool was_trapped;     /* its burst began as it came back from a trap */
    struct stacks stacks; /* one, whose top holds its thread-local data */
    struct stack stack;
    fenv_t floating_point; /* its creator's */
    struct _Unwind_Exception unwinding;
    __pthread_unwind_buf_t *cleanup; /* the innermost pthread_cleanup_push */
    ARRAY_OF(void *) values;         /* by key */
    ARRAY_OF(struct destructor) destructors;
    unsigned idle_ticks;
    double yielding_since, last_yield;
    char name[16];
    /* The rank's, kept by its main thread. */
    ARRAY_OF(struct key) keys;
    ARRAY_OF(const struct program *) plugins; /* that it has opened */
};

/* Made on first use. */
struct posix_thread *posix_of(struct thread *thread);
void local_data_init(struct thread *thread);
/* Drops the burst so far, which is the way into a trap or out of one: far more than a real wait would cost. */
void threads_forget_trap(struct rank *self);

/* The first line of a replacement: outside a rank, it returns what libc's own gives. */
#define SELF_OR_RETURN(outside)                                                                                        \
    struct rank *self = rank_current();                                                                                \
    if (!self)                                                                                                         \
    return outside

int rank_pthread_create(pthread_t *handle, const pthread_attr_t *attributes, void *(*function)(void *), void *argument);
int rank_pthread_join(pthread_t handle, void **result);
int rank_pthread_detach(pthread_t handle);
pthread_t rank_pthread_self(void);
_Noreturn void rank_pthread_exit(void *result);
int rank_sched_yield(void);
int rank_pthread_once(pthread_once_t *once, void (*function)(void));
int rank_pthread_key_create(pthread_key_t *key, void (*destroy)(void *value));
int rank_pthread_key_delete(pthread_key_t key);
void *rank_pthread_getspecific(pthread_key_t key);
int rank_pthread_setspecific(pthread_key_t key, const void *value);
int rank_pthread_mutex_trylock(pthread_mutex_t *mutex);
int rank_pthread_mutex_timedlock(pthread_mutex_t *mutex, const struct timespec *time);
int rank_pthread_mutex_unlock(pthread_mutex_t *mutex);
int rank_pthread_cond_timedwait(pthread_cond_t *condition, pthread_mutex_t *mutex, const struct timespec *time);
int rank_pthread_cond_signal(pthread_cond_t *condition);
int rank_pthread_cond_broadcast(pthread_cond_t *condition);

#endif

/* POSIX's and C11's threads, inside each rank. Ranks: 2 1 6
 * Flags: -pthread */
#include "together.h"

#include <errno.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <stdint.h>
#include <threads.h>

enum { THREADS = 4, TURNS = 1000 };

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static pthread_rwlock_t rwlock = PTHREAD_RWLOCK_INITIALIZER;
static pthread_once_t once = PTHREAD_ONCE_INIT;
static pthread_barrier_t barrier;
static pthread_key_t key;
static sem_t semaphore;
static _Thread_local intptr_t own_number = -1;
static int total, whose_turn, starts, written;
static atomic_int cleaned, flag;

static void start(void)
{
    usleep(100);
    starts++;
}

static void clean(void *amount)
{
    cleaned += (int)(intptr_t)amount;
}

static void *work(void *number)
{
    CHECK(own_number == -1 && pthread_getspecific(key) == NULL);
    own_number = (intptr_t)number;
    pthread_setspecific(key, (void *)(own_number + 1));
    pthread_once(&once, start);
    CHECK(starts == 1);
    for (int turn = 0; turn < TURNS; turn++) {
        pthread_mutex_lock(&mutex);
        while (whose_turn != own_number)
            pthread_cond_wait(&changed, &mutex);
        total += rank + 1;
        whose_turn = (whose_turn + 1) % THREADS;
        pthread_cond_broadcast(&changed);
        pthread_mutex_unlock(&mutex);
    }
    pthread_barrier_wait(&barrier);
    CHECK(total == THREADS * TURNS * (rank + 1));
    pthread_rwlock_wrlock(&rwlock);
    int seen = written;
    usleep(100);
    written = seen + 1;
    pthread_rwlock_unlock(&rwlock);
    sem_post(&semaphore);
    return (void *)own_number;
}

static void check_team(void)
{
    pthread_t threads[THREADS];
    pthread_key_create(&key, clean);
    pthread_barrier_init(&barrier, NULL, THREADS);
    sem_init(&semaphore, 0, 0);
    for (intptr_t i = 0; i < THREADS; i++)
        CHECK(pthread_create(&threads[i], NULL, work, (void *)i) == 0);
    let_others_run();
    for (int i = 0; i < THREADS; i++)
        sem_wait(&semaphore);
    for (intptr_t i = 0; i < THREADS; i++) {
        void *result = NULL;
        CHECK(pthread_join(threads[i], &result) == 0 && result == (void *)i);
    }
    CHECK(written == THREADS && cleaned == 1 + 2 + 3 + 4 && own_number == -1);
}

static void check_mutexes_and_timeouts(void)
{
    pthread_mutex_t recursive;
    pthread_mutexattr_t attributes;
    pthread_mutexattr_init(&attributes);
    pthread_mutexattr_settype(&attributes, PTHREAD_MUTEX_RECURSIVE);
    pthread_mutex_init(&recursive, &attributes);
    CHECK(pthread_mutex_lock(&recursive) == 0 && pthread_mutex_trylock(&recursive) == 0);
    CHECK(pthread_mutex_unlock(&recursive) == 0);
    CHECK(pthread_mutex_unlock(&recursive) == 0);
    CHECK(pthread_mutex_unlock(&recursive) == EPERM);

    struct timespec deadline;
    double before = MPI_Wtime();
    clock_gettime(CLOCK_REALTIME, &deadline);
    deadline.tv_sec += (deadline.tv_nsec + 50000000) / 1000000000;
    deadline.tv_nsec = (deadline.tv_nsec + 50000000) % 1000000000;
    pthread_mutex_lock(&mutex);
    CHECK(pthread_cond_timedwait(&changed, &mutex, &deadline) == ETIMEDOUT && MPI_Wtime() - before > 0.049);
    CHECK(pthread_mutex_trylock(&mutex) == EBUSY);
    pthread_mutex_unlock(&mutex);
}

static void *leave(void *how)
{
    pthread_cleanup_push(clean, (void *)100);
    pthread_cleanup_push(clean, (void *)1000);
    if (how)
        pthread_exit(how);
    sleep(1000);
    pthread_cleanup_pop(0);
    pthread_cleanup_pop(0);
    return NULL;
}

static void check_exit_and_cancellation(void)
{
    pthread_t thread;
    void *result = NULL;
    cleaned = 0;
    pthread_create(&thread, NULL, leave, &total);
    CHECK(pthread_join(thread, &result) == 0 && result == &total && cleaned == 1100);
    pthread_create(&thread, NULL, leave, NULL);
    usleep(1000);
    pthread_cancel(thread);
    CHECK(pthread_join(thread, &result) == 0 && result == PTHREAD_CANCELED && cleaned == 2200);
}

static int raise_flag_later(void *unused)
{
    (void)unused;
    thrd_sleep(&(struct timespec){0, 1000000}, NULL);
    flag = 1;
    return 7;
}

static void check_spinning(void)
{
    thrd_t thread;
    int result = 0;
    CHECK(thrd_create(&thread, raise_flag_later, NULL) == thrd_success);
    while (!flag && rank == 0)
        continue;
    while (!flag)
        thrd_yield();
    CHECK(thrd_join(thread, &result) == thrd_success && result == 7);
}

int main(void)
{
    begin();
    check_team();
    check_mutexes_and_timeouts();
    check_exit_and_cancellation();
    check_spinning();
    return end();
}

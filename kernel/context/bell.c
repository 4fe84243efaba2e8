#include "kernel/context/bell.h"

#include "kernel/base/real_time.h"
#include "kernel/context/processor.h"

#include <errno.h>
#include <limits.h>
#include <linux/futex.h>
#include <math.h>
#include <sched.h>

/* A thread that never left its core could be keeping the one that it waits for off it. */
static const double SECONDS_BETWEEN_YIELDS = 20e-6;

void bell_init(struct bell *bell, enum synchro synchro)
{
    *bell = (struct bell){.synchro = synchro, .mutex = PTHREAD_MUTEX_INITIALIZER};
    pthread_condattr_t attributes;
    pthread_condattr_init(&attributes);
    pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
    pthread_cond_init(&bell->condition, &attributes);
    pthread_condattr_destroy(&attributes);
}

void bell_destroy(struct bell *bell)
{
    pthread_cond_destroy(&bell->condition);
    pthread_mutex_destroy(&bell->mutex);
}

void bell_ring(struct bell *bell)
{
    atomic_fetch_add(&bell->rings, 1);
    if (atomic_load(&bell->sleepers) == 0)
        return;
    if (bell->synchro == SYNCHRO_POSIX) {
        pthread_mutex_lock(&bell->mutex);
        pthread_cond_broadcast(&bell->condition);
        pthread_mutex_unlock(&bell->mutex);
    } else {
        syscall(SYS_futex, &bell->rings, FUTEX_WAKE_PRIVATE, INT_MAX);
    }
}

static bool spin_on_core(const struct bell *bell, uint32_t heard, double seconds)
{
    enum { LOOKS_BETWEEN_READINGS = 16 };
    double deadline = real_seconds(CLOCK_MONOTONIC) + seconds;
    do {
        for (int look = 0; look < LOOKS_BETWEEN_READINGS; look++) {
            if (bell_rings(bell) != heard)
                return true;
            processor_relax();
        }
    } while (real_seconds(CLOCK_MONOTONIC) < deadline);
    return false;
}

bool bell_spin(const struct bell *bell, uint32_t heard, double seconds)
{
    double deadline = real_seconds(CLOCK_MONOTONIC) + seconds;
    while (!spin_on_core(bell, heard, SECONDS_BETWEEN_YIELDS) && real_seconds(CLOCK_MONOTONIC) < deadline)
        sched_yield();
    return bell_rings(bell) != heard;
}

static void sleep_on_condition(struct bell *bell, uint32_t heard, const struct timespec *deadline)
{
    int error = 0;
    pthread_mutex_lock(&bell->mutex);
    while (bell_rings(bell) == heard && error != ETIMEDOUT)
        error = deadline ? pthread_cond_timedwait(&bell->condition, &bell->mutex, deadline)
                         : pthread_cond_wait(&bell->condition, &bell->mutex);
    pthread_mutex_unlock(&bell->mutex);
}

static void sleep_on_futex(struct bell *bell, uint32_t heard, const struct timespec *deadline)
{
    while (bell_rings(bell) == heard)
        if (syscall(SYS_futex, &bell->rings, FUTEX_WAIT_BITSET_PRIVATE, heard, deadline, NULL, ~0U) < 0 &&
            errno == ETIMEDOUT)
            return;
}

bool bell_wait(struct bell *bell, uint32_t heard, double seconds)
{
    if (bell->synchro == SYNCHRO_BUSY_WAIT)
        return bell_spin(bell, heard, seconds);
    struct timespec finite = real_timespec(isinf(seconds) ? 0 : real_seconds(CLOCK_MONOTONIC) + seconds);
    atomic_fetch_add(&bell->sleepers, 1);
    if (bell->synchro == SYNCHRO_POSIX)
        sleep_on_condition(bell, heard, isinf(seconds) ? NULL : &finite);
    else
        sleep_on_futex(bell, heard, isinf(seconds) ? NULL : &finite);
    atomic_fetch_sub(&bell->sleepers, 1);
    return bell_rings(bell) != heard;
}

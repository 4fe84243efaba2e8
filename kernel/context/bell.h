/* kernel/context/bell.h: how one real thread wakes another. A bell counts its rings, so none is missed: read the count,
 * look for work, then wait for the count to change. What a thread wrote before it rang is seen by those that hear. */
#ifndef KERNEL_CONTEXT_BELL_H
#define KERNEL_CONTEXT_BELL_H

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

enum synchro { SYNCHRO_FUTEX, SYNCHRO_POSIX, SYNCHRO_BUSY_WAIT };

/* It must not move. */
struct bell {
    _Atomic uint32_t rings, sleepers;
    enum synchro synchro;
    pthread_mutex_t mutex;
    pthread_cond_t condition;
};

void bell_init(struct bell *bell, enum synchro synchro);
void bell_destroy(struct bell *bell);
void bell_ring(struct bell *bell);

/* These return whether the count differs from `heard`, after at most that many real seconds. */
/* Without sleeping, whatever the bell's kind. */
bool bell_spin(const struct bell *bell, uint32_t heard, double seconds);
/* `seconds` may be INFINITY. */
bool bell_wait(struct bell *bell, uint32_t heard, double seconds);

static inline uint32_t bell_rings(const struct bell *bell)
{
    return atomic_load(&bell->rings);
}

#endif

#include "kernel/context/carrier.h"

#include "kernel/base/memory.h"
#include "kernel/context/processor.h"
#include "kernel/context/real_thread.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

struct carrier {
    struct real_thread thread;
    struct bell go, done;
    sigset_t mask;
    void (*errand)(void *argument); /* NULL once it must end */
    void *argument;
};

static void change_pointer(char *pointer)
{
    if (pointer != processor_thread_pointer())
        processor_set_thread_pointer(pointer);
}

static void carry(struct real_thread *thread)
{
    struct carrier *carrier = CONTAINER_OF(thread, struct carrier, thread);
    char *own_pointer = processor_thread_pointer();
    char *errand_pointer = own_pointer;
    for (uint32_t heard = 0; bell_wait(&carrier->go, heard, INFINITY) && carrier->errand; heard++) {
        change_pointer(errand_pointer);
        pthread_sigmask(SIG_SETMASK, &carrier->mask, NULL);
        carrier->errand(carrier->argument);
        real_thread_block_signals(NULL);
        errand_pointer = processor_thread_pointer();
        change_pointer(own_pointer);
        bell_ring(&carrier->done);
    }
}

struct carrier *carrier_create(enum synchro synchro, void (*errand)(void *argument), void *argument)
{
    struct carrier *carrier = xmalloc(sizeof *carrier);
    *carrier = (struct carrier){.errand = errand, .argument = argument};
    /* Carriers far outnumber cores, so they never spin. */
    bell_init(&carrier->go, synchro == SYNCHRO_POSIX ? SYNCHRO_POSIX : SYNCHRO_FUTEX);
    bell_init(&carrier->done, synchro);
    int error = real_thread_start(&carrier->thread, carry);
    if (error != 0)
        diag_fatal("cannot start one more thread for contexts/factory:thread (%s); raise ulimit -u, or use "
                   "--cfg=contexts/factory:assembly",
                   strerror(error));
    return carrier;
}

void carrier_run(struct carrier *carrier)
{
    uint32_t heard = bell_rings(&carrier->done);
    real_thread_block_signals(&carrier->mask);
    bell_ring(&carrier->go);
    bell_wait(&carrier->done, heard, INFINITY);
    pthread_sigmask(SIG_SETMASK, &carrier->mask, NULL);
}

void carrier_destroy(struct carrier *carrier)
{
    carrier->errand = NULL;
    bell_ring(&carrier->go);
    pthread_join(carrier->thread.handle, NULL);
    bell_destroy(&carrier->go);
    bell_destroy(&carrier->done);
    free(carrier);
}

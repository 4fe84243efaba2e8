/* The threads that a rank makes. They compute correctly, but they are not simulated. */
#include "libsmpi/process/process.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

struct thread_start {
    void *(*function)(void *argument);
    void *argument;
    const char *image;
};

static _Atomic(const char *) last_image;

static void *start_thread(void *context)
{
    struct thread_start start = *(struct thread_start *)context;
    free(context);
    image_init_thread_data(job.images.program, start.image, processor_thread_pointer());
    return start.function(start.argument);
}

static int rank_pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*function)(void *),
                               void *argument)
{
    const struct rank *self = rank_current();
    if (self && !atomic_exchange(&last_image, self->image) && job.config.simulate_computation)
        diag_warning(NO_PLACE,
                     "rank %d starts a thread, and only the time of a rank's main thread is charged; for an OpenMP "
                     "program, set OMP_NUM_THREADS=1",
                     rank_number(self));
    struct thread_start *start = xmalloc(sizeof *start);
    *start = (struct thread_start){function, argument, atomic_load(&last_image)};
    int error = pthread_create(thread, attributes, start_thread, start);
    if (error)
        free(start);
    return error;
}

const struct replacement thread_replacements[] = {REPLACE(pthread_create, rank_pthread_create), {0}};

/* Thread-local variables and keys. Keys are the rank's: a process has too few for the libraries of every rank. */
#include "libsmpi/threads/posix.h"

#include "kernel/context/thread_pointer.h"
#include "libsmpi/loader/image.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/mman.h>

char *threads_main_pointer(const struct program *program)
{
    /* Copying this much twice takes about as long as the system call that sets a pointer. */
    enum { MOST_COPIED_BYTES = 16 * KIB };
    if (program->tls_bytes <= MOST_COPIED_BYTES && !job.has_own_pointers)
        return job.window_end;
    char *room = memory_reserve(thread_pointer_room(), PAGE_BYTES, PROT_READ | PROT_WRITE);
    if (!room)
        memory_exhausted(thread_pointer_room());
    return thread_pointer_copy(job.window_end, room + thread_pointer_room(), window_bytes());
}

void local_data_init(struct thread *thread)
{
    size_t rank = (size_t)rank_number(thread->rank);
    const struct posix_thread *main = thread->rank->main.posix;
    image_init_thread_data(rank_program(thread->rank), rank, thread->pointer);
    for (size_t i = 0; main && i < main->plugins.count; i++)
        image_init_thread_data(main->plugins.items[i], rank, thread->pointer);
}

void threads_add_local_data(struct rank *self, const struct program *program)
{
    if (program->tls_bytes == 0)
        return;
    if (program->tls_bytes > self->tls_bytes && self->main.pointer == job.window_end) {
        self->tls_bytes = program->tls_bytes;
        free(self->local_data);
        self->local_data = xmalloc(self->tls_bytes);
    }
    for (struct thread *thread = &self->main; thread; thread = thread->next)
        image_init_thread_data(program, (size_t)rank_number(self), thread->pointer);
    if (program_is_plugin(program))
        ARRAY_PUSH(posix_of(&self->main)->plugins, program);
}

/* These also serve a child process, which goes on with the keys of the thread that made it. */
int rank_pthread_key_create(pthread_key_t *key, void (*destroy)(void *value))
{
    struct posix_thread *main = posix_of(&job.running->main);
    *key = 0;
    while (*key < main->keys.count && main->keys.items[*key].in_use)
        ++*key;
    if (*key == PTHREAD_KEYS_MAX)
        return EAGAIN;
    if (*key == main->keys.count)
        ARRAY_PUSH(main->keys, (struct key){0});
    main->keys.items[*key] = (struct key){true, destroy};
    return 0;
}

static bool is_key(pthread_key_t key)
{
    const struct posix_thread *main = posix_of(&job.running->main);
    return key < main->keys.count && main->keys.items[key].in_use;
}

int rank_pthread_key_delete(pthread_key_t key)
{
    if (!is_key(key))
        return EINVAL;
    job.running->main.posix->keys.items[key] = (struct key){0};
    for (const struct thread *thread = &job.running->main; thread; thread = thread->next)
        if (key < thread->posix->values.count)
            thread->posix->values.items[key] = NULL;
    return 0;
}

void *rank_pthread_getspecific(pthread_key_t key)
{
    const struct posix_thread *posix = job.running->current->posix;
    return posix && key < posix->values.count ? posix->values.items[key] : NULL;
}

int rank_pthread_setspecific(pthread_key_t key, const void *value)
{
    if (!is_key(key))
        return EINVAL;
    struct posix_thread *posix = posix_of(job.running->current);
    while (posix->values.count <= key)
        ARRAY_PUSH(posix->values, NULL);
    posix->values.items[key] = (void *)value;
    return 0;
}

static int rank_at_thread_exit(void (*function)(void *), void *argument)
{
    ARRAY_PUSH(posix_of(job.running->current)->destructors, ((struct destructor){function, argument}));
    return 0;
}

void threads_destroy_local_data(struct rank *self, bool with_keys)
{
    struct posix_thread *posix = self->current->posix;
    while (posix && posix->destructors.count > 0) {
        struct destructor destructor = posix->destructors.items[--posix->destructors.count];
        destructor.function(destructor.argument);
    }
    for (int pass = 0; posix && with_keys && pass < PTHREAD_DESTRUCTOR_ITERATIONS; pass++) {
        for (size_t key = 0; key < posix->values.count; key++) {
            void *value = posix->values.items[key];
            posix->values.items[key] = NULL;
            if (value && self->main.posix->keys.items[key].destroy)
                self->main.posix->keys.items[key].destroy(value);
        }
    }
}

const struct replacement key_replacements[] = {
    REPLACE_BY_NAME(pthread_key_create),
    REPLACE(__pthread_key_create, rank_pthread_key_create),
    REPLACE_BY_NAME(pthread_key_delete),
    REPLACE_BY_NAME(pthread_getspecific),
    REPLACE_BY_NAME(pthread_setspecific),
    REPLACE(__cxa_thread_atexit_impl, rank_at_thread_exit),
    {0},
};

/* How a rank starts and ends. */
#include "libsmpi/process/process.h"

#include "kernel/base/pool.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

/* After a rank fails without MPI_Finalize, the others have this many simulated seconds to say why. */
static const double GRACE_SECONDS = 1;

void process_run(struct actor *actor)
{
    struct rank *self = CONTAINER_OF(actor, struct rank, actor);
    const struct program *program = job.images.program;
    job.running = self;
    self->image = images_build(&job.images, actor->number);
    if (program->tls_bytes > 0) {
        self->thread_data = pool_alloc(program->tls_bytes);
        image_init_thread_data(program, self->image, self->thread_data + program->tls_bytes);
    }
    rank_resume(self);
    image_enter(program, self->image);
}

static void stop_job(struct event *event)
{
    (void)event;
    job.stopped = true;
}

struct ending {
    struct engine_request post;
    struct rank *rank;
    int status;
};

static void note_failure(struct engine_request *post)
{
    static struct event deadline = {.fire = stop_job};
    const struct ending *ending = CONTAINER_OF(post, struct ending, post);
    if (!job.failed) {
        job.failed = ending->rank;
        job.status = ending->status;
    }
    if (ending->rank->phase != PHASE_FINALIZED && !deadline.position)
        agenda_schedule(&job.engine.agenda, &deadline, job.engine.agenda.now + GRACE_SECONDS);
}

static _Noreturn void rank_quick_exit(int status)
{
    struct rank *self = rank_current();
    if (!self)
        _exit(status);
    call_enter(&(struct call){.name = "exit", .site = __builtin_return_address(0), .timed = true});
    /* A process's parent sees only the low byte. */
    struct ending ending = {.rank = self, .status = status & 0xff};
    if (ending.status != 0)
        actor_post(&self->actor, &ending.post, note_failure);
    rank_end(self);
}

static _Noreturn void rank_exit(int status)
{
    struct rank *self = rank_current();
    if (!self)
        exit(status);
    while (self->libc && self->libc->exit_handlers.count > 0) {
        struct exit_handler handler = self->libc->exit_handlers.items[--self->libc->exit_handlers.count];
        handler.function(handler.argument);
    }
    image_run_destructors(job.images.program, self->image);
    rank_quick_exit(status);
}

/* Programs change their arguments, so each rank has a copy. */
static char **copy_arguments(int *count)
{
    size_t text_bytes = 0;
    for (*count = 0; job.arguments[*count]; ++*count)
        text_bytes += strlen(job.arguments[*count]) + 1;
    size_t array_bytes = ((size_t)*count + 1) * sizeof(char *);
    char **copy = pool_alloc(array_bytes + text_bytes);
    char *text = (char *)copy + array_bytes;
    for (int i = 0; i < *count; i++) {
        copy[i] = text;
        text = stpcpy(text, job.arguments[i]) + 1;
    }
    copy[*count] = NULL;
    return copy;
}

static _Noreturn void rank_start_main(int (*program_main)(int argc, char **argv, char **environment))
{
    int argc = 0;
    char **argv = copy_arguments(&argc);
    call_start_burst();
    image_run_constructors(job.images.program, job.running->image, argc, argv);
    errno = 0;
    call_start_burst();
    rank_exit(program_main(argc, argv, environ));
}

/* `atexit` is linked into the program itself, and calls this. */
static int rank_at_exit(void (*function)(void *), void *argument)
{
    if (job.running)
        ARRAY_PUSH(process_libc(job.running)->exit_handlers, ((struct exit_handler){function, argument}));
    return 0;
}

/* Modules call it as they are torn down, to run the handlers that rank_exit has run already. */
static void rank_finalize_module(void)
{
}

const struct replacement lifecycle_replacements[] = {
    REPLACE(__libc_start_main, rank_start_main),
    REPLACE(exit, rank_exit),
    REPLACE(_exit, rank_quick_exit),
    REPLACE(_Exit, rank_quick_exit),
    REPLACE(__cxa_atexit, rank_at_exit),
    REPLACE(__cxa_finalize, rank_finalize_module),
    {0},
};

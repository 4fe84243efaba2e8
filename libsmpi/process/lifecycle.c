/* How a rank starts and ends. */
#include "libsmpi/process/process.h"

#include "kernel/base/pool.h"
#include "libsmpi/debug/debug.h"
#include "libsmpi/fold/fold.h"
#include "libsmpi/job/trip.h"
#include "libsmpi/loader/image.h"
#include "libsmpi/process/signals.h"
#include "libsmpi/process/streams.h"
#include "libsmpi/process/view.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

/* After a rank fails without MPI_Finalize, the others have this many simulated seconds to say why. */
static const double GRACE_SECONDS = 1;

typedef int main_function(int argc, char **argv, char **environment);

static _Noreturn void rank_start_main(main_function *program_main);

void process_run(struct actor *actor)
{
    struct rank *self = CONTAINER_OF(actor, struct rank, main.actor);
    self->input = streams_input_of(self);
    thread_resume(&self->main);
    view_start(self);
    image_build(rank_program(self), (size_t)rank_number(self));
    fold_statics_of(self);
    *(FILE **)process_variable(self, VARIABLE_STDIN) = self->input;
    threads_add_local_data(self, rank_program(self));
    debug_show_image(self, rank_program(self));
    const struct program *program = rank_program(self);
    size_t number = (size_t)rank_number(self);
    if (program->library_main)
        rank_start_main(
            (main_function *)(uintptr_t)(module_start(program->modules.items, number) + program->library_main));
    image_enter(program, number);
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

static void note_ending(struct engine_request *post)
{
    static struct event deadline = {.fire = stop_job};
    const struct ending *ending = CONTAINER_OF(post, struct ending, post);
    job.living_ranks--;
    job.tenants[ending->rank->host]--;
    signals_stop_timer(ending->rank);
    if (ending->status == 0)
        return;
    if (!job.failed) {
        job.failed = ending->rank;
        job.status = ending->status;
    }
    if (!rank_has_left_mpi(ending->rank) && !deadline.position)
        agenda_schedule(&job.engine.agenda, &deadline, job.engine.agenda.now + GRACE_SECONDS);
}

static _Noreturn void rank_exit_at_once(int status)
{
    struct rank *self = rank_current();
    if (!self)
        _exit(status);
    CALL_ENTER_TIMED("exit", NULL);
    streams_close(self);
    self->ended = true;
    self->end_date = rank_actor(self)->date;
    /* A process's parent sees only the low byte. */
    struct ending ending = {.rank = self, .status = status & 0xff};
    actor_post(rank_actor(self), &ending.post, note_ending);
    rank_end_thread(self);
}

/* Newest first, those that a handler adds included. With a `module`, only its own. */
static void run_handlers(bool quick, const void *module, int status)
{
    struct libc_state *libc = job.running ? job.running->libc : NULL;
    for (size_t next = libc ? libc->exit_handlers.count : 0; next > 0;) {
        size_t count = libc->exit_handlers.count;
        struct exit_handler handler = libc->exit_handlers.items[--next];
        if (handler.kind == HAS_RUN || quick != (handler.kind == RUNS_AT_QUICK_EXIT) ||
            (module && handler.module != module))
            continue;
        libc->exit_handlers.items[next].kind = HAS_RUN;
        if (handler.kind == RUNS_WITH_STATUS)
            ((void (*)(int, void *))handler.function)(status, handler.argument);
        else
            ((void (*)(void *))handler.function)(handler.argument);
        if (libc->exit_handlers.count > count)
            next = libc->exit_handlers.count;
    }
}

static _Noreturn void rank_exit(int status)
{
    struct rank *self = job.running;
    bool is_child = !job.thread_pointer;
    if (self && (is_child || rank_current())) {
        threads_destroy_local_data(self, false);
        run_handlers(false, NULL, status);
        plugins_close_all(self);
        image_run_destructors(rank_program(self), (size_t)rank_number(self));
    }
    if (!rank_current())
        exit(status);
    rank_exit_at_once(status);
}

static _Noreturn void rank_quick_exit(int status)
{
    run_handlers(true, NULL, status);
    rank_exit_at_once(status);
}

/* libc and the other shared libraries call the real exit, as `error` and `err` do. That ends only the rank too. */
static void catch_real_exit(int status, void *unused)
{
    if (!rank_current())
        return;
    on_exit(catch_real_exit, unused);
    rank_exit(status);
}

void lifecycle_prepare(void)
{
    threads_exit_rank = rank_exit;
    on_exit(catch_real_exit, NULL);
}

/* Programs change their arguments, so each rank has a copy. */
static char **copy_arguments(char *const *arguments, int *count)
{
    size_t text_bytes = 0;
    for (*count = 0; arguments[*count]; ++*count)
        text_bytes += strlen(arguments[*count]) + 1;
    size_t array_bytes = ((size_t)*count + 1) * sizeof(char *);
    char **copy = pool_alloc(array_bytes + text_bytes);
    char *text = (char *)copy + array_bytes;
    for (int i = 0; i < *count; i++) {
        copy[i] = text;
        text = stpcpy(text, arguments[i]) + 1;
    }
    copy[*count] = NULL;
    return copy;
}

static _Noreturn void rank_start_main(main_function *program_main)
{
    int argc = 0;
    char **argv = copy_arguments(job.running->command->arguments, &argc);
    /* Constructors are not timed: here they mostly wait for pages that a real process would find ready. */
    struct rank *self = job.running;
    self->main.call = &(struct call){.name = "a constructor"};
    image_run_constructors(rank_program(self), (size_t)rank_number(self), argc, argv);
    self->main.call = NULL;
    errno = 0;
    call_start_burst();
    self->is_in_main = true;
    int status = program_main(argc, argv, environ);
    trip_come_home();
    self->is_in_main = false;
    trip_await_turn(self);
    rank_exit(status);
}

bool lifecycle_calls_main(uintptr_t function)
{
    return job.running->is_in_main && function == (uintptr_t)rank_start_main;
}

static int add_handler(struct exit_handler handler)
{
    struct libc_state *libc = process_libc();
    ARRAY_PUSH(libc->exit_handlers, handler);
    return 0;
}

/* `atexit` and `at_quick_exit` are linked into the program itself, and call these two. */
static int rank_at_exit(any_function *function, void *argument, const void *module)
{
    return add_handler((struct exit_handler){RUNS_AT_EXIT, function, argument, module});
}

static int rank_at_quick_exit(any_function *function, const void *module)
{
    return add_handler((struct exit_handler){RUNS_AT_QUICK_EXIT, function, NULL, module});
}

static int rank_on_exit(any_function *function, void *argument)
{
    return add_handler((struct exit_handler){RUNS_WITH_STATUS, function, argument, NULL});
}

/* A module calls it as it is unloaded. */
static void rank_finalize_module(const void *module)
{
    run_handlers(false, module, 0);
}

const struct replacement lifecycle_replacements[] = {
    REPLACE(__libc_start_main, rank_start_main),
    REPLACE_BY_NAME(exit),
    REPLACE_BY_NAME(quick_exit),
    REPLACE_BY_NAME(on_exit),
    REPLACE(_exit, rank_exit_at_once),
    REPLACE(_Exit, rank_exit_at_once),
    REPLACE(__cxa_atexit, rank_at_exit),
    REPLACE(__cxa_at_quick_exit, rank_at_quick_exit),
    REPLACE(__cxa_finalize, rank_finalize_module),
    {0},
};

/* What a round prints is held, then sorted by actor. The first to print posts the request that lets it all out. */
#include "kernel/csp/output.h"

#include "kernel/csp/world.h"
#include "kernel/engine/crew.h"

#include <stdlib.h>
#include <string.h>

struct piece {
    uint32_t actor;
    size_t start, count; /* in `text` */
    FILE *stream;
};

static pthread_mutex_t lock = PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP; /* a crash may come while it is held */
static ARRAY_OF(struct piece) pieces;
static ARRAY_OF(char) text;
static FILE *real_stdout;
static bool is_ending;
static uint32_t last_actor = UINT32_MAX; /* one thread would have run no later one */

static int by_actor(const void *left, const void *right)
{
    const struct piece *a = left;
    const struct piece *b = right;
    if (a->actor != b->actor)
        return a->actor < b->actor ? -1 : 1;
    return (a->start > b->start) - (a->start < b->start);
}

static size_t pass_on(FILE *stream, const char *bytes, size_t count)
{
    if (stream != real_stdout)
        fflush(real_stdout);
    return fwrite(bytes, 1, count, stream);
}

static void let_out(struct engine_request *request)
{
    (void)request;
    pthread_mutex_lock(&lock);
    if (pieces.count > 1)
        qsort(pieces.items, pieces.count, sizeof *pieces.items, by_actor);
    for (size_t i = 0; i < pieces.count && pieces.items[i].actor <= last_actor; i++)
        pass_on(pieces.items[i].stream, text.items + pieces.items[i].start, pieces.items[i].count);
    pieces.count = 0;
    text.count = 0;
    fflush(real_stdout);
    pthread_mutex_unlock(&lock);
}

static void hold(struct process *caller, FILE *stream, const char *bytes, size_t count)
{
    static struct engine_request request;
    if (pieces.count == 0)
        actor_post(&caller->actor, &request, let_out);
    ARRAY_PUSH(pieces, ((struct piece){caller->actor.number, text.count, count, stream}));
    while (text.count + count >= text.capacity)
        text.items = memory_grow(text.items, &text.capacity, 1);
    memcpy(text.items + text.count, bytes, count);
    text.count += count;
}

static ssize_t write_stream(void *stream, const char *bytes, size_t count)
{
    struct process *caller = world_caller();
    pthread_mutex_lock(&lock);
    if (caller && !is_ending) {
        hold(caller, stream, bytes, count);
    } else if (!caller || caller->actor.number <= last_actor) {
        let_out(NULL);
        count = pass_on(stream, bytes, count);
        fflush(stream);
    }
    pthread_mutex_unlock(&lock);
    return (ssize_t)count;
}

static FILE *stand_in_for(FILE *real)
{
    FILE *stream = fopencookie(real, "w", (cookie_io_functions_t){.write = write_stream});
    if (!stream)
        memory_exhausted(sizeof *stream);
    stream->_fileno = fileno(real); /* for fileno alone */
    setvbuf(stream, NULL, _IONBF, 0);
    return stream;
}

void output_keep_order(void)
{
    real_stdout = stdout;
    stdout = stand_in_for(stdout);
    stderr = stand_in_for(stderr);
    /* A thread that calls exit takes the next handler, and each that may do so at once needs one. */
    for (uint32_t i = 0; i < world.engine.workers.count; i++)
        atexit(output_flush);
}

void output_flush(void)
{
    if (!real_stdout) {
        fflush(stdout);
        return;
    }
    const struct process *caller = world_caller();
    pthread_mutex_lock(&lock);
    bool must_halt = caller && caller->actor.number != last_actor;
    pthread_mutex_unlock(&lock);
    if (must_halt)
        crew_halt_after(world.engine.crew, &caller->actor);
    pthread_mutex_lock(&lock);
    if (caller && !is_ending)
        last_actor = caller->actor.number;
    is_ending = true;
    let_out(NULL);
    pthread_mutex_unlock(&lock);
}

#include "kernel/context/context.h"

#include "kernel/base/memory.h"
#include "kernel/context/carrier.h"

#include <fenv.h>
#include <signal.h>
#include <stdlib.h>

/* The sanitizers' interfaces. Each is NULL unless its sanitizer is in the process. */
#define IF_PRESENT(name) __asm__(#name) __attribute__((weak, visibility("default")))
void asan_start_switch(void **fake_stack, const void *bottom, size_t bytes) IF_PRESENT(__sanitizer_start_switch_fiber);
void asan_finish_switch(void *fake_stack, const void **bottom, size_t *bytes)
    IF_PRESENT(__sanitizer_finish_switch_fiber);
void asan_unpoison(const void *start, size_t bytes) IF_PRESENT(__asan_unpoison_memory_region);
void *tsan_current_fiber(void) IF_PRESENT(__tsan_get_current_fiber);
void *tsan_create_fiber(unsigned flags) IF_PRESENT(__tsan_create_fiber);
void tsan_destroy_fiber(void *fiber) IF_PRESENT(__tsan_destroy_fiber);
void tsan_switch_to_fiber(void *fiber, unsigned flags) IF_PRESENT(__tsan_switch_to_fiber);

/* One end of a switch. */
struct side {
    ucontext_t *saved; /* NULL unless the factory is ucontext */
    const void *bottom;
    size_t bytes;
    void *fake_stack, *fiber;
};

struct context_extras {
    struct side own, resumer;
    struct carrier *carrier;
    void (*start)(void *argument);
    void *argument;
    ucontext_t room[];
};

_Thread_local struct context *context_running;

static void switch_sides(struct side *from, const struct side *to, void **from_pointer, void *to_pointer)
{
    if (asan_start_switch)
        asan_start_switch(&from->fake_stack, to->bottom, to->bytes);
    /* A mask belongs to the real thread, and must not travel with a context. */
    if (to->saved)
        pthread_sigmask(SIG_SETMASK, NULL, &to->saved->uc_sigmask);
    if (tsan_switch_to_fiber) {
        from->fiber = tsan_current_fiber();
        tsan_switch_to_fiber(to->fiber, 0);
    }
    if (to->saved)
        swapcontext(from->saved, to->saved);
    else
        processor_switch(from_pointer, to_pointer);
}

static void arrive(struct context_extras *extras)
{
    if (asan_finish_switch)
        asan_finish_switch(extras->own.fake_stack, &extras->resumer.bottom, &extras->resumer.bytes);
}

static void resume_here(struct seat *seat, struct context *context)
{
    struct context_extras *extras = context->extras;
    context_enter(seat, context);
    switch_sides(&extras->resumer, &extras->own, &context->resumer, context->suspended);
    if (asan_finish_switch)
        asan_finish_switch(extras->resumer.fake_stack, NULL, NULL);
    context_leave(seat, context);
}

static void resume_on_carrier(void *context)
{
    resume_here(&(struct seat){.long_modes = processor_long_modes()}, context);
}

void context_resume_with_extras(struct seat *seat, struct context *context)
{
    if (context->extras->carrier)
        carrier_run(context->extras->carrier);
    else
        resume_here(seat, context);
}

void context_suspend_with_extras(struct context *context)
{
    struct context_extras *extras = context->extras;
    switch_sides(&extras->own, &extras->resumer, &context->suspended, context->resumer);
    arrive(extras);
}

static void begin(void *argument)
{
    struct context_extras *extras = argument;
    arrive(extras);
    extras->start(extras->argument);
}

static void begin_ucontext(void)
{
    fesetenv(FE_DFL_ENV);
    begin(context_running->extras);
}

static void prepare_ucontext(struct context_extras *extras, struct stack stack)
{
    extras->own.saved = &extras->room[0];
    extras->resumer.saved = &extras->room[1];
    getcontext(&extras->room[0]);
    extras->room[0].uc_stack = (stack_t){.ss_sp = stack.bottom, .ss_size = (size_t)(stack.top - stack.bottom)};
    makecontext(&extras->room[0], begin_ucontext, 0);
}

void context_prepare(struct context *context, enum factory factory, enum synchro synchro, struct stack stack,
                     void (*start)(void *argument), void *argument)
{
    *context = (struct context){.long_modes = PROCESSOR_FIRST_LONG_MODES};
    if (factory == FACTORY_ASSEMBLY && !asan_start_switch && !tsan_switch_to_fiber) {
        context->suspended = processor_prepare(stack.top, start, argument);
        return;
    }
    struct context_extras *extras =
        xcalloc(1, sizeof *extras + (factory == FACTORY_UCONTEXT ? 2 * sizeof *extras->room : 0));
    context->extras = extras;
    extras->own = (struct side){.bottom = stack.bottom, .bytes = (size_t)(stack.top - stack.bottom)};
    extras->start = start;
    extras->argument = argument;
    if (tsan_create_fiber)
        extras->own.fiber = tsan_create_fiber(0);
    if (factory == FACTORY_UCONTEXT)
        prepare_ucontext(extras, stack);
    else
        context->suspended = processor_prepare(stack.top, begin, extras);
    if (factory == FACTORY_THREAD)
        extras->carrier = carrier_create(synchro, resume_on_carrier, context);
}

/* The frames that it never left would look overrun to the stack's next user. */
static void forget_frames(const struct context *context)
{
    const struct side *own = &context->extras->own;
    const char *lowest = own->saved ? processor_stack_pointer(own->saved) : context->suspended;
    asan_unpoison(lowest, own->bytes - (size_t)(lowest - (const char *)own->bottom));
}

void context_destroy(struct context *context)
{
    struct context_extras *extras = context->extras;
    if (extras && extras->carrier)
        carrier_destroy(extras->carrier);
    if (extras && tsan_destroy_fiber)
        tsan_destroy_fiber(extras->own.fiber);
    if (extras && asan_unpoison)
        forget_frames(context);
    free(extras);
    *context = (struct context){0};
}

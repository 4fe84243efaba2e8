/* kernel/context/context.h: a flow of control on a stack of its own. Any real thread may resume it, and goes on when
 * it suspends itself. Each keeps its own floating-point modes. AddressSanitizer and ThreadSanitizer are told of every
 * switch if they are in the process. */
#ifndef KERNEL_CONTEXT_CONTEXT_H
#define KERNEL_CONTEXT_CONTEXT_H

#include "kernel/context/bell.h"
#include "kernel/context/processor.h"
#include "kernel/context/stacks.h"

enum factory { FACTORY_ASSEMBLY, FACTORY_UCONTEXT, FACTORY_THREAD };

/* All zeros until it is prepared. */
struct context {
    void *suspended, *resumer;
    struct context_extras *extras; /* NULL if a bare switch is enough */
    uint32_t long_modes;           /* see processor.h */
};

/* What a real thread needs to resume contexts. */
struct seat {
    uint32_t long_modes; /* as the last context left them */
    uint32_t number;     /* of its worker */
};

/* The one that this real thread is running, or NULL. A context that has been suspended may be on another thread, so
 * it must read this in a function that it has entered since. */
extern _Thread_local struct context *context_running __attribute__((tls_model("initial-exec")));

/* `start` must not return. */
void context_prepare(struct context *context, enum factory factory, enum synchro synchro, struct stack stack,
                     void (*start)(void *argument), void *argument);
/* Needs it to be suspended, or never prepared. */
void context_destroy(struct context *context);

void context_resume_with_extras(struct seat *seat, struct context *context);
void context_suspend_with_extras(struct context *context);

static inline void context_enter(struct seat *seat, struct context *context)
{
    if (context->long_modes != seat->long_modes)
        processor_set_long_modes(context->long_modes);
    context_running = context;
}

static inline void context_leave(struct seat *seat, struct context *context)
{
    context_running = NULL;
    seat->long_modes = processor_long_modes();
    context->long_modes = seat->long_modes;
}

static inline void context_resume(struct seat *seat, struct context *context)
{
    if (context->extras) {
        context_resume_with_extras(seat, context);
        return;
    }
    context_enter(seat, context);
    processor_switch(&context->resumer, context->suspended);
    context_leave(seat, context);
}

static inline void context_suspend(struct context *context)
{
    if (context->extras)
        context_suspend_with_extras(context);
    else
        processor_switch(&context->suspended, context->resumer);
}

#endif

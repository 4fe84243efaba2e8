/* libsmpi/job/call.h: the border between the program's code, which is timed, and ours, which is not. */
#ifndef LIBSMPI_JOB_CALL_H
#define LIBSMPI_JOB_CALL_H

#include "libsmpi/job/job.h"

/* It lies on the thread's stack. */
struct call {
    const char *name;
    void *site; /* the return address into the program; NULL if it is not known */
    bool timed; /* it ends the burst, and a new one starts after it */
    bool in_burst;
    bool among_threads; /* it waits for another thread of the rank, and not for MPI */
    bool from_fortran;
    bool is_stand_in;    /* it is Fortran's binding, which only converts the arguments of the same call in C */
    bool is_translated;  /* it is a `struct translated_call` */
    struct call *outer;  /* the call whose callback made this one */
    struct blame *blame; /* see object/errhandler.h */
};

/* A translating layer's, which only converts the arguments of the call within it. */
struct translated_call {
    struct call call;
    const struct dialect *dialect;
};

/* That of the code that made the call: see object/dialect.h. */
const struct dialect *call_dialect(const struct call *call);

/* Ends the run, for an MPI call made where there is no rank. */
_Noreturn void call_without_rank(const struct call *call);
/* Charges the burst that has just ended to the rank's host. */
void call_charge_burst(struct rank *self);

/* If the outer call only stands in for this one, this one takes its place in the program, and any language. */
void call_inherit(struct call *call);

/* For replacements of libc's functions, in the scope that calls call_leave. */
#define CALL_ENTER_TIMED(function_name, return_address)                                                                \
    call_enter(&(struct call){.name = (function_name), .site = (return_address), .timed = true})

static inline void call_start_burst(void)
{
    if (job.config.simulate_computation)
        stopwatch_start(&job.stopwatch);
}

/* Whether the thread's time now counts as computation, if that is timed. */
static inline bool call_is_in_burst(const struct thread *thread)
{
    return !thread->call || thread->call->in_burst;
}

/* Ends a pause that began at that reading of processor_ticks: the burst leaves it out, and gains `seconds`. */
static inline void call_end_pause(uint64_t start, double seconds)
{
    if (job.config.simulate_computation)
        stopwatch_leave_out(&job.stopwatch, start, seconds);
}

static inline __attribute__((always_inline)) struct rank *call_enter(struct call *call)
{
    struct rank *self = rank_current();
    if (!self)
        call_without_rank(call);
    call->outer = self->current->call;
    bool was_in_burst = true;
    if (__builtin_expect(call->outer != NULL, false)) {
        was_in_burst = call->outer->in_burst;
        call_inherit(call);
    }
    call->in_burst = was_in_burst && !call->timed;
    self->current->call = call;
    if (was_in_burst && call->timed && job.config.simulate_computation)
        call_charge_burst(self);
    return self;
}

static inline __attribute__((always_inline)) void call_leave(struct rank *self)
{
    const struct call *call = self->current->call;
    self->current->call = call->outer;
    if (call->timed && (!call->outer || call->outer->in_burst))
        call_start_burst();
}

#endif

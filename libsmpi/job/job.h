/* libsmpi/job/job.h: the one job that this process simulates, and its ranks. They last as long as the process. */
#ifndef LIBSMPI_JOB_JOB_H
#define LIBSMPI_JOB_JOB_H

#include "kernel/engine/engine.h"
#include "libsmpi/burst/stopwatch.h"
#include "libsmpi/job/config.h"
#include "libsmpi/loader/image.h"
#include "libsmpi/match/mailbox.h"

enum rank_phase { PHASE_STARTED, PHASE_INITIALIZED, PHASE_FINALIZED };

/* A rank's number in MPI_COMM_WORLD is its actor's. */
struct rank {
    struct actor actor;
    struct call *call; /* the MPI call that it is in, or NULL */
    enum rank_phase phase;
    uint32_t host;
    struct comm *world, *alone;
    const struct overheads *overheads;
    struct mailbox mailbox;
    /* What it waits for: see p2p/wait.h. */
    struct request *watched;
    uint32_t awaited;
    bool wakes_on_arrival, folds_overheads;
    double overheads_end;
    struct event *hurried_poll;
    /* What it has done so far. */
    uint64_t transfers, clock_readings;
    double computed_seconds, slept_seconds, dropped_seconds;
    uint32_t contexts_made;
    int thread_level;
    char *image;
    char *thread_data; /* its thread-local variables, while it does not run */
    /* State that few ranks need, which its owner makes on first use. */
    struct spin *spin;
    struct send_buffer *send_buffer;
    struct registry *registry;
    struct libc_state *libc;
};

struct job {
    struct job_config config;
    struct engine engine;
    struct platform *platform;
    struct images images;
    struct rank *ranks;
    uint32_t rank_count;
    char **arguments;
    struct stopwatch stopwatch;
    char *thread;         /* the thread pointer of the one thread that simulates */
    struct rank *running; /* NULL while the engine runs */
    uint64_t deliveries;
    const struct message *delivery; /* the one being copied, in case that crashes */
    bool stopped;                   /* before all the ranks have ended */
    /* The first rank to end with a status other than 0. */
    const struct rank *failed;
    int status;
};

extern struct job job;

static inline int rank_number(const struct rank *rank)
{
    return (int)rank->actor.number;
}

/* The rank whose code is running. NULL in the engine, in a thread that a rank made, and in a child process. */
static inline struct rank *rank_current(void)
{
    return processor_thread_pointer() == job.thread ? job.running : NULL;
}

/* Makes `self` the running rank, with its own thread-local variables. */
void rank_resume(struct rank *self);
/* Like actor_yield, and keeps what the rank expects to be its own. Ranks yield in no other way. */
void rank_yield(struct rank *self);
void rank_compute(struct rank *self, double flops);
_Noreturn void rank_end(struct rank *self);

/* Where the engine finds what the rank knows at `address`, which differs for its thread-local variables. */
static inline char *rank_address(const struct rank *rank, char *address)
{
    size_t bytes = job.images.program->tls_bytes;
    size_t within = (uintptr_t)address - (uintptr_t)(job.thread - bytes);
    return within < bytes ? rank->thread_data + within : address;
}

#endif

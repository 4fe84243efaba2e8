/* libsmpi/job/job.h: the one job that this process simulates, its ranks, and their threads.
 * Every thread of the program is an actor, and one at a time runs our code. Ranks last as long as the process. */
#ifndef LIBSMPI_JOB_JOB_H
#define LIBSMPI_JOB_JOB_H

#include "kernel/context/processor.h"
#include "kernel/engine/engine.h"
#include "libsmpi/burst/stopwatch.h"
#include "libsmpi/job/config.h"
#include "libsmpi/job/world.h"
#include "libsmpi/match/mailbox.h"

struct thread {
    struct actor actor;
    struct rank *rank;
    struct thread *next; /* of its rank */
    struct call *call;   /* the call to us that it is in, or NULL */
    char *pointer;       /* its thread pointer: the real one, or a copy */
    /* What it waits for: see p2p/wait.h and park.h. */
    struct request *watched;
    uint32_t awaited;
    bool blocked, wakes_on_arrival, folds_overheads;
    double overheads_end;
    struct event *hurried_poll;
    struct parking *parking;
    void (*wake)(struct thread *thread); /* set only in the hidden threads of p2p/task.h, which are in no list */
    /* What it has done so far. */
    uint64_t clock_readings, mpi_calls;
    double timed_seconds; /* its computation, as CPU time of this machine */
    double computed_seconds, slept_seconds, dropped_seconds;
    /* State that few threads need, which its owner makes on first use. */
    struct spin *spin;
    struct clock_loop *clock_loop;
    struct posix_thread *posix;
    struct trip *trip;
};

enum rank_phase { PHASE_STARTED, PHASE_INITIALIZED, PHASE_FINALIZED };

struct rank {
    struct thread main;     /* the first of its list of threads */
    struct thread *current; /* the one that runs, or that ran last */
    int number;             /* in the job: see world.h */
    uint32_t openings;      /* of MPI, that it has not closed: MPI_Init's and its sessions' */
    uint32_t host;
    uint32_t cores;             /* its share of the host's */
    struct comm *world, *alone; /* `world` is NULL but between MPI_Init and MPI_Finalize */
    const struct overheads *overheads;
    struct mailbox mailbox;
    uint64_t transfers;
    /* For p2p/progress.h, and the engine's. */
    struct notice *last_notice;
    double attentive_date; /* the last at which it waited or polled */
    bool is_always_attentive;
    /* For the skew of p2p/transit.c: what it has started since its last wait, and whether it sends and receives at
     * once. */
    bool has_sent_large, is_out_of_step, exchanges;
    uint32_t open_receives;
    uint32_t tasks;                         /* at work */
    uintptr_t receives_start, receives_end; /* the addresses that hold all the buffers of `open_receives` */
    size_t tls_bytes;
    char *local_data;  /* its main thread's thread-local variables, while another rank has the window */
    FILE *input;       /* its stdin */
    struct view *view; /* see process/view.h; NULL while it has changed nothing */
    uint64_t pending_signals;
    bool heeds_signals; /* one may come at a simulated date, while it computes */
    bool is_in_main, ended;
    bool has_opened_mpi;
    double end_date;
    double helped_seconds; /* computed by its threads other than the main one */
    uint32_t contexts_made;
    uint32_t windows; /* through which others may change its memory, while it spins */
    int thread_level;
    enum rank_phase phase; /* whatever its sessions do */
    const struct command *command;
    const struct thread *initializer; /* that called MPI_Init */
    /* State that few ranks need, which its owner makes on first use. */
    struct send_buffer *send_buffer;
    struct registry *registry;
    struct libc_state *libc;
    struct tool *tool;
};

struct job {
    struct job_config config;
    const struct options *options; /* that filled it */
    struct engine engine;
    struct stacks stacks; /* of the ranks' main threads */
    struct platform *platform;
    struct rank *ranks;
    uint32_t rank_count, living_ranks;
    uint32_t rank_capacity; /* that spawns may bring the count to */
    ARRAY_OF(struct world *) worlds;
    uint32_t *tenants;     /* by host, its living ranks */
    char **arguments;      /* of the first command */
    const char *directory; /* smpirun's */
    int64_t epoch;         /* what wall clocks show at date 0 */
    int pid;               /* of the real process */
    struct stopwatch stopwatch;
    char *window_end;      /* the real thread pointer: see loader/launcher.h */
    char *thread_pointer;  /* the one in use; NULL in a child process */
    bool has_own_pointers; /* every rank's main thread has a copy */
    struct rank *running;  /* NULL while the engine runs */
    uint64_t deliveries;
    double brief_thread_seconds;    /* of CPU time, in the very short bursts between meetings of threads */
    double timed_seconds;           /* of CPU time, in all bursts */
    double seconds_away;            /* of CPU time, on helpers */
    const struct message *delivery; /* the one being copied, in case that crashes */
    bool turn_has_ticked;           /* see threads/traps.c */
    bool stopped;                   /* before all the ranks have ended */
    /* The first rank to end with a status other than 0. */
    const struct rank *failed;
    int status;
    /* The layers above fill these in. */
    struct view *installed_view;
    void (*install_view)(struct view *view);
    const int *(*universe_size)(void); /* gives NULL if there is no bound */
    void (*deliver_signals)(struct rank *self);
    void (*change_thread)(struct thread *next); /* before a rank goes on with another of its threads; or NULL */
};

extern struct job job;

#define OUT_OF_MEMORY_REMEDY                                                                                           \
    "let ranks share their large arrays with -fold SIZE (-advise, on a small run, finds the size), or use fewer ranks"

/* The real signals that the simulator keeps for itself, with SIGSYS. */
#define JOB_TICK_SIGNAL (SIGRTMAX - 1)
#define JOB_DEPARTURE_SIGNAL (SIGRTMAX - 2)

static inline int rank_number(const struct rank *rank)
{
    return rank->number;
}

/* For messages, after the word "rank": its number, and its place in its world if that was spawned. */
struct rank_name {
    char text[80];
};
struct rank_name rank_name(const struct rank *rank);

static inline struct program *rank_program(const struct rank *rank)
{
    return rank->command->program;
}

static inline bool rank_has_left_mpi(const struct rank *rank)
{
    return rank->has_opened_mpi && rank->openings == 0;
}

/* The rank whose code is running. NULL in the engine, in a real thread of a shared library, and in a child process. */
static inline struct rank *rank_current(void)
{
    return processor_thread_pointer() == job.thread_pointer ? job.running : NULL;
}

/* Of the running thread. */
static inline struct actor *rank_actor(struct rank *self)
{
    return &self->current->actor;
}

static inline bool rank_has_threads(const struct rank *rank)
{
    return rank->main.next != NULL;
}

/* Makes it the running thread, with all that it expects to be its own. If its rank has ended, it ends. */
void thread_resume(struct thread *thread);
/* Undoes that, and leaves the home on the real thread pointer. */
void rank_step_aside(struct rank *self);
/* Like actor_yield, for the running thread. Threads yield in no other way. */
void rank_yield(struct rank *self);
/* Returns once all that is due by the thread's date has happened. */
void rank_catch_up(struct rank *self);
void rank_compute(struct rank *self, double flops);
_Noreturn void rank_end_thread(struct rank *self);

/* Runs the handlers of the signals that have reached the rank. */
static inline void rank_heed_signals(struct rank *self)
{
    if (self->pending_signals)
        job.deliver_signals(self);
}

/* Where the engine finds what the rank knows at `address`, which differs for its main thread's local variables. */
static inline char *rank_address(const struct rank *rank, char *address)
{
    size_t within = (uintptr_t)address - (uintptr_t)(job.window_end - rank->tls_bytes);
    return within < rank->tls_bytes ? rank->local_data + within : address;
}

#endif

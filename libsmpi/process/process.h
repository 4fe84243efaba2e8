/* libsmpi/process/process.h: what a rank sees of libc. The loader binds the program's imports to replacements that
 * act on the rank and on simulated time. Outside a rank (in a child process, or a real thread) they call libc's own. */
#ifndef LIBSMPI_PROCESS_PROCESS_H
#define LIBSMPI_PROCESS_PROCESS_H

#include "libsmpi/threads/threads.h"

struct exit_handler {
    enum { RUNS_AT_EXIT, RUNS_WITH_STATUS, RUNS_AT_QUICK_EXIT, HAS_RUN } kind;
    any_function *function;
    void *argument;
    const void *module; /* that registered it */
};

/* A run of looks for one file that is not there. */
struct file_wait {
    uint64_t name, transfers;
    unsigned misses;
    double since;
};

/* Each part is made on first use. */
struct libc_state {
    ARRAY_OF(struct exit_handler) exit_handlers;
    ARRAY_OF(pid_t) children;
    struct file_wait file_wait;
    struct random_state *random;
    struct getopt_state *getopt;
    struct statics *statics;
    struct streams *streams;
    struct signals *signals;
    struct plugins *plugins;
};

/* Of the running rank; in a child process, of the rank that made it. Elsewhere it is one that belongs to no rank. */
struct libc_state *process_libc(void);

/* Loads an executable against the replacements. Returns NULL after reporting an error. */
struct program *process_load(const char *path);
/* Whether an executable may call MPI_Comm_spawn or its relative, other than through a plugin. */
bool process_imports_spawn(void);
/* Called when opening a library first shows which MPI a family was built for. */
extern void (*plugins_note_interface)(const char *name, const struct interface *interface);
/* Takes over what the ranks must not share, before the first of them starts. */
void process_prepare(void);
/* The body of a rank's main thread: it builds the image, runs the program and never returns. */
void process_run(struct actor *actor);

enum process_variable {
    VARIABLE_OPTIND,
    VARIABLE_OPTARG,
    VARIABLE_OPTERR,
    VARIABLE_OPTOPT,
    VARIABLE_SINGLE_THREADED,
    VARIABLE_FORTRAN_SENTINELS,
    VARIABLE_F_STATUS_IGNORE,
    VARIABLE_F_STATUSES_IGNORE,
    VARIABLE_F08_STATUS_IGNORE,
    VARIABLE_F08_STATUSES_IGNORE,
    VARIABLE_STDIN
};
/* The rank's own copy of a variable of libc's, or of ours. */
void *process_variable(const struct rank *rank, enum process_variable which);
/* Whether the function at this address is the one that calls the running rank's `main`, and that has not returned. */
bool lifecycle_calls_main(uintptr_t function);

/* Between the files of this folder. */

extern const struct replacement lifecycle_replacements[], clock_replacements[], sleep_replacements[],
    random_replacements[], getopt_replacements[], static_replacements[], view_replacements[], stream_replacements[],
    wide_replacements[], signal_replacements[], timer_replacements[], identity_replacements[], child_replacements[],
    plugin_replacements[], file_wait_replacements[], socket_replacements[], exec_replacements[];

/* After a variable of libc's has changed, of which the running rank's executable may hold a copy. */
void process_note_change(const void *variable);
void lifecycle_prepare(void);
void children_prepare(void);
/* Whether a child of the rank has ended and not been waited for. */
bool children_one_has_ended(const struct rank *rank);
/* Gives the running rank's children this long in real time, or until one ends. */
void children_let_run(double seconds);
void file_waits_note(const char *path, bool found);
void plugins_close_all(struct rank *self);
/* The rank that has this pid, or NULL. */
struct rank *identity_rank_of(pid_t pid);
/* Sleeps until the date, or until a handler has run; it then returns the seconds that were left, and otherwise 0. */
double sleep_until(struct rank *self, double date, const char *call_name);
/* Calls `look` ever more rarely until it gives something other than 0, and returns that; or 0 after `seconds`, or -1
 * with EINTR. `look` may take that many real milliseconds, and may be NULL. */
int sleep_until_ready(struct rank *self, double seconds, int (*look)(void *context, int milliseconds), void *context);
/* Waits until the descriptor can be read, even if it does not block. Returns false if a signal's handler has run. */
bool sleep_until_input(struct rank *self, int descriptor);
/* Lets a read wait in simulated time. Returns false, with EINTR, if a signal must end it. */
bool sleep_until_readable(struct rank *self, int descriptor);

#endif

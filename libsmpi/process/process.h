/* libsmpi/process/process.h: what a rank sees of libc. The loader binds the program's imports to replacements that
 * act on the rank and on simulated time. Outside a rank (in a thread, or a child process) they call libc's own. */
#ifndef LIBSMPI_PROCESS_PROCESS_H
#define LIBSMPI_PROCESS_PROCESS_H

#include "libsmpi/job/call.h"

struct exit_handler {
    void (*function)(void *argument);
    void *argument;
};

/* Each part is made on first use. */
struct libc_state {
    ARRAY_OF(struct exit_handler) exit_handlers;
    struct random_state *random;
    struct getopt_state *getopt;
    char *strtok_rest;
};

struct libc_state *process_libc(struct rank *self);

/* What to link the program against. */
extern const struct imports process_imports;
/* The body of a rank's actor: it builds the image, runs the program and never returns. */
void process_run(struct actor *actor);

/* The tables that make up process_imports. */
extern const struct replacement lifecycle_replacements[], clock_replacements[], random_replacements[],
    getopt_replacements[], thread_replacements[];
extern struct private_variable getopt_variables[];

#endif

/* libsmpi/parallel/gate_rules.h: what each function that a program imports needs before it may be called. */
#ifndef LIBSMPI_PARALLEL_GATE_RULES_H
#define LIBSMPI_PARALLEL_GATE_RULES_H

#include <stdbool.h>

/* Each needs what those before it do. */
enum gate_kind {
    GATE_NONE,      /* it touches only its arguments, so any thread may run it */
    GATE_HOME,      /* it is not safe on a helper, but no rank can tell in what order ranks call it */
    GATE_TO_STREAM, /* likewise if it writes to stdout or stderr, where streams.c keeps the order */
    GATE_IN_TURN,   /* all that is not known to need less */
};

struct gate_rule {
    enum gate_kind kind;
    int stream_argument; /* its position, or -1 if it is always stdout */
    bool takes_descriptor;
};

/* `own_pointers`: each rank has its own thread pointer, and takes it along. */
struct gate_rule gate_rule_for(const char *name, const void *address, bool own_pointers);

#endif

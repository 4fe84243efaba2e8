/* libsmpi/construct/junction.h: joins two groups that have no communicator in common. One leader of each learns of the
 * other side, by real messages, and then broadcasts that to its own. Those that return, return an MPI error code. */
#ifndef LIBSMPI_CONSTRUCT_JUNCTION_H
#define LIBSMPI_CONSTRUCT_JUNCTION_H

#include "libsmpi/construct/agreement.h"

/* What a leader has learnt. */
struct junction {
    struct group *remote; /* with one reference; NULL after an error */
    uint64_t context;
    int error;
    uint32_t wanted; /* the ranks that a spawn asked for */
};

enum meeting { MEETING_OF_EQUALS, MEETING_AS_CALLER, MEETING_AS_ANSWERER };

/* A context that any rank can tell from the name, and that no communicator of the program's has. */
uint64_t junction_context(const char *name);
/* For the leader of `local`: exchanges groups with the other leader, known by its number in the job. Equals send at
 * once, and an answerer only when it has heard. */
int junction_meet(struct rank *self, struct comm *local, int peer, uint64_t context, enum meeting meeting,
                  struct junction *junction);
/* For every rank of `local`: gives it the leader's `junction`, and the intercommunicator or else the leader's error. */
int junction_conclude(struct rank *self, struct comm *local, int leader, struct junction *junction, MPI_Comm *handle);

/* Each rank of a spawned world says that it has opened MPI, and the rank that spawned them waits for them all. */
int junction_greet_spawner(struct rank *self);
int junction_await_children(struct rank *self, const struct world *world);

#endif

#include "libsmpi/construct/junction.h"

#include "libsmpi/api/calls.h"
#include "libsmpi/datatype/datatype.h"

uint64_t junction_context(const char *name)
{
    return (map_hash_name(name) | CONTEXT_OF_NAMES) & ~(uint64_t)1;
}

/* A communicator of the whole job. Release it when done. */
static struct comm *new_bridge(struct rank *self, uint64_t context)
{
    struct group *everyone = group_spaced(0, 1, (int)job.rank_capacity);
    return comm_new(comm_alone(self), context, everyone, rank_number(self), NULL);
}

static int exchange(struct rank *self, uint64_t context, struct span sent, int destination, struct span received,
                    int source)
{
    struct comm *bridge = new_bridge(self, context);
    int error = mpi_sendrecv(self, sent, destination, 0, received, source, 0, bridge, MPI_STATUS_IGNORE);
    comm_release(bridge);
    return error;
}

int junction_meet(struct rank *self, struct comm *local, int peer, uint64_t context, enum meeting meeting,
                  struct junction *junction)
{
    struct junction ours = {.remote = group_retain(local->group), .context = comm_new_context(self)};
    struct span sent = datatype_own_span(&ours, sizeof ours, MPI_BYTE);
    struct span received = datatype_own_span(junction, sizeof *junction, MPI_BYTE);
    bool answers = meeting == MEETING_AS_ANSWERER;
    int error = exchange(self, context, sent, answers ? MPI_PROC_NULL : peer, received, peer);
    if (!error && answers)
        error = exchange(self, context, sent, peer, received, MPI_PROC_NULL);
    if (ours.context > junction->context)
        junction->context = ours.context;
    return error;
}

int junction_conclude(struct rank *self, struct comm *local, int leader, struct junction *junction, MPI_Comm *handle)
{
    bool leads = local->rank == leader;
    *handle = MPI_COMM_NULL;
    if (leads && junction->remote)
        junction->remote->object.references += (uint32_t)local->group->size - 1;
    /* Other ranks may fail meanwhile, and all share one explanation. */
    char *explanation = leads && junction->error ? xstrdup(error_explanation()) : NULL;
    int error = agreement_bcast(self, local, leader, junction, sizeof *junction);
    if (!error && junction->error)
        error = explanation ? error_raise(junction->error, "%s", explanation)
                            : error_raise(junction->error, "it failed at rank %s, whose arguments are those that count",
                                          rank_name(&job.ranks[group_world_rank(local->group, leader)]).text);
    free(explanation);
    if (!error)
        agreement_serve(self, local, junction->context, group_retain(local->group), junction->remote, handle);
    return error;
}

static int pass_greeting(struct rank *self, int destination, int source)
{
    struct span nothing = datatype_own_span(NULL, 0, MPI_BYTE);
    return exchange(self, CONTEXT_OF_NAMES, nothing, destination, nothing, source);
}

int junction_greet_spawner(struct rank *self)
{
    return pass_greeting(self, rank_number(self->command->world->spawner), MPI_PROC_NULL);
}

int junction_await_children(struct rank *self, const struct world *world)
{
    int error = MPI_SUCCESS;
    for (uint32_t child = world->first; child < world->first + world->size && !error; child++)
        error = pass_greeting(self, MPI_PROC_NULL, (int)child);
    return error;
}

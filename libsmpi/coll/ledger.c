#include "libsmpi/coll/ledger.h"

#include "libsmpi/check/signature.h"
#include "libsmpi/job/call.h"
#include "libsmpi/job/source.h"

struct entry {
    int awaited; /* ranks */
    int rank;    /* in the world, of the first */
    const char *call;
    void *site;
    enum collective_operation operation;
    unsigned manner;
    bool among_neighbours;
    int root;
    const struct rules *rules;
    const struct op *op; /* if predefined */
    struct span block;   /* under smpi/analyze, if all the ranks must have its signature; its type is retained */
};

static struct map entries;

/* The parts of a split share their context, and the two sides of an intercommunicator see it each their own way. */
static uint64_t key_of(const struct comm *comm)
{
    int ours = group_world_rank(comm->group, 0);
    int theirs = group_world_rank(comm->peers, 0);
    return map_mix(comm->context, map_pair((uint32_t)(ours < theirs ? ours : theirs), comm->collectives));
}

static struct span common_block(const struct collective *collective)
{
    enum collective_operation operation = collective->operation;
    if (!job.config.analyzes || collective->remote_size > 0 || collective->neighbours ||
        collective->out.counts.values || operation == COLLECTIVE_GATHERV || operation == COLLECTIVE_SCATTERV ||
        operation == COLLECTIVE_ALLGATHERV || operation == COLLECTIVE_ALLTOALLV)
        return (struct span){0};
    return collective->out.first.layout ? collective->out.first : collective->in.first;
}

static int compare_blocks(const struct entry *ours, const struct entry *first)
{
    struct signature_difference difference;
    if (span_bytes(ours->block) != span_bytes(first->block))
        return error_raise(MPI_ERR_COUNT,
                           "count and datatype make %zu bytes, but %zu on rank %d at %s; make them agree",
                           span_bytes(ours->block), span_bytes(first->block), first->rank, source_of_call(first->site));
    if (signatures_differ(ours->block, first->block, span_bytes(ours->block), &difference))
        return error_raise(MPI_ERR_TYPE, "datatype has %s at byte %zu, where rank %d has %s at %s; make them agree",
                           difference.first, difference.position, first->rank, difference.second,
                           source_of_call(first->site));
    return MPI_SUCCESS;
}

static int compare(const struct entry *ours, const struct entry *first)
{
    if (ours->operation != first->operation || ours->manner != first->manner ||
        ours->among_neighbours != first->among_neighbours)
        return error_raise(
            MPI_ERR_NOT_SAME,
            "rank %d called %s in its place, at %s; all the ranks of comm must call the same collectives, in one order",
            first->rank, first->call, source_of_call(first->site));
    if (ours->root != first->root)
        return error_raise(MPI_ERR_ROOT, "root is %d, but rank %d gave %d at %s; give every rank the same", ours->root,
                           first->rank, first->root, source_of_call(first->site));
    if (ours->op && first->op && ours->op != first->op)
        return error_raise(MPI_ERR_OP, "op is %s, but rank %d gave %s at %s; give every rank the same", ours->op->name,
                           first->rank, first->op->name, source_of_call(first->site));
    if (ours->rules != first->rules)
        return error_raise(MPI_ERR_NOT_SAME,
                           "rank %d called it at %s with other algorithms; give every rank of comm "
                           "the same values with MPI_T_cvar_write, between the same two collectives",
                           first->rank, source_of_call(first->site));
    return ours->block.layout && first->block.layout ? compare_blocks(ours, first) : MPI_SUCCESS;
}

static void write_down(uint64_t key, const struct entry *ours)
{
    struct entry *entry = pool_alloc(sizeof *entry);
    *entry = *ours;
    if (entry->block.layout)
        object_retain(&datatype_of(entry->block.layout)->object);
    map_add(&entries, key, entry);
}

static void strike_out(uint64_t key, struct entry *entry)
{
    if (entry->block.layout)
        datatype_release(datatype_of(entry->block.layout));
    map_remove(&entries, key);
    pool_free(entry, sizeof *entry);
}

int ledger_enter(struct rank *self, const struct comm *comm, const struct collective *collective, const struct op *op,
                 struct manner manner)
{
    struct entry ours = {
        .awaited = collective->size + collective->remote_size - 1,
        .rank = rank_number(self),
        .call = self->current->call->name,
        .site = self->current->call->site,
        .operation = collective->operation,
        .manner = manner.kind,
        .among_neighbours = collective->neighbours != NULL,
        .root = collective->remote_size > 0 ? 0 : collective->root,
        .rules = collective->rules,
        .op = op && !op->function ? op : NULL,
        .block = common_block(collective),
    };
    if (ours.awaited == 0)
        return MPI_SUCCESS;
    uint64_t key = key_of(comm);
    struct entry *first = map_get(&entries, key);
    if (!first) {
        write_down(key, &ours);
        return MPI_SUCCESS;
    }
    int error = compare(&ours, first);
    if (--first->awaited == 0)
        strike_out(key, first);
    return error;
}

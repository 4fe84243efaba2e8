#include "collectives/facts.h"

#include "collectives/nodes.h"
#include "collectives/patterns/blocks.h"
#include "collectives/patterns/ranks.h"

enum {
    OF_RANKS = POWER_OF_TWO | EVEN | SHARED_NODES | ONE_NODE | CONSECUTIVE_NODES | WITHIN_NODE | ACROSS_NODES,
    OF_DATA = OF_RANKS | EMPTY,
    OF_REDUCTIONS = OF_DATA | COMMUTATIVE | PREDEFINED_OP | PREDEFINED_TYPE | DIVISIBLE | ELEMENT_EACH,
};

/* clang-format off */
#define OPERATION(name, calls) name, "smpi/" name, "Algorithm of " calls ". --help-coll describes them."
/* clang-format on */

/* Only in a reduction must the ranks count in the same datatype, and only some ranks see the counts of a v form. */
const struct operation_term operation_terms[COLLECTIVE_OPERATIONS] = {
    [COLLECTIVE_BARRIER] = {OPERATION("barrier", "MPI_Barrier"), BYTES, OF_RANKS},
    [COLLECTIVE_BCAST] = {OPERATION("bcast", "MPI_Bcast"), ELEMENTS, OF_DATA},
    [COLLECTIVE_GATHER] = {OPERATION("gather", "MPI_Gather"), ELEMENTS, OF_DATA},
    [COLLECTIVE_GATHERV] = {OPERATION("gatherv", "MPI_Gatherv"), BYTES, OF_RANKS},
    [COLLECTIVE_SCATTER] = {OPERATION("scatter", "MPI_Scatter"), ELEMENTS, OF_DATA},
    [COLLECTIVE_SCATTERV] = {OPERATION("scatterv", "MPI_Scatterv"), BYTES, OF_RANKS},
    [COLLECTIVE_ALLGATHER] = {OPERATION("allgather", "MPI_Allgather"), ELEMENTS, OF_DATA | IN_PLACE},
    [COLLECTIVE_ALLGATHERV] = {OPERATION("allgatherv", "MPI_Allgatherv"), ELEMENTS, OF_DATA | IN_PLACE},
    [COLLECTIVE_ALLTOALL] = {OPERATION("alltoall", "MPI_Alltoall"), ELEMENTS, OF_DATA | IN_PLACE},
    [COLLECTIVE_ALLTOALLV] = {OPERATION("alltoallv", "MPI_Alltoallv and MPI_Alltoallw"), BYTES,
                              OF_RANKS | IN_PLACE | W_FORM},
    [COLLECTIVE_REDUCE] = {OPERATION("reduce", "MPI_Reduce"), QUANTITIES, OF_REDUCTIONS},
    [COLLECTIVE_ALLREDUCE] = {OPERATION("allreduce", "MPI_Allreduce"), QUANTITIES, OF_REDUCTIONS},
    [COLLECTIVE_REDUCE_SCATTER] = {OPERATION("reduce_scatter", "MPI_Reduce_scatter and MPI_Reduce_scatter_block"),
                                   QUANTITIES, OF_REDUCTIONS | EQUAL_BLOCKS | BLOCK_FORM},
    [COLLECTIVE_SCAN] = {OPERATION("scan", "MPI_Scan"), QUANTITIES, OF_REDUCTIONS},
    [COLLECTIVE_EXSCAN] = {OPERATION("exscan", "MPI_Exscan"), QUANTITIES, OF_REDUCTIONS},
};

const struct quantity_term quantity_terms[QUANTITIES] = {
    [RANKS] = {"ranks", "the number of ranks", false},
    [BYTES] = {"bytes", "of all blocks in an allgather or a reduce_scatter; elsewhere of one", true},
    [BLOCK_BYTES] = {"block", "the bytes of one block; their mean, if they differ", true},
    [ELEMENTS] = {"elements", "in the whole vector of a reduction", false},
};

const struct trait_term trait_terms[] = {
    {POWER_OF_TWO, "power-of-two", "a number of ranks that is a power of two"},
    {EVEN, "even", "an even number of ranks"},
    {EMPTY, "empty", "a size of 0 bytes"},
    {COMMUTATIVE, "commutative", "a commutative operation"},
    {PREDEFINED_OP, "predefined-op", "a predefined operation"},
    {PREDEFINED_TYPE, "predefined-type", "a predefined datatype"},
    {DIVISIBLE, "divisible", "no fewer elements than the largest power of two within the number of ranks"},
    {ELEMENT_EACH, "element-each", "no fewer elements than ranks"},
    {EQUAL_BLOCKS, "equal-blocks", "the same count for every rank"},
    {BLOCK_FORM, "block-form", "the form MPI_Reduce_scatter_block"},
    {W_FORM, "w-form", "the form MPI_Alltoallw"},
    {IN_PLACE, "in-place", "MPI_IN_PLACE"},
    {SHARED_NODES, "shared-nodes", "a host with several of the ranks"},
    {ONE_NODE, "one-node", "several ranks, all on one host"},
    {CONSECUTIVE_NODES, "consecutive-nodes", "consecutive ranks on each host"},
    {WITHIN_NODE, "within-node", "a node-aware algorithm's phase on the ranks of one host"},
    {ACROSS_NODES, "across-nodes", "a node-aware algorithm's phase on the first rank of each host"},
    {0},
};

const struct trait_term *trait_term_of(unsigned traits)
{
    const struct trait_term *term = trait_terms;
    while (term->name && !(term->trait & traits))
        term++;
    return term;
}

static unsigned trait_if(bool holds, enum trait trait)
{
    return holds ? trait : 0;
}

/* The data that the quantities measure, and in how many blocks. */
static struct span measured_data(const struct collective *collective, size_t *blocks)
{
    bool is_root = collective->rank == collective->root;
    switch (collective->operation) {
    case COLLECTIVE_BCAST:
    case COLLECTIVE_ALLTOALL:
        return collective->in.first;
    case COLLECTIVE_GATHER:
        return is_root ? collective->in.first : collective->out.first;
    case COLLECTIVE_SCATTER:
        return is_root ? collective->out.first : collective->in.first;
    case COLLECTIVE_ALLGATHER:
    case COLLECTIVE_ALLGATHERV:
        *blocks = (size_t)collective->size;
        return blocks_joined(&collective->in, collective->size);
    case COLLECTIVE_REDUCE_SCATTER:
        *blocks = (size_t)collective->size;
        return blocks_joined(&collective->out, collective->size);
    default:
        return collective->out.first;
    }
}

static unsigned reduction_traits(const struct collective *collective, struct span vector)
{
    return trait_if(collective->commutative, COMMUTATIVE) | trait_if(collective->predefined_op, PREDEFINED_OP) |
           trait_if(vector.layout->predefined, PREDEFINED_TYPE) |
           trait_if(vector.count >= (size_t)power_of_two_within(collective->size), DIVISIBLE) |
           trait_if(vector.count >= (size_t)collective->size, ELEMENT_EACH) |
           trait_if(blocks_are_equal(&collective->out, collective->size), EQUAL_BLOCKS) |
           trait_if(!collective->out.counts.values, BLOCK_FORM);
}

static unsigned node_traits(const struct collective *collective)
{
    const struct node_map *map = collective->nodes;
    return trait_if(map, SHARED_NODES) | trait_if(map && map->count == 1, ONE_NODE) |
           trait_if(!map || map->consecutive, CONSECUTIVE_NODES) |
           trait_if(collective->level == LEVEL_WITHIN, WITHIN_NODE) |
           trait_if(collective->level == LEVEL_ACROSS, ACROSS_NODES);
}

struct facts collective_facts(const struct collective *collective)
{
    const struct operation_term *operation = &operation_terms[collective->operation];
    struct facts facts = {.quantities[RANKS] = (size_t)collective->size};
    facts.traits = trait_if(is_power_of_two(collective->size), POWER_OF_TWO) |
                   trait_if(collective->size % 2 == 0, EVEN) | trait_if(collective->in_place, IN_PLACE) |
                   trait_if(collective->in.layouts, W_FORM) | node_traits(collective);
    if (operation->quantities > BYTES) {
        size_t blocks = 1;
        struct span data = measured_data(collective, &blocks);
        facts.quantities[BYTES] = span_bytes(data);
        facts.quantities[BLOCK_BYTES] = span_bytes(data) / blocks;
        facts.traits |= trait_if(span_bytes(data) == 0, EMPTY);
        if (operation->quantities > ELEMENTS) {
            facts.quantities[ELEMENTS] = data.count;
            facts.traits |= reduction_traits(collective, data);
        }
    }
    facts.traits &= operation->traits;
    return facts;
}

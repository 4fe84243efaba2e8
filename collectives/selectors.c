#include "collectives/selectors.h"

#include "collectives/patterns/blocks.h"
#include "collectives/patterns/ranks.h"

struct bounds {
    size_t from, below; /* no upper bound if `below` is 0 */
};

/* The first rule that holds decides, so each list ends with one that has no conditions. */
struct rule {
    schedule_builder *build;
    struct bounds ranks, bytes, elements;
    unsigned traits;
};

/* clang-format off */
#define ALWAYS(algorithm) ((const struct rule[]){{.build = (algorithm)}})
#define SKIP_IF_EMPTY {do_nothing, .bytes.below = 1}
#define UNLESS_EMPTY(algorithm) ((const struct rule[]){SKIP_IF_EMPTY, {.build = (algorithm)}})
/* clang-format on */

static void do_nothing(struct schedule *schedule, const struct collective *collective)
{
    (void)schedule;
    (void)collective;
}

/* The `default` selector follows SimGrid 3.32. */

static const struct rule default_alltoall[] = {
    {alltoall_pairwise, .ranks = {2, 3}, .bytes = {0, 2}},
    {alltoall_pairwise, .ranks = {2, 3}, .bytes = {4, 16}},
    {alltoall_pairwise, .ranks = {2, 3}, .bytes = {64, 256}},
    {alltoall_pairwise, .ranks = {2, 3}, .bytes = {4 * KIB, 32 * KIB}},
    {alltoall_pairwise, .ranks = {2, 3}, .bytes.from = MIB},
    {alltoall_pairwise, .ranks = {3, 8}, .bytes = {512 * KIB, MIB}},
    {alltoall_pairwise, .ranks = {64, 1024}, .bytes.from = 256 * KIB},
    {alltoall_pairwise, .ranks = {256, 512}, .bytes.from = 32 * KIB},
    {alltoall_bruck, .ranks = {16, 32}, .bytes = {4, 512}},
    {alltoall_bruck, .ranks.from = 32, .bytes.below = 512},
    {alltoall_bruck, .ranks = {64, 512}, .bytes.below = KIB},
    {alltoall_bruck, .ranks.from = 2048, .bytes.below = KIB},
    {alltoall_bruck, .ranks.from = 4096, .bytes.below = 2 * KIB},
    {.build = alltoall_scattered_at_once},
};

static const struct rule default_reduce[] = {
    {reduce_flat, .traits = PREDEFINED_TYPE | COMMUTATIVE},
    {.build = reduce_linear},
};

/* For derived types SimGrid turns to its model of Open MPI, which the last two rules only approach. */
static const struct rule default_allreduce[] = {
    {allreduce_reduce_bcast, .traits = PREDEFINED_TYPE},
    {allreduce_scatter_allgather, .bytes.from = 8 * KIB, .traits = COMMUTATIVE | DIVISIBLE},
    {.build = allreduce_doubling},
};

static const struct rule default_reduce_scatter[] = {
    {reduce_scatter_through_root, .traits = EQUAL_BLOCKS},
    {reduce_scatter_pairwise, .elements.from = 512 * KIB + 1, .traits = COMMUTATIVE},
    {.build = reduce_scatter_doubling},
};

/* The `mpich` selector follows MPICH 4.0.2, less the algorithms that know which ranks share a node. */

static const struct rule mpich_bcast[] = {
    SKIP_IF_EMPTY,
    {bcast_binomial, .ranks.below = 8},
    {bcast_binomial, .bytes.below = 12 * KIB + 1},
    {bcast_scatter_doubling, .bytes.below = 512 * KIB + 1, .traits = POWER_OF_TWO},
    {.build = bcast_scatter_ring},
};

static const struct rule mpich_allgather[] = {
    SKIP_IF_EMPTY,
    {allgather_doubling, .bytes.below = 512 * KIB, .traits = POWER_OF_TWO},
    {allgather_bruck, .bytes.below = 80 * KIB},
    {allgather_ring, .traits = REGULAR_FORM},
    {.build = allgather_pipelined_ring},
};

static const struct rule mpich_alltoall[] = {
    SKIP_IF_EMPTY,
    {alltoall_swap, .traits = IN_PLACE},
    {alltoall_bruck, .ranks.from = 8, .bytes.below = 256 + 1},
    {alltoall_scattered, .bytes.below = 32 * KIB + 1},
    {.build = alltoall_pairwise},
};

static const struct rule mpich_alltoallv[] = {
    {alltoall_swap, .traits = IN_PLACE},
    {.build = alltoall_scattered},
};

static const struct rule mpich_reduce[] = {
    SKIP_IF_EMPTY,
    {reduce_scatter_gather, .bytes.from = 2 * KIB + 1, .traits = PREDEFINED_OP | DIVISIBLE},
    {.build = reduce_binomial},
};

/* 8 bytes is what MPICH's selection tree says. Its better known limit of 2048 only rules the non-blocking form. */
static const struct rule mpich_allreduce[] = {
    {allreduce_scatter_allgather, .bytes.from = 8 + 1, .traits = PREDEFINED_OP | DIVISIBLE},
    {.build = allreduce_doubling},
};

static const struct rule mpich_reduce_scatter[] = {
    SKIP_IF_EMPTY,
    {reduce_scatter_halving, .bytes.below = 512 * KIB, .traits = COMMUTATIVE},
    {reduce_scatter_pairwise, .traits = COMMUTATIVE},
    {reduce_scatter_mirrored, .traits = POWER_OF_TWO | EQUAL_BLOCKS},
    {.build = reduce_scatter_doubling},
};

static const struct rule *const rules[COLLECTIVE_OPERATIONS][SELECTORS] = {
    [COLLECTIVE_BARRIER] = {ALWAYS(barrier_flat), ALWAYS(barrier_dissemination)},
    [COLLECTIVE_BCAST] = {ALWAYS(bcast_binomial), mpich_bcast},
    [COLLECTIVE_GATHER] = {ALWAYS(gather_flat), UNLESS_EMPTY(gather_binomial)},
    [COLLECTIVE_GATHERV] = {ALWAYS(gather_flat), ALWAYS(gather_sparse)},
    [COLLECTIVE_SCATTER] = {ALWAYS(scatter_flat), UNLESS_EMPTY(scatter_binomial)},
    [COLLECTIVE_SCATTERV] = {ALWAYS(scatter_flat), ALWAYS(scatter_sparse)},
    [COLLECTIVE_ALLGATHER] = {ALWAYS(allgather_flat), mpich_allgather},
    [COLLECTIVE_ALLGATHERV] = {ALWAYS(allgather_flat), mpich_allgather},
    [COLLECTIVE_ALLTOALL] = {default_alltoall, mpich_alltoall},
    [COLLECTIVE_ALLTOALLV] = {ALWAYS(alltoall_flat), mpich_alltoallv},
    [COLLECTIVE_REDUCE] = {default_reduce, mpich_reduce},
    [COLLECTIVE_ALLREDUCE] = {default_allreduce, mpich_allreduce},
    [COLLECTIVE_REDUCE_SCATTER] = {default_reduce_scatter, mpich_reduce_scatter},
    [COLLECTIVE_SCAN] = {ALWAYS(scan_flat), UNLESS_EMPTY(scan_doubling)},
    [COLLECTIVE_EXSCAN] = {ALWAYS(scan_flat), ALWAYS(scan_doubling)},
};

static unsigned trait_if(bool holds, enum trait trait)
{
    return holds ? trait : 0;
}

static struct facts reduction_facts(const struct collective *collective, struct span vector)
{
    unsigned traits = trait_if(collective->commutative, COMMUTATIVE) |
                      trait_if(collective->predefined_op, PREDEFINED_OP) |
                      trait_if(vector.layout->predefined, PREDEFINED_TYPE) |
                      trait_if(blocks_are_equal(&collective->out, collective->size), EQUAL_BLOCKS) |
                      trait_if(vector.count >= (size_t)power_of_two_within(collective->size), DIVISIBLE);
    return (struct facts){span_bytes(vector), vector.count, traits};
}

static struct facts data_facts(const struct collective *collective)
{
    const struct blocks *in = &collective->in;
    bool is_root = collective->rank == collective->root;
    switch (collective->operation) {
    case COLLECTIVE_BCAST:
        return (struct facts){.bytes = span_bytes(in->first)};
    case COLLECTIVE_GATHER:
        return (struct facts){.bytes = span_bytes(is_root ? in->first : collective->out.first)};
    case COLLECTIVE_SCATTER:
        return (struct facts){.bytes = span_bytes(is_root ? collective->out.first : in->first)};
    case COLLECTIVE_ALLGATHER:
        return (struct facts){.bytes = span_bytes(blocks_joined(in, collective->size)), .traits = REGULAR_FORM};
    case COLLECTIVE_ALLGATHERV:
        return (struct facts){.bytes = span_bytes(blocks_joined(in, collective->size))};
    case COLLECTIVE_ALLTOALL:
        return (struct facts){.bytes = span_bytes(in->first), .traits = trait_if(collective->in_place, IN_PLACE)};
    case COLLECTIVE_ALLTOALLV:
        return (struct facts){.traits = trait_if(collective->in_place, IN_PLACE)};
    case COLLECTIVE_REDUCE:
    case COLLECTIVE_ALLREDUCE:
    case COLLECTIVE_SCAN:
        return reduction_facts(collective, collective->out.first);
    case COLLECTIVE_REDUCE_SCATTER:
        return reduction_facts(collective, blocks_joined(&collective->out, collective->size));
    default:
        return (struct facts){0};
    }
}

struct facts collective_facts(const struct collective *collective)
{
    struct facts facts = data_facts(collective);
    facts.traits |= trait_if(is_power_of_two(collective->size), POWER_OF_TWO);
    return facts;
}

static bool is_within(size_t value, struct bounds bounds)
{
    return value >= bounds.from && (value < bounds.below || bounds.below == 0);
}

static bool holds(const struct rule *rule, int size, struct facts facts)
{
    return (rule->traits & ~facts.traits) == 0 && is_within((size_t)size, rule->ranks) &&
           is_within(facts.bytes, rule->bytes) && is_within(facts.elements, rule->elements);
}

schedule_builder *selector_choose(enum selector selector, const struct collective *collective)
{
    struct facts facts = collective_facts(collective);
    const struct rule *rule = rules[collective->operation][selector];
    while (!holds(rule, collective->size, facts))
        rule++;
    return rule->build;
}

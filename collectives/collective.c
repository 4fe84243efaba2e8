#include "collectives/collective.h"

#include "collectives/selectors.h"

#include <assert.h>
#include <string.h>

/* The choices of a key, in order: to follow smpi/coll-selector, each selector, then the operation's algorithms. */
enum { FOLLOW_SELECTOR, FIRST_SELECTOR, FIRST_ALGORITHM = FIRST_SELECTOR + SELECTORS };
#define FOLLOW_SELECTOR_NAME "selector"
/* Libraries built on MPICH, whose own tuning we do not have. */
#define RELATIVES_OF_MPICH "mvapich2 impi"

enum { CHOICES_BYTES = 256 };

static const struct key {
    const char *name, *help;
} keys[COLLECTIVE_OPERATIONS] = {
    [COLLECTIVE_BARRIER] = {"smpi/barrier", "Algorithm of MPI_Barrier."},
    [COLLECTIVE_BCAST] = {"smpi/bcast", "Algorithm of MPI_Bcast."},
    [COLLECTIVE_GATHER] = {"smpi/gather", "Algorithm of MPI_Gather."},
    [COLLECTIVE_SCATTER] = {"smpi/scatter", "Algorithm of MPI_Scatter."},
    [COLLECTIVE_ALLGATHER] = {"smpi/allgather", "Algorithm of MPI_Allgather."},
    [COLLECTIVE_ALLGATHERV] = {"smpi/allgatherv", "Algorithm of MPI_Allgatherv."},
    [COLLECTIVE_ALLTOALL] = {"smpi/alltoall", "Algorithm of MPI_Alltoall."},
    [COLLECTIVE_ALLTOALLV] = {"smpi/alltoallv", "Algorithm of MPI_Alltoallv and MPI_Alltoallw."},
    [COLLECTIVE_REDUCE] = {"smpi/reduce", "Algorithm of MPI_Reduce."},
    [COLLECTIVE_ALLREDUCE] = {"smpi/allreduce", "Algorithm of MPI_Allreduce."},
    [COLLECTIVE_REDUCE_SCATTER] = {"smpi/reduce_scatter",
                                   "Algorithm of MPI_Reduce_scatter and MPI_Reduce_scatter_block."},
};

static const struct option selector_options[] = {
    {.name = "smpi/coll-selector",
     .type = OPTION_CHOICE,
     .choices = SELECTOR_NAMES " " RELATIVES_OF_MPICH,
     .initial = "mpich",
     .simgrid = "default",
     .offset = offsetof(struct collective_config, selector),
     .help = "How collectives choose their algorithm: as SimGrid does by default, or as MPICH does. The "
             "last two also choose as MPICH does, with a warning."},
    {0},
};

static const char *list_choices(enum collective_operation operation)
{
    static char lists[COLLECTIVE_OPERATIONS][CHOICES_BYTES];
    char *list = strcpy(lists[operation], FOLLOW_SELECTOR_NAME " " SELECTOR_NAMES);
    for (const struct algorithm *algorithm = collective_algorithms; algorithm->name; algorithm++) {
        if (algorithm->operation != operation)
            continue;
        size_t used = strlen(list);
        assert(used + 1 + strlen(algorithm->name) < CHOICES_BYTES);
        snprintf(list + used, CHOICES_BYTES - used, " %s", algorithm->name);
    }
    return list;
}

void collective_add_options(struct options *options, struct collective_config *config)
{
    static struct option rows[COLLECTIVE_OPERATIONS + 1];
    struct option *row = rows;
    for (enum collective_operation operation = 0; operation < COLLECTIVE_OPERATIONS; operation++)
        if (keys[operation].name)
            *row++ = (struct option){.name = keys[operation].name,
                                     .type = OPTION_CHOICE,
                                     .choices = list_choices(operation),
                                     .initial = FOLLOW_SELECTOR_NAME,
                                     .offset = operation * sizeof *config->forced,
                                     .help = keys[operation].help};
    options_add(options, selector_options, config);
    options_add(options, rows, config->forced);
}

void collective_complete_config(struct collective_config *config)
{
    if (config->selector < SELECTORS)
        return;
    diag_warning(NO_PLACE,
                 "smpi/coll-selector names MVAPICH2 or Intel MPI, whose tuning is not modelled, so collectives "
                 "are chosen as MPICH does; --help-cfg shows how to force an algorithm");
    config->selector = SELECTOR_MPICH;
}

static const struct algorithm *find_algorithm(enum collective_operation operation, int position)
{
    const struct algorithm *algorithm = collective_algorithms;
    while (algorithm->operation != operation)
        algorithm++;
    return algorithm + position;
}

static const char *describe_need(unsigned traits)
{
    if (traits & POWER_OF_TWO)
        return "a number of ranks that is a power of two";
    if (traits & COMMUTATIVE)
        return "a commutative operation";
    if (traits & EQUAL_BLOCKS)
        return "the same count for every rank";
    assert(traits & IN_PLACE);
    return "MPI_IN_PLACE";
}

schedule_builder *collective_choose(const struct collective *collective, const struct collective_config *config)
{
    int choice = config->forced[collective->operation];
    if (choice == FOLLOW_SELECTOR)
        return selector_choose(config->selector, collective);
    if (choice < FIRST_ALGORITHM)
        return selector_choose(choice - FIRST_SELECTOR, collective);

    const struct algorithm *algorithm = find_algorithm(collective->operation, choice - FIRST_ALGORITHM);
    unsigned missing = algorithm->needs & ~collective_facts(collective).traits;
    if (missing)
        diag_fatal("%s:%s needs %s, which this call on %d ranks does not have; choose another algorithm "
                   "(--help-cfg lists them), or remove the setting",
                   keys[collective->operation].name, algorithm->name, describe_need(missing), collective->size);
    return algorithm->build;
}

void collective_schedule(struct schedule *schedule, const struct collective *collective,
                         const struct collective_config *config)
{
    collective_choose(collective, config)(schedule, collective);
}

/* Runs the row of a function that a program has called in a translating layer. */
#include "libsmpi/abi/amendments.h"

/* A function ignores the arguments that it does not have. */
static struct result call_target(const struct row *row, const word with[ARGUMENT_LIMIT])
{
    typedef struct result target(word, word, word, word, word, word, word, word, word, word, word, word, word, word);
    return ((target *)row->function)(with[0], with[1], with[2], with[3], with[4], with[5], with[6], with[7], with[8],
                                     with[9], with[10], with[11], with[12], with[13]);
}

static void take_arguments(const struct row *row, const word given[], word passed[ARGUMENT_LIMIT])
{
    for (size_t i = 0; i < row->argument_count; i++)
        passed[i] = given_argument(given, i);
}

static struct result pass_on(struct row *row, const word given[])
{
    word passed[ARGUMENT_LIMIT] = {0};
    take_arguments(row, given, passed);
    return call_target(row, passed);
}

static struct result translate(struct row *row, const word given[])
{
    struct translated_call frame;
    word passed[ARGUMENT_LIMIT] = {0};
    struct copy copies[ARGUMENT_LIMIT];
    struct passage passage = {row->layer, passage_enter(&frame, row, given), given, passed};
    size_t step_count = row->step_count;
    take_arguments(row, given, passed);
    for (size_t i = 0; i < step_count; i++)
        step_before(passage, row->steps[i], &copies[i]);
    int outcome = MPI_SUCCESS;
    if (row->ending == ENDING_IERROR)
        passed[row->ierror_at] = (word)&outcome;
    struct result result = call_target(row, passed);
    if (row->ending == ENDING_ERROR)
        outcome = (int)result.integer;
    if (row->amendment && outcome == MPI_SUCCESS)
        amend(passage, row);
    for (size_t i = 0; i < step_count; i++)
        step_after(passage, row->steps[i], &copies[i]);
    if (row->ending == ENDING_ERROR || row->ending == ENDING_IERROR)
        result = passage_outcome(row->layer, outcome, row->in_fortran ? given_argument(given, row->ierror_at) : 0);
    else if (row->ending != ENDING_PLAIN)
        result.integer = handle_to_theirs(row->layer, passage.self, row->steps[0].subject,
                                          row->ending == ENDING_HANDLE ? result.integer : (uint32_t)result.integer,
                                          row->ending == ENDING_FORTRAN_HANDLE);
    passage_leave(passage.self, &frame);
    return result;
}

/* A layer's own names are not among those that this finds. */
struct result smpi_layer_start(struct row *row, const word given[])
{
    row->function = dlsym(RTLD_DEFAULT, row->target);
    if (!row->function)
        diag_fatal("libsmpi lacks %s, which its layer for %s needs; install smpi again", row->target, row->layer->name);
    layer_prepare_dialect(row->layer);
    row->run = !row->name ? pass_on : row->shortcut ? row->shortcut : translate;
    return row->run(row, given);
}

#include "libsmpi/io/consensus.h"

#include "libsmpi/api/calls.h"
#include "libsmpi/coll/op.h"
#include "libsmpi/construct/agreement.h"
#include "libsmpi/datatype/datatype.h"
#include "libsmpi/job/call.h"

int consensus_check(struct rank *self, struct comm *comm, struct motion motion)
{
    /* Other ranks raise their errors while this one waits. */
    char *explanation = motion.error ? xstrdup(error_explanation()) : NULL;
    enum { FAILURE, CALL, NOT_CALL, VALUE, NOT_VALUE };
    uint64_t call = map_hash_name(self->current->call->name);
    uint64_t failure = motion.error ? map_pair((uint32_t)motion.error, ~(uint32_t)comm->rank) : 0;
    uint64_t maxima[] = {failure, call, ~call, (uint64_t)motion.value, ~(uint64_t)motion.value};
    int error = agreement_maxima(self, comm, maxima, COUNT_OF(maxima));
    if (motion.error)
        error = error_raise(motion.error, "%s", explanation);
    free(explanation);
    if (error)
        return error;
    if (maxima[CALL] != ~maxima[NOT_CALL])
        return error_raise(MPI_ERR_NOT_SAME, "other ranks are in another call; " CONSENSUS_REMEDY);
    if (maxima[FAILURE])
        return error_raise((int)(maxima[FAILURE] >> 32), "it failed on rank %u of the file's group",
                           ~(uint32_t)maxima[FAILURE]);
    if (maxima[VALUE] != ~maxima[NOT_VALUE])
        return error_raise(MPI_ERR_NOT_SAME, "%s differs between ranks; give every rank the same", motion.name);
    return MPI_SUCCESS;
}

static int share_error(struct rank *self, struct comm *comm, int error, const char *known)
{
    char explanation[MPI_MAX_ERROR_STRING];
    snprintf(explanation, sizeof explanation, "%s", known ? known : "");
    int failure = agreement_bcast(self, comm, 0, explanation, sizeof explanation);
    return failure ? failure : error_raise(error, "%s", explanation);
}

int consensus_decide(struct rank *self, struct comm *comm, struct motion motion, decider *decide, void *context,
                     int64_t *outcome)
{
    int error = consensus_check(self, comm, motion);
    if (error)
        return error;
    struct {
        int64_t error, outcome;
    } verdict = {0};
    if (comm->rank == 0)
        verdict.error = decide(self, context, &verdict.outcome);
    char *explanation = verdict.error ? xstrdup(error_explanation()) : NULL;
    error = agreement_bcast(self, comm, 0, &verdict, sizeof verdict);
    if (!error && verdict.error)
        error = share_error(self, comm, (int)verdict.error, explanation);
    free(explanation);
    if (outcome)
        *outcome = verdict.outcome;
    return error;
}

int consensus_sum(struct rank *self, struct comm *comm, enum collective_operation operation, double *values, int count)
{
    struct op *sum = NULL;
    int error = op_from_handle("op", MPI_SUM, &sum);
    return error ? error
                 : mpi_reduce_everywhere(self, operation, MPI_IN_PLACE, values, count, datatype_behind(MPI_DOUBLE), sum,
                                         comm, BLOCKING);
}

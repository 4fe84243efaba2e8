#include "libsmpi/abi/steps.h"

static int int_at(const word passed[], size_t position, bool by_address)
{
    return by_address ? *(const int *)passed[position] : (int)passed[position];
}

static MPI_Comm comm_at(const word passed[], size_t position, bool in_fortran)
{
    return in_fortran ? handle_from_fortran(int_at(passed, position, true)) : (MPI_Comm)passed[position];
}

static MPI_Count peer_count(struct rank *self, const word passed[], struct layer_step step)
{
    void *buffer = (void *)passed[step.position - 3];
    if (step.in_fortran)
        buffer = fortran_buffer(self, step.is_described ? ((struct descriptor *)buffer)->address : buffer);
    enum block_peers peers = step.length == LENGTH_PEERS     ? ALL_PEERS
                             : step.length == LENGTH_SOURCES ? SOURCES
                                                             : DESTINATIONS;
    return fortran_block_count(self, buffer, comm_at(passed, step.length_at, step.in_fortran), peers);
}

static MPI_Count stated_length(struct rank *self, const word passed[], struct layer_step step)
{
    switch (step.length) {
    case LENGTH_INT:
        return int_at(passed, step.length_at, step.in_fortran);
    case LENGTH_COUNT:
        return step.in_fortran ? *(const MPI_Count *)passed[step.length_at] : (MPI_Count)passed[step.length_at];
    case LENGTH_POINTED:
        return passed[step.length_at] ? int_at(passed, step.length_at, true) : 0;
    case LENGTH_AT_ROOT:
        if (!fortran_is_root(self, int_at(passed, step.position + 1U, step.in_fortran),
                             comm_at(passed, step.position + 2U, step.in_fortran)))
            return 0;
        return int_at(passed, step.length_at, step.in_fortran);
    default:
        return peer_count(self, passed, step);
    }
}

size_t step_length(struct rank *self, const word passed[], struct layer_step step)
{
    MPI_Count length = stated_length(self, passed, step);
    return length > 0 ? (size_t)length : 0;
}

void step_return_text(struct layer_step step, const char *ours, char *theirs, int *length)
{
    size_t kept = strnlen(ours, step.subject - 1U);
    memcpy(theirs, ours, kept);
    theirs[kept] = '\0';
    if (length && ours[kept])
        *length = (int)kept;
}

/* The public fields that the call has not set may hold anything, which would not survive two translations. */
void step_return_changed_status(const struct layer *layer, const MPI_Status *ours, int theirs[])
{
    const struct status_layout *layout = &layer->status;
    int source = theirs[layout->source];
    int tag = theirs[layout->tag];
    MPI_Status before;
    status_to_ours(layer, theirs, &before);
    MPI_Status after = *ours;
    if (after.MPI_ERROR == before.MPI_ERROR)
        after.MPI_ERROR = UNWRITTEN;
    status_to_theirs(layer, &after, theirs);
    if (after.MPI_SOURCE == before.MPI_SOURCE)
        theirs[layout->source] = source;
    if (after.MPI_TAG == before.MPI_TAG)
        theirs[layout->tag] = tag;
}

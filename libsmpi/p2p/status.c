#include "libsmpi/p2p/status.h"

#include "libsmpi/api/calls.h"
#include "libsmpi/datatype/datatype.h"

static size_t bytes_of(const MPI_Status *status)
{
    size_t bytes = 0;
    memcpy(&bytes, &status->MPI_internal[STATUS_BYTES], sizeof bytes);
    return bytes;
}

int mpi_get_count(const MPI_Status *status, struct datatype *datatype, MPI_Count *count)
{
    size_t bytes = bytes_of(status);
    size_t size = datatype->layout.size;
    if (size == 0)
        *count = bytes == 0 ? 0 : MPI_UNDEFINED;
    else
        *count = bytes % size == 0 ? (MPI_Count)(bytes / size) : MPI_UNDEFINED;
    return MPI_SUCCESS;
}

/* An amount of data, in bytes and in basic elements. */
enum { IN_BYTES, IN_ELEMENTS, MEASURES };
struct amount {
    size_t in[MEASURES];
};

/* Takes as many whole units as fit in what is left up to `goal`, but no more than `most`. Returns how many. */
static size_t take_units(struct amount *taken, struct amount unit, size_t most, int measure, size_t goal)
{
    size_t count = unit.in[measure] == 0 ? most : (goal - taken->in[measure]) / unit.in[measure];
    if (count > most)
        count = most;
    taken->in[IN_BYTES] += count * unit.in[IN_BYTES];
    taken->in[IN_ELEMENTS] += count * unit.in[IN_ELEMENTS];
    return count;
}

static struct amount amount_of(const struct datatype *type)
{
    return (struct amount){{type->layout.size, type->basic_elements}};
}

/* The longest run of whole basic elements, from the start of an array of `type`, that measures at most `goal`. */
static struct amount prefix(const struct datatype *type, int measure, size_t goal)
{
    struct amount taken = {{0, 0}};
    take_units(&taken, amount_of(type), SIZE_MAX, measure, goal);
    while (type->layout.size > 0 && type->blocks.count > 0) {
        struct amount run = {{type->layout.size / type->repeat, type->basic_elements / type->repeat}};
        take_units(&taken, run, type->repeat, measure, goal);
        const struct block *block = type->blocks.items;
        while (take_units(&taken, amount_of(block->type), block->count, measure, goal) == block->count)
            block++;
        type = block->type;
    }
    return taken;
}

int mpi_get_elements(const MPI_Status *status, struct datatype *datatype, MPI_Count *count)
{
    struct amount whole = prefix(datatype, IN_BYTES, bytes_of(status));
    *count = whole.in[IN_BYTES] == bytes_of(status) ? (MPI_Count)whole.in[IN_ELEMENTS] : MPI_UNDEFINED;
    return MPI_SUCCESS;
}

int mpi_status_set_elements(MPI_Status *status, struct datatype *datatype, MPI_Count count)
{
    status_set_bytes(status, prefix(datatype, IN_ELEMENTS, (size_t)count).in[IN_BYTES]);
    return MPI_SUCCESS;
}

int mpi_status_set_cancelled(MPI_Status *status, int flag)
{
    status_set_cancelled(status, flag);
    return MPI_SUCCESS;
}

int mpi_test_cancelled(const MPI_Status *status, int *flag)
{
    *flag = status->MPI_internal[STATUS_CANCELLED];
    return MPI_SUCCESS;
}

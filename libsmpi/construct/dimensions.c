/* MPI_Dims_create. Of all the ways to factor the nodes, it takes the one whose largest and smallest sizes are
 * closest; among equals, the one whose smallest sizes are largest. */
#include "libsmpi/api/calls.h"
#include "libsmpi/object/error.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

/* An int has fewer prime factors than this, so any further size is 1. */
enum { AXIS_LIMIT = 32 };

struct search {
    ARRAY_OF(int) divisors; /* rising */
    int axes;
    int sizes[AXIS_LIMIT], best[AXIS_LIMIT]; /* falling */
    int best_spread;
};

static void list_divisors(struct search *search, int nodes)
{
    for (int divisor = 1; divisor <= nodes / divisor; divisor++)
        if (nodes % divisor == 0)
            ARRAY_PUSH(search->divisors, divisor);
    for (size_t i = search->divisors.count; i-- > 0;) {
        int partner = nodes / search->divisors.items[i];
        if (partner != search->divisors.items[i])
            ARRAY_PUSH(search->divisors, partner);
    }
}

static void consider(struct search *search)
{
    int axis = search->axes - 1;
    int spread = search->sizes[0] - search->sizes[axis];
    while (axis > 0 && search->sizes[axis] == search->best[axis])
        axis--;
    if (spread < search->best_spread || (spread == search->best_spread && search->sizes[axis] > search->best[axis])) {
        search->best_spread = spread;
        memcpy(search->best, search->sizes, sizeof search->best);
    }
}

static bool can_reach(int size, int axes, int nodes)
{
    int64_t product = 1;
    while (axes-- > 0 && product < nodes)
        product *= size;
    return product >= nodes;
}

static void try_sizes(struct search *search, int axis, int nodes)
{
    if (axis == search->axes) {
        consider(search);
        return;
    }
    int most = axis > 0 && search->sizes[axis - 1] < nodes ? search->sizes[axis - 1] : nodes;
    for (size_t i = 0; i < search->divisors.count && search->divisors.items[i] <= most; i++) {
        int size = search->divisors.items[i];
        int largest = axis > 0 ? search->sizes[0] : size;
        int least_allowed = largest - search->best_spread;
        if (nodes % size != 0 || !can_reach(size, search->axes - axis, nodes))
            continue;
        if (least_allowed > 1 && axis + 1 < search->axes &&
            can_reach(least_allowed, search->axes - axis - 1, nodes / size + 1))
            continue;
        search->sizes[axis] = size;
        try_sizes(search, axis + 1, nodes / size);
    }
}

int mpi_dims_create(int nnodes, int ndims, int dims[])
{
    struct search search = {.best_spread = INT_MAX};
    int left = nnodes;
    for (int i = 0; i < ndims; i++) {
        if (dims[i] < 0 || (dims[i] > 0 && left % dims[i] != 0))
            return error_raise(MPI_ERR_DIMS, "dims[%d] is %d, which does not divide %d nodes; pass 0 to have it chosen",
                               i, dims[i], nnodes);
        if (dims[i] > 0)
            left /= dims[i];
        else if (search.axes < AXIS_LIMIT)
            search.axes++;
    }
    if (left < 1 || (search.axes == 0 && left > 1))
        return error_raise(MPI_ERR_DIMS, "no grid with these dims has %d nodes; pass 0 for the sizes to be chosen",
                           nnodes);
    if (search.axes == 0)
        return MPI_SUCCESS;
    list_divisors(&search, left);
    try_sizes(&search, 0, left);
    free(search.divisors.items);
    for (int i = 0, axis = 0; i < ndims; i++)
        if (dims[i] == 0)
            dims[i] = axis < search.axes ? search.best[axis++] : 1;
    return MPI_SUCCESS;
}

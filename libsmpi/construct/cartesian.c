/* Cartesian topologies. The last coordinate varies fastest. */
#include "libsmpi/api/calls.h"
#include "libsmpi/construct/topology.h"

#include <limits.h>

static bool is_periodic(const struct topology *grid, int axis)
{
    return grid->values[grid->count + axis];
}

/* The coordinate brought into the grid, or -1 if it lies beyond an edge. */
static int wrap(const struct topology *grid, int axis, int64_t coordinate)
{
    int size = grid->values[axis];
    if (is_periodic(grid, axis))
        return (int)((coordinate % size + size) % size);
    return coordinate >= 0 && coordinate < size ? (int)coordinate : -1;
}

static int neighbour(const struct comm *comm, int axis, int64_t distance)
{
    const struct topology *grid = comm->topology;
    int stride = 1;
    for (int later = axis + 1; later < grid->count; later++)
        stride *= grid->values[later];
    int here = comm->rank / stride % grid->values[axis];
    int there = wrap(grid, axis, here + distance);
    return there < 0 ? MPI_PROC_NULL : comm->rank + (there - here) * stride;
}

static void list_neighbours(struct comm *comm)
{
    int *next = comm->topology->values + 2 * (size_t)comm->topology->count;
    for (int axis = 0; axis < comm->topology->count; axis++) {
        *next++ = neighbour(comm, axis, -1);
        *next++ = neighbour(comm, axis, 1);
    }
}

/* The count stops growing once it is too large for any communicator. */
static int count_nodes(int ndims, const int dims[], int64_t *nodes)
{
    *nodes = 1;
    for (int axis = 0; axis < ndims; axis++) {
        if (dims[axis] <= 0)
            return error_raise(MPI_ERR_DIMS, "dims[%d] is %d; each size must be at least 1", axis, dims[axis]);
        if (*nodes <= INT_MAX)
            *nodes *= dims[axis];
    }
    return MPI_SUCCESS;
}

int mpi_cart_create(struct rank *self, struct comm *comm_old, int ndims, const int dims[], const int periods[],
                    MPI_Comm *comm_cart)
{
    *comm_cart = MPI_COMM_NULL;
    int64_t nodes = 0;
    int error = count_nodes(ndims, dims, &nodes);
    if (error)
        return error;
    struct topology *grid = topology_new(MPI_CART, ndims, 4 * (size_t)ndims);
    for (int axis = 0; axis < ndims; axis++) {
        grid->values[axis] = dims[axis];
        grid->values[ndims + axis] = periods[axis] != 0;
    }
    error = topology_create(self, comm_old, nodes, grid, comm_cart);
    if (!error && *comm_cart != MPI_COMM_NULL)
        list_neighbours((struct comm *)*comm_cart);
    return error;
}

int mpi_cart_map(struct comm *comm, int ndims, const int dims[], int *newrank)
{
    int64_t nodes = 0;
    int error = count_nodes(ndims, dims, &nodes);
    return error ? error : topology_map(comm, nodes, newrank);
}

int mpi_cartdim_get(struct comm *comm, int *ndims)
{
    *ndims = comm->topology->count;
    return MPI_SUCCESS;
}

int mpi_cart_coords(struct comm *comm, int rank, int maxdims, int coords[])
{
    const struct topology *grid = comm->topology;
    if (rank < 0 || rank >= comm->group->size)
        return error_raise(MPI_ERR_RANK, "rank is %d, but the grid has ranks 0 to %d", rank, comm->group->size - 1);
    if (maxdims < grid->count)
        return error_raise(MPI_ERR_ARG, "maxdims is %d, but the grid has %d dimensions", maxdims, grid->count);
    for (int axis = grid->count - 1; axis >= 0; axis--) {
        coords[axis] = rank % grid->values[axis];
        rank /= grid->values[axis];
    }
    return MPI_SUCCESS;
}

int mpi_cart_get(struct comm *comm, int maxdims, int dims[], int periods[], int coords[])
{
    const struct topology *grid = comm->topology;
    int error = mpi_cart_coords(comm, comm->rank, maxdims, coords);
    for (int axis = 0; axis < grid->count && !error; axis++) {
        dims[axis] = grid->values[axis];
        periods[axis] = is_periodic(grid, axis);
    }
    return error;
}

int mpi_cart_rank(struct comm *comm, const int coords[], int *rank)
{
    const struct topology *grid = comm->topology;
    int position = 0;
    for (int axis = 0; axis < grid->count; axis++) {
        int coordinate = wrap(grid, axis, coords[axis]);
        if (coordinate < 0)
            return error_raise(MPI_ERR_ARG, "coords[%d] is %d, but that dimension has size %d and is not periodic",
                               axis, coords[axis], grid->values[axis]);
        position = position * grid->values[axis] + coordinate;
    }
    *rank = position;
    return MPI_SUCCESS;
}

int mpi_cart_shift(struct comm *comm, int direction, int disp, int *rank_source, int *rank_dest)
{
    if (direction < 0 || direction >= comm->topology->count)
        return error_raise(MPI_ERR_ARG, "direction is %d, but the grid has %d dimensions", direction,
                           comm->topology->count);
    *rank_source = neighbour(comm, direction, -(int64_t)disp);
    *rank_dest = neighbour(comm, direction, disp);
    return MPI_SUCCESS;
}

int mpi_cart_sub(struct rank *self, struct comm *comm, const int remain_dims[], MPI_Comm *newcomm)
{
    const struct topology *grid = comm->topology;
    int kept = 0;
    int color = 0;
    for (int axis = grid->count - 1, rest = comm->rank; axis >= 0; rest /= grid->values[axis--]) {
        if (remain_dims[axis])
            kept++;
        else
            color = color * grid->values[axis] + rest % grid->values[axis];
    }
    int error = mpi_comm_split(self, comm, color, comm->rank, newcomm);
    if (error)
        return error;
    struct topology *part = topology_new(MPI_CART, kept, 4 * (size_t)kept);
    for (int axis = 0, next = 0; axis < grid->count; axis++) {
        if (remain_dims[axis]) {
            part->values[next] = grid->values[axis];
            part->values[kept + next++] = is_periodic(grid, axis);
        }
    }
    ((struct comm *)*newcomm)->topology = part;
    list_neighbours((struct comm *)*newcomm);
    return MPI_SUCCESS;
}

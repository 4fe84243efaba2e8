/* The neighbourhood collectives, in each manner, on grids and on both kinds of graph. Ranks: 2 1 3 4 6 */
#include "manners.h"

enum { MOST = 16, UNTOUCHED = -1 };
enum operation { ALLGATHER, ALLGATHERV, ALLTOALL, ALLTOALLV, ALLTOALLW, OPERATIONS };

/* Block i comes from sources[i], where it is block origins[i]. */
struct neighbourhood {
    MPI_Comm comm;
    int count, sources[MOST], origins[MOST];
};

static int value_sent(int sender, int block, int round)
{
    return (sender * MOST + block) * 10 + round;
}

/* Irregular blocks are received in reverse order, and sent from every second place. */
static int call(enum operation operation, enum manner manner, int out[], int in[], MPI_Comm comm, MPI_Request *request)
{
    static int ones[MOST], spread[MOST], reversed[MOST];
    static MPI_Aint spread_bytes[MOST], reversed_bytes[MOST];
    static MPI_Datatype types[MOST];
    for (int i = 0; i < MOST; i++) {
        ones[i] = 1;
        spread[i] = 2 * i;
        reversed[i] = MOST - 1 - i;
        spread_bytes[i] = spread[i] * (MPI_Aint)sizeof(int);
        reversed_bytes[i] = reversed[i] * (MPI_Aint)sizeof(int);
        types[i] = MPI_INT;
    }
#define CALL(name, ...) IN_MANNER(manner, request, Neighbor_##name, Ineighbor_##name, __VA_ARGS__, comm)
    switch (operation) {
    case ALLGATHER:
        return CALL(allgather, out, 1, MPI_INT, in, 1, MPI_INT);
    case ALLGATHERV:
        return CALL(allgatherv, out, 1, MPI_INT, in, ones, reversed, MPI_INT);
    case ALLTOALL:
        return CALL(alltoall, out, 1, MPI_INT, in, 1, MPI_INT);
    case ALLTOALLV:
        return CALL(alltoallv, out, ones, spread, MPI_INT, in, ones, reversed, MPI_INT);
    default:
        return CALL(alltoallw, out, ones, spread_bytes, types, in, ones, reversed_bytes, types);
    }
}

static void fill(int out[], int in[], int round)
{
    for (int i = 0; i < 2 * MOST; i++) {
        out[i] = value_sent(rank, i, round);
        in[i / 2] = UNTOUCHED;
    }
}

static void check_blocks(const struct neighbourhood *around, enum operation operation, const int in[], int round)
{
    int spacing = operation < ALLTOALL ? 0 : operation == ALLTOALL ? 1 : 2;
    for (int i = 0; i < MOST; i++) {
        int got = in[operation == ALLGATHER || operation == ALLTOALL ? i : MOST - 1 - i];
        int comes = i < around->count && around->sources[i] != MPI_PROC_NULL;
        CHECK(got == (comes ? value_sent(around->sources[i], spacing * around->origins[i], round) : UNTOUCHED));
    }
}

static void check_neighbourhood(struct neighbourhood *around, enum operation operations)
{
    for (enum operation operation = 0; operation < operations; operation++) {
        for (enum manner manner = 0; manner < MANNERS; manner++) {
            int out[2 * MOST];
            int in[MOST];
            MPI_Request request = MPI_REQUEST_NULL;
            fill(out, in, 0);
            CHECK(call(operation, manner, out, in, around->comm, &request) == MPI_SUCCESS);
            if (manner == STARTED)
                MPI_Wait(&request, MPI_STATUS_IGNORE);
            if (manner != PERSISTENT)
                check_blocks(around, operation, in, 0);
            for (int round = 1; manner == PERSISTENT && round <= STARTS; round++) {
                fill(out, in, round);
                MPI_Start(&request);
                MPI_Wait(&request, MPI_STATUS_IGNORE);
                check_blocks(around, operation, in, round);
            }
            if (manner == PERSISTENT)
                MPI_Request_free(&request);
        }
    }
    MPI_Comm_free(&around->comm);
}

/* What is sent downwards along a dimension arrives from above, even if both neighbours are one rank.
 * MPICH 4.0 then gets only the first few operations right. */
static void check_grid(int dimensions, const int sizes[], const int periods[], enum operation under_mpich)
{
    struct neighbourhood grid = {.count = 2 * dimensions};
    MPI_Cart_create(MPI_COMM_WORLD, dimensions, sizes, periods, 0, &grid.comm);
    for (int i = 0; i < grid.count; i++) {
        MPI_Cart_shift(grid.comm, i / 2, i % 2 ? 1 : -1, &(int){0}, &grid.sources[i]);
        grid.origins[i] = i ^ 1;
    }
    check_neighbourhood(&grid, UNDER_SMPI ? OPERATIONS : under_mpich);
}

/* A star round rank 0, which is also its own neighbour. */
static void check_graph(void)
{
    struct neighbourhood star = {.count = rank == 0 ? size : 1};
    int index[MOST];
    int edges[2 * MOST] = {0};
    for (int i = 0; i < size; i++) {
        index[i] = size + i;
        edges[i] = size - 1 - i;
        star.sources[i] = rank == 0 ? edges[i] : 0;
        star.origins[i] = star.sources[i] == 0 ? size - 1 - rank : 0;
    }
    MPI_Graph_create(MPI_COMM_WORLD, size, index, edges, 0, &star.comm);
    check_neighbourhood(&star, OPERATIONS);
}

/* Each rank sends to all those after it, so the first has no source and the last no destination. */
static void check_distributed_graph(int is_adjacent)
{
    struct neighbourhood order = {.count = rank};
    int later[MOST];
    int degree = size - 1 - rank;
    for (int i = 0; i < MOST; i++) {
        order.sources[i] = rank - 1 - i;
        later[i] = rank + 1 + i;
    }
    const int *volatile unweighted = MPI_UNWEIGHTED; /* the compiler would take it for an empty array */
    if (is_adjacent)
        MPI_Dist_graph_create_adjacent(MPI_COMM_WORLD, rank, order.sources, unweighted, degree, later, unweighted,
                                       MPI_INFO_NULL, 0, &order.comm);
    else
        MPI_Dist_graph_create(MPI_COMM_WORLD, 1, &rank, &degree, later, unweighted, MPI_INFO_NULL, 0, &order.comm);
    /* The library chooses the order of the second kind. */
    int places[MOST] = {0};
    int origins[MOST];
    MPI_Dist_graph_neighbors(order.comm, rank, order.sources, (int[MOST]){0}, degree, later, (int[MOST]){0});
    for (int i = 0; i < degree; i++)
        places[later[i]] = i;
    MPI_Alltoall(places, 1, MPI_INT, origins, 1, MPI_INT, MPI_COMM_WORLD);
    for (int i = 0; i < rank; i++) {
        CHECK(order.sources[i] < rank && (!is_adjacent || order.sources[i] == rank - 1 - i));
        order.origins[i] = origins[order.sources[i]];
    }
    check_neighbourhood(&order, UNDER_SMPI ? OPERATIONS : ALLTOALLW); /* MPICH's needs the two degrees to be equal */
}

int main(void)
{
    begin();
    int halves = size % 2 ? 1 : 2;
    check_grid(1, &size, (int[]){0}, OPERATIONS);
    check_grid(1, &size, (int[]){1}, ALLTOALLV);
    check_grid(2, (int[]){halves, size / halves}, (int[]){1, 0}, ALLTOALLV);
    check_grid(3, (int[]){1, size, 1}, (int[]){1, 1, 1}, ALLTOALL);
    check_graph();
    check_distributed_graph(1);
    check_distributed_graph(0);
    return end();
}

/* Grids, graphs, and the choice of a grid's sizes. Ranks: 2 7 12 */
#include "check.h"

/* Against every way to write the number as a product of three. */
static void choose_sizes(int nodes)
{
    int least_spread = nodes;
    for (int low = 1; low * low * low <= nodes; low++)
        for (int middle = low; low * middle * middle <= nodes; middle++)
            if (nodes % (low * middle) == 0 && nodes / (low * middle) - low < least_spread)
                least_spread = nodes / (low * middle) - low;
    int dims[] = {0, 2, 0, 0};
    MPI_Dims_create(2 * nodes, 4, dims);
    CHECK(dims[1] == 2 && dims[0] * dims[2] * dims[3] == nodes && dims[0] >= dims[2] && dims[2] >= dims[3]);
    CHECK(!UNDER_SMPI || dims[0] - dims[3] == least_spread);
}

/* Two rows, each a ring. An odd rank out gets no grid. */
static void use_grid(int columns)
{
    MPI_Comm grid;
    MPI_Comm row;
    int dims[] = {2, columns};
    int periods[] = {0, 1};
    int at[2];
    int answer = 0;
    MPI_Cart_map(MPI_COMM_WORLD, 2, dims, periods, &answer);
    MPI_Cart_create(MPI_COMM_WORLD, 2, dims, periods, 0, &grid);
    CHECK((grid == MPI_COMM_NULL) == (rank >= 2 * columns) && (grid == MPI_COMM_NULL) == (answer == MPI_UNDEFINED));
    if (grid == MPI_COMM_NULL)
        return;
    MPI_Cart_coords(grid, rank, 2, at);
    CHECK(at[0] == rank / columns && at[1] == rank % columns);
    MPI_Cart_rank(grid, (int[]){1, -1}, &answer);
    CHECK(answer == 2 * columns - 1);
    MPI_Cart_shift(grid, 0, 1, &at[0], &at[1]);
    CHECK(at[0] == (rank < columns ? MPI_PROC_NULL : rank - columns));
    CHECK(at[1] == (rank < columns ? rank + columns : MPI_PROC_NULL));
    MPI_Cart_sub(grid, (int[]){0, 1}, &row);
    MPI_Cartdim_get(row, &answer);
    MPI_Cart_get(row, 1, dims, periods, at);
    CHECK(answer == 1 && dims[0] == columns && periods[0] && at[0] == rank % columns);
    MPI_Comm_free(&row);
    MPI_Comm_free(&grid);
}

/* Node 0 leads to 1 and to itself; node 1 leads to 0. A copy keeps the graph. */
static void use_graph(void)
{
    MPI_Comm graph;
    MPI_Comm copy;
    int index[2];
    int edges[3];
    int answer = 0;
    MPI_Graph_map(MPI_COMM_WORLD, 2, (int[]){2, 3}, (int[]){1, 0, 0}, &answer);
    CHECK(answer == (rank < 2 ? rank : MPI_UNDEFINED));
    MPI_Graph_create(MPI_COMM_WORLD, 2, (int[]){2, 3}, (int[]){1, 0, 0}, 0, &graph);
    if (rank >= 2)
        return;
    MPI_Comm_dup(graph, &copy);
    MPI_Comm_free(&graph);
    MPI_Topo_test(copy, &answer);
    MPI_Graphdims_get(copy, &index[0], &index[1]);
    CHECK(answer == MPI_GRAPH && index[0] == 2 && index[1] == 3);
    MPI_Graph_get(copy, 2, 3, index, edges);
    CHECK(index[1] == 3 && edges[0] == 1 && edges[2] == 0);
    MPI_Graph_neighbors_count(copy, rank, &answer);
    MPI_Graph_neighbors(copy, rank, answer, edges);
    CHECK(answer == 2 - rank && edges[0] == 1 - rank);
    MPI_Comm_free(&copy);
}

int main(void)
{
    begin();
    for (int nodes = 1 + rank; nodes <= 3000; nodes += size)
        choose_sizes(nodes);
    use_grid(size / 2);
    use_graph();
    return end();
}

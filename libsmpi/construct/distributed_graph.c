/* Distributed graph topologies, in which a rank knows only its own edges. */
#include "libsmpi/api/calls.h"
#include "libsmpi/construct/agreement.h"
#include "libsmpi/construct/topology.h"
#include "libsmpi/datatype/datatype.h"

static int check_ends(const char *name, const int ranks[], const int *weights, int64_t count, const struct comm *comm)
{
    if (count > 0 && (!ranks || !weights || weights == MPI_WEIGHTS_EMPTY))
        return error_raise(MPI_ERR_ARG,
                           "%s or their weights are missing; pass arrays, or MPI_UNWEIGHTED for the weights", name);
    for (int64_t i = 0; i < count; i++) {
        if (ranks[i] != MPI_PROC_NULL && (ranks[i] < 0 || ranks[i] >= comm->group->size))
            return error_raise(MPI_ERR_RANK, "%s[%ld] is %d, but the communicator has ranks 0 to %d", name, i, ranks[i],
                               comm->group->size - 1);
        if (weights != MPI_UNWEIGHTED && weights[i] < 0)
            return error_raise(MPI_ERR_ARG, "the weight of %s[%ld] is %d; it cannot be negative", name, i, weights[i]);
    }
    return MPI_SUCCESS;
}

static int weight_at(const int *weights, int64_t position)
{
    return weights == MPI_UNWEIGHTED ? 1 : weights[position];
}

static struct topology *graph_new(int sources, int destinations, bool weighted)
{
    struct topology *graph = topology_new(MPI_DIST_GRAPH, sources, 2 * ((size_t)sources + (size_t)destinations));
    graph->weighted = weighted;
    return graph;
}

/* The destinations' places follow the sources'. */
static void set_neighbour(struct topology *graph, int place, int rank, int weight)
{
    graph->values[place] = rank;
    graph->values[graph->length / 2 + (size_t)place] = weight;
}

int mpi_dist_graph_create_adjacent(struct rank *self, struct comm *comm_old, int indegree, const int sources[],
                                   const int *sourceweights, int outdegree, const int destinations[],
                                   const int *destweights, MPI_Comm *comm_dist_graph)
{
    int error = check_ends("sources", sources, sourceweights, indegree, comm_old);
    if (!error)
        error = check_ends("destinations", destinations, destweights, outdegree, comm_old);
    if (error)
        return error;
    struct topology *graph =
        graph_new(indegree, outdegree, sourceweights != MPI_UNWEIGHTED && destweights != MPI_UNWEIGHTED);
    for (int i = 0; i < indegree; i++)
        set_neighbour(graph, i, sources[i], weight_at(sourceweights, i));
    for (int i = 0; i < outdegree; i++)
        set_neighbour(graph, indegree + i, destinations[i], weight_at(destweights, i));
    return topology_create(self, comm_old, comm_old->group->size, graph, comm_dist_graph);
}

/* One end of an edge, which its `owner` must be told of. */
struct end {
    int owner, leaves, other, weight;
};

typedef ARRAY_OF(struct end) ends;

static int by_owner(const void *left, const void *right)
{
    const struct end *a = left;
    const struct end *b = right;
    const int keys[][2] = {{a->owner, b->owner}, {a->leaves, b->leaves}, {a->other, b->other}, {a->weight, b->weight}};
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        if (keys[i][0] != keys[i][1])
            return keys[i][0] < keys[i][1] ? -1 : 1;
    return 0;
}

static void sort_ends(ends *list)
{
    if (list->count > 0)
        qsort(list->items, list->count, sizeof *list->items, by_owner);
}

static size_t run_length(const ends *list, size_t first)
{
    size_t end = first;
    while (end < list->count && list->items[end].owner == list->items[first].owner)
        end++;
    return end - first;
}

/* How many ends each rank will be sent. The ranks share this one table, where a real library would agree by a barrier
 * that runs beside the messages; the cost is about the same. */
static int count_expected(struct rank *self, struct comm *comm, const ends *told, size_t *expected)
{
    size_t *table = comm->rank == 0 ? xcalloc((size_t)comm->group->size + 1, sizeof *table) : NULL;
    uint64_t address = (uintptr_t)table;
    int error = agreement_maxima(self, comm, &address, 1);
    if (error) {
        free(table);
        return error;
    }
    table = (size_t *)address;
    for (size_t i = 0; i < told->count; i++)
        table[told->items[i].owner]++;
    error = mpi_barrier(self, comm, BLOCKING);
    *expected = table[comm->rank];
    if (++table[comm->group->size] == (size_t)comm->group->size)
        free(table);
    return error;
}

static int exchange_ends(struct rank *self, struct comm *comm, const ends *told, ends *own)
{
    ARRAY_OF(MPI_Request) sends = {0};
    for (size_t first = 0, count = 0; first < told->count; first += count) {
        count = run_length(told, first);
        ARRAY_PUSH(sends, MPI_REQUEST_NULL);
        mpi_isend(self, SEND_STANDARD, datatype_own_span(&told->items[first], count * sizeof(struct end), MPI_BYTE),
                  told->items[first].owner, 0, comm, &sends.items[sends.count - 1]);
    }
    int error = MPI_SUCCESS;
    size_t bytes = own->count * sizeof(struct end);
    for (MPI_Count done = 0, more = 0; (size_t)done < bytes && !error; done += more) {
        MPI_Status status;
        error = mpi_recv(self, datatype_own_span((char *)own->items + done, bytes - (size_t)done, MPI_BYTE),
                         MPI_ANY_SOURCE, 0, comm, &status);
        mpi_get_count(&status, datatype_behind(MPI_BYTE), &more);
    }
    mpi_waitall(self, (int)sends.count, sends.items, MPI_STATUSES_IGNORE);
    free(sends.items);
    return error;
}

static struct topology *graph_of(ends *own, bool weighted)
{
    sort_ends(own);
    int sources = 0;
    while ((size_t)sources < own->count && !own->items[sources].leaves)
        sources++;
    struct topology *graph = graph_new(sources, (int)own->count - sources, weighted);
    for (size_t i = 0; i < own->count; i++)
        set_neighbour(graph, (int)i, own->items[i].other, own->items[i].weight);
    return graph;
}

static int distribute(struct rank *self, struct comm *comm_old, const ends *told, bool weighted, MPI_Comm *handle)
{
    ends own = {0};
    int error = count_expected(self, comm_old, told, &own.count);
    if (!error)
        error = topology_create(self, comm_old, comm_old->group->size, NULL, handle);
    if (error)
        return error;
    struct comm *comm = (struct comm *)*handle;
    struct comm *aside = comm_on_context(comm, comm->context | CONTEXT_OF_SETUP);
    own.items = xcalloc(own.count, sizeof *own.items);
    error = exchange_ends(self, aside, told, &own);
    comm->topology = graph_of(&own, weighted);
    comm_release(aside);
    free(own.items);
    return error;
}

int mpi_dist_graph_create(struct rank *self, struct comm *comm_old, int n, const int sources[], const int degrees[],
                          const int destinations[], const int *weights, MPI_Comm *comm_dist_graph)
{
    int64_t edges = 0;
    for (int i = 0; i < n; i++)
        edges += degrees[i];
    int error = check_ends("sources", sources, MPI_UNWEIGHTED, n, comm_old);
    if (!error)
        error = check_ends("destinations", destinations, weights, edges, comm_old);
    if (error)
        return error;
    ends told = {0};
    for (int64_t i = 0, edge = 0; i < n; i++) {
        for (int64_t last = edge + degrees[i]; edge < last; edge++) {
            if (sources[i] != MPI_PROC_NULL)
                ARRAY_PUSH(told, ((struct end){sources[i], true, destinations[edge], weight_at(weights, edge)}));
            if (destinations[edge] != MPI_PROC_NULL)
                ARRAY_PUSH(told, ((struct end){destinations[edge], false, sources[i], weight_at(weights, edge)}));
        }
    }
    sort_ends(&told);
    error = distribute(self, comm_old, &told, weights != MPI_UNWEIGHTED, comm_dist_graph);
    free(told.items);
    return error;
}

int mpi_dist_graph_neighbors_count(struct comm *comm, int *indegree, int *outdegree, int *weighted)
{
    struct neighbours neighbours = topology_neighbours(comm);
    *indegree = neighbours.source_count;
    *outdegree = neighbours.destination_count;
    *weighted = comm->topology->weighted;
    return MPI_SUCCESS;
}

static void copy_ends(const struct topology *graph, const int *from, int count, int room, int ranks[], int *weights)
{
    for (int i = 0; i < count && i < room; i++) {
        ranks[i] = from[i];
        if (graph->weighted && weights && weights != MPI_UNWEIGHTED && weights != MPI_WEIGHTS_EMPTY)
            weights[i] = from[graph->length / 2 + (size_t)i];
    }
}

int mpi_dist_graph_neighbors(struct comm *comm, int maxindegree, int sources[], int *sourceweights, int maxoutdegree,
                             int destinations[], int *destweights)
{
    struct neighbours neighbours = topology_neighbours(comm);
    copy_ends(comm->topology, neighbours.sources, neighbours.source_count, maxindegree, sources, sourceweights);
    copy_ends(comm->topology, neighbours.destinations, neighbours.destination_count, maxoutdegree, destinations,
              destweights);
    return MPI_SUCCESS;
}

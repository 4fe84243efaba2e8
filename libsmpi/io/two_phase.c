#include "libsmpi/io/two_phase.h"

#include "libsmpi/api/calls.h"
#include "libsmpi/comm/node_maps.h"
#include "libsmpi/io/traffic.h"

#include <math.h>

/* A flow from each rank to each aggregator would be too many for the solver. So in a larger group than the first, a
 * rank shares its data among just enough of them, taken in turn, for each to have the second. The links bear as much.
 */
enum { LARGEST_EXACT_GROUP = 16, FLOWS_OF_AGGREGATOR = 4 };

/* Domains are whole stripes, so the last aggregators may have none. */
struct domains {
    const struct node_map *nodes;
    int64_t node_count, count;
    int64_t start, bytes;
};

int two_phase_most_aggregators(const struct comm *comm)
{
    const struct node_map *nodes = node_map_of(comm->group);
    return nodes ? nodes->count : comm->group->size;
}

static struct domains cut(const struct two_phase *access)
{
    int64_t unit = access->striping->unit;
    int64_t count = access->hints->aggregators;
    int64_t start = access->all.first / unit * unit;
    size_t bytes = round_up((size_t)((access->all.end - start + count - 1) / count), (size_t)unit);
    return (struct domains){node_map_of(access->comm->group), two_phase_most_aggregators(access->comm), count, start,
                            (int64_t)bytes};
}

static int aggregator_of(const struct domains *domains, int64_t domain)
{
    return node_leader(domains->nodes, (int)(domain * domains->node_count / domains->count));
}

/* What lies in a domain of a footprint that is spread evenly. */
static struct footprint part_in(const struct domains *domains, int64_t domain, struct footprint whole)
{
    int64_t start = domains->start + domain * domains->bytes;
    int64_t first = start > whole.first ? start : whole.first;
    int64_t end = start + domains->bytes < whole.end ? start + domains->bytes : whole.end;
    double share = fmax(0, (double)(end - first) / (double)(whole.end - whole.first));
    return (struct footprint){first, end, whole.bytes * share, whole.pieces * share};
}

static void exchange(struct rank *self, const struct two_phase *access, const struct domains *domains)
{
    struct footprint own = access->own;
    if (own.bytes == 0)
        return;
    int64_t first = (own.first - domains->start) / domains->bytes;
    int64_t touched = (own.end - 1 - domains->start) / domains->bytes - first + 1;
    int64_t size = access->comm->group->size;
    int64_t used = (access->all.end - 1 - domains->start) / domains->bytes + 1;
    int64_t enough = (FLOWS_OF_AGGREGATOR * used + size - 1) / size;
    int64_t partners = size <= LARGEST_EXACT_GROUP || touched < enough ? touched : enough;
    struct traffic traffic = {0};
    for (int64_t i = 0; i < partners; i++) {
        int64_t domain = first + (access->comm->rank + 1 + i * touched / partners) % touched;
        double bytes = partners == touched ? part_in(domains, domain, own).bytes : own.bytes / (double)partners;
        const struct rank *peer = &job.ranks[group_world_rank(access->comm->group, aggregator_of(domains, domain))];
        if (peer != self && access->way == DRIVE_WRITE)
            traffic_add_transfer(&traffic, self->host, peer->host, bytes);
        else if (peer != self)
            traffic_add_transfer(&traffic, peer->host, self->host, bytes);
    }
    traffic_run(self, &traffic);
}

static void use_disks(struct rank *self, const struct two_phase *access, const struct domains *domains)
{
    int rank = access->comm->rank;
    int64_t domain = (node_of(domains->nodes, rank) * domains->count + domains->node_count - 1) / domains->node_count;
    if (domain >= domains->count || aggregator_of(domains, domain) != rank)
        return;
    struct footprint part = part_in(domains, domain, access->all);
    int64_t buffer = access->hints->collective_buffer;
    bool has_holes = access->all.bytes < (double)(access->all.end - access->all.first);
    if (!has_holes && part.bytes > 0) {
        part.bytes = (double)(part.end - part.first);
        part.pieces = ceil(part.bytes / (double)buffer);
    }
    cost_access(self, access->striping, access->way, part, has_holes ? HINT_AUTOMATIC : HINT_DISABLE, buffer);
}

int two_phase_charge(struct rank *self, const struct two_phase *access)
{
    struct domains domains = cut(access);
    bool writes = access->way == DRIVE_WRITE;
    (writes ? exchange : use_disks)(self, access, &domains);
    int error = mpi_barrier(self, access->comm, BLOCKING);
    if (error)
        return error;
    (writes ? use_disks : exchange)(self, access, &domains);
    return writes ? mpi_barrier(self, access->comm, BLOCKING) : MPI_SUCCESS;
}

/* Zones whose declared routes are the edges of a graph, and where the path with the fewest links wins.
 * One search gives the tree of paths from a source. The kinds differ only in their choice among equal paths. */
#include "kernel/platform/zone.h"

#include <stdlib.h>

/* Over all the trees that a zone keeps, so that memory stays linear. */
enum { KEPT_STEP_LIMIT = 1 << 20 };

struct vertex {
    ARRAY_OF(const struct declared_route *) edges;
    uint32_t mention; /* its rank, from 1, by first mention in a route */
};

/* A tree has one for each member. The source, and members that it cannot reach, have no edge. */
struct step {
    const struct declared_route *edge;
    uint64_t distance;
};

struct graph_zone {
    struct zone zone;
    struct map routes, trees;
    ARRAY_OF(struct vertex) vertices;
    uint32_t mentions;
    size_t kept_steps;
};

struct candidate {
    uint64_t distance;
    uint32_t mention, member;
};

/* A binary heap, nearest first. */
struct frontier {
    ARRAY_OF(struct candidate) heap;
};

static struct graph_zone *graph_of(struct zone *zone)
{
    return CONTAINER_OF(zone, struct graph_zone, zone);
}

static bool comes_before(struct candidate a, struct candidate b)
{
    return a.distance != b.distance ? a.distance < b.distance : a.mention < b.mention;
}

static void frontier_add(struct frontier *frontier, struct candidate candidate)
{
    ARRAY_PUSH(frontier->heap, candidate);
    struct candidate *heap = frontier->heap.items;
    size_t hole = frontier->heap.count - 1;
    for (; hole > 0 && comes_before(candidate, heap[(hole - 1) / 2]); hole = (hole - 1) / 2)
        heap[hole] = heap[(hole - 1) / 2];
    heap[hole] = candidate;
}

static struct candidate frontier_take(struct frontier *frontier)
{
    struct candidate *heap = frontier->heap.items;
    struct candidate nearest = heap[0];
    size_t count = --frontier->heap.count;
    size_t hole = 0;
    for (size_t child = 1; child < count; child = 2 * hole + 1) {
        child += child + 1 < count && comes_before(heap[child + 1], heap[child]);
        if (!comes_before(heap[child], heap[count]))
            break;
        heap[hole] = heap[child];
        hole = child;
    }
    heap[hole] = heap[count];
    return nearest;
}

/* Floyd and Warshall admit relays in the order declared, and keep a path until a shorter one appears. So of two equal
 * paths they end with the one that avoids the last-declared member that is on only one of them. */
static bool floyd_prefers(const struct step *tree, uint32_t challenger, uint32_t holder)
{
    uint32_t members[] = {challenger, holder};
    int64_t latest[] = {-1, -1};
    while (members[0] != members[1]) {
        size_t farther = tree[members[1]].distance > tree[members[0]].distance;
        if (members[farther] > latest[farther])
            latest[farther] = members[farther];
        members[farther] = tree[members[farther]].edge->from;
    }
    return latest[0] < latest[1];
}

static void expand(const struct graph_zone *graph, uint32_t member, struct step *tree, struct frontier *frontier)
{
    const struct vertex *vertex = &graph->vertices.items[member];
    for (size_t i = 0; i < vertex->edges.count; i++) {
        const struct declared_route *edge = vertex->edges.items[i];
        uint64_t distance = tree[member].distance + edge->route.links.count;
        struct step *step = &tree[edge->to];
        if (distance < step->distance) {
            *step = (struct step){edge, distance};
            frontier_add(frontier, (struct candidate){distance, graph->vertices.items[edge->to].mention, edge->to});
        } else if (distance == step->distance && step->edge && graph->zone.kind == &floyd_zone_kind &&
                   floyd_prefers(tree, member, step->edge->from)) {
            step->edge = edge;
        }
    }
}

static struct step *grow_tree(const struct graph_zone *graph, uint32_t source)
{
    struct step *tree = xcalloc(graph->vertices.count, sizeof *tree);
    for (size_t i = 0; i < graph->vertices.count; i++)
        tree[i].distance = i == source ? 0 : UINT64_MAX;
    struct frontier frontier = {0};
    expand(graph, source, tree, &frontier);
    while (frontier.heap.count > 0) {
        struct candidate nearest = frontier_take(&frontier);
        if (nearest.distance == tree[nearest.member].distance)
            expand(graph, nearest.member, tree, &frontier);
    }
    free(frontier.heap.items);
    return tree;
}

/* It lasts until the zone is asked for another. */
static const struct step *tree_from(struct graph_zone *graph, uint32_t source)
{
    struct step *tree = map_get(&graph->trees, source);
    if (tree)
        return tree;
    if (graph->kept_steps > KEPT_STEP_LIMIT) {
        map_clear(&graph->trees, free);
        graph->kept_steps = 0;
    }
    tree = grow_tree(graph, source);
    map_add(&graph->trees, source, tree);
    graph->kept_steps += graph->vertices.count;
    return tree;
}

static bool follow_tree(const struct step *tree, const struct crossing *crossing, struct route_search *search)
{
    ARRAY_OF(const struct declared_route *) backward = {0};
    for (const struct declared_route *edge = tree[crossing->to].edge; edge; edge = tree[edge->from].edge)
        ARRAY_PUSH(backward, edge);
    struct point here = crossing->source;
    bool found = backward.count > 0;
    while (found && backward.count > 0) {
        const struct declared_route *edge = backward.items[--backward.count];
        found = zone_follow(here, edge, search);
        here = edge->entry;
    }
    free(backward.items);
    return found && zone_route_leg(here, crossing->destination, search);
}

static bool cross(const struct crossing *crossing, struct route_search *search)
{
    struct graph_zone *graph = graph_of(crossing->zone);
    if (crossing->from == crossing->to)
        return route_table_cross(&graph->routes, crossing, search);
    return crossing->from < graph->vertices.count && crossing->to < graph->vertices.count &&
           follow_tree(tree_from(graph, crossing->from), crossing, search);
}

static void mention(struct graph_zone *graph, uint32_t member)
{
    while (graph->vertices.count <= member)
        ARRAY_PUSH(graph->vertices, (struct vertex){0});
    if (graph->vertices.items[member].mention == 0)
        graph->vertices.items[member].mention = ++graph->mentions;
}

static const struct declared_route *declare(struct zone *zone, const struct declared_route *route)
{
    struct graph_zone *graph = graph_of(zone);
    const struct declared_route *earlier = route_table_add(&graph->routes, route);
    if (earlier)
        return earlier;
    mention(graph, route->from);
    mention(graph, route->to);
    const struct declared_route *edge = map_get(&graph->routes, map_pair(route->from, route->to));
    ARRAY_PUSH(graph->vertices.items[route->from].edges, edge);
    return NULL;
}

static struct map *routes_of(struct zone *zone)
{
    return &graph_of(zone)->routes;
}

static void release(struct zone *zone)
{
    struct graph_zone *graph = graph_of(zone);
    for (size_t i = 0; i < graph->vertices.count; i++)
        free(graph->vertices.items[i].edges.items);
    free(graph->vertices.items);
    map_clear(&graph->routes, free);
    map_clear(&graph->trees, free);
}

#define GRAPH_KIND(kind_name)                                                                                          \
    {                                                                                                                  \
        .name = (kind_name), .bytes = sizeof(struct graph_zone), .cross = cross, .declare = declare,                   \
        .routes = routes_of, .release = release                                                                        \
    }

const struct zone_kind floyd_zone_kind = GRAPH_KIND("Floyd");
const struct zone_kind dijkstra_zone_kind = GRAPH_KIND("Dijkstra");
const struct zone_kind cached_dijkstra_zone_kind = GRAPH_KIND("DijkstraCache");

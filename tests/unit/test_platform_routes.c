/* The routes of each kind of zone, and between zones. */
#include "tests/unit/platform_support.h"

#include <stdlib.h>
#include <string.h>

static void full_zones_have_only_their_declared_routes(void **state)
{
    (void)state;
    load(WORLD(HOST("a") HOST("b") HOST("c") LINK("1") LINK("2") LINK("3") ROUTE("a", "b", HOP("1") HOP("2") HOP("2"))
                   ROUTE("c", "c", HOP("3")) "<route src='b' dst='c' symmetrical='NO'>" HOP("3") "</route>"));
    assert_string_equal(bandwidths("a", "b"), "1 2 2");
    assert_string_equal(bandwidths("b", "a"), "2 2 1");
    assert_string_equal(bandwidths("b", "c"), "3");
    assert_string_equal(bandwidths("c", "b"), "");
    assert_string_equal(bandwidths("a", "c"), "");
    assert_string_equal(bandwidths("a", "a"), LOOPBACK);
    assert_string_equal(bandwidths("c", "c"), "3");
}

static void a_direction_is_exchanged_on_the_way_back_but_a_full_name_is_not(void **state)
{
    (void)state;
    load(WORLD(HOST("a") HOST("b") HOST("c") SPLIT_LINK("1") ROUTE("a", "b", "<link_ctn id='l1' direction='UP'/>")
                   ROUTE("a", "c", "<link_ctn id='l1_DOWN'/>")));
    struct link *down = links_between(0, 2).at[0];
    assert_ptr_not_equal(links_between(0, 1).at[0], down);
    assert_ptr_equal(links_between(1, 0).at[0], down);
    assert_ptr_equal(links_between(2, 0).at[0], down);
}

static void routes_join_zones_through_their_gateways(void **state)
{
    (void)state;
    load(NESTED);
    assert_string_equal(bandwidths("a", "n1"), "2 3 4 5 1");
    assert_string_equal(bandwidths("n1", "a"), "1 5 4 3 2");
    assert_string_equal(bandwidths("b", "n0"), "3 4 5 1");
    assert_string_equal(bandwidths("n0", "lost"), "");
}

static void require_route_to_lost_host(void *context)
{
    platform_route(platform, host("n0"), host("lost"), true, context);
}

static void a_missing_route_ends_the_run(void **state)
{
    struct route route = {0};
    (void)state;
    load(NESTED);
    assert_int_equal(exit_status_of(require_route_to_lost_host, &route), EXIT_FAILURE);
    const char *messages = take_messages();
    assert_contains(messages, "no route from host 'n0' to host 'lost'; in zone 'room'");
    assert_contains(messages, "add a <route> with src=\"b\" dst=\"lost\"");
}

/* From a to d, b is the relay declared first and c the one mentioned first. The direct route is longer. */
#define DIAMOND_POINTS HOST("a") HOST("b") HOST("c") HOST("d") HOST("alone") LINK("1") LINK("2") LINK("3") LINK("4")
#define VIA_B ROUTE("a", "b", HOP("1")) ROUTE("b", "d", HOP("2"))
#define VIA_C ROUTE("a", "c", HOP("3")) ROUTE("c", "d", HOP("4"))
#define DIAMOND DIAMOND_POINTS VIA_C VIA_B ROUTE("a", "d", HOP("1") HOP("1") HOP("1"))

static void floyd_and_dijkstra_break_ties_differently(void **state)
{
    (void)state;
    load(ROUTED("Floyd", DIAMOND));
    assert_string_equal(bandwidths("a", "d"), "1 2");
    assert_string_equal(bandwidths("d", "a"), "2 1");
    assert_string_equal(bandwidths("a", "a"), LOOPBACK);
    assert_string_equal(bandwidths("a", "alone"), "");
    load(ROUTED("Dijkstra", DIAMOND));
    assert_string_equal(bandwidths("a", "d"), "3 4");
}

static void a_cluster_zone_is_a_star_built_by_hand(void **state)
{
    (void)state;
    load(ROUTED("Cluster",
                HOST("a") HOST("x") HOST("y") LINK("1") LINK("2") CABINET(
                    "4-5") "<host_link id='a' up='l1' down='l2'/><backbone id='bb' bandwidth='9Bps' latency='0'/>"));
    assert_string_equal(bandwidths("a", "n5"), "1 9 7");
    assert_string_equal(bandwidths("n4", "a"), "7 9 2");
    assert_string_equal(bandwidths("x", "a"), "9 2");
    assert_string_equal(bandwidths("x", "y"), "");
    assert_string_equal(bandwidths("a", "a"), LOOPBACK);
}

static void peers_are_as_far_apart_as_their_coordinates(void **state)
{
    struct route route = {0};
    (void)state;
    load(ROUTED("Vivaldi", PEER("a", "0 0 1") PEER("b", "6 8 -2")));
    assert_string_equal(bandwidths("a", "b"), "1 2");
    assert_true(platform_route(platform, 0, 1, true, &route));
    assert_near(route.extra_latency, (10 + 1 + 2) * 1e-3, 1e-12);
    free(route.links.items);
}

static void the_nearest_bypass_wins_one_way(void **state)
{
    (void)state;
    load(WORLD(
        HOST("a") CLUSTER("0-2", "router_id='r'") LINK("2") LINK("3") LINK("4")
            ZONE_ROUTE("a", "a", "c", "r", HOP("2")) "<bypassZoneRoute src='a' gw_src='a' dst='c' gw_dst='n0'>" HOP(
                "3") "</bypassZoneRoute>" BYPASS("a", "n2", HOP("4"))));
    assert_string_equal(bandwidths("a", "n1"), "3 1 1");
    assert_string_equal(bandwidths("a", "n2"), "4");
    assert_string_equal(bandwidths("n1", "a"), "1 2");
}

#define ROUTER(id, place) "<router id='" id "' coordinates='" place "'/>"
#define GATED(zone, name, bandwidth, place)                                                                            \
    ZONE(zone, HOST(name) ROUTER("router_" zone, place) LINK(bandwidth) ROUTE(name, "router_" zone, HOP(bandwidth)))
#define HOST_LINK(id, up, down) "<host_link id='" id "' up='l" up "' down='l" down "'/>"

static double extra_latency(const char *source, const char *destination)
{
    struct route route = {0};
    assert_true(platform_route(platform, host(source), host(destination), true, &route));
    free(route.links.items);
    return route.extra_latency;
}

static void a_vivaldi_zone_holds_plain_hosts_and_zones(void **state)
{
    (void)state;
    load(ROUTED("Vivaldi",
                "<host id='a' speed='1f' coordinates='0 0 1'/><host id='b' speed='1f' coordinates='3 4 2'/>" GATED(
                    "east", "e", "5", "6 8 0") GATED("west", "w", "6", "-6 -8 3") PEER("p", "0 0 0")));
    assert_near(extra_latency("a", "b"), (5 + 1 + 2) * 1e-3, 1e-12);
    assert_near(extra_latency("e", "w"), (20 + 3) * 1e-3, 1e-12);
    assert_near(extra_latency("p", "e"), 10e-3, 1e-12);
    assert_string_equal(bandwidths("e", "w"), "5 6");
    assert_string_equal(bandwidths("p", "e"), "1 5");
    assert_string_equal(bandwidths("e", "a"), "5");
}

static void a_cluster_zone_joins_zones_by_their_gateways(void **state)
{
    struct route route = {0};
    (void)state;
    load(ROUTED("Cluster", GATED("east", "e", "5", "") CLUSTER("0-1", "") ZONE("shut", HOST("lost")) LINK("2") LINK("3")
                               LINK("4") HOST_LINK("east", "2", "3")
                                   HOST_LINK("c", "4", "4") "<backbone id='bb' bandwidth='9Bps' latency='0'/>"));
    assert_string_equal(bandwidths("e", "n1"), "5 2 9 4 1");
    assert_string_equal(bandwidths("n1", "e"), "1 4 9 3 5");
    assert_int_equal(exit_status_of(require_route_to_lost_host, &route), EXIT_FAILURE);
    assert_contains(take_messages(), "has no gateway, so add a <router id=\"router_shut\"/>");
}

/* Zone k has hosts 2k and 2k + 1, joined by a link of bandwidth INNER + k. An edge's links have the bandwidth
 * 1 + its number, so a route can be walked again from its bandwidths. */
enum { ZONES = 7, EDGES = 10, INNER = 100, FAR = 1000 };

struct edge {
    uint32_t ends[2], links;
};

static void load_graph_of_zones(const char *routing, struct edge *edges)
{
    char *text;
    size_t length;
    FILE *out = open_memstream(&text, &length);
    fprintf(out, "<platform version='4.1'><zone id='w' routing='%s'>", routing);
    for (uint32_t k = 0; k < ZONES; k++)
        fprintf(out, ZONE("z%1$u", HOST("h%2$u") HOST("h%3$u") LINK("%4$u") ROUTE("h%2$u", "h%3$u", HOP("%4$u"))), k,
                2 * k, 2 * k + 1, INNER + k);
    bool joined[ZONES][ZONES] = {0};
    for (uint32_t i = 0; i < EDGES;) {
        uint32_t from = random_below(2 * ZONES);
        uint32_t to = random_below(2 * ZONES);
        if (from / 2 >= to / 2 || joined[from / 2][to / 2])
            continue;
        joined[from / 2][to / 2] = true;
        edges[i] = (struct edge){{from, to}, 1 + random_below(3)};
        fprintf(out, LINK("%1$u") "<zoneRoute src='z%2$u' gw_src='h%3$u' dst='z%4$u' gw_dst='h%5$u'>", i + 1, from / 2,
                from, to / 2, to);
        for (uint32_t hop = 0; hop < edges[i].links; hop++)
            fprintf(out, HOP("%u"), i + 1);
        fputs("</zoneRoute>", out);
        i++;
    }
    fputs("</zone></platform>", out);
    assert_int_equal(fclose(out), 0);
    load(text);
    free(text);
}

/* By Bellman and Ford. Only the links between zones count. */
static uint32_t fewest_links(const struct edge *edges, uint32_t from, uint32_t to)
{
    uint32_t distances[ZONES];
    for (uint32_t k = 0; k < ZONES; k++)
        distances[k] = k == from ? 0 : FAR;
    for (uint32_t step = 0; step < ZONES * EDGES * 2; step++) {
        const struct edge *edge = &edges[step / 2 % EDGES];
        uint32_t through = distances[edge->ends[step % 2] / 2] + edge->links;
        uint32_t *distance = &distances[edge->ends[1 - step % 2] / 2];
        *distance = through < *distance ? through : *distance;
    }
    return distances[to];
}

/* Checks that each link starts where the last one ended. Returns how many are between zones, or FAR with no route. */
static uint32_t walk(const struct edge *edges, uint32_t here, uint32_t target)
{
    struct links route = links_between(here, target);
    uint32_t between_zones = 0;
    for (size_t i = 0; i < route.count;) {
        uint32_t bandwidth = (uint32_t)route.at[i]->bandwidth.capacity;
        struct edge edge = {{2 * (bandwidth - INNER), 2 * (bandwidth - INNER) + 1}, 1};
        if (bandwidth < INNER) {
            edge = edges[bandwidth - 1];
            between_zones += edge.links;
        }
        assert_true(here == edge.ends[0] || here == edge.ends[1]);
        here = edge.ends[here == edge.ends[0]];
        i += edge.links;
    }
    assert_true(route.count == 0 || here == target);
    return route.count ? between_zones : FAR;
}

static void paths_between_zones_are_shortest_and_unbroken(void **state)
{
    static const char *const kinds[] = {"Dijkstra", "DijkstraCache", "Floyd"};
    (void)state;
    for (size_t round = 0; round < 60; round++) {
        struct edge edges[EDGES];
        load_graph_of_zones(kinds[round % COUNT_OF(kinds)], edges);
        for (uint32_t from = 0; from < 2 * ZONES; from++)
            for (uint32_t to = 0; to < 2 * ZONES; to++)
                if (from != to)
                    assert_int_equal(walk(edges, from, to), fewest_links(edges, from / 2, to / 2));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        UNIT_TEST(full_zones_have_only_their_declared_routes),
        UNIT_TEST(a_direction_is_exchanged_on_the_way_back_but_a_full_name_is_not),
        UNIT_TEST(routes_join_zones_through_their_gateways),
        UNIT_TEST(a_missing_route_ends_the_run),
        UNIT_TEST(floyd_and_dijkstra_break_ties_differently),
        UNIT_TEST(a_cluster_zone_is_a_star_built_by_hand),
        UNIT_TEST(peers_are_as_far_apart_as_their_coordinates),
        UNIT_TEST(the_nearest_bypass_wins_one_way),
        UNIT_TEST(a_vivaldi_zone_holds_plain_hosts_and_zones),
        UNIT_TEST(a_cluster_zone_joins_zones_by_their_gateways),
        UNIT_TEST(paths_between_zones_are_shortest_and_unbroken),
    };
    return cmocka_run_group_tests(tests, NULL, unload);
}

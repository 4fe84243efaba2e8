/* Platform files: what they declare, the routes that follow, and what is refused.
 * Each link has a bandwidth of its own, so a route is checked as the list of its bandwidths. */
#include "kernel/platform/platform.h"
#include "tests/unit/support.h"

#include <stdlib.h>
#include <string.h>

#define PLATFORM(body) "<platform version='4.1'>\n" body "</platform>"
#define ZONE(id, body) "<zone id='" id "' routing='Full'>" body "</zone>"
#define WORLD(body) PLATFORM(ZONE("world", body))
#define HOST(id) "<host id='" id "' speed='1f'/>"
#define LINK(bandwidth) "<link id='l" bandwidth "' bandwidth='" bandwidth "Bps'/>"
#define SPLIT_LINK(bandwidth) "<link id='l" bandwidth "' bandwidth='" bandwidth "Bps' sharing_policy='SPLITDUPLEX'/>"
#define HOP(bandwidth) "<link_ctn id='l" bandwidth "'/>"
#define ROUTE(from, to, hops) "<route src='" from "' dst='" to "'>" hops "</route>"
#define ZONE_ROUTE(from, exit, to, entry, hops)                                                                        \
    "<zoneRoute src='" from "' gw_src='" exit "' dst='" to "' gw_dst='" entry "'>" hops "</zoneRoute>"
#define NAMED_CLUSTER(id, prefix, suffix, radical, more)                                                               \
    "<cluster id='" id "' prefix='" prefix "' suffix='" suffix "' radical='" radical                                   \
    "' speed='1f' bw='1Bps' lat='1s' " more "/>"
#define CLUSTER(radical, more) NAMED_CLUSTER("c", "n", "", radical, more)
#define FAT_TREE(radical, parameters, more)                                                                            \
    CLUSTER(radical, "topology='FAT_TREE' topo_parameters='" parameters "' " more)
#define SHAPED(topology, radical, parameters)                                                                          \
    CLUSTER(radical, "topology='" topology "' topo_parameters='" parameters "'")
#define ROUTED(routing, body) PLATFORM("<zone id='z' routing='" routing "'>" body "</zone>")
#define LOOPBACK "1e+10"

enum { ROUTE_ROOM = 16 };

struct links {
    struct link *at[ROUTE_ROOM];
    size_t count;
};

static struct platform_config config;
static struct options options;
static struct platform *platform;

static void unload(void)
{
    platform_destroy(platform);
    platform = NULL;
    options_destroy(&options);
}

static bool try_to_load(const char *text)
{
    unload();
    options_add(&options, platform_options, &config);
    platform = platform_read(scratch_file("p.xml", text), &config, &options);
    return platform != NULL;
}

static void load(const char *text)
{
    if (!try_to_load(text))
        fail_msg("%s", take_messages());
}

static uint32_t host(const char *name)
{
    uint32_t number = 0;
    assert_true(platform_find_host(platform, name, &number));
    return number;
}

/* Empty if there is no route. */
static struct links links_between(uint32_t source, uint32_t destination)
{
    struct route route = {0};
    struct links links = {0};
    bool found = platform_route(platform, source, destination, false, &route);
    assert_int_equal(found, route.links.count > 0);
    assert_true(route.links.count <= ROUTE_ROOM);
    for (; links.count < route.links.count; links.count++)
        links.at[links.count] = route.links.items[links.count];
    free(route.links.items);
    return links;
}

static const char *bandwidths(const char *source, const char *destination)
{
    static char text[ROUTE_ROOM * 16];
    struct links links = links_between(host(source), host(destination));
    text[0] = '\0';
    for (size_t i = 0; i < links.count; i++)
        sprintf(text + strlen(text), "%s%g", i ? " " : "", links.at[i]->bandwidth.capacity);
    return text;
}

static void hosts_have_what_they_declare(void **state)
{
    (void)state;
    load(WORLD("<host id='a' speed='3Gf, 2Gf,0f' pstate='1' core='4' coordinates='1 2 3'>\n"
               "<prop id='k' value='first'/><prop id='k' value='second'/>"
               "<disk id='d' read_bw='1Bps' write_bw='1Bps'><prop id='size' value='1B'/></disk></host>"
               "<router id='r'/>" HOST("b")));
    assert_int_equal(platform_host_count(platform), 2);
    assert_int_equal(host("b"), 1);
    assert_false(platform_find_host(platform, "r", &(uint32_t){0}));
    assert_near(platform_top_speed(platform), 2e9, 0);
    assert_int_equal(platform_host_cores(platform, 0), 4);
    assert_near(platform_host_cpu(platform, 0)->speed, 2e9, 0);
    assert_ptr_equal(platform_host_cpu(platform, 0), platform_host_cpu(platform, 0));
    assert_string_equal(platform_host_property(platform, 0, "k")->value, "first");
    assert_int_equal(platform_host_property(platform, 0, "k")->place.line, 3);
    assert_null(platform_host_property(platform, 0, "size"));
    assert_null(platform_host_property(platform, 1, "k"));
    assert_string_equal(take_messages(), "");
}

static void old_and_loose_files_load(void **state)
{
    (void)state;
    load("\n <?xml version='1.0' encoding='UTF-16'?><!DOCTYPE platform SYSTEM 'simgrid.dtd'><!-- it's -- <old> -->"
         "<platform version='3'><AS id='w' routing='full'><host id='é'power='8' availability='0.5' state='ON'/>"
         "<host id='&#98;' power='1' availability_file=''/><link id='l' bandwidth='5' sharing_policy='FULLDUPLEX'/>"
         "<route src='é' dst='b'><link_ctn id='l' direction='UP'/></route>"
         "<route src='b' dst='é'><link_ctn id='l' direction='DOWN'/></route></AS></platform>");
    assert_near(platform_top_speed(platform), 4, 0);
    assert_string_equal(bandwidths("b", "é"), "5");
    assert_string_equal(take_messages(), "");
}

static void bare_numbers_warn_once(void **state)
{
    (void)state;
    load(WORLD("<link id='l' bandwidth='1Bps' latency='0'/>\n<host id='a' speed='5'/>\n<host id='b' speed='6'/>"));
    const char *messages = take_messages();
    assert_contains(messages, "p.xml:3: warning: speed=\"5\" has no unit");
    assert_null(strstr(messages, "p.xml:4"));
}

static void config_sets_options(void **state)
{
    (void)state;
    load(PLATFORM("<config><prop id='network/loopback-bw' value='7Bps'/></config>"
                  "<zone id='z' routing='None'>" HOST("a") "</zone>"));
    assert_string_equal(bandwidths("a", "a"), "7");
    assert_true(links_between(0, 0).at[0]->fatpipe);
}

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

#define ROOM ZONE("room", HOST("a") HOST("b") HOST("lost") LINK("2") ROUTE("a", "b", HOP("2")))
#define SITE                                                                                                           \
    ZONE("site", ROOM ZONE("gate", "<router id='r'/>") LINK("3") ZONE_ROUTE("room", "b", "gate", "r", HOP("3")))
#define NESTED WORLD(SITE CLUSTER("0-1", "bb_bw='5Bps'") LINK("4") ZONE_ROUTE("site", "r", "c", "nc_router", HOP("4")))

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

static void cluster_names_follow_the_radicals(void **state)
{
    static const char *const names[] = {"n110.0", "n111.0", "n18.0", "n10.0", "n11.0"};
    static const char *const strangers[] = {"n12.0", "n108.0", "n18", "n1.0", "n18.00", "n14294967304.0", "c", ""};
    (void)state;
    load(PLATFORM(NAMED_CLUSTER("c", "n1", ".0", "10-11, 8,0\u22121", "")));
    assert_int_equal(platform_host_count(platform), COUNT_OF(names));
    for (uint32_t i = 0; i < COUNT_OF(names); i++) {
        char *name = platform_host_name(platform, i);
        assert_string_equal(name, names[i]);
        assert_int_equal(host(name), i);
        free(name);
    }
    for (size_t i = 0; i < COUNT_OF(strangers); i++)
        assert_false(platform_find_host(platform, strangers[i], &(uint32_t){0}));
}

static void a_flat_cluster_is_a_star(void **state)
{
    (void)state;
    load(PLATFORM(CLUSTER("0-2", "bb_bw='2Bps' bb_sharing_policy='FATPIPE' limiter_link='3Bps'")));
    assert_string_equal(bandwidths("n0", "n1"), "3 1 2 1 3");
    struct links out = links_between(0, 1);
    struct links back = links_between(1, 0);
    assert_ptr_equal(out.at[0], back.at[4]);
    assert_ptr_not_equal(out.at[1], back.at[3]);
    assert_ptr_equal(out.at[1], links_between(0, 2).at[1]);
    assert_true(out.at[2]->fatpipe);

    assert_string_equal(bandwidths("n0", "n0"), LOOPBACK);
    options_apply_simgrid_preset(&options);
    assert_string_equal(bandwidths("n0", "n0"), "3 1 2 1");
    load(PLATFORM(CLUSTER("0-2", "loopback_bw='9Bps'")));
    assert_string_equal(bandwidths("n0", "n0"), "9");
}

static void a_cluster_is_a_fat_pipe_unless_simgrid_is_followed(void **state)
{
    (void)state;
    load(PLATFORM(CLUSTER("0-1", "sharing_policy='FATPIPE'")));
    assert_true(links_between(0, 1).at[0]->fatpipe);
    load(PLATFORM(CLUSTER("0-1", "sharing_policy='FATPIPE'")));
    options_apply_simgrid_preset(&options);
    assert_false(links_between(0, 1).at[0]->fatpipe);
    assert_ptr_equal(links_between(0, 1).at[0], links_between(1, 0).at[1]);
    assert_string_equal(bandwidths("n0", "n0"), "1");
}

static void the_largest_clusters_cost_nothing_until_used(void **state)
{
    (void)state;
    load(PLATFORM(CLUSTER("0-16777215", "")));
    assert_string_equal(bandwidths("n16777215", "n0"), "1 1");
    load(PLATFORM(FAT_TREE("0-16777215", "3;256,256,256;1,256,256;1,1,1", "")));
    assert_string_equal(bandwidths("n16777215", "n0"), "1 1 1 1 1 1");
}

static void a_fat_tree_climbs_only_as_far_as_it_must(void **state)
{
    (void)state;
    load(PLATFORM(FAT_TREE("0-9", "2;4,2;1,2;1,1", "limiter_link='2Bps'")));
    assert_contains(take_messages(), "warning: radical numbers 10 hosts, but the topology has only 8");
    assert_int_equal(platform_host_count(platform), 8);
    assert_string_equal(bandwidths("n0", "n3"), "2 1 2 1 2");
    assert_string_equal(bandwidths("n0", "n4"), "2 1 2 1 2 1 2 1 2");
    /* Targets of equal parity go through the same top switch. */
    assert_ptr_equal(links_between(0, 4).at[4], links_between(5, 2).at[4]);
    assert_ptr_not_equal(links_between(0, 4).at[4], links_between(0, 5).at[4]);
    options_apply_simgrid_preset(&options);
    assert_string_equal(bandwidths("n0", "n0"), "2 1 2 1 2");
}

/* A fat tree walked by the digits of its labels. A hop names a cable by its lower end, its parent and its copy. */
enum { HEIGHT = 3, TREE_HOSTS = 2 * 3 * 2 };
static const uint32_t children[HEIGHT] = {2, 3, 2}, parents[HEIGHT] = {2, 2, 3}, copies[HEIGHT] = {1, 2, 2};

struct hop {
    uint32_t level, label[HEIGHT], parent, copy, downward;
};

static void label_host(uint32_t position, uint32_t *label)
{
    for (size_t digit = 0; digit < HEIGHT; digit++) {
        label[digit] = position % children[digit];
        position /= children[digit];
    }
}

static size_t walk_by_labels(uint32_t source, uint32_t target, struct hop *hops)
{
    struct hop here = {0};
    uint32_t goal[HEIGHT];
    size_t count = 0;
    label_host(source, here.label);
    label_host(target, goal);
    for (uint32_t rest = target;
         memcmp(here.label + here.level, goal + here.level, (HEIGHT - here.level) * sizeof *goal) != 0; here.level++) {
        here.parent = rest % parents[here.level];
        rest /= parents[here.level];
        here.copy = rest % copies[here.level];
        hops[count++] = here;
        here.label[here.level] = here.parent;
    }
    here.downward = true;
    while (here.level-- > 0) {
        here.parent = here.label[here.level];
        here.copy = source % copies[here.level];
        here.label[here.level] = goal[here.level];
        hops[count++] = here;
    }
    return count;
}

static void fat_tree_routes_share_the_links_that_labels_say(void **state)
{
    static struct hop hops[TREE_HOSTS * TREE_HOSTS * 2 * HEIGHT];
    static struct link *links[COUNT_OF(hops)];
    size_t count = 0;
    (void)state;
    load(PLATFORM(FAT_TREE("0-11", "3;2,3,2;2,2,3;1,2,2", "")));
    for (uint32_t source = 0; source < TREE_HOSTS; source++) {
        for (uint32_t target = (source + 1) % TREE_HOSTS; target != source; target = (target + 1) % TREE_HOSTS) {
            struct links route = links_between(source, target);
            assert_int_equal(route.count, walk_by_labels(source, target, hops + count));
            memcpy(links + count, route.at, route.count * sizeof *links);
            count += route.count;
        }
    }
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < i; j++)
            assert_int_equal(links[i] == links[j], memcmp(&hops[i], &hops[j], sizeof *hops) == 0);
}

static void a_torus_takes_the_shorter_way_round_each_ring(void **state)
{
    (void)state;
    load(PLATFORM(SHAPED("TORUS", "0-19", "4,5")));
    assert_string_equal(bandwidths("n0", "n19"), "1 1");
    assert_string_equal(bandwidths("n0", "n10"), "1 1 1 1");
    assert_ptr_equal(links_between(0, 2).at[1], links_between(1, 2).at[0]);
    assert_ptr_equal(links_between(2, 0).at[1], links_between(1, 0).at[0]);
    assert_ptr_equal(links_between(3, 1).at[1], links_between(0, 1).at[0]);
    options_apply_simgrid_preset(&options);
    assert_string_equal(bandwidths("n0", "n0"), LOOPBACK);
}

static void a_dragonfly_leaves_a_group_by_its_first_chassis(void **state)
{
    (void)state;
    load(PLATFORM(SHAPED("DRAGONFLY", "0-15", "2,4;2,3;2,2;2")));
    assert_string_equal(bandwidths("n0", "n1"), "1 1");
    assert_string_equal(bandwidths("n4", "n6"), "1 2 1");
    assert_string_equal(bandwidths("n4", "n2"), "1 2 3 1");
    assert_string_equal(bandwidths("n2", "n8"), "1 4 1");
    assert_string_equal(bandwidths("n4", "n15"), "1 2 3 4 2 3 1");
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

#define CABINET(radical) "<cabinet id='k' prefix='n' suffix='' radical='" radical "' speed='1f' bw='7Bps' lat='0'/>"
#define PEER(id, place) "<peer id='" id "' speed='1f' bw_out='1Bps' bw_in='2Bps' coordinates='" place "'/>"
#define BYPASS(from, to, hops) "<bypassRoute src='" from "' dst='" to "'>" hops "</bypassRoute>"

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

static void a_route_may_name_the_links_of_a_cluster(void **state)
{
    (void)state;
    load(WORLD(CLUSTER("5-6", "bb_bw='2Bps'") HOST("a") HOST("b") ROUTE(
        "a", "b",
        "<link_ctn id='c_link_5' direction='UP'/><link_ctn id='c_backbone'/><link_ctn id='c_link_6_DOWN'/>")));
    for (size_t i = 0; i < 3; i++)
        assert_ptr_equal(links_between(2, 3).at[i], links_between(0, 1).at[i]);
    assert_ptr_equal(links_between(3, 2).at[2], links_between(1, 0).at[2]);
}

#define PAIR HOST("a") HOST("b") LINK("1") LINK("2")
#define FOUR_DEEP(id, body) ZONE(id "1", ZONE(id "2", ZONE(id "3", ZONE(id "4", body))))

static const struct {
    const char *text, *message;
} refusals[] = {
    {"", "p.xml:1: error: this platform is empty"},
    {"<html/>", "starts with <html>"},
    {"<platform version='1'/>", "version=\"1\" is too old"},
    {"<platform version='5'/>", "write 2, 3, 4 or 4.1"},
    {"<!DOCTYPE platform [<!ENTITY a 'b'>]><platform version='4'/>", "declares entities"},
    {"<!DOCTYPE platform SYSTEM 'x'>" WORLD(HOST("a&b;")), "undefined entity"},
    {"<platform version='4'>\n<zone id='z' routing='Full'>\n", "ends inside the <zone> of line 2"},
    {WORLD("<host id='a' speed='1f'>\n"), "p.xml:3: error: '</zone></platform>' does not match the <host> of line 2"},
    {WORLD("<host id=a/>"), "bad XML at 'a/>"},
    {WORLD("<host id='a' speed='1f'/> core='2'"), "'core='2'"},
    {PLATFORM(""), "has no host"},
    {PLATFORM(HOST("a")), "<host> cannot be inside the <platform>"},
    {PLATFORM(ZONE("y", "") ZONE("z", "")), "second zone at the top"},
    {WORLD("<hots/>"), "unknown element <hots>; did you mean 'host'?"},
    {WORLD("<host id='a'\n\nsped='1f'/>"), "p.xml:4: error: <host> has no attribute 'sped'; did you mean 'speed'?"},
    {WORLD("<host id='a'/>"), "<host> has no 'speed'"},
    {WORLD("<host id='a' speed='1f' power='1f'/>"), "means the same as 'speed'"},
    {WORLD("<host id='a' speed='-1f'/>"), "speed=\"-1f\" is too small"},
    {WORLD("<host id='a' speed='1,5Gf'/>"), "one speed or a list"},
    {WORLD("<host id='a' speed='1f,2f' pstate='2'/>"), "from 0 to 1"},
    {WORLD("<host id='a' speed='1f' core='0'/>"), "core=\"0\""},
    {WORLD("<host id='a' speed='1f' state='DOWN'/>"), "state=\"DOWN\" is not supported"},
    {WORLD(HOST("")), "is empty"},
    {WORLD(HOST("a") "\n<router id='a'/>"), "p.xml:3: error: the name 'a' is taken at line 2"},
    {WORLD("<link id='l' bandwidth='nanBps'/>"), "not finite"},
    {WORLD("<link id='l' bandwidth='1Bps' latency='-1s'/>"), "give 0 or more"},
    {WORLD("<link id='l' bandwidth='1Bps' sharing_policy='WIFI'/>"), "\"WIFI\" is not supported"},
    {WORLD(SPLIT_LINK("1") "<link id='l1_UP' bandwidth='1Bps'/>"), "'l1_UP' is taken"},
    {WORLD(PAIR ROUTE("a", "b", "")), "has no link"},
    {WORLD(PAIR ROUTE("a", "bb", HOP("1"))), "did you mean 'b'?"},
    {WORLD(PAIR ROUTE("a", "b", HOP("22"))), "is not a known link; did you mean 'l2'?"},
    {WORLD(PAIR SPLIT_LINK("3") ROUTE("a", "b", HOP("3"))), "add direction="},
    {WORLD(PAIR ROUTE("a", "b", HOP("1")) ROUTE("b", "a", HOP("2"))), "symmetrical=\"NO\""},
    {WORLD(ZONE("z", PAIR) ROUTE("a", "b", HOP("1"))), "not directly inside zone 'world'"},
    {WORLD(ZONE("y", PAIR) ZONE("z", "") ROUTE("y", "z", HOP("1"))), "use a <zoneRoute>"},
    {WORLD(ZONE("y", PAIR) ZONE("z", "") ZONE_ROUTE("y", "a", "z", "b", HOP("1"))), "cannot be the gateway of 'z'"},
    {PLATFORM("<zone id='z' routing='None'>" PAIR ROUTE("a", "b", HOP("1")) "</zone>"), "takes no <route>"},
    {PLATFORM("<zone id='z' routing='Wifi'/>"), "routing=\"Wifi\" is not supported"},
    {WORLD(PEER("a", "0 0 0")), "p.xml:2: error: zone 'world' has routing=\"Full\", which takes no <peer>; set"},
    {ROUTED("Vivaldi", PEER("a", "0 0")), "give three numbers"},
    {ROUTED("Vivaldi", HOST("a")), "is not a place in a Vivaldi zone"},
    {ROUTED("Vivaldi", CLUSTER("0-1", "")), "has no router with coordinates"},
    {ROUTED("Cluster", CABINET("0-131072")), "use a <cluster>"},
    {ROUTED("Cluster", PAIR SPLIT_LINK("3") "<host_link id='a' up='l3' down='l3'/>"), "write l3_UP or l3_DOWN"},
    {WORLD(PAIR BYPASS("a", "b", HOP("1")) "\n" BYPASS("a", "b", HOP("2"))),
     "p.xml:3: error: this bypass has the same ends"},
    {WORLD(PAIR CLUSTER("0-1", "") ROUTE("a", "b", "<link_ctn id='c_link_2_UP'/>")), "is not a known link"},
    {WORLD(FOUR_DEEP("a", FOUR_DEEP("b", FOUR_DEEP("c", FOUR_DEEP("d", ""))))), "limit of 16 levels"},
    {PLATFORM("<config><prop id='network/loopback' value='1'/></config>"), "p.xml:2: error: unknown option"},
    {PLATFORM(CLUSTER("0-3,2", "")), "lists 2 twice"},
    {PLATFORM(CLUSTER("3-0", "")), "write 0-3"},
    {PLATFORM(CLUSTER("0..3", "")), "not a list of numbers"},
    {PLATFORM(CLUSTER("0-4294967295", "")), "4294967296 hosts, over the limit"},
    {PLATFORM(CLUSTER("0", "bb_lat='1s'")), "give a bb_bw above 0"},
    {PLATFORM(CLUSTER("0", "topology='RING'")), "topology=\"RING\" is not supported"},
    {PLATFORM(SHAPED("TORUS", "0", "2,0")), "p.xml:2: error: topo_parameters=\"2,0\" does not describe a torus; write"},
    {PLATFORM(SHAPED("TORUS", "0", "4096,4096,2")), "2^24 hosts"},
    {PLATFORM(SHAPED("DRAGONFLY", "0", "2,1;2,1;2")), "does not describe a dragonfly; write"},
    {PLATFORM(SHAPED("DRAGONFLY", "0", "3,1;1,1;2,1;1")), "one router for each group"},
    {PLATFORM(FAT_TREE("0-2", "1;4;1;1", "")), "the topology has 4; write 0-3"},
    {PLATFORM(FAT_TREE("0-3", "2;4;1;1", "")), "does not describe a fat tree"},
    {PLATFORM(FAT_TREE("0-3", "2;65536,65536;1,1;1,1", "")), "2^24 hosts"},
    {PLATFORM(FAT_TREE("0-3", "2;2,2;4000000000,4000000000;1,1", "")), "2^40 links"},
    {WORLD(CLUSTER("0-9", "") HOST("n7")), "the name 'n7' is taken"},
    {WORLD(HOST("n7") CLUSTER("0-9", "")), "makes a host 'n7'"},
    {WORLD(CLUSTER("0-9", "") NAMED_CLUSTER("d", "n", "", "20,9-12", "")), "makes a host 'n9'"},
    {WORLD(CLUSTER("12-99", "") NAMED_CLUSTER("d", "n1", "", "0-5", "")), "makes a host 'n12'"},
};

static void each_refusal_names_its_cause(void **state)
{
    (void)state;
    for (size_t i = 0; i < COUNT_OF(refusals); i++) {
        if (try_to_load(refusals[i].text))
            fail_msg("this was taken: %s", refusals[i].text);
        assert_contains(take_messages(), refusals[i].message);
    }
}

struct naming {
    const char *prefix, *suffix;
    uint32_t first, last;
};

static struct naming random_naming(void)
{
    static const char *const prefixes[] = {"", "n", "n1", "n1-", "n10"};
    static const char *const suffixes[] = {"", "1", "-1", "0"};
    struct naming naming = {.prefix = prefixes[random_below(COUNT_OF(prefixes))]};
    naming.suffix = suffixes[random_below(COUNT_OF(suffixes))];
    naming.first = random_below(12);
    naming.last = naming.first + random_below(12);
    return naming;
}

static bool share_a_name(struct naming a, struct naming b)
{
    for (uint32_t i = a.first; i <= a.last; i++) {
        for (uint32_t j = b.first; j <= b.last; j++) {
            char names[2][32];
            snprintf(names[0], sizeof names[0], "%s%u%s", a.prefix, i, a.suffix);
            snprintf(names[1], sizeof names[1], "%s%u%s", b.prefix, j, b.suffix);
            if (strcmp(names[0], names[1]) == 0)
                return true;
        }
    }
    return false;
}

static void two_clusters_clash_exactly_when_they_share_a_name(void **state)
{
    (void)state;
    for (int round = 0; round < 1000; round++) {
        struct naming a = random_naming();
        struct naming b = random_naming();
        char *text =
            xformat(WORLD(NAMED_CLUSTER("a", "%s", "%s", "%u-%u", "") NAMED_CLUSTER("b", "%s", "%s", "%u-%u", "")),
                    a.prefix, a.suffix, a.first, a.last, b.prefix, b.suffix, b.first, b.last);
        assert_int_equal(try_to_load(text), !share_a_name(a, b));
        free(text);
        for (uint32_t i = 0; platform && i < platform_host_count(platform); i++) {
            char *name = platform_host_name(platform, i);
            assert_int_equal(host(name), i);
            free(name);
        }
    }
}

static void a_damaged_file_loads_or_is_reported(void **state)
{
    static const char damage[] = "<>/'\"=&!?-,; 0123456789abn";
    (void)state;
    for (int round = 0; round < 2000; round++) {
        char text[] = NESTED;
        size_t position = random_below(sizeof text - 1);
        text[position] = damage[random_below(sizeof damage)];
        if (!try_to_load(text))
            assert_contains(take_messages(), "error: ");
        for (uint32_t i = 0; platform && i < platform_host_count(platform); i++)
            links_between(0, i);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        UNIT_TEST(hosts_have_what_they_declare),
        UNIT_TEST(old_and_loose_files_load),
        UNIT_TEST(bare_numbers_warn_once),
        UNIT_TEST(config_sets_options),
        UNIT_TEST(full_zones_have_only_their_declared_routes),
        UNIT_TEST(a_direction_is_exchanged_on_the_way_back_but_a_full_name_is_not),
        UNIT_TEST(routes_join_zones_through_their_gateways),
        UNIT_TEST(a_missing_route_ends_the_run),
        UNIT_TEST(cluster_names_follow_the_radicals),
        UNIT_TEST(a_flat_cluster_is_a_star),
        UNIT_TEST(a_cluster_is_a_fat_pipe_unless_simgrid_is_followed),
        UNIT_TEST(the_largest_clusters_cost_nothing_until_used),
        UNIT_TEST(a_fat_tree_climbs_only_as_far_as_it_must),
        UNIT_TEST(fat_tree_routes_share_the_links_that_labels_say),
        UNIT_TEST(a_torus_takes_the_shorter_way_round_each_ring),
        UNIT_TEST(a_dragonfly_leaves_a_group_by_its_first_chassis),
        UNIT_TEST(floyd_and_dijkstra_break_ties_differently),
        UNIT_TEST(a_cluster_zone_is_a_star_built_by_hand),
        UNIT_TEST(peers_are_as_far_apart_as_their_coordinates),
        UNIT_TEST(the_nearest_bypass_wins_one_way),
        UNIT_TEST(a_route_may_name_the_links_of_a_cluster),
        UNIT_TEST(each_refusal_names_its_cause),
        UNIT_TEST(two_clusters_clash_exactly_when_they_share_a_name),
        UNIT_TEST(a_damaged_file_loads_or_is_reported),
    };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    unload();
    return failures;
}

/* The names of links. The expected ones are those that SimGrid 3.32 gives to the same routes. */
#include "kernel/platform/link_names.h"
#include "tests/unit/support.h"

#include <stdlib.h>
#include <string.h>

#define WORLD(body) "<platform version='4.1'><zone id='world' routing='Full'>" body "</zone></platform>"
#define CLUSTER(id, radical, more)                                                                                     \
    "<cluster id='" id "' prefix='" id "' suffix='' radical='" radical "' speed='1f' bw='1Bps' lat='1s' " more "/>"
#define SHAPE(topology, parameters) "topology='" topology "' topo_parameters='" parameters "' "
#define SHARED "sharing_policy='SHARED' "
#define LIMITED "limiter_link='2Bps' "

static struct platform_config config = {.loopback_bandwidth = 1, .cluster_loopback = true};
static struct platform *platform;

static void load(const char *text)
{
    struct options none = {0};
    platform_destroy(platform);
    platform = platform_read(scratch_file("p.xml", text), &config, &none);
    if (!platform)
        fail_msg("%s", take_messages());
}

/* Checks on the way that each name leads back to its link. The result lives until the next call. */
static const char *names_between(uint32_t source, uint32_t destination)
{
    static char names[4096];
    struct route route = {0};
    assert_true(platform_route(platform, source, destination, false, &route));
    size_t length = 0;
    for (size_t i = 0; i < route.links.count; i++) {
        char *name = platform_link_name(platform, route.links.items[i]);
        assert_ptr_equal(platform_find_link(platform, name), route.links.items[i]);
        length += (size_t)snprintf(names + length, sizeof names - length, "%s%s", i ? " " : "", name);
        free(name);
    }
    free(route.links.items);
    return names;
}

static void assert_no_such_links(const char *list)
{
    char *copy = xstrdup(list);
    for (char *rest = copy; rest;) {
        const char *name = strsep(&rest, " ");
        if (platform_find_link(platform, name))
            fail_msg("'%s' was found", name);
    }
    free(copy);
}

static void declared_links_keep_their_names(void **state)
{
    (void)state;
    load(WORLD("<host id='a' speed='1f'/><host id='b' speed='1f'/><link id='plain' bandwidth='1Bps'/>"
               "<link id='pair' bandwidth='1Bps' sharing_policy='SPLITDUPLEX'/>"
               "<route src='a' dst='b'><link_ctn id='plain'/><link_ctn id='pair' direction='UP'/></route>"));
    assert_string_equal(names_between(0, 1), "plain pair_UP");
    assert_string_equal(names_between(1, 0), "pair_DOWN plain");
    assert_string_equal(names_between(0, 0), "__loopback__");
    assert_no_such_links("pair plain_UP Plain ");
}

static void a_flat_cluster_names_links_by_radical(void **state)
{
    (void)state;
    load(WORLD(CLUSTER("c", "7,40-99", LIMITED "bb_bw='3Bps' loopback_bw='4Bps'")));
    assert_string_equal(names_between(0, 60),
                        "c_link_7_limiter c_link_7_UP c_backbone c_link_99_DOWN c_link_99_limiter");
    assert_string_equal(names_between(1, 1), "c_loopback");
    assert_ptr_equal(platform_find_link(platform, "c_link_40_loopback"), platform_find_link(platform, "c_loopback"));
    assert_no_such_links("c_link_7 c_link_8_UP c_link_07_UP c_link_8_limiter c_link_8_loopback c_link_4294967303_UP");
}

static void a_torus_names_links_by_their_ends(void **state)
{
    (void)state;
    load(WORLD(CLUSTER("c", "10-15", SHAPE("TORUS", "3,2") LIMITED)));
    assert_string_equal(names_between(0, 5), "c_link_0_limiter c_link_from_2_to_0_DOWN c_link_2_limiter "
                                             "c_link_from_2_to_5_UP c_link_5_limiter");
    assert_no_such_links("c_link_from_0_to_2_UP c_link_from_6_to_7_UP c_link_6_limiter c_backbone c_loopback");
}

static void fat_trees_number_their_links_on_from_one_another(void **state)
{
    (void)state;
    load(WORLD(CLUSTER("c", "0-3", SHAPE("FAT_TREE", "2;2,2;1,2;1,2") SHARED LIMITED)
                   CLUSTER("d", "0-7", SHAPE("FAT_TREE", "3;2,2,2;2,2,2;1,1,1") SHARED)));
    assert_string_equal(names_between(0, 2), "c_link_0_limiter link_from_0_7_0 c_link_7_limiter link_from_7_5_5 "
                                             "c_link_5_limiter link_from_6_5_8 c_link_6_limiter link_from_2_6_2 "
                                             "c_link_2_limiter");
    assert_non_null(platform_find_link(platform, "link_from_0_15_12"));
    assert_non_null(platform_find_link(platform, "link_from_0_-8_59"));
    assert_no_such_links("link_from_0_7_1 link_from_0_7_0_UP link_from_0_15_0 link_from_0_-8_60 c_link_8_limiter");
}

static void a_dragonfly_names_links_by_colour(void **state)
{
    (void)state;
    load(WORLD(CLUSTER("c", "0-35", SHAPE("DRAGONFLY", "3,1;2,1;3,1;2") SHARED)));
    assert_string_equal(names_between(3, 35), "local_link_from_router_1_to_node_1_3 "
                                              "green_link_in_chassis_0_between_routers_1_and_2_38 "
                                              "blue_link_between_group_0_and_2_routers_2_and_12_64 "
                                              "green_link_in_chassis_0_between_routers_0_and_2_49 "
                                              "black_link_in_group_2_between_chassis_0_and_1_blade_2_62 "
                                              "local_link_from_router_17_to_node_1_35");
    assert_no_such_links("green_link_in_chassis_0_between_routers_2_and_1_38 local_link_from_router_18_to_node_0_36 "
                         "blue_link_between_group_0_and_3_routers_3_and_18_65");
}

static void a_route_may_name_a_link_of_any_topology(void **state)
{
    (void)state;
    load(WORLD(CLUSTER("c", "0-1", SHAPE("FAT_TREE", "1;2;1;1")) CLUSTER(
        "d", "0-2", SHAPE("TORUS", "3")) "<zoneRoute src='c' gw_src='c0' dst='d' gw_dst='d0'><link_ctn "
                                         "id='link_from_1_3_1' direction='UP'/>"
                                         "<link_ctn id='d_link_from_1_to_2_DOWN'/></zoneRoute>"));
    assert_string_equal(names_between(0, 2), "link_from_1_3_1_UP d_link_from_1_to_2_DOWN");
    assert_string_equal(names_between(2, 0), "d_link_from_1_to_2_DOWN link_from_1_3_1_DOWN");
}

static unsigned up_to(unsigned most)
{
    return 1 + random_below(most);
}

static char *random_shape(void)
{
    switch (random_below(3)) {
    case 0:
        return xformat(SHAPE("TORUS", "%u,%u,%u"), up_to(5), up_to(5), up_to(3));
    case 1:
        return xformat(SHAPE("DRAGONFLY", "%u,1;%u,2;%u,3;%u"), up_to(3), up_to(4), 2 + up_to(3), up_to(2));
    default:
        return xformat(SHAPE("FAT_TREE", "3;%u,%u,%u;%u,%u,%u;%u,%u,%u"), up_to(4), up_to(4), up_to(4), up_to(3),
                       up_to(3), up_to(3), up_to(2), up_to(3), up_to(2));
    }
}

/* Two links with one name would fail this, as would a name that cannot be read. */
static void every_name_leads_back_to_its_link(void **state)
{
    (void)state;
    for (int trial = 0; trial < 60; trial++) {
        char *shapes[] = {random_shape(), random_shape()};
        const char *policy = trial % 2 ? SHARED : "";
        char *text = xformat(WORLD(CLUSTER("c", "5-999", LIMITED "%s%s") CLUSTER("d", "0-999", LIMITED "%s%s")),
                             shapes[0], policy, shapes[1], policy);
        load(text);
        uint32_t second = 0;
        assert_true(platform_find_host(platform, "d0", &second));
        uint32_t rest = platform_host_count(platform) - second;
        for (int pair = 0; pair < 30; pair++) {
            names_between(random_below(second), random_below(second));
            names_between(second + random_below(rest), second + random_below(rest));
        }
        free(text);
        free(shapes[0]);
        free(shapes[1]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        UNIT_TEST(declared_links_keep_their_names),   UNIT_TEST(a_flat_cluster_names_links_by_radical),
        UNIT_TEST(a_torus_names_links_by_their_ends), UNIT_TEST(fat_trees_number_their_links_on_from_one_another),
        UNIT_TEST(a_dragonfly_names_links_by_colour), UNIT_TEST(a_route_may_name_a_link_of_any_topology),
        UNIT_TEST(every_name_leads_back_to_its_link),
    };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    platform_destroy(platform);
    return failures;
}

/* Clusters: the names of their hosts, and the routes of each topology. */
#include "tests/unit/platform_support.h"

#include <stdlib.h>
#include <string.h>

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

int main(void)
{
    const struct CMUnitTest tests[] = {
        UNIT_TEST(cluster_names_follow_the_radicals),
        UNIT_TEST(a_flat_cluster_is_a_star),
        UNIT_TEST(a_cluster_is_a_fat_pipe_unless_simgrid_is_followed),
        UNIT_TEST(the_largest_clusters_cost_nothing_until_used),
        UNIT_TEST(a_fat_tree_climbs_only_as_far_as_it_must),
        UNIT_TEST(fat_tree_routes_share_the_links_that_labels_say),
        UNIT_TEST(a_torus_takes_the_shorter_way_round_each_ring),
        UNIT_TEST(a_dragonfly_leaves_a_group_by_its_first_chassis),
        UNIT_TEST(a_route_may_name_the_links_of_a_cluster),
        UNIT_TEST(two_clusters_clash_exactly_when_they_share_a_name),
    };
    return cmocka_run_group_tests(tests, NULL, unload);
}

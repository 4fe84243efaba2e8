/* Hostfiles, and the host of each rank. */
#include "libsmpi/launch/placement.h"
#include "tests/unit/support.h"

#include <stdlib.h>
#include <string.h>

static const char CLUSTER[] = "<platform version='4.1'><cluster id='c' prefix='n' suffix='' radical='9-11' core='2' "
                              "speed='1Gf' bw='1GBps' lat='1us'/></platform>";
static const struct platform_config config = {.loopback_bandwidth = 1e10, .cluster_loopback = true};

/* The names of the ranks' hosts, or "refused". It frees the platform and the placement. */
static const char *describe(struct platform *platform, struct placement placement)
{
    static char text[KIB];
    strcpy(text, placement.hosts ? "" : "refused");
    for (uint32_t rank = 0; rank < placement.ranks; rank++) {
        /* NOLINTNEXTLINE(*NullDereference): a failed assertion does not return */
        char *name = platform_host_name(platform, placement.hosts[rank]);
        snprintf(text + strlen(text), sizeof text - strlen(text), "%s%s", rank ? " " : "", name);
        free(name);
    }
    free(placement.hosts);
    platform_destroy(platform);
    return text;
}

static struct placement_request request_for(const char *hostfile, uint32_t ranks)
{
    return (struct placement_request){.hostfile_path = hostfile ? scratch_file("hosts", hostfile) : NULL,
                                      .ranks = ranks,
                                      .bandwidth = 125e6,
                                      .latency = 5e-6};
}

static const char *place_on_cluster(struct placement_request request)
{
    struct options options = {0};
    struct placement placement = {0};
    request.platform_path = scratch_file("cluster.xml", CLUSTER);
    struct platform *platform = platform_read(request.platform_path, &config, &options);
    assert_non_null(platform);
    bool placed = placement_on_platform(&request, platform, &placement);
    assert_int_equal(placed, placement.hosts != NULL);
    return describe(platform, placement);
}

static const char *place(const char *hostfile, uint32_t ranks)
{
    return place_on_cluster(request_for(hostfile, ranks));
}

static const char *place_with_no_platform(const char *hostfile, uint32_t ranks)
{
    struct placement_request request = request_for(hostfile, ranks);
    struct placement placement = {0};
    struct platform *platform = placement_on_built_in_cluster(&request, &config, &placement);
    return describe(platform, placement);
}

static void cores_are_filled_in_the_order_declared(void **state)
{
    (void)state;
    assert_string_equal(place(NULL, 0), "n9 n9 n10 n10 n11 n11");
    assert_string_equal(place(NULL, 3), "n9 n9 n10");
    assert_string_equal(take_messages(), "");
}

static void hosts_can_be_taken_by_name(void **state)
{
    (void)state;
    assert_string_equal(place_on_cluster((struct placement_request){.policy = PLACE_BY_NAME}), "n10 n11 n9");
    assert_string_equal(place_on_cluster((struct placement_request){.policy = PLACE_BY_NAME, .ranks = 4}),
                        "n10 n11 n9 n10");
}

static void more_ranks_than_cores_warn_once(void **state)
{
    (void)state;
    assert_string_equal(place(NULL, 9), "n9 n9 n10 n10 n11 n11 n9 n9 n10");
    const char *messages = take_messages();
    assert_contains(messages, "warning: host 'n9' has 2 cores for 4 ranks");
    assert_string_equal(strchr(messages, '\n'), "\n");
}

static void every_form_of_hostfile_means_the_same(void **state)
{
    static const char *const forms[] = {
        "n11\nn11\nn9\n",
        "n11:2\nn10:0\nn9",
        "\xef\xbb\xbf# rack 1\r\n\r\n  n11 : 2 \t# two\r\nn9 \r\n",
        "n11 slots=2 max_slots=8\nn9\tmax-slots=4 SLOTS = 1\n",
        "n11 max_slots=2\nada@n9 port=22\n",
        "n11:2 binding=user:0,1 ifhn=n11-ib\nn9:ifhn=n9-ib\n",
    };
    (void)state;
    for (size_t i = 0; i < COUNT_OF(forms); i++)
        assert_string_equal(place(forms[i], 0), "n11 n11 n9");
    assert_string_equal(take_messages(), "");
}

static void ranks_go_round_the_hostfile(void **state)
{
    (void)state;
    assert_string_equal(place("n11:2\nn9", 5), "n11 n11 n9 n11 n11");
    assert_string_equal(place("n11:2\nn9", 1), "n11");
    assert_string_equal(place("n11\nn9:999999999999999", 3), "n11 n9 n9");
}

static void each_refusal_names_its_cause(void **state)
{
    static const char *const cases[][2] = {
        {"# none\n\n", "hosts: error: this hostfile offers no host"},
        {"n9\nm10\n", "hosts:2: error: the platform has no host 'm10'; did you mean 'n10'?"},
        {"localhost", "its hosts go from 'n9' to 'n11'"},
        {"n9:two", "hosts:1: error: 'two' is not a count"},
        {"n9:-1", "'-1' is not a count"},
        {"n9:2 slots=2", "second count"},
        {"n9 cores=2", "unknown setting 'cores'"},
        {"slots=2", "no host name"},
        {":2", "no host name"},
        {CLUSTER, "looks like XML"},
        {"n9:16777216\nn10", "choose how many with -np"},
    };
    (void)state;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_string_equal(place(cases[i][0], 0), "refused");
        assert_contains(take_messages(), cases[i][1]);
    }
    assert_string_equal(place(NULL, RANK_LIMIT + 1), "refused");
    assert_contains(take_messages(), "give a smaller -np");
}

static void any_hostfile_is_taken_or_reported(void **state)
{
    static const char *const pieces[] = {"n9", "n10\n", "\n", " ", ":", "2", "0", "#", " slots=", "=", NULL};
    (void)state;
    for (int round = 0; round < 500; round++) {
        const char *text = random_text(pieces);
        bool refused = strcmp(round % 2 ? place(text, 2) : place_with_no_platform(text, 2), "refused") == 0;
        assert_int_equal(refused, strstr(take_messages(), "error: ") != NULL);
    }
}

static void the_built_in_cluster_fits_the_job(void **state)
{
    (void)state;
    assert_string_equal(place_with_no_platform(NULL, 0), "host1");
    assert_string_equal(place_with_no_platform(NULL, 3), "host1 host2 host3");
    assert_contains(take_messages(), "3 hosts with 1 core of 1 Gflop/s, on links of 125 MBps and 5 us");
    assert_string_equal(place_with_no_platform("b:2\na\nb", 0), "host1 host1 host2 host1");
    assert_contains(take_messages(), "2 hosts with 3 cores");
    assert_string_equal(place_with_no_platform("host7\nhost2", 3), "host7 host2 host7");
    assert_string_equal(place_with_no_platform("host7\nhost0", 0), "host1 host2");
    assert_string_equal(place_with_no_platform("a 4", 0), "refused");
    assert_string_equal(place_with_no_platform(NULL, RANK_LIMIT + 1), "refused");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        UNIT_TEST(cores_are_filled_in_the_order_declared),
        UNIT_TEST(hosts_can_be_taken_by_name),
        UNIT_TEST(more_ranks_than_cores_warn_once),
        UNIT_TEST(every_form_of_hostfile_means_the_same),
        UNIT_TEST(ranks_go_round_the_hostfile),
        UNIT_TEST(each_refusal_names_its_cause),
        UNIT_TEST(any_hostfile_is_taken_or_reported),
        UNIT_TEST(the_built_in_cluster_fits_the_job),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

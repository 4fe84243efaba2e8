/* Which resource follows which profile, as a platform file says. */
#include "kernel/platform/link_names.h"
#include "tests/unit/platform_support.h"

#include <string.h>

#define TRACE(id, more, lines) "<trace id='" id "' " more ">" lines "</trace>"
#define CONNECT(kind, trace, element) "<trace_connect kind='" kind "' trace='" trace "' element='" element "'/>"
#define RANDOM_HOST(id) "<host id='" id "' speed='1f' speed_file='random'/>"

static struct cpu_variation *of_host(const char *name)
{
    struct cpu_variation *variation = platform_host_cpu(platform, host(name))->variation;
    assert_non_null(variation);
    return variation;
}

static struct link_variation *of_link(const char *name)
{
    struct link_variation *variation = platform_find_link(platform, name)->variation;
    assert_non_null(variation);
    return variation;
}

static void check_step(struct timeline *timeline, double date, double before, double after)
{
    assert_near(timeline_value(timeline, date - 0.5), before, 0);
    assert_near(timeline_value(timeline, date + 0.5), after, 0);
}

static void hosts_links_and_peers_follow_their_files(void **state)
{
    (void)state;
    scratch_file("half", "1 0.5\n");
    scratch_file("down", "2 0\n");
    scratch_file("three", "3 3\n");
    load(WORLD("<host id='a' speed='1f' speed_file='half' state_file='down'/>"
               "<host id='b' speed='1f' availability_file='./half'/>" HOST(
                   "c") "<link id='l' bandwidth='8Bps' latency='7s' sharing_policy='SPLITDUPLEX' bandwidth_file='half' "
                        "latency_file='three' state_file='down'/>"
                        "<zone id='v' routing='Vivaldi'><peer id='p' speed='1f' bw_in='1Bps' bw_out='1Bps' "
                        "coordinates='0 0 0' "
                        "speed_file='three' state_file='down'/></zone>"));
    check_step(&of_host("a")->speed, 1, 1, 0.5);
    check_step(&of_host("a")->state, 2, 1, 0);
    check_step(&of_host("p")->speed, 3, 1, 3);
    check_step(&of_host("p")->state, 2, 1, 0);
    check_step(&of_link("l_UP")->bandwidth, 1, 8, 0.5);
    check_step(&of_link("l_DOWN")->latency, 3, 7, 3);
    check_step(&of_link("l_DOWN")->state, 2, 1, 0);
    assert_null(platform_host_cpu(platform, host("c"))->variation);
    /* One parse for each file and kind. */
    assert_ptr_equal(of_host("a")->speed.profile, of_host("b")->speed.profile);
    assert_ptr_not_equal(of_host("a")->speed.profile, of_link("l_UP")->bandwidth.profile);
}

static void availability_and_state_hold_until_the_first_line(void **state)
{
    (void)state;
    scratch_file("half", "1 0.5\n");
    load(WORLD(
        "<host id='a' power='8f' availability='0.25' availability_file='half' state='OFF' state_file='half'/>"
        "<host id='b' power='8f' availability='0.25' state='OFF'/>"
        "<link id='l' bandwidth='1Bps' state='OFF' state_file='half'/><link id='m' bandwidth='1Bps' state='OFF'/>"));
    assert_near(platform_host_cpu(platform, 0)->speed, 8, 0);
    check_step(&of_host("a")->speed, 1, 0.25, 0.5);
    check_step(&of_host("a")->state, 1, 0, 0.5);
    assert_near(platform_host_cpu(platform, 1)->speed, 2, 0);
    check_step(&of_host("b")->state, 1, 0, 0);
    check_step(&of_link("l")->state, 1, 0, 0.5);
    check_step(&of_link("m")->state, 1, 0, 0);
}

static void a_cluster_names_one_file_or_one_for_each_host(void **state)
{
    (void)state;
    scratch_file("c", "2 0\n");
    scratch_file("n4.x", "1 0.5\n");
    scratch_file("n7.x", "1 0.25\n");
    load(PLATFORM(
        NAMED_CLUSTER("c", "n", ".x", "7,4", "state_file='${id}' availability_file='${prefix}${radical}${suffix}'")));
    check_step(&of_host("n4.x")->speed, 1, 1, 0.5);
    check_step(&of_host("n7.x")->speed, 1, 1, 0.25);
    check_step(&of_host("n4.x")->state, 2, 1, 0);
    check_step(&of_host("n7.x")->state, 2, 1, 0);
}

static void traces_reach_all_that_they_are_connected_to(void **state)
{
    (void)state;
    scratch_file("down", "2 0\n");
    load(WORLD(CONNECT("POWER", "wave", "a") TRACE("wave", "periodicity='4'", "\n 1 0.5\n<!-- back -->3 2\n")
                   TRACE("down", "file='down' periodicity='-1'", "") HOST("a") CLUSTER("0-1", "") SPLIT_LINK("9")
                       CONNECT("SPEED", "wave",
                               "n1") "<trace_connect trace='down' element='a'/>" CONNECT("BANDWIDTH", "wave", "l9_UP")
                           CONNECT("LATENCY", "wave", "l9") CONNECT("LINK_AVAIL", "down", "c_link_0")));
    check_step(&of_host("a")->speed, 5, 2, 0.5);
    check_step(&of_host("n1")->speed, 3, 0.5, 2);
    check_step(&of_host("a")->state, 2, 1, 0);
    assert_null(platform_host_cpu(platform, host("n0"))->variation);
    check_step(&of_link("l9_UP")->bandwidth, 1, 9, 0.5);
    check_step(&of_link("l9_DOWN")->bandwidth, 1, 9, 9);
    check_step(&of_link("l9_DOWN")->latency, 1, 0, 0.5);
    check_step(&of_link("c_link_0_DOWN")->state, 2, 1, 0);
    const char *said = take_messages();
    assert_contains(said, "p.xml:2: warning: this profile gives a link at most 2 bytes per second");
    assert_string_equal(strchr(said, '\n'), "\n");
    load(WORLD(HOST("a") TRACE("idle", "", "0 1")));
    assert_contains(take_messages(), "p.xml:2: warning: trace 'idle' has no effect");
}

static void an_empty_profile_warns_and_changes_nothing(void **state)
{
    (void)state;
    scratch_file("empty", "# to come\n");
    load(WORLD("<host id='a' speed='8f' availability='0.5' speed_file='empty'/>"));
    assert_contains(take_messages(), "empty: warning: this profile has no values");
    assert_near(platform_host_cpu(platform, 0)->speed, 4, 0);
}

static double draw_of(const char *name)
{
    return timeline_value(&of_host(name)->speed, 1);
}

static void draws_depend_on_the_seed_and_the_name_alone(void **state)
{
    (void)state;
    scratch_file("random", "STOCHASTIC\nDET 0 UNIF 1 2\n");
    load(WORLD(RANDOM_HOST("a") RANDOM_HOST("b")));
    double first = draw_of("a");
    assert_true(draw_of("b") != first);
    load(WORLD(RANDOM_HOST("c") RANDOM_HOST("a")));
    assert_near(draw_of("a"), first, 0);
    load(PLATFORM(ZONE("z", RANDOM_HOST("a")) "<config><prop id='random/seed' value='1'/></config>"));
    assert_true(draw_of("a") != first);

    load(WORLD(HOST("a") "<link id='l' bandwidth='1Bps' sharing_policy='SPLITDUPLEX' bandwidth_file='random'/>"
                         "<link id='m' bandwidth='1Bps' bandwidth_file='random'/>"));
    double up = timeline_value(&of_link("l_UP")->bandwidth, 1);
    assert_near(timeline_value(&of_link("l_DOWN")->bandwidth, 1), up, 0);
    assert_true(timeline_value(&of_link("m")->bandwidth, 1) != up);
}

static void a_bad_profile_or_connection_is_reported(void **state)
{
    static const struct refusal bad[] = {
        {WORLD("<host id='a' speed='1f'\nspeed_file='absent'/>"), "p.xml:3: error: speed_file=\"absent\" is no file"},
        {WORLD("<link id='l' bandwidth='1Bps' latency_file='bad'/>"), "bad:2: error: "},
        {PLATFORM(CLUSTER("0-16777215", "state_file='s${radical}'")), "state_file=\"s0\" is no file"},
        {WORLD(HOST("a") TRACE("t", "", "\n0 1\n1 x") CONNECT("SPEED", "t", "a")), "p.xml:4: error: 'x'"},
        {WORLD(HOST("a") TRACE("t", "", "")), "is an empty trace"},
        {WORLD(HOST("a") TRACE("t", "file='bad'", "0 1")), "keep one of the two"},
        {WORLD(HOST("a") TRACE("t", "", "0 1") TRACE("t", "", "0 1")), "give each trace a name of its own"},
        {WORLD(HOST("a") TRACE("t", "", "0 1") CONNECT("SPEED", "tt", "a")), "did you mean 't'?"},
        {WORLD(PAIR TRACE("t", "", "0 1") CONNECT("SPEED", "t", "l1")), "element=\"l1\" is not a host"},
        {WORLD(PAIR TRACE("t", "", "0 1") CONNECT("LATENCY", "t", "a")), "element=\"a\" is not a known link"},
        {WORLD(PAIR TRACE("t", "", "0 1") CONNECT("SPEED", "t", "a") CONNECT("POWER", "t", "a")),
         "of this kind already"},
        {WORLD(PAIR TRACE("t", "", "0 1") CONNECT("LATENCY", "t", "l1") CONNECT("LATENCY", "t", "l1")),
         "of this kind already"},
        {WORLD(CLUSTER("0-1", "loopback_bw='1Bps'") TRACE("t", "", "0 1") CONNECT("LATENCY", "t", "c_link_0_loopback")),
         "cannot vary"},
        {PLATFORM("<config><prop id='random/seed' value='1.5'/></config>"), "is not a whole number"},
    };
    (void)state;
    scratch_file("bad", "1 1\n0 1\n");
    check_refusals(bad, COUNT_OF(bad));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        UNIT_TEST(hosts_links_and_peers_follow_their_files),
        UNIT_TEST(availability_and_state_hold_until_the_first_line),
        UNIT_TEST(a_cluster_names_one_file_or_one_for_each_host),
        UNIT_TEST(traces_reach_all_that_they_are_connected_to),
        UNIT_TEST(an_empty_profile_warns_and_changes_nothing),
        UNIT_TEST(draws_depend_on_the_seed_and_the_name_alone),
        UNIT_TEST(a_bad_profile_or_connection_is_reported),
    };
    return cmocka_run_group_tests(tests, NULL, unload);
}

/* What programs may ask of a platform file beyond its routes, and deployment files. */
#include "kernel/platform/deployment.h"
#include "kernel/platform/details.h"
#include "kernel/platform/link_names.h"
#include "tests/unit/platform_support.h"

#include <math.h>

#define PROP(id, value) "<prop id='" id "' value='" value "'/>"
#define ACTOR(more) "<actor host='a' function='f' " more "/>"

static void a_host_keeps_all_its_pstates(void **state)
{
    (void)state;
    load(WORLD("<host id='a' speed='3Gf, 2Gf,0f' pstate='1'/><host id='b' speed='0Gf'/>"
               "<cluster id='c' prefix='n' suffix='' radical='0-1' speed='5f,4f' bw='1Bps' lat='0'/>"));
    struct pstates pstates = platform_host_pstates(platform, host("a"));
    assert_int_equal(pstates.count, 3);
    assert_int_equal(pstates.initial, 1);
    assert_memory_equal(pstates.speeds, ((double[]){3e9, 2e9, 0}), 3 * sizeof(double));
    pstates = platform_host_pstates(platform, host("b"));
    assert_int_equal(pstates.count, 1);
    assert_near(pstates.speeds[0], 0, 0);
    assert_near(platform_host_pstates(platform, host("n1")).speeds[1], 4, 0);
}

static void a_host_keeps_its_disks_in_order(void **state)
{
    (void)state;
    load(WORLD("<host id='a' speed='1f'><disk id='d' read_bw='100MBps' write_bw='80 Mbps'>" PROP(
        "size", "1GiB") "</disk><disk read_bw='1Bps' write_bw='2Bps'/></host>" HOST("b")));
    const struct disks *disks = platform_host_disks(platform, 0);
    assert_int_equal(disks->list.count, 2);
    assert_string_equal(disks->list.items[0].name, "d");
    assert_near(disks->list.items[0].read_bandwidth, 1e8, 0);
    assert_near(disks->list.items[0].write_bandwidth, 1e7, 0);
    assert_string_equal(properties_find(&disks->list.items[0].properties, "size")->value, "1GiB");
    assert_string_equal(disks->list.items[1].name, "/");
    assert_null(properties_find(&disks->list.items[1].properties, "size"));
    assert_int_equal(platform_host_disks(platform, 1)->list.count, 0);
}

static void a_bad_disk_is_refused(void **state)
{
    static const struct refusal bad[] = {
        {WORLD("<host id='a' speed='1f'><disk read_bw='1Bps'/></host>"), "<disk> has no 'write_bw'"},
        {WORLD("<host id='a' speed='1f'><disk read_bw='0' write_bw='1Bps'/></host>"), "give a value above 0"},
        {WORLD("<host id='a' speed='1f'><disk read_bw='1Bps' write_bw='1Bps'/><disk id='/'  read_bw='1Bps' "
               "write_bw='1Bps'/></host>"),
         "id=\"/\" is taken at line 2"},
    };
    (void)state;
    check_refusals(bad, COUNT_OF(bad));
}

static const char *value_of(const struct properties *properties, const char *key)
{
    const struct property *property = properties_find(properties, key);
    return property ? property->value : "absent";
}

static void each_property_goes_to_the_element_around_it(void **state)
{
    (void)state;
    load(WORLD(
        ZONE("inner", PROP("k", "inner") "<host id='a' speed='1f'>" PROP("k", "a") "</host>")
            PROP("k", "world") "<cluster id='c' prefix='n' suffix='' radical='0-1' speed='1f' bw='1Bps' lat='0'>" PROP(
                "k", "c") "</cluster>"
                          "<link id='l' bandwidth='1Bps' sharing_policy='SPLITDUPLEX'>" PROP("k", "l")
                              PROP("j", "m") "</link>" LINK("2")));
    assert_string_equal(value_of(platform_zone_properties(platform, "world"), "k"), "world");
    assert_string_equal(value_of(platform_zone_properties(platform, "inner"), "k"), "inner");
    assert_string_equal(value_of(platform_zone_properties(platform, "c"), "k"), "c");
    assert_null(platform_zone_properties(platform, "a"));
    assert_string_equal(value_of(platform_host_properties(platform, host("a")), "k"), "a");
    assert_string_equal(value_of(platform_host_properties(platform, host("n1")), "k"), "c");
    assert_string_equal(value_of(platform_link_properties(platform, platform_find_link(platform, "l_UP")), "k"), "l");
    assert_string_equal(value_of(platform_link_properties(platform, platform_find_link(platform, "l_DOWN")), "j"), "m");
    assert_string_equal(value_of(platform_link_properties(platform, platform_find_link(platform, "l2")), "k"),
                        "absent");
}

static void properties_are_found_in_a_list_of_any_length(void **state)
{
    char keys[30][2] = {0};
    struct property items[COUNT_OF(keys)];
    struct properties properties = {0};
    (void)state;
    for (size_t count = 0; count < COUNT_OF(keys); count++) {
        keys[count][0] = (char)('A' + count);
        assert_null(properties_find(&properties, keys[count]));
        items[count] = (struct property){.key = keys[count]};
        properties_add(&properties, &items[count]);
        for (size_t i = 0; i <= count; i++)
            assert_ptr_equal(properties_find(&properties, keys[i]), &items[i]);
    }
    properties_clear(&properties);
}

static void a_deployment_lists_its_actors(void **state)
{
    struct deployment deployment;
    (void)state;
    scratch_file("more.xml", "<process host='b' function='g' start_time='2' kill_time='1m' on_failure='RESTART'/>");
    const char *path = scratch_file(
        "d.xml",
        PLATFORM(ZONE("z", HOST("a")) "<actor host='a' function='f' kill_time='-1'>"
                                      "<argument value='x &amp; y'/>" PROP("k", "first") PROP(
                                          "k", "second") "<argument value=''/></actor><include file='more.xml'/>"));
    assert_true(deployment_read(path, &deployment));
    assert_int_equal(deployment.actors.count, 2);
    const struct deployed_actor *actor = &deployment.actors.items[0];
    assert_string_equal(actor->host, "a");
    assert_int_equal(actor->argc, 3);
    assert_string_equal(actor->argv[0], "f");
    assert_string_equal(actor->argv[1], "x & y");
    assert_null(actor->argv[3]);
    assert_int_equal(actor->property_count, 1);
    assert_string_equal(actor->properties[0].value, "first");
    assert_true(actor->start_time == 0 && actor->kill_time == INFINITY && !actor->restart);
    actor++;
    assert_string_equal(actor->function, "g");
    assert_true(actor->argc == 1 && actor->property_count == 0);
    assert_true(actor->start_time == 2 && actor->kill_time == 60 && actor->restart);
    assert_contains(actor->place.file, "more.xml");
    assert_string_equal(take_messages(), "");
    deployment_free(&deployment);
}

static void a_bad_deployment_is_refused(void **state)
{
    static const struct refusal bad[] = {
        {WORLD(HOST("a")), "has no actor"},
        {PLATFORM("<actor host='a'/>"), "d.xml:2: error: <actor> has no 'function'"},
        {PLATFORM(ACTOR("start_time='-2'")), "is too small"},
        {PLATFORM(ACTOR("start_time='2' kill_time='1'")), "is not after the actor starts"},
        {PLATFORM(ACTOR("on_failure='RETRY'")), "write DIE or RESTART"},
        {PLATFORM(ACTOR("") "<argument value='1'/>"), "move this inside one of: actor"},
    };
    (void)state;
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        assert_false(deployment_read(scratch_file("d.xml", bad[i].text), &(struct deployment){0}));
        assert_contains(take_messages(), bad[i].message);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        UNIT_TEST(a_host_keeps_all_its_pstates),
        UNIT_TEST(a_host_keeps_its_disks_in_order),
        UNIT_TEST(a_bad_disk_is_refused),
        UNIT_TEST(each_property_goes_to_the_element_around_it),
        UNIT_TEST(properties_are_found_in_a_list_of_any_length),
        UNIT_TEST(a_deployment_lists_its_actors),
        UNIT_TEST(a_bad_deployment_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, unload);
}

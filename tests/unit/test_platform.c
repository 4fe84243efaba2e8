/* Platform files: their versions and syntax, the files that they include, and what is refused. */
#include "tests/unit/platform_support.h"

#include <stdlib.h>
#include <string.h>

#define VERSION_2(body) "<platform version='2'>" body "</platform>"
#define INCLUDE(file) "<include file='" file "'/>"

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

static void version_2_has_no_zones_and_one_way_routes(void **state)
{
    (void)state;
    load(VERSION_2("<host id='a' power='8'/><host id='b' power='9'/><host id='c' power='9'/>" LINK("1") LINK(
        "2") "<route src='a' dst='b'><link:ctn id='l1'/></route><route src='b' dst='a'><link:ctn id='l2'/></route>"
             "<route src='a' dst='c'><link:ctn id='l1'/></route>"));
    assert_string_equal(bandwidths("a", "b"), "1");
    assert_string_equal(bandwidths("b", "a"), "2");
    assert_string_equal(bandwidths("a", "c"), "1");
    assert_string_equal(bandwidths("c", "a"), "");
    assert_string_equal(take_messages(), "");
}

static void what_changes_no_prediction_is_skipped_with_one_warning(void **state)
{
    (void)state;
    load(PLATFORM(ZONE(
        "z",
        "<storage_type id='t'><model_prop id='x'/></storage_type>\n<storage id='s'/>\n"
        "<host id='a' speed='1f' max_outgoing_rate='-1'><mount name='/'/></host>") "\n<actor host='a' function='f'/>"));
    const char *messages = take_messages();
    assert_contains(messages, "p.xml:2: warning: <storage_type> is skipped");
    assert_null(strstr(messages, "p.xml:3"));
    assert_contains(messages, "p.xml:4: warning: 'max_outgoing_rate' changes no prediction");
    assert_contains(messages, "p.xml:5: warning: <actor> is skipped");
}

static void an_included_file_is_a_platform_or_a_part_of_one(void **state)
{
    (void)state;
    scratch_file("hosts.xml", "<?xml version='1.0'?>\n" HOST("a") HOST("b") INCLUDE("links.xml"));
    scratch_file("links.xml", "<!DOCTYPE platform SYSTEM 'x'>" PLATFORM(LINK("1") LINK("2")));
    load(WORLD(INCLUDE("hosts.xml") ROUTE("a", "b", HOP("2") HOP("1"))));
    assert_string_equal(bandwidths("b", "a"), "1 2");
    scratch_file("whole.xml", WORLD(HOST("only")));
    load(PLATFORM(INCLUDE("whole.xml")));
    assert_int_equal(host("only"), 0);
}

static void a_bad_include_is_reported_in_its_own_file(void **state)
{
    static const struct refusal bad[] = {
        {WORLD(INCLUDE("p.xml")), "p.xml' includes itself"},
        {WORLD(INCLUDE("loop.xml")), "loop.xml:2: error: "},
        {WORLD(INCLUDE("absent.xml")), "p.xml:2: error: file=\"absent.xml\" is no file"},
        {WORLD(INCLUDE("https://example.org/a.xml")), "nothing is fetched"},
        {WORLD(INCLUDE("open.xml")), "open.xml:1: error: the file ends inside the <host>"},
        {WORLD(INCLUDE("host.xml") HOST("a")), "the name 'a' is taken at line 1 of "},
        {WORLD(INCLUDE("old.xml")), "version=\"2\" cannot be included in version 4.1"},
    };
    (void)state;
    scratch_file("loop.xml", "\n" INCLUDE("p.xml"));
    scratch_file("open.xml", "<host id='a' speed='1f'>");
    scratch_file("host.xml", HOST("a"));
    scratch_file("old.xml", VERSION_2(HOST("a")));
    check_refusals(bad, COUNT_OF(bad));
}

/* File 0 includes file 1, and so on. The last one is empty. */
static bool load_chain(int files, const char *format)
{
    for (int i = 0; i < files; i++) {
        char *name = xformat("%d", i);
        char *text = i + 1 < files ? xformat(format, i + 1) : xstrdup("");
        scratch_file(name, text);
        free(name);
        free(text);
    }
    return try_to_load(WORLD(HOST("a") INCLUDE("0")));
}

static void includes_are_limited_in_depth_and_in_repeats(void **state)
{
    (void)state;
    assert_true(load_chain(16, INCLUDE("%d")));
    assert_false(load_chain(17, INCLUDE("%d")));
    assert_contains(take_messages(), "limit of 16 files");
    assert_false(load_chain(16, INCLUDE("%1$d") INCLUDE("%1$d") INCLUDE("%1$d") INCLUDE("%1$d")));
    assert_contains(take_messages(), "MiB of repeats");
}

#define FOUR_DEEP(id, body) ZONE(id "1", ZONE(id "2", ZONE(id "3", ZONE(id "4", body))))

static const struct refusal refusals[] = {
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
    {WORLD("<link id='l' bandwidth='10mbps'/>"), "is ambiguous; write MBps for bytes or Mbps for bits"},
    {WORLD("<link id='l' bandwidth='1,5GBps'/>"), "is ambiguous, as a comma"},
    {WORLD(ZONE("y", PAIR) ZONE("z", ROUTE("a", "b", HOP("1")))), "is not inside zone 'z'"},
    {WORLD(PAIR SHAPED("TORUS", "0-3", "4") ZONE_ROUTE("a", "a", "c", "nc_router", HOP("1"))),
     "a TORUS cluster has no router"},
    {VERSION_2("<route:multi src='a' dst='b'/>"), "<route:multi> is not supported; write out"},
    {VERSION_2("<foreach set_id='s'/>"), "<foreach> is not supported"},
    {VERSION_2(PAIR "<route src='a' dst='b' action='PREPEND'/>"), "action=\"PREPEND\" is not supported"},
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
    check_refusals(refusals, COUNT_OF(refusals));
}

static void a_file_cut_anywhere_is_refused(void **state)
{
    char text[] = NESTED;
    (void)state;
    for (size_t length = sizeof text - 1; length-- > 0;) {
        text[length] = '\0';
        assert_false(try_to_load(text));
        assert_contains(take_messages(), ": error: ");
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
        UNIT_TEST(version_2_has_no_zones_and_one_way_routes),
        UNIT_TEST(what_changes_no_prediction_is_skipped_with_one_warning),
        UNIT_TEST(an_included_file_is_a_platform_or_a_part_of_one),
        UNIT_TEST(a_bad_include_is_reported_in_its_own_file),
        UNIT_TEST(includes_are_limited_in_depth_and_in_repeats),
        UNIT_TEST(each_refusal_names_its_cause),
        UNIT_TEST(a_file_cut_anywhere_is_refused),
        UNIT_TEST(a_damaged_file_loads_or_is_reported),
    };
    return cmocka_run_group_tests(tests, NULL, unload);
}

/* tests/unit/platform_support.h: what the tests of platform files share: pieces of XML, and the platform last loaded.
 * Each link has a bandwidth of its own, so a route is checked as the list of its bandwidths. */
#ifndef TESTS_UNIT_PLATFORM_SUPPORT_H
#define TESTS_UNIT_PLATFORM_SUPPORT_H

#include "kernel/platform/platform.h"
#include "tests/unit/support.h"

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
#define CABINET(radical) "<cabinet id='k' prefix='n' suffix='' radical='" radical "' speed='1f' bw='7Bps' lat='0'/>"
#define PEER(id, place) "<peer id='" id "' speed='1f' bw_out='1Bps' bw_in='2Bps' coordinates='" place "'/>"
#define BYPASS(from, to, hops) "<bypassRoute src='" from "' dst='" to "'>" hops "</bypassRoute>"
#define PAIR HOST("a") HOST("b") LINK("1") LINK("2")

#define ROOM ZONE("room", HOST("a") HOST("b") HOST("lost") LINK("2") ROUTE("a", "b", HOP("2")))
#define SITE                                                                                                           \
    ZONE("site", ROOM ZONE("gate", "<router id='r'/>") LINK("3") ZONE_ROUTE("room", "b", "gate", "r", HOP("3")))
#define NESTED WORLD(SITE CLUSTER("0-1", "bb_bw='5Bps'") LINK("4") ZONE_ROUTE("site", "r", "c", "nc_router", HOP("4")))

enum { ROUTE_ROOM = 64 };

struct links {
    struct link *at[ROUTE_ROOM];
    size_t count;
};

struct refusal {
    const char *text, *message;
};

extern struct options options;
extern struct platform *platform;

/* These write the text to "p.xml", and replace the platform. */
bool try_to_load(const char *text);
void load(const char *text);
void check_refusals(const struct refusal *refusals, size_t count);
/* A group's tear-down. */
int unload(void **state);

uint32_t host(const char *name);
/* Empty if there is no route. */
struct links links_between(uint32_t source, uint32_t destination);
/* It lives until the next call. */
const char *bandwidths(const char *source, const char *destination);

#endif

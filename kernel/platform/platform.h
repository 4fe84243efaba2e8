/* kernel/platform/platform.h: the simulated machine: hosts, and the routes between them.
 * Hosts are numbered from 0 in the order declared. A cluster is a formula: its hosts and links get state when first
 * used. Everything that these functions return lives as long as the platform. */
#ifndef KERNEL_PLATFORM_PLATFORM_H
#define KERNEL_PLATFORM_PLATFORM_H

#include "kernel/base/options.h"
#include "kernel/platform/properties.h"
#include "kernel/resource/cpu.h"
#include "kernel/resource/link.h"

enum { HOST_LIMIT = 1 << 24 };

/* How to time what a platform file leaves open. It is read when routes are asked for, so <config> may set it. */
struct platform_config {
    double loopback_bandwidth, loopback_latency;
    bool cluster_loopback;       /* a cluster that declares no loopback link gets the default one */
    bool cluster_fatpipe;        /* a cluster's sharing_policy="FATPIPE" is honoured, and not taken as SHARED */
    struct option_texts folders; /* in which to look for the files that it names */
    uint64_t seed;
};
extern const struct option platform_options[];

struct platform;

/* `config` must outlive the platform. The file's <config> goes to `options`. Returns NULL after reporting an error. */
struct platform *platform_read(const char *path, const struct platform_config *config, struct options *options);
/* A flat cluster of one-core hosts "host1" to "hostN", each with a split-duplex link, and no backbone.
 * Needs 1 to HOST_LIMIT hosts, and a speed and a bandwidth above 0. */
struct platform *platform_flat_cluster(uint32_t hosts, double speed, double bandwidth, double latency,
                                       const struct platform_config *config);
/* Gives every host that many cores. Needs no CPU to have been asked for yet. */
void platform_set_cores(struct platform *platform, uint32_t cores);
void platform_destroy(struct platform *platform);

/* At least 1. */
uint32_t platform_host_count(const struct platform *platform);
/* The speed of one core of the fastest host, in flop/s. */
double platform_top_speed(const struct platform *platform);
bool platform_find_host(const struct platform *platform, const char *name, uint32_t *host);

/* For the caller to free. */
char *platform_host_name(const struct platform *platform, uint32_t host);
uint32_t platform_host_cores(const struct platform *platform, uint32_t host);
/* NULL if absent. The hosts of a cluster all return the same pointer. */
const struct property *platform_host_property(const struct platform *platform, uint32_t host, const char *key);
/* Its speed may be 0, in a host that only relays or stores. */
struct cpu *platform_host_cpu(struct platform *platform, uint32_t host);

/* A route_finder (kernel/resource/network.h) whose context is the platform. A route that it finds has a link,
 * or else the latency of a Vivaldi zone. */
bool platform_route(void *platform, uint32_t source, uint32_t destination, bool required, struct route *route);

#endif

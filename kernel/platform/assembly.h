/* kernel/platform/assembly.h: what a platform is made of, and how to put one together. For this folder only. */
#ifndef KERNEL_PLATFORM_ASSEMBLY_H
#define KERNEL_PLATFORM_ASSEMBLY_H

#include "kernel/platform/details.h"
#include "kernel/platform/link_table.h"
#include "kernel/platform/names.h"
#include "kernel/platform/variations.h"

/* What few hosts have. */
struct host_details {
    struct pstates pstates; /* none if it has one speed, all of it available */
    double availability;
    bool starts_off;
    struct host_profiles profiles;
    struct properties *properties; /* or NULL */
    struct disks disks;
};

struct processor {
    double speed; /* in its pstate, times its availability */
    uint32_t cores;
    struct host_details *details; /* or NULL */
};

/* Identical hosts that follow one another: those of a cluster, or a single one. */
struct host_group {
    uint32_t first, count;
    struct point point;               /* of the first */
    const char *name;                 /* of a single host; or else */
    const struct name_family *family; /* of a cluster's */
    struct processor processor;
};

struct platform {
    const struct platform_config *config;
    uint32_t host_count;
    ARRAY_OF(struct host_group) groups;
    ARRAY_OF(struct zone *) zones; /* the root first */
    struct names names;
    struct link_table links;
    struct map cpus; /* of the hosts that have been asked for theirs */
    struct link loopback;
    struct variations variations;
    struct map link_properties; /* by the address of a link */
    ARRAY_OF(struct host_details *) details;
    ARRAY_OF(struct properties *) property_sets;
    struct arena memory;
};

struct platform *platform_create(const struct platform_config *config);
const struct host_group *platform_group_of(const struct platform *platform, uint32_t host);
/* For hosts that are given none. Needs the options to be final. */
struct link *platform_loopback(struct platform *platform);
/* Returns a copy that lives as long as the platform. */
const char *platform_keep_text(struct platform *platform, const char *text);

/* These copy their strings. They return NULL or false after reporting that a name is taken or a limit passed. */
struct zone *platform_add_zone(struct platform *platform, const struct zone_kind *kind, struct zone *parent,
                               const char *name, struct place place);
bool platform_add_host(struct platform *platform, struct zone *zone, const char *name, struct processor processor,
                       struct place place);
/* The radicals become the platform's, even on failure. */
bool platform_add_cluster_hosts(struct platform *platform, struct zone *cluster, const char *prefix, const char *suffix,
                                struct radicals radicals, struct processor processor);

/* These make them if there are none. The second is for the hosts added last. */
struct host_details *platform_details_of(struct platform *platform, struct processor *processor);
struct host_details *platform_last_details(struct platform *platform);

#endif

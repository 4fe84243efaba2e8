/* kernel/platform/reader.h: the state of reading one platform file, and the parts of the reader. For this folder only.
 * grammar.c lists the elements. Every function here that returns false has reported an error. */
#ifndef KERNEL_PLATFORM_READER_H
#define KERNEL_PLATFORM_READER_H

#include "kernel/platform/assembly.h"
#include "kernel/platform/cluster.h"
#include "kernel/platform/xml.h"

struct reader {
    struct platform *platform;
    struct options *options;
    struct place root_place;
    double version;
    bool warn_of_bare_number;
    struct zone *zone; /* the innermost one that is open */
    /* The route that is open. The links of its way back are kept in the order of the way out. */
    struct declared_route route;
    struct route way_back;
    bool symmetrical;
    struct point bypass_from, bypass_to; /* if it is a bypass */
    const struct named_link *link;       /* the one declared last */
    uint64_t cabinet_hosts;
    struct map profiles; /* by kind and name, and by kind and file */
    ARRAY_OF(struct trace *) traces;
    struct map traces_by_id;
    ARRAY_OF(struct connection) connections;
    struct arena memory; /* for what the platform does not keep */
};

/* read_values.c. An attribute that is absent leaves the result as it was. */
enum lower_bound { ABOVE_ZERO, ZERO_OR_MORE };
bool read_amount(struct reader *reader, struct xml_value value, enum quantity quantity, enum lower_bound bound,
                 double *amount);
/* The text of an attribute that is present, without the blanks around it, and cut short if it is no keyword. */
struct keyword {
    char text[64];
};
struct keyword keyword_of(struct xml_value value);
/* The result is a position in `choices`, which are separated by spaces. */
bool read_choice(struct xml_value value, const char *choices, int *choice);
bool read_sharing_policy(struct xml_value value, enum sharing_policy *policy);
bool read_processor(struct reader *reader, const struct xml_tag *tag, struct processor *processor);
bool check_name(struct xml_value value);
bool check_name_part(struct xml_value value);
bool read_is_off(const struct xml_tag *tag, bool *off);

/* read_zones.c */
bool open_platform(void *reader, const struct xml_tag *tag);
bool close_platform(void *reader);
bool open_include(void *reader, const struct xml_tag *tag);
bool open_included_platform(void *reader, const struct xml_tag *tag);
bool open_setting(void *reader, const struct xml_tag *tag);
bool open_zone(void *reader, const struct xml_tag *tag);
bool close_zone(void *reader);
bool open_host(void *reader, const struct xml_tag *tag);
bool open_router(void *reader, const struct xml_tag *tag);
/* Adds the zone that a tag declares to the one that is open. NULL after reporting an error. */
struct zone *read_zone(struct reader *reader, const struct xml_tag *tag, const struct zone_kind *kind);

/* read_clusters.c */
bool open_cluster(void *reader, const struct xml_tag *tag);
/* `wanted` is how many hosts the topology has, or 0 for any number. */
bool read_radicals(struct xml_value value, uint32_t wanted, struct radicals *radicals);

/* read_stars.c */
bool open_backbone(void *reader, const struct xml_tag *tag);
bool open_host_link(void *reader, const struct xml_tag *tag);
bool open_cabinet(void *reader, const struct xml_tag *tag);
bool open_peer(void *reader, const struct xml_tag *tag);
/* For the member added last: its coordinates in a Vivaldi zone, and its part as the gateway of a zone in a star. */
bool place_in_stars(struct reader *reader, const struct xml_tag *tag);
bool place_cluster_in_star(struct zone *cluster);

/* read_routes.c */
/* If `split`, `links` is a pair, by direction. */
bool name_links(struct reader *reader, struct xml_value id, struct link *links, bool split);
/* NULL after reporting an error. A cluster's link gets its name when first asked for. */
const struct named_link *find_link(struct reader *reader, struct xml_value id);
bool read_single_link(struct reader *reader, struct xml_value id, struct link **link);
bool read_member(const struct reader *reader, struct xml_value value, struct member *member);
bool open_bypass(void *reader, const struct xml_tag *tag);
bool close_bypass(void *reader);
bool open_link(void *reader, const struct xml_tag *tag);
bool open_route(void *reader, const struct xml_tag *tag);
bool open_zone_route(void *reader, const struct xml_tag *tag);
bool open_hop(void *reader, const struct xml_tag *tag);
bool close_route(void *reader);

/* read_details.c */
bool open_disk(void *reader, const struct xml_tag *tag);
bool open_host_property(void *reader, const struct xml_tag *tag);
bool open_cluster_property(void *reader, const struct xml_tag *tag);
bool open_zone_property(void *reader, const struct xml_tag *tag);
bool open_link_property(void *reader, const struct xml_tag *tag);
bool open_disk_property(void *reader, const struct xml_tag *tag);

/* read_profiles.c. The first three are for the hosts or the link added last. */
bool read_host_profiles(struct reader *reader, const struct xml_tag *tag);
bool read_cluster_profiles(struct reader *reader, const struct xml_tag *tag);
bool read_link_profiles(struct reader *reader, const struct xml_tag *tag);
/* NULL after reporting an error. */
const struct profile *read_profile_file(struct reader *reader, struct xml_value name, enum profile_kind kind);
/* Returns false, and reports nothing, if the link has a profile of that kind already. */
bool vary_named_link(struct reader *reader, const struct named_link *named, const struct profile *profile);

/* read_traces.c */
bool open_trace(void *reader, const struct xml_tag *tag);
void add_trace_text(void *reader, const char *part, size_t length, struct place place);
bool close_trace(void *reader);
bool open_trace_connection(void *reader, const struct xml_tag *tag);
bool connect_traces(struct reader *reader);
void forget_traces(struct reader *reader);

#endif

/* libsmpi/comm/group.h: ordered sets of ranks, known by their numbers in the job, here called world ranks.
 * A group never changes, so many ranks can hold one. An evenly spaced one takes O(1) memory. */
#ifndef LIBSMPI_COMM_GROUP_H
#define LIBSMPI_COMM_GROUP_H

#include "kernel/base/map.h"
#include "libsmpi/api/arguments.h"
#include "libsmpi/object/object.h"

enum { NO_SESSION };

struct group {
    struct object object;
    int size;
    int first, stride; /* with no `members` */
    uint32_t session;  /* the number, in any rank that holds it, of the session that it comes from */
    int *members;
    uint64_t digest;          /* 0 until it is needed */
    struct map positions;     /* from a member to its place in `members`; made on first use */
    struct shared_map *nodes; /* see node_maps.h; also made on first use */
};

/* A group of no members is MPI_GROUP_EMPTY. */
struct group *group_spaced(int first, int stride, int size);
/* Takes over `members`, which came from malloc. */
struct group *group_listed(int *members, int size);
void group_release(struct group *group);

/* The rank in the group of a rank of the world, or MPI_UNDEFINED. */
int group_rank_of(struct group *group, int world_rank);
/* MPI_IDENT, MPI_SIMILAR or MPI_UNEQUAL. */
int group_compare(struct group *a, struct group *b);
/* A hash of the members, in their order. */
uint64_t group_digest(struct group *group);
/* The first `size` members. */
struct group *group_head(const struct group *group, int size);

int group_from_handle(const char *name, MPI_Group handle, struct group **group);

static inline struct group *group_retain(struct group *group)
{
    object_retain(&group->object);
    return group;
}

static inline int group_world_rank(const struct group *group, int rank)
{
    return group->members ? group->members[rank] : group->first + rank * group->stride;
}

#endif

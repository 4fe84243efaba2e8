/* libsmpi/comm/derivation.h: groups that are made from others. Every rank of a job tends to make the same one, so a
 * large one is remembered for a while: only the first rank pays for its members, and all hold one copy.
 * Each function gives a reference to the caller. The new group belongs to the session of the first. */
#ifndef LIBSMPI_COMM_DERIVATION_H
#define LIBSMPI_COMM_DERIVATION_H

#include "libsmpi/comm/group.h"

/* Ranks of a group: `count` of them, or `count` triples of first, last and stride. */
struct selection {
    const int *numbers;
    int count;
    bool has_ranges;
    bool excludes; /* the new group has the others */
};

/* Returns an MPI error code. */
int group_select(struct group *group, struct selection selection, struct group **made);
/* The members of `a`, then those of `b` that are not in `a`. */
struct group *group_union(struct group *a, struct group *b);
/* The members of `a` that are in `b`, or those that are not. */
struct group *group_filter(struct group *a, struct group *b, bool in_b);
/* The same members, for another session. */
struct group *group_in_session(struct group *group, uint32_t session);

/* Raises an error unless the group has this rank. */
int group_check_rank(const struct group *group, int64_t rank);

#endif

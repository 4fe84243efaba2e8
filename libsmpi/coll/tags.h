/* libsmpi/coll/tags.h: keeps apart the collectives that are under way at once on one context. */
#ifndef LIBSMPI_COLL_TAGS_H
#define LIBSMPI_COLL_TAGS_H

#include "collectives/collective.h"
#include "libsmpi/comm/comm.h"

#include <limits.h>

enum tag_class { TAGS_OF_BLOCKING, TAGS_OF_STARTED, TAGS_OF_PERSISTENT, TAGS_OF_SUBGROUPS, TAG_CLASSES };

/* The first of a run of tags, one for each operation. Numbers repeat after 35 million. */
static inline int tags_from(enum tag_class tag_class, uint32_t number)
{
    enum { RUN = COLLECTIVE_OPERATIONS, NUMBERS = INT_MAX / (TAG_CLASSES * RUN) };
    return (int)(number % NUMBERS * TAG_CLASSES + tag_class) * RUN;
}

/* A view of `comm` on which a task can call blocking collectives, while the program calls others on `comm`. It counts
 * as a collective: all the ranks must borrow in the same order. Release it when done. */
static inline struct comm *tags_borrow_comm(struct comm *comm)
{
    struct comm *view = comm_on_context(comm, comm->context);
    view->borrows_context = true;
    view->collective_tag = tags_from(TAGS_OF_STARTED, comm->collectives++);
    return view;
}

#endif

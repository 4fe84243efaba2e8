/* libsmpi/rma/access.h: what an operation does to memory. It first fetches, and then writes, all at one instant. */
#ifndef LIBSMPI_RMA_ACCESS_H
#define LIBSMPI_RMA_ACCESS_H

#include "libsmpi/coll/op.h"

/* A fetch of no more bytes may be of a flag that the program is waiting for. */
enum { FLAG_BYTES = 64 };

/* A span that is not used has no layout. */
struct access {
    struct span operand; /* at the origin */
    struct span result;  /* there too */
    struct span target;
    const struct op *op;            /* NULL if the operand replaces the target's data */
    const struct datatype *element; /* that `op` combines */
    bool compares;                  /* the operand is the new value, and then the one that the target must hold */
};

static inline size_t access_sent_bytes(const struct access *access)
{
    return access->operand.layout ? span_bytes(access->operand) : 0;
}

static inline size_t access_fetched_bytes(const struct access *access)
{
    return access->result.layout ? span_bytes(access->target) : 0;
}

/* The one predefined type that a type is made of, or NULL if there are several. */
const struct datatype *access_element_of(const struct datatype *type);
/* On the engine's side. Returns whether the target's memory may have changed. */
bool access_apply(struct access access, const struct rank *origin, const struct rank *target);

#endif

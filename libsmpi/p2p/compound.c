#include "libsmpi/p2p/compound.h"

#include "libsmpi/p2p/message.h"

/* A part is an orphan, so this is called as it completes. */
static int finish_part(struct request *transfer)
{
    struct compound *whole = CONTAINER_OF(transfer, struct part, transfer)->whole;
    whole->request.overhead += transfer->overhead;
    if (--whole->pending == 0)
        request_complete(&whole->request);
    return MPI_SUCCESS;
}

static void finish_part_now(struct engine_request *post)
{
    finish_part(CONTAINER_OF(post, struct request, post));
}

static const struct request_kind PART = {.free = finish_part};

void compound_start_part(struct compound *whole, struct part *part)
{
    struct request *transfer = &part->transfer;
    part->whole = whole;
    transfer->kind = &PART;
    transfer->orphaned = true;
    if (message_start_without_yielding(transfer))
        actor_post(rank_actor(transfer->owner), &transfer->post, finish_part_now);
    message_yield_if_needed(transfer->owner);
}

/* libsmpi/p2p/message.h: the protocol: when a message moves, when each side completes, and what it costs them.
 *
 *     kind                 its data          it moves when           the send completes
 *     eager                is copied         it is posted            at once
 *     detached             is copied         it is matched           at once
 *     rendezvous           stays in place    it is matched           when it has moved
 *
 * A message is matched when it is posted, and delivered once it has both moved and been matched.
 * Data that would be copied goes straight to its receive, if that is posted and the data is not short.
 * transit.h refines all this. */
#ifndef LIBSMPI_P2P_MESSAGE_H
#define LIBSMPI_P2P_MESSAGE_H

#include "libsmpi/p2p/request.h"

struct message {
    struct object object; /* of kind OBJECT_MESSAGE while the program holds its handle */
    bool eager, copied, moved;
    bool is_lent;   /* it is to be copied, but its sender first waits to see whether a receive takes it */
    bool withdrawn; /* cancelled while it moves, and freed when it has */
    struct match_entry entry;
    struct rank *sender, *receiver;
    struct request *send;    /* that completes on delivery, or NULL */
    struct request *receive; /* NULL until there is one */
    struct transit *transit; /* NULL unless transit.h times it */
    void *site;
    uint64_t serial; /* among its sender's transfers */
    size_t bytes;
    union {
        char *copy; /* NULL if it is not copied, is all folded, or has reached its receive already */
        struct request *lender;
    };
    struct comm *comm; /* retained, between a matching probe and its receive */
    union {
        struct engine_request post;
        struct flow flow;
    };
    char room[]; /* for a short copy */
};

static inline struct message *message_at(struct match_entry *entry)
{
    return CONTAINER_OF(entry, struct message, entry);
}

/* In seconds. */
static inline double message_overhead(const struct rank *rank, enum overhead_kind kind, size_t bytes)
{
    const struct segments *costs = &rank->overheads->of[kind];
    return costs->count > 0 ? segments_cost(costs, (double)bytes) : 0;
}

/* Whether a standard send of this size completes at once. */
bool message_is_small(size_t bytes);

/* For the request's rank. A receive takes `request->message` if that is set. A buffered send completes on delivery,
 * if it is not small; its data is copied all the same. */
void message_start(struct request *request, bool blocking);
/* The same in two steps, for one that does not block. The first returns whether it is complete already. */
bool message_start_without_yielding(struct request *request);
void message_yield_if_needed(struct rank *self);
/* Withdraws a request if it is still unmatched, even a send that is complete. It yields. */
void message_cancel(struct request *request);
/* Takes a message of the rank's mailbox out of matching. */
void message_claim(struct message *message);

/* For transit.c, on the engine's side. */
/* Matches it, or leaves it in its receiver's mailbox. */
void message_offer(struct message *message);
void message_has_moved(struct message *message);
/* These need it to be matched. */
void message_release_sender(struct message *message);
void message_complete_receive(struct message *message);
void message_free(struct message *message);

#endif

/* libsmpi/p2p/wire.h: what lies between a rank and the network: its connection to each peer, and its host's interface.
 * It is all on the engine's side. docs/models.md has the rules. */
#ifndef LIBSMPI_P2P_WIRE_H
#define LIBSMPI_P2P_WIRE_H

#include "libsmpi/job/job.h"

/* It lies inside its owner, which must live until `arrive` is called. That may send it again. */
struct packet {
    struct rank *from, *to;
    double bytes;      /* with the header */
    struct flow *flow; /* that will carry it; NULL for a control message, which is too small to load a link */
    void (*arrive)(struct packet *packet);
    /* If not NULL, it is called when what remains of the packet fits in the send buffer, perhaps at once. */
    void (*fit)(struct packet *packet);
    bool is_one_sided; /* it is not a message's */
    /* The rest is the wire's. */
    struct packet *next;
    struct connection *connection;
    struct event timer;
    double ready_date; /* by its latency */
    double turn_date;  /* by the queue at its interface too */
    double work, last_work;
};

void wire_send(struct packet *packet);
/* The owner passes on the end of the packet's flow. */
void wire_flow_ended(struct packet *packet);
/* If connections are ordered: the oldest that has yet to arrive, or NULL. The others follow by `next`. */
struct packet *wire_first_packet(struct rank *from, struct rank *to);

#endif

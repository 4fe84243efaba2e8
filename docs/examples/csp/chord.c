/* Chord: peers have places on a ring of numbers, and a key belongs to the first peer at or after it. Peers join one by
 * one; then some leave with a goodbye, and some lose their host. Once the ring has healed, the rest look keys up.
 *
 *     cc chord.c -o chord $(pkg-config --cflags --libs smpi-csp)
 *     ./chord */
#include <smpi/csp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { BITS = 12, RING = 1 << BITS, NOBODY = -1, PEERS = 40, SUCCESSORS = 4, LOOKUPS = 3 };
/* Dates, in ticks of a second. */
enum { JOIN_INTERVAL = 2, FIRST_DEPARTURE = 60, LOOKUP_DATE = 200, LAST_DATE = 205 };
/* What a search is for, if not for the finger of that number. */
enum { TO_JOIN = -1, TO_LOOK_UP = -2 };

enum kind {
    FIND,       /* passed on towards the key, in the name of the peer that began it */
    FOUND,      /* straight back to that peer */
    GREETING,   /* "you are my successor" */
    NEIGHBOURS, /* the answer to that */
    GOODBYE
};

struct neighbours {
    int predecessor;
    int successors[SUCCESSORS]; /* the others stand in if the first fails */
};

struct message {
    enum kind kind;
    int sender;
    int key, purpose, hops, owner;
    struct neighbours neighbours;
};

/* All that a peer knows. No other process sees it. */
struct peer {
    int id, contact;
    int last_date;
    struct neighbours near;
    int fingers[BITS]; /* finger i owns id + 2^i */
    int predecessor_silence, successor_silence;
};

/* Whether `id` comes after `from`, and no later than `to`. From a place to itself is the whole ring. */
static bool is_within(int id, int from, int to)
{
    return (id - from - 1 + RING) % RING <= (to - from - 1 + RING) % RING;
}

static csp_mailbox *mailbox_of(int id)
{
    char name[20];
    snprintf(name, sizeof name, "peer %d", id);
    return csp_mailbox_named(name);
}

static void post(int id, struct message message)
{
    if (id == NOBODY)
        return;
    struct message *copy = malloc(sizeof *copy);
    if (!copy)
        abort();
    *copy = message;
    csp_post(mailbox_of(id), copy, sizeof *copy, free);
}

static void route(const struct peer *self, struct message search)
{
    int next = self->near.successors[0];
    if (next == NOBODY)
        return;
    if (is_within(search.key, self->id, next)) {
        search.kind = FOUND;
        search.owner = next;
        post(search.sender, search);
        return;
    }
    for (int i = 0; i < BITS; i++)
        if (self->fingers[i] != NOBODY && self->fingers[i] != search.key &&
            is_within(self->fingers[i], next, search.key))
            next = self->fingers[i];
    search.hops++;
    post(next, search);
}

static void take_answer(struct peer *self, const struct message *answer)
{
    if (answer->purpose == TO_LOOK_UP)
        csp_log("key %d is at %d, after %d hops", answer->key, answer->owner, answer->hops);
    else if (answer->purpose != TO_JOIN)
        self->fingers[answer->purpose] = answer->owner;
    else if (self->near.successors[0] == NOBODY)
        self->near.successors[0] = answer->owner;
}

static void take_greeting(struct peer *self, int sender)
{
    if (self->near.predecessor == NOBODY || (sender != self->id && is_within(sender, self->near.predecessor, self->id)))
        self->near.predecessor = sender;
    if (sender == self->near.predecessor)
        self->predecessor_silence = 0;
    post(sender, (struct message){NEIGHBOURS, self->id, .neighbours = self->near});
}

static void put_first(int *successors, int id)
{
    memmove(successors + 1, successors, (SUCCESSORS - 1) * sizeof *successors);
    successors[0] = id;
}

static void take_neighbours(struct peer *self, int successor, const struct neighbours *theirs)
{
    memcpy(self->near.successors, theirs->successors, sizeof theirs->successors);
    put_first(self->near.successors, successor);
    int newcomer = theirs->predecessor;
    if (newcomer != NOBODY && newcomer != successor && is_within(newcomer, self->id, successor))
        put_first(self->near.successors, newcomer);
    self->successor_silence = 0;
}

static void take_goodbye(struct peer *self, int leaver, const struct neighbours *theirs)
{
    if (leaver == self->near.predecessor)
        self->near.predecessor = theirs->predecessor;
    if (leaver == self->near.successors[0])
        memcpy(self->near.successors, theirs->successors, sizeof theirs->successors);
}

static void handle(struct peer *self, const struct message *message)
{
    if (message->kind == FIND)
        route(self, *message);
    else if (message->kind == FOUND)
        take_answer(self, message);
    else if (message->kind == GREETING)
        take_greeting(self, message->sender);
    else if (message->kind == NEIGHBOURS && message->sender == self->near.successors[0])
        take_neighbours(self, message->sender, &message->neighbours);
    else if (message->kind == GOODBYE)
        take_goodbye(self, message->sender, &message->neighbours);
}

/* Once a tick. Silence is the only sign that a peer has failed. */
static void maintain(struct peer *self, int date)
{
    int *successors = self->near.successors;
    if (self->predecessor_silence++ > 1)
        self->near.predecessor = NOBODY;
    if (self->successor_silence++ > 1) {
        memmove(successors, successors + 1, (SUCCESSORS - 1) * sizeof *successors);
        successors[SUCCESSORS - 1] = NOBODY;
        self->successor_silence = 0;
    }
    if (successors[0] == NOBODY) {
        self->successor_silence = 0;
        post(self->contact, (struct message){FIND, self->id, .key = self->id, .purpose = TO_JOIN});
        return;
    }
    post(successors[0], (struct message){GREETING, .sender = self->id});
    /* The search may be lost at a peer that is gone, so the old finger is forgotten first. */
    int finger = date % BITS;
    self->fingers[finger] = NOBODY;
    route(self, (struct message){FIND, self->id, .key = (self->id + (1 << finger)) % RING, .purpose = finger});
}

static void look_keys_up(const struct peer *self)
{
    csp_log("peer %d is between %d and %d", self->id, self->near.predecessor, self->near.successors[0]);
    csp_random stream = csp_random_stream((uint64_t)self->id);
    for (int i = 0; i < LOOKUPS; i++) {
        int key = (int)csp_random_below(&stream, RING);
        route(self, (struct message){FIND, self->id, .key = key, .purpose = TO_LOOK_UP});
    }
}

static void serve_until(struct peer *self, double date)
{
    csp_mailbox *mailbox = mailbox_of(self->id);
    for (csp_status status = CSP_OK; status != CSP_TIMEOUT;) {
        void *message = NULL;
        status = csp_receive(mailbox, &message, fmax(date - csp_now(), 0));
        if (status == CSP_OK) {
            handle(self, message);
            free(message);
        }
    }
}

static void live(void *data)
{
    struct peer *self = data;
    csp_log("peer %d joins", self->id);
    for (int date = (int)csp_now(); date < self->last_date; date++) {
        if (date == LOOKUP_DATE)
            look_keys_up(self);
        maintain(self, date);
        serve_until(self, date + 1);
    }
    if (self->last_date == LAST_DATE)
        return;
    csp_log("peer %d leaves", self->id);
    struct message goodbye = {GOODBYE, self->id, .neighbours = self->near};
    post(self->near.predecessor, goodbye);
    post(self->near.successors[0], goodbye);
}

static struct peer make_peer(int id, int contact, int last_date)
{
    struct peer peer = {id, contact, last_date, .near.predecessor = NOBODY};
    for (int i = 0; i < SUCCESSORS; i++)
        peer.near.successors[i] = id == contact ? id : NOBODY;
    for (int i = 0; i < BITS; i++)
        peer.fingers[i] = NOBODY;
    return peer;
}

static int draw_new_id(csp_random *stream, bool *is_taken)
{
    for (;;) {
        int id = (int)csp_random_below(stream, RING);
        if (!is_taken[id]) {
            is_taken[id] = true;
            return id;
        }
    }
}

/* Peer i is on host i, and all join through the first. Of every eight, one leaves and one fails. */
int main(int argc, char **argv)
{
    if (csp_init(&argc, argv) != CSP_OK || csp_load_platform("gigabit") != CSP_OK)
        return 1;
    struct peer peers[PEERS];
    int ids[PEERS];
    bool is_taken[RING] = {false};
    csp_random stream = csp_random_stream(RING);
    for (int i = 0; i < PEERS; i++) {
        ids[i] = draw_new_id(&stream, is_taken);
        peers[i] = make_peer(ids[i], ids[0], i % 8 == 3 ? FIRST_DEPARTURE + i : LAST_DATE);
        csp_run_until(i * JOIN_INTERVAL);
        csp_spawn("peer", i, live, &peers[i]);
    }
    for (int i = 7; i < PEERS; i += 8) {
        csp_run_until(csp_now() + 5);
        csp_log("peer %d fails", ids[i]);
        csp_host_switch(i, false);
    }
    return csp_run() != CSP_OK;
}

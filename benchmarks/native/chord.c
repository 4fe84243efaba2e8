/* Chord benchmark: many small processes that exchange many small messages.
 *
 * Usage: chord PLATFORM.xml NODES [END_SECONDS]     (hosts are named node-0, node-1, ...)
 *
 * The ring starts correct and stays so, and operations start on a fixed schedule. Every answer can
 * therefore be checked, and the counts depend on NODES and END_SECONDS only, not on the network.
 * Lookups are recursive. Processes share no mutable state, so they may run on parallel threads. */
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static void process_main(void *arg);

/* ---- Simulator wrappers: for smpi, or with -DFOR_SIMGRID for its peer ---- */
#ifndef FOR_SIMGRID
#include <smpi/csp.h>

typedef struct {
    csp_mailbox *mailbox;
} Port;

static void check(int status)
{
    if (status < 0)
        exit(2); /* it has said why */
}

static void sim_init(int *argc, char **argv)
{
    check(csp_init(argc, argv));
}
static void sim_load(const char *platform)
{
    check(csp_load_platform(platform));
}
static double sim_now(void)
{
    return csp_now();
}
static void sim_run(void)
{
    check(csp_run());
}

static bool sim_spawn(const char *name, Port *port, void *arg)
{
    csp_host host = csp_host_named(name);
    port->mailbox = csp_mailbox_named(name);
    return host >= 0 && csp_spawn(name, host, process_main, arg) > 0;
}

static void sim_open(Port *port)
{
    check(csp_mailbox_deliver_to(port->mailbox, csp_here()));
}

static void sim_send(Port *from, Port *to, void *payload, long bytes)
{
    (void)from;
    check(csp_post(to->mailbox, payload, (double)bytes, free));
}

static void *sim_receive(Port *port, double timeout)
{
    void *payload = NULL;
    return csp_receive(port->mailbox, &payload, timeout) == CSP_OK ? payload : NULL;
}
#else
#include <simgrid/actor.h>
#include <simgrid/comm.h>
#include <simgrid/engine.h>
#include <simgrid/host.h>
#include <simgrid/mailbox.h>

typedef struct {
    sg_mailbox_t mailbox;
    sg_comm_t *sends; /* handles of the owner's sends, released at its next timeout */
    int send_count, send_capacity;
} Port;

static void sim_init(int *argc, char **argv)
{
    simgrid_init(argc, argv);
}
static void sim_load(const char *platform)
{
    simgrid_load_platform(platform);
}
static void sim_run(void)
{
    simgrid_run();
}
static double sim_now(void)
{
    return simgrid_get_clock();
}

static void sim_entry(int argc, char **argv)
{
    (void)argc, (void)argv;
    process_main(sg_actor_self_get_data());
}

/* Starts process_main(arg) on the named host and creates its port. False if no such host. */
static bool sim_spawn(const char *name, Port *port, void *arg)
{
    sg_host_t host = sg_host_by_name(name);
    if (!host)
        return false;
    port->mailbox = sg_mailbox_by_name(name);
    sg_actor_t actor = sg_actor_init(name, host);
    sg_actor_set_data(actor, arg);
    sg_actor_start(actor, sim_entry, 0, NULL);
    return true;
}

/* Called by the owner: messages now travel once sent, without waiting for a receive. */
static void sim_open(Port *port)
{
    sg_mailbox_set_receiver(sg_mailbox_get_name(port->mailbox));
}

/* Sends without blocking; the receiver frees the payload. The handle is kept, not detached:
 * detached sends slow SimGrid 3.32 down when many are in flight. */
static void sim_send(Port *from, Port *to, void *payload, long bytes)
{
    if (from->send_count == from->send_capacity) {
        from->send_capacity = 2 * from->send_capacity + 8;
        from->sends = realloc(from->sends, from->send_capacity * sizeof *from->sends);
        if (!from->sends)
            abort();
    }
    from->sends[from->send_count++] = sg_mailbox_put_async(to->mailbox, payload, bytes);
}

/* The next message, or NULL after `timeout` seconds. SimGrid 3.32 can lose a message in flight when
 * this expires; here timers fire only once the network is quiet, and a loss would print WRONG. */
static void *sim_receive(Port *port, double timeout)
{
    void *payload = NULL;
    if (sg_comm_wait_for(sg_mailbox_get_async(port->mailbox, &payload), timeout) == SG_OK)
        return payload;
    while (port->send_count > 0)
        sg_comm_wait(port->sends[--port->send_count]); /* over by now */
    return NULL;
}
#endif
/* ---- End of wrappers ---- */

enum { BITS = 32, MESSAGE_BYTES = 32 };
typedef enum { STABILIZE, FIX_FINGERS, LOOKUP, OPERATIONS } Operation;
static const double PERIOD[OPERATIONS] = {20, 120, 10};
static const double TIMEOUT = 9; /* below every period: one request of each kind at a time */

typedef struct {
    enum { FIND, FOUND, GET_PREDECESSOR, PREDECESSOR, NOTIFY } type;
    Operation operation;
    int origin; /* the node that started the operation */
    int answer;
    uint32_t key;
} Message;

/* Nodes are addressed by their rank in the ring. */
typedef struct {
    Port port;
    uint64_t random;
    int rank, predecessor;
    int finger[BITS]; /* finger[0] is the successor */
    int fixing;       /* the finger being refreshed */
    bool waiting[OPERATIONS];
    double started[OPERATIONS];
    long lookups, sent, received, errors;
    double lookup_seconds;
} Node;

static Node *nodes;
static uint32_t *ids; /* ascending */
static int node_count;
static double end_time = 1000;

/* SplitMix64. */
static uint64_t next_random(uint64_t *state)
{
    uint64_t z = *state += 0x9e3779b97f4a7c15;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
    z = (z ^ z >> 27) * 0x94d049bb133111eb;
    return z ^ z >> 31;
}

static void *allocate(size_t count, size_t size)
{
    void *memory = calloc(count, size);
    if (!memory)
        abort();
    return memory;
}

/* Is x in the ring interval (from, to]? */
static bool within(uint32_t x, uint32_t from, uint32_t to)
{
    return x - from - 1 < to - from;
}

/* Global knowledge, for set-up and checking only. */
static int true_successor(uint32_t key)
{
    int low = 0, high = node_count;
    while (low < high) {
        int middle = (low + high) / 2;
        if (ids[middle] < key)
            low = middle + 1;
        else
            high = middle;
    }
    return low % node_count;
}

static void post(Node *self, int to, Message message)
{
    Message *copy = allocate(1, sizeof *copy);
    *copy = message;
    self->sent++;
    sim_send(&self->port, &nodes[to].port, copy, MESSAGE_BYTES);
}

static void finish_operation(Node *self, Operation operation, bool correct)
{
    if (!correct || !self->waiting[operation])
        self->errors++;
    self->waiting[operation] = false;
}

static void on_found(Node *self, Message m)
{
    finish_operation(self, m.operation, m.answer == true_successor(m.key));
    if (m.operation == FIX_FINGERS) {
        self->finger[self->fixing] = m.answer;
    } else {
        self->lookups++;
        self->lookup_seconds += sim_now() - self->started[LOOKUP];
    }
}

/* Answers if our successor owns the key, else forwards to the closest preceding finger. */
static void on_find(Node *self, Message m)
{
    uint32_t id = ids[self->rank];
    if (within(m.key, id, ids[self->finger[0]])) {
        m.type = FOUND;
        m.answer = self->finger[0];
        if (m.origin == self->rank)
            on_found(self, m);
        else
            post(self, m.origin, m);
        return;
    }
    int i = BITS - 1;
    while (i > 0 && !within(ids[self->finger[i]], id, m.key - 1))
        i--;
    post(self, self->finger[i], m);
}

static void on_message(Node *self, Message m)
{
    uint32_t id = ids[self->rank];
    switch (m.type) {
    case FIND:
        on_find(self, m);
        break;
    case FOUND:
        on_found(self, m);
        break;
    case GET_PREDECESSOR:
        post(self, m.origin, (Message){.type = PREDECESSOR, .answer = self->predecessor});
        break;
    case PREDECESSOR:
        finish_operation(self, STABILIZE, m.answer == self->rank);
        if (within(ids[m.answer], id, ids[self->finger[0]] - 1))
            self->finger[0] = m.answer;
        post(self, self->finger[0], (Message){.type = NOTIFY, .origin = self->rank});
        break;
    case NOTIFY:
        if (within(ids[m.origin], ids[self->predecessor], id - 1))
            self->predecessor = m.origin;
        break;
    }
}

static void start_operation(Node *self, Operation operation)
{
    Message m = {.type = FIND, .operation = operation, .origin = self->rank};
    self->waiting[operation] = true;
    if (operation == STABILIZE) {
        m.type = GET_PREDECESSOR;
        post(self, self->finger[0], m);
        return;
    }
    if (operation == FIX_FINGERS) { /* refreshes one random finger */
        self->fixing = (int)(next_random(&self->random) % BITS);
        m.key = ids[self->rank] + (UINT32_C(1) << self->fixing);
    } else {
        m.key = (uint32_t)next_random(&self->random);
    }
    on_find(self, m);
}

/* When an operation next needs attention: its request's timeout, or else its next start.
 * Nothing starts that could time out after the end, so no message is left in flight. */
static double due_time(const Node *self, Operation operation)
{
    if (self->waiting[operation])
        return self->started[operation] + TIMEOUT;
    double start = self->started[operation] + PERIOD[operation];
    return start + TIMEOUT < end_time ? start : end_time;
}

static void process_main(void *arg)
{
    Node *self = arg;
    sim_open(&self->port);
    for (;;) {
        Operation first = 0;
        for (Operation other = 1; other < OPERATIONS; other++)
            if (due_time(self, other) < due_time(self, first))
                first = other;
        double due = due_time(self, first), delay = due - sim_now();

        Message *message = delay > 1e-6 ? sim_receive(&self->port, delay) : NULL;
        if (message) {
            self->received++;
            on_message(self, *message);
            free(message);
        } else if (self->waiting[first]) {
            finish_operation(self, first, false); /* timed out */
        } else if (due < end_time) {
            self->started[first] = due;
            start_operation(self, first);
        } else {
            return;
        }
    }
}

/* A bijection on 32 bits: scattered identifiers that never collide. */
static uint32_t scatter(uint32_t x)
{
    x = (x ^ x >> 16) * 0x85ebca6b;
    x = (x ^ x >> 13) * 0xc2b2ae35;
    return x ^ x >> 16;
}

static int compare_ids(const void *a, const void *b)
{
    uint32_t x = *(const uint32_t *)a, y = *(const uint32_t *)b;
    return (x > y) - (x < y);
}

static void build_ring(void)
{
    ids = allocate(node_count, sizeof *ids);
    nodes = allocate(node_count, sizeof *nodes);
    for (int i = 0; i < node_count; i++)
        ids[i] = scatter(i + 1);
    qsort(ids, node_count, sizeof *ids, compare_ids);
    for (int i = 0; i < node_count; i++) {
        nodes[i].rank = i;
        nodes[i].random = ids[i];
        nodes[i].predecessor = (i + node_count - 1) % node_count;
        for (int bit = 0; bit < BITS; bit++)
            nodes[i].finger[bit] = true_successor(ids[i] + (UINT32_C(1) << bit));
    }
}

static bool report(void)
{
    long lookups = 0, expected = 0, sent = 0, received = 0, errors = 0;
    double seconds = 0;
    for (int i = 0; i < node_count; i++) {
        lookups += nodes[i].lookups;
        sent += nodes[i].sent;
        received += nodes[i].received;
        errors += nodes[i].errors;
        seconds += nodes[i].lookup_seconds;
    }
    for (double t = PERIOD[LOOKUP]; t + TIMEOUT < end_time; t += PERIOD[LOOKUP])
        expected += node_count;
    bool ok = errors == 0 && sent == received && lookups == expected;
    printf("%s lookups=%ld messages=%ld time=%.3f\n", ok ? "ok" : "WRONG", lookups, sent, sim_now());
    if (ok)
        fprintf(stderr, "mean lookup %.6f s\n", seconds / (double)lookups); /* depends on the model */
    else
        fprintf(stderr, "errors=%ld received=%ld expected lookups=%ld\n", errors, received, expected);
    return ok;
}

int main(int argc, char **argv)
{
    sim_init(&argc, argv);
    if (argc > 2)
        node_count = atoi(argv[2]);
    if (argc > 3)
        end_time = atof(argv[3]);
    if (argc > 4 || node_count < 2 || end_time < 20) {
        fprintf(stderr, "usage: chord PLATFORM.xml NODES [END_SECONDS]  (NODES >= 2, END_SECONDS >= 20)\n");
        return 2;
    }
    sim_load(argv[1]);
    build_ring();
    for (int i = 0; i < node_count; i++) {
        char name[32];
        snprintf(name, sizeof name, "node-%d", i);
        if (!sim_spawn(name, &nodes[i].port, &nodes[i])) {
            fprintf(stderr, "chord: the platform has no host %s\n", name);
            return 2;
        }
    }
    sim_run();
    return report() ? 0 : 1;
}

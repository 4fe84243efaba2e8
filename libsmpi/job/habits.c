#include "libsmpi/job/habits.h"

/* No TCP stack carries a message this fast. */
static const double LEAST_TCP_SECONDS = 6e-6;
/* Open MPI's 64 KiB hold a header of 56 bytes. */
static const double TCP_LIMITS[] = {[LIBRARY_OPEN_MPI] = 64 * KIB - 55, [LIBRARY_MPICH] = 128 * KIB};
static const double OTHER_LIMIT = 8 * KIB;
/* Linux grows a connection's buffer and window with use, so these are of a young one, which queues one large segment
 * at the interface. The skew is as found on the testbed of benchmarks/. */
static const double TCP_SEND_BUFFER = 256 * KIB;
static const double TCP_INTERFACE_QUEUE = 64 * KIB;
static const double SKEW_IN_LATENCIES = 8;

static const char *const SELECTORS[] = {[LIBRARY_OPEN_MPI] = "ompi", [LIBRARY_MPICH] = "mpich"};

struct habits habits_of(enum library library, double latency)
{
    struct habits habits = {
        latency >= LEAST_TCP_SECONDS, OTHER_LIMIT, {.has_handshake = true, .progress = PROGRESS_IN_CALLS}};
    if (habits.is_over_tcp) {
        habits.rendezvous_limit = TCP_LIMITS[library == LIBRARY_MPICH];
        habits.protocol.is_ordered = true;
        habits.protocol.interface_queue = TCP_INTERFACE_QUEUE;
        habits.protocol.send_buffer = TCP_SEND_BUFFER;
        habits.protocol.skew = SKEW_IN_LATENCIES * latency;
    }
    return habits;
}

const char *habits_selector(enum library library)
{
    return SELECTORS[library];
}

void habits_spell(const struct protocol_config *protocol, void (*take)(void *context, const char *key, char *value),
                  void *context)
{
    take(context, "smpi/handshake", xstrdup(protocol->has_handshake ? "yes" : "no"));
    take(context, "smpi/progress", xstrdup(protocol->progress == PROGRESS_IN_CALLS ? "in-calls" : "background"));
    take(context, "smpi/ordered", xstrdup(protocol->is_ordered ? "yes" : "no"));
    take(context, "smpi/interface-queue", xformat("%.0f", protocol->interface_queue));
    take(context, "smpi/send-buffer", xformat("%.0f", protocol->send_buffer));
    take(context, "smpi/skew", xformat("%.3g", protocol->skew));
}

/* calibration/results.h: what was measured, in bytes and seconds, whatever tool it came from. */
#ifndef CALIBRATION_RESULTS_H
#define CALIBRATION_RESULTS_H

#include "kernel/base/memory.h"
#include "libsmpi/job/habits.h"

/* Of a ping-pong, the time is one way. */
struct point {
    double bytes, seconds;
};

struct points {
    ARRAY_OF(struct point) list;
};

/* A line of smpi-probe's is a row of this table. */
#define PROBE_MEASURES(X)                                                                                              \
    X(PROBE_PING_PONG, "pingpong")                                                                                     \
    X(PROBE_LOCAL, "local")                                                                                            \
    X(PROBE_RENDEZVOUS_LIMIT, "rendezvous-limit")                                                                      \
    X(PROBE_EAGER_LIMIT, "eager-limit")                                                                                \
    X(PROBE_SEND, "send")                                                                                              \
    X(PROBE_ISEND, "isend")                                                                                            \
    X(PROBE_RECEIVE, "receive")                                                                                        \
    X(PROBE_TEST, "test")                                                                                              \
    X(PROBE_IPROBE, "iprobe")                                                                                          \
    X(PROBE_LARGE_SEND, "large-send")                                                                                  \
    X(PROBE_OVERLAP, "overlap")                                                                                        \
    X(PROBE_EXCHANGE, "exchange")                                                                                      \
    X(PROBE_BEHIND_ON_CONNECTION, "behind-on-connection")                                                              \
    X(PROBE_BEHIND_ON_INTERFACE, "behind-on-interface")                                                                \
    X(PROBE_SKEW, "skew")                                                                                              \
    X(PROBE_HALVES, "halves")                                                                                          \
    X(PROBE_CORE, "core")
#define AS_ENUMERATOR(enumerator, name) enumerator,
enum measure { PROBE_MEASURES(AS_ENUMERATOR) MEASURES };

/* All zeros but `library` is the empty one. Other tools than the probe only give the first measure. */
struct results {
    struct points of[MEASURES];
    enum library library;
    size_t nodes, ranks_on_node; /* of the probe's run; 0 if there is none */
    size_t unsteady_points;      /* whose own standard error is large */
};

struct results_request {
    const char *path;
    enum measure into; /* where a plain ping-pong goes */
    const char *block; /* of a SKaMPI file; NULL for its ping-pong */
};

/* Adds a file's measurements, and says what it took it for. Returns false after reporting an error. */
bool results_read(struct results_request request, struct results *results);
void results_free(struct results *results);

#endif

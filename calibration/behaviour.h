/* calibration/behaviour.h: how the MPI library behaves, beyond the time of a lone message.
 * It starts from what the library usually does, and each measure of the probe replaces a part. */
#ifndef CALIBRATION_BEHAVIOUR_H
#define CALIBRATION_BEHAVIOUR_H

#include "calibration/curve.h"
#include "libsmpi/job/config.h"

struct behaviour {
    enum library library;
    bool is_known; /* else the protocol is left as it is */
    bool is_probed, is_over_tcp;
    double eager_limit, rendezvous_limit;
    const char *limit_source;
    struct protocol_config protocol;
    double cross_traffic;
    struct line overheads[OVERHEAD_KINDS]; /* of the messages below the rendezvous limit; zeros if unknown */
    double test_seconds, iprobe_seconds;   /* of one that finds nothing; 0 if unknown */
    double backbone;                       /* in message bytes a second; 0 if none was seen */
    double core_speed, own_core_speed;     /* in flop/s on the probe's loop; 0 if unknown */
};

/* `network` is NULL if only messages within a node were measured. */
struct behaviour behaviour_find(const struct results *results, const struct curve *network);
void behaviour_print(const struct behaviour *behaviour, FILE *out);

#endif

/* libsmpi/io/two_phase.h: the simulated time of a collective access in two phases. The file's range is cut into a
 * domain for each aggregator, which is the first rank of a host. Ranks exchange their data with the aggregators, and
 * those alone use the disks. A rank's work does not grow with the number of ranks. */
#ifndef LIBSMPI_IO_TWO_PHASE_H
#define LIBSMPI_IO_TWO_PHASE_H

#include "libsmpi/comm/comm.h"
#include "libsmpi/io/cost.h"

struct two_phase {
    struct comm *comm;
    const struct striping *striping;
    const struct file_hints *hints;
    enum drive_way way;
    struct footprint own, all; /* this rank's, and the sum of all the ranks' */
};

/* Collective. Needs `all` to have some bytes. Returns an MPI error code. */
int two_phase_charge(struct rank *self, const struct two_phase *access);
/* The hosts of the communicator. */
int two_phase_most_aggregators(const struct comm *comm);

#endif

/* libsmpi/p2p/poll.h: the time that tests and probes take. docs/models.md gives the rules.
 * A poll first spends its time, and then looks. A loop that does nothing but poll is hurried: its polls get longer,
 * and one ends early as soon as something happens to its rank. */
#ifndef LIBSMPI_P2P_POLL_H
#define LIBSMPI_P2P_POLL_H

#include "libsmpi/job/job.h"

/* Under smpi/grow-injected-times, each kind has its own count of failures. */
enum poll_kind { POLL_TEST, POLL_TEST_ANY, POLL_PROBE, POLL_WINDOW, POLL_KINDS };

/* Returns what `look(context)` says once the time has been spent. `look` changes nothing that the engine uses. */
bool poll_once(struct rank *self, enum poll_kind kind, bool (*look)(void *context), void *context);
/* The seconds that were added to this rank's loops that never succeeded, and may have been too many. */
double poll_doubtful_seconds(const struct rank *rank);

#endif

/* libsmpi/process/streams.h: a rank's standard streams.
 *
 * All ranks write through one unbuffered stdout and one stderr, which hand the text to the rank that runs. It goes
 * on to the real stream in whole lines, or to the file that the rank has redirected it to. Rank 0 reads the real
 * standard input, and the others an empty one. */
#ifndef LIBSMPI_PROCESS_STREAMS_H
#define LIBSMPI_PROCESS_STREAMS_H

#include "libsmpi/job/job.h"

enum { STANDARD_STREAMS = 3 };

void streams_prepare(void);
FILE *streams_input_of(const struct rank *rank);
/* Whether its stdout or stderr leads to a file of its own. */
bool streams_are_redirected(const struct rank *rank);
/* What a rank prints while earlier turns are open is kept. This writes that of the turns up to this one. */
void streams_let_out(uint64_t turn);
/* As the rank ends. A last line with no end waits for the end of the job, when it can mix with no other. */
void streams_close(struct rank *self);

/* As the job ends: writes what is left. Returns false if some output was lost. */
bool streams_finish(void);

/* Makes descriptors 0 to 2 the rank's own, for a child to inherit. `saved` may be NULL if that is for good. */
void streams_lend(struct rank *self, int saved[STANDARD_STREAMS]);
void streams_take_back(const int saved[STANDARD_STREAMS]);

#endif

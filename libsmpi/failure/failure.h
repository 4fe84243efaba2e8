/* libsmpi/failure/failure.h: what the user is told when a job cannot go on. */
#ifndef LIBSMPI_FAILURE_FAILURE_H
#define LIBSMPI_FAILURE_FAILURE_H

#include "libsmpi/job/job.h"

/* From now on a fatal signal is reported with its rank and backtrace, and the exit status is 128 plus its number. */
void failure_catch_crashes(void);
/* Says what each group of living ranks waits for. */
void failure_report_deadlock(void);
/* Warns of the messages that were never received. */
void failure_report_lost_messages(void);

#endif

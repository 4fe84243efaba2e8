/* libsmpi/failure/failure.h: what the user is told when a job cannot go on. */
#ifndef LIBSMPI_FAILURE_FAILURE_H
#define LIBSMPI_FAILURE_FAILURE_H

#include "libsmpi/job/job.h"

#include <signal.h>

enum { FAILURE_SIGNAL_STATUS = 128 };

/* From now on a fatal signal is reported with its rank and backtrace, and the exit status is 128 plus its number. */
void failure_catch_crashes(void);
bool failure_catches(int number);
/* `handler` is tried first, and returns whether the program has dealt with the signal. */
void failure_offer_faults_to(bool (*handler)(int number, siginfo_t *signal, void *context));
/* Names the two sides of job.delivery. */
void failure_report_delivery(const char *cause);
/* From now on the loss of a host or a link that the job needs ends the run, with a message. It must be called
 * again when ranks are added. */
void failure_watch_platform(void);
/* From now on the user is warned when memory is about to run out. */
void failure_watch_memory(void);
/* For a job with nothing left to happen. Returns whether the cause is a host or link with no speed, and says so. */
bool failure_report_stall(void);
/* Says what each group of living ranks waits for. */
void failure_report_deadlock(void);
/* Warns of the messages that were never received. */
void failure_report_lost_messages(void);

#endif

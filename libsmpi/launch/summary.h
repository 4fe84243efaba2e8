/* libsmpi/launch/summary.h: what the user is told when the engine stops. */
#ifndef LIBSMPI_LAUNCH_SUMMARY_H
#define LIBSMPI_LAUNCH_SUMMARY_H

/* Prints the prediction, or why there is none, and returns smpirun's exit status. */
int summary_report(void);

#endif

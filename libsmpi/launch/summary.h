/* libsmpi/launch/summary.h: what the user is told when the engine stops. */
#ifndef LIBSMPI_LAUNCH_SUMMARY_H
#define LIBSMPI_LAUNCH_SUMMARY_H

/* Prints the prediction, or why there is none, and returns smpirun's exit status. */
int summary_report(void);
/* For a job that has failed: says which ranks run what, if it has several programs or worlds. */
void summary_explain_numbers(void);

#endif

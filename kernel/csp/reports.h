/* kernel/csp/reports.h: tells the user which process is stuck, or has crashed. */
#ifndef KERNEL_CSP_REPORTS_H
#define KERNEL_CSP_REPORTS_H

void reports_deadlock(void);
/* Takes the faults that have no handler yet. The program still dies of its signal. */
void reports_catch_crashes(void);

#endif

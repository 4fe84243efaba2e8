/* kernel/csp/work.h: computations and transfers, for parallel tasks to be made of. */
#ifndef KERNEL_CSP_WORK_H
#define KERNEL_CSP_WORK_H

#include "kernel/csp/activity.h"

/* Each takes a block, and makes an activity of the caller's that has yet to be launched. */
csp_activity *work_computation(struct process *caller, csp_host host, double flops, double priority);
csp_activity *work_transfer(struct process *caller, csp_host from, csp_host to, double bytes);

#endif

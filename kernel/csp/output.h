/* kernel/csp/output.h: with several workers, puts what processes print in the order that one worker would give. */
#ifndef KERNEL_CSP_OUTPUT_H
#define KERNEL_CSP_OUTPUT_H

/* Replaces stdout and stderr. */
void output_keep_order(void);
/* As the program ends or crashes: lets out all that one worker would have printed by then. */
void output_flush(void);

#endif

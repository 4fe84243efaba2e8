/* kernel/csp/mailbox.h: what the engine needs of mailboxes. The rest is in csp.h. */
#ifndef KERNEL_CSP_MAILBOX_H
#define KERNEL_CSP_MAILBOX_H

#include "kernel/engine/actor.h"

/* The engine's `foresee`. With very many processes, applying a send or a receive is mostly waiting for memory. */
void mailbox_foresee(const struct actor *actor, bool further);

#endif

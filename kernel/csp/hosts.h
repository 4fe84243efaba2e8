/* kernel/csp/hosts.h: whether each host is on, and who must be told when that changes. For the engine's side. */
#ifndef KERNEL_CSP_HOSTS_H
#define KERNEL_CSP_HOSTS_H

#include "kernel/csp/world.h"

void hosts_init(void);
/* For any caller. Returns false after reporting a wrong call. */
bool host_check(const char *call, csp_host host);

struct cpu *host_cpu(csp_host host);
bool host_is_on(csp_host host);
void host_switch(csp_host host, bool on);

static inline void stake_init(struct stake *stake, void (*notify)(struct stake *stake), csp_host host)
{
    list_init(&stake->node);
    stake->notify = notify;
    stake->host = host;
}

/* A stake is withdrawn as it is notified. */
/* Needs its host to be on. It is notified when that goes off. */
void stake_place(struct stake *stake);
/* Needs its host to be off. It is notified when that comes back. Returns false if the profile says that it never will.
 */
bool stake_await_return(struct stake *stake);
/* Withdraws such a one. */
void stake_stop_awaiting(struct stake *stake);

/* Does nothing to one that is not placed. */
static inline void stake_withdraw(struct stake *stake)
{
    list_remove(&stake->node);
    list_init(&stake->node);
}

#endif

/* kernel/csp/passage.h: bytes on their way between two hosts, which either of them or a link may fail. */
#ifndef KERNEL_CSP_PASSAGE_H
#define KERNEL_CSP_PASSAGE_H

#include "kernel/csp/hosts.h"

/* It lies inside its owner. */
struct passage {
    struct flow flow;
    struct stake source, destination;
    /* With CSP_OK they have arrived, and rest at what is now their source. Otherwise it is stopped. */
    void (*end)(struct passage *passage, csp_status status);
    bool is_moving;
};

void passages_init(void);

/* For any caller. */
void passage_init(struct passage *passage, csp_host source, void (*end)(struct passage *passage, csp_status status));
/* The bytes lie at the source, which must be on or CSP_NO_HOST, and are lost if it goes off. */
void passage_rest(struct passage *passage);
/* Needs them to rest at a host. Returns false if the destination is off. */
bool passage_start(struct passage *passage, csp_host destination, double bytes);
/* Ends it without telling. It may have been stopped already. */
void passage_stop(struct passage *passage);

#endif

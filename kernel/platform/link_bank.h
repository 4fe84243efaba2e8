/* kernel/platform/link_bank.h: any number of identical links, known by index, which get state when first used. */
#ifndef KERNEL_PLATFORM_LINK_BANK_H
#define KERNEL_PLATFORM_LINK_BANK_H

#include "kernel/base/map.h"
#include "kernel/resource/link.h"

/* All zeros is a bank whose links are absent. */
struct link_bank {
    double bandwidth, latency;
    bool fatpipe;
    struct map chunks;
    struct map chunks_by_address; /* empty until a link is located */
};

/* NULL if the bank has no bandwidth. The link stays where it is until the bank is cleared. */
struct link *link_bank_get(struct link_bank *bank, uint64_t index);
/* Finds the index of a link, if it is one of this bank's. */
bool link_bank_locate(struct link_bank *bank, const struct link *link, uint64_t *index);
void link_bank_clear(struct link_bank *bank);

#endif

/* libsmpi/dynamic/order.h: what the root of a spawn asks for, and the commands that this comes to. */
#ifndef LIBSMPI_DYNAMIC_ORDER_H
#define LIBSMPI_DYNAMIC_ORDER_H

#include "libsmpi/api/arguments.h"
#include "libsmpi/job/job.h"

/* One command, as the program gave it. */
struct order {
    const char *name;
    char *const *words; /* or NULL */
    int maxprocs;
    MPI_Info info;
    /* From the info object. The hosts are for the caller to free. */
    const char *folders;
    ARRAY_OF(uint32_t) hosts;
};

/* Fills the command but for its program and its numbers. The commands before it take so many ranks. Returns an MPI
 * error code. Either way the command may hold memory, for order_discard. */
int order_read(const struct rank *self, struct order *order, uint32_t earlier_ranks, struct command *command);
void order_discard(struct command *command);

#endif

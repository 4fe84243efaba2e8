#include "kernel/csp/stack_supply.h"

#include "kernel/csp/world.h"

#include <stdlib.h>

/* Far less than ranks get: stacks more than 2 MiB apart each cost a page of page table, as much as a process. */
static const size_t TOTAL_BYTES = (size_t)8 * KIB * MIB;
enum { LEAST_BATCH = 16 };

static ARRAY_OF(struct stack) spare;
static size_t made;

void stack_supply_reserve(size_t count)
{
    if (count <= spare.count)
        return;
    size_t missing = count - spare.count;
    size_t least = LEAST_BATCH + made / 4;
    size_t batch = missing > least ? missing : least;
    struct stacks stacks = {0};
    made += batch;
    if (!stacks_create(&stacks, batch, engine_stack_bytes(&world.config, made, TOTAL_BYTES)))
        diag_exit(EXIT_FAILURE);
    while (batch-- > 0)
        ARRAY_PUSH(spare, stacks_get(&stacks, batch));
}

struct stack stack_supply_take(void)
{
    stack_supply_reserve(1);
    return spare.items[--spare.count];
}

void stack_supply_give(struct stack stack)
{
    ARRAY_PUSH(spare, stack);
}

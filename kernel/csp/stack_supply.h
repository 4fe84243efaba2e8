/* kernel/csp/stack_supply.h: stacks for processes that come and go, in numbers that are not known beforehand. Unless
 * contexts/stack-size is given, those made later are smaller. For the engine's side. */
#ifndef KERNEL_CSP_STACK_SUPPLY_H
#define KERNEL_CSP_STACK_SUPPLY_H

#include "kernel/context/stacks.h"

/* Makes sure of that many, sized for the total. Both end the run if the system refuses. */
void stack_supply_reserve(size_t count);
struct stack stack_supply_take(void);
void stack_supply_give(struct stack stack);

#endif

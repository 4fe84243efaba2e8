/* kernel/resource/cpu.h: a multi-core processor. Each of k computations gets speed * min(1, cores / k). */
#ifndef KERNEL_RESOURCE_CPU_H
#define KERNEL_RESOURCE_CPU_H

#include "kernel/resource/convoy.h"

struct cpu {
    double speed; /* of one core, in flop/s */
    uint32_t cores;
    uint32_t users; /* that may compute on it; the engine counts them */
    struct convoy computations;
    struct agenda *agenda;
};

void cpu_init(struct cpu *cpu, double speed, uint32_t cores);
/* Calls `activity->finish` when the flops are done. */
void cpu_compute(struct cpu *cpu, struct agenda *agenda, struct activity *activity, double flops);

#endif

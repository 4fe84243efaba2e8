/* kernel/resource/cpu.h: a multi-core processor. Computations share its cores in proportion to their priorities, and
 * none gets more than one: each of k equal ones runs at speed * min(1, cores / k). */
#ifndef KERNEL_RESOURCE_CPU_H
#define KERNEL_RESOURCE_CPU_H

#include "kernel/resource/convoy.h"

/* The computations of one priority. */
struct cpu_lane {
    struct convoy convoy;
    double priority;
    struct cpu *cpu;
    struct cpu_lane *next; /* of a lower priority */
};

/* It lies inside its owner, which sets `activity.finish` and must live until that is called. */
struct cpu_task {
    struct activity activity;
    struct cpu_lane *lane;
};

struct cpu_variation {
    struct timeline speed; /* a factor */
    struct timeline state; /* kernel/engine/outage.h acts on it */
};

struct cpu {
    double speed; /* of one core, in flop/s, before the factor of its profile */
    uint32_t cores;
    uint32_t users; /* that may compute on it; the engine counts them */
    struct cpu_lane *lanes;
    struct cpu_variation *variation; /* NULL if it has no profile */
    struct agenda *agenda;
};

void cpu_init(struct cpu *cpu, double speed, uint32_t cores);
/* Makes it follow a profile of speed or state, which replaces any of that kind and must outlive the CPU. A NULL profile
 * does nothing. `seed` sets its draws apart from other resources'. Needs no computation to have started. */
void cpu_follow(struct cpu *cpu, const struct profile *profile, uint64_t seed);
void cpu_destroy(struct cpu *cpu);

/* Calls `task->activity.finish` when the flops are done. Needs priority > 0. */
void cpu_compute(struct cpu *cpu, struct agenda *agenda, struct cpu_task *task, double flops, double priority);
/* Ends a computation that is under way, without finishing it. Returns the flops that it had left. */
double cpu_withdraw(struct cpu_task *task);
/* Of one that is under way. */
double cpu_flops_left(struct cpu_task *task);
void cpu_set_speed(struct cpu *cpu, double speed);

#endif

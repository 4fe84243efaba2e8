#include "kernel/resource/cpu.h"

static void share_cores(struct cpu *cpu)
{
    uint32_t count = cpu->computations.count;
    if (count > 0)
        convoy_set_rate(&cpu->computations, cpu->agenda,
                        count <= cpu->cores ? cpu->speed : cpu->speed * cpu->cores / count);
}

static void end_computations(struct event *event)
{
    struct cpu *cpu = CONTAINER_OF(event, struct cpu, computations.due);
    struct activity *finished = convoy_take_finished(&cpu->computations, cpu->agenda);
    share_cores(cpu);
    activities_finish(finished);
}

void cpu_init(struct cpu *cpu, double speed, uint32_t cores)
{
    *cpu = (struct cpu){.speed = speed, .cores = cores, .computations.due.fire = end_computations};
}

void cpu_compute(struct cpu *cpu, struct agenda *agenda, struct activity *activity, double flops)
{
    cpu->agenda = agenda;
    convoy_add(&cpu->computations, agenda, activity, flops);
    share_cores(cpu);
}

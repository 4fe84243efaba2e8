#include "kernel/resource/cpu.h"

#include "kernel/base/pool.h"

#include <math.h>

static void drop_if_empty(struct cpu_lane *lane)
{
    if (lane->convoy.count > 0)
        return;
    struct cpu_lane **link = &lane->cpu->lanes;
    while (*link != lane)
        link = &(*link)->next;
    *link = lane->next;
    pool_free(lane, sizeof *lane);
}

static double weight_from(const struct cpu_lane *lane)
{
    double weight = 0;
    for (; lane; lane = lane->next)
        weight += lane->priority * lane->convoy.count;
    return weight;
}

/* The higher priorities reach a whole core first, and leave what they cannot use to the others. */
static void share_cores(struct cpu *cpu)
{
    double cores = cpu->cores;
    struct cpu_lane *lane = cpu->lanes;
    double weight = weight_from(lane);
    while (lane && lane->convoy.count < cores && cores * lane->priority >= weight) {
        convoy_set_rate(&lane->convoy, cpu->agenda, cpu->speed);
        cores -= lane->convoy.count;
        lane = lane->next;
        weight = weight_from(lane);
    }
    for (; lane; lane = lane->next)
        convoy_set_rate(&lane->convoy, cpu->agenda, fmin(cpu->speed, cpu->speed * cores * lane->priority / weight));
}

static void end_computations(struct event *event)
{
    struct cpu_lane *lane = CONTAINER_OF(event, struct cpu_lane, convoy.due);
    struct cpu *cpu = lane->cpu;
    struct activity *finished = convoy_take_finished(&lane->convoy, cpu->agenda);
    drop_if_empty(lane);
    share_cores(cpu);
    activities_finish(finished);
}

void cpu_init(struct cpu *cpu, double speed, uint32_t cores)
{
    *cpu = (struct cpu){.speed = speed, .cores = cores};
}

void cpu_follow(struct cpu *cpu, const struct profile *profile, uint64_t seed)
{
    if (!profile)
        return;
    if (!cpu->variation) {
        cpu->variation = xmalloc(sizeof *cpu->variation);
        *cpu->variation = (struct cpu_variation){.speed.initial = 1, .state.initial = 1};
    }
    struct timeline *timeline = profile->kind == PROFILE_STATE ? &cpu->variation->state : &cpu->variation->speed;
    timeline_destroy(timeline);
    timeline_init(timeline, profile, 1, seed);
}

void cpu_destroy(struct cpu *cpu)
{
    while (cpu->lanes) {
        struct cpu_lane *lane = cpu->lanes;
        cpu->lanes = lane->next;
        pool_free(lane, sizeof *lane);
    }
    if (cpu->variation) {
        timeline_destroy(&cpu->variation->speed);
        timeline_destroy(&cpu->variation->state);
    }
    free(cpu->variation);
    cpu->variation = NULL;
}

static struct cpu_lane *lane_of(struct cpu *cpu, double priority)
{
    struct cpu_lane **link = &cpu->lanes;
    while (*link && (*link)->priority > priority)
        link = &(*link)->next;
    if (*link && (*link)->priority == priority)
        return *link;
    struct timeline *pace = cpu->variation && cpu->variation->speed.profile ? &cpu->variation->speed : NULL;
    struct cpu_lane *lane = pool_alloc(sizeof *lane);
    *lane = (struct cpu_lane){{.due.fire = end_computations, .pace = pace}, priority, cpu, *link};
    *link = lane;
    return lane;
}

void cpu_compute(struct cpu *cpu, struct agenda *agenda, struct cpu_task *task, double flops, double priority)
{
    cpu->agenda = agenda;
    task->lane = lane_of(cpu, priority);
    convoy_add(&task->lane->convoy, agenda, &task->activity, flops);
    share_cores(cpu);
}

double cpu_withdraw(struct cpu_task *task)
{
    struct cpu *cpu = task->lane->cpu;
    double flops = convoy_remove(&task->lane->convoy, cpu->agenda, &task->activity);
    drop_if_empty(task->lane);
    share_cores(cpu);
    return flops;
}

double cpu_flops_left(struct cpu_task *task)
{
    return convoy_work_left(&task->lane->convoy, task->lane->cpu->agenda, &task->activity);
}

void cpu_set_speed(struct cpu *cpu, double speed)
{
    cpu->speed = speed;
    share_cores(cpu);
}

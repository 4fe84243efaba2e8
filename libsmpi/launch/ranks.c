#include "libsmpi/launch/ranks.h"

#include "libsmpi/process/process.h"

#include <stdlib.h>
#include <sys/mman.h>

static const size_t STACKS_TOTAL_BYTES = (size_t)256 * KIB * MIB;

/* A host's properties may replace the options. Hosts of one cluster have the same ones, and share the result. */
static const struct overheads *overheads_of(uint32_t host)
{
    static struct map by_property;
    const struct property *properties[OVERHEAD_KINDS];
    const struct property *key = NULL;
    for (int kind = 0; kind < OVERHEAD_KINDS; kind++) {
        properties[kind] = platform_host_property(job.platform, host, overhead_keys[kind]);
        key = key ? key : properties[kind];
    }
    const struct overheads *known = key ? map_get(&by_property, (uintptr_t)key) : &job.config.overheads;
    if (known)
        return known;
    struct overheads *overheads = xcalloc(1, sizeof *overheads);
    map_add(&by_property, (uintptr_t)key, overheads);
    for (int kind = 0; kind < OVERHEAD_KINDS; kind++) {
        const struct property *property = properties[kind];
        const char *problem =
            property ? segments_parse(property->value, SEGMENTS_OF_COSTS, &overheads->of[kind]) : NULL;
        if (problem) {
            diag_error(property->place, "%s: '%s' %s", overhead_keys[kind], property->value, problem);
            return NULL;
        }
        if (!property)
            overheads->of[kind] = job.config.overheads.of[kind];
    }
    return overheads;
}

static bool check_speed(const struct cpu *cpu, uint32_t host, uint32_t rank)
{
    if (cpu->speed > 0)
        return true;
    char *name = platform_host_name(job.platform, host);
    diag_error(NO_PLACE, "rank %u is on host '%s', whose speed is 0; give it a speed, or leave it out with -hostfile",
               rank, name);
    free(name);
    return false;
}

void ranks_prepare(void)
{
    size_t bytes = job.rank_capacity * sizeof *job.ranks;
    job.ranks = memory_reserve(bytes, HUGE_PAGE_BYTES, PROT_READ | PROT_WRITE);
    if (!job.ranks)
        memory_exhausted(bytes);
    madvise(job.ranks, job.worlds.items[0]->size * sizeof *job.ranks, MADV_HUGEPAGE);
    job.tenants = xcalloc(platform_host_count(job.platform), sizeof *job.tenants);
}

void ranks_number(struct world *world)
{
    const struct world *previous = job.worlds.count > 0 ? job.worlds.items[job.worlds.count - 1] : NULL;
    world->number = (uint32_t)job.worlds.count;
    world->first = previous ? previous->first + previous->size : 0;
    for (size_t i = 0; i < world->commands.count; i++) {
        struct command *command = &world->commands.items[i];
        command->world = world;
        command->appnum = (int)i;
        command->first = world->first + world->size;
        world->size += command->size;
    }
}

static bool start_rank(const struct command *command, uint32_t number, uint32_t host, struct stack stack)
{
    struct rank *rank = &job.ranks[number];
    struct cpu *cpu = platform_host_cpu(job.platform, host);
    rank->number = (int)number;
    rank->command = command;
    rank->host = host;
    rank->overheads = overheads_of(host);
    rank->cores = cpu->cores > job.tenants[host] ? cpu->cores / job.tenants[host] : 1;
    rank->main.rank = rank;
    rank->main.pointer = threads_main_pointer(command->program);
    engine_spawn(&job.engine, &rank->main.actor, process_run, cpu, stack);
    return rank->overheads && check_speed(cpu, host, number);
}

bool ranks_start(struct world *world, const uint32_t *hosts)
{
    struct stacks stacks;
    if (!stacks_create(&stacks, world->size, engine_stack_bytes(&job.config.engine, world->size, STACKS_TOTAL_BYTES)))
        return false;
    if (!world->spawner)
        job.stacks = stacks;
    world->start_date = job.engine.agenda.now;
    const struct command *command = world->commands.items;
    for (uint32_t i = 0; i < world->size; i++) {
        while (world->first + i >= command->first + command->size)
            command++;
        if (!start_rank(command, world->first + i, hosts[i], stacks_get(&stacks, i)))
            return false;
    }
    job.rank_count += world->size;
    job.living_ranks += world->size;
    return true;
}

#include "libsmpi/launch/setup.h"

#include "kernel/platform/ready.h"
#include "libsmpi/datatype/datatype.h"
#include "libsmpi/loader/image.h"
#include "libsmpi/parallel/parallel.h"
#include "libsmpi/process/process.h"

#include <errno.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>

/* 1 January 2025: where wall clocks start in a run that is meant to repeat. */
static const time_t FIXED_EPOCH = 1735689600;
static const size_t STACKS_TOTAL_BYTES = (size_t)256 * KIB * MIB;

static bool is_file(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

char *setup_find_program(const char *name)
{
    if (is_file(name))
        return xstrdup(name);
    const char *folders = strchr(name, '/') ? NULL : getenv("PATH");
    for (const char *folder = folders; folder && *folder; folder += strspn(folder, ":")) {
        size_t length = strcspn(folder, ":");
        char *path = xformat("%.*s/%s", (int)length, folder, name);
        if (is_file(path))
            return path;
        free(path);
        folder += length;
    }
    diag_error(NO_PLACE, "there is no program '%s'; check its name, and build it with smpicc", name);
    return NULL;
}

static bool place_ranks(struct command_line *line, struct placement *placement)
{
    struct placement_request *request = &line->placement;
    const struct platform_config *config = &job.config.engine.platform;
    if (!request->platform_path) {
        job.platform = placement_on_built_in_cluster(request, config, placement);
        return job.platform != NULL;
    }
    char *path = ready_platform_locate(request->platform_path);
    job.platform = path ? platform_read(path, config, line->options) : NULL;
    free(path);
    request->policy = (enum placement_policy)job.config.placement;
    return job.platform && placement_on_platform(request, job.platform, placement);
}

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

static bool spawn_ranks(const struct placement *placement)
{
    size_t stack_bytes = engine_stack_bytes(&job.config.engine, placement->ranks, STACKS_TOTAL_BYTES);
    if (!stacks_create(&job.stacks, placement->ranks, stack_bytes))
        return false;
    size_t bytes = placement->ranks * sizeof *job.ranks;
    job.ranks = memory_reserve(bytes, HUGE_PAGE_BYTES, PROT_READ | PROT_WRITE);
    if (!job.ranks)
        memory_exhausted(bytes);
    madvise(job.ranks, bytes, MADV_HUGEPAGE);
    uint32_t *tenants = xcalloc(platform_host_count(job.platform), sizeof *tenants);
    for (uint32_t i = 0; i < placement->ranks; i++)
        tenants[placement->hosts[i]]++;
    bool good = true;
    for (uint32_t i = 0; i < placement->ranks && good; i++) {
        struct rank *rank = &job.ranks[i];
        rank->host = placement->hosts[i];
        rank->overheads = overheads_of(rank->host);
        struct cpu *cpu = platform_host_cpu(job.platform, rank->host);
        rank->number = (int)i;
        rank->cores = cpu->cores > tenants[rank->host] ? cpu->cores / tenants[rank->host] : 1;
        rank->main.rank = rank;
        rank->main.pointer = threads_main_pointer();
        engine_spawn(&job.engine, &rank->main.actor, process_run, cpu, stacks_get(&job.stacks, i));
        good = rank->overheads && check_speed(cpu, rank->host, i);
    }
    free(tenants);
    job.rank_count = placement->ranks;
    job.living_ranks = placement->ranks;
    return good;
}

static void warn_of_idle_settings(const struct command_line *line)
{
    const struct engine_config *engine = &job.config.engine;
    if (line->shapes_built_in_cluster && line->placement.platform_path)
        diag_warning(NO_PLACE,
                     "-bandwidth and -latency only shape the built-in cluster; change the links in %s instead",
                     line->placement.platform_path);
    if (engine->network_kind != NETWORK_SMPI && (options_is_given(line->options, &engine->smpi_latency_factors) ||
                                                 options_is_given(line->options, &engine->smpi_bandwidth_factors)))
        diag_warning(NO_PLACE, "only the SMPI model uses smpi/lat-factor and smpi/bw-factor; for this one, set "
                               "network/latency-factor or network/bandwidth-factor");
}

static void show_map(void)
{
    for (uint32_t i = 0; i < job.rank_count; i++) {
        char *host = platform_host_name(job.platform, job.ranks[i].host);
        diag_line("[rank %u] -> %s", i, host);
        free(host);
    }
}

bool setup_job(struct command_line *line)
{
    struct placement placement = {0};
    job.arguments = line->program.items;
    bool good = place_ranks(line, &placement) && job_complete_config(&job.config, job.platform) &&
                engine_init(&job.engine, &job.config.engine, job.platform) &&
                sample_prepare(&line->sampling, placement.ranks);
    if (good) {
        fold_prepare(&line->folding);
        parallel_prepare();
    }
    good = good && images_reserve(first_program, placement.ranks) && spawn_ranks(&placement);
    free(placement.hosts);
    if (!good)
        return false;
    if (job.config.debug_rank >= job.rank_count)
        return diag_error(NO_PLACE, "smpi/debug-rank is %g, but the ranks are 0 to %u", job.config.debug_rank,
                          job.rank_count - 1);
    warn_of_idle_settings(line);
    fold_plan_statics();
    program_invocation_name = job.arguments[0];
    program_invocation_short_name = basename(job.arguments[0]);
    if (line->shows_map)
        show_map();
    datatypes_init();
    job.epoch = job.config.simulate_computation ? time(NULL) : FIXED_EPOCH;
    if (job.config.simulate_computation)
        stopwatch_init(&job.stopwatch);
    return true;
}

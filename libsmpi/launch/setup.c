#include "libsmpi/launch/setup.h"

#include "kernel/platform/ready.h"
#include "libsmpi/datatype/datatype.h"
#include "libsmpi/launch/defaults.h"
#include "libsmpi/launch/executables.h"
#include "libsmpi/launch/ranks.h"
#include "libsmpi/launch/vacancies.h"
#include "libsmpi/parallel/parallel.h"
#include "libsmpi/process/process.h"

#include <errno.h>
#include <string.h>

/* 1 January 2025: where wall clocks start in a run that is meant to repeat. */
static const time_t FIXED_EPOCH = 1735689600;
/* In a whole run. It only costs address space. */
enum { SPAWNED_RANK_LIMIT = 1 << 18 };

static bool place_ranks(struct command_line *line, struct placement *placement)
{
    struct placement_request *request = &line->placement;
    const struct platform_config *config = &job.config.engine.platform;
    vacancies_prepare(request);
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

static bool check_one_program(const struct command_line *line)
{
    const struct sample_request *sampling = &line->sampling;
    if (!first_program->next_executable)
        return true;
    if (line->advises || sampling->functions.list.count > 0 || sampling->load_path || sampling->save_path)
        return diag_error(NO_PLACE, "-advise, -sample and files of samples work on one executable, and this job has "
                                    "several; remove those flags, or mark the loops with SMPI_SAMPLE_GLOBAL");
    if (line->folding.least_bytes > 0 || line->folding.also.list.count > 0)
        diag_note("heap arrays are folded in every program, and static ones only in %s", job.arguments[0]);
    return true;
}

static bool start_world(struct command_line *line, const struct placement *placement)
{
    struct world *world = &line->world;
    if (world->commands.count == 1)
        world->commands.items[0].size = placement->ranks;
    ranks_number(world);
    ARRAY_PUSH(job.worlds, world);
    job.rank_capacity = world->size + line->placement.spare_hosts;
    if (!sample_prepare(&line->sampling, world->size))
        return false;
    fold_prepare(&line->folding);
    parallel_prepare();
    if (!executables_reserve(world))
        return false;
    ranks_prepare();
    for (uint32_t i = 0; i < placement->ranks; i++)
        job.tenants[placement->hosts[i]]++;
    return ranks_start(world, placement->hosts);
}

bool setup_job(struct command_line *line)
{
    struct placement placement = {0};
    job.arguments = line->world.commands.items[0].arguments;
    line->placement.spare_hosts = executables_may_spawn() ? SPAWNED_RANK_LIMIT : 0;
    bool good = check_one_program(line) && place_ranks(line, &placement) &&
                engine_init(&job.engine, &job.config.engine, job.platform);
    if (good)
        defaults_follow_library(line->options, &placement);
    good = good && job_complete_config(&job.config, job.platform) && start_world(line, &placement);
    free(placement.hosts);
    if (!good)
        return false;
    if (job.config.debug_rank >= job.rank_capacity)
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

#include "libsmpi/dynamic/birth.h"

#include "libsmpi/debug/debug.h"
#include "libsmpi/dynamic/turn.h"
#include "libsmpi/failure/failure.h"
#include "libsmpi/fold/fold.h"
#include "libsmpi/job/call.h"
#include "libsmpi/launch/executables.h"
#include "libsmpi/launch/ranks.h"
#include "libsmpi/launch/vacancies.h"
#include "libsmpi/loader/complaint.h"
#include "libsmpi/sample/sample.h"

#include <stdlib.h>
#include <string.h>

static int read_orders(const struct rank *self, struct order *orders, size_t count, struct world *world)
{
    const struct world *last = job.worlds.items[job.worlds.count - 1];
    uint32_t room = job.rank_capacity - last->first - last->size;
    uint32_t ranks = 0;
    for (size_t i = 0; i < count; i++) {
        ARRAY_PUSH(world->commands, (struct command){0});
        int error = order_read(self, &orders[i], ranks, &world->commands.items[i]);
        if (error)
            return error;
        ranks += world->commands.items[i].size;
        if (ranks > room)
            return error_raise(MPI_ERR_SPAWN,
                               "%u ranks are asked for, and this run can spawn only %u more; start more "
                               "of them with smpirun",
                               ranks, room);
    }
    return ranks > 0 ? MPI_SUCCESS : error_raise(MPI_ERR_ARG, "maxprocs is 0; ask for at least one rank");
}

static bool check_sanitizer(const char *path)
{
    char *library = debug_missing_sanitizer(path);
    bool is_missing = library != NULL;
    free(library);
    return !is_missing ||
           diag_error(NO_PLACE, "'%s' is built with a sanitizer; build the first program with it too", path);
}

static bool load(struct command *command, const char *folders)
{
    char *path = executables_find(command, folders);
    bool good = path && check_sanitizer(path) && executables_load(command, path);
    free(path);
    if (good && command->program != first_program && sample_is_tied_to_program())
        return diag_error(NO_PLACE,
                          "-sample works on the first executable alone, and '%s' would be another; run "
                          "without that flag",
                          command->arguments[0]);
    return good;
}

static int load_programs(struct world *world, const struct order *orders)
{
    static const char LABEL[] = "smpi: error: ";
    struct complaint complaint;
    complaint_begin(&complaint);
    bool good = true;
    bool has_new_program = false;
    for (size_t i = 0; i < world->commands.count && good; i++) {
        struct command *command = &world->commands.items[i];
        good = load(command, orders[i].folders);
        has_new_program |= good && !command->program->images;
    }
    good = good && executables_reserve(world);
    char *report = complaint_end(&complaint);
    if (!good)
        error_explain("%s", report + (strncmp(report, LABEL, strlen(LABEL)) == 0 ? strlen(LABEL) : 0));
    free(report);
    if (has_new_program)
        fold_adopt_libraries();
    return good ? MPI_SUCCESS : MPI_ERR_SPAWN;
}

static void warn_if_crowded(const struct world *world, const uint32_t *hosts)
{
    static bool has_warned;
    for (uint32_t i = 0; i < world->size && !has_warned; i++) {
        has_warned = job.tenants[hosts[i]] > platform_host_cores(job.platform, hosts[i]);
        if (has_warned)
            placement_warn_of_crowd(job.platform, hosts[i], job.tenants[hosts[i]]);
    }
}

static uint32_t *place(const struct world *world, const struct order *orders)
{
    uint32_t *hosts = xcalloc(world->size, sizeof *hosts);
    uint32_t *next = hosts;
    for (size_t i = 0; i < world->commands.count; i++) {
        const struct order *order = &orders[i];
        for (uint32_t j = 0; j < world->commands.items[i].size; j++) {
            *next = order->hosts.count > 0 ? order->hosts.items[j % order->hosts.count] : vacancies_take();
            job.tenants[*next++]++;
        }
    }
    warn_if_crowded(world, hosts);
    return hosts;
}

struct start {
    struct engine_request post;
    struct world *world;
    uint32_t *hosts;
};

static void start_ranks(struct engine_request *post)
{
    const struct start *start = CONTAINER_OF(post, struct start, post);
    if (!ranks_start(start->world, start->hosts))
        diag_exit(EXIT_FAILURE);
    failure_watch_platform();
}

static void discard(struct world *world)
{
    for (size_t i = 0; i < world->commands.count; i++)
        order_discard(&world->commands.items[i]);
    free(world->commands.items);
    free(world);
}

int birth_give(struct rank *self, struct group *parents, struct order *orders, size_t count, const struct world **born)
{
    trips_have_ended = true; /* the calls of a new program would pass no gate */
    turn_take_after(self, job.config.spawn_cost);
    struct world *world = xcalloc(1, sizeof *world);
    int error = read_orders(self, orders, count, world);
    if (!error) {
        ranks_number(world);
        error = load_programs(world, orders);
    }
    if (error) {
        discard(world);
        return error;
    }
    world->spawner = self;
    world->site = self->current->call->site;
    world->parents = group_retain(parents);
    world->context = comm_new_context(self);
    ARRAY_PUSH(job.worlds, world);
    struct start start = {.world = world, .hosts = place(world, orders)};
    actor_post(rank_actor(self), &start.post, start_ranks);
    rank_yield(self);
    free(start.hosts);
    *born = world;
    return MPI_SUCCESS;
}

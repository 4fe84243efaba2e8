/* A broadcast among the leaders, then one within each node. */
#include "collectives/algorithms.h"
#include "collectives/patterns/levels.h"

static void among_leaders(struct schedule *schedule, const struct collective *collective, schedule_builder *build)
{
    if (!level_leads(collective))
        return;
    struct level_view leaders = level_across(collective);
    level_bcast(schedule, &leaders, build, collective->in.first, node_of(collective->nodes, collective->root));
}

/* A root that leads no node first sends to its leader, and later gets the data back like any other rank. */
static void through_leaders(struct schedule *schedule, const struct collective *collective, schedule_builder *build)
{
    struct span data = collective->in.first;
    int leader = node_leader(collective->nodes, node_of(collective->nodes, collective->root));
    if (collective->rank == collective->root && collective->rank != leader) {
        schedule_send(schedule, data, leader);
        /* The root's buffer may be read-only. */
        data = schedule_scratch(schedule, data.count, data.layout);
    } else if (collective->rank == leader && collective->rank != collective->root) {
        schedule_receive(schedule, data, collective->root);
    }
    among_leaders(schedule, collective, build);
    struct level_view node = level_within(collective);
    level_bcast(schedule, &node, build, data, 0);
}

void bcast_two_level(struct schedule *schedule, const struct collective *collective)
{
    through_leaders(schedule, collective, collective_phase);
}

void bcast_two_level_binomial(struct schedule *schedule, const struct collective *collective)
{
    through_leaders(schedule, collective, bcast_binomial);
}

void bcast_two_level_binary(struct schedule *schedule, const struct collective *collective)
{
    through_leaders(schedule, collective, bcast_binary);
}

void bcast_two_level_chains(struct schedule *schedule, const struct collective *collective)
{
    through_leaders(schedule, collective, bcast_chains);
}

/* A root that leads no node first broadcasts within its own. */
void bcast_two_level_home_first(struct schedule *schedule, const struct collective *collective)
{
    const struct node_map *map = collective->nodes;
    struct level_view node = level_within(collective);
    bool is_home = node_of(map, collective->rank) == node_of(map, collective->root);
    int source = is_home ? node_position(map, collective->root) : 0;
    if (source != 0)
        level_bcast(schedule, &node, collective_phase, collective->in.first, source);
    among_leaders(schedule, collective, collective_phase);
    if (source == 0)
        level_bcast(schedule, &node, collective_phase, collective->in.first, 0);
}

#include "libsmpi/launch/vacancies.h"

#include "libsmpi/job/job.h"

static struct shares shares;
static bool is_unbounded;
static uint32_t *room;       /* by host; NULL until a spawn needs it */
static uint64_t taken_slots; /* of the share at `position` */
static size_t position;

static void list_shares(void)
{
    if (shares.list.count == 0)
        placement_share_by_cores(job.platform, 0, &shares);
}

static const int *universe_size(void)
{
    static int size;
    if (is_unbounded)
        return NULL;
    list_shares();
    uint64_t first_ranks = job.worlds.items[0]->size;
    uint64_t slots = shares.ranks < RANK_LIMIT ? shares.ranks : RANK_LIMIT;
    size = (int)(slots > first_ranks ? slots : first_ranks);
    return &size;
}

void vacancies_prepare(struct placement_request *request)
{
    request->kept = &shares;
    is_unbounded = !request->platform_path && !request->hostfile_path && request->spare_hosts > 0;
    job.universe_size = universe_size;
}

static void move_on(void)
{
    position = position + 1 < shares.list.count ? position + 1 : 0;
    taken_slots = 0;
}

static void survey(void)
{
    if (room)
        return;
    list_shares();
    room = xcalloc(platform_host_count(job.platform), sizeof *room);
    for (const struct share *share = shares.list.items; share < shares.list.items + shares.list.count; share++)
        room[share->host] += share->ranks;
    /* NOLINTNEXTLINE(*DivideZero): an empty list has been refused */
    uint64_t dealt = job.worlds.items[0]->size % shares.ranks;
    for (; dealt >= shares.list.items[position].ranks; move_on())
        dealt -= shares.list.items[position].ranks;
    taken_slots = dealt;
}

uint32_t vacancies_count(void)
{
    survey();
    uint64_t count = 0;
    for (uint32_t host = 0; host < platform_host_count(job.platform) && count < RANK_LIMIT; host++)
        count += room[host] > job.tenants[host] ? room[host] - job.tenants[host] : 0;
    return count < RANK_LIMIT ? (uint32_t)count : RANK_LIMIT;
}

static bool is_vacant(size_t share)
{
    uint32_t host = shares.list.items[share % shares.list.count].host;
    return job.tenants[host] < room[host];
}

uint32_t vacancies_take(void)
{
    survey();
    size_t skipped = 0;
    while (skipped < shares.list.count && !is_vacant(position + skipped))
        skipped++;
    for (size_t moves = skipped < shares.list.count ? skipped : 0; moves > 0; moves--)
        move_on();
    struct share share = shares.list.items[position];
    if (++taken_slots >= share.ranks)
        move_on();
    return share.host;
}

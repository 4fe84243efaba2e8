/* MPI has no way to go on without a host or a link, so the loss of one that the job uses ends the run. */
#include "libsmpi/failure/failure.h"

#include "kernel/engine/outage.h"
#include "kernel/platform/link_names.h"
#include "libsmpi/io/traffic.h"
#include "libsmpi/p2p/message.h"
#include "libsmpi/rma/parcel.h"

struct host_watch {
    struct outage_watch outage;
    uint32_t host;
};

static void lose_host(struct outage_watch *outage)
{
    uint32_t host = CONTAINER_OF(outage, struct host_watch, outage)->host;
    double now = job.engine.agenda.now;
    for (const struct rank *rank = job.ranks; !outage->on && rank < job.ranks + job.rank_count; rank++)
        if (rank->host == host && (!rank->ended || rank->end_date > now))
            diag_fatal("host '%s' went off at %.9f s, with rank %d on it, and an MPI job cannot go on without a rank; "
                       "leave that host out of the hostfile, or change its state profile",
                       platform_host_name(job.platform, host), now, rank_number(rank));
}

static void lose_link(struct flow *flow, struct link *link)
{
    uint32_t source = 0;
    uint32_t destination = 0;
    if (traffic_owns_flow(flow, &source, &destination))
        diag_fatal("link '%s' was off at %.9f s, when the data of a file needed it between '%s' and '%s', and an MPI "
                   "job cannot go on without it; use other hosts, or change the link's state profile",
                   platform_link_name(job.platform, link), job.engine.agenda.now,
                   platform_host_name(job.platform, source), platform_host_name(job.platform, destination));
    const struct message *message = CONTAINER_OF(flow, struct message, flow);
    const struct parcel *parcel = parcel_of_flow(flow);
    const struct rank *from = parcel ? parcel->from : message->sender;
    const struct rank *to = parcel ? parcel->to : message->receiver;
    diag_fatal("link '%s' was off at %.9f s, when a message from rank %d on '%s' to rank %d on '%s' needed it, and an "
               "MPI job cannot go on without a message; use other hosts, or change the link's state profile",
               platform_link_name(job.platform, link), job.engine.agenda.now, rank_number(from),
               platform_host_name(job.platform, from->host), rank_number(to),
               platform_host_name(job.platform, to->host));
}

void failure_watch_platform(void)
{
    static struct map watches;
    static uint32_t watched_ranks;
    network_on_failure(job.engine.network, lose_link);
    while (watched_ranks < job.rank_count) {
        const struct rank *rank = &job.ranks[watched_ranks++];
        struct cpu *cpu = rank->main.actor.cpu;
        if (!outage_is_possible(cpu))
            continue;
        struct host_watch *watch = map_get(&watches, rank->host);
        if (!watch) {
            watch = xmalloc(sizeof *watch);
            watch->host = rank->host;
            map_add(&watches, rank->host, watch);
            outage_watch_start(&watch->outage, &job.engine.agenda, cpu, lose_host);
        }
        lose_host(&watch->outage);
    }
}

bool failure_report_stall(void)
{
    for (const struct rank *rank = job.ranks; rank < job.ranks + job.rank_count; rank++)
        if (!rank->ended && rank->main.actor.cpu->lanes)
            return !diag_error(NO_PLACE,
                               "the speed of host '%s' is 0 for ever, so rank %d cannot finish computing; "
                               "end its speed profile with a factor above 0, or make it repeat",
                               platform_host_name(job.platform, rank->host), rank_number(rank));
    const struct link *link = network_stalled_link(job.engine.network);
    return link && !diag_error(NO_PLACE,
                               "the bandwidth of link '%s' is 0 for ever, so a message cannot cross it; "
                               "end its bandwidth profile with a value above 0, or make it repeat",
                               platform_link_name(job.platform, link));
}

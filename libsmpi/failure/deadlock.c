/* Ranks that stand at one line, waiting for the same kind of thing, form one group of the report. */
#include "libsmpi/failure/failure.h"

#include "libsmpi/job/source.h"
#include "libsmpi/loader/program.h"
#include "libsmpi/p2p/message.h"
#include "libsmpi/p2p/task.h"
#include "libsmpi/threads/threads.h"

#include <string.h>

enum { GROUPS_SHOWN = 12, RANGES_SHOWN = 8, EXAMPLES_SHOWN = 3, REQUESTS_SHOWN = 4 };

struct crowd {
    ARRAY_OF(struct thread *) threads;
};

/* The same for every rank's copy of a line. */
static uint64_t crowd_key(const struct thread *thread)
{
    if (thread->rank->ended || !thread->call)
        return 0;
    char *start = NULL;
    const struct module *module = program_find_address(thread->call->site, &start);
    return ((uintptr_t)thread->call->site - (uintptr_t)start + (uintptr_t)module) ^ (uintptr_t)thread->call->name << 24;
}

static void print_ranks(FILE *out, const struct crowd *crowd)
{
    struct thread *const *threads = crowd->threads.items;
    size_t count = crowd->threads.count;
    fputs(threads[0]->rank != threads[count - 1]->rank ? "  ranks " : "  rank ", out);
    size_t next = 0;
    for (int ranges = 0; next < count && ranges < RANGES_SHOWN; ranges++) {
        const struct rank *first = threads[next++]->rank;
        while (next < count && threads[next]->rank <= threads[next - 1]->rank + 1)
            next++;
        fprintf(out, "%s%d", ranges > 0 ? ", " : "", rank_number(first));
        if (threads[next - 1]->rank != first)
            fprintf(out, "-%d", rank_number(threads[next - 1]->rank));
    }
    if (next < count)
        fprintf(out, " and %zu more", count - next);
}

static void print_peer(FILE *out, const struct request *request)
{
    if (request->peer == MPI_ANY_SOURCE) {
        fputs("any rank", out);
        return;
    }
    int peer = group_world_rank(request->comm->peers, request->peer);
    fprintf(out, "rank %s", rank_name(&job.ranks[peer]).text);
    if (request->peer != peer && request->peer != peer - (int)job.ranks[peer].command->world->first)
        fprintf(out, " (%d in the communicator)", request->peer);
    if (job.ranks[peer].ended)
        fputs(" (which has ended)", out);
}

struct near_miss {
    const struct request *receive;
    const struct message *message;
};

static void find_near_miss(struct match_entry *entry, void *context)
{
    struct near_miss *miss = context;
    const struct request *receive = miss->receive;
    bool from_peer = receive->peer == MPI_ANY_SOURCE ||
                     rank_number(message_at(entry)->sender) == group_world_rank(receive->comm->peers, receive->peer);
    if (from_peer && entry->envelope.context % 2 == 0 && (!miss->message || entry->order < miss->message->entry.order))
        miss->message = message_at(entry);
}

static void print_near_miss(FILE *out, const struct request *receive)
{
    struct near_miss miss = {receive, NULL};
    mailbox_visit_messages(&receive->owner->mailbox, find_near_miss, &miss);
    if (miss.message)
        fprintf(out, "      it holds an unreceived message from rank %d with tag %d%s, sent at %s\n",
                rank_number(miss.message->sender), miss.message->entry.envelope.tag,
                miss.message->entry.envelope.context == receive->comm->context ? "" : " on another communicator",
                source_of_call(miss.message->site));
}

static void print_request(FILE *out, const struct request *request)
{
    const struct rank *rank = request->owner;
    fprintf(out, "    rank %s waits to ", rank_name(rank).text);
    if (request->receives)
        fputs("receive from ", out);
    else
        fprintf(out, "send %zu bytes to ", span_bytes(request->data));
    print_peer(out, request);
    if ((request->comm->context & CONTEXT_OF_NAMES) == CONTEXT_OF_NAMES) {
        fputc('\n', out);
        return;
    }
    if (!request->collective)
        fprintf(out, request->tag == MPI_ANY_TAG ? ", any tag" : ", tag %d", request->tag);
    const char *comm = comm_name(rank, request->comm);
    if (request->comm != rank->world)
        fprintf(out, ", on %s", *comm ? comm : "a communicator of the program's");
    if (request->site != request->watcher->call->site)
        fprintf(out, ", since %s", source_of_call(request->site));
    fputc('\n', out);
    if (request->receives && !request->collective)
        print_near_miss(out, request);
}

static void print_requests(FILE *out, const struct thread *thread);

static void print_operation(FILE *out, const struct request *request)
{
    if (request->kind->explain) {
        fprintf(out, "    rank %s waits for ", rank_name(request->owner).text);
        request->kind->explain(request, out);
        fputc('\n', out);
        return;
    }
    const struct task *task = task_of(request);
    fprintf(out, "    rank %s waits for the %s at %s\n", rank_name(request->owner).text,
            task ? task->thread->call->name : "request that it started", source_of_call(request->site));
    if (task)
        print_requests(out, task->thread);
}

static void print_requests(FILE *out, const struct thread *thread)
{
    size_t count = 0;
    for (const struct request *request = thread->watched; request; request = request->next_watched)
        if (request->state == REQUEST_ACTIVE && count++ < REQUESTS_SHOWN)
            (request->kind ? print_operation : print_request)(out, request);
    if (count > REQUESTS_SHOWN)
        fprintf(out, "    rank %d waits for %zu more\n", rank_number(thread->rank), count - REQUESTS_SHOWN);
}

static void print_backtrace(struct actor *actor, enum backtrace_start start)
{
    job.running = CONTAINER_OF(actor, struct thread, actor)->rank;
    source_print_backtrace(start);
    job.running = NULL;
}

static void print_callers(struct actor *actor)
{
    print_backtrace(actor, FROM_CALLER);
}

static void print_call_and_callers(struct actor *actor)
{
    print_backtrace(actor, FROM_CALL);
}

static void print_crowd(const struct crowd *crowd)
{
    struct thread *first = crowd->threads.items[0];
    print_ranks(stderr, crowd);
    if (crowd_key(first) == 0) {
        diag_line(": ended");
        return;
    }
    if (!first->call->site) {
        diag_line(": in %s", first->call->name);
        engine_visit(&job.engine, &first->actor, print_call_and_callers);
        return;
    }
    diag_line(": in %s at %s", first->call->name, source_of_call(first->call->site));
    /* Programs often call MPI through wrappers of their own, and the line that matters is further up. */
    engine_visit(&job.engine, &first->actor, print_callers);
    for (size_t i = 0; i < crowd->threads.count && i < EXAMPLES_SHOWN; i++)
        print_requests(stderr, crowd->threads.items[i]);
}

static bool waits_in_large_send(const struct rank *rank)
{
    const struct request *request = rank->ended ? NULL : rank->main.watched;
    return request && !request->kind && !request->receives && !request->collective && request->mode == SEND_STANDARD;
}

/* NULL if the rank is in no call that has a remedy of its own. */
static const char *remedy_of_call(const struct rank *rank)
{
    static const char *const REMEDIES[][2] = {
        {"_from_group", "Check that every member of each group makes the call, with the same stringtag."},
        {"_spawn", "A spawn returns once all the ranks of its communicator have called it, and all its children have "
                   "called MPI_Init."},
        {"_accept", "Check that each MPI_Comm_accept has an MPI_Comm_connect, by a rank of this same job."},
        {"_disconnect", "MPI_Comm_disconnect waits for all the ranks of both sides to call it."},
    };
    for (size_t i = 0; i < COUNT_OF(REMEDIES) && !rank->ended && rank->main.call; i++)
        if (strstr(rank->main.call->name, REMEDIES[i][0]))
            return REMEDIES[i][1];
    return NULL;
}

static void print_remedy(void)
{
    bool sends = false;
    const char *remedy = NULL;
    for (uint32_t i = 0; i < job.rank_count; i++) {
        sends |= waits_in_large_send(&job.ranks[i]);
        remedy = remedy ? remedy : remedy_of_call(&job.ranks[i]);
    }
    if (job.stopped)
        diag_line("If a loop was meant to poll that long, raise --cfg=smpi/poll-limit.");
    else if (sends)
        diag_line("A send of %.0f bytes or more waits for its receive; post the receive first, or use MPI_Sendrecv.",
                  job.config.detached_threshold);
    else if (remedy)
        diag_line("%s", remedy);
    else
        diag_line("Check that each receive has a send with its peer, tag and communicator, and that all ranks call the "
                  "same collectives.");
}

void failure_report_deadlock(void)
{
    struct map by_key = {0};
    ARRAY_OF(struct crowd *) crowds = {0};
    for (struct rank *rank = job.ranks; rank < job.ranks + job.rank_count; rank++) {
        for (struct thread *thread = &rank->main; thread; thread = thread->next) {
            if (thread != &rank->main && (rank->ended || !thread->call || thread->call->name == threads_futex_call))
                continue;
            struct crowd *crowd = map_get(&by_key, crowd_key(thread));
            if (!crowd) {
                crowd = xcalloc(1, sizeof *crowd);
                map_add(&by_key, crowd_key(thread), crowd);
                ARRAY_PUSH(crowds, crowd);
            }
            ARRAY_PUSH(crowd->threads, thread);
        }
    }
    diag_error(NO_PLACE, "deadlock at %.9f s: %u of %u ranks %s for something that cannot happen",
               job.engine.agenda.now, job.living_ranks, job.rank_count, job.stopped ? "poll or wait" : "wait");
    for (size_t i = 0; i < crowds.count; i++) {
        if (i < GROUPS_SHOWN)
            print_crowd(crowds.items[i]);
        free(crowds.items[i]->threads.items);
    }
    if (crowds.count > GROUPS_SHOWN)
        diag_line("  and %zu more groups of ranks", crowds.count - GROUPS_SHOWN);
    print_remedy();
    map_clear(&by_key, free);
    free(crowds.items);
}

struct losses {
    size_t count;
    const struct message *example;
};

static void count_loss(struct match_entry *entry, void *context)
{
    struct losses *losses = context;
    if (losses->count++ == 0)
        losses->example = message_at(entry);
}

void failure_report_lost_messages(void)
{
    struct losses losses = {0};
    for (uint32_t i = 0; i < job.rank_count; i++)
        mailbox_visit_messages(&job.ranks[i].mailbox, count_loss, &losses);
    if (losses.example)
        diag_warning(NO_PLACE, "%zu %s never received; one went from rank %d to rank %d, and was sent at %s",
                     losses.count, losses.count > 1 ? "messages were" : "message was",
                     rank_number(losses.example->sender), rank_number(losses.example->receiver),
                     source_of_call(losses.example->site));
}

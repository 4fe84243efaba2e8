/* The mailbox against two plain lists, which are searched from their oldest entry as the standard describes. */
#include "libsmpi/match/mailbox.h"

#include "libsmpi/api/mpi.h"
#include "tests/unit/support.h"

#include <string.h>

enum { ENTRY_LIMIT = 600 };

/* The first `count` of `entries` are queued, oldest first. The others are free for use. */
struct queue {
    struct match_entry storage[ENTRY_LIMIT];
    struct match_entry *entries[ENTRY_LIMIT];
    size_t count;
};

struct trial {
    struct mailbox mailbox;
    struct queue receives, messages;
    uint32_t variety;          /* of sources, and of tags */
    uint32_t wildcard_percent; /* for each of the two */
};

static void queue_init(struct queue *queue)
{
    for (size_t i = 0; i < ENTRY_LIMIT; i++)
        queue->entries[i] = &queue->storage[i];
}

static struct match_entry *queue_append(struct queue *queue, struct envelope envelope)
{
    struct match_entry *entry = queue->entries[queue->count++];
    entry->envelope = envelope;
    return entry;
}

static struct match_entry *queue_remove(struct queue *queue, size_t position)
{
    struct match_entry *entry = queue->entries[position];
    for (size_t i = position; i + 1 < queue->count; i++)
        queue->entries[i] = queue->entries[i + 1];
    queue->entries[--queue->count] = entry;
    return entry;
}

/* Only one of the two holds wildcards. */
static bool match(struct envelope a, struct envelope b)
{
    return a.context == b.context &&
           (a.source == b.source || a.source == MPI_ANY_SOURCE || b.source == MPI_ANY_SOURCE) &&
           (a.tag == b.tag || a.tag == MPI_ANY_TAG || b.tag == MPI_ANY_TAG);
}

static struct match_entry *queue_take_match(struct queue *queue, struct envelope envelope)
{
    for (size_t i = 0; i < queue->count; i++)
        if (match(queue->entries[i]->envelope, envelope))
            return queue_remove(queue, i);
    return NULL;
}

static struct envelope random_envelope(uint32_t variety, uint32_t wildcard_percent)
{
    struct envelope envelope;
    envelope.context = (uint64_t)random_below(2) << 33;
    envelope.source = random_below(100) < wildcard_percent ? MPI_ANY_SOURCE : (int)random_below(variety);
    envelope.tag = random_below(100) < wildcard_percent ? MPI_ANY_TAG : (int)random_below(variety);
    return envelope;
}

static void send(struct trial *trial)
{
    struct envelope envelope = random_envelope(trial->variety, 0);
    struct match_entry *receive = mailbox_find_receive(&trial->mailbox, envelope);
    assert_ptr_equal(receive, queue_take_match(&trial->receives, envelope));
    if (receive)
        mailbox_remove_receive(&trial->mailbox, receive);
    else if (trial->messages.count < ENTRY_LIMIT)
        mailbox_add_message(&trial->mailbox, queue_append(&trial->messages, envelope));
}

static void receive(struct trial *trial)
{
    struct envelope envelope = random_envelope(trial->variety, trial->wildcard_percent);
    struct match_entry *message = mailbox_find_message(&trial->mailbox, envelope);
    assert_ptr_equal(message, queue_take_match(&trial->messages, envelope));
    if (message)
        mailbox_remove_message(&trial->mailbox, message);
    else if (trial->receives.count < ENTRY_LIMIT)
        mailbox_add_receive(&trial->mailbox, queue_append(&trial->receives, envelope));
}

static struct match_entry *queue_take_any(struct queue *queue)
{
    return queue_remove(queue, random_below((uint32_t)queue->count));
}

static void cancel(struct trial *trial)
{
    if (trial->receives.count > 0)
        mailbox_remove_receive(&trial->mailbox, queue_take_any(&trial->receives));
    if (trial->messages.count > 0)
        mailbox_remove_message(&trial->mailbox, queue_take_any(&trial->messages));
}

struct census {
    const struct queue *queue;
    int visits[ENTRY_LIMIT];
};

static void count_visit(struct match_entry *message, void *context)
{
    struct census *census = context;
    census->visits[message - census->queue->storage]++;
}

static void check_visits(const struct trial *trial)
{
    const struct queue *queue = &trial->messages;
    struct census census = {.queue = queue};
    mailbox_visit_messages(&trial->mailbox, count_visit, &census);
    for (size_t i = 0; i < ENTRY_LIMIT; i++)
        assert_int_equal(census.visits[queue->entries[i] - queue->storage], i < queue->count);
}

static void run_phase(struct trial *trial, uint32_t send_percent)
{
    for (int step = 0; step < 1000; step++) {
        if (random_below(20) == 0)
            cancel(trial);
        else if (random_below(100) < send_percent)
            send(trial);
        else
            receive(trial);
    }
    check_visits(trial);
}

/* Wildcards start late, so that a backlog has to be filed under them. Each table fills and drains in turn. */
static void run_trial(uint32_t variety, uint32_t wildcard_percent)
{
    static struct trial trial;
    memset(&trial, 0, sizeof trial);
    trial.variety = variety;
    queue_init(&trial.receives);
    queue_init(&trial.messages);
    run_phase(&trial, 90);
    trial.wildcard_percent = wildcard_percent;
    for (int phase = 0; phase < 10; phase++)
        run_phase(&trial, 5 + 45 * random_below(3));
    while (trial.receives.count > 0 || trial.messages.count > 0)
        cancel(&trial);
    assert_int_equal(trial.mailbox.receives.count, 0);
    assert_int_equal(trial.mailbox.messages.count, 0);
    mailbox_destroy(&trial.mailbox);
}

static void matches_as_ordered_lists_do(void **state)
{
    (void)state;
    for (uint32_t variety = 1; variety <= 64; variety *= 4)
        for (uint32_t wildcard_percent = 0; wildcard_percent <= 100; wildcard_percent += 25)
            run_trial(variety, wildcard_percent);
}

static void all_zeros_is_empty(void **state)
{
    (void)state;
    struct mailbox mailbox = {0};
    assert_null(mailbox_find_receive(&mailbox, (struct envelope){0, 0, 0}));
    assert_null(mailbox_find_message(&mailbox, (struct envelope){0, MPI_ANY_SOURCE, MPI_ANY_TAG}));
    mailbox_destroy(&mailbox);
}

int main(void)
{
    const struct CMUnitTest tests[] = {UNIT_TEST(all_zeros_is_empty), UNIT_TEST(matches_as_ordered_lists_do)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* Entries with one envelope lie in one bucket, oldest first, and growing a table keeps that order. */
#include "libsmpi/match/mailbox.h"

#include "kernel/base/pool.h"
#include "libsmpi/api/mpi.h"

enum { FORM_EXACT = 0, FORM_ANY_SOURCE = 1, FORM_ANY_TAG = 2 };
enum { FIRST_BUCKETS = 2, ENTRIES_PER_BUCKET = 2, GROWTH = 8 };

static unsigned form_of(struct envelope envelope)
{
    return (envelope.source == MPI_ANY_SOURCE ? FORM_ANY_SOURCE : 0) | (envelope.tag == MPI_ANY_TAG ? FORM_ANY_TAG : 0);
}

static struct envelope in_form(struct envelope envelope, unsigned form)
{
    return (struct envelope){envelope.context, form & FORM_ANY_SOURCE ? MPI_ANY_SOURCE : envelope.source,
                             form & FORM_ANY_TAG ? MPI_ANY_TAG : envelope.tag};
}

static struct match_entry *entry_at(struct list *node)
{
    return CONTAINER_OF(node, struct match_entry, node);
}

static struct list *bucket_of(const struct match_table *table, struct envelope envelope)
{
    const uint64_t golden = 0x9e3779b97f4a7c15U;
    uint64_t hash = (envelope.context * golden + ((uint64_t)envelope.tag << 32 | (uint32_t)envelope.source)) * golden;
    return &table->buckets[((hash ^ hash >> 29) * golden >> 32) & table->mask];
}

static void grow(struct match_table *table)
{
    struct list *old = table->buckets;
    size_t old_count = old ? (size_t)table->mask + 1 : 0;
    size_t count = old ? old_count * GROWTH : FIRST_BUCKETS;
    table->buckets = pool_alloc(count * sizeof *old);
    table->mask = (uint32_t)(count - 1);
    for (size_t i = 0; i < count; i++)
        list_init(&table->buckets[i]);
    for (size_t i = 0; i < old_count; i++) {
        while (!list_is_empty(&old[i])) {
            struct list *node = old[i].next;
            list_remove(node);
            list_append(bucket_of(table, entry_at(node)->envelope), node);
        }
    }
    if (old)
        pool_free(old, old_count * sizeof *old);
}

static void add(struct match_table *table, struct match_entry *entry)
{
    if (!table->buckets || table->count / ENTRIES_PER_BUCKET > table->mask)
        grow(table);
    list_append(bucket_of(table, entry->envelope), &entry->node);
    table->count++;
}

static void drop(struct match_table *table, struct match_entry *entry)
{
    list_remove(&entry->node);
    table->count--;
}

static struct match_entry *find(const struct match_table *table, struct envelope wanted)
{
    struct list *bucket = bucket_of(table, wanted);
    for (struct list *node = bucket->next; node != bucket; node = node->next) {
        const struct envelope *held = &entry_at(node)->envelope;
        if (held->source == wanted.source && held->tag == wanted.tag && held->context == wanted.context)
            return entry_at(node);
    }
    return NULL;
}

static void free_table(const struct match_table *table)
{
    if (table->buckets)
        pool_free(table->buckets, ((size_t)table->mask + 1) * sizeof *table->buckets);
}

void mailbox_destroy(struct mailbox *mailbox)
{
    free_table(&mailbox->receives);
    free_table(&mailbox->messages);
    *mailbox = (struct mailbox){0};
}

void mailbox_add_receive(struct mailbox *mailbox, struct match_entry *receive)
{
    receive->order = mailbox->next_order++;
    mailbox->receives_of_form[form_of(receive->envelope)]++;
    add(&mailbox->receives, receive);
}

struct match_entry *mailbox_find_receive(struct mailbox *mailbox, struct envelope message)
{
    struct match_entry *oldest = NULL;
    for (unsigned form = 0; form < WILDCARD_FORMS; form++) {
        if (mailbox->receives_of_form[form] == 0)
            continue;
        struct match_entry *receive = find(&mailbox->receives, in_form(message, form));
        if (receive && (!oldest || receive->order < oldest->order))
            oldest = receive;
    }
    return oldest;
}

void mailbox_remove_receive(struct mailbox *mailbox, struct match_entry *receive)
{
    mailbox->receives_of_form[form_of(receive->envelope)]--;
    drop(&mailbox->receives, receive);
}

static void add_alias(struct mailbox *mailbox, struct match_entry *message, unsigned form)
{
    struct match_entry *alias = pool_alloc(sizeof *alias);
    *alias = (struct match_entry){.envelope = in_form(message->envelope, form), .alias = message->alias};
    message->alias = alias;
    add(&mailbox->messages, alias);
}

void mailbox_add_message(struct mailbox *mailbox, struct match_entry *message)
{
    message->order = mailbox->next_order++;
    message->alias = message;
    add(&mailbox->messages, message);
    for (unsigned form = 1; mailbox->filed_forms >> form; form++)
        if (mailbox->filed_forms >> form & 1)
            add_alias(mailbox, message, form);
}

uint32_t mailbox_message_count(const struct mailbox *mailbox)
{
    return mailbox->messages.count / (1 + (uint32_t)__builtin_popcount(mailbox->filed_forms));
}

void mailbox_visit_messages(const struct mailbox *mailbox, void (*visit)(struct match_entry *message, void *context),
                            void *context)
{
    const struct match_table *table = &mailbox->messages;
    for (size_t i = 0; table->count > 0 && i <= table->mask; i++)
        for (struct list *node = table->buckets[i].next; node != &table->buckets[i]; node = node->next)
            if (form_of(entry_at(node)->envelope) == FORM_EXACT)
                visit(entry_at(node), context);
}

static void collect(struct match_entry *message, void *end)
{
    struct match_entry ***next = end;
    *(*next)++ = message;
}

static int by_order(const void *left, const void *right)
{
    const struct match_entry *a = *(struct match_entry *const *)left;
    const struct match_entry *b = *(struct match_entry *const *)right;
    return (a->order > b->order) - (a->order < b->order);
}

/* It happens at most three times in a rank's life. */
static void file_under_form(struct mailbox *mailbox, unsigned form)
{
    size_t bytes = mailbox->messages.count * sizeof(struct match_entry *);
    struct match_entry **messages = pool_alloc(bytes);
    struct match_entry **end = messages;
    mailbox_visit_messages(mailbox, collect, &end);
    qsort(messages, (size_t)(end - messages), sizeof(struct match_entry *), by_order);
    for (struct match_entry **message = messages; message < end; message++)
        add_alias(mailbox, *message, form);
    pool_free(messages, bytes);
    mailbox->filed_forms |= 1U << form;
}

struct match_entry *mailbox_find_message(struct mailbox *mailbox, struct envelope receive)
{
    if (mailbox->messages.count == 0)
        return NULL;
    unsigned form = form_of(receive);
    if (form != FORM_EXACT && !(mailbox->filed_forms >> form & 1))
        file_under_form(mailbox, form);
    struct match_entry *entry = find(&mailbox->messages, receive);
    while (entry && form_of(entry->envelope) != FORM_EXACT)
        entry = entry->alias;
    return entry;
}

void mailbox_remove_message(struct mailbox *mailbox, struct match_entry *message)
{
    while (message->alias != message) {
        struct match_entry *alias = message->alias;
        message->alias = alias->alias;
        drop(&mailbox->messages, alias);
        pool_free(alias, sizeof *alias);
    }
    drop(&mailbox->messages, message);
}

/* libsmpi/match/mailbox.h: a rank's posted receives and unexpected messages, matched in MPI's order.
 *
 * Both are hashed by envelope. A message tries each form of wildcard that some receive uses, and takes the oldest
 * receive found. Once a rank has looked with a form of wildcard, each of its messages is also filed under that
 * form. So no search passes over the entries that do not match. All zeros is the empty mailbox. */
#ifndef LIBSMPI_MATCH_MAILBOX_H
#define LIBSMPI_MATCH_MAILBOX_H

#include "kernel/base/list.h"

#include <stdint.h>

/* A receive's may hold MPI_ANY_SOURCE and MPI_ANY_TAG. */
struct envelope {
    uint64_t context;
    int source, tag;
};

/* It lies inside a receive or a message, whose owner sets the envelope. */
struct match_entry {
    struct list node;
    uint64_t order;
    struct envelope envelope;
    struct match_entry *alias; /* a ring of a message's entry and its copies under wildcards */
};

struct match_table {
    struct list *buckets;
    uint32_t mask, count;
};

enum { WILDCARD_FORMS = 4 }; /* none, source, tag, both */

struct mailbox {
    struct match_table receives, messages;
    uint64_t next_order;
    uint32_t receives_of_form[WILDCARD_FORMS];
    unsigned filed_forms; /* one bit a form */
};

/* Frees the tables of a mailbox that holds no entry, and leaves it all zeros. */
void mailbox_destroy(struct mailbox *mailbox);

void mailbox_add_receive(struct mailbox *mailbox, struct match_entry *receive);
/* The oldest receive that a message with this envelope matches, or NULL. */
struct match_entry *mailbox_find_receive(struct mailbox *mailbox, struct envelope message);
void mailbox_remove_receive(struct mailbox *mailbox, struct match_entry *receive);

void mailbox_add_message(struct mailbox *mailbox, struct match_entry *message);
/* The oldest message that a receive with this envelope matches, or NULL. */
struct match_entry *mailbox_find_message(struct mailbox *mailbox, struct envelope receive);
void mailbox_remove_message(struct mailbox *mailbox, struct match_entry *message);

uint32_t mailbox_message_count(const struct mailbox *mailbox);
/* Calls `visit` on each unexpected message, in no set order. */
void mailbox_visit_messages(const struct mailbox *mailbox, void (*visit)(struct match_entry *message, void *context),
                            void *context);

#endif

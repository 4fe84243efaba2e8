#include "libsmpi/process/early_text.h"

#include "kernel/base/memory.h"

#include <string.h>

static struct list texts = {&texts, &texts};
/* A turn that prints once is likely to print again, and then needs no search. */
static struct early_text *last_kept;

static struct early_text *text_at(struct list *node)
{
    return CONTAINER_OF(node, struct early_text, node);
}

void early_text_keep(uint64_t turn, int stream, const char *bytes, size_t count)
{
    struct early_text *text = xmalloc(sizeof *text + count);
    *text = (struct early_text){.turn = turn, .stream = stream, .count = count};
    memcpy(text->bytes, bytes, count);
    struct list *next = last_kept && last_kept->turn <= turn ? last_kept->node.next : texts.next;
    while (next != &texts && text_at(next)->turn <= turn)
        next = next->next;
    list_append(next, &text->node);
    last_kept = text;
}

struct early_text *early_text_take(uint64_t turn)
{
    if (list_is_empty(&texts) || text_at(texts.next)->turn > turn)
        return NULL;
    struct early_text *text = text_at(texts.next);
    list_remove(&text->node);
    if (text == last_kept)
        last_kept = NULL;
    return text;
}

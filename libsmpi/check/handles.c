#include "libsmpi/check/handles.h"

#include "libsmpi/datatype/datatype.h"
#include "libsmpi/job/call.h"
#include "libsmpi/job/source.h"
#include "libsmpi/loader/program.h"

enum { ORIGINS_SHOWN = 12 };

/* A call may give a rank the handle that it holds already, as MPI_Comm_group does. */
struct holding {
    struct list node;
    struct holding *earlier; /* of the same handle, by the same rank */
    const struct rank *rank;
    enum object_kind kind;
    const char *call;
    void *site;
};

static struct map newest_holdings;
static struct list all_holdings = {&all_holdings, &all_holdings};

static uint64_t key_of(const struct rank *rank, const void *handle)
{
    return map_mix((uintptr_t)handle, (uint64_t)rank_number(rank));
}

static struct holding *take_newest(uint64_t key)
{
    struct holding *newest = map_get(&newest_holdings, key);
    if (newest)
        map_remove(&newest_holdings, key);
    return newest;
}

void handles_add(struct rank *self, void *handle)
{
    const struct datatype *type = object_behind(handle, OBJECT_DATATYPE);
    if ((uintptr_t)handle < PREDEFINED_HANDLE_LIMIT || (type && type->layout.predefined))
        return;
    const struct call *call = self->current->call;
    struct holding *holding = pool_alloc(sizeof *holding);
    *holding = (struct holding){.earlier = take_newest(key_of(self, handle)),
                                .rank = self,
                                .kind = ((struct object *)handle)->kind,
                                .call = call->name,
                                .site = call->site};
    map_add(&newest_holdings, key_of(self, handle), holding);
    list_append(&all_holdings, &holding->node);
}

void handles_remove(struct rank *self, void *handle)
{
    struct holding *holding = take_newest(key_of(self, handle));
    if (!holding)
        return;
    if (holding->earlier)
        map_add(&newest_holdings, key_of(self, handle), holding->earlier);
    list_remove(&holding->node);
    pool_free(holding, sizeof *holding);
}

/* The leaks of one line. */
struct origin {
    const struct holding *example; /* of the lowest rank */
    size_t count;
};

static uint64_t origin_key(const struct holding *holding)
{
    char *start = NULL;
    const struct module *module = program_find_address(holding->site, &start);
    return map_mix((uintptr_t)holding->site - (uintptr_t)start, (uintptr_t)module);
}

static int by_weight(const void *left, const void *right)
{
    const struct origin *a = *(struct origin *const *)left;
    const struct origin *b = *(struct origin *const *)right;
    if (a->count != b->count)
        return a->count > b->count ? -1 : 1;
    if (a->example->rank != b->example->rank)
        return a->example->rank < b->example->rank ? -1 : 1;
    return (a->example->site > b->example->site) - (a->example->site < b->example->site);
}

static void warn_of(const struct origin *origin)
{
    const struct holding *example = origin->example;
    const struct object_term *term = object_term(example->kind);
    diag_warning(NO_PLACE, "leak: %zu %s%s from %s at %s, %s rank %d; call %s", origin->count, term->noun,
                 origin->count > 1 ? "s" : "", example->call, source_of_call(example->site),
                 origin->count > 1 ? "the first on" : "on", rank_number(example->rank), term->freed_by);
}

void handles_report_leaks(void)
{
    struct map by_key = {0};
    ARRAY_OF(struct origin *) origins = {0};
    for (struct list *node = all_holdings.next; node != &all_holdings; node = node->next) {
        const struct holding *holding = CONTAINER_OF(node, struct holding, node);
        struct origin *origin = map_get(&by_key, origin_key(holding));
        if (!origin) {
            origin = xcalloc(1, sizeof *origin);
            map_add(&by_key, origin_key(holding), origin);
            ARRAY_PUSH(origins, origin);
        }
        if (origin->count++ == 0 || holding->rank < origin->example->rank)
            origin->example = holding;
    }
    if (origins.count > 0)
        qsort(origins.items, origins.count, sizeof *origins.items, by_weight);
    for (size_t i = 0; i < origins.count && i < ORIGINS_SHOWN; i++)
        warn_of(origins.items[i]);
    if (origins.count > ORIGINS_SHOWN)
        diag_line("  and %zu more lines leak handles", origins.count - ORIGINS_SHOWN);
    map_clear(&by_key, free);
    free(origins.items);
}

#include "libsmpi/comm/derivation.h"

#include "libsmpi/object/error.h"

/* A smaller group is made anew, so that its handle is known to be stale once it is freed. */
enum { LEAST_REMEMBERED_SIZE = 128 };
enum { REMEMBERED_GROUPS = 64 };

enum operation { SELECTION, UNION, FILTER, ADOPTION };

static struct memory {
    uint64_t key;
    struct group *group; /* retained */
} memories[REMEMBERED_GROUPS];

static uint64_t key_of(enum operation operation, struct group *first, uint64_t more)
{
    return map_mix(map_mix(group_digest(first), map_pair(operation, first->session)), more);
}

static struct group *recall(uint64_t key)
{
    for (const struct memory *memory = memories; memory < memories + REMEMBERED_GROUPS && memory->group; memory++)
        if (memory->key == key)
            return group_retain(memory->group);
    return NULL;
}

/* For a new group, which took a visit to `work` members. */
static struct group *remember(uint64_t key, struct group *group, uint32_t session, int work)
{
    static size_t turn;
    if (group->size > 0)
        group->session = session;
    if (work < LEAST_REMEMBERED_SIZE)
        return group;
    struct memory *oldest = &memories[turn++ % REMEMBERED_GROUPS];
    if (oldest->group)
        group_release(oldest->group);
    *oldest = (struct memory){key, group_retain(group)};
    return group;
}

/* Lists the members of `a` that are in `b`, or those that are not, and returns their number. */
static int list_members(int members[], const struct group *a, struct group *b, bool in_b)
{
    int size = 0;
    for (int i = 0; i < a->size; i++)
        if ((group_rank_of(b, group_world_rank(a, i)) != MPI_UNDEFINED) == in_b)
            members[size++] = group_world_rank(a, i);
    return size;
}

static struct group *filter(const struct group *a, struct group *b, bool in_b)
{
    int *members = xcalloc((size_t)a->size, sizeof *members);
    return group_listed(members, list_members(members, a, b, in_b));
}

struct group *group_filter(struct group *a, struct group *b, bool in_b)
{
    uint64_t key = key_of(FILTER, a, map_mix(group_digest(b), in_b));
    struct group *known = recall(key);
    return known ? known : remember(key, filter(a, b, in_b), a->session, a->size);
}

struct group *group_union(struct group *a, struct group *b)
{
    uint32_t session = a->size > 0 ? a->session : b->session;
    uint64_t key = key_of(UNION, a, map_mix(group_digest(b), session));
    struct group *known = recall(key);
    if (known)
        return known;
    int *members = xcalloc((size_t)a->size + (size_t)b->size, sizeof *members);
    for (int i = 0; i < a->size; i++)
        members[i] = group_world_rank(a, i);
    int size = a->size + list_members(members + a->size, b, a, false);
    return remember(key, group_listed(members, size), session, size);
}

struct group *group_in_session(struct group *group, uint32_t session)
{
    if (group->session == session)
        return group_retain(group);
    uint64_t key = key_of(ADOPTION, group, session);
    struct group *known = recall(key);
    return known ? known : remember(key, group_head(group, group->size), session, group->size);
}

int group_check_rank(const struct group *group, int64_t rank)
{
    if (rank >= 0 && rank < group->size)
        return MPI_SUCCESS;
    return error_raise(MPI_ERR_RANK, "rank %ld is named, but the group has %d members", rank, group->size);
}

/* The members named so far, each at most once. */
struct roll {
    const struct group *group;
    ARRAY_OF(int) members;
    struct map seen;
};

static int enrol(struct roll *roll, int64_t rank)
{
    if (group_check_rank(roll->group, rank))
        return MPI_ERR_RANK;
    if (map_get(&roll->seen, (uint64_t)rank))
        return error_raise(MPI_ERR_RANK, "rank %ld is named twice; name each rank once", rank);
    map_add(&roll->seen, (uint64_t)rank, roll);
    ARRAY_PUSH(roll->members, group_world_rank(roll->group, (int)rank));
    return MPI_SUCCESS;
}

static int enrol_range(struct roll *roll, int64_t first, int64_t last, int64_t stride)
{
    if (stride == 0 || (last - first) * stride < 0)
        return error_raise(MPI_ERR_ARG, "a stride of %ld never leads from rank %ld to rank %ld", stride, first, last);
    int error = MPI_SUCCESS;
    for (int64_t step = 0; !error && step <= (last - first) / stride; step++)
        error = enrol(roll, first + step * stride);
    return error;
}

int group_select(struct group *group, struct selection selection, struct group **made)
{
    size_t width = selection.has_ranges ? 3 : 1;
    const int *end = selection.numbers + width * (size_t)selection.count;
    uint64_t key = key_of(SELECTION, group, map_pair(selection.has_ranges, selection.excludes));
    for (const int *number = selection.numbers; number < end; number++)
        key = map_mix(key, (uint64_t)*number);
    *made = recall(key);
    if (*made)
        return MPI_SUCCESS;

    struct roll roll = {.group = group};
    int error = MPI_SUCCESS;
    for (const int *item = selection.numbers; !error && item < end; item += width)
        error = selection.has_ranges ? enrol_range(&roll, item[0], item[1], item[2]) : enrol(&roll, *item);
    map_clear(&roll.seen, NULL);
    if (error) {
        free(roll.members.items);
        return error;
    }
    struct group *named = group_listed(roll.members.items, (int)roll.members.count);
    if (selection.excludes) {
        *made = remember(key, filter(group, named, false), group->session, group->size);
        group_release(named);
    } else {
        *made = remember(key, named, group->session, named->size);
    }
    return MPI_SUCCESS;
}

#include "libsmpi/comm/group.h"

#include "libsmpi/comm/node_maps.h"
#include "libsmpi/object/error.h"

#include <string.h>

static struct group empty_group = {.object = PREDEFINED_OBJECT(OBJECT_GROUP, MPI_GROUP_EMPTY), .stride = 1};

struct group *group_spaced(int first, int stride, int size)
{
    if (size == 0)
        return &empty_group;
    struct group *group = pool_alloc(sizeof *group);
    *group = (struct group){
        .object = object_of_kind(OBJECT_GROUP), .size = size, .first = first, .stride = size > 1 ? stride : 1};
    return group;
}

struct group *group_listed(int *members, int size)
{
    int stride = size > 1 ? members[1] - members[0] : 1;
    struct group *group = group_spaced(size > 0 ? members[0] : 0, stride, size);
    for (int i = 2; i < size; i++) {
        if (members[i] - members[i - 1] != stride) {
            group->members = members;
            return group;
        }
    }
    free(members);
    return group;
}

void group_release(struct group *group)
{
    if (!object_release(&group->object))
        return;
    node_map_release(group);
    map_clear(&group->positions, NULL);
    free(group->members);
    object_free_late(&group->object, sizeof *group);
}

int group_rank_of(struct group *group, int world_rank)
{
    if (!group->members) {
        int distance = world_rank - group->first;
        int rank = distance / group->stride;
        return distance % group->stride == 0 && rank >= 0 && rank < group->size ? rank : MPI_UNDEFINED;
    }
    if (group->positions.count == 0)
        for (int i = 0; i < group->size; i++)
            map_add(&group->positions, (uint64_t)group->members[i], &group->members[i]);
    const int *member = map_get(&group->positions, (uint64_t)world_rank);
    return member ? (int)(member - group->members) : MPI_UNDEFINED;
}

int group_compare(struct group *a, struct group *b)
{
    if (a->size != b->size)
        return MPI_UNEQUAL;
    if (a == b || (!a->members && !b->members && a->first == b->first && a->stride == b->stride))
        return MPI_IDENT;
    int result = MPI_IDENT;
    for (int i = 0; i < a->size; i++) {
        if (group_world_rank(a, i) == group_world_rank(b, i))
            continue;
        if (group_rank_of(b, group_world_rank(a, i)) == MPI_UNDEFINED)
            return MPI_UNEQUAL;
        result = MPI_SIMILAR;
    }
    return result;
}

uint64_t group_digest(struct group *group)
{
    if (!group->digest) {
        group->digest = map_mix((uint64_t)group->size, map_pair((uint32_t)group->first, (uint32_t)group->stride));
        for (int rank = 0; group->members && rank < group->size; rank++)
            group->digest = map_mix(group->digest, (uint64_t)group->members[rank]);
    }
    return group->digest;
}

struct group *group_head(const struct group *group, int size)
{
    if (!group->members)
        return group_spaced(group->first, group->stride, size);
    return group_listed(memcpy(xcalloc((size_t)size, sizeof(int)), group->members, (size_t)size * sizeof(int)), size);
}

int group_from_handle(const char *name, MPI_Group handle, struct group **group)
{
    *group = handle == MPI_GROUP_EMPTY ? &empty_group : object_behind(handle, OBJECT_GROUP);
    if (*group)
        return MPI_SUCCESS;
    error_explain_handle(name, "group", handle == MPI_GROUP_NULL);
    return MPI_ERR_GROUP;
}

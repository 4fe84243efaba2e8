#include "libsmpi/datatype/value_index.h"

#include "kernel/base/map.h"
#include "libsmpi/api/calls.h"
#include "libsmpi/datatype/recipe.h"

#include <string.h>

enum order { LESS, EQUAL, GREATER, UNORDERED };

#define DEFINE_COMPARER(name, type, wide)                                                                              \
    static enum order compare_##name(const char *first, const char *second)                                            \
    {                                                                                                                  \
        type a;                                                                                                        \
        type b;                                                                                                        \
        memcpy(&a, first, sizeof a);                                                                                   \
        memcpy(&b, second, sizeof b);                                                                                  \
        return a < b ? LESS : a > b ? GREATER : a == b ? EQUAL : UNORDERED;                                            \
    }

INTEGER_ARITHMETICS(DEFINE_COMPARER)
REAL_ARITHMETICS(DEFINE_COMPARER)

#define INTEGER_ROW(name, type, wide) [ARITHMETIC_##name] = {compare_##name, true},
#define REAL_ROW(name, type, wide) [ARITHMETIC_##name] = {compare_##name, false},

static const struct ordering {
    enum order (*compare)(const char *first, const char *second);
    bool is_integer;
} ORDERINGS[ARITHMETICS] = {INTEGER_ARITHMETICS(INTEGER_ROW) REAL_ARITHMETICS(REAL_ROW)};

static enum order compare_member(const struct block *member, const char *first, const char *second)
{
    return ORDERINGS[member->type->arithmetic].compare(first + member->offset, second + member->offset);
}

void value_index_combine(bool wants_least, struct span in, struct span inout)
{
    const struct block *value = datatype_of(in.layout)->blocks.items;
    const struct block *index = value + 1;
    for (size_t i = 0; i < in.count; i++) {
        const char *from = span_slice(in, (ptrdiff_t)i, 1).address;
        char *to = span_slice(inout, (ptrdiff_t)i, 1).address;
        enum order order = compare_member(value, from, to);
        if (order == (wants_least ? LESS : GREATER) || (order == EQUAL && compare_member(index, from, to) == LESS)) {
            memcpy(to, from, value->type->layout.size);
            memcpy(to + index->offset, from + index->offset, index->type->layout.size);
        }
    }
}

static struct datatype *unnamed_pair(struct datatype *value, struct datatype *index)
{
    static struct map made;
    uint64_t key = map_mix((uintptr_t)value, (uintptr_t)index);
    struct datatype *type = map_get(&made, key);
    if (type)
        return type;
    type = datatype_new_pair(value, index);
    type->committed = true;
    type->layout.predefined = true;
    type->arithmetic = ARITHMETIC_VALUE_INDEX;
    type->recipe.combiner = MPI_COMBINER_VALUE_INDEX;
    recipe_add_type(type, value);
    recipe_add_type(type, index);
    map_add(&made, key, type);
    return type;
}

int mpi_type_get_value_index(struct datatype *value_type, struct datatype *index_type, MPI_Datatype *pair_type)
{
    *pair_type = datatype_named_pair(object_handle(&value_type->object), object_handle(&index_type->object));
    if (*pair_type == MPI_DATATYPE_NULL && ORDERINGS[value_type->arithmetic].compare &&
        ORDERINGS[index_type->arithmetic].is_integer)
        *pair_type = object_handle(&unnamed_pair(value_type, index_type)->object);
    return MPI_SUCCESS;
}

#include "libsmpi/datatype/amount.h"

/* Takes as many whole units as fit in what is left up to `goal`, but no more than `most`. Returns how many. */
static size_t take_units(struct amount *taken, struct amount unit, size_t most, int measure, size_t goal)
{
    size_t count = unit.in[measure] == 0 ? most : (goal - taken->in[measure]) / unit.in[measure];
    if (count > most)
        count = most;
    taken->in[IN_BYTES] += count * unit.in[IN_BYTES];
    taken->in[IN_ELEMENTS] += count * unit.in[IN_ELEMENTS];
    return count;
}

static struct amount amount_of(const struct datatype *type)
{
    return (struct amount){{type->layout.size, type->basic_elements}};
}

struct amount amount_within(const struct datatype *type, int measure, size_t goal)
{
    struct amount taken = {{0, 0}};
    take_units(&taken, amount_of(type), SIZE_MAX, measure, goal);
    while (type->layout.size > 0 && type->blocks.count > 0) {
        struct amount run = {{type->layout.size / type->repeat, type->basic_elements / type->repeat}};
        take_units(&taken, run, type->repeat, measure, goal);
        const struct block *block = type->blocks.items;
        while (take_units(&taken, amount_of(block->type), block->count, measure, goal) == block->count)
            block++;
        type = block->type;
    }
    return taken;
}

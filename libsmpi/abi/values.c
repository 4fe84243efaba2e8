#include "libsmpi/abi/values.h"

/* For a value that means nothing in its own interface, and something in the other. */
enum { MEANINGLESS = INT_MIN + 2 };

static int64_t side(const struct pair *pair, enum direction direction)
{
    return direction == TO_OURS ? pair->ours : pair->theirs;
}

static enum direction opposite(enum direction direction)
{
    return direction == TO_OURS ? TO_THEIRS : TO_OURS;
}

static const struct pair *find_pair(struct pairs pairs, int64_t value, enum direction whose)
{
    for (const struct pair *pair = pairs.items; pair < pairs.items + pairs.count; pair++)
        if (side(pair, whose) == value)
            return pair;
    return NULL;
}

/* An unknown bit becomes one that no interface uses. */
static int bits_turned(struct pairs pairs, int bits, enum direction direction)
{
    int turned = 0;
    for (const struct pair *pair = pairs.items; pair < pairs.items + pairs.count; pair++) {
        if (bits & side(pair, opposite(direction)))
            turned |= (int)side(pair, direction);
        bits &= ~(int)side(pair, opposite(direction));
    }
    return bits ? turned | 1 << 30 : turned;
}

int number_look_up(const struct layer *layer, enum family family, int value, enum direction direction)
{
    struct pairs pairs = layer->families[family];
    if (family == FAMILY_ASSERTION || family == FAMILY_ACCESS)
        return bits_turned(pairs, value, direction);
    const struct pair *pair = find_pair(pairs, value, opposite(direction));
    if (pair)
        return (int)side(pair, direction);
    /* The codes that a program adds follow the last one of each interface. */
    const struct pair last = {layer->last_error_code, MPI_ERR_LASTCODE};
    if (family == FAMILY_ERROR && value >= side(&last, opposite(direction))) {
        int64_t added = value - side(&last, opposite(direction)) + side(&last, direction);
        return added <= INT_MAX ? (int)added : value;
    }
    return find_pair(pairs, value, direction) ? MEANINGLESS : value;
}

word word_turned(const struct layer *layer, enum family family, word value, enum direction direction)
{
    const struct pair *pair = find_pair(layer->families[family], (int64_t)value, opposite(direction));
    return pair ? (word)side(pair, direction) : value;
}

void variable_search(struct layer_variable *variable, const struct program *program)
{
    const struct module *executable = program->modules.items;
    const struct elf_symbol *copy = elf_file_definition(executable->file, variable->name, NULL);
    variable->searched = program;
    variable->offset = copy ? executable->offset + copy->entry->st_value : 0;
}

bool layer_may_hold(const struct layer *layer, const struct rank *self, word address)
{
    const struct module *executable = rank_program(self)->modules.items;
    return address - (word)layer->objects < layer->object_bytes ||
           address - (word)module_start(executable, (size_t)rank_number(self)) <
               executable->bytes - sizeof(struct object);
}

void status_to_ours(const struct layer *layer, const int theirs[], MPI_Status *ours)
{
    const struct status_layout *layout = &layer->status;
    *ours = (MPI_Status){.MPI_SOURCE = number_turned(layer, FAMILY_RANK, theirs[layout->source], TO_OURS),
                         .MPI_TAG = number_turned(layer, FAMILY_TAG, theirs[layout->tag], TO_OURS),
                         .MPI_ERROR = number_turned(layer, FAMILY_ERROR, theirs[layout->error], TO_OURS)};
    size_t upper = (unsigned)theirs[layout->count + 1] >> layout->shares_cancelled;
    status_set_bytes(ours, upper << 32 | (unsigned)theirs[layout->count]);
    status_set_cancelled(ours, layout->shares_cancelled ? theirs[layout->cancelled] & 1 : theirs[layout->cancelled]);
}

/* libsmpi/abi/values.h: turns one constant, handle or status of an interface into ours, and back.
 * A value that is not valid stays so, and is left for the call to report. */
#ifndef LIBSMPI_ABI_VALUES_H
#define LIBSMPI_ABI_VALUES_H

#include "libsmpi/abi/layer.h"
#include "libsmpi/bindings/fortran.h"
#include "libsmpi/p2p/status.h"

#include <limits.h>

/* Where the arguments are constants, little of these functions is left. */
#define FOLDED static inline __attribute__((always_inline))

/* What a result holds until the call sets it. */
enum { UNWRITTEN = INT_MIN + 1 };
/* MPICH's predefined handles are all above this, and ours all below. */
enum { INTEGER_HANDLE_LIMIT = 1 << 26 };

enum direction { TO_OURS, TO_THEIRS };
int number_look_up(const struct layer *layer, enum family family, int value, enum direction direction);
word word_turned(const struct layer *layer, enum family family, word value, enum direction direction);

void variable_search(struct layer_variable *variable, const struct program *program);
/* Whether a predefined object may be at this address, which is then safe to read. */
bool layer_may_hold(const struct layer *layer, const struct rank *self, word address);
/* Gives the layer's dialect its functions. */
void layer_prepare_dialect(struct layer *layer);

FOLDED int number_turned(const struct layer *layer, enum family family, int value, enum direction direction)
{
    bool is_plain = family == FAMILY_ERROR ? value == MPI_SUCCESS : family <= FAMILY_TAG && value >= 0;
    return is_plain ? value : number_look_up(layer, family, value, direction);
}

FOLDED word variable_address(struct layer_variable *variable, const struct rank *self)
{
    const struct program *program = rank_program(self);
    if (variable->searched != program)
        variable_search(variable, program);
    if (!variable->offset)
        return (word)variable->original;
    return (word)program_image(program, (size_t)rank_number(self)) + variable->offset;
}

/* Our sentinel for theirs; or 0 if the address is not one. */
FOLDED word sentinel_to_ours(struct layer *layer, const struct rank *self, enum sentinel_use use, word address)
{
    for (struct sentinel *each = layer->sentinels[use]; each->variable.name; each++)
        if (variable_address(&each->variable, self) + each->offset == address)
            return (word)process_variable(self, VARIABLE_FORTRAN_SENTINELS) + each->ours;
    return 0;
}

FOLDED bool handle_is_integer(const struct layer *layer, enum handle_type type, bool in_fortran)
{
    return in_fortran || (type != HANDLE_FILE && layer->has_integer_handles);
}

/* It gives a Fortran handle for a Fortran handle. */
FOLDED word integer_to_ours(const struct layer *layer, enum handle_type type, int32_t handle, bool in_fortran)
{
    if (handle >= PREDEFINED_HANDLE_LIMIT && handle < INTEGER_HANDLE_LIMIT)
        return in_fortran ? (word)handle : (word)handle_from_fortran(handle);
    const struct predefined *known = &layer->predefined[layer->by_place[type][PLACE_OF(handle)]];
    return known->integer == handle ? known->ours : 0;
}

FOLDED word handle_to_ours(const struct layer *layer, const struct rank *self, struct layer_step step, word handle)
{
    if (handle_is_integer(layer, step.subject, step.in_fortran))
        return integer_to_ours(layer, step.subject, (int32_t)handle, step.in_fortran);
    if (handle < PREDEFINED_HANDLE_LIMIT)
        return step.subject == HANDLE_FILE && layer->has_integer_handles && !handle ? (word)MPI_FILE_NULL : 0;
    if (handle % _Alignof(struct object) != 0 || (step.may_be_garbage && !layer_may_hold(layer, self, handle)))
        return handle;
    const struct object *object = (const struct object *)handle;
    return (int)object->kind == OBJECT_OF_LAYER ? object->predefined : handle;
}

FOLDED word handle_to_theirs(struct layer *layer, const struct rank *self, enum handle_type type, word handle,
                             bool in_fortran)
{
    bool is_integer = handle_is_integer(layer, type, in_fortran);
    if (handle >= PREDEFINED_HANDLE_LIMIT)
        return is_integer && !in_fortran ? (word)handle_to_fortran((void *)handle) : handle;
    struct predefined *known = &layer->predefined[layer->by_ours[handle]];
    return is_integer || !known->object.name ? (uint32_t)known->integer : variable_address(&known->object, self);
}

void status_to_ours(const struct layer *layer, const int theirs[], MPI_Status *ours);

/* It leaves alone the fields that are UNWRITTEN. The hidden ones go with the source. */
FOLDED void status_to_theirs(const struct layer *layer, const MPI_Status *ours, int theirs[])
{
    const struct status_layout *layout = &layer->status;
    if (ours->MPI_ERROR != UNWRITTEN)
        theirs[layout->error] = number_turned(layer, FAMILY_ERROR, ours->MPI_ERROR, TO_THEIRS);
    if (ours->MPI_SOURCE == UNWRITTEN)
        return;
    theirs[layout->source] = number_turned(layer, FAMILY_RANK, ours->MPI_SOURCE, TO_THEIRS);
    theirs[layout->tag] = number_turned(layer, FAMILY_TAG, ours->MPI_TAG, TO_THEIRS);
    unsigned upper = (unsigned)ours->MPI_internal[STATUS_BYTES + 1];
    unsigned cancelled = (unsigned)ours->MPI_internal[STATUS_CANCELLED];
    theirs[layout->count] = ours->MPI_internal[STATUS_BYTES];
    theirs[layout->count + 1] = (int)upper;
    theirs[layout->cancelled] = (int)(layout->shares_cancelled ? upper << 1 | cancelled : cancelled);
}

#endif

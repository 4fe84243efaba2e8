/* libsmpi/abi/steps.h: takes the steps of a row. Where the program passes an address, our function gets that of a
 * copy in our own terms, and only what it has set is handed back, whatever the outcome. */
#ifndef LIBSMPI_ABI_STEPS_H
#define LIBSMPI_ABI_STEPS_H

#include "libsmpi/abi/values.h"

/* One call on its way through a layer. */
struct passage {
    struct layer *layer;
    struct rank *self;
    const word *given;
    word *passed; /* to our function */
};

/* The copy of one argument. */
struct copy {
    void *room; /* NULL if there is none */
    size_t count;
    union {
        MPI_Status statuses[4];
        ptrdiff_t descriptor[sizeof(struct descriptor) / sizeof(ptrdiff_t)];
    } small;
};

enum { REGISTER_COUNT = 6, GIVEN_SITE = 7 };

FOLDED word given_argument(const word given[], size_t position)
{
    return given[position < REGISTER_COUNT ? position : position - REGISTER_COUNT + GIVEN_SITE + 1];
}

/* Of the elements of an array. The arguments that it follows from must be ours already. */
size_t step_length(struct rank *self, const word passed[], struct layer_step step);
void step_return_text(struct layer_step step, const char *ours, char *theirs, int *length);
void step_return_changed_status(const struct layer *layer, const MPI_Status *ours, int theirs[]);

FOLDED size_t our_bytes(struct layer_step step)
{
    switch (step.element) {
    case ELEMENT_STATUS:
        return sizeof(MPI_Status);
    case ELEMENT_TEXT:
        return MPI_MAX_LIBRARY_VERSION_STRING;
    case ELEMENT_HANDLE:
        return step.in_fortran ? sizeof(MPI_Fint) : sizeof(word);
    default:
        return step.element == ELEMENT_WORD ? sizeof(word) : sizeof(int);
    }
}

FOLDED size_t their_bytes(const struct layer *layer, struct layer_step step)
{
    if (step.element == ELEMENT_HANDLE)
        return handle_is_integer(layer, step.subject, step.in_fortran) ? sizeof(int) : sizeof(word);
    return step.element == ELEMENT_STATUS ? layer->status.ints * sizeof(int) : our_bytes(step);
}

FOLDED word load(const void *address, size_t bytes)
{
    word whole = 0;
    uint32_t half = 0;
    if (bytes == sizeof whole)
        memcpy(&whole, address, sizeof whole);
    else
        memcpy(&half, address, sizeof half);
    return whole | half;
}

FOLDED void store(void *address, size_t bytes, word value)
{
    if (bytes == sizeof value)
        memcpy(address, &value, sizeof value);
    else
        memcpy(address, &(uint32_t){(uint32_t)value}, sizeof(uint32_t));
}

FOLDED word value_to_ours(struct passage passage, struct layer_step step, word value)
{
    if (step.element == ELEMENT_HANDLE)
        return handle_to_ours(passage.layer, passage.self, step, value);
    /* What stands for a buffer is a small number, of either sign. */
    if (step.element == ELEMENT_WORD && step.subject == FAMILY_BUFFER && value + PAGE_BYTES > 2 * (word)PAGE_BYTES)
        return value;
    if (step.element == ELEMENT_WORD)
        return word_turned(passage.layer, step.subject, value, TO_OURS);
    return (uint32_t)number_turned(passage.layer, step.subject, (int)value, TO_OURS);
}

FOLDED void copy_element(struct passage passage, struct layer_step step, const void *theirs, void *ours)
{
    if (step.element == ELEMENT_TEXT)
        *(char *)ours = '\0';
    else if (step.element == ELEMENT_STATUS && step.flow == FLOW_WRITTEN)
        ((MPI_Status *)ours)->MPI_SOURCE = ((MPI_Status *)ours)->MPI_ERROR = UNWRITTEN;
    else if (step.element == ELEMENT_STATUS)
        status_to_ours(passage.layer, theirs, ours);
    else if (step.flow == FLOW_WRITTEN)
        store(ours, our_bytes(step), step.element == ELEMENT_HANDLE ? 0 : (word)UNWRITTEN);
    else
        store(ours, our_bytes(step), value_to_ours(passage, step, load(theirs, their_bytes(passage.layer, step))));
}

/* A call changes a handle only by making it null. What it has not changed may be a constant. */
FOLDED void return_handle(struct passage passage, struct layer_step step, word ours, void *theirs)
{
    if (!ours || (step.flow == FLOW_BOTH && ours >= PREDEFINED_HANDLE_LIMIT))
        return;
    size_t bytes = their_bytes(passage.layer, step);
    word handle = handle_to_theirs(passage.layer, passage.self, step.subject, ours, step.in_fortran);
    if (step.flow == FLOW_WRITTEN || load(theirs, bytes) != handle)
        store(theirs, bytes, handle);
}

FOLDED void return_element(struct passage passage, struct layer_step step, const void *ours, void *theirs)
{
    if (step.element == ELEMENT_TEXT)
        step_return_text(step, ours, theirs, step.length_at ? (int *)passage.passed[step.length_at] : NULL);
    else if (step.element == ELEMENT_STATUS && step.flow == FLOW_WRITTEN)
        status_to_theirs(passage.layer, ours, theirs);
    else if (step.element == ELEMENT_STATUS)
        step_return_changed_status(passage.layer, ours, theirs);
    else if (step.element == ELEMENT_HANDLE)
        return_handle(passage, step, load(ours, our_bytes(step)), theirs);
    else if (*(const int *)ours != UNWRITTEN)
        *(int *)theirs = number_turned(passage.layer, step.subject, *(const int *)ours, TO_THEIRS);
}

FOLDED word section_to_ours(struct passage passage, struct layer_step step, word argument, struct copy *copy)
{
    struct descriptor *theirs = (struct descriptor *)argument;
    word sentinel = sentinel_to_ours(passage.layer, passage.self, step.subject, (word)theirs->address);
    if (!sentinel)
        return argument;
    struct descriptor scalar = {.address = (char *)sentinel, .element_bytes = sizeof(MPI_Fint)};
    return (word)memcpy(copy->small.descriptor, &scalar, sizeof scalar);
}

FOLDED word argument_to_ours(struct passage passage, struct layer_step step, word argument, struct copy *copy)
{
    if (step.element == ELEMENT_SECTION)
        return section_to_ours(passage, step, argument, copy);
    if (step.element == ELEMENT_SENTINEL || (step.element == ELEMENT_STATUS && step.in_fortran)) {
        word sentinel = sentinel_to_ours(passage.layer, passage.self, step.subject, argument);
        if (sentinel || step.element == ELEMENT_SENTINEL)
            return sentinel ? sentinel : argument;
    }
    if (step.flow == FLOW_BY_VALUE)
        return value_to_ours(passage, step, argument);
    if (!argument || (step.element == ELEMENT_STATUS && argument == passage.layer->status_ignore))
        return 0;
    size_t count = step.length == LENGTH_ONE ? 1 : step_length(passage.self, passage.passed, step);
    char *room = count * our_bytes(step) <= sizeof copy->small ? &copy->small : pool_alloc(count * our_bytes(step));
    for (size_t i = 0; i < count; i++)
        copy_element(passage, step, (char *)argument + i * their_bytes(passage.layer, step),
                     room + i * our_bytes(step));
    copy->room = room;
    copy->count = count;
    return (word)room;
}

FOLDED void step_before(struct passage passage, struct layer_step step, struct copy *copy)
{
    copy->room = NULL;
    copy->count = 0;
    passage.passed[step.position] = argument_to_ours(passage, step, given_argument(passage.given, step.position), copy);
}

FOLDED void step_after(struct passage passage, struct layer_step step, struct copy *copy)
{
    if (step.flow == FLOW_BY_VALUE || !copy->room)
        return;
    char *theirs = (char *)given_argument(passage.given, step.position);
    size_t count = step.length == LENGTH_ONE ? 1 : copy->count;
    for (size_t i = 0; step.flow != FLOW_READ && i < count; i++)
        return_element(passage, step, (char *)copy->room + i * our_bytes(step),
                       theirs + i * their_bytes(passage.layer, step));
    if (count * our_bytes(step) > sizeof copy->small)
        pool_free(copy->room, count * our_bytes(step));
}

/* Between these two, our function takes the program's call site, and its dialect. */
FOLDED struct rank *passage_enter(struct translated_call *frame, const struct row *row, const word given[])
{
    *frame =
        (struct translated_call){{row->name, (void *)given[GIVEN_SITE], .is_translated = true}, &row->layer->dialect};
    return call_enter(&frame->call);
}

/* An error handler may have left the frame already. */
FOLDED void passage_leave(struct rank *self, const struct translated_call *frame)
{
    self->current->call = frame->call.outer;
}

/* `ierror` is 0 if Fortran has left it out. */
FOLDED struct result passage_outcome(const struct layer *layer, int outcome, word ierror)
{
    outcome = number_turned(layer, FAMILY_ERROR, outcome, TO_THEIRS);
    if (ierror)
        *(MPI_Fint *)ierror = outcome;
    return (struct result){.integer = (word)outcome};
}

#endif

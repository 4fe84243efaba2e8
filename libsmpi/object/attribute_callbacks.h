/* libsmpi/object/attribute_callbacks.h: an attribute's value and callbacks, in the language of each.
 * C stores a pointer and Fortran an integer. Fortran sees C's pointer as an integer, and C sees a pointer to
 * Fortran's integer. */
#ifndef LIBSMPI_OBJECT_ATTRIBUTE_CALLBACKS_H
#define LIBSMPI_OBJECT_ATTRIBUTE_CALLBACKS_H

#include "libsmpi/api/arguments.h"

struct attribute_value {
    void *word; /* x86 is little-endian, so its address is also that of a default INTEGER */
    bool from_fortran;
};

struct attribute_key {
    int number;
    bool in_fortran;
    struct attribute_callbacks callbacks;
    void *extra_state;
    const struct dialect *dialect;
};

static inline void *attribute_seen_from(struct attribute_value *value, bool fortran)
{
    return value->from_fortran && !fortran ? (void *)&value->word : value->word;
}

/* These return what the callback does. `handle` is C's. */
int attribute_call_copier(const struct attribute_key *key, void *handle, struct attribute_value *value,
                          struct attribute_value *copy, int *wanted);
int attribute_call_deleter(const struct attribute_key *key, void *handle, struct attribute_value *value);

#endif

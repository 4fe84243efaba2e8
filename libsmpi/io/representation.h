/* libsmpi/io/representation.h: how data looks in a file: as in memory, in external32, or as a program's callbacks make
 * it. Representations last as long as the process. Functions that return an int return an MPI error code. */
#ifndef LIBSMPI_IO_REPRESENTATION_H
#define LIBSMPI_IO_REPRESENTATION_H

#include "libsmpi/datatype/datatype.h"

struct representation {
    const char *name;
    enum { REPRESENTATION_NATIVE, REPRESENTATION_EXTERNAL, REPRESENTATION_REGISTERED } kind;
    /* Of a registered one. */
    MPI_Datarep_conversion_function *read, *write;
    MPI_Datarep_extent_function *extent;
    void *extra_state;
    const struct dialect *dialect;
    bool in_fortran, large;
    struct representation *next; /* of its rank */
};

const struct representation *representation_native(void);
int representation_find(struct rank *self, const char *name, const struct representation **found);

/* Gives a reference to the type as it lies in a file. Its basic elements have their sizes there, with no padding.
 * Displacements that were given in elements follow those sizes, and those given in bytes stay. */
int representation_translate(const struct representation *representation, struct datatype *type,
                             struct datatype **translated);

/* Data as the program holds it, and packed as the file does. */
struct rendering {
    const struct representation *representation;
    struct span memory;
    const struct datatype *translated; /* the type of `memory` */
    char *packed;
};

int representation_encode(const struct rendering *rendering);
/* Takes the first `bytes` of the packed data. */
int representation_decode(const struct rendering *rendering, size_t bytes);
/* What those bytes amount to in memory. */
size_t representation_memory_bytes(const struct rendering *rendering, size_t bytes);

#endif

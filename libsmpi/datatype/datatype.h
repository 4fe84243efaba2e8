/* libsmpi/datatype/datatype.h: datatypes, as trees. A type is `repeat` runs of its blocks, `stride` bytes apart,
 * and a block is some elements of another type. So a description is as small as the call that made it. */
#ifndef LIBSMPI_DATATYPE_DATATYPE_H
#define LIBSMPI_DATATYPE_DATATYPE_H

#include "libsmpi/api/arguments.h"
#include "libsmpi/datatype/arithmetic.h"
#include "libsmpi/object/error.h"
#include "libsmpi/object/object.h"

struct block {
    ptrdiff_t offset;
    size_t count;
    struct datatype *type; /* retained */
};

/* The arguments that a type was made from, for MPI_Type_get_contents. */
struct recipe {
    int combiner;
    ARRAY_OF(int) integers;
    ARRAY_OF(MPI_Aint) addresses;
    bool large; /* a large-count call made it */
    ARRAY_OF(MPI_Count) large_counts;
    ARRAY_OF(struct datatype *) types; /* retained */
};

struct datatype {
    struct object object;
    bool committed;
    bool one_run;                  /* the data of one element is contiguous, and in order */
    bool fixed_lower, fixed_upper; /* a marker or a resizing set the bound, so the types built on it inherit it */
    struct layout layout;
    ptrdiff_t lower; /* MPI's lb */
    uint64_t shape;  /* a hash of where the bytes of one element lie, from the lowest; 0 in a basic type */
    size_t alignment;
    size_t basic_elements; /* in one element */
    size_t repeat;
    ptrdiff_t stride;
    ARRAY_OF(struct block) blocks; /* none in a basic type */
    uint32_t handles;              /* that the program holds; the other references are ours */
    struct recipe recipe;
    const char *name;
    enum arithmetic arithmetic;
};

enum { FIRST_DATATYPE_HANDLE = 512, DATATYPE_HANDLES = 256 };
extern struct datatype *predefined_datatypes[DATATYPE_HANDLES];

/* Makes the predefined types. */
void datatypes_init(void);
/* An empty derived type, to be given its blocks and then sealed. */
struct datatype *datatype_new(size_t repeat, ptrdiff_t stride);
/* One with no blocks, which needs no sealing. */
struct datatype *datatype_new_basic(size_t bytes);
/* A sealed one, laid out as a struct of the two. */
struct datatype *datatype_new_pair(struct datatype *value, struct datatype *location);
/* Such as MPI_DOUBLE_INT, or MPI_DATATYPE_NULL if there is none. */
MPI_Datatype datatype_named_pair(MPI_Datatype value, MPI_Datatype location);
void datatype_add_block(struct datatype *type, ptrdiff_t offset, size_t count, struct datatype *element);
/* Works out the size and the bounds. Returns false if they overflow. */
bool datatype_seal(struct datatype *type);
/* Rounds the extent up as C does for a struct, unless the upper bound is fixed. */
void datatype_pad(struct datatype *type);
void datatype_resize(struct datatype *type, ptrdiff_t lower, ptrdiff_t extent);
void datatype_destroy(struct datatype *type);

static inline void datatype_release(struct datatype *type)
{
    if (object_release(&type->object))
        datatype_destroy(type);
}

static inline struct datatype *datatype_of(const struct layout *layout)
{
    return CONTAINER_OF(layout, struct datatype, layout);
}

/* Whether the data of so many elements is one run. */
static inline bool datatype_is_contiguous(const struct datatype *type, size_t count)
{
    return type->one_run && (count <= 1 || type->layout.extent == (ptrdiff_t)type->layout.size);
}

/* NULL if the handle is not valid. */
static inline struct datatype *datatype_behind(MPI_Datatype handle)
{
    uintptr_t index = (uintptr_t)handle - FIRST_DATATYPE_HANDLE;
    return index < DATATYPE_HANDLES ? predefined_datatypes[index] : object_behind(handle, OBJECT_DATATYPE);
}

static inline int datatype_from_handle(const char *name, MPI_Datatype handle, struct datatype **type)
{
    *type = datatype_behind(handle);
    if (*type)
        return MPI_SUCCESS;
    error_explain_handle(name, "datatype", handle == MPI_DATATYPE_NULL);
    return MPI_ERR_TYPE;
}

/* The span of `count` elements of a predefined type, for our own messages. */
static inline struct span datatype_own_span(void *address, size_t count, MPI_Datatype handle)
{
    return (struct span){address, count, &datatype_behind(handle)->layout};
}

int datatype_check_unusual_span(const char *name, const void *address, MPI_Count count, MPI_Datatype handle,
                                struct span *span);

/* Checks the three arguments that describe the buffer `name`. */
static inline int datatype_span(const char *name, const void *address, MPI_Count count, MPI_Datatype handle,
                                struct span *span)
{
    struct datatype *type = datatype_behind(handle);
    if (!type || !type->committed || count < 0 || (uintptr_t)address <= (uintptr_t)MPI_IN_PLACE)
        return datatype_check_unusual_span(name, address, count, handle, span);
    *span = (struct span){(char *)address, (size_t)count, &type->layout};
    return MPI_SUCCESS;
}

#endif

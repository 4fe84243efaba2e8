/* libsmpi/object/object.h: what the objects behind MPI's handles have in common.
 * A handle is the object's address, or a small number for a predefined one. Objects come from the pool, whose
 * memory stays mapped, so a handle that was freed is nearly always recognised. */
#ifndef LIBSMPI_OBJECT_OBJECT_H
#define LIBSMPI_OBJECT_OBJECT_H

#include "kernel/base/pool.h"

#include <stdint.h>

/* Values that stray memory is unlikely to hold. */
enum object_kind {
    OBJECT_FREED,
    OBJECT_COMM = 0x5a3c9e01,
    OBJECT_DATATYPE,
    OBJECT_ERRHANDLER,
    OBJECT_FILE,
    OBJECT_GROUP,
    OBJECT_INFO,
    OBJECT_MESSAGE,
    OBJECT_OP,
    OBJECT_REQUEST,
    OBJECT_SESSION,
    OBJECT_WIN,
    OBJECT_T_ENUM,
    OBJECT_T_CVAR_HANDLE,
    OBJECT_T_PVAR_HANDLE,
    OBJECT_T_PVAR_SESSION,
    OBJECT_T_EVENT_REGISTRATION,
    OBJECT_T_EVENT_INSTANCE,
};

/* The words for a kind, in messages. */
struct object_term {
    enum object_kind kind;
    const char *noun, *freed_by;
};
const struct object_term *object_term(enum object_kind kind);

enum { PREDEFINED_HANDLE_LIMIT = 4096 };

/* The first member of every object. The pool overwrites the first two fields of a free block, never `kind`. */
struct object {
    uint32_t references;
    uint32_t predefined; /* its handle, or 0; a predefined object lasts for ever */
    enum object_kind kind;
    int fortran_handle; /* 0 until Fortran first sees it */
};

#define PREDEFINED_OBJECT(kind, handle)                                                                                \
    {                                                                                                                  \
        1, (uint32_t)(uintptr_t)(handle), kind, 0                                                                      \
    }

static inline struct object object_of_kind(enum object_kind kind)
{
    return (struct object){1, 0, kind, 0};
}

static inline void *object_handle(struct object *object)
{
    return object->predefined ? (void *)(uintptr_t)object->predefined : object;
}

/* The object behind a handle that is not predefined, or NULL if it is no live one of this kind. */
static inline void *object_behind(void *handle, enum object_kind kind)
{
    uintptr_t address = (uintptr_t)handle;
    if (address < PREDEFINED_HANDLE_LIMIT || address % sizeof(void *) != 0)
        return NULL;
    return ((struct object *)handle)->kind == kind ? handle : NULL;
}

static inline void object_retain(struct object *object)
{
    if (!object->predefined)
        object->references++;
}

/* Returns true if that was the last reference: the caller then frees the object. */
static inline bool object_release(struct object *object)
{
    return !object->predefined && --object->references == 0;
}

/* Lets another object have its Fortran handle. */
void object_drop_fortran_handle(struct object *object);

/* From now on its handles, in either language, are not valid. */
static inline void object_invalidate(struct object *object)
{
    if (object->fortran_handle)
        object_drop_fortran_handle(object);
    object->kind = OBJECT_FREED;
}

static inline void object_free(struct object *object, size_t bytes)
{
    object_invalidate(object);
    pool_free(object, bytes);
}

/* The same, but the next objects do not take its address, so that a stale copy of its handle is still recognised. */
void object_free_late(struct object *object, size_t bytes);

#endif

#include "libsmpi/object/fortran_handle.h"

#include "libsmpi/object/object.h"

struct slot {
    struct object *object; /* NULL while it is free */
    MPI_Fint next_free;
};

static ARRAY_OF(struct slot) slots;
static MPI_Fint first_free; /* a handle, or 0 */

static struct slot *slot_of(MPI_Fint handle)
{
    return &slots.items[handle - PREDEFINED_HANDLE_LIMIT];
}

static MPI_Fint take_slot(struct object *object)
{
    if (!first_free) {
        first_free = PREDEFINED_HANDLE_LIMIT + (MPI_Fint)slots.count;
        ARRAY_PUSH(slots, ((struct slot){NULL, 0}));
    }
    MPI_Fint handle = first_free;
    first_free = slot_of(handle)->next_free;
    slot_of(handle)->object = object;
    return handle;
}

void object_drop_fortran_handle(struct object *object)
{
    *slot_of(object->fortran_handle) = (struct slot){NULL, first_free};
    first_free = object->fortran_handle;
    object->fortran_handle = 0;
}

MPI_Fint handle_to_fortran(void *handle)
{
    if ((uintptr_t)handle < PREDEFINED_HANDLE_LIMIT)
        return (MPI_Fint)(uintptr_t)handle;
    struct object *object = handle;
    if (!object->fortran_handle && object->kind != OBJECT_FREED)
        object->fortran_handle = take_slot(object);
    return object->fortran_handle;
}

void *handle_from_fortran(MPI_Fint handle)
{
    if (handle < PREDEFINED_HANDLE_LIMIT)
        return handle > 0 ? (void *)(uintptr_t)handle : NULL;
    return (size_t)(handle - PREDEFINED_HANDLE_LIMIT) < slots.count ? slot_of(handle)->object : NULL;
}

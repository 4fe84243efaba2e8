#include "libsmpi/bindings/fortran.h"

#include <string.h>

/* No rank uses this one. It makes the linker export a program's own, which the loader must be able to find. */
EXPORTED _Alignas(32) MPI_Fint smpi_sentinels_[sizeof(struct sentinels) / sizeof(MPI_Fint)];
_Static_assert(offsetof(struct sentinels, status_ignore) == 2 * sizeof(MPI_Fint), "MPI_F_STATUS_IGNORE says so");

struct rank *fortran_enter(struct call *call, const char *name, void *site)
{
    *call = (struct call){name, site, .is_stand_in = true};
    return call_enter(call);
}

void fortran_leave(struct rank *self, int outcome, MPI_Fint *ierror)
{
    call_leave(self);
    if (ierror)
        *ierror = outcome;
}

void fortran_fail(struct rank *self, int error, MPI_Fint *ierror)
{
    binding_fail(self, error);
    if (ierror)
        *ierror = error;
}

void fortran_copy_handle(const void *from, void *to)
{
    memcpy(to, from, sizeof(MPI_Fint));
}

void fortran_copy_status(const void *from, void *to)
{
    memcpy(to, from, sizeof(MPI_Status));
}

struct scratch {
    struct scratch *next;
    size_t bytes;
    void *room[];
};

void *fortran_take_scratch(struct scratch **scratch, size_t bytes)
{
    struct scratch *block = pool_alloc(sizeof *block + bytes);
    block->next = *scratch;
    block->bytes = sizeof *block + bytes;
    *scratch = block;
    return block->room;
}

void fortran_free_scratch(struct scratch *scratch)
{
    while (scratch) {
        struct scratch *next = scratch->next;
        pool_free(scratch, scratch->bytes);
        scratch = next;
    }
}

static size_t array_bytes(int count, size_t element_bytes)
{
    return count > 0 ? (size_t)count * element_bytes : 0;
}

void *fortran_handles(struct scratch **scratch, const MPI_Fint handles[], int count)
{
    void **c_handles = fortran_take_scratch(scratch, array_bytes(count, sizeof *c_handles));
    for (int i = 0; i < count; i++)
        c_handles[i] = handle_from_fortran(handles[i]);
    return c_handles;
}

void *fortran_room_for_handles(struct scratch **scratch, int count)
{
    size_t bytes = array_bytes(count, sizeof(void *));
    return memset(fortran_take_scratch(scratch, bytes), 0, bytes);
}

static void *handle_at(const void *c_handles, int position)
{
    void *handle = NULL;
    memcpy(&handle, (const char *)c_handles + (size_t)position * sizeof handle, sizeof handle);
    return handle;
}

void fortran_store_handles(MPI_Fint handles[], const void *c_handles, int count)
{
    for (int i = 0; i < count; i++)
        if (handle_at(c_handles, i))
            handles[i] = handle_to_fortran(handle_at(c_handles, i));
}

/* A handle that is unchanged is not written: it may be a constant. */
void fortran_nullify_handles(MPI_Fint handles[], const void *c_handles, int count)
{
    for (int i = 0; i < count; i++) {
        uintptr_t handle = (uintptr_t)handle_at(c_handles, i);
        if (handle > 0 && handle < PREDEFINED_HANDLE_LIMIT && handles[i] != (MPI_Fint)handle)
            handles[i] = (MPI_Fint)handle;
    }
}

int fortran_block_count(struct rank *self, const void *buffer, MPI_Comm handle, enum block_peers peers)
{
    struct comm *comm = NULL;
    if (buffer == MPI_IN_PLACE || check_initialized(self) || comm_from_handle(self, "comm", handle, &comm))
        return 0;
    if (peers == ALL_PEERS || !comm->topology)
        return comm->peers->size;
    struct neighbours neighbours = topology_neighbours(comm);
    return peers == SOURCES ? neighbours.source_count : neighbours.destination_count;
}

MPI_Aint *fortran_widen(struct scratch **scratch, const MPI_Fint values[], int count)
{
    MPI_Aint *wide = fortran_take_scratch(scratch, array_bytes(count, sizeof *wide));
    for (int i = 0; i < count; i++)
        wide[i] = values[i];
    return wide;
}

void fortran_shift_indices(int indices[], const int *count, int outcome)
{
    if (outcome != MPI_SUCCESS && outcome != MPI_ERR_IN_STATUS)
        return;
    for (int i = 0; i < *count; i++)
        indices[i]++;
}

char *fortran_text(struct scratch **scratch, const char *text, size_t length)
{
    while (length > 0 && text[length - 1] == ' ')
        length--;
    char *c_text = fortran_take_scratch(scratch, length + 1);
    memcpy(c_text, text, length);
    c_text[length] = '\0';
    return c_text;
}

char *fortran_stripped_text(struct scratch **scratch, const char *text, size_t length)
{
    char *c_text = fortran_text(scratch, text, length);
    return c_text + strspn(c_text, " ");
}

char *fortran_room_for_text(struct scratch **scratch)
{
    return fortran_take_scratch(scratch, MPI_MAX_LIBRARY_VERSION_STRING);
}

void fortran_store_text(char *text, size_t length, const char *c_text)
{
    size_t used = strnlen(c_text, length);
    memcpy(text, c_text, used);
    memset(text + used, ' ', length - used);
}

static void *automatic_buffer(const struct rank *self)
{
    struct sentinels *sentinels = process_variable(self, VARIABLE_FORTRAN_SENTINELS);
    return &sentinels->buffer_automatic;
}

void *fortran_attached_buffer(const struct rank *self, void *buffer)
{
    return buffer == automatic_buffer(self) ? MPI_BUFFER_AUTOMATIC : buffer;
}

void fortran_store_detached(const struct rank *self, void **address)
{
    if (*address == MPI_BUFFER_AUTOMATIC)
        *address = automatic_buffer(self);
}

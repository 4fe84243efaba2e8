#include "libsmpi/io/representation.h"

#include "libsmpi/api/calls.h"
#include "libsmpi/datatype/amount.h"
#include "libsmpi/datatype/external.h"
#include "libsmpi/datatype/pack.h"
#include "libsmpi/job/call.h"
#include "libsmpi/loader/launcher.h"
#include "libsmpi/object/dialect.h"
#include "libsmpi/object/registry.h"

#include <limits.h>
#include <string.h>

static const struct representation PREDEFINED[] = {
    {"native", .kind = REPRESENTATION_NATIVE},
    {"internal", .kind = REPRESENTATION_NATIVE},
    {EXTERNAL_NAME, .kind = REPRESENTATION_EXTERNAL},
};

const struct representation *representation_native(void)
{
    return &PREDEFINED[0];
}

int representation_find(struct rank *self, const char *name, const struct representation **found)
{
    for (*found = PREDEFINED; *found < PREDEFINED + COUNT_OF(PREDEFINED); ++*found)
        if (strcasecmp((*found)->name, name) == 0)
            return MPI_SUCCESS;
    for (*found = registry_of(self)->representations; *found; *found = (*found)->next)
        if (strcmp((*found)->name, name) == 0)
            return MPI_SUCCESS;
    return error_raise(MPI_ERR_UNSUPPORTED_DATAREP,
                       "datarep is '%s'; pass native, internal, external32, or one that this rank has registered",
                       name);
}

int mpi_register_datarep(struct rank *self, const char *datarep, MPI_Datarep_conversion_function *read_conversion_fn,
                         MPI_Datarep_conversion_function *write_conversion_fn,
                         MPI_Datarep_extent_function *dtype_file_extent_fn, void *extra_state, bool large)
{
    const struct representation *known = NULL;
    if (*datarep == '\0' || strlen(datarep) >= MPI_MAX_DATAREP_STRING)
        return error_raise(MPI_ERR_ARG, "datarep has %zu characters; give it some, below MPI_MAX_DATAREP_STRING",
                           strlen(datarep));
    if (representation_find(self, datarep, &known) == MPI_SUCCESS)
        return error_raise(MPI_ERR_DUP_DATAREP, "datarep is '%s', which is defined already; choose another name",
                           datarep);
    struct registry *registry = registry_of(self);
    struct representation *made = xmalloc(sizeof *made);
    *made = (struct representation){.name = xstrdup(datarep),
                                    .kind = REPRESENTATION_REGISTERED,
                                    .read = read_conversion_fn,
                                    .write = write_conversion_fn,
                                    .extent = dtype_file_extent_fn,
                                    .extra_state = extra_state,
                                    .in_fortran = self->current->call->from_fortran,
                                    .large = large,
                                    .dialect = call_dialect(self->current->call),
                                    .next = registry->representations};
    registry->representations = made;
    return MPI_SUCCESS;
}

/* In Fortran it is a routine, whose address the program may know only through a gate. So its answer tells it. */
enum { NO_CONVERSION = INT_MIN };

EXPORTED void mpi_conversion_fn_null_(void *userbuf, const MPI_Fint *datatype, const void *count, void *filebuf,
                                      const MPI_Offset *position, void *extra_state, MPI_Fint *ierror)
{
    (void)userbuf, (void)datatype, (void)count, (void)filebuf, (void)position, (void)extra_state;
    *ierror = NO_CONVERSION;
}

EXPORTED __typeof__(mpi_conversion_fn_null_) mpi_conversion_fn_null_c_
    __attribute__((alias("mpi_conversion_fn_null_")));

static int call_converter(const struct rendering *rendering, MPI_Datarep_conversion_function *function, MPI_Count count,
                          MPI_Offset position)
{
    const struct representation *representation = rendering->representation;
    void *type =
        dialect_show_handle(representation->dialect, object_handle(&datatype_of(rendering->memory.layout)->object),
                            representation->in_fortran);
    char *memory = rendering->memory.address;
    char *packed = rendering->packed + amount_within(rendering->translated, IN_ELEMENTS, (size_t)position).in[IN_BYTES];
    void (*untyped)(void) = (void (*)(void))function;
    MPI_Fint error = MPI_SUCCESS;
    /* x86 is little-endian, so the address of `count` is also that of a default INTEGER. */
    if (representation->in_fortran)
        ((__typeof__(mpi_conversion_fn_null_) *)untyped)(memory, &(MPI_Fint){(MPI_Fint)(intptr_t)type}, &count, packed,
                                                         &position, representation->extra_state, &error);
    else if (representation->large)
        error = ((MPI_Datarep_conversion_function_c *)untyped)(memory, type, count, packed, position,
                                                               representation->extra_state);
    else
        error = function(memory, type, (int)count, packed, position, representation->extra_state);
    return error;
}

/* Returns NO_CONVERSION if the bytes are to be taken as they are. */
static int convert(const struct rendering *rendering, MPI_Datarep_conversion_function *function, size_t bytes)
{
    const char *name = rendering->representation->name;
    MPI_Count items = (MPI_Count)amount_within(rendering->translated, IN_BYTES, bytes).in[IN_ELEMENTS];
    int error = function ? MPI_SUCCESS : NO_CONVERSION;
    for (MPI_Count done = 0; done < items && !error; done += INT_MAX)
        error = call_converter(rendering, function, items - done < INT_MAX ? items - done : INT_MAX, done);
    if (error == NO_CONVERSION && rendering->translated->layout.size != rendering->memory.layout->size)
        return error_raise(MPI_ERR_CONVERSION,
                           "datarep '%s' changes the size of datatype; give it a conversion function", name);
    if (error && error != NO_CONVERSION)
        return error_raise(MPI_ERR_CONVERSION, "the conversion function of datarep '%s' returned %d", name, error);
    return error;
}

int representation_encode(const struct rendering *rendering)
{
    if (rendering->representation->kind == REPRESENTATION_EXTERNAL) {
        external_pack(rendering->memory, rendering->packed);
        return MPI_SUCCESS;
    }
    size_t bytes = rendering->memory.count * rendering->translated->layout.size;
    int error = convert(rendering, rendering->representation->write, bytes);
    if (error != NO_CONVERSION)
        return error;
    span_pack(rendering->memory, rendering->packed, bytes);
    return MPI_SUCCESS;
}

int representation_decode(const struct rendering *rendering, size_t bytes)
{
    if (rendering->representation->kind == REPRESENTATION_EXTERNAL) {
        external_unpack(rendering->packed, bytes, rendering->memory);
        return MPI_SUCCESS;
    }
    int error = convert(rendering, rendering->representation->read, bytes);
    if (error != NO_CONVERSION)
        return error;
    span_unpack(rendering->packed, rendering->memory, bytes);
    return MPI_SUCCESS;
}

size_t representation_memory_bytes(const struct rendering *rendering, size_t bytes)
{
    if (rendering->representation->kind == REPRESENTATION_NATIVE)
        return bytes;
    size_t items = amount_within(rendering->translated, IN_BYTES, bytes).in[IN_ELEMENTS];
    return amount_within(datatype_of(rendering->memory.layout), IN_ELEMENTS, items).in[IN_BYTES];
}

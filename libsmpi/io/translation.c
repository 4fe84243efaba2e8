/* A datatype as it lies in a file whose representation is not the native one. */
#include "kernel/base/map.h"
#include "libsmpi/datatype/external.h"
#include "libsmpi/io/representation.h"
#include "libsmpi/object/dialect.h"

struct translation {
    const struct representation *representation;
    struct map done; /* from the address of a type to a reference to its translation */
    int error;
};

/* Of the type that displacements were counted in: its extent in memory, and in the file. */
struct scale {
    ptrdiff_t from, to;
};

static ptrdiff_t scaled(ptrdiff_t bytes, struct scale scale)
{
    return scale.from == 0 ? 0 : (ptrdiff_t)((int128)(bytes / scale.from) * scale.to);
}

static size_t size_in_file(struct translation *translation, struct datatype *basic)
{
    typedef void fortran_function(const MPI_Fint *datatype, MPI_Aint *extent, void *extra_state, MPI_Fint *ierror);
    const struct representation *representation = translation->representation;
    if (representation->kind == REPRESENTATION_EXTERNAL)
        return external_size(basic);
    void *handle =
        dialect_show_handle(representation->dialect, object_handle(&basic->object), representation->in_fortran);
    MPI_Aint extent = 0;
    int error = MPI_SUCCESS;
    if (representation->in_fortran)
        ((fortran_function *)(void (*)(void))representation->extent)(&(MPI_Fint){(MPI_Fint)(intptr_t)handle}, &extent,
                                                                     representation->extra_state, &error);
    else
        error = representation->extent(handle, &extent, representation->extra_state);
    if (!error && extent > 0 && extent <= INT32_MAX)
        return (size_t)extent;
    translation->error =
        error_raise(MPI_ERR_CONVERSION, "the extent function of datarep '%s' returned %d for %s, with an extent of %ld",
                    representation->name, error, basic->name, extent);
    return 1;
}

static struct datatype *translate(struct translation *translation, struct datatype *type, struct scale outer);

/* A type with no combiner is a stage of an array's, and has that one's scale. */
static struct scale scale_of(struct translation *translation, const struct datatype *type, struct scale outer)
{
    switch (type->recipe.combiner) {
    case 0:
        return outer;
    case MPI_COMBINER_VECTOR:
    case MPI_COMBINER_INDEXED:
    case MPI_COMBINER_INDEXED_BLOCK:
    case MPI_COMBINER_SUBARRAY:
    case MPI_COMBINER_DARRAY: {
        struct datatype *element = type->recipe.types.items[0];
        return (struct scale){element->layout.extent, translate(translation, element, outer)->layout.extent};
    }
    default:
        return (struct scale){1, 1};
    }
}

static struct datatype *rebuild(struct translation *translation, const struct datatype *type, struct scale outer)
{
    int combiner = type->recipe.combiner;
    struct scale scale = scale_of(translation, type, outer);
    struct datatype *made = datatype_new(type->repeat, scaled(type->stride, scale));
    ptrdiff_t end = 0; /* the two parts of a predefined pair have no gap */
    for (const struct block *block = type->blocks.items; block < type->blocks.items + type->blocks.count; block++) {
        struct datatype *element = translate(translation, block->type, scale);
        datatype_add_block(made, combiner == MPI_COMBINER_NAMED ? end : scaled(block->offset, scale), block->count,
                           element);
        end = element->layout.extent;
    }
    if (!datatype_seal(made))
        translation->error = error_raise(MPI_ERR_TYPE, "the datatype would span more than 2^62 bytes in the file");
    bool is_array = combiner == 0 || combiner == MPI_COMBINER_SUBARRAY || combiner == MPI_COMBINER_DARRAY;
    if (combiner == MPI_COMBINER_RESIZED || (is_array && type->fixed_lower && type->fixed_upper))
        datatype_resize(made, scaled(type->lower, scale), scaled(type->layout.extent, scale));
    return made;
}

static struct datatype *translate(struct translation *translation, struct datatype *type, struct scale outer)
{
    if (type->object.predefined && type->layout.size == 0)
        return type;
    struct datatype *made = map_get(&translation->done, (uintptr_t)type);
    if (made)
        return made;
    if (type->object.predefined && type->blocks.count == 0)
        made = datatype_new_basic(size_in_file(translation, type));
    else
        made = rebuild(translation, type, outer);
    map_add(&translation->done, (uintptr_t)type, made);
    return made;
}

static void release(void *type)
{
    datatype_release(type);
}

int representation_translate(const struct representation *representation, struct datatype *type,
                             struct datatype **translated)
{
    struct translation translation = {.representation = representation};
    if (representation->kind != REPRESENTATION_NATIVE)
        type = translate(&translation, type, (struct scale){1, 1});
    if (!translation.error) {
        object_retain(&type->object);
        *translated = type;
    }
    map_clear(&translation.done, release);
    return translation.error;
}

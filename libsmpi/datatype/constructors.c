/* The constructors that list a type's blocks. */
#include "libsmpi/api/calls.h"
#include "libsmpi/datatype/recipe.h"
#include "libsmpi/object/annotation.h"

static int finish(struct datatype *type, int combiner, struct datatype *oldtype, MPI_Datatype *newtype)
{
    recipe_add_type(type, oldtype);
    int error = recipe_seal(type);
    return error ? error : recipe_serve(type, combiner, newtype);
}

/* A product too large for an offset stays large, so that sealing refuses it. */
static ptrdiff_t in_bytes(MPI_Count elements, const struct datatype *type)
{
    ptrdiff_t bytes = 0;
    return __builtin_mul_overflow(elements, type->layout.extent, &bytes) ? PTRDIFF_MAX : bytes;
}

static struct datatype *vector_of(MPI_Count count, MPI_Count length, ptrdiff_t stride, struct datatype *element,
                                  bool large)
{
    struct datatype *type = datatype_new((size_t)count, stride);
    type->recipe.large = large;
    datatype_add_block(type, 0, (size_t)length, element);
    return type;
}

int mpi_type_contiguous(MPI_Count count, struct datatype *oldtype, MPI_Datatype *newtype, bool large)
{
    struct datatype *type = vector_of(1, count, 0, oldtype, large);
    recipe_add_counts(type, NUMBERS(&count), 1);
    return finish(type, MPI_COMBINER_CONTIGUOUS, oldtype, newtype);
}

int mpi_type_vector(MPI_Count count, MPI_Count blocklength, MPI_Count stride, struct datatype *oldtype,
                    MPI_Datatype *newtype, bool large)
{
    struct datatype *type = vector_of(count, blocklength, in_bytes(stride, oldtype), oldtype, large);
    const MPI_Count counts[] = {count, blocklength, stride};
    recipe_add_counts(type, NUMBERS(counts), 3);
    return finish(type, MPI_COMBINER_VECTOR, oldtype, newtype);
}

int mpi_type_create_hvector(MPI_Count count, MPI_Count blocklength, MPI_Aint stride, struct datatype *oldtype,
                            MPI_Datatype *newtype, bool large)
{
    struct datatype *type = vector_of(count, blocklength, stride, oldtype, large);
    const MPI_Count counts[] = {count, blocklength};
    recipe_add_counts(type, NUMBERS(counts), 2);
    recipe_add_addresses(type, NUMBERS(&stride), 1);
    return finish(type, MPI_COMBINER_HVECTOR, oldtype, newtype);
}

/* The combiner says whether there is a length for each block or one for all, and whether displacements are in elements
 * or in bytes. */
static int make_indexed(int combiner, MPI_Count count, struct numbers lengths, struct numbers displacements,
                        struct datatype *oldtype, MPI_Datatype *newtype, bool large)
{
    bool one_length = combiner == MPI_COMBINER_INDEXED_BLOCK || combiner == MPI_COMBINER_HINDEXED_BLOCK;
    bool in_elements = combiner == MPI_COMBINER_INDEXED || combiner == MPI_COMBINER_INDEXED_BLOCK;
    struct datatype *type = datatype_new(1, 0);
    type->recipe.large = large;
    for (MPI_Count i = 0; i < count; i++) {
        ptrdiff_t offset = in_elements ? in_bytes(numbers_at(displacements, i), oldtype) : numbers_at(displacements, i);
        datatype_add_block(type, offset, (size_t)numbers_at(lengths, one_length ? 0 : i), oldtype);
    }
    recipe_add_counts(type, NUMBERS(&count), 1);
    recipe_add_counts(type, lengths, one_length ? 1 : count);
    (in_elements ? recipe_add_counts : recipe_add_addresses)(type, displacements, count);
    return finish(type, combiner, oldtype, newtype);
}

int mpi_type_indexed(int variant, MPI_Count count, struct numbers array_of_blocklengths,
                     struct numbers array_of_displacements, struct datatype *oldtype, MPI_Datatype *newtype, bool large)
{
    return make_indexed(variant, count, array_of_blocklengths, array_of_displacements, oldtype, newtype, large);
}

int mpi_type_indexed_block(int variant, MPI_Count count, MPI_Count blocklength, struct numbers array_of_displacements,
                           struct datatype *oldtype, MPI_Datatype *newtype, bool large)
{
    return make_indexed(variant, count, NUMBERS(&blocklength), array_of_displacements, oldtype, newtype, large);
}

int mpi_type_create_struct(MPI_Count count, struct numbers array_of_blocklengths, struct numbers array_of_displacements,
                           const MPI_Datatype array_of_types[], MPI_Datatype *newtype, bool large)
{
    struct datatype *type = datatype_new(1, 0);
    type->recipe.large = large;
    for (MPI_Count i = 0; i < count; i++) {
        struct datatype *member = datatype_behind(array_of_types[i]);
        datatype_add_block(type, numbers_at(array_of_displacements, i), (size_t)numbers_at(array_of_blocklengths, i),
                           member);
        recipe_add_type(type, member);
    }
    recipe_add_counts(type, NUMBERS(&count), 1);
    recipe_add_counts(type, array_of_blocklengths, count);
    recipe_add_addresses(type, array_of_displacements, count);
    int error = recipe_seal(type);
    if (error)
        return error;
    datatype_pad(type);
    return recipe_serve(type, MPI_COMBINER_STRUCT, newtype);
}

int mpi_type_create_resized(struct datatype *oldtype, MPI_Aint lb, MPI_Aint extent, MPI_Datatype *newtype, bool large)
{
    struct datatype *type = vector_of(1, 1, 0, oldtype, large);
    const MPI_Aint bounds[] = {lb, extent};
    recipe_add_addresses(type, NUMBERS(bounds), 2);
    int error = finish(type, MPI_COMBINER_RESIZED, oldtype, newtype);
    if (!error)
        datatype_resize(type, lb, extent);
    return error;
}

int mpi_type_dup(struct rank *self, struct datatype *oldtype, MPI_Datatype *newtype)
{
    struct datatype *type = vector_of(1, 1, 0, oldtype, false);
    type->committed = oldtype->committed;
    type->arithmetic = oldtype->arithmetic;
    int error = finish(type, MPI_COMBINER_DUP, oldtype, newtype);
    if (error)
        return error;
    error = attributes_copy(self, &oldtype->object, &type->object);
    if (error) {
        mpi_type_free(self, type);
        *newtype = MPI_DATATYPE_NULL;
    }
    return error;
}

int mpi_type_commit(struct datatype *datatype)
{
    datatype->committed = true;
    return MPI_SUCCESS;
}

int mpi_type_free(struct rank *self, struct datatype *datatype)
{
    if (datatype->object.predefined)
        return error_raise(MPI_ERR_TYPE, "datatype is %s; free only the types that the program made", datatype->name);
    if (datatype->layout.predefined)
        return MPI_SUCCESS; /* one of Fortran's kinds, or a pair: programs free these, though they may not */
    if (datatype->handles == 0)
        return error_raise(MPI_ERR_TYPE, "datatype has been freed already, through a copy of its handle");
    int error = datatype->handles == 1 ? annotations_clear(self, &datatype->object) : MPI_SUCCESS;
    if (error)
        return error;
    datatype->handles--;
    datatype_release(datatype);
    return MPI_SUCCESS;
}

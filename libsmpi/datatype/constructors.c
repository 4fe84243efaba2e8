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
static ptrdiff_t in_bytes(int elements, const struct datatype *type)
{
    ptrdiff_t bytes = 0;
    return __builtin_mul_overflow(elements, type->layout.extent, &bytes) ? PTRDIFF_MAX : bytes;
}

static struct datatype *vector_of(int count, int length, ptrdiff_t stride, struct datatype *element)
{
    struct datatype *type = datatype_new((size_t)count, stride);
    datatype_add_block(type, 0, (size_t)length, element);
    return type;
}

int mpi_type_contiguous(int count, struct datatype *oldtype, MPI_Datatype *newtype)
{
    struct datatype *type = vector_of(1, count, 0, oldtype);
    recipe_add_integers(type, &count, 1);
    return finish(type, MPI_COMBINER_CONTIGUOUS, oldtype, newtype);
}

int mpi_type_vector(int count, int blocklength, int stride, struct datatype *oldtype, MPI_Datatype *newtype)
{
    struct datatype *type = vector_of(count, blocklength, in_bytes(stride, oldtype), oldtype);
    recipe_add_integers(type, (int[]){count, blocklength, stride}, 3);
    return finish(type, MPI_COMBINER_VECTOR, oldtype, newtype);
}

int mpi_type_create_hvector(int count, int blocklength, MPI_Aint stride, struct datatype *oldtype,
                            MPI_Datatype *newtype)
{
    struct datatype *type = vector_of(count, blocklength, stride, oldtype);
    recipe_add_integers(type, (int[]){count, blocklength}, 2);
    recipe_add_addresses(type, &stride, 1);
    return finish(type, MPI_COMBINER_HVECTOR, oldtype, newtype);
}

/* Blocks with a length each or one for all, at displacements in elements or in bytes. */
struct index {
    int combiner, count;
    const int *lengths;
    bool one_length;
    const int *displacements;
    const MPI_Aint *byte_displacements;
};

static int make_indexed(struct index index, struct datatype *oldtype, MPI_Datatype *newtype)
{
    struct datatype *type = datatype_new(1, 0);
    for (int i = 0; i < index.count; i++) {
        ptrdiff_t offset =
            index.displacements ? in_bytes(index.displacements[i], oldtype) : index.byte_displacements[i];
        datatype_add_block(type, offset, (size_t)index.lengths[index.one_length ? 0 : i], oldtype);
    }
    recipe_add_integers(type, &index.count, 1);
    recipe_add_integers(type, index.lengths, index.one_length ? 1 : index.count);
    if (index.displacements)
        recipe_add_integers(type, index.displacements, index.count);
    else
        recipe_add_addresses(type, index.byte_displacements, index.count);
    return finish(type, index.combiner, oldtype, newtype);
}

int mpi_type_indexed(int count, const int array_of_blocklengths[], const int array_of_displacements[],
                     struct datatype *oldtype, MPI_Datatype *newtype)
{
    struct index index = {MPI_COMBINER_INDEXED, count, array_of_blocklengths, .displacements = array_of_displacements};
    return make_indexed(index, oldtype, newtype);
}

int mpi_type_create_hindexed(int count, const int array_of_blocklengths[], const MPI_Aint array_of_displacements[],
                             struct datatype *oldtype, MPI_Datatype *newtype)
{
    struct index index = {MPI_COMBINER_HINDEXED, count, array_of_blocklengths,
                          .byte_displacements = array_of_displacements};
    return make_indexed(index, oldtype, newtype);
}

int mpi_type_create_indexed_block(int count, int blocklength, const int array_of_displacements[],
                                  struct datatype *oldtype, MPI_Datatype *newtype)
{
    struct index index = {MPI_COMBINER_INDEXED_BLOCK, count, &blocklength, true,
                          .displacements = array_of_displacements};
    return make_indexed(index, oldtype, newtype);
}

int mpi_type_create_hindexed_block(int count, int blocklength, const MPI_Aint array_of_displacements[],
                                   struct datatype *oldtype, MPI_Datatype *newtype)
{
    struct index index = {MPI_COMBINER_HINDEXED_BLOCK, count, &blocklength, true,
                          .byte_displacements = array_of_displacements};
    return make_indexed(index, oldtype, newtype);
}

int mpi_type_create_struct(int count, const int array_of_blocklengths[], const MPI_Aint array_of_displacements[],
                           const MPI_Datatype array_of_types[], MPI_Datatype *newtype)
{
    struct datatype *type = datatype_new(1, 0);
    for (int i = 0; i < count; i++) {
        struct datatype *member = datatype_behind(array_of_types[i]);
        datatype_add_block(type, array_of_displacements[i], (size_t)array_of_blocklengths[i], member);
        recipe_add_type(type, member);
    }
    recipe_add_integers(type, &count, 1);
    recipe_add_integers(type, array_of_blocklengths, count);
    recipe_add_addresses(type, array_of_displacements, count);
    int error = recipe_seal(type);
    if (error)
        return error;
    datatype_pad(type);
    return recipe_serve(type, MPI_COMBINER_STRUCT, newtype);
}

int mpi_type_create_resized(struct datatype *oldtype, MPI_Aint lb, MPI_Aint extent, MPI_Datatype *newtype)
{
    struct datatype *type = vector_of(1, 1, 0, oldtype);
    recipe_add_addresses(type, (MPI_Aint[]){lb, extent}, 2);
    int error = finish(type, MPI_COMBINER_RESIZED, oldtype, newtype);
    if (!error)
        datatype_resize(type, lb, extent);
    return error;
}

int mpi_type_dup(struct rank *self, struct datatype *oldtype, MPI_Datatype *newtype)
{
    struct datatype *type = vector_of(1, 1, 0, oldtype);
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
    if (datatype->handles == 0)
        return error_raise(MPI_ERR_TYPE, "datatype has been freed already, through a copy of its handle");
    int error = datatype->handles == 1 ? annotations_clear(self, &datatype->object) : MPI_SUCCESS;
    if (error)
        return error;
    datatype->handles--;
    datatype_release(datatype);
    return MPI_SUCCESS;
}

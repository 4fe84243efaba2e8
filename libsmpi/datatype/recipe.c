#include "libsmpi/datatype/recipe.h"

#include "libsmpi/api/calls.h"

void recipe_add_integers(struct datatype *type, const int *integers, int count)
{
    for (int i = 0; i < count; i++)
        ARRAY_PUSH(type->recipe.integers, integers[i]);
}

void recipe_add_counts(struct datatype *type, struct numbers counts, MPI_Count count)
{
    for (MPI_Count i = 0; i < count; i++) {
        if (type->recipe.large)
            ARRAY_PUSH(type->recipe.large_counts, numbers_at(counts, i));
        else
            ARRAY_PUSH(type->recipe.integers, (int)numbers_at(counts, i));
    }
}

void recipe_add_addresses(struct datatype *type, struct numbers addresses, MPI_Count count)
{
    if (type->recipe.large) {
        recipe_add_counts(type, addresses, count);
        return;
    }
    for (MPI_Count i = 0; i < count; i++)
        ARRAY_PUSH(type->recipe.addresses, numbers_at(addresses, i));
}

void recipe_add_type(struct datatype *type, struct datatype *ingredient)
{
    object_retain(&ingredient->object);
    ARRAY_PUSH(type->recipe.types, ingredient);
}

int recipe_seal(struct datatype *type)
{
    if (datatype_seal(type))
        return MPI_SUCCESS;
    datatype_release(type);
    return error_raise(MPI_ERR_ARG, "the datatype would span more than 2^62 bytes; check its counts and strides");
}

int recipe_serve(struct datatype *type, int combiner, MPI_Datatype *handle)
{
    type->recipe.combiner = combiner;
    type->handles = 1;
    *handle = object_handle(&type->object);
    return MPI_SUCCESS;
}

int mpi_type_get_envelope_c(struct datatype *datatype, MPI_Count *num_integers, MPI_Count *num_addresses,
                            MPI_Count *num_large_counts, MPI_Count *num_datatypes, int *combiner)
{
    const struct recipe *recipe = &datatype->recipe;
    *num_integers = (MPI_Count)recipe->integers.count;
    *num_addresses = (MPI_Count)recipe->addresses.count;
    *num_large_counts = (MPI_Count)recipe->large_counts.count;
    *num_datatypes = (MPI_Count)recipe->types.count;
    *combiner = recipe->combiner;
    return MPI_SUCCESS;
}

static int check_not_large(const struct datatype *type)
{
    if (!type->recipe.large)
        return MPI_SUCCESS;
    return error_raise(MPI_ERR_TYPE, "a large-count call made datatype; decode it with the calls that end in _c");
}

int mpi_type_get_envelope(struct datatype *datatype, int *num_integers, int *num_addresses, int *num_datatypes,
                          int *combiner)
{
    const struct recipe *recipe = &datatype->recipe;
    *num_integers = (int)recipe->integers.count;
    *num_addresses = (int)recipe->addresses.count;
    *num_datatypes = (int)recipe->types.count;
    *combiner = recipe->combiner;
    return check_not_large(datatype);
}

int mpi_type_get_contents_c(struct datatype *datatype, MPI_Count max_integers, MPI_Count max_addresses,
                            MPI_Count max_large_counts, MPI_Count max_datatypes, int array_of_integers[],
                            MPI_Aint array_of_addresses[], MPI_Count array_of_large_counts[],
                            MPI_Datatype array_of_datatypes[])
{
    const struct recipe *recipe = &datatype->recipe;
    if (recipe->combiner == MPI_COMBINER_NAMED)
        return error_raise(MPI_ERR_TYPE, "datatype is %s, and a predefined type has no contents", datatype->name);
    if ((size_t)max_integers < recipe->integers.count || (size_t)max_addresses < recipe->addresses.count ||
        (size_t)max_large_counts < recipe->large_counts.count || (size_t)max_datatypes < recipe->types.count)
        return error_raise(MPI_ERR_ARG, "the arrays are too short; MPI_Type_get_envelope gives their lengths");
    for (size_t i = 0; i < recipe->integers.count; i++)
        array_of_integers[i] = recipe->integers.items[i];
    for (size_t i = 0; i < recipe->addresses.count; i++)
        array_of_addresses[i] = recipe->addresses.items[i];
    for (size_t i = 0; i < recipe->large_counts.count; i++)
        array_of_large_counts[i] = recipe->large_counts.items[i];
    for (size_t i = 0; i < recipe->types.count; i++) {
        struct datatype *ingredient = recipe->types.items[i];
        object_retain(&ingredient->object);
        if (!ingredient->layout.predefined)
            ingredient->handles++;
        array_of_datatypes[i] = object_handle(&ingredient->object);
    }
    return MPI_SUCCESS;
}

int mpi_type_get_contents(struct datatype *datatype, int max_integers, int max_addresses, int max_datatypes,
                          int array_of_integers[], MPI_Aint array_of_addresses[], MPI_Datatype array_of_datatypes[])
{
    if (check_not_large(datatype))
        return MPI_ERR_TYPE;
    return mpi_type_get_contents_c(datatype, max_integers, max_addresses, 0, max_datatypes, array_of_integers,
                                   array_of_addresses, &(MPI_Count){0}, array_of_datatypes);
}

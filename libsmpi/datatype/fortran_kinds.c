/* The datatypes of Fortran's SELECTED_INT_KIND and SELECTED_REAL_KIND, with gfortran's kinds. */
#include "kernel/base/map.h"
#include "libsmpi/api/calls.h"
#include "libsmpi/datatype/recipe.h"

static const struct kind {
    int combiner;
    int precision, range;
    MPI_Datatype handle;
} KINDS[] = {
    {MPI_COMBINER_F90_INTEGER, 0, 2, MPI_INTEGER1},
    {MPI_COMBINER_F90_INTEGER, 0, 4, MPI_INTEGER2},
    {MPI_COMBINER_F90_INTEGER, 0, 9, MPI_INTEGER4},
    {MPI_COMBINER_F90_INTEGER, 0, 18, MPI_INTEGER8},
    {MPI_COMBINER_F90_INTEGER, 0, 38, MPI_INTEGER16},
    {MPI_COMBINER_F90_REAL, 6, 37, MPI_REAL4},
    {MPI_COMBINER_F90_REAL, 15, 307, MPI_REAL8},
    {MPI_COMBINER_F90_REAL, 18, 4931, MPI_LONG_DOUBLE},
    {MPI_COMBINER_F90_REAL, 33, 4931, MPI_REAL16},
    {MPI_COMBINER_F90_COMPLEX, 6, 37, MPI_COMPLEX8},
    {MPI_COMBINER_F90_COMPLEX, 15, 307, MPI_COMPLEX16},
    {MPI_COMBINER_F90_COMPLEX, 18, 4931, MPI_C_LONG_DOUBLE_COMPLEX},
    {MPI_COMBINER_F90_COMPLEX, 33, 4931, MPI_COMPLEX32},
};

/* It acts as a predefined type does: it is never freed, and the same arguments give the same one. */
static struct datatype *type_of_kind(const struct kind *kind, int precision, int range)
{
    static struct map made;
    uint64_t key = map_mix((uint64_t)kind->combiner, map_pair((uint32_t)precision, (uint32_t)range));
    struct datatype *type = map_get(&made, key);
    if (type)
        return type;
    struct datatype *basic = datatype_behind(kind->handle);
    type = datatype_new(1, 0);
    datatype_add_block(type, 0, 1, basic);
    datatype_seal(type);
    type->committed = true;
    type->layout.predefined = true;
    type->arithmetic = basic->arithmetic;
    type->recipe.combiner = kind->combiner;
    if (kind->combiner != MPI_COMBINER_F90_INTEGER)
        recipe_add_integers(type, &precision, 1);
    recipe_add_integers(type, &range, 1);
    map_add(&made, key, type);
    return type;
}

int mpi_type_create_f90(int variant, int p, int r, MPI_Datatype *newtype)
{
    if (p == MPI_UNDEFINED && r == MPI_UNDEFINED)
        return error_raise(MPI_ERR_ARG, "p and r are both MPI_UNDEFINED; give at least one");
    for (const struct kind *kind = KINDS; kind < KINDS + COUNT_OF(KINDS); kind++) {
        if (kind->combiner == variant && p <= kind->precision && r <= kind->range) {
            *newtype = object_handle(&type_of_kind(kind, p, r)->object);
            return MPI_SUCCESS;
        }
    }
    return error_raise(MPI_ERR_ARG, "no kind has a precision of %d digits and a range of %d; ask for less", p, r);
}

int mpi_type_create_f90_integer(int r, MPI_Datatype *newtype)
{
    return mpi_type_create_f90(MPI_COMBINER_F90_INTEGER, 0, r, newtype);
}

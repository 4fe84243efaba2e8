/* The functions of other interfaces that are no calls of our table, and need no translation. Their facts name them. */
#include "libsmpi/abi/layer.h"

EXPORTED int smpi_layer_duplicate(word handle, int keyval, void *extra_state, void *value, void **copy, int *flag)
{
    (void)handle, (void)keyval, (void)extra_state;
    *copy = value;
    *flag = true;
    return MPI_SUCCESS;
}

EXPORTED int smpi_layer_copy_nothing(word handle, int keyval, void *extra_state, void *value, void **copy, int *flag)
{
    (void)handle, (void)keyval, (void)extra_state, (void)value, (void)copy;
    *flag = false;
    return MPI_SUCCESS;
}

/* It also answers those who ask whether buffers may be on a GPU. */
EXPORTED int smpi_layer_nothing(void)
{
    return 0;
}

/* mpi_f08's operators on handles. */
EXPORTED MPI_Fint smpi_layer_equal(const MPI_Fint *a, const MPI_Fint *b)
{
    return *a == *b;
}

EXPORTED MPI_Fint smpi_layer_unequal(const MPI_Fint *a, const MPI_Fint *b)
{
    return *a != *b;
}

/* MPI_SIZEOF, for the types of each size. */
#define SIZE_FUNCTION(bytes)                                                                                           \
    EXPORTED void smpi_layer_size_##bytes(const void *x, MPI_Fint *size, MPI_Fint *ierror)                             \
    {                                                                                                                  \
        (void)x;                                                                                                       \
        *size = (bytes);                                                                                               \
        if (ierror)                                                                                                    \
            *ierror = MPI_SUCCESS;                                                                                     \
    }

SIZE_FUNCTION(1)
SIZE_FUNCTION(2)
SIZE_FUNCTION(4)
SIZE_FUNCTION(8)
SIZE_FUNCTION(16)
SIZE_FUNCTION(32)

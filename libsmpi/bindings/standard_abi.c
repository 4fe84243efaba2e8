/* The MPI calls that describe the standard binary interface. Fortran's types are gfortran's, and cannot be changed. */
#include "libsmpi/api/calls.h"
#include "libsmpi/datatype/datatype.h"
#include "libsmpi/object/info.h"

#include <string.h>

struct described_type {
    const char *key;
    MPI_Datatype handle;
};

static const struct described_type C_SIZES[] = {
    {"mpi_aint_size", MPI_AINT},
    {"mpi_count_size", MPI_COUNT},
    {"mpi_offset_size", MPI_OFFSET},
};

static const struct described_type FORTRAN_SIZES[] = {
    {"mpi_logical_size", MPI_LOGICAL},
    {"mpi_integer_size", MPI_INTEGER},
    {"mpi_real_size", MPI_REAL},
    {"mpi_double_precision_size", MPI_DOUBLE_PRECISION},
};

/* We have them all. */
static const char *const OPTIONAL_TYPES[] = {"logical1", "logical2",  "logical4",  "logical8",      "logical16",
                                             "integer1", "integer2",  "integer4",  "integer8",      "integer16",
                                             "real2",    "real4",     "real8",     "real16",        "complex4",
                                             "complex8", "complex16", "complex32", "double_complex"};

static struct info *info_of_sizes(const struct described_type types[], size_t count)
{
    struct info *info = info_new();
    for (size_t i = 0; i < count; i++) {
        char *size = xformat("%zu", datatype_behind(types[i].handle)->layout.size);
        mpi_info_set(info, types[i].key, size);
        free(size);
    }
    return info;
}

int mpi_abi_get_version(int *abi_major, int *abi_minor)
{
    *abi_major = MPI_ABI_VERSION;
    *abi_minor = MPI_ABI_SUBVERSION;
    return MPI_SUCCESS;
}

int mpi_abi_get_info(MPI_Info *info)
{
    *info = (MPI_Info)info_of_sizes(C_SIZES, COUNT_OF(C_SIZES));
    return MPI_SUCCESS;
}

int mpi_abi_get_fortran_info(MPI_Info *info)
{
    struct info *made = info_of_sizes(FORTRAN_SIZES, COUNT_OF(FORTRAN_SIZES));
    for (size_t i = 0; i < COUNT_OF(OPTIONAL_TYPES); i++) {
        char *key = xformat("mpi_%s_supported", OPTIONAL_TYPES[i]);
        mpi_info_set(made, key, "true");
        free(key);
    }
    *info = (MPI_Info)made;
    return MPI_SUCCESS;
}

int mpi_abi_set_fortran_info(void)
{
    return error_raise(MPI_ERR_ABI,
                       "Fortran's types are set already, to gfortran's; ask MPI_Abi_get_fortran_info first");
}

static int check_logical_size(int size)
{
    if (size > 0 && (size_t)size <= sizeof(int128) && (size & (size - 1)) == 0)
        return MPI_SUCCESS;
    return error_raise(MPI_ERR_ARG, "logical_size is %d; pass 1, 2, 4, 8 or 16", size);
}

int mpi_abi_get_fortran_booleans(int logical_size, void *logical_true, void *logical_false, int *is_set)
{
    if (check_logical_size(logical_size))
        return MPI_ERR_ARG;
    memcpy(logical_true, &(int128){1}, (size_t)logical_size); /* its low bytes come first */
    memset(logical_false, 0, (size_t)logical_size);
    *is_set = true;
    return MPI_SUCCESS;
}

int mpi_abi_set_fortran_booleans(int logical_size)
{
    if (check_logical_size(logical_size))
        return MPI_ERR_ARG;
    return error_raise(MPI_ERR_ABI, "they are set already, to 1 and 0; ask MPI_Abi_get_fortran_booleans first");
}

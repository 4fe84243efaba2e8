/* The predefined callbacks of attributes. In Fortran they are routines, which a program may also call itself. */
#include "libsmpi/api/mpi.h"
#include "libsmpi/loader/launcher.h"

#define UNUSED __attribute__((unused))
#define ALIAS(name, original) EXPORTED __typeof__(original)(name) __attribute__((alias(#original)))

EXPORTED void mpi_null_copy_fn_(UNUSED const MPI_Fint *handle, UNUSED const MPI_Fint *keyval,
                                UNUSED const void *extra_state, UNUSED const void *value, UNUSED void *copy,
                                MPI_Fint *flag, MPI_Fint *ierror)
{
    *flag = false;
    *ierror = MPI_SUCCESS;
}

EXPORTED void mpi_null_delete_fn_(UNUSED const MPI_Fint *handle, UNUSED const MPI_Fint *keyval,
                                  UNUSED const void *value, UNUSED const void *extra_state, MPI_Fint *ierror)
{
    *ierror = MPI_SUCCESS;
}

EXPORTED void mpi_dup_fn_(UNUSED const MPI_Fint *handle, UNUSED const MPI_Fint *keyval, UNUSED const void *extra_state,
                          const MPI_Fint *value, MPI_Fint *copy, MPI_Fint *flag, MPI_Fint *ierror)
{
    *copy = *value;
    *flag = true;
    *ierror = MPI_SUCCESS;
}

EXPORTED void mpi_comm_dup_fn_(UNUSED const MPI_Fint *handle, UNUSED const MPI_Fint *keyval,
                               UNUSED const void *extra_state, const MPI_Aint *value, MPI_Aint *copy, MPI_Fint *flag,
                               MPI_Fint *ierror)
{
    *copy = *value;
    *flag = true;
    *ierror = MPI_SUCCESS;
}

ALIAS(mpi_comm_null_copy_fn_, mpi_null_copy_fn_);
ALIAS(mpi_type_null_copy_fn_, mpi_null_copy_fn_);
ALIAS(mpi_comm_null_delete_fn_, mpi_null_delete_fn_);
ALIAS(mpi_type_null_delete_fn_, mpi_null_delete_fn_);
ALIAS(mpi_win_null_copy_fn_, mpi_null_copy_fn_);
ALIAS(mpi_win_null_delete_fn_, mpi_null_delete_fn_);
ALIAS(mpi_win_dup_fn_, mpi_comm_dup_fn_);
ALIAS(mpi_type_dup_fn_, mpi_comm_dup_fn_);

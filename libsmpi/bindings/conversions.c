/* The MPI calls that turn handles and statuses of one language into those of the other. */
#include "libsmpi/api/calls.h"
#include "libsmpi/object/fortran_handle.h"

#include <string.h>

#define CONVERSIONS(prefix, type, name)                                                                                \
    MPI_Fint mpi_##prefix##_c2f(type name)                                                                             \
    {                                                                                                                  \
        return handle_to_fortran(name);                                                                                \
    }                                                                                                                  \
    type mpi_##prefix##_f2c(MPI_Fint name)                                                                             \
    {                                                                                                                  \
        return handle_from_fortran(name);                                                                              \
    }

CONVERSIONS(comm, MPI_Comm, comm)
CONVERSIONS(errhandler, MPI_Errhandler, errhandler)
CONVERSIONS(file, MPI_File, file)
CONVERSIONS(group, MPI_Group, group)
CONVERSIONS(info, MPI_Info, info)
CONVERSIONS(message, MPI_Message, message)
CONVERSIONS(op, MPI_Op, op)
CONVERSIONS(request, MPI_Request, request)
CONVERSIONS(session, MPI_Session, session)
CONVERSIONS(type, MPI_Datatype, datatype)
CONVERSIONS(win, MPI_Win, win)

_Static_assert(sizeof(MPI_Status) == MPI_F_STATUS_SIZE * sizeof(MPI_Fint), "a Fortran status is a C one");

int mpi_status_c2f(const MPI_Status *c_status, MPI_Fint *f_status)
{
    memcpy(f_status, c_status, sizeof *c_status);
    return MPI_SUCCESS;
}

int mpi_status_f2c(const MPI_Fint *f_status, MPI_Status *c_status)
{
    memcpy(c_status, f_status, sizeof *c_status);
    return MPI_SUCCESS;
}

int mpi_status_c2f08(const MPI_Status *c_status, MPI_F08_status *f08_status)
{
    *f08_status = *c_status;
    return MPI_SUCCESS;
}

int mpi_status_f082c(const MPI_F08_status *f08_status, MPI_Status *c_status)
{
    return mpi_status_c2f08(f08_status, c_status);
}

int mpi_status_f2f08(const MPI_Fint *f_status, MPI_F08_status *f08_status)
{
    return mpi_status_f2c(f_status, f08_status);
}

int mpi_status_f082f(const MPI_F08_status *f08_status, MPI_Fint *f_status)
{
    return mpi_status_c2f(f08_status, f_status);
}

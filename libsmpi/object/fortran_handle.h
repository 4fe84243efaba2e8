/* libsmpi/object/fortran_handle.h: the INTEGERs that stand for handles in Fortran.
 * A predefined handle is the same number in both languages. Any other object gets a number when Fortran first sees
 * it, and keeps it until object_free. All ranks and all kinds of object share one table. */
#ifndef LIBSMPI_OBJECT_FORTRAN_HANDLE_H
#define LIBSMPI_OBJECT_FORTRAN_HANDLE_H

#include "libsmpi/api/mpi.h"

/* Both turn a handle that is not valid into 0, which is valid in neither language. */
MPI_Fint handle_to_fortran(void *handle);
void *handle_from_fortran(MPI_Fint handle);

#endif

/* mpicxx.h: the MPI:: classes of MPI 2.2, for the calls that mpi.h declares. mpi.h includes this file from C++, unless
 * MPICH_SKIP_MPICXX or OMPI_SKIP_MPICXX is defined. Everything is inline, and valid from C++98 on. */
#ifndef SMPI_MPICXX_H
#define SMPI_MPICXX_H

#include "mpi.h"

/* A program's choice of warnings is for its own code. */
#ifndef SMPI_CHECK_MPICXX
#pragma GCC system_header
#endif

/* Programs often include mpi.h inside extern "C". */
extern "C++" {
#include "mpicxx_comm_view.h"
#include "mpicxx_constants.h"
#include "mpicxx_environment.h"
#include "mpicxx_file.h"
#include "mpicxx_processes.h"
#include "mpicxx_win.h"
}

#undef SMPI_CONSTANT
#undef SMPI_CONSTEXPR
#undef SMPI_DROP_CAST
#undef SMPI_EARLY
#undef SMPI_PREDEFINED
#undef SMPI_STORAGE
#undef SMPI_UNWRAP

#endif

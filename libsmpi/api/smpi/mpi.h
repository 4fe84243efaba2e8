/* smpicc puts only the folder above on the search path, and this lets <smpi/mpi.h> be found from there. */
#include "../mpi.h"

/* A library in the manner of parallel HDF5: it has state of its own, and takes MPI's handles from the program. */
#include <mpi.h>

void shelf_open(MPI_Comm comm, MPI_Info info, const char *path);
/* Each rank puts one value in the next row. */
void shelf_add_row(const void *value, MPI_Datatype type);
/* Returns how many rows this rank added to. */
int shelf_close(void);

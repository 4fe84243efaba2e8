/* Writes two rows of letters, one from each rank, to the file that is named. */
#include "shelf.h"

int main(int argc, char **argv)
{
    int rank = 0;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    shelf_open(MPI_COMM_WORLD, MPI_INFO_NULL, argv[1]);
    shelf_add_row(&(char){(char)('a' + rank)}, MPI_CHAR);
    shelf_add_row(&(char){(char)('A' + rank)}, MPI_CHAR);
    int rows = shelf_close();
    MPI_Finalize();
    return rows != 2;
}

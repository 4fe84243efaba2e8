/* Ranks send from memory that their open receives will fill. That is wrong, but real libraries let it pass for
 * messages of a few KiB, since they copy those at once and fill no buffer until the program waits. */
#include "../mpi/check.h"

#include <string.h>

enum { BYTES = 4000 };

static char field[2 * BYTES];

/* Both ways round the ring, receiving into the two halves of the field. */
static void exchange(int first_offset, int second_offset)
{
    int next = (rank + 1) % size;
    int previous = (rank + size - 1) % size;
    MPI_Request requests[4];
    memset(field, rank, sizeof field);
    MPI_Irecv(field, BYTES, MPI_CHAR, previous, 0, MPI_COMM_WORLD, &requests[0]);
    MPI_Irecv(field + BYTES, BYTES, MPI_CHAR, next, 1, MPI_COMM_WORLD, &requests[1]);
    MPI_Isend(field + first_offset, BYTES, MPI_CHAR, next, 0, MPI_COMM_WORLD, &requests[2]);
    MPI_Isend(field + second_offset, BYTES, MPI_CHAR, previous, 1, MPI_COMM_WORLD, &requests[3]);
    MPI_Waitall(4, requests, MPI_STATUSES_IGNORE);
    for (int i = 0; i < 2 * BYTES; i++)
        CHECK(field[i] == (i < BYTES ? previous : next));
    MPI_Barrier(MPI_COMM_WORLD);
}

int main(void)
{
    begin();
    exchange(0, BYTES);
    exchange(BYTES, 0);
    exchange(8, BYTES - 8);
    return end();
}

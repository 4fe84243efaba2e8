/* Messages that nobody waits for still arrive, though their sender finalizes and reuses its memory. Ranks: 2 3 */
#include "check.h"

#include <string.h>
#include <unistd.h>

enum { BYTES = 300000 };

static char data[BYTES];
static char attached[BYTES + MPI_BSEND_OVERHEAD];

static void send_and_leave(void)
{
    MPI_Request request;
    memset(data, 'x', BYTES);
    MPI_Buffer_attach(attached, sizeof attached);
    MPI_Bsend(data, BYTES, MPI_CHAR, 0, 0, MPI_COMM_WORLD);
    MPI_Isend(data, BYTES, MPI_CHAR, 0, 1, MPI_COMM_WORLD, &request);
    MPI_Request_free(&request);
    /* MPICH 4.0 drops what is still under way when it finalizes. */
    if (!UNDER_SMPI)
        MPI_Barrier(MPI_COMM_WORLD);
    MPI_Finalize();
    memset(data, 0, BYTES);
    memset(attached, 0, sizeof attached);
}

static void receive_late(void)
{
    usleep(10000);
    for (int i = 0; i < 2 * (size - 1); i++) {
        memset(data, 0, BYTES);
        MPI_Recv(data, BYTES, MPI_CHAR, MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        CHECK(data[0] == 'x' && data[BYTES - 1] == 'x');
    }
    if (!UNDER_SMPI)
        MPI_Barrier(MPI_COMM_WORLD);
    puts("ok");
    MPI_Finalize();
}

int main(void)
{
    begin();
    if (rank == 0)
        receive_late();
    else
        send_and_leave();
    return 0;
}

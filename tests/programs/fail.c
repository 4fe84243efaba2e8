/* Fails in the way that its argument names. The comments in capitals mark the lines that reports must name. */
#include "faults.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

enum { LARGE = 100000 };

static int data[LARGE];

static void wrong_tag(void)
{
    if (rank == 0)
        MPI_Send(data, 1, MPI_INT, 1, 8, MPI_COMM_WORLD); /* SENT WITH 8 */
    if (rank < 2)
        MPI_Recv(data, 1, MPI_INT, 1 - rank, 7, MPI_COMM_WORLD, MPI_STATUS_IGNORE); /* WANTS 7 */
    MPI_Barrier(MPI_COMM_WORLD);                                                    /* THE OTHERS */
}

static void send_first(void)
{
    MPI_Send(data, LARGE, MPI_INT, (rank + 1) % size, 3, MPI_COMM_WORLD); /* ALL SEND */
    MPI_Recv(data, LARGE, MPI_INT, MPI_ANY_SOURCE, 3, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
}

static void poll_for_ever(void)
{
    MPI_Request request;
    MPI_Irecv(data, 1, MPI_INT, MPI_ANY_SOURCE, 5, MPI_COMM_WORLD, &request); /* NEVER SENT */
    for (int done = 0; !done;)
        MPI_Test(&request, &done, MPI_STATUS_IGNORE); /* SPINS */
    MPI_Wait(&request, MPI_STATUS_IGNORE);
}

static void *forbidden_page(void)
{
    return mmap(NULL, 1, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
}

static void crash(void)
{
    printf("rank %d got here\n", rank);
    if (rank == 2)
        *(volatile int *)forbidden_page() = 1; /* CRASHES */
}

static void receive_into_nowhere(void)
{
    if (rank == 0)
        MPI_Send(data, 4, MPI_INT, 1, 0, MPI_COMM_WORLD);
    if (rank == 1)
        MPI_Recv(forbidden_page(), 4, MPI_INT, 0, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE); /* NOWHERE */
}

static void use_much_stack(void)
{
    volatile char frame[20 << 20];
    frame[0] = 1;
    printf("%d\n", frame[0]);
}

static void call_abort(void)
{
    if (rank == 1)
        abort(); /* CALLS ABORT */
}

static void call_mpi_abort(void)
{
    if (rank == 1)
        MPI_Abort(MPI_COMM_WORLD, 42); /* GIVES UP */
    MPI_Barrier(MPI_COMM_WORLD);
}

static void exit_early(void)
{
    if (rank == 1)
        exit(9);
    for (;;)
        sleep(1);
}

static void exit_late(void)
{
    MPI_Finalize();
    sleep((unsigned)(size - rank));
    exit(rank < 2 ? 5 + rank : 0);
}

static void wrong_peer(void)
{
    MPI_Send(data, 1, MPI_INT, size, 0, MPI_COMM_WORLD); /* NO SUCH RANK */
}

static void truncate_message(void)
{
    MPI_Sendrecv(data, 2, MPI_INT, rank, 0, data + 2, 1, MPI_INT, rank, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
}

static void lose_message(void)
{
    if (rank == 0)
        MPI_Send(data, 1, MPI_INT, 1, 0, MPI_COMM_WORLD); /* LOST */
}

static void skip_finalize(void)
{
    exit(0);
}

const struct fault FAULTS[] = {
    FAULT(wrong_tag),    FAULT(send_first),           FAULT(poll_for_ever),
    FAULT(crash),        FAULT(receive_into_nowhere), FAULT(use_much_stack),
    FAULT(call_abort),   FAULT(call_mpi_abort),       FAULT(exit_early),
    FAULT(exit_late),    FAULT(wrong_peer),           FAULT(truncate_message),
    FAULT(lose_message), FAULT(skip_finalize),        {0},
};

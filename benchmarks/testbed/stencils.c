/* Halo exchanges, wavefronts, and transfers that overlap computation, on a grid of two rows. */
#include "harness.h"

/* About the time of a message at 20 Mbit/s. */
static const double MESSAGE_TIME = 0.42;

static void exchange(int bytes, const int *peers, int count, int sends_first, double overlap)
{
    MPI_Request requests[2 * count];
    for (int pass = 0; pass < 2; pass++) {
        for (int i = 0; i < count; i++) {
            if (pass == sends_first)
                MPI_Irecv(in + (size_t)i * bytes, bytes, MPI_BYTE, peers[i], 0, WORLD, &requests[i]);
            else
                MPI_Isend(out, bytes, MPI_BYTE, peers[i], 0, WORLD, &requests[count + i]);
        }
    }
    if (overlap > 0)
        work(bytes, overlap);
    MPI_Waitall(2 * count, requests, MPI_STATUSES_IGNORE);
}

static void exchange_in_ring(int bytes, int sends_first, double overlap)
{
    exchange(bytes, (int[]){(rank + size - 1) % size, (rank + 1) % size}, 2, sends_first, overlap);
}

static void halo(int bytes)
{
    exchange_in_ring(bytes, 0, 0);
}

static void halo_sends_first(int bytes)
{
    exchange_in_ring(bytes, 1, 0);
}

static void halo_steps(int bytes)
{
    for (int step = 0; step < 3; step++) {
        work(bytes, MESSAGE_TIME);
        halo(bytes);
    }
}

static void halo_by_shifts(int bytes)
{
    shift_by(size - 1, bytes);
    shift_by(1, bytes);
}

static void halo_in_grid(int bytes)
{
    int width = size / 2;
    int column = rank % width;
    int peers[] = {column > 0 ? rank - 1 : MPI_PROC_NULL, column + 1 < width ? rank + 1 : MPI_PROC_NULL,
                   (rank + width) % size};
    exchange(bytes, peers, 3, 0, 0);
}

static void halo_overlapped(int bytes)
{
    exchange_in_ring(bytes, 0, 2 * MESSAGE_TIME);
}

static void send_overlapped(int bytes)
{
    MPI_Request request;
    if (rank % 2 == 0)
        MPI_Isend(out, bytes, MPI_BYTE, rank + 1, 0, WORLD, &request);
    else
        MPI_Irecv(in, bytes, MPI_BYTE, rank - 1, 0, WORLD, &request);
    work(bytes, MESSAGE_TIME);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
}

static void send_then_work(int bytes)
{
    if (rank % 2 == 0) {
        send_to(rank + 1, bytes);
        work(bytes, MESSAGE_TIME);
    } else {
        receive_from(rank - 1, bytes);
    }
}

static void wavefront(int bytes)
{
    int width = size / 2;
    for (int plane = 0; plane < 3; plane++) {
        if (rank % width > 0)
            receive_from(rank - 1, bytes);
        if (rank >= width)
            receive_from(rank - width, bytes);
        work(bytes, 0.3 * MESSAGE_TIME);
        if (rank % width + 1 < width)
            send_to(rank + 1, bytes);
        if (rank < width)
            send_to(rank + width, bytes);
    }
}

static void pipeline(int bytes)
{
    for (int piece = 0; piece < 6; piece++) {
        if (rank > 0)
            receive_from(rank - 1, bytes);
        if (rank + 1 < size)
            send_to(rank + 1, bytes);
    }
}

int main(int argc, char **argv)
{
    static const struct pattern patterns[] = {PATTERN(halo),
                                              PATTERN(halo_sends_first),
                                              PATTERN(halo_steps),
                                              PATTERN(halo_by_shifts),
                                              PATTERN(halo_in_grid),
                                              PATTERN(halo_overlapped),
                                              PATTERN(send_overlapped),
                                              PATTERN(send_then_work),
                                              PATTERN(wavefront),
                                              PATTERN(pipeline),
                                              {0}};
    return time_patterns(argc, argv, patterns);
}

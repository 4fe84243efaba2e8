/* The skeletons of common parallel algorithms. None of them had a part in shaping the model. */
#include "harness.h"

/* Of a grid of two rows. */
static MPI_Comm line_of(int is_row)
{
    static MPI_Comm lines[2];
    static int are_made;
    if (!are_made) {
        MPI_Comm_split(WORLD, rank % (size / 2), rank, &lines[0]);
        MPI_Comm_split(WORLD, rank / (size / 2), rank, &lines[1]);
        are_made = 1;
    }
    return lines[is_row];
}

static void conjugate_gradient(int bytes)
{
    for (int step = 0; step < 2; step++) {
        double sums[2] = {1, 1};
        MPI_Allgather(out, bytes / 4, MPI_BYTE, in, bytes / 4, MPI_BYTE, WORLD);
        work(bytes, 0.2);
        MPI_Allreduce(MPI_IN_PLACE, sums, 2, MPI_DOUBLE, MPI_SUM, WORLD);
    }
}

static void matrix_product(int bytes)
{
    for (int step = 0; step < size / 2; step++) {
        MPI_Bcast(in, bytes, MPI_BYTE, step, line_of(1));
        MPI_Bcast(in, bytes, MPI_BYTE, step % 2, line_of(0));
        work(bytes, 0.1);
    }
}

static void fourier_transform(int bytes)
{
    for (int is_row = 0; is_row < 2; is_row++) {
        work(bytes, 0.1);
        MPI_Alltoall(out, bytes, MPI_BYTE, in, bytes, MPI_BYTE, line_of(is_row));
    }
}

static void task_farm(int bytes)
{
    enum { TASKS_EACH = 2 };
    MPI_Status status;
    for (int task = 0; rank > 0 && task < TASKS_EACH; task++) {
        receive_from(0, bytes);
        work(bytes, 0.3 + 0.1 * rank);
        send_to(0, bytes / 8);
    }
    for (int peer = 1; rank == 0 && peer < size; peer++)
        send_to(peer, bytes);
    int done[size];
    for (int peer = 0; peer < size; peer++)
        done[peer] = 0;
    for (int result = 0; rank == 0 && result < TASKS_EACH * (size - 1); result++) {
        MPI_Recv(in, bytes, MPI_BYTE, MPI_ANY_SOURCE, 0, WORLD, &status);
        if (++done[status.MPI_SOURCE] < TASKS_EACH)
            send_to(status.MPI_SOURCE, bytes);
    }
}

static void bodies_in_ring(int bytes)
{
    for (int step = 0; step < 3; step++) {
        MPI_Request requests[2];
        MPI_Irecv(in, bytes, MPI_BYTE, (rank + size - 1) % size, 0, WORLD, &requests[0]);
        MPI_Isend(out, bytes, MPI_BYTE, (rank + 1) % size, 0, WORLD, &requests[1]);
        for (int piece = 0, done = 0; piece < 4; piece++) {
            work(bytes, 0.05);
            MPI_Testall(2, requests, &done, MPI_STATUSES_IGNORE);
        }
        MPI_Waitall(2, requests, MPI_STATUSES_IGNORE);
    }
}

static void odd_even_sort(int bytes)
{
    for (int phase = 0; phase < 4; phase++) {
        int peer = (rank + phase) % 2 == 0 ? rank + 1 : rank - 1;
        if (peer >= 0 && peer < size)
            MPI_Sendrecv(out, bytes, MPI_BYTE, peer, 0, in, bytes, MPI_BYTE, peer, 0, WORLD, MPI_STATUS_IGNORE);
        work(bytes, 0.05);
    }
}

static void merge_tree(int bytes)
{
    for (int span = 1; span < size && rank % span == 0; span *= 2) {
        if (rank % (2 * span) != 0)
            send_to(rank - span, span * bytes);
        else if (rank + span < size)
            receive_from(rank + span, span * bytes);
    }
}

static void particles(int bytes)
{
    int sent[size];
    int received[size];
    int places[size];
    for (int peer = 0; peer < size; peer++) {
        sent[peer] = bytes / (1 + (rank + 2 * peer) % 5);
        places[peer] = peer * bytes;
    }
    MPI_Alltoall(sent, 1, MPI_INT, received, 1, MPI_INT, WORLD);
    MPI_Alltoallv(out, sent, places, MPI_BYTE, in, received, places, MPI_BYTE, WORLD);
}

static void training(int bytes)
{
    work(bytes, 0.02 * rank);
    MPI_Reduce(out, in, bytes / (int)sizeof(float), MPI_FLOAT, MPI_SUM, 0, WORLD);
    MPI_Bcast(in, bytes, MPI_BYTE, 0, WORLD);
}

static void checkpoint(int bytes)
{
    MPI_Gather(out, bytes, MPI_BYTE, in, bytes, MPI_BYTE, 0, WORLD);
}

int main(int argc, char **argv)
{
    static const struct pattern patterns[] = {PATTERN(conjugate_gradient),
                                              PATTERN(matrix_product),
                                              PATTERN(fourier_transform),
                                              PATTERN(task_farm),
                                              PATTERN(bodies_in_ring),
                                              PATTERN(odd_even_sort),
                                              PATTERN(merge_tree),
                                              PATTERN(particles),
                                              PATTERN(training),
                                              PATTERN(checkpoint),
                                              {0}};
    return time_patterns(argc, argv, patterns);
}

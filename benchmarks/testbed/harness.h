/* Times patterns of communication, the same way on a real MPI and in simulation. A program defines `patterns`.
 * It prints "pattern bytes seconds": the median, over the repeats, of the slowest rank's time.
 * Usage: PROGRAM REPEATS BYTES...   (an even number of ranks) */
#ifndef HARNESS_H
#define HARNESS_H

#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#define WORLD MPI_COMM_WORLD
/* clang-format off */
#define PATTERN(name) {#name, name}
/* clang-format on */

struct pattern {
    const char *name;
    void (*run)(int bytes);
};

static int rank, size;
static char *out, *in; /* each holds `size` messages */

static inline void send_to(int peer, int bytes)
{
    MPI_Send(out, bytes, MPI_BYTE, peer, 0, WORLD);
}

static inline void receive_from(int peer, int bytes)
{
    MPI_Recv(in, bytes, MPI_BYTE, peer, 0, WORLD, MPI_STATUS_IGNORE);
}

static inline void shift_by(int distance, int bytes)
{
    MPI_Sendrecv(out, bytes, MPI_BYTE, (rank + distance) % size, 0, in, bytes, MPI_BYTE,
                 (rank + size - distance) % size, 0, WORLD, MPI_STATUS_IGNORE);
}

/* A sleep stands for computation, since the testbed's hosts share this machine's cores. */
static inline void work(int bytes, double microseconds_a_byte)
{
    usleep((useconds_t)(bytes * microseconds_a_byte));
}

static int ascending(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double median_time(const struct pattern *pattern, int bytes, int repeats)
{
    double times[repeats];
    pattern->run(bytes); /* opens the connections */
    for (int i = 0; i < repeats; i++) {
        MPI_Barrier(WORLD);
        double start = MPI_Wtime();
        pattern->run(bytes);
        double mine = MPI_Wtime() - start;
        MPI_Barrier(WORLD);
        MPI_Allreduce(&mine, &times[i], 1, MPI_DOUBLE, MPI_MAX, WORLD);
    }
    qsort(times, repeats, sizeof *times, ascending);
    return times[repeats / 2];
}

/* `patterns` ends with one that has no name. */
static int time_patterns(int argc, char **argv, const struct pattern *patterns)
{
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(WORLD, &rank);
    MPI_Comm_size(WORLD, &size);
    for (int arg = 2; arg < argc; arg++) {
        int bytes = atoi(argv[arg]);
        out = calloc(size, bytes);
        in = calloc(size, bytes);
        for (const struct pattern *pattern = patterns; pattern->name; pattern++) {
            double seconds = median_time(pattern, bytes, atoi(argv[1]));
            if (rank == 0)
                printf("%s %d %.6f\n", pattern->name, bytes, seconds);
        }
        free(out);
        free(in);
    }
    MPI_Finalize();
    return 0;
}

#endif

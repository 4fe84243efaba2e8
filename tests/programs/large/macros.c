/* The macros of <smpi/smpi.h>. It also builds with a real MPI. Usage: macros CASE
 * Rank 0 prints how many bodies ran on all ranks, and the time that it took itself. */
#include <smpi/smpi.h>

#include "spin.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int rank, runs;

static void work(double seconds)
{
    runs++;
    spin(seconds);
}

static void local(void)
{
    int i = 0;
    for (int visit = 0; visit < 2; visit++)
        SMPI_SAMPLE_LOCAL(i = 0, i < 50, i++, 5, -1) work(2e-3);
    if (i != 50)
        abort();
}

static void global(void)
{
    SMPI_SAMPLE_GLOBAL(int i = 0, i < 100, i++, 7, -1) work(2e-3);
}

static void precise(void)
{
    SMPI_SAMPLE_GLOBAL(int i = 0, i < 100, i++, 90, 0.3) work(2e-3);
}

static void no_runs(void)
{
    SMPI_SAMPLE_LOCAL(int i = 0, i < 10, i++, 0, -1) work(2e-3);
}

static void tagged(void)
{
    for (int kind = 0; kind < 2; kind++)
        SMPI_SAMPLE_GLOBAL_TAG(int i = 0, i < 50, i++, 4, -1, kind ? "long" : "short") work(kind ? 3e-3 : 1e-3);
    SMPI_SAMPLE_LOCAL_TAG(int i = 0, i < 50, i++, 1, -1, "own") work(0);
}

static void one_statement(void)
{
    for (int i = 0; i < 100; i++) {
        SMPI_SAMPLE_GLOBAL(6, -1) work(2e-3);
        MPI_Barrier(MPI_COMM_WORLD);
    }
}

static void leaves_early(void)
{
    SMPI_SAMPLE_LOCAL(int i = 0, i < 100, i++, 5, -1)
    {
        work(2e-3);
        if (i == 2)
            break;
    }
}

static void communicates(void)
{
    SMPI_SAMPLE_GLOBAL(int i = 0, i < 10, i++, 2, -1)
    {
        work(0);
        MPI_Barrier(MPI_COMM_WORLD);
    }
}

static void states(void)
{
    smpi_execute_flops(1e9);
    smpi_execute_flops_benched(2e9);
    smpi_execute(4);
    smpi_execute_benched(8);
    smpi_execute(1e-7);
    SMPI_SAMPLE_FLOPS(16e9) work(0);
    SMPI_SAMPLE_DELAY(32) work(0);
}

static void nested(void)
{
    SMPI_SAMPLE_GLOBAL(int i = 0, i < 10, i++, 2, -1) SMPI_SAMPLE_DELAY(1) work(0);
}

static void negative(void)
{
    smpi_execute_flops(-1); /* negative */
}

int main(int argc, char **argv)
{
#define CASE(name)                                                                                                     \
    {                                                                                                                  \
#name, name                                                                                                    \
    }
    static const struct {
        const char *name;
        void (*run)(void);
    } cases[] = {CASE(local),  CASE(global),        CASE(precise),      CASE(no_runs),
                 CASE(tagged), CASE(one_statement), CASE(leaves_early), CASE(communicates),
                 CASE(states), CASE(nested),        CASE(negative)};
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    double start = MPI_Wtime();
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        if (strcmp(cases[i].name, argv[1]) == 0)
            cases[i].run();
    double seconds = MPI_Wtime() - start;
    MPI_Allreduce(MPI_IN_PLACE, &runs, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
    if (rank == 0)
        printf("%d %.9f\n", runs, seconds);
    MPI_Finalize();
    return 0;
}

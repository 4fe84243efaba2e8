/* OpenMP's constructs, and MPI from all of a rank's threads at once. Ranks: 2 1 6
 * Flags: -fopenmp */
#include "together.h"

enum { THREADS = 3, COUNT = 3000 };

/* The linter's compiler has no omp.h. */
int omp_get_thread_num(void);
int omp_get_num_threads(void);
void omp_set_num_threads(int count);
double omp_get_wtime(void);

static int kept, inherited[50];
#pragma omp threadprivate(kept, inherited)

static void check_loops(void)
{
    long sum = 0;
    int next = 0;
    int entries = 0;
#pragma omp parallel
    {
        CHECK(omp_get_num_threads() == THREADS);
        kept = 100 * rank + omp_get_thread_num();
#pragma omp for reduction(+ : sum) schedule(dynamic, 7)
        for (int i = 0; i < COUNT; i++)
            sum += (long)i * (rank + 1);
#pragma omp master
        let_others_run();
#pragma omp for ordered schedule(guided)
        for (int i = 0; i < 20; i++) {
#pragma omp ordered
            CHECK(next++ == i);
        }
#pragma omp critical
        entries++;
    }
    CHECK(sum == (long)COUNT * (COUNT - 1) / 2 * (rank + 1) && entries == THREADS);
#pragma omp parallel
    CHECK(kept == 100 * rank + omp_get_thread_num());
    inherited[49] = rank + 1;
#pragma omp parallel copyin(inherited)
    CHECK(inherited[49] == rank + 1);
}

static long fibonacci(int n)
{
    long a = 0;
    long b = 0;
    if (n < 2)
        return n;
#pragma omp task shared(a)
    a = fibonacci(n - 1);
#pragma omp task shared(b)
    b = fibonacci(n - 2);
#pragma omp taskwait
    return a + b;
}

static void check_tasks(void)
{
    static int squares[100];
    long sum = 0;
#pragma omp parallel
#pragma omp single
    {
        CHECK(fibonacci(12) == 144);
#pragma omp taskloop grainsize(9)
        for (int i = 0; i < 100; i++)
            squares[i] = i * i;
#pragma omp taskloop reduction(+ : sum)
        for (int i = 0; i < 100; i++)
            sum += squares[i];
    }
    CHECK(sum == 328350);
}

static void check_mpi_in_threads(void)
{
    MPI_Comm comms[THREADS];
    for (int i = 0; i < THREADS; i++)
        MPI_Comm_dup(MPI_COMM_WORLD, &comms[i]);
#pragma omp parallel
    {
        int thread = omp_get_thread_num();
        int is_main = 0;
        int value = 0;
        MPI_Is_thread_main(&is_main);
        MPI_Comm_rank(MPI_COMM_WORLD, &value);
        CHECK(is_main == (thread == 0) && value == rank);
        /* Thread 0 waits for a message that only another thread of its left neighbour sends. */
        if (thread == 0)
            MPI_Recv(&kept, 1, MPI_INT, (rank + size - 1) % size, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        if (thread == 1)
            MPI_Ssend(&kept, 1, MPI_INT, (rank + 1) % size, 0, MPI_COMM_WORLD);
        CHECK(thread != 0 || kept == 100 * ((rank + size - 1) % size) + 1);
        MPI_Allreduce(&thread, &value, 1, MPI_INT, MPI_SUM, comms[thread]);
        CHECK(value == thread * size);
        MPI_Comm_free(&comms[thread]);
    }
}

int main(void)
{
    int provided = 0;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_MULTIPLE, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    CHECK(provided == MPI_THREAD_MULTIPLE);
    omp_set_num_threads(THREADS);
    check_loops();
    check_tasks();
    check_mpi_in_threads();
    double start = omp_get_wtime();
    usleep(20000);
    CHECK(omp_get_wtime() - start >= 0.02 - 1e-9);
    return end();
}

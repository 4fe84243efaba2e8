/* Long bursts of uneven length between calls of every kind, for workers to run at once. The argument chooses what
 * happens around them. Built with -DTHREAD_DATA, it keeps errno and a thread-local variable across them. */
#include <math.h>
#include <mpi.h>
#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef THREAD_DATA
#include <errno.h>
static _Thread_local volatile long steps_taken;
#else
static volatile long steps_taken;
#endif

static int rank, size;

/* A few milliseconds for each unit. */
static double work(int units)
{
    double sum = rank;
#ifdef THREAD_DATA
    volatile int *kept = &errno;
    *kept = 1000 + rank;
#endif
    for (long step = 0; step < units * 400000L; step++) {
        sum = sum * 0.999 + (step % 64 ? 1 / (1 + sum) : cos(sum));
        steps_taken++;
    }
#ifdef THREAD_DATA
    if (errno != 1000 + rank || kept != &errno)
        puts("errno has changed");
#endif
    return sum;
}

static int compare_slowly(const void *left, const void *right)
{
    work(1);
    return *(const int *)left - *(const int *)right;
}

static void print_and_exchange(void)
{
    for (int round = 0; round < 3; round++) {
        double received = 0;
        MPI_Request request;
        MPI_Irecv(&received, 1, MPI_DOUBLE, MPI_ANY_SOURCE, round, MPI_COMM_WORLD, &request);
        printf("rank %d begins ", rank);
        double value = work(1 + (size - rank + round) % 3);
        printf("and has %.12f\n", value);
        double *copy = malloc(sizeof *copy);
        *copy = value + work(1);
        FILE *log = fopen("log", "a");
        fprintf(log, "%d %d\n", round, rank);
        fclose(log);
        MPI_Send(copy, 1, MPI_DOUBLE, (rank + 1) % size, round, MPI_COMM_WORLD);
        free(copy);
        MPI_Wait(&request, MPI_STATUS_IGNORE);
        fprintf(stderr, "rank %d got %.12f at %.9f\n", rank, received, MPI_Wtime());
    }
    int pair[] = {2, 1};
    qsort(pair, 2, sizeof *pair, compare_slowly);
    work(2);
    printf("rank %d took %ld steps, and reads '%c'\n", rank, steps_taken,
           rank == 0 || feof(stdin) ? fgetc(stdin) : '-');
}

/* Each rank must wait for the one before it, however they overlap in real time. */
static void pass_along(void)
{
    double start = MPI_Wtime();
    double sent_at = start;
    MPI_Request request;
    MPI_Irecv(&sent_at, 1, MPI_DOUBLE, rank > 0 ? rank - 1 : MPI_PROC_NULL, 0, MPI_COMM_WORLD, &request);
    work(size - rank);
    double own_end = MPI_Wtime();
    for (int done = 0; !done;)
        MPI_Test(&request, &done, MPI_STATUS_IGNORE);
    double received_at = MPI_Wtime();
    work(4);
    double now = MPI_Wtime();
    MPI_Send(&now, 1, MPI_DOUBLE, rank + 1 < size ? rank + 1 : MPI_PROC_NULL, 0, MPI_COMM_WORLD);
    printf("%d %.9f %.9f %.9f\n", rank, fmax(own_end, sent_at), received_at, own_end - start + now - received_at);
}

static sigjmp_buf recovery;

static void recover(int number)
{
    siglongjmp(recovery, number);
}

static void fault_and_recover(volatile int *nowhere)
{
    work(size - rank);
    signal(SIGSEGV, recover);
    work(1);
    if (sigsetjmp(recovery, 1) == 0)
        *nowhere = 0;
    printf("rank %d has recovered\n", rank);
}

static void *work_in_thread(void *unused)
{
    work(1 + rank % 3);
    return unused;
}

static void work_in_threads(void)
{
    for (int round = 0; round < 3; round++) {
        pthread_t thread;
        pthread_create(&thread, NULL, work_in_thread, NULL);
        work(size - rank);
        pthread_join(thread, NULL);
        printf("rank %d has joined\n", rank);
    }
}

int main(int argc, char **argv)
{
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    if (strcmp(argv[1], "print") == 0) {
        print_and_exchange();
    } else if (strcmp(argv[1], "pass") == 0) {
        pass_along();
    } else if (strcmp(argv[1], "recover") == 0) {
        fault_and_recover((volatile int *)argv[argc]);
    } else if (strcmp(argv[1], "threads") == 0) {
        work_in_threads();
    } else if (strcmp(argv[1], "hang") == 0) {
        work(2);
        fprintf(stderr, "rank %d hangs\n", rank);
        for (;;)
            steps_taken++;
    } else {
        work(rank < 2 ? 12 - 8 * rank : 0);
        printf("rank %d has worked\n", rank);
        if (rank >= atoi(argv[2]) && strcmp(argv[1], "abort") == 0)
            MPI_Abort(MPI_COMM_WORLD, 7);
        if (rank >= atoi(argv[2])) {
            work(rank < 2 ? 4 : 0);
            *(volatile int *)argv[argc] = 0; /* the crash */
        }
    }
    MPI_Finalize();
    work(1);
    return 0;
}

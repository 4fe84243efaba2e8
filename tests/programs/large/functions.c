/* Functions for -sample. Usage: functions CASE
 * Rank 0 prints how many calls ran on all ranks, and the time that the slowest took. A failed check aborts. */
#include "spin.h"

#include <assert.h>
#include <errno.h>
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

static int rank, runs;
static volatile int turns = 100;

void work(double seconds)
{
    runs++;
    spin(seconds);
}

static void regular(void)
{
    for (int i = 0; i < turns; i++) {
        work(2e-3); /* regular */
        MPI_Barrier(MPI_COMM_WORLD);
    }
}

static void two_sites(void)
{
    for (int i = 0; i < turns; i++) {
        work(1e-3);
        work(3e-3);
    }
}

static void uneven_ranks(void)
{
    for (int i = 0; i < turns; i++)
        work(1e-3 * (rank + 1));
}

static void dependent(void)
{
    for (int i = 0; i < turns; i++) {
        work(1e-4);
        spin(runs > 0 ? 1e-3 : 0);
    }
}

static void drifting(void)
{
    for (int i = 0; i < turns; i++)
        work(i < 25 ? 5e-4 : 3e-3);
}

static void last_rank_heavy(void)
{
    int size;
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    for (int i = 0; i < turns; i++)
        work(rank + 1 < size ? 1e-4 : 1e-3);
}

static void erratic(void)
{
    for (int i = 0; i < turns; i++)
        work(i % 2 ? 4e-3 : 2e-4);
}

/* The first call takes page faults that the others do not. */
void touch_and_work(char *pages, size_t bytes)
{
    for (size_t i = 0; i < bytes; i += 4096)
        pages[i]++;
    work(1e-3);
}

static void first_touch(void)
{
    size_t bytes = 8 << 20;
    char *pages = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    madvise(pages, bytes, MADV_NOHUGEPAGE);
    for (int i = 0; i < turns; i++) {
        touch_and_work(pages, bytes);
        MPI_Barrier(MPI_COMM_WORLD);
    }
}

void sized(int a, double scale, int rows, long b, int c, int d, int e, int columns)
{
    assert(a == 1 && b == 2 && c == 3 && d == 4 && e == 5);
    work(5e-4 + scale * rows * columns);
}

static void growing(void)
{
    for (int i = 1; i <= turns / 2; i++)
        sized(1, 2e-5, i, 2, 3, 4, 5, 10);
}

struct pair {
    long low, high;
};
struct point {
    double x, y;
};
struct wide {
    long words[100];
};

#define RETURNING(name, type, ...)                                                                                     \
    type name(void)                                                                                                    \
    {                                                                                                                  \
        work(0);                                                                                                       \
        return (type){__VA_ARGS__};                                                                                    \
    }
RETURNING(an_int, int, -runs)
RETURNING(a_zero, int, 0)
RETURNING(a_double, double, runs + 0.5)
RETURNING(a_long_double, long double, runs + 0.25L)
RETURNING(a_pair, struct pair, runs, -runs)
RETURNING(a_point, struct point, runs, -runs)
RETURNING(an_address, int *, &runs)

long takes_wide(struct wide wide)
{
    errno = EDOM;
    return wide.words[0] + wide.words[99];
}

/* Each rank runs three calls of each. */
#define CHECK_LAST(expression, ...)                                                                                    \
    runs = 0;                                                                                                          \
    for (int i = 1; i < turns; i++) {                                                                                  \
        int last = i < 3 ? i : 3;                                                                                      \
        __typeof__(expression) result = expression;                                                                    \
        assert(last > 0 && (__VA_ARGS__));                                                                             \
    }

static void results(void)
{
    CHECK_LAST(an_int(), result == -last)
    CHECK_LAST(a_zero(), result == 0)
    CHECK_LAST(a_double(), result == last + 0.5)
    CHECK_LAST(a_long_double(), result == last + 0.25L)
    CHECK_LAST(a_pair(), result.low == last && result.high == -last)
    CHECK_LAST(a_point(), result.x == last && result.y == -last)
    CHECK_LAST(takes_wide((struct wide){{[0] = i, [99] = 1000}}), result == last + 1000 && errno == EDOM)
}

static void address(void)
{
    for (int i = 0; i < turns; i++)
        assert(an_address() == &runs);
}

static volatile long total;

static __attribute__((noinline)) void leaf(void)
{
    total = total * 3 + 1;
}

/* gcc keeps these in the registers that it sees `leaf` leave alone. */
static void live_registers(void)
{
    long a = turns, b = 2 * a, c = 3 * a, d = 4 * a, e = 5 * a, f = 6 * a, g = 7 * a, h = 8 * a;
    double x = (double)a, y = 2 * x, z = 3 * x;
    for (int i = 0; i < turns; i++) {
        leaf();
        __asm__ volatile("" : "+r"(a), "+r"(b), "+r"(c), "+r"(d), "+r"(e), "+r"(f), "+r"(g), "+r"(h));
        __asm__ volatile("" : "+x"(x), "+x"(y), "+x"(z));
        a++, b++, c++, d++, e++, f++, g++, h++, x++, y++, z++;
    }
    assert(a == 200 && b == 300 && c == 400 && d == 500 && e == 600 && f == 700 && g == 800 && h == 900);
    assert(x == 200 && y == 300 && z == 400);
}

int depth_of(int levels)
{
    work(0);
    volatile int below = levels > 1 ? depth_of(levels - 1) : 0;
    return below + 1;
}

static void recursive(void)
{
    for (int i = 0; i < turns; i++)
        assert(depth_of(5) == 5);
}

static __attribute__((noinline)) void meet(void)
{
    MPI_Barrier(MPI_COMM_WORLD);
}

void meets_rarely(int turn)
{
    work(0);
    if (turn == 70)
        meet();
}

int (*volatile hidden_call)(MPI_Comm) = MPI_Barrier;

void meets_unseen(int turn, int first)
{
    work(0);
    if (turn >= first)
        hidden_call(MPI_COMM_WORLD);
}

void may_abort(int turn)
{
    work(0);
    if (turn < 0)
        MPI_Abort(MPI_COMM_WORLD, MPI_Comm_rank(MPI_COMM_WORLD, &turn));
}

static inline __attribute__((always_inline)) void vanished(void)
{
    work(0);
    total++;
}

static void assorted(void)
{
    for (int i = 0; i < turns; i++) {
        meets_rarely(i);
        may_abort(i);
        vanished(); /* inlined */
    }
}

static void unseen(void)
{
    for (int i = 0; i < turns; i++)
        meets_unseen(i, 0);
}

static void unseen_late(void)
{
    for (int i = 0; i < turns; i++)
        meets_unseen(i, 50);
    meets_unseen(0, 0);
}

int *make_table(void)
{
    work(0);
    return calloc(1, sizeof(int));
}

static void spoilt(void)
{
    for (int i = 0; i < turns; i++) {
        static int *volatile table;
        table = make_table();
        assert(++*table == 1);
    }
}

void in_parallel(void)
{
#pragma omp parallel num_threads(2)
    spin(2e-3);
    runs++;
}

static void threads(void)
{
    for (int i = 0; i < turns; i++)
        in_parallel();
}

/* In slices, since the clock of `spin` also runs while another thread does. */
void long_work(void)
{
    runs++;
    for (int i = 0; i < 80; i++)
        spin(1e-4);
}

static void from_threads(void)
{
#pragma omp parallel for num_threads(4)
    for (int i = 0; i < turns; i++)
        long_work();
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
    } cases[] = {CASE(regular),         CASE(two_sites),      CASE(uneven_ranks), CASE(erratic),     CASE(drifting),
                 CASE(last_rank_heavy), CASE(dependent),      CASE(first_touch),  CASE(growing),     CASE(results),
                 CASE(address),         CASE(live_registers), CASE(recursive),    CASE(assorted),    CASE(unseen),
                 CASE(unseen_late),     CASE(spoilt),         CASE(threads),      CASE(from_threads)};
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    double start = MPI_Wtime();
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        if (strcmp(cases[i].name, argv[1]) == 0)
            cases[i].run();
    double seconds = MPI_Wtime() - start;
    MPI_Allreduce(MPI_IN_PLACE, &runs, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
    MPI_Allreduce(MPI_IN_PLACE, &seconds, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
    if (rank == 0)
        printf("%d %.9f\n", runs, seconds);
    MPI_Finalize();
    return 0;
}

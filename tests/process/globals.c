/* Every kind of global belongs to one rank. Ranks: 3 1 40 */
#include "../mpi/check.h"

#include <fenv.h>
#include <stdint.h>

static int initialised = 5;
static int zeroed;
static int *pointer = &zeroed;
static char large[200000] = {1};
static char large_zeroed[1 << 20];
static _Alignas(8192) char aligned[8];
static _Thread_local int per_thread = 7;
static _Thread_local int received[2];
static int constructions;

__attribute__((constructor)) static void construct(void)
{
    constructions++;
}

static int count_calls(void)
{
    static int calls;
    return ++calls;
}

static int own_number(void)
{
    return zeroed;
}

static int (*choose_function(void))(void)
{
    return own_number;
}
int chosen_at_load(void) __attribute__((ifunc("choose_function")));

int main(void)
{
    begin();
    CHECK(initialised == 5 && zeroed == 0 && large[0] == 1 && per_thread == 7 && constructions == 1);
    CHECK(large_zeroed[0] == 0 && large_zeroed[sizeof large_zeroed - 1] == 0);
    volatile uintptr_t address = (uintptr_t)aligned;
    CHECK(address % 8192 == 0);

    int rounding = rank % 2 ? FE_UPWARD : FE_DOWNWARD;
    initialised += rank;
    *pointer = rank;
    large[sizeof large - 1] = (char)rank;
    large_zeroed[0] = (char)rank;
    per_thread += rank;
    count_calls();
    MPI_Sendrecv(&per_thread, 1, MPI_INT, (rank + 1) % size, 0, &received[1], 1, MPI_INT, MPI_ANY_SOURCE, 0,
                 MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    fesetround(rounding);
    MPI_Barrier(MPI_COMM_WORLD);

    CHECK(fegetround() == rounding);
    CHECK(initialised == 5 + rank && zeroed == rank && chosen_at_load() == rank && count_calls() == 2);
    CHECK(large[sizeof large - 1] == rank && large_zeroed[0] == rank);
    CHECK(per_thread == 7 + rank && received[1] == 7 + (rank + size - 1) % size);
    return end();
}

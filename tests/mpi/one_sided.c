/* One-sided operations, in each kind of epoch.
 * Ranks: 2 1 5 */
#include "check.h"

#include <string.h>

enum { LENGTH = 40000 }; /* too much to be copied when it is sent */

static int memory[LENGTH], data[LENGTH];
static int left, right;
static MPI_Win win;

static void clear(void)
{
    MPI_Barrier(MPI_COMM_WORLD);
    MPI_Win_lock(MPI_LOCK_EXCLUSIVE, rank, 0, win);
    memset(memory, 0, sizeof memory);
    MPI_Win_unlock(rank, win);
    MPI_Barrier(MPI_COMM_WORLD);
    for (int i = 0; i < LENGTH; i++)
        data[i] = rank * LENGTH + i;
}

static MPI_Datatype every(int step, int count)
{
    MPI_Datatype type;
    MPI_Type_vector(count, 1, step, MPI_INT, &type);
    MPI_Type_commit(&type);
    return type;
}

static void fences(int count)
{
    clear();
    MPI_Datatype halves = every(2, count);
    MPI_Datatype thirds = every(3, count);
    MPI_Win_fence(MPI_MODE_NOPRECEDE, win);
    MPI_Put(data, 1, halves, right, 1, 1, thirds, win);
    MPI_Put(data, 1, MPI_INT, MPI_PROC_NULL, 0, 1, MPI_INT, win);
    MPI_Win_fence(0, win);
    MPI_Accumulate(data, 1, halves, right, 1, 1, thirds, MPI_SUM, win);
    MPI_Win_fence(0, win);
    for (int i = 0; i < 3 * count; i++)
        CHECK(memory[i] == (i % 3 == 1 ? 2 * (left * LENGTH + i / 3 * 2) : 0));
    MPI_Get(data + 1, 1, halves, right, 1, 1, thirds, win);
    MPI_Type_free(&halves);
    MPI_Type_free(&thirds);
    MPI_Win_fence(MPI_MODE_NOSUCCEED, win);
    for (int i = 0; i < count; i++)
        CHECK(data[2 * i + 1] == 2 * data[2 * i]);
}

static void neighbours(void)
{
    MPI_Group all;
    MPI_Group origins;
    MPI_Group targets;
    MPI_Win_get_group(win, &all);
    MPI_Group_incl(all, 1, &left, &origins);
    MPI_Group_incl(all, 1, &right, &targets);
    clear();
    for (int round = 1; round <= 3; round++) {
        MPI_Win_post(origins, 0, win);
        MPI_Win_start(targets, 0, win);
        MPI_Accumulate(data, LENGTH, MPI_INT, right, 0, LENGTH, MPI_INT, MPI_SUM, win);
        MPI_Win_complete(win);
        for (int done = 0; round == 2 && !done;)
            MPI_Win_test(win, &done);
        if (round != 2)
            MPI_Win_wait(win);
        CHECK(memory[LENGTH - 1] == round * (left * LENGTH + LENGTH - 1));
    }
    MPI_Group_free(&all);
    MPI_Group_free(&origins);
    MPI_Group_free(&targets);
}

/* Only the lock makes the increment atomic. */
static void exclusion(void)
{
    clear();
    int count = 0;
    for (int turn = 0; turn < 5; turn++) {
        MPI_Win_lock(MPI_LOCK_EXCLUSIVE, 0, 0, win);
        MPI_Get(&count, 1, MPI_INT, 0, 0, 1, MPI_INT, win);
        MPI_Win_flush(0, win);
        count++;
        MPI_Put(&count, 1, MPI_INT, 0, 0, 1, MPI_INT, win);
        MPI_Win_unlock(0, win);
    }
    MPI_Barrier(MPI_COMM_WORLD);
    MPI_Win_lock(MPI_LOCK_SHARED, 0, 0, win);
    MPI_Get(&count, 1, MPI_INT, 0, 0, 1, MPI_INT, win);
    MPI_Win_unlock(0, win);
    CHECK(count == 5 * size);
}

static void atomics(void)
{
    clear();
    const int one = 1;
    const int zero = 0;
    int seen[2] = {-1, -1};
    MPI_Win_lock_all(0, win);
    MPI_Fetch_and_op(&one, &seen[0], MPI_INT, 0, 0, MPI_SUM, win);
    MPI_Compare_and_swap(&one, &zero, &seen[1], MPI_INT, 0, 1, win);
    MPI_Win_flush_local_all(win);
    MPI_Win_unlock_all(win);
    MPI_Allreduce(MPI_IN_PLACE, seen, 2, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
    CHECK(seen[0] == size * (size - 1) / 2 && seen[1] == size - 1);
}

/* The small ones would overtake the large one. */
static void order(void)
{
    clear();
    int factor = 3;
    int seen = 0;
    MPI_Request requests[3];
    MPI_Win_lock_all(MPI_MODE_NOCHECK, win);
    MPI_Raccumulate(data, LENGTH, MPI_INT, right, 0, LENGTH, MPI_INT, MPI_REPLACE, win, &requests[0]);
    MPI_Raccumulate(&factor, 1, MPI_INT, right, 7, 1, MPI_INT, MPI_PROD, win, &requests[1]);
    MPI_Rget_accumulate(NULL, 0, MPI_DATATYPE_NULL, &seen, 1, MPI_INT, right, 7, 1, MPI_INT, MPI_NO_OP, win,
                        &requests[2]);
    MPI_Status statuses[3];
    MPI_Waitall(3, requests, statuses);
    CHECK(seen == 3 * data[7]);
    MPI_Win_unlock_all(win);
}

static void pairs(void)
{
    struct {
        double value;
        int place;
    } best[2] = {{-1, -1}, {-1, -1}}, mine[2] = {{rank, rank}, {1, rank}};
    MPI_Win pair_win;
    MPI_Win_create(best, sizeof best, 1, MPI_INFO_NULL, MPI_COMM_WORLD, &pair_win);
    MPI_Win_fence(0, pair_win);
    MPI_Accumulate(mine, 2, MPI_DOUBLE_INT, 0, 0, 2, MPI_DOUBLE_INT, MPI_MAXLOC, pair_win);
    MPI_Win_fence(0, pair_win);
    CHECK(rank > 0 || (best[0].place == size - 1 && best[1].value == 1 && best[1].place == 0));
    MPI_Win_free(&pair_win);
}

int main(void)
{
    begin();
    left = (rank + size - 1) % size;
    right = (rank + 1) % size;
    MPI_Win_create(memory, sizeof memory, sizeof *memory, MPI_INFO_NULL, MPI_COMM_WORLD, &win);
    fences(4);
    fences(LENGTH / 3);
    neighbours();
    exclusion();
    atomics();
    order();
    pairs();
    MPI_Win_free(&win);
    return end();
}

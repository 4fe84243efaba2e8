/* Each collective blocking, started and persistent; many at once; and MPI_Comm_idup. Ranks: 2 1 3 4 7 */
#include "trials.h"

static void check_each_alone(void)
{
    for (enum operation operation = 0; operation < OPERATIONS; operation++)
        for (enum manner manner = 0; manner < MANNERS; manner++)
            for (int variant = 0; variant < 3; variant++)
                run_trial((struct trial){.operation = operation,
                                         .manner = manner,
                                         .block = variant == 2 ? 0 : SMALL,
                                         .root = random_below(size),
                                         .in_place = variant == 1},
                          MPI_COMM_WORLD);
}

/* Each rank completes them in an order of its own, by waiting or by polling. */
static void complete_all(struct trial trials[])
{
    for (int i = 0; i < OPERATIONS; i++) {
        struct trial *trial = &trials[(i * (2 * rank + 1) + 5 * rank) % OPERATIONS];
        for (int done = 0; !done && rank % 2;)
            MPI_Test(&trial->request, &done, MPI_STATUS_IGNORE);
        MPI_Wait(&trial->request, MPI_STATUS_IGNORE);
        check_trial(trial);
    }
}

/* Persistent ones may also be started in any order. */
static void check_all_at_once(enum manner manner, int block)
{
    struct trial trials[OPERATIONS];
    MPI_Comm comm;
    MPI_Comm_split(MPI_COMM_WORLD, 0, -rank, &comm);
    for (enum operation operation = 0; operation < OPERATIONS; operation++) {
        trials[operation] = (struct trial){.operation = operation,
                                           .manner = manner,
                                           .block = block,
                                           .root = random_below(size),
                                           .in_place = operation % 2 == 1};
        begin_trial(&trials[operation], comm);
    }
    run_trial((struct trial){.operation = ALLREDUCE, .block = SMALL}, comm);
    MPI_Comm_free(&comm);
    for (int runs = manner == PERSISTENT ? STARTS : 1; runs > 0; runs--) {
        for (int i = 0; manner == PERSISTENT && i < OPERATIONS; i++)
            MPI_Start(&trials[(i + 3 * rank) % OPERATIONS].request);
        complete_all(trials);
    }
    for (int i = 0; i < OPERATIONS; i++) {
        if (manner == PERSISTENT)
            MPI_Request_free(&trials[i].request);
        free(trials[i].out);
    }
}

/* The last rank enters only when rank 0 has seen that the barrier holds, so starting one cannot block. */
static void check_barrier(enum manner manner)
{
    MPI_Request request;
    int done = 0;
    if (manner == PERSISTENT)
        MPI_Barrier_init(MPI_COMM_WORLD, MPI_INFO_NULL, &request);
    if (rank == size - 1)
        MPI_Recv(NULL, 0, MPI_INT, 0, MPI_ANY_TAG, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    CHECK((manner == PERSISTENT ? MPI_Start(&request) : MPI_Ibarrier(MPI_COMM_WORLD, &request)) == MPI_SUCCESS);
    for (int polls = 0; rank == 0 && polls < 100; polls++)
        CHECK(MPI_Test(&request, &done, MPI_STATUS_IGNORE) == MPI_SUCCESS && !done);
    if (rank == 0)
        MPI_Send(NULL, 0, MPI_INT, size - 1, 0, MPI_COMM_WORLD);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    if (manner == PERSISTENT)
        MPI_Request_free(&request);
}

/* A rank that waits for something else still does its part. */
static void check_progress(void)
{
    struct trial trial = {.operation = ALLREDUCE, .manner = STARTED, .block = LARGE};
    begin_trial(&trial, MPI_COMM_WORLD);
    if (rank > 0)
        MPI_Recv(NULL, 0, MPI_INT, rank - 1, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    MPI_Wait(&trial.request, MPI_STATUS_IGNORE);
    if (rank < size - 1)
        MPI_Send(NULL, 0, MPI_INT, rank + 1, 0, MPI_COMM_WORLD);
    check_trial(&trial);
    free(trial.out);
}

/* A copy has the attributes of the time of the call, and a context of its own. */
static void check_idup(void)
{
    enum { COPIES = 3 };
    MPI_Comm parent;
    MPI_Comm copies[COPIES];
    MPI_Request requests[COPIES];
    int keyval = 0;
    MPI_Comm_dup(MPI_COMM_WORLD, &parent);
    MPI_Comm_create_keyval(MPI_COMM_DUP_FN, MPI_COMM_NULL_DELETE_FN, &keyval, NULL);
    for (int i = 0; i < COPIES; i++) {
        MPI_Comm_set_attr(parent, keyval, &copies[i]);
        if (i == 0)
            MPI_Comm_idup_with_info(parent, MPI_INFO_NULL, &copies[i], &requests[i]);
        else
            MPI_Comm_idup(parent, &copies[i], &requests[i]);
        run_trial((struct trial){.operation = ALLREDUCE, .manner = (enum manner)i, .block = SMALL}, parent);
    }
    MPI_Comm_free(&parent);
    for (int i = 0; i < COPIES; i++)
        MPI_Wait(&requests[(i + rank) % COPIES], MPI_STATUS_IGNORE);
    int numbers[COPIES];
    for (int i = 0; i < COPIES; i++) {
        numbers[i] = i;
        MPI_Isend(&numbers[i], 1, MPI_INT, (rank + 1) % size, 0, copies[i], &requests[i]);
    }
    for (int i = COPIES - 1; i >= 0; i--) {
        void *value = NULL;
        int found = -1;
        CHECK(MPI_Comm_get_attr(copies[i], keyval, &value, &found) == MPI_SUCCESS && found && value == &copies[i]);
        MPI_Recv(&found, 1, MPI_INT, MPI_ANY_SOURCE, 0, copies[i], MPI_STATUS_IGNORE);
        CHECK(found == i);
        MPI_Wait(&requests[i], MPI_STATUS_IGNORE);
        MPI_Comm_free(&copies[i]);
    }
    MPI_Comm_free_keyval(&keyval);
}

int main(void)
{
    begin();
    check_each_alone();
    for (enum manner manner = STARTED; manner < MANNERS; manner++) {
        check_all_at_once(manner, SMALL);
        check_all_at_once(manner, size <= 4 ? LARGE : LARGE / 10);
        if (size > 1)
            check_barrier(manner);
    }
    check_progress();
    check_idup();
    return end();
}

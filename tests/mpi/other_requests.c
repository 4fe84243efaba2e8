/* Generalized requests, and MPI_Isendrecv. Ranks: 2 1 5
 * Flags: -pthread */
#include "check.h"

#include <pthread.h>
#include <string.h>

/* `calls` has a letter for each callback: q, f, and c or C before or after completion. */
struct job {
    char calls[8];
    int is_cancelled, error;
    MPI_Request request;
};

static void note(struct job *job, char letter)
{
    job->calls[strlen(job->calls)] = letter;
}

static int query(void *state, MPI_Status *status)
{
    struct job *job = state;
    note(job, 'q');
    status->MPI_SOURCE = 3;
    status->MPI_TAG = 4;
    MPI_Status_set_elements(status, MPI_INT, 5);
    return MPI_Status_set_cancelled(status, job->is_cancelled);
}

static int release(void *state)
{
    note(state, 'f');
    return ((struct job *)state)->error;
}

static int cancel(void *state, int is_complete)
{
    struct job *job = state;
    note(job, is_complete ? 'C' : 'c');
    job->is_cancelled = !is_complete;
    return MPI_SUCCESS;
}

static void *complete(void *job)
{
    MPI_Grequest_complete(((struct job *)job)->request);
    return NULL;
}

/* Steps: test in vain, complete, complete in a thread (h), get the status, cancel (x), wait, free. */
static const struct story {
    const char *steps, *calls;
} STORIES[] = {{"tcw", "qf"}, {"hw", "qf"}, {"cggw", "qqqf"}, {"xcw", "cqf"}, {"cxw", "Cqf"}, {"cf", "f"}, {"fc", "f"}};

static void check_status(const MPI_Status *status, int source, int tag, int ints, int is_cancelled)
{
    int count = -1;
    int flag = -1;
    MPI_Get_count(status, MPI_INT, &count);
    MPI_Test_cancelled(status, &flag);
    CHECK(status->MPI_SOURCE == source && status->MPI_TAG == tag && count == ints && flag == is_cancelled);
}

static void check_story(const struct story *story)
{
    struct job job = {0};
    MPI_Grequest_start(query, release, cancel, &job, &job.request);
    MPI_Request request = job.request;
    pthread_t thread = 0;
    int flag = 0;
    MPI_Status status;
    for (const char *step = story->steps; *step; step++) {
        if (*step == 't')
            CHECK(MPI_Test(&request, &flag, &status) == MPI_SUCCESS && !flag);
        else if (*step == 'c')
            complete(&job);
        else if (*step == 'h')
            pthread_create(&thread, NULL, complete, &job);
        else if (*step == 'g')
            CHECK(MPI_Request_get_status(request, &flag, &status) == MPI_SUCCESS && flag);
        else if (*step == 'x')
            MPI_Cancel(&request);
        else
            CHECK((*step == 'w' ? MPI_Wait(&request, &status) : MPI_Request_free(&request)) == MPI_SUCCESS);
        if (*step == 'g' || *step == 'w')
            check_status(&status, 3, 4, 5, job.is_cancelled);
    }
    if (story->steps[0] == 'h')
        pthread_join(thread, NULL);
    CHECK(request == MPI_REQUEST_NULL && strcmp(job.calls, story->calls) == 0);
}

static void check_failing_callback(void)
{
    struct job jobs[2] = {{.error = MPI_SUCCESS}, {.error = MPI_ERR_IO}};
    MPI_Request requests[2];
    MPI_Status statuses[2];
    MPI_Comm_set_errhandler(UNDER_SMPI ? MPI_COMM_SELF : MPI_COMM_WORLD, MPI_ERRORS_RETURN); /* MPI 4 changed it */
    for (int i = 0; i < 2; i++) {
        MPI_Grequest_start(query, release, cancel, &jobs[i], &requests[i]);
        MPI_Grequest_complete(requests[i]);
    }
    CHECK(MPI_Waitall(2, requests, statuses) == MPI_ERR_IN_STATUS);
    CHECK(statuses[0].MPI_ERROR == MPI_SUCCESS && statuses[1].MPI_ERROR != MPI_SUCCESS);
    CHECK(!UNDER_SMPI || statuses[1].MPI_ERROR == MPI_ERR_IO);
}

/* Ints go one step along the ranks, which wrap round or not. MPICH 4.0 fails on a derived type, and fills no status. */
static void check_exchange(int ints, int replaces, int wraps)
{
    enum { MOST = 20000, STRIDE = UNDER_SMPI ? 2 : 1 };
    static int out[2 * MOST], in[2 * MOST];
    int next = wraps || rank < size - 1 ? (rank + 1) % size : MPI_PROC_NULL;
    int previous = wraps || rank > 0 ? (rank + size - 1) % size : MPI_PROC_NULL;
    for (int i = 0; i < 2 * MOST; i++)
        in[i] = out[i] = i * 10 + rank;
    MPI_Datatype spaced;
    MPI_Comm comm;
    MPI_Request request;
    MPI_Status status;
    MPI_Type_create_resized(MPI_INT, 0, STRIDE * sizeof(int), &spaced);
    MPI_Type_commit(&spaced);
    MPI_Datatype type = UNDER_SMPI ? spaced : MPI_INT;
    MPI_Comm_dup(MPI_COMM_WORLD, &comm);
    if (replaces)
        MPI_Isendrecv_replace(in, ints, type, next, 8, previous, 8, comm, &request);
    else
        MPI_Isendrecv(out, ints, type, next, 8, in, ints, type, previous, MPI_ANY_TAG, comm, &request);
    MPI_Type_free(&spaced);
    MPI_Comm_free(&comm);
    CHECK(MPI_Wait(&request, &status) == MPI_SUCCESS && request == MPI_REQUEST_NULL);
    int comes = previous != MPI_PROC_NULL;
    if (UNDER_SMPI)
        check_status(&status, previous, comes ? 8 : MPI_ANY_TAG, comes ? ints : 0, 0);
    for (int i = 0; i < 2 * MOST; i++)
        CHECK(in[i] == i * 10 + (comes && i % STRIDE == 0 && i < STRIDE * ints ? previous : rank));
}

int main(void)
{
    MPI_Init_thread(NULL, NULL, MPI_THREAD_MULTIPLE, &(int){0});
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    for (size_t i = 0; i < COUNT_OF(STORIES); i++)
        check_story(&STORIES[i]);
    check_failing_callback();
    for (int variant = 0; variant < 8; variant++)
        check_exchange(variant & 1 ? 20000 : 3, variant & 2, variant & 4);
    return end();
}

/* The MPI calls that wait for requests, test them or drop them. */
#include "libsmpi/api/calls.h"
#include "libsmpi/check/handles.h"
#include "libsmpi/p2p/message.h"
#include "libsmpi/p2p/poll.h"
#include "libsmpi/p2p/status.h"
#include "libsmpi/p2p/wait.h"

struct request_list {
    MPI_Request *handles;
    int count;
};

enum { NONE_COMPLETE = -1 };

/* The position of the first complete request, NONE_COMPLETE, or MPI_UNDEFINED if none is even active. */
static int first_complete(struct request_list list)
{
    int answer = MPI_UNDEFINED;
    for (int i = 0; i < list.count; i++) {
        const struct request *request = request_if_active(list.handles[i]);
        if (request && request->state == REQUEST_COMPLETE)
            return i;
        if (request)
            answer = NONE_COMPLETE;
    }
    return answer;
}

static bool any_is_complete(void *list)
{
    return first_complete(*(struct request_list *)list) >= 0;
}

static bool all_are_complete(void *context)
{
    const struct request_list *list = context;
    for (int i = 0; i < list->count; i++) {
        const struct request *request = request_if_active(list->handles[i]);
        if (request && request->state != REQUEST_COMPLETE)
            return false;
    }
    return true;
}

static void watch(struct request_list list)
{
    for (int i = 0; i < list.count; i++) {
        struct request *request = request_if_active(list.handles[i]);
        if (request)
            wait_watch(request);
    }
}

/* The requests are watched only so that the report of an endless loop can name them. */
static bool poll_list(struct rank *self, enum poll_kind kind, bool (*look)(void *list), struct request_list list)
{
    watch(list);
    self->current->awaited = 0;
    bool found = poll_once(self, kind, look, &list);
    wait_unwatch(self);
    return found;
}

/* SimGrid's MPI_Testall and MPI_Testsome test the requests one by one. */
static bool poll_several(struct rank *self, bool (*look)(void *list), struct request_list list)
{
    if (!job.config.growing_polls)
        return poll_list(self, POLL_TEST, look, list);
    for (int i = 0; i < list.count; i++)
        if (request_if_active(list.handles[i]))
            poll_list(self, POLL_TEST, all_are_complete, (struct request_list){&list.handles[i], 1});
    return look(&list);
}

/* For a handle that is null, inactive or complete. */
static int conclude(MPI_Request *handle, MPI_Status *status)
{
    struct request *request = request_if_active(*handle);
    if (!request) {
        status_clear(status);
        return MPI_SUCCESS;
    }
    int error = request_conclude(request, status);
    if (request->persistent)
        return error;
    handle_taken(request->owner, request);
    *handle = MPI_REQUEST_NULL;
    int error_of_freeing = request_free(request);
    return error ? error : error_of_freeing;
}

/* Like conclude, but it leaves the request as it is. */
static int describe(MPI_Request *handle, MPI_Status *status)
{
    struct request *request = request_if_active(*handle);
    return request ? request_describe(request, status) : conclude(handle, status);
}

typedef int reporter(MPI_Request *handle, MPI_Status *status);

static int report_one_of_many(reporter *report, MPI_Request *handle, MPI_Status statuses[], int position)
{
    if (statuses == MPI_STATUSES_IGNORE)
        return report(handle, MPI_STATUS_IGNORE) ? MPI_ERR_IN_STATUS : MPI_SUCCESS;
    statuses[position].MPI_ERROR = report(handle, &statuses[position]);
    return statuses[position].MPI_ERROR ? MPI_ERR_IN_STATUS : MPI_SUCCESS;
}

static int report_all(reporter *report, struct request_list list, MPI_Status statuses[])
{
    int error = MPI_SUCCESS;
    for (int i = 0; i < list.count; i++) {
        if (list.handles[i] != MPI_REQUEST_NULL && !object_behind(list.handles[i], OBJECT_REQUEST))
            return error_raise(MPI_ERR_REQUEST, "request %d repeats an earlier one; list each request once", i);
        if (report_one_of_many(report, &list.handles[i], statuses, i))
            error = MPI_ERR_IN_STATUS;
    }
    return error;
}

static int report_first(reporter *report, struct request_list list, int *index, MPI_Status *status)
{
    *index = first_complete(list);
    if (*index >= 0)
        return report(&list.handles[*index], status);
    status_clear(status);
    return MPI_SUCCESS;
}

static int report_some(reporter *report, struct request_list list, int *outcount, int indices[], MPI_Status statuses[])
{
    int error = MPI_SUCCESS;
    *outcount = first_complete(list) == MPI_UNDEFINED ? MPI_UNDEFINED : 0;
    for (int i = 0; i < list.count; i++) {
        const struct request *request = request_if_active(list.handles[i]);
        if (!request || request->state != REQUEST_COMPLETE)
            continue;
        indices[*outcount] = i;
        if (report_one_of_many(report, &list.handles[i], statuses, (*outcount)++))
            error = MPI_ERR_IN_STATUS;
    }
    return error;
}

static void wait_for_first(struct rank *self, struct request_list list)
{
    if (first_complete(list) != NONE_COMPLETE)
        return;
    watch(list);
    wait_for_any(self);
}

int mpi_wait(struct rank *self, MPI_Request *request, MPI_Status *status)
{
    watch((struct request_list){request, 1});
    wait_for_all(self);
    return conclude(request, status);
}

int mpi_waitall(struct rank *self, int count, MPI_Request array_of_requests[], MPI_Status *array_of_statuses)
{
    struct request_list list = {array_of_requests, count};
    watch(list);
    wait_for_all(self);
    return report_all(conclude, list, array_of_statuses);
}

int mpi_waitany(struct rank *self, int count, MPI_Request array_of_requests[], int *indx, MPI_Status *status)
{
    struct request_list list = {array_of_requests, count};
    wait_for_first(self, list);
    return report_first(conclude, list, indx, status);
}

int mpi_waitsome(struct rank *self, int incount, MPI_Request array_of_requests[], int *outcount, int array_of_indices[],
                 MPI_Status *array_of_statuses)
{
    struct request_list list = {array_of_requests, incount};
    rank_catch_up(self);
    wait_for_first(self, list);
    return report_some(conclude, list, outcount, array_of_indices, array_of_statuses);
}

static bool test_one(struct rank *self, MPI_Request *handle)
{
    return !request_if_active(*handle) ||
           poll_list(self, POLL_TEST, all_are_complete, (struct request_list){handle, 1});
}

int mpi_test(struct rank *self, MPI_Request *request, int *flag, MPI_Status *status)
{
    *flag = test_one(self, request);
    return *flag ? conclude(request, status) : MPI_SUCCESS;
}

int mpi_request_get_status(struct rank *self, MPI_Request request, int *flag, MPI_Status *status)
{
    *flag = test_one(self, &request);
    return *flag ? describe(&request, status) : MPI_SUCCESS;
}

static int test_all(struct rank *self, reporter *report, struct request_list list, int *flag, MPI_Status statuses[])
{
    *flag = first_complete(list) == MPI_UNDEFINED || poll_several(self, all_are_complete, list);
    return *flag ? report_all(report, list, statuses) : MPI_SUCCESS;
}

static int test_any(struct rank *self, reporter *report, struct request_list list, int *index, int *flag,
                    MPI_Status *status)
{
    *index = MPI_UNDEFINED;
    *flag = first_complete(list) == MPI_UNDEFINED || poll_list(self, POLL_TEST_ANY, any_is_complete, list);
    return *flag ? report_first(report, list, index, status) : MPI_SUCCESS;
}

static int test_some(struct rank *self, reporter *report, struct request_list list, int *outcount, int indices[],
                     MPI_Status statuses[])
{
    if (first_complete(list) != MPI_UNDEFINED)
        poll_several(self, any_is_complete, list);
    return report_some(report, list, outcount, indices, statuses);
}

int mpi_testall(struct rank *self, int count, MPI_Request array_of_requests[], int *flag, MPI_Status *array_of_statuses)
{
    struct request_list list = {array_of_requests, count};
    return test_all(self, conclude, list, flag, array_of_statuses);
}

int mpi_testany(struct rank *self, int count, MPI_Request array_of_requests[], int *indx, int *flag, MPI_Status *status)
{
    struct request_list list = {array_of_requests, count};
    return test_any(self, conclude, list, indx, flag, status);
}

int mpi_testsome(struct rank *self, int incount, MPI_Request array_of_requests[], int *outcount, int array_of_indices[],
                 MPI_Status *array_of_statuses)
{
    struct request_list list = {array_of_requests, incount};
    return test_some(self, conclude, list, outcount, array_of_indices, array_of_statuses);
}

int mpi_request_get_status_all(struct rank *self, int count, const MPI_Request array_of_requests[], int *flag,
                               MPI_Status *array_of_statuses)
{
    struct request_list list = {(MPI_Request *)array_of_requests, count};
    return test_all(self, describe, list, flag, array_of_statuses);
}

int mpi_request_get_status_any(struct rank *self, int count, const MPI_Request array_of_requests[], int *indx,
                               int *flag, MPI_Status *status)
{
    struct request_list list = {(MPI_Request *)array_of_requests, count};
    return test_any(self, describe, list, indx, flag, status);
}

int mpi_request_get_status_some(struct rank *self, int incount, const MPI_Request array_of_requests[], int *outcount,
                                int array_of_indices[], MPI_Status *array_of_statuses)
{
    struct request_list list = {(MPI_Request *)array_of_requests, incount};
    return test_some(self, describe, list, outcount, array_of_indices, array_of_statuses);
}

static int check_not_null(MPI_Request handle)
{
    if (handle != MPI_REQUEST_NULL)
        return MPI_SUCCESS;
    error_explain_handle("request", "request", true);
    return MPI_ERR_REQUEST;
}

int mpi_request_free(MPI_Request *request)
{
    if (check_not_null(*request))
        return MPI_ERR_REQUEST;
    struct request *freed = (struct request *)*request;
    *request = MPI_REQUEST_NULL;
    handle_taken(freed->owner, freed);
    return request_drop(freed);
}

int mpi_cancel(MPI_Request *request)
{
    if (check_not_null(*request))
        return MPI_ERR_REQUEST;
    struct request *cancelled = (struct request *)*request;
    if (cancelled->kind && !cancelled->kind->cancel)
        return error_raise(MPI_ERR_REQUEST, "this kind of request cannot be cancelled; wait for it");
    if (cancelled->kind)
        return cancelled->kind->cancel(cancelled);
    if (cancelled->state != REQUEST_INACTIVE && cancelled->peer != MPI_PROC_NULL)
        message_cancel(cancelled);
    return MPI_SUCCESS;
}

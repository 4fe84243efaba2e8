#include "libsmpi/bindings/binding.h"

#include <string.h>

int check_optional_info(const char *name, MPI_Info handle, struct info **info)
{
    return handle == MPI_INFO_NULL ? MPI_SUCCESS : info_from_handle(name, handle, info);
}

int check_optional_comm(struct rank *self, const char *name, MPI_Comm handle, struct comm **comm)
{
    return handle == MPI_COMM_NULL ? MPI_SUCCESS : comm_from_handle(self, name, handle, comm);
}

int check_optional_datatype(const char *name, MPI_Datatype handle, struct datatype **type)
{
    return handle == MPI_DATATYPE_NULL ? MPI_SUCCESS : datatype_from_handle(name, handle, type);
}

int check_optional_win(const char *name, MPI_Win handle, struct win **win)
{
    return handle == MPI_WIN_NULL ? MPI_SUCCESS : win_from_handle(name, handle, win);
}

int check_hints(const char *name, MPI_Info info)
{
    return check_optional_info(name, info, &(struct info *){NULL});
}

int check_info_key(const char *name, const char *key)
{
    if (key && *key && strlen(key) <= MPI_MAX_INFO_KEY)
        return MPI_SUCCESS;
    return error_raise(MPI_ERR_INFO_KEY, "%s must have from 1 to %d characters", name, MPI_MAX_INFO_KEY);
}

int check_lengths(const char *name, struct numbers lengths, MPI_Count count)
{
    if (!lengths.values)
        return check_pointer(name, count <= 0);
    for (MPI_Count i = 0; i < count; i++)
        if (numbers_at(lengths, i) < 0)
            return error_raise(MPI_ERR_ARG, "%s[%ld] is %ld; it cannot be negative", name, i, numbers_at(lengths, i));
    return MPI_SUCCESS;
}

int check_datatypes(const char *name, const MPI_Datatype types[], MPI_Count count)
{
    if (!types)
        return check_pointer(name, count <= 0);
    for (MPI_Count i = 0; i < count; i++)
        if (!datatype_behind(types[i]))
            return error_raise(MPI_ERR_TYPE, "%s[%ld] is not a valid datatype; it was never set, or has been freed",
                               name, i);
    return MPI_SUCCESS;
}

int check_requests(const char *name, const MPI_Request requests[], int count)
{
    if (count < 0)
        return check_not_negative("count", count, MPI_ERR_COUNT);
    if (!requests)
        return check_pointer(name, count == 0);
    for (int i = 0; i < count; i++)
        if (requests[i] != MPI_REQUEST_NULL && !object_behind(requests[i], OBJECT_REQUEST))
            return error_raise(
                MPI_ERR_REQUEST,
                "request %d of %d is not valid: it was never started, or has completed through a copy of "
                "its handle; set unused ones to MPI_REQUEST_NULL",
                i, count);
    return MPI_SUCCESS;
}

int check_message(const char *name, const MPI_Message *message)
{
    if (!message)
        return check_pointer(name, false);
    if (*message == MPI_MESSAGE_NO_PROC || object_behind(*message, OBJECT_MESSAGE))
        return MPI_SUCCESS;
    error_explain_handle(name, "message", *message == MPI_MESSAGE_NULL);
    return MPI_ERR_REQUEST;
}

int check_intracomm(struct rank *self, const char *name, MPI_Comm handle, struct comm **comm)
{
    int error = comm_from_handle(self, name, handle, comm);
    if (error || !comm_is_inter(*comm))
        return error;
    return error_raise(MPI_ERR_COMM, "%s is an intercommunicator, which this call does not take; merge it first", name);
}

int check_intercomm(struct rank *self, const char *name, MPI_Comm handle, struct comm **comm)
{
    int error = comm_from_handle(self, name, handle, comm);
    if (error || comm_is_inter(*comm))
        return error;
    return error_raise(MPI_ERR_COMM, "%s is not an intercommunicator; make one with MPI_Intercomm_create", name);
}

static int check_topology(const char *name, const struct comm *comm, int kind, const char *constructor)
{
    if (comm->topology && comm->topology->kind == kind)
        return MPI_SUCCESS;
    return error_raise(MPI_ERR_TOPOLOGY, "%s does not have that topology; pass a communicator from %s", name,
                       constructor);
}

int check_cartesian(struct rank *self, const char *name, MPI_Comm handle, struct comm **comm)
{
    int error = comm_from_handle(self, name, handle, comm);
    return error ? error : check_topology(name, *comm, MPI_CART, "MPI_Cart_create");
}

int check_graph(struct rank *self, const char *name, MPI_Comm handle, struct comm **comm)
{
    int error = comm_from_handle(self, name, handle, comm);
    return error ? error : check_topology(name, *comm, MPI_GRAPH, "MPI_Graph_create");
}

int check_distributed_graph(struct rank *self, const char *name, MPI_Comm handle, struct comm **comm)
{
    int error = comm_from_handle(self, name, handle, comm);
    return error ? error : check_topology(name, *comm, MPI_DIST_GRAPH, "MPI_Dist_graph_create");
}

int check_neighbourhood(struct rank *self, const char *name, MPI_Comm handle, struct comm **comm)
{
    int error = comm_from_handle(self, name, handle, comm);
    if (error || (*comm)->topology)
        return error;
    return error_raise(MPI_ERR_TOPOLOGY,
                       "%s has no topology; pass a communicator from MPI_Cart_create or "
                       "MPI_Dist_graph_create_adjacent",
                       name);
}

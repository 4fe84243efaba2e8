#include "libsmpi/comm/comm.h"

#include "libsmpi/api/calls.h"
#include "libsmpi/comm/derivation.h"
#include "libsmpi/job/call.h"
#include "libsmpi/object/annotation.h"
#include "libsmpi/object/registry.h"

#include <limits.h>
#include <string.h>

enum { CONTEXT_OF_WORLD = 0, CONTEXT_OF_SELF = 2 };

static struct comm *new_predefined(MPI_Comm handle, uint64_t context, struct group *group, int rank)
{
    struct comm *comm = pool_alloc(sizeof *comm);
    *comm = (struct comm){PREDEFINED_OBJECT(OBJECT_COMM, handle), rank, context, group, group,
                          .errhandler = errhandler_initial()};
    return comm;
}

struct group *comm_world_group(const struct rank *self)
{
    const struct world *world = self->command->world;
    return group_spaced((int)world->first, 1, (int)world->size);
}

void comm_init_world(struct rank *self)
{
    struct group *everyone = comm_world_group(self);
    self->world = new_predefined(MPI_COMM_WORLD, CONTEXT_OF_WORLD, everyone, rank_number(self) - everyone->first);
}

struct comm *comm_alone(struct rank *self)
{
    if (!self->alone)
        self->alone = new_predefined(MPI_COMM_SELF, CONTEXT_OF_SELF, group_spaced(rank_number(self), 1, 1), 0);
    return self->alone;
}

struct comm *comm_new(const struct comm *parent, uint64_t context, struct group *group, int rank, struct group *remote)
{
    struct comm *comm = pool_alloc(sizeof *comm);
    *comm = (struct comm){
        object_of_kind(OBJECT_COMM), rank, context, group, remote ? remote : group, .errhandler = parent->errhandler,
        .session = parent->session};
    object_retain(&comm->errhandler->object);
    return comm;
}

struct comm *comm_on_context(const struct comm *comm, uint64_t context)
{
    return comm_new(comm, context, group_retain(comm->group), comm->rank,
                    comm_is_inter(comm) ? group_retain(comm->peers) : NULL);
}

void comm_blame(struct rank *self, struct comm *comm)
{
    if (comm)
        errhandler_blame(self, comm->errhandler, object_handle(&comm->object));
}

void comm_destroy(struct comm *comm)
{
    if (comm->local)
        comm_release(comm->local);
    if (comm_is_inter(comm))
        group_release(comm->peers);
    group_release(comm->group);
    errhandler_release(comm->errhandler);
    free(comm->topology);
    free(comm->send_buffer);
    object_free_late(&comm->object, sizeof *comm);
}

uint64_t comm_new_context(struct rank *self)
{
    return ((uint64_t)rank_number(self) + 1) << 33 | (uint64_t)self->contexts_made++ << 1;
}

void comm_explain_handle(const char *name, MPI_Comm handle)
{
    if (handle == MPI_COMM_WORLD)
        error_explain("%s is MPI_COMM_WORLD, which exists only between MPI_Init and MPI_Finalize; in a session, make a "
                      "communicator from the process set mpi://WORLD",
                      name);
    else
        error_explain_handle(name, "communicator", handle == MPI_COMM_NULL);
}

const char *comm_name(const struct rank *self, const struct comm *comm)
{
    if (comm->purpose)
        return comm->purpose;
    const char *fallback = comm == self->world ? "MPI_COMM_WORLD" : comm == self->alone ? "MPI_COMM_SELF" : "";
    return annotation_name(self, &comm->object, fallback);
}

int mpi_comm_size(struct comm *comm, int *size)
{
    *size = comm->group->size;
    return MPI_SUCCESS;
}

int mpi_comm_rank(struct comm *comm, int *rank)
{
    *rank = comm->rank;
    return MPI_SUCCESS;
}

int mpi_comm_group(struct comm *comm, MPI_Group *group)
{
    *group = object_handle(&group_in_session(comm->group, comm->session)->object);
    return MPI_SUCCESS;
}

int mpi_comm_test_inter(struct comm *comm, int *flag)
{
    *flag = comm_is_inter(comm);
    return MPI_SUCCESS;
}

int mpi_comm_remote_size(struct comm *comm, int *size)
{
    *size = comm->peers->size;
    return MPI_SUCCESS;
}

int mpi_comm_remote_group(struct comm *comm, MPI_Group *group)
{
    *group = object_handle(&group_in_session(comm->peers, comm->session)->object);
    return MPI_SUCCESS;
}

int mpi_comm_compare(struct comm *comm1, struct comm *comm2, int *result)
{
    int local = group_compare(comm1->group, comm2->group);
    int remote = group_compare(comm1->peers, comm2->peers);
    if (comm1 == comm2)
        *result = MPI_IDENT;
    else if (local == MPI_UNEQUAL || remote == MPI_UNEQUAL)
        *result = MPI_UNEQUAL;
    else
        *result = local == MPI_IDENT && remote == MPI_IDENT ? MPI_CONGRUENT : MPI_SIMILAR;
    return MPI_SUCCESS;
}

int mpi_comm_free(struct rank *self, struct comm *comm)
{
    if (comm->object.predefined)
        return error_raise(MPI_ERR_COMM, "comm is predefined; free only the communicators that the program made");
    int error = annotations_clear(self, &comm->object);
    if (error)
        return error;
    if (self->registry && self->registry->parent == (MPI_Comm)comm)
        self->registry->parent = MPI_COMM_NULL;
    /* Requests may keep it alive, but its handle is no longer valid. */
    comm->object.kind = OBJECT_FREED;
    comm_release(comm);
    return MPI_SUCCESS;
}

int mpi_comm_set_errhandler(struct comm *comm, struct errhandler *errhandler)
{
    return errhandler_replace(&comm->errhandler, errhandler, OBJECT_COMM);
}

int mpi_comm_get_errhandler(struct comm *comm, MPI_Errhandler *errhandler)
{
    return errhandler_serve(comm->errhandler, errhandler);
}

int mpi_comm_call_errhandler(struct rank *self, struct comm *comm, int errorcode)
{
    return errhandler_call(self, comm->errhandler, object_handle(&comm->object), errorcode);
}

int mpi_comm_set_name(struct rank *self, struct comm *comm, const char *name)
{
    return annotation_set_name(self, &comm->object, name);
}

int mpi_comm_get_name(struct rank *self, struct comm *comm, char *name, int *resultlen)
{
    *resultlen = sprintf(name, "%s", comm ? comm_name(self, comm) : "MPI_COMM_NULL");
    return MPI_SUCCESS;
}

static const int *predefined_attribute(struct rank *self, int keyval)
{
    static const int values[][2] = {
        {MPI_TAG_UB, INT_MAX},
        {MPI_IO, MPI_ANY_SOURCE},
        {MPI_HOST, MPI_PROC_NULL},
        {MPI_WTIME_IS_GLOBAL, 1},
    };
    for (size_t i = 0; i < COUNT_OF(values); i++)
        if (values[i][0] == keyval)
            return &values[i][1];
    if (keyval == MPI_UNIVERSE_SIZE)
        return job.universe_size();
    if (keyval == MPI_APPNUM)
        return &self->command->appnum;
    return keyval == MPI_LASTUSEDCODE ? &registry_of(self)->last_error_code : NULL;
}

int mpi_comm_get_attr(struct rank *self, struct comm *comm, int keyval, void *attribute_val, int *flag)
{
    const int *value = predefined_attribute(self, keyval);
    if (!value && keyval == MPI_UNIVERSE_SIZE) {
        *flag = false;
        return MPI_SUCCESS;
    }
    if (!value)
        return attribute_get(self, &comm->object, keyval, attribute_val, flag);
    if (self->current->call->from_fortran)
        *(MPI_Aint *)attribute_val = *value;
    else
        memcpy(attribute_val, &value, sizeof value);
    *flag = true;
    return MPI_SUCCESS;
}

int mpi_comm_set_attr(struct rank *self, struct comm *comm, int keyval, void *attribute_val)
{
    return attribute_set(self, &comm->object, keyval, attribute_val);
}

int mpi_comm_delete_attr(struct rank *self, struct comm *comm, int keyval)
{
    return attribute_delete(self, &comm->object, keyval);
}

/* The MPI calls that start a world, and those of the intercommunicator between it and its parents. */
#include "libsmpi/api/calls.h"
#include "libsmpi/construct/junction.h"
#include "libsmpi/dynamic/birth.h"
#include "libsmpi/job/call.h"
#include "libsmpi/object/annotation.h"
#include "libsmpi/object/dialect.h"
#include "libsmpi/object/registry.h"

#include <stdlib.h>

static struct junction launch(struct rank *self, struct comm *comm, struct order *orders, size_t count)
{
    const struct world *world = NULL;
    struct junction junction = {.error = birth_give(self, comm->group, orders, count, &world)};
    for (size_t i = 0; i < count; i++) {
        junction.wanted += orders[i].maxprocs > 0 ? (uint32_t)orders[i].maxprocs : 0;
        free(orders[i].hosts.items);
    }
    if (!junction.error)
        junction.error = junction_await_children(self, world);
    if (!junction.error) {
        junction.remote = group_spaced((int)world->first, 1, (int)world->size);
        junction.context = world->context;
    }
    return junction;
}

static void fill_errcodes(const struct junction *junction, int failure, int *errcodes)
{
    for (uint32_t i = 0; junction->error == MPI_ERR_SPAWN && i < junction->wanted; i++)
        errcodes[i] = failure;
    if (!junction->remote)
        return;
    const struct world *world = job.ranks[group_world_rank(junction->remote, 0)].command->world;
    for (size_t i = 0; i < world->commands.count; i++)
        for (uint32_t j = 0; j < world->commands.items[i].wanted; j++)
            *errcodes++ = j < world->commands.items[i].size ? MPI_SUCCESS : failure;
}

static int conclude(struct rank *self, struct junction junction, int root, struct comm *comm, MPI_Comm *intercomm,
                    int *errcodes)
{
    int error = junction_conclude(self, comm, root, &junction, intercomm);
    if (errcodes != MPI_ERRCODES_IGNORE)
        fill_errcodes(&junction, dialect_show_error(call_dialect(self->current->call), MPI_ERR_SPAWN), errcodes);
    return error;
}

int mpi_comm_spawn(struct rank *self, const char *command, char *argv[], int maxprocs, MPI_Info info, int root,
                   struct comm *comm, MPI_Comm *intercomm, int array_of_errcodes[])
{
    struct junction junction = {0};
    if (comm->rank == root)
        junction = launch(self, comm, &(struct order){command, argv, maxprocs, info, .folders = NULL}, 1);
    return conclude(self, junction, root, comm, intercomm, array_of_errcodes);
}

int mpi_comm_spawn_multiple(struct rank *self, int count, char *array_of_commands[], char **array_of_argv[],
                            const int array_of_maxprocs[], const MPI_Info array_of_info[], int root, struct comm *comm,
                            MPI_Comm *intercomm, int array_of_errcodes[])
{
    struct junction junction = {0};
    if (comm->rank == root && count <= 0) {
        junction.error = error_raise(MPI_ERR_ARG, "count is %d; give at least one command", count);
    } else if (comm->rank == root && (!array_of_commands || !array_of_maxprocs || !array_of_info)) {
        junction.error = error_raise(MPI_ERR_ARG,
                                     "array_of_commands, array_of_maxprocs or array_of_info is NULL; pass "
                                     "%d elements in each",
                                     count);
    } else if (comm->rank == root) {
        struct order *orders = xcalloc((size_t)count, sizeof *orders);
        for (int i = 0; i < count; i++)
            orders[i] = (struct order){array_of_commands[i], array_of_argv ? array_of_argv[i] : NULL,
                                       array_of_maxprocs[i], array_of_info[i], .folders = NULL};
        junction = launch(self, comm, orders, (size_t)count);
        free(orders);
    }
    return conclude(self, junction, root, comm, intercomm, array_of_errcodes);
}

int mpi_comm_get_parent(struct rank *self, MPI_Comm *parent)
{
    const struct world *world = self->command->world;
    *parent = MPI_COMM_NULL;
    if (!world->spawner)
        return MPI_SUCCESS;
    struct registry *registry = registry_of(self);
    if (!registry->parent) {
        const struct comm pattern = {.errhandler = errhandler_initial()};
        struct comm *comm = agreement_serve(self, &pattern, world->context, comm_world_group(self),
                                            group_retain(world->parents), &registry->parent);
        annotation_set_name(self, &comm->object, "MPI_COMM_PARENT");
    }
    *parent = registry->parent;
    return MPI_SUCCESS;
}

/* Each rank has completed its receives by its own call, so once all have called, no message is on its way. */
int mpi_comm_disconnect(struct rank *self, struct comm *comm)
{
    if (comm->object.predefined)
        return error_raise(MPI_ERR_COMM, "comm is predefined; disconnect only the communicators that the program made");
    int error = mpi_barrier(self, comm, BLOCKING);
    return error ? error : mpi_comm_free(self, comm);
}

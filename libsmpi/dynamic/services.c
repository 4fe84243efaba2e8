/* The names under which ports are published, for the whole job. */
#include "libsmpi/api/calls.h"
#include "libsmpi/dynamic/turn.h"
#include "libsmpi/object/error.h"

#include <stdlib.h>
#include <string.h>

/* A question to the launcher, and its answer. It also lets a loop of look-ups reach the date of the publication. */
static const double SERVICE_SECONDS = 1e-4;

struct service {
    char *name;
    char *port; /* NULL while it is not published */
};

static struct service *consult(struct rank *self, const char *name)
{
    static struct map services; /* by name */
    turn_take_after(self, SERVICE_SECONDS);
    struct service *service = map_get_name(&services, name);
    if (!service) {
        service = xcalloc(1, sizeof *service);
        service->name = xstrdup(name);
        map_add_name(&services, service->name, service);
    }
    return service;
}

int mpi_publish_name(struct rank *self, const char *service_name, const char *port_name)
{
    if (strlen(port_name) >= MPI_MAX_PORT_NAME)
        return error_raise(MPI_ERR_PORT, "port_name has %zu characters; pass a name from MPI_Open_port",
                           strlen(port_name));
    struct service *service = consult(self, service_name);
    if (service->port)
        return error_raise(MPI_ERR_SERVICE, "service_name is '%.100s', which is published already; unpublish it first",
                           service_name);
    service->port = xstrdup(port_name);
    return MPI_SUCCESS;
}

int mpi_unpublish_name(struct rank *self, const char *service_name, const char *port_name)
{
    struct service *service = consult(self, service_name);
    if (!service->port || strcmp(service->port, port_name) != 0)
        return error_raise(MPI_ERR_SERVICE,
                           "service_name is '%.100s', which is not published for port '%.100s'; "
                           "pass what MPI_Publish_name was given",
                           service_name, port_name);
    free(service->port);
    service->port = NULL;
    return MPI_SUCCESS;
}

int mpi_lookup_name(struct rank *self, const char *service_name, char *port_name)
{
    const struct service *service = consult(self, service_name);
    if (!service->port)
        return error_raise(MPI_ERR_NAME,
                           "service_name is '%.100s', which no rank of this job has published by now; "
                           "wait for the server, or try again under MPI_ERRORS_RETURN",
                           service_name);
    sprintf(port_name, "%s", service->port);
    return MPI_SUCCESS;
}

/* Ports. The roots of an accept and of a connect are paired in the order in which they come, and then exchange their
 * groups by real messages. */
#include "libsmpi/api/calls.h"
#include "libsmpi/construct/junction.h"
#include "libsmpi/dynamic/turn.h"
#include "libsmpi/object/info.h"
#include "libsmpi/p2p/wait.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define PORT_PREFIX "smpi-port-"

/* With no timeout given, a connect gives up when it has waited so long, or a multiple of it, and nothing else is under
 * way in the job. */
static const double PATIENCE_SECONDS = 180;

struct port {
    char name[sizeof PORT_PREFIX "18446744073709551615"];
    uint64_t number;
    ARRAY_OF(struct visit *) visits; /* the oldest first; all accept, or all connect */
    struct engine_request closing;
};

/* It lies on the stack of a root. */
struct visit {
    struct request request;
    struct engine_request post;
    struct port *port;
    bool accepts;
    double timeout; /* NAN if none is given */
    struct event timer;
    /* The outcome. */
    const struct rank *partner;
    uint64_t pairing;
    bool has_timed_out;
};

static struct map open_ports; /* by number */
static size_t patient_visits;

static bool is_patient(const struct visit *visit)
{
    return !visit->accepts && isnan(visit->timeout);
}

static void dismiss(struct visit *visit)
{
    struct port *port = visit->port;
    size_t place = 0;
    while (port->visits.items[place] != visit)
        place++;
    port->visits.count--;
    memmove(port->visits.items + place, port->visits.items + place + 1,
            (port->visits.count - place) * sizeof(struct visit *));
    patient_visits -= is_patient(visit);
    agenda_cancel(&job.engine.agenda, &visit->timer);
    request_complete(&visit->request);
}

static void start_timer(struct visit *visit)
{
    struct agenda *agenda = &job.engine.agenda;
    agenda_schedule(agenda, &visit->timer, agenda->now + (is_patient(visit) ? PATIENCE_SECONDS : visit->timeout));
}

static void time_out(struct event *timer)
{
    struct visit *visit = CONTAINER_OF(timer, struct visit, timer);
    network_settle(job.engine.network);
    if (is_patient(visit) && engine_pending(&job.engine) + job.engine.ready.count >= patient_visits) {
        start_timer(visit);
        return;
    }
    visit->has_timed_out = true;
    dismiss(visit);
}

static void arrive(struct engine_request *post)
{
    static uint64_t pairings;
    struct visit *visit = CONTAINER_OF(post, struct visit, post);
    struct port *port = visit->port;
    struct visit *other = port->visits.count > 0 ? port->visits.items[0] : NULL;
    if (other && other->accepts != visit->accepts) {
        visit->partner = other->request.owner;
        other->partner = visit->request.owner;
        visit->pairing = other->pairing = pairings++;
        dismiss(other);
        request_complete(&visit->request);
        return;
    }
    ARRAY_PUSH(port->visits, visit);
    patient_visits += is_patient(visit);
    if (!visit->accepts)
        start_timer(visit);
}

static void explain(const struct request *request, FILE *out)
{
    const struct visit *visit = CONTAINER_OF(request, struct visit, request);
    fprintf(out, "a call of %s on port %s", visit->accepts ? "MPI_Comm_connect" : "MPI_Comm_accept", visit->port->name);
}

static int find_port(struct rank *self, const char *name, struct port **port)
{
    if (!name)
        return error_raise(MPI_ERR_ARG, "port_name is NULL; pass a name from MPI_Open_port");
    turn_take_after(self, 0);
    bool is_ours = strncmp(name, PORT_PREFIX, strlen(PORT_PREFIX)) == 0;
    *port = is_ours ? map_get(&open_ports, strtoull(name + strlen(PORT_PREFIX), NULL, 10)) : NULL;
    if (*port && strcmp(name, (*port)->name) == 0)
        return MPI_SUCCESS;
    return error_raise(MPI_ERR_PORT,
                       "port_name is '%.100s', which is not open in this job; open it first, and start the "
                       "server and its clients together, as in smpirun ./server : ./client",
                       name);
}

int mpi_open_port(struct rank *self, char *port_name)
{
    static uint64_t ports_opened;
    turn_take_after(self, 0);
    struct port *port = xcalloc(1, sizeof *port);
    port->number = ++ports_opened;
    sprintf(port->name, PORT_PREFIX "%lu", port->number);
    map_add(&open_ports, port->number, port);
    sprintf(port_name, "%s", port->name);
    return MPI_SUCCESS;
}

static void close_port(struct engine_request *post)
{
    struct port *port = CONTAINER_OF(post, struct port, closing);
    while (port->visits.count > 0)
        dismiss(port->visits.items[0]);
}

int mpi_close_port(struct rank *self, const char *port_name)
{
    struct port *port = NULL;
    int error = find_port(self, port_name, &port);
    if (error)
        return error;
    map_remove(&open_ports, port->number);
    actor_post(rank_actor(self), &port->closing, close_port);
    rank_yield(self);
    free(port->visits.items);
    free(port);
    return MPI_SUCCESS;
}

static int read_timeout(MPI_Info handle, double *timeout)
{
    struct info *info = NULL;
    int error = handle == MPI_INFO_NULL ? MPI_SUCCESS : info_from_handle("info", handle, &info);
    const char *text = info_value(info, "timeout");
    char *end = NULL;
    *timeout = text ? strtod(text, &end) : NAN;
    if (text && (end == text || *end || !isfinite(*timeout) || *timeout < 0))
        return error_raise(MPI_ERR_INFO_VALUE, "the info key timeout is '%s'; give a number of seconds", text);
    return error;
}

static int visit_port(struct rank *self, bool accepts, const char *port_name, MPI_Info info, struct comm *comm,
                      struct junction *junction)
{
    static const struct request_kind VISIT = {.explain = explain};
    struct visit visit = {.accepts = accepts, .timer.fire = time_out};
    int error = read_timeout(info, &visit.timeout);
    if (!error)
        error = find_port(self, port_name, &visit.port);
    if (error)
        return error;
    double start = rank_actor(self)->date;
    request_init_kind(&visit.request, self, &VISIT, comm);
    request_activate(&visit.request);
    actor_post(rank_actor(self), &visit.post, arrive);
    wait_watch(&visit.request);
    wait_for_all(self);
    if (visit.has_timed_out)
        return error_raise(MPI_ERR_PORT,
                           "nobody accepted on port %s within %g s; have its server call MPI_Comm_accept "
                           "once for each connection",
                           port_name, rank_actor(self)->date - start);
    if (!visit.partner)
        return error_raise(MPI_ERR_PORT, "port %s was closed during the call; close it after the last connection",
                           port_name);
    return junction_meet(self, comm, rank_number(visit.partner), junction_context(port_name) ^ visit.pairing << 1,
                         accepts ? MEETING_AS_ANSWERER : MEETING_AS_CALLER, junction);
}

/* `variant` says whether it accepts. */
int mpi_comm_meet(struct rank *self, int variant, const char *port_name, MPI_Info info, int root, struct comm *comm,
                  MPI_Comm *newcomm)
{
    struct junction junction = {0};
    if (comm->rank == root)
        junction.error = visit_port(self, variant, port_name, info, comm, &junction);
    return junction_conclude(self, comm, root, &junction, newcomm);
}

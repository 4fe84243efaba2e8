/* Open MPI's collectives reach its point-to-point layer through two tables of functions, which this wraps. */
#include "ompi_config.h"

#include "ompi/mca/pml/pml.h"
#include "ompi/request/request.h"

static mca_pml_base_module_t real_pml;
static ompi_request_fns_t real_waits;

static void note(const char *kind, int peer, size_t count, MPI_Datatype type)
{
    int bytes = 0;
    MPI_Type_size(type, &bytes);
    if (steps)
        fprintf(steps, " %s:%d:%zu", kind, peer, count * (size_t)bytes);
}

static void note_wait(void)
{
    if (steps)
        fputs(" wait", steps);
}

static int spy_send(const void *data, size_t count, MPI_Datatype type, int peer, int tag, mca_pml_base_send_mode_t mode,
                    MPI_Comm comm)
{
    note(mode == MCA_PML_BASE_SEND_SYNCHRONOUS ? "ssend" : "send", peer, count, type);
    return real_pml.pml_send(data, count, type, peer, tag, mode, comm);
}

static int spy_recv(void *data, size_t count, MPI_Datatype type, int peer, int tag, MPI_Comm comm, MPI_Status *status)
{
    note("irecv", peer, count, type);
    note_wait();
    return real_pml.pml_recv(data, count, type, peer, tag, comm, status);
}

#define SPY_ON_SEND(name)                                                                                              \
    static int spy_##name(const void *data, size_t count, MPI_Datatype type, int peer, int tag,                        \
                          mca_pml_base_send_mode_t mode, MPI_Comm comm, MPI_Request *request)                          \
    {                                                                                                                  \
        note("isend", peer, count, type);                                                                              \
        return real_pml.pml_##name(data, count, type, peer, tag, mode, comm, request);                                 \
    }
SPY_ON_SEND(isend)
SPY_ON_SEND(isend_init)

#define SPY_ON_RECEIVE(name)                                                                                           \
    static int spy_##name(void *data, size_t count, MPI_Datatype type, int peer, int tag, MPI_Comm comm,               \
                          MPI_Request *request)                                                                        \
    {                                                                                                                  \
        note("irecv", peer, count, type);                                                                              \
        return real_pml.pml_##name(data, count, type, peer, tag, comm, request);                                       \
    }
SPY_ON_RECEIVE(irecv)
SPY_ON_RECEIVE(irecv_init)

static int spy_wait(MPI_Request *request, MPI_Status *status)
{
    if (*request != MPI_REQUEST_NULL)
        note_wait();
    return real_waits.req_wait(request, status);
}

static int spy_wait_all(size_t count, MPI_Request *requests, MPI_Status *statuses)
{
    note_wait();
    return real_waits.req_wait_all(count, requests, statuses);
}

static void start_spying(void)
{
    real_pml = mca_pml;
    mca_pml.pml_send = spy_send;
    mca_pml.pml_recv = spy_recv;
    mca_pml.pml_isend = spy_isend;
    mca_pml.pml_isend_init = spy_isend_init;
    mca_pml.pml_irecv = spy_irecv;
    mca_pml.pml_irecv_init = spy_irecv_init;
    real_waits = ompi_request_functions;
    ompi_request_functions.req_wait = spy_wait;
    ompi_request_functions.req_wait_all = spy_wait_all;
}

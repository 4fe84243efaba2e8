/* MPICH's collectives send through two functions of UCX, which these stand in front of. Only sends are listed. */
#include <dlfcn.h>
#include <sched.h>
#include <stdint.h>

enum { MOST_PEERS = 256 };

typedef void *ucx_send(void *endpoint, const void *data, size_t bytes, uint64_t tag, const void *options);

static void *endpoints[MOST_PEERS], *latest_endpoint;

static void *pass_on(const char *function, const char *kind, void *endpoint, const void *data, size_t bytes,
                     uint64_t tag, const void *options)
{
    latest_endpoint = endpoint;
    for (int peer = 0; steps && peer < size; peer++)
        if (endpoints[peer] == endpoint && peer != rank)
            fprintf(steps, " %s:%d:%zu", kind, peer, bytes);
    return ((ucx_send *)dlsym(RTLD_NEXT, function))(endpoint, data, bytes, tag, options);
}

void *ucp_tag_send_nbx(void *endpoint, const void *data, size_t bytes, uint64_t tag, const void *options)
{
    return pass_on(__func__, "send", endpoint, data, bytes, tag, options);
}

void *ucp_tag_send_sync_nbx(void *endpoint, const void *data, size_t bytes, uint64_t tag, const void *options)
{
    return pass_on(__func__, "ssend", endpoint, data, bytes, tag, options);
}

static void start_spying(void)
{
    for (int distance = 1; distance < size; distance++) {
        int peer = (rank + distance) % size;
        MPI_Sendrecv(NULL, 0, MPI_BYTE, peer, 0, NULL, 0, MPI_BYTE, (rank + size - distance) % size, 0, MPI_COMM_WORLD,
                     MPI_STATUS_IGNORE);
        endpoints[peer] = latest_endpoint;
    }
}

/* MPICH's ranks spin as they wait, which is very slow with more of them than there are cores. */
unsigned ucp_worker_progress(void *worker)
{
    static unsigned (*progress)(void *);
    if (!progress)
        progress = (unsigned (*)(void *))dlsym(RTLD_NEXT, __func__);
    unsigned events = progress(worker);
    if (events == 0)
        sched_yield();
    return events;
}

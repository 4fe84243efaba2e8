/* The MPI calls on the buffer of a rank, and on that of a communicator. */
#include "libsmpi/api/calls.h"
#include "libsmpi/p2p/buffered.h"

int mpi_buffer_attach(struct rank *self, void *buffer, MPI_Count size)
{
    return buffered_attach(buffered_place(self, NO_SESSION), NO_SESSION, buffer, size);
}

int mpi_buffer_detach(struct rank *self, void *buffer_addr, MPI_Count *size)
{
    return buffered_detach(self, buffered_place(self, NO_SESSION), buffer_addr, size);
}

int mpi_buffer_flush(struct rank *self, struct manner manner)
{
    return buffered_flush(self, *buffered_place(self, NO_SESSION), manner);
}

int mpi_comm_attach_buffer(struct comm *comm, void *buffer, MPI_Count size)
{
    return buffered_attach(&comm->send_buffer, NO_SESSION, buffer, size);
}

int mpi_comm_detach_buffer(struct rank *self, struct comm *comm, void *buffer_addr, MPI_Count *size)
{
    return buffered_detach(self, &comm->send_buffer, buffer_addr, size);
}

int mpi_comm_flush_buffer(struct rank *self, struct comm *comm, struct manner manner)
{
    return buffered_flush(self, comm->send_buffer, manner);
}

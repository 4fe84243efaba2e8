/* MPI::Comm: what every kind of communicator can do.
 * Its destructor is trivial, not virtual, or every rank would have to register the destruction of COMM_WORLD. */
#ifndef SMPI_MPICXX_COMM_H
#define SMPI_MPICXX_COMM_H

#include "mpicxx_error.h"
#include "mpicxx_group.h"
#include "mpicxx_info.h"
#include "mpicxx_op.h"
#include "mpicxx_request.h"

namespace MPI
{

class Intercomm;

class Comm : public Comm_Null
{
  public:
    Comm()
    {
    }

    Comm(const Comm_Null &comm) : Comm_Null(comm)
    {
    }

    Comm(MPI_Comm c_handle) : Comm_Null(c_handle)
    {
    }

    SMPI_CONSTEXPR explicit Comm(detail::Predefined which) : Comm_Null(which)
    {
    }

    typedef int Copy_attr_function(const Comm &old, int keyval, void *extra_state, void *value_in, void *value_out,
                                   bool &flag);
    typedef int Delete_attr_function(Comm &owner, int keyval, void *value, void *extra_state);
    typedef void Errhandler_function(Comm &comm, int *error_code, ...);
    typedef Errhandler_function Errhandler_fn;

    /* These three need every kind of communicator, and are defined in mpicxx_comm_view.h. */
    inline virtual Comm &Clone() const;
    static inline Errhandler Create_errhandler(Errhandler_function *function);
    static inline int Create_keyval(Copy_attr_function *copy_fn, Delete_attr_function *delete_fn, void *extra_state);

    /* Defined in mpicxx_processes.h. */
    static inline Intercomm Get_parent();
    static inline Intercomm Join(int fd);

    int Get_size() const
    {
        int size = 0;
        MPI_Comm_size(handle, &size);
        return size;
    }

    int Get_rank() const
    {
        int rank = 0;
        MPI_Comm_rank(handle, &rank);
        return rank;
    }

    Group Get_group() const
    {
        Group group;
        MPI_Comm_group(handle, group.c_pointer());
        return group;
    }

    bool Is_inter() const
    {
        int flag = 0;
        MPI_Comm_test_inter(handle, &flag);
        return flag != 0;
    }

    int Get_topology() const
    {
        int topology = 0;
        MPI_Topo_test(handle, &topology);
        return topology;
    }

    static int Compare(const Comm &comm1, const Comm &comm2)
    {
        int result = 0;
        MPI_Comm_compare(comm1, comm2, &result);
        return result;
    }

    void Free()
    {
        MPI_Comm_free(&handle);
    }

    void Disconnect()
    {
        MPI_Comm_disconnect(&handle);
    }

    void Abort(int errorcode) const
    {
        MPI_Abort(handle, errorcode);
    }

    void Set_errhandler(const Errhandler &errhandler)
    {
        MPI_Comm_set_errhandler(handle, errhandler);
    }

    Errhandler Get_errhandler() const
    {
        Errhandler errhandler;
        MPI_Comm_get_errhandler(handle, errhandler.c_pointer());
        return errhandler;
    }

    void Call_errhandler(int errorcode) const
    {
        MPI_Comm_call_errhandler(handle, errorcode);
    }

    /* Sends, receives and probes */

    void Send(const void *buf, int count, const Datatype &datatype, int dest, int tag) const
    {
        MPI_Send(buf, count, datatype, dest, tag, handle);
    }

    void Bsend(const void *buf, int count, const Datatype &datatype, int dest, int tag) const
    {
        MPI_Bsend(buf, count, datatype, dest, tag, handle);
    }

    void Ssend(const void *buf, int count, const Datatype &datatype, int dest, int tag) const
    {
        MPI_Ssend(buf, count, datatype, dest, tag, handle);
    }

    void Rsend(const void *buf, int count, const Datatype &datatype, int dest, int tag) const
    {
        MPI_Rsend(buf, count, datatype, dest, tag, handle);
    }

    Request Isend(const void *buf, int count, const Datatype &datatype, int dest, int tag) const
    {
        Request request;
        MPI_Isend(buf, count, datatype, dest, tag, handle, request.c_pointer());
        return request;
    }

    Request Ibsend(const void *buf, int count, const Datatype &datatype, int dest, int tag) const
    {
        Request request;
        MPI_Ibsend(buf, count, datatype, dest, tag, handle, request.c_pointer());
        return request;
    }

    Request Issend(const void *buf, int count, const Datatype &datatype, int dest, int tag) const
    {
        Request request;
        MPI_Issend(buf, count, datatype, dest, tag, handle, request.c_pointer());
        return request;
    }

    Request Irsend(const void *buf, int count, const Datatype &datatype, int dest, int tag) const
    {
        Request request;
        MPI_Irsend(buf, count, datatype, dest, tag, handle, request.c_pointer());
        return request;
    }

    Prequest Send_init(const void *buf, int count, const Datatype &datatype, int dest, int tag) const
    {
        Prequest request;
        MPI_Send_init(buf, count, datatype, dest, tag, handle, request.c_pointer());
        return request;
    }

    Prequest Bsend_init(const void *buf, int count, const Datatype &datatype, int dest, int tag) const
    {
        Prequest request;
        MPI_Bsend_init(buf, count, datatype, dest, tag, handle, request.c_pointer());
        return request;
    }

    Prequest Ssend_init(const void *buf, int count, const Datatype &datatype, int dest, int tag) const
    {
        Prequest request;
        MPI_Ssend_init(buf, count, datatype, dest, tag, handle, request.c_pointer());
        return request;
    }

    Prequest Rsend_init(const void *buf, int count, const Datatype &datatype, int dest, int tag) const
    {
        Prequest request;
        MPI_Rsend_init(buf, count, datatype, dest, tag, handle, request.c_pointer());
        return request;
    }

    void Recv(void *buf, int count, const Datatype &datatype, int source, int tag, Status &status) const
    {
        MPI_Recv(buf, count, datatype, source, tag, handle, Status::c_array(&status));
    }

    void Recv(void *buf, int count, const Datatype &datatype, int source, int tag) const
    {
        MPI_Recv(buf, count, datatype, source, tag, handle, MPI_STATUS_IGNORE);
    }

    Request Irecv(void *buf, int count, const Datatype &datatype, int source, int tag) const
    {
        Request request;
        MPI_Irecv(buf, count, datatype, source, tag, handle, request.c_pointer());
        return request;
    }

    Prequest Recv_init(void *buf, int count, const Datatype &datatype, int source, int tag) const
    {
        Prequest request;
        MPI_Recv_init(buf, count, datatype, source, tag, handle, request.c_pointer());
        return request;
    }

    void Sendrecv(const void *sendbuf, int sendcount, const Datatype &sendtype, int dest, int sendtag, void *recvbuf,
                  int recvcount, const Datatype &recvtype, int source, int recvtag, Status &status) const
    {
        MPI_Sendrecv(sendbuf, sendcount, sendtype, dest, sendtag, recvbuf, recvcount, recvtype, source, recvtag, handle,
                     Status::c_array(&status));
    }

    void Sendrecv(const void *sendbuf, int sendcount, const Datatype &sendtype, int dest, int sendtag, void *recvbuf,
                  int recvcount, const Datatype &recvtype, int source, int recvtag) const
    {
        MPI_Sendrecv(sendbuf, sendcount, sendtype, dest, sendtag, recvbuf, recvcount, recvtype, source, recvtag, handle,
                     MPI_STATUS_IGNORE);
    }

    void Sendrecv_replace(void *buf, int count, const Datatype &datatype, int dest, int sendtag, int source,
                          int recvtag, Status &status) const
    {
        MPI_Sendrecv_replace(buf, count, datatype, dest, sendtag, source, recvtag, handle, Status::c_array(&status));
    }

    void Sendrecv_replace(void *buf, int count, const Datatype &datatype, int dest, int sendtag, int source,
                          int recvtag) const
    {
        MPI_Sendrecv_replace(buf, count, datatype, dest, sendtag, source, recvtag, handle, MPI_STATUS_IGNORE);
    }

    void Probe(int source, int tag, Status &status) const
    {
        MPI_Probe(source, tag, handle, Status::c_array(&status));
    }

    void Probe(int source, int tag) const
    {
        MPI_Probe(source, tag, handle, MPI_STATUS_IGNORE);
    }

    bool Iprobe(int source, int tag, Status &status) const
    {
        int found = 0;
        MPI_Iprobe(source, tag, handle, &found, Status::c_array(&status));
        return found != 0;
    }

    bool Iprobe(int source, int tag) const
    {
        int found = 0;
        MPI_Iprobe(source, tag, handle, &found, MPI_STATUS_IGNORE);
        return found != 0;
    }

    /* Collectives */

    void Barrier() const
    {
        MPI_Barrier(handle);
    }

    void Bcast(void *buffer, int count, const Datatype &datatype, int root) const
    {
        MPI_Bcast(buffer, count, datatype, root, handle);
    }

    void Gather(const void *sendbuf, int sendcount, const Datatype &sendtype, void *recvbuf, int recvcount,
                const Datatype &recvtype, int root) const
    {
        MPI_Gather(sendbuf, sendcount, sendtype, recvbuf, recvcount, recvtype, root, handle);
    }

    void Gatherv(const void *sendbuf, int sendcount, const Datatype &sendtype, void *recvbuf, const int recvcounts[],
                 const int rdispls[], const Datatype &recvtype, int root) const
    {
        MPI_Gatherv(sendbuf, sendcount, sendtype, recvbuf, recvcounts, rdispls, recvtype, root, handle);
    }

    void Scatter(const void *sendbuf, int sendcount, const Datatype &sendtype, void *recvbuf, int recvcount,
                 const Datatype &recvtype, int root) const
    {
        MPI_Scatter(sendbuf, sendcount, sendtype, recvbuf, recvcount, recvtype, root, handle);
    }

    void Scatterv(const void *sendbuf, const int sendcounts[], const int sdispls[], const Datatype &sendtype,
                  void *recvbuf, int recvcount, const Datatype &recvtype, int root) const
    {
        MPI_Scatterv(sendbuf, sendcounts, sdispls, sendtype, recvbuf, recvcount, recvtype, root, handle);
    }

    void Allgather(const void *sendbuf, int sendcount, const Datatype &sendtype, void *recvbuf, int recvcount,
                   const Datatype &recvtype) const
    {
        MPI_Allgather(sendbuf, sendcount, sendtype, recvbuf, recvcount, recvtype, handle);
    }

    void Allgatherv(const void *sendbuf, int sendcount, const Datatype &sendtype, void *recvbuf, const int recvcounts[],
                    const int rdispls[], const Datatype &recvtype) const
    {
        MPI_Allgatherv(sendbuf, sendcount, sendtype, recvbuf, recvcounts, rdispls, recvtype, handle);
    }

    void Alltoall(const void *sendbuf, int sendcount, const Datatype &sendtype, void *recvbuf, int recvcount,
                  const Datatype &recvtype) const
    {
        MPI_Alltoall(sendbuf, sendcount, sendtype, recvbuf, recvcount, recvtype, handle);
    }

    void Alltoallv(const void *sendbuf, const int sendcounts[], const int sdispls[], const Datatype &sendtype,
                   void *recvbuf, const int recvcounts[], const int rdispls[], const Datatype &recvtype) const
    {
        MPI_Alltoallv(sendbuf, sendcounts, sdispls, sendtype, recvbuf, recvcounts, rdispls, recvtype, handle);
    }

    void Alltoallw(const void *sendbuf, const int sendcounts[], const int sdispls[], const Datatype sendtypes[],
                   void *recvbuf, const int recvcounts[], const int rdispls[], const Datatype recvtypes[]) const
    {
        MPI_Alltoallw(sendbuf, sendcounts, sdispls, Datatype::c_array(sendtypes), recvbuf, recvcounts, rdispls,
                      Datatype::c_array(recvtypes), handle);
    }

    void Reduce(const void *sendbuf, void *recvbuf, int count, const Datatype &datatype, const Op &op, int root) const
    {
        MPI_Reduce(sendbuf, recvbuf, count, datatype, op, root, handle);
    }

    void Allreduce(const void *sendbuf, void *recvbuf, int count, const Datatype &datatype, const Op &op) const
    {
        MPI_Allreduce(sendbuf, recvbuf, count, datatype, op, handle);
    }

    void Reduce_scatter(const void *sendbuf, void *recvbuf, const int recvcounts[], const Datatype &datatype,
                        const Op &op) const
    {
        MPI_Reduce_scatter(sendbuf, recvbuf, recvcounts, datatype, op, handle);
    }

    void Reduce_scatter_block(const void *sendbuf, void *recvbuf, int recvcount, const Datatype &datatype,
                              const Op &op) const
    {
        MPI_Reduce_scatter_block(sendbuf, recvbuf, recvcount, datatype, op, handle);
    }

    /* Names and attributes */

    void Set_name(const char *name)
    {
        MPI_Comm_set_name(handle, name);
    }

    void Get_name(char *name, int &resultlen) const
    {
        MPI_Comm_get_name(handle, name, &resultlen);
    }

    static void Free_keyval(int &keyval)
    {
        MPI_Comm_free_keyval(&keyval);
    }

    void Set_attr(int keyval, const void *value) const
    {
        MPI_Comm_set_attr(handle, keyval, const_cast<void *>(value));
    }

    bool Get_attr(int keyval, void *value) const
    {
        int found = 0;
        MPI_Comm_get_attr(handle, keyval, value, &found);
        return found != 0;
    }

    void Delete_attr(int keyval)
    {
        MPI_Comm_delete_attr(handle, keyval);
    }

    static int NULL_COPY_FN(const Comm &, int, void *, void *, void *, bool &flag)
    {
        flag = false;
        return MPI_SUCCESS;
    }

    static int DUP_FN(const Comm &, int, void *, void *value_in, void *value_out, bool &flag)
    {
        *static_cast<void **>(value_out) = value_in;
        flag = true;
        return MPI_SUCCESS;
    }

    static int NULL_DELETE_FN(Comm &, int, void *, void *)
    {
        return MPI_SUCCESS;
    }
};

} // namespace MPI

#endif

/* MPI::Intracomm and MPI::Intercomm, and the predefined communicators. */
#ifndef SMPI_MPICXX_COMM_KINDS_H
#define SMPI_MPICXX_COMM_KINDS_H

#include "mpicxx_comm.h"

namespace MPI
{

class Cartcomm;
class Graphcomm;

class Intracomm : public Comm
{
  public:
    Intracomm()
    {
    }

    Intracomm(const Comm_Null &comm) : Comm(comm)
    {
    }

    Intracomm(MPI_Comm c_handle) : Comm(c_handle)
    {
    }

    SMPI_CONSTEXPR explicit Intracomm(detail::Predefined which) : Comm(which)
    {
    }

    Intracomm Dup() const
    {
        Intracomm copy;
        MPI_Comm_dup(handle, copy.c_pointer());
        return copy;
    }

    Intracomm &Clone() const
    {
        return *new Intracomm(Dup());
    }

    Intracomm Create(const Group &group) const
    {
        Intracomm created;
        MPI_Comm_create(handle, group, created.c_pointer());
        return created;
    }

    Intracomm Split(int color, int key) const
    {
        Intracomm created;
        MPI_Comm_split(handle, color, key, created.c_pointer());
        return created;
    }

    void Scan(const void *sendbuf, void *recvbuf, int count, const Datatype &datatype, const Op &op) const
    {
        MPI_Scan(sendbuf, recvbuf, count, datatype, op, handle);
    }

    void Exscan(const void *sendbuf, void *recvbuf, int count, const Datatype &datatype, const Op &op) const
    {
        MPI_Exscan(sendbuf, recvbuf, count, datatype, op, handle);
    }

    inline Intercomm Create_intercomm(int local_leader, const Comm &peer_comm, int remote_leader, int tag) const;

    /* Defined in mpicxx_processes.h. */
    inline Intercomm Spawn(const char *command, const char *argv[], int maxprocs, const Info &info, int root,
                           int errcodes[] = MPI_ERRCODES_IGNORE) const;
    inline Intercomm Spawn_multiple(int count, const char *commands[], const char **argvs[], const int maxprocs[],
                                    const Info infos[], int root, int errcodes[] = MPI_ERRCODES_IGNORE) const;
    inline Intercomm Accept(const char *port_name, const Info &info, int root) const;
    inline Intercomm Connect(const char *port_name, const Info &info, int root) const;

    /* Defined in mpicxx_topology.h. */
    inline Cartcomm Create_cart(int ndims, const int dims[], const bool periods[], bool reorder) const;
    inline Graphcomm Create_graph(int nnodes, const int index[], const int edges[], bool reorder) const;
};

class Intercomm : public Comm
{
  public:
    Intercomm()
    {
    }

    Intercomm(const Comm_Null &comm) : Comm(comm)
    {
    }

    Intercomm(MPI_Comm c_handle) : Comm(c_handle)
    {
    }

    Intercomm Dup() const
    {
        Intercomm copy;
        MPI_Comm_dup(handle, copy.c_pointer());
        return copy;
    }

    Intercomm &Clone() const
    {
        return *new Intercomm(Dup());
    }

    Intercomm Create(const Group &group) const
    {
        Intercomm created;
        MPI_Comm_create(handle, group, created.c_pointer());
        return created;
    }

    Intercomm Split(int color, int key) const
    {
        Intercomm created;
        MPI_Comm_split(handle, color, key, created.c_pointer());
        return created;
    }

    Intracomm Merge(bool high) const
    {
        Intracomm merged;
        MPI_Intercomm_merge(handle, high, merged.c_pointer());
        return merged;
    }

    int Get_remote_size() const
    {
        int size = 0;
        MPI_Comm_remote_size(handle, &size);
        return size;
    }

    Group Get_remote_group() const
    {
        Group group;
        MPI_Comm_remote_group(handle, group.c_pointer());
        return group;
    }
};

inline Intercomm Intracomm::Create_intercomm(int local_leader, const Comm &peer_comm, int remote_leader, int tag) const
{
    Intercomm created;
    MPI_Intercomm_create(handle, local_leader, peer_comm, remote_leader, tag, created.c_pointer());
    return created;
}

SMPI_STORAGE Intracomm COMM_WORLD SMPI_EARLY = Intracomm(SMPI_PREDEFINED(MPI_COMM_WORLD));
SMPI_STORAGE Intracomm COMM_SELF SMPI_EARLY = Intracomm(SMPI_PREDEFINED(MPI_COMM_SELF));

} // namespace MPI

#endif

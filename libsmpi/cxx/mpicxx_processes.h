/* Spawns, ports and published names. */
#ifndef SMPI_MPICXX_PROCESSES_H
#define SMPI_MPICXX_PROCESSES_H

#include "mpicxx_comm_kinds.h"

namespace MPI
{

const char **const ARGV_NULL = 0;
const char ***const ARGVS_NULL = 0;

inline Intercomm Comm::Get_parent()
{
    Intercomm created;
    MPI_Comm_get_parent(created.c_pointer());
    return created;
}

inline Intercomm Comm::Join(int fd)
{
    Intercomm created;
    MPI_Comm_join(fd, created.c_pointer());
    return created;
}

inline Intercomm Intracomm::Spawn(const char *command, const char *argv[], int maxprocs, const Info &info, int root,
                                  int errcodes[]) const
{
    Intercomm created;
    MPI_Comm_spawn(command, const_cast<char **>(argv), maxprocs, info, root, handle, created.c_pointer(), errcodes);
    return created;
}

inline Intercomm Intracomm::Spawn_multiple(int count, const char *commands[], const char **argvs[],
                                           const int maxprocs[], const Info infos[], int root, int errcodes[]) const
{
    Intercomm created;
    MPI_Comm_spawn_multiple(count, const_cast<char **>(commands), const_cast<char ***>(argvs), maxprocs,
                            reinterpret_cast<const MPI_Info *>(infos), root, handle, created.c_pointer(), errcodes);
    return created;
}

inline Intercomm Intracomm::Accept(const char *port_name, const Info &info, int root) const
{
    Intercomm created;
    MPI_Comm_accept(port_name, info, root, handle, created.c_pointer());
    return created;
}

inline Intercomm Intracomm::Connect(const char *port_name, const Info &info, int root) const
{
    Intercomm created;
    MPI_Comm_connect(port_name, info, root, handle, created.c_pointer());
    return created;
}

inline void Open_port(const Info &info, char *port_name)
{
    MPI_Open_port(info, port_name);
}

inline void Close_port(const char *port_name)
{
    MPI_Close_port(port_name);
}

inline void Publish_name(const char *service_name, const Info &info, const char *port_name)
{
    MPI_Publish_name(service_name, info, port_name);
}

inline void Unpublish_name(const char *service_name, const Info &info, const char *port_name)
{
    MPI_Unpublish_name(service_name, info, port_name);
}

inline void Lookup_name(const char *service_name, const Info &info, char *port_name)
{
    MPI_Lookup_name(service_name, info, port_name);
}

} // namespace MPI

#endif

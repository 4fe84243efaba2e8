/* The functions that belong to no class. */
#ifndef SMPI_MPICXX_ENVIRONMENT_H
#define SMPI_MPICXX_ENVIRONMENT_H

#include "mpicxx_info.h"

namespace MPI
{

inline void Init(int &argc, char **&argv)
{
    MPI_Init(&argc, &argv);
}

inline void Init()
{
    MPI_Init(NULL, NULL);
}

inline int Init_thread(int &argc, char **&argv, int required)
{
    int provided = 0;
    MPI_Init_thread(&argc, &argv, required, &provided);
    return provided;
}

inline int Init_thread(int required)
{
    int provided = 0;
    MPI_Init_thread(NULL, NULL, required, &provided);
    return provided;
}

inline void Finalize()
{
    MPI_Finalize();
}

inline bool Is_initialized()
{
    int flag = 0;
    MPI_Initialized(&flag);
    return flag != 0;
}

inline bool Is_finalized()
{
    int flag = 0;
    MPI_Finalized(&flag);
    return flag != 0;
}

inline int Query_thread()
{
    int provided = 0;
    MPI_Query_thread(&provided);
    return provided;
}

inline bool Is_thread_main()
{
    int flag = 0;
    MPI_Is_thread_main(&flag);
    return flag != 0;
}

inline void Get_version(int &version, int &subversion)
{
    MPI_Get_version(&version, &subversion);
}

inline void Get_processor_name(char *name, int &resultlen)
{
    MPI_Get_processor_name(name, &resultlen);
}

inline double Wtime()
{
    return MPI_Wtime();
}

inline double Wtick()
{
    return MPI_Wtick();
}

inline void Pcontrol(const int level, ...)
{
    MPI_Pcontrol(level);
}

inline void *Alloc_mem(Aint size, const Info &info)
{
    void *base = NULL;
    MPI_Alloc_mem(size, info, &base);
    return base;
}

inline void Free_mem(void *base)
{
    MPI_Free_mem(base);
}

inline void Attach_buffer(void *buffer, int size)
{
    MPI_Buffer_attach(buffer, size);
}

inline int Detach_buffer(void *&buffer)
{
    int size = 0;
    MPI_Buffer_detach(&buffer, &size);
    return size;
}

inline Aint Get_address(const void *location)
{
    Aint address = 0;
    MPI_Get_address(location, &address);
    return address;
}

inline void Compute_dims(int nnodes, int ndims, int dims[])
{
    MPI_Dims_create(nnodes, ndims, dims);
}

} // namespace MPI

#endif

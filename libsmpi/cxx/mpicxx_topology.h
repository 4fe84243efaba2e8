/* MPI::Cartcomm and MPI::Graphcomm. */
#ifndef SMPI_MPICXX_TOPOLOGY_H
#define SMPI_MPICXX_TOPOLOGY_H

#include "mpicxx_comm_kinds.h"

namespace MPI
{

class Cartcomm : public Intracomm
{
  public:
    Cartcomm()
    {
    }

    Cartcomm(const Comm_Null &comm) : Intracomm(comm)
    {
    }

    Cartcomm(MPI_Comm c_handle) : Intracomm(c_handle)
    {
    }

    Cartcomm Dup() const
    {
        Cartcomm copy;
        MPI_Comm_dup(handle, copy.c_pointer());
        return copy;
    }

    Cartcomm &Clone() const
    {
        return *new Cartcomm(Dup());
    }

    int Get_dim() const
    {
        int ndims = 0;
        MPI_Cartdim_get(handle, &ndims);
        return ndims;
    }

    void Get_topo(int maxdims, int dims[], bool periods[], int coords[]) const
    {
        detail::Flags periodic(NULL, maxdims);
        MPI_Cart_get(handle, maxdims, dims, periodic.ints, coords);
        for (int i = 0; i < maxdims; i++)
            periods[i] = periodic.ints[i] != 0;
    }

    int Get_cart_rank(const int coords[]) const
    {
        int rank = 0;
        MPI_Cart_rank(handle, coords, &rank);
        return rank;
    }

    void Get_coords(int rank, int maxdims, int coords[]) const
    {
        MPI_Cart_coords(handle, rank, maxdims, coords);
    }

    void Shift(int direction, int disp, int &rank_source, int &rank_dest) const
    {
        MPI_Cart_shift(handle, direction, disp, &rank_source, &rank_dest);
    }

    Cartcomm Sub(const bool remain_dims[]) const
    {
        Cartcomm created;
        MPI_Cart_sub(handle, detail::Flags(remain_dims, Get_dim()).ints, created.c_pointer());
        return created;
    }

    int Map(int ndims, const int dims[], const bool periods[]) const
    {
        int rank = 0;
        MPI_Cart_map(handle, ndims, dims, detail::Flags(periods, ndims).ints, &rank);
        return rank;
    }
};

class Graphcomm : public Intracomm
{
  public:
    Graphcomm()
    {
    }

    Graphcomm(const Comm_Null &comm) : Intracomm(comm)
    {
    }

    Graphcomm(MPI_Comm c_handle) : Intracomm(c_handle)
    {
    }

    Graphcomm Dup() const
    {
        Graphcomm copy;
        MPI_Comm_dup(handle, copy.c_pointer());
        return copy;
    }

    Graphcomm &Clone() const
    {
        return *new Graphcomm(Dup());
    }

    void Get_dims(int *nnodes, int *nedges) const
    {
        MPI_Graphdims_get(handle, nnodes, nedges);
    }

    void Get_topo(int maxindex, int maxedges, int index[], int edges[]) const
    {
        MPI_Graph_get(handle, maxindex, maxedges, index, edges);
    }

    int Get_neighbors_count(int rank) const
    {
        int count = 0;
        MPI_Graph_neighbors_count(handle, rank, &count);
        return count;
    }

    void Get_neighbors(int rank, int maxneighbors, int neighbors[]) const
    {
        MPI_Graph_neighbors(handle, rank, maxneighbors, neighbors);
    }

    int Map(int nnodes, const int index[], const int edges[]) const
    {
        int rank = 0;
        MPI_Graph_map(handle, nnodes, index, edges, &rank);
        return rank;
    }
};

inline Cartcomm Intracomm::Create_cart(int ndims, const int dims[], const bool periods[], bool reorder) const
{
    Cartcomm created;
    MPI_Cart_create(handle, ndims, dims, detail::Flags(periods, ndims).ints, reorder, created.c_pointer());
    return created;
}

inline Graphcomm Intracomm::Create_graph(int nnodes, const int index[], const int edges[], bool reorder) const
{
    Graphcomm created;
    MPI_Graph_create(handle, nnodes, index, edges, reorder, created.c_pointer());
    return created;
}

} // namespace MPI

#endif

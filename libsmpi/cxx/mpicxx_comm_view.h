/* Turns a C handle into an object of the class that fits it, for callbacks and clones. */
#ifndef SMPI_MPICXX_COMM_VIEW_H
#define SMPI_MPICXX_COMM_VIEW_H

#include "mpicxx_topology.h"

namespace MPI
{

namespace detail
{

class CommView
{
  public:
    explicit CommView(MPI_Comm handle) : intra(handle), inter(handle), cart(handle), graph(handle)
    {
    }

    operator Comm &()
    {
        if (intra == MPI_COMM_NULL)
            return intra;
        if (intra.Is_inter())
            return inter;
        switch (intra.Get_topology()) {
        case MPI_CART:
            return cart;
        case MPI_GRAPH:
            return graph;
        default:
            return intra;
        }
    }

  private:
    Intracomm intra;
    Intercomm inter;
    Cartcomm cart;
    Graphcomm graph;
};

struct ErrhandlerAdapter {
    typedef Comm::Errhandler_function Cxx;
    typedef MPI_Comm_errhandler_function C;

    template <int slot> static void relay(MPI_Comm *comm, int *error_code, ...)
    {
        CommView view(*comm);
        Slots<ErrhandlerAdapter>::taken[slot](view, error_code);
    }
};

} // namespace detail

inline Comm &Comm::Clone() const
{
    detail::CommView view(handle);
    const Comm &actual = view;
    return actual.Clone();
}

inline Errhandler Comm::Create_errhandler(Errhandler_function *function)
{
    Errhandler created;
    MPI_Comm_create_errhandler(detail::relay_to<detail::ErrhandlerAdapter>(function), created.c_pointer());
    return created;
}

inline int Comm::Create_keyval(Copy_attr_function *copy_fn, Delete_attr_function *delete_fn, void *extra_state)
{
    typedef detail::CopyAdapter<Comm, MPI_Comm, detail::CommView> Copy;
    typedef detail::DeleteAdapter<Comm, MPI_Comm, detail::CommView> Delete;
    int keyval = MPI_KEYVAL_INVALID;
    MPI_Comm_create_keyval(detail::relay_to<Copy>(copy_fn), detail::relay_to<Delete>(delete_fn), &keyval, extra_state);
    return keyval;
}

} // namespace MPI

#endif

/* MPI::Op and the predefined operations. */
#ifndef SMPI_MPICXX_OP_H
#define SMPI_MPICXX_OP_H

#include "mpicxx_datatype.h"

namespace MPI
{

typedef void User_function(const void *invec, void *inoutvec, int len, const Datatype &datatype);

namespace detail
{

struct OpAdapter {
    typedef User_function Cxx;
    typedef MPI_User_function C;

    template <int slot> static void relay(void *invec, void *inoutvec, int *len, MPI_Datatype *datatype)
    {
        Slots<OpAdapter>::taken[slot](invec, inoutvec, *len, *datatype);
    }
};

} // namespace detail

class Op : public detail::Handle<MPI_Op>
{
  public:
    Op() : Handle<MPI_Op>(MPI_OP_NULL)
    {
    }

    Op(MPI_Op c_handle) : Handle<MPI_Op>(c_handle)
    {
    }

    SMPI_CONSTEXPR explicit Op(detail::Predefined which) : Handle<MPI_Op>(which)
    {
    }

    void Init(User_function *function, bool commute)
    {
        MPI_Op_create(detail::relay_to<detail::OpAdapter>(function), commute, &handle);
    }

    void Free()
    {
        MPI_Op_free(&handle);
    }

    bool Is_commutative() const
    {
        int commute = 0;
        MPI_Op_commutative(handle, &commute);
        return commute != 0;
    }

    void Reduce_local(const void *inbuf, void *inoutbuf, int count, const Datatype &datatype) const
    {
        MPI_Reduce_local(inbuf, inoutbuf, count, datatype, handle);
    }
};

SMPI_CONSTANT(Op, OP_NULL, MPI_OP_NULL);
SMPI_CONSTANT(Op, SUM, MPI_SUM);
SMPI_CONSTANT(Op, PROD, MPI_PROD);
SMPI_CONSTANT(Op, MIN, MPI_MIN);
SMPI_CONSTANT(Op, MAX, MPI_MAX);
SMPI_CONSTANT(Op, LAND, MPI_LAND);
SMPI_CONSTANT(Op, LOR, MPI_LOR);
SMPI_CONSTANT(Op, LXOR, MPI_LXOR);
SMPI_CONSTANT(Op, BAND, MPI_BAND);
SMPI_CONSTANT(Op, BOR, MPI_BOR);
SMPI_CONSTANT(Op, BXOR, MPI_BXOR);
SMPI_CONSTANT(Op, MINLOC, MPI_MINLOC);
SMPI_CONSTANT(Op, MAXLOC, MPI_MAXLOC);
SMPI_CONSTANT(Op, REPLACE, MPI_REPLACE);

} // namespace MPI

#endif

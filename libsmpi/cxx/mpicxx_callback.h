/* Lets the C library call functions that have C++ signatures. A C callback carries no context, so each of the
 * program's functions takes a slot for good, and each slot has a C function of its own.
 *
 * An Adapter gives the two types, Cxx and C, and `template <int slot> relay`, which calls Slots<Adapter>::taken[slot].
 */
#ifndef SMPI_MPICXX_CALLBACK_H
#define SMPI_MPICXX_CALLBACK_H

namespace MPI
{

namespace detail
{

enum { CALLBACK_SLOTS = 64 };

template <class Adapter> struct Slots {
    static typename Adapter::Cxx *taken[CALLBACK_SLOTS];
};

template <class Adapter> typename Adapter::Cxx *Slots<Adapter>::taken[CALLBACK_SLOTS];

template <class Adapter, int slot> struct SlotSearch {
    static typename Adapter::C *relay_to(typename Adapter::Cxx *function)
    {
        typename Adapter::Cxx *holder = NULL;
        /* Threads may compete for a slot. */
        if (__atomic_compare_exchange_n(&Slots<Adapter>::taken[slot], &holder, function, false, __ATOMIC_SEQ_CST,
                                        __ATOMIC_SEQ_CST) ||
            holder == function)
            return &Adapter::template relay<slot>;
        return SlotSearch<Adapter, slot + 1>::relay_to(function);
    }
};

template <class Adapter> struct SlotSearch<Adapter, CALLBACK_SLOTS> {
    static typename Adapter::C *relay_to(typename Adapter::Cxx *)
    {
        int code = MPI_ERR_OTHER;
        MPI_Add_error_code(MPI_ERR_OTHER, &code);
        MPI_Add_error_string(code, "too many different C++ callbacks of one kind; use the C call for the others");
        MPI_Comm_call_errhandler(MPI_COMM_WORLD, code);
        return NULL;
    }
};

template <class Adapter> typename Adapter::C *relay_to(typename Adapter::Cxx *function)
{
    return function ? SlotSearch<Adapter, 0>::relay_to(function) : NULL;
}

/* View makes, from a handle, the object that the callback receives. */
template <class Object, class CHandle, class View> struct CopyAdapter {
    typedef int Cxx(const Object &, int, void *, void *, void *, bool &);
    typedef int C(CHandle, int, void *, void *, void *, int *);

    template <int slot>
    static int relay(CHandle old, int keyval, void *extra_state, void *value_in, void *value_out, int *flag)
    {
        View view(old);
        bool copied = false;
        int error = Slots<CopyAdapter>::taken[slot](view, keyval, extra_state, value_in, value_out, copied);
        *flag = copied;
        return error;
    }
};

template <class Object, class CHandle, class View> struct DeleteAdapter {
    typedef int Cxx(Object &, int, void *, void *);
    typedef int C(CHandle, int, void *, void *);

    template <int slot> static int relay(CHandle owner, int keyval, void *value, void *extra_state)
    {
        View view(owner);
        return Slots<DeleteAdapter>::taken[slot](view, keyval, value, extra_state);
    }
};

} // namespace detail

} // namespace MPI

#endif

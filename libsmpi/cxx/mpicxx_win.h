/* MPI::Win, and the constants of one-sided communication. */
#ifndef SMPI_MPICXX_WIN_H
#define SMPI_MPICXX_WIN_H

#include "mpicxx_topology.h"

namespace MPI
{

const int MODE_NOCHECK = MPI_MODE_NOCHECK;
const int MODE_NOPRECEDE = MPI_MODE_NOPRECEDE;
const int MODE_NOPUT = MPI_MODE_NOPUT;
const int MODE_NOSTORE = MPI_MODE_NOSTORE;
const int MODE_NOSUCCEED = MPI_MODE_NOSUCCEED;
const int LOCK_EXCLUSIVE = MPI_LOCK_EXCLUSIVE;
const int LOCK_SHARED = MPI_LOCK_SHARED;
const int WIN_BASE = MPI_WIN_BASE;
const int WIN_DISP_UNIT = MPI_WIN_DISP_UNIT;
const int WIN_SIZE = MPI_WIN_SIZE;

class Win : public detail::Handle<MPI_Win>
{
  public:
    Win() : Handle<MPI_Win>(MPI_WIN_NULL)
    {
    }

    Win(MPI_Win c_handle) : Handle<MPI_Win>(c_handle)
    {
    }

    SMPI_CONSTEXPR explicit Win(detail::Predefined which) : Handle<MPI_Win>(which)
    {
    }

    typedef int Copy_attr_function(const Win &old, int keyval, void *extra_state, void *value_in, void *value_out,
                                   bool &flag);
    typedef int Delete_attr_function(Win &owner, int keyval, void *value, void *extra_state);
    typedef void Errhandler_function(Win &win, int *error_code, ...);
    typedef Errhandler_function Errhandler_fn;

    static Win Create(const void *base, Aint size, int disp_unit, const Info &info, const Intracomm &comm)
    {
        Win created;
        MPI_Win_create(const_cast<void *>(base), size, disp_unit, info, comm, created.c_pointer());
        return created;
    }

    void Free()
    {
        MPI_Win_free(&handle);
    }

    void Put(const void *origin_addr, int origin_count, const Datatype &origin_datatype, int target_rank,
             Aint target_disp, int target_count, const Datatype &target_datatype) const
    {
        MPI_Put(origin_addr, origin_count, origin_datatype, target_rank, target_disp, target_count, target_datatype,
                handle);
    }

    void Get(void *origin_addr, int origin_count, const Datatype &origin_datatype, int target_rank, Aint target_disp,
             int target_count, const Datatype &target_datatype) const
    {
        MPI_Get(origin_addr, origin_count, origin_datatype, target_rank, target_disp, target_count, target_datatype,
                handle);
    }

    void Accumulate(const void *origin_addr, int origin_count, const Datatype &origin_datatype, int target_rank,
                    Aint target_disp, int target_count, const Datatype &target_datatype, const Op &op) const
    {
        MPI_Accumulate(origin_addr, origin_count, origin_datatype, target_rank, target_disp, target_count,
                       target_datatype, op, handle);
    }

    void Fence(int assertions) const
    {
        MPI_Win_fence(assertions, handle);
    }

    void Start(const Group &group, int assertions) const
    {
        MPI_Win_start(group, assertions, handle);
    }

    void Complete() const
    {
        MPI_Win_complete(handle);
    }

    void Post(const Group &group, int assertions) const
    {
        MPI_Win_post(group, assertions, handle);
    }

    void Wait() const
    {
        MPI_Win_wait(handle);
    }

    bool Test() const
    {
        int done = 0;
        MPI_Win_test(handle, &done);
        return done != 0;
    }

    void Lock(int lock_type, int rank, int assertions) const
    {
        MPI_Win_lock(lock_type, rank, assertions, handle);
    }

    void Unlock(int rank) const
    {
        MPI_Win_unlock(rank, handle);
    }

    Group Get_group() const
    {
        Group result;
        MPI_Win_get_group(handle, result.c_pointer());
        return result;
    }

    void Set_name(const char *name)
    {
        MPI_Win_set_name(handle, name);
    }

    void Get_name(char *name, int &resultlen) const
    {
        MPI_Win_get_name(handle, name, &resultlen);
    }

    Errhandler Get_errhandler() const
    {
        Errhandler result;
        MPI_Win_get_errhandler(handle, result.c_pointer());
        return result;
    }

    void Call_errhandler(int errorcode) const
    {
        MPI_Win_call_errhandler(handle, errorcode);
    }

    void Set_attr(int keyval, const void *value)
    {
        MPI_Win_set_attr(handle, keyval, const_cast<void *>(value));
    }

    void Delete_attr(int keyval)
    {
        MPI_Win_delete_attr(handle, keyval);
    }

    bool Get_attr(int keyval, void *value) const
    {
        int found = 0;
        MPI_Win_get_attr(handle, keyval, value, &found);
        return found != 0;
    }

    static void Free_keyval(int &keyval)
    {
        MPI_Win_free_keyval(&keyval);
    }

    static int Create_keyval(Copy_attr_function *copy_fn, Delete_attr_function *delete_fn, void *extra_state)
    {
        typedef detail::DeleteAdapter<Win, MPI_Win, Win> Delete;
        (void)copy_fn; /* no call copies a window */
        int keyval = MPI_KEYVAL_INVALID;
        MPI_Win_create_keyval(MPI_WIN_NULL_COPY_FN, detail::relay_to<Delete>(delete_fn), &keyval, extra_state);
        return keyval;
    }

    static int NULL_COPY_FN(const Win &, int keyval, void *extra_state, void *value_in, void *value_out, bool &flag)
    {
        return Comm::NULL_COPY_FN(Intracomm(), keyval, extra_state, value_in, value_out, flag);
    }

    static int DUP_FN(const Win &, int keyval, void *extra_state, void *value_in, void *value_out, bool &flag)
    {
        return Comm::DUP_FN(Intracomm(), keyval, extra_state, value_in, value_out, flag);
    }

    static int NULL_DELETE_FN(Win &, int, void *, void *)
    {
        return MPI_SUCCESS;
    }

    static Errhandler Create_errhandler(Errhandler_function *function)
    {
        Errhandler created;
        MPI_Win_create_errhandler(detail::relay_to<ErrhandlerAdapter>(function), created.c_pointer());
        return created;
    }

    /* The C handler behind ERRORS_THROW_EXCEPTIONS is one for communicators. */
    void Set_errhandler(const Errhandler &errhandler)
    {
        if (errhandler != ERRORS_THROW_EXCEPTIONS) {
            MPI_Win_set_errhandler(handle, errhandler);
            return;
        }
        static const Errhandler throwing = Create_errhandler(throw_error);
        MPI_Win_set_errhandler(handle, throwing);
    }

  private:
    struct ErrhandlerAdapter {
        typedef Errhandler_function Cxx;
        typedef MPI_Win_errhandler_function C;

        template <int slot> static void relay(MPI_Win *win, int *error_code, ...)
        {
            Win view(*win);
            detail::Slots<ErrhandlerAdapter>::taken[slot](view, error_code);
        }
    };

    static void throw_error(Win &, int *error_code, ...)
    {
        MPI_Comm world = MPI_COMM_WORLD;
        detail::throw_error(&world, error_code);
    }
};

SMPI_CONSTANT(Win, WIN_NULL, MPI_WIN_NULL);

} // namespace MPI

#endif

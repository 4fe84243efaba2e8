/* MPI::Datatype and the predefined datatypes. */
#ifndef SMPI_MPICXX_DATATYPE_H
#define SMPI_MPICXX_DATATYPE_H

#include "mpicxx_callback.h"
#include "mpicxx_handle.h"

namespace MPI
{

class Datatype : public detail::Handle<MPI_Datatype>
{
  public:
    Datatype() : Handle<MPI_Datatype>(MPI_DATATYPE_NULL)
    {
    }

    Datatype(MPI_Datatype c_handle) : Handle<MPI_Datatype>(c_handle)
    {
    }

    SMPI_CONSTEXPR explicit Datatype(detail::Predefined which) : Handle<MPI_Datatype>(which)
    {
    }

    typedef int Copy_attr_function(const Datatype &old, int keyval, void *extra_state, void *value_in, void *value_out,
                                   bool &flag);
    typedef int Delete_attr_function(Datatype &owner, int keyval, void *value, void *extra_state);

    static const MPI_Datatype *c_array(const Datatype types[])
    {
        return reinterpret_cast<const MPI_Datatype *>(types);
    }

    Datatype Create_contiguous(int count) const
    {
        Datatype created;
        MPI_Type_contiguous(count, handle, created.c_pointer());
        return created;
    }

    Datatype Create_vector(int count, int blocklength, int stride) const
    {
        Datatype created;
        MPI_Type_vector(count, blocklength, stride, handle, created.c_pointer());
        return created;
    }

    Datatype Create_hvector(int count, int blocklength, Aint stride) const
    {
        Datatype created;
        MPI_Type_create_hvector(count, blocklength, stride, handle, created.c_pointer());
        return created;
    }

    Datatype Create_indexed(int count, const int blocklengths[], const int displacements[]) const
    {
        Datatype created;
        MPI_Type_indexed(count, blocklengths, displacements, handle, created.c_pointer());
        return created;
    }

    Datatype Create_hindexed(int count, const int blocklengths[], const Aint displacements[]) const
    {
        Datatype created;
        MPI_Type_create_hindexed(count, blocklengths, displacements, handle, created.c_pointer());
        return created;
    }

    Datatype Create_indexed_block(int count, int blocklength, const int displacements[]) const
    {
        Datatype created;
        MPI_Type_create_indexed_block(count, blocklength, displacements, handle, created.c_pointer());
        return created;
    }

    static Datatype Create_struct(int count, const int blocklengths[], const Aint displacements[],
                                  const Datatype types[])
    {
        Datatype created;
        MPI_Type_create_struct(count, blocklengths, displacements, c_array(types), created.c_pointer());
        return created;
    }

    Datatype Create_subarray(int ndims, const int sizes[], const int subsizes[], const int starts[], int order) const
    {
        Datatype created;
        MPI_Type_create_subarray(ndims, sizes, subsizes, starts, order, handle, created.c_pointer());
        return created;
    }

    Datatype Create_darray(int size, int rank, int ndims, const int gsizes[], const int distribs[], const int dargs[],
                           const int psizes[], int order) const
    {
        Datatype created;
        MPI_Type_create_darray(size, rank, ndims, gsizes, distribs, dargs, psizes, order, handle, created.c_pointer());
        return created;
    }

    Datatype Create_resized(Aint lb, Aint extent) const
    {
        Datatype created;
        MPI_Type_create_resized(handle, lb, extent, created.c_pointer());
        return created;
    }

    Datatype Dup() const
    {
        Datatype copy;
        MPI_Type_dup(handle, copy.c_pointer());
        return copy;
    }

    static Datatype Match_size(int typeclass, int size)
    {
        Datatype match;
        MPI_Type_match_size(typeclass, size, match.c_pointer());
        return match;
    }

    void Commit()
    {
        MPI_Type_commit(&handle);
    }

    void Free()
    {
        MPI_Type_free(&handle);
    }

    int Get_size() const
    {
        int size = 0;
        MPI_Type_size(handle, &size);
        return size;
    }

    void Get_extent(Aint &lb, Aint &extent) const
    {
        MPI_Type_get_extent(handle, &lb, &extent);
    }

    void Get_true_extent(Aint &lb, Aint &extent) const
    {
        MPI_Type_get_true_extent(handle, &lb, &extent);
    }

    void Get_envelope(int &num_integers, int &num_addresses, int &num_datatypes, int &combiner) const
    {
        MPI_Type_get_envelope(handle, &num_integers, &num_addresses, &num_datatypes, &combiner);
    }

    void Get_contents(int max_integers, int max_addresses, int max_datatypes, int integers[], Aint addresses[],
                      Datatype datatypes[]) const
    {
        MPI_Type_get_contents(handle, max_integers, max_addresses, max_datatypes, integers, addresses,
                              reinterpret_cast<MPI_Datatype *>(datatypes));
    }

    void Pack(const void *inbuf, int incount, void *outbuf, int outsize, int &position, const Comm_Null &comm) const
    {
        MPI_Pack(inbuf, incount, handle, outbuf, outsize, &position, comm);
    }

    void Unpack(const void *inbuf, int insize, void *outbuf, int outcount, int &position, const Comm_Null &comm) const
    {
        MPI_Unpack(inbuf, insize, &position, outbuf, outcount, handle, comm);
    }

    int Pack_size(int incount, const Comm_Null &comm) const
    {
        int size = 0;
        MPI_Pack_size(incount, handle, comm, &size);
        return size;
    }

    void Pack_external(const char *datarep, const void *inbuf, int incount, void *outbuf, Aint outsize,
                       Aint &position) const
    {
        MPI_Pack_external(datarep, inbuf, incount, handle, outbuf, outsize, &position);
    }

    void Unpack_external(const char *datarep, const void *inbuf, Aint insize, Aint &position, void *outbuf,
                         int outcount) const
    {
        MPI_Unpack_external(datarep, inbuf, insize, &position, outbuf, outcount, handle);
    }

    Aint Pack_external_size(const char *datarep, int incount) const
    {
        Aint size = 0;
        MPI_Pack_external_size(datarep, incount, handle, &size);
        return size;
    }

    static int Create_keyval(Copy_attr_function *copy_fn, Delete_attr_function *delete_fn, void *extra_state)
    {
        typedef detail::CopyAdapter<Datatype, MPI_Datatype, Datatype> Copy;
        typedef detail::DeleteAdapter<Datatype, MPI_Datatype, Datatype> Delete;
        int keyval = MPI_KEYVAL_INVALID;
        MPI_Type_create_keyval(detail::relay_to<Copy>(copy_fn), detail::relay_to<Delete>(delete_fn), &keyval,
                               extra_state);
        return keyval;
    }

    void Set_name(const char *name)
    {
        MPI_Type_set_name(handle, name);
    }

    void Get_name(char *name, int &resultlen) const
    {
        MPI_Type_get_name(handle, name, &resultlen);
    }

    static void Free_keyval(int &keyval)
    {
        MPI_Type_free_keyval(&keyval);
    }

    void Set_attr(int keyval, const void *value) const
    {
        MPI_Type_set_attr(handle, keyval, const_cast<void *>(value));
    }

    bool Get_attr(int keyval, void *value) const
    {
        int found = 0;
        MPI_Type_get_attr(handle, keyval, value, &found);
        return found != 0;
    }

    void Delete_attr(int keyval)
    {
        MPI_Type_delete_attr(handle, keyval);
    }

    static int NULL_COPY_FN(const Datatype &, int, void *, void *, void *, bool &flag)
    {
        flag = false;
        return MPI_SUCCESS;
    }

    static int DUP_FN(const Datatype &, int, void *, void *value_in, void *value_out, bool &flag)
    {
        *static_cast<void **>(value_out) = value_in;
        flag = true;
        return MPI_SUCCESS;
    }

    static int NULL_DELETE_FN(Datatype &, int, void *, void *)
    {
        return MPI_SUCCESS;
    }
};

SMPI_CONSTANT(Datatype, DATATYPE_NULL, MPI_DATATYPE_NULL);
SMPI_CONSTANT(Datatype, LB, MPI_LB);
SMPI_CONSTANT(Datatype, UB, MPI_UB);
SMPI_CONSTANT(Datatype, PACKED, MPI_PACKED);
SMPI_CONSTANT(Datatype, BYTE, MPI_BYTE);
SMPI_CONSTANT(Datatype, CHAR, MPI_CHAR);
SMPI_CONSTANT(Datatype, SIGNED_CHAR, MPI_SIGNED_CHAR);
SMPI_CONSTANT(Datatype, UNSIGNED_CHAR, MPI_UNSIGNED_CHAR);
SMPI_CONSTANT(Datatype, WCHAR, MPI_WCHAR);
SMPI_CONSTANT(Datatype, SHORT, MPI_SHORT);
SMPI_CONSTANT(Datatype, INT, MPI_INT);
SMPI_CONSTANT(Datatype, LONG, MPI_LONG);
SMPI_CONSTANT(Datatype, LONG_LONG, MPI_LONG_LONG);
SMPI_CONSTANT(Datatype, LONG_LONG_INT, MPI_LONG_LONG_INT);
SMPI_CONSTANT(Datatype, UNSIGNED_SHORT, MPI_UNSIGNED_SHORT);
SMPI_CONSTANT(Datatype, UNSIGNED, MPI_UNSIGNED);
SMPI_CONSTANT(Datatype, UNSIGNED_LONG, MPI_UNSIGNED_LONG);
SMPI_CONSTANT(Datatype, UNSIGNED_LONG_LONG, MPI_UNSIGNED_LONG_LONG);
SMPI_CONSTANT(Datatype, FLOAT, MPI_FLOAT);
SMPI_CONSTANT(Datatype, DOUBLE, MPI_DOUBLE);
SMPI_CONSTANT(Datatype, LONG_DOUBLE, MPI_LONG_DOUBLE);
SMPI_CONSTANT(Datatype, BOOL, MPI_CXX_BOOL);
SMPI_CONSTANT(Datatype, COMPLEX, MPI_CXX_FLOAT_COMPLEX);
SMPI_CONSTANT(Datatype, DOUBLE_COMPLEX, MPI_CXX_DOUBLE_COMPLEX);
SMPI_CONSTANT(Datatype, LONG_DOUBLE_COMPLEX, MPI_CXX_LONG_DOUBLE_COMPLEX);
SMPI_CONSTANT(Datatype, FLOAT_INT, MPI_FLOAT_INT);
SMPI_CONSTANT(Datatype, DOUBLE_INT, MPI_DOUBLE_INT);
SMPI_CONSTANT(Datatype, LONG_INT, MPI_LONG_INT);
SMPI_CONSTANT(Datatype, TWOINT, MPI_2INT);
SMPI_CONSTANT(Datatype, SHORT_INT, MPI_SHORT_INT);
SMPI_CONSTANT(Datatype, LONG_DOUBLE_INT, MPI_LONG_DOUBLE_INT);

/* Fortran's */
SMPI_CONSTANT(Datatype, INTEGER, MPI_INTEGER);
SMPI_CONSTANT(Datatype, REAL, MPI_REAL);
SMPI_CONSTANT(Datatype, DOUBLE_PRECISION, MPI_DOUBLE_PRECISION);
SMPI_CONSTANT(Datatype, F_COMPLEX, MPI_COMPLEX);
SMPI_CONSTANT(Datatype, F_DOUBLE_COMPLEX, MPI_DOUBLE_COMPLEX);
SMPI_CONSTANT(Datatype, LOGICAL, MPI_LOGICAL);
SMPI_CONSTANT(Datatype, CHARACTER, MPI_CHARACTER);
SMPI_CONSTANT(Datatype, TWOREAL, MPI_2REAL);
SMPI_CONSTANT(Datatype, TWODOUBLE_PRECISION, MPI_2DOUBLE_PRECISION);
SMPI_CONSTANT(Datatype, TWOINTEGER, MPI_2INTEGER);
SMPI_CONSTANT(Datatype, INTEGER1, MPI_INTEGER1);
SMPI_CONSTANT(Datatype, INTEGER2, MPI_INTEGER2);
SMPI_CONSTANT(Datatype, INTEGER4, MPI_INTEGER4);
SMPI_CONSTANT(Datatype, INTEGER8, MPI_INTEGER8);
SMPI_CONSTANT(Datatype, INTEGER16, MPI_INTEGER16);
SMPI_CONSTANT(Datatype, REAL4, MPI_REAL4);
SMPI_CONSTANT(Datatype, REAL8, MPI_REAL8);
SMPI_CONSTANT(Datatype, REAL16, MPI_REAL16);
SMPI_CONSTANT(Datatype, F_COMPLEX8, MPI_COMPLEX8);
SMPI_CONSTANT(Datatype, F_COMPLEX16, MPI_COMPLEX16);
SMPI_CONSTANT(Datatype, F_COMPLEX32, MPI_COMPLEX32);

} // namespace MPI

#endif

/* MPI::Info. */
#ifndef SMPI_MPICXX_INFO_H
#define SMPI_MPICXX_INFO_H

#include "mpicxx_handle.h"

namespace MPI
{

class Info : public detail::Handle<MPI_Info>
{
  public:
    Info() : Handle<MPI_Info>(MPI_INFO_NULL)
    {
    }

    Info(MPI_Info c_handle) : Handle<MPI_Info>(c_handle)
    {
    }

    SMPI_CONSTEXPR explicit Info(detail::Predefined which) : Handle<MPI_Info>(which)
    {
    }

    static Info Create()
    {
        Info created;
        MPI_Info_create(created.c_pointer());
        return created;
    }

    Info Dup() const
    {
        Info copy;
        MPI_Info_dup(handle, copy.c_pointer());
        return copy;
    }

    void Free()
    {
        MPI_Info_free(&handle);
    }

    void Set(const char *key, const char *value)
    {
        MPI_Info_set(handle, key, value);
    }

    void Delete(const char *key)
    {
        MPI_Info_delete(handle, key);
    }

    bool Get(const char *key, int valuelen, char *value) const
    {
        int found = 0;
        MPI_Info_get(handle, key, valuelen, value, &found);
        return found != 0;
    }

    bool Get_valuelen(const char *key, int &valuelen) const
    {
        int found = 0;
        MPI_Info_get_valuelen(handle, key, &valuelen, &found);
        return found != 0;
    }

    int Get_nkeys() const
    {
        int nkeys = 0;
        MPI_Info_get_nkeys(handle, &nkeys);
        return nkeys;
    }

    void Get_nthkey(int n, char *key) const
    {
        MPI_Info_get_nthkey(handle, n, key);
    }
};

SMPI_CONSTANT(Info, INFO_NULL, MPI_INFO_NULL);

} // namespace MPI

#endif

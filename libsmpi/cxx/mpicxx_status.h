/* MPI::Status, which has the layout of MPI_Status. */
#ifndef SMPI_MPICXX_STATUS_H
#define SMPI_MPICXX_STATUS_H

#include "mpicxx_datatype.h"

namespace MPI
{

class Status
{
  public:
    Status() : fields()
    {
    }

    Status(const MPI_Status &c_status) : fields(c_status)
    {
    }

    operator MPI_Status &()
    {
        return fields;
    }

    operator const MPI_Status &() const
    {
        return fields;
    }

    static MPI_Status *c_array(Status statuses[])
    {
        return reinterpret_cast<MPI_Status *>(statuses);
    }

    int Get_source() const
    {
        return fields.MPI_SOURCE;
    }

    void Set_source(int source)
    {
        fields.MPI_SOURCE = source;
    }

    int Get_tag() const
    {
        return fields.MPI_TAG;
    }

    void Set_tag(int tag)
    {
        fields.MPI_TAG = tag;
    }

    int Get_error() const
    {
        return fields.MPI_ERROR;
    }

    void Set_error(int error)
    {
        fields.MPI_ERROR = error;
    }

    int Get_count(const Datatype &datatype) const
    {
        int count = 0;
        MPI_Get_count(&fields, datatype, &count);
        return count;
    }

    int Get_elements(const Datatype &datatype) const
    {
        int count = 0;
        MPI_Get_elements(&fields, datatype, &count);
        return count;
    }

    void Set_elements(const Datatype &datatype, int count)
    {
        MPI_Status_set_elements(&fields, datatype, count);
    }

    bool Is_cancelled() const
    {
        int flag = 0;
        MPI_Test_cancelled(&fields, &flag);
        return flag != 0;
    }

    void Set_cancelled(bool flag)
    {
        MPI_Status_set_cancelled(&fields, flag);
    }

  private:
    MPI_Status fields;
};

} // namespace MPI

#endif

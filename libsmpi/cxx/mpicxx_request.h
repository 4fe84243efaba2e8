/* MPI::Request and MPI::Prequest. */
#ifndef SMPI_MPICXX_REQUEST_H
#define SMPI_MPICXX_REQUEST_H

#include "mpicxx_status.h"

namespace MPI
{

class Request : public detail::Handle<MPI_Request>
{
  public:
    Request() : Handle<MPI_Request>(MPI_REQUEST_NULL)
    {
    }

    Request(MPI_Request c_handle) : Handle<MPI_Request>(c_handle)
    {
    }

    SMPI_CONSTEXPR explicit Request(detail::Predefined which) : Handle<MPI_Request>(which)
    {
    }

    void Wait(Status &status)
    {
        MPI_Wait(&handle, Status::c_array(&status));
    }

    void Wait()
    {
        MPI_Wait(&handle, MPI_STATUS_IGNORE);
    }

    bool Test(Status &status)
    {
        int done = 0;
        MPI_Test(&handle, &done, Status::c_array(&status));
        return done != 0;
    }

    bool Test()
    {
        int done = 0;
        MPI_Test(&handle, &done, MPI_STATUS_IGNORE);
        return done != 0;
    }

    bool Get_status(Status &status) const
    {
        int done = 0;
        MPI_Request_get_status(handle, &done, Status::c_array(&status));
        return done != 0;
    }

    bool Get_status() const
    {
        int done = 0;
        MPI_Request_get_status(handle, &done, MPI_STATUS_IGNORE);
        return done != 0;
    }

    void Free()
    {
        MPI_Request_free(&handle);
    }

    void Cancel() const
    {
        MPI_Request copy = handle;
        MPI_Cancel(&copy);
    }

    static int Waitany(int count, Request requests[], Status &status)
    {
        int index = 0;
        MPI_Waitany(count, c_array(requests), &index, Status::c_array(&status));
        return index;
    }

    static int Waitany(int count, Request requests[])
    {
        int index = 0;
        MPI_Waitany(count, c_array(requests), &index, MPI_STATUS_IGNORE);
        return index;
    }

    static bool Testany(int count, Request requests[], int &index, Status &status)
    {
        int done = 0;
        MPI_Testany(count, c_array(requests), &index, &done, Status::c_array(&status));
        return done != 0;
    }

    static bool Testany(int count, Request requests[], int &index)
    {
        int done = 0;
        MPI_Testany(count, c_array(requests), &index, &done, MPI_STATUS_IGNORE);
        return done != 0;
    }

    static void Waitall(int count, Request requests[], Status statuses[])
    {
        MPI_Waitall(count, c_array(requests), Status::c_array(statuses));
    }

    static void Waitall(int count, Request requests[])
    {
        MPI_Waitall(count, c_array(requests), MPI_STATUSES_IGNORE);
    }

    static bool Testall(int count, Request requests[], Status statuses[])
    {
        int done = 0;
        MPI_Testall(count, c_array(requests), &done, Status::c_array(statuses));
        return done != 0;
    }

    static bool Testall(int count, Request requests[])
    {
        int done = 0;
        MPI_Testall(count, c_array(requests), &done, MPI_STATUSES_IGNORE);
        return done != 0;
    }

    static int Waitsome(int incount, Request requests[], int indices[], Status statuses[])
    {
        int outcount = 0;
        MPI_Waitsome(incount, c_array(requests), &outcount, indices, Status::c_array(statuses));
        return outcount;
    }

    static int Waitsome(int incount, Request requests[], int indices[])
    {
        int outcount = 0;
        MPI_Waitsome(incount, c_array(requests), &outcount, indices, MPI_STATUSES_IGNORE);
        return outcount;
    }

    static int Testsome(int incount, Request requests[], int indices[], Status statuses[])
    {
        int outcount = 0;
        MPI_Testsome(incount, c_array(requests), &outcount, indices, Status::c_array(statuses));
        return outcount;
    }

    static int Testsome(int incount, Request requests[], int indices[])
    {
        int outcount = 0;
        MPI_Testsome(incount, c_array(requests), &outcount, indices, MPI_STATUSES_IGNORE);
        return outcount;
    }

  protected:
    static MPI_Request *c_array(Request requests[])
    {
        return reinterpret_cast<MPI_Request *>(requests);
    }
};

class Prequest : public Request
{
  public:
    Prequest()
    {
    }

    Prequest(const Request &request) : Request(request)
    {
    }

    Prequest(MPI_Request c_handle) : Request(c_handle)
    {
    }

    void Start()
    {
        MPI_Start(&handle);
    }

    static void Startall(int count, Prequest requests[])
    {
        MPI_Startall(count, c_array(requests));
    }
};

SMPI_CONSTANT(Request, REQUEST_NULL, MPI_REQUEST_NULL);

} // namespace MPI

#endif

/* MPI::Exception and MPI::Errhandler. */
#ifndef SMPI_MPICXX_ERROR_H
#define SMPI_MPICXX_ERROR_H

#include "mpicxx_handle.h"

namespace MPI
{

class Exception
{
  public:
    Exception(int error_code) : code(error_code), error_class(MPI_ERR_UNKNOWN), text()
    {
        int length = 0;
        MPI_Error_class(code, &error_class);
        MPI_Error_string(code, text, &length);
    }

    int Get_error_code() const
    {
        return code;
    }

    int Get_error_class() const
    {
        return error_class;
    }

    const char *Get_error_string() const
    {
        return text;
    }

  private:
    int code;
    int error_class;
    char text[MPI_MAX_ERROR_STRING];
};

namespace detail
{

/* Stands for ERRORS_THROW_EXCEPTIONS, which C lacks. No handle has this value. */
enum { THROWING_HANDLER = 1 };

inline void throw_error(MPI_Comm *comm, int *code, ...)
{
#ifdef __EXCEPTIONS
    (void)comm;
    throw Exception(*code);
#else
    MPI_Abort(*comm, *code);
#endif
}

inline MPI_Errhandler create_throwing_handler()
{
    MPI_Errhandler created = MPI_ERRHANDLER_NULL;
    MPI_Comm_create_errhandler(throw_error, &created);
    return created;
}

} // namespace detail

class Errhandler : public detail::Handle<MPI_Errhandler>
{
  public:
    Errhandler() : Handle<MPI_Errhandler>(MPI_ERRHANDLER_NULL)
    {
    }

    Errhandler(MPI_Errhandler c_handle) : Handle<MPI_Errhandler>(c_handle)
    {
    }

    SMPI_CONSTEXPR explicit Errhandler(detail::Predefined which) : Handle<MPI_Errhandler>(which)
    {
    }

    bool is_throwing() const
    {
        return number == detail::THROWING_HANDLER;
    }

    operator MPI_Errhandler() const
    {
        if (!is_throwing())
            return handle;
        static const MPI_Errhandler throwing = detail::create_throwing_handler();
        return throwing;
    }

    void Free()
    {
        if (is_throwing())
            handle = MPI_ERRHANDLER_NULL;
        else
            MPI_Errhandler_free(&handle);
    }
};

SMPI_CONSTANT(Errhandler, ERRHANDLER_NULL, MPI_ERRHANDLER_NULL);
SMPI_CONSTANT(Errhandler, ERRORS_ARE_FATAL, MPI_ERRORS_ARE_FATAL);
SMPI_CONSTANT(Errhandler, ERRORS_RETURN, MPI_ERRORS_RETURN);
SMPI_STORAGE const Errhandler ERRORS_THROW_EXCEPTIONS SMPI_EARLY =
    Errhandler(detail::Predefined(detail::THROWING_HANDLER));

inline int Get_error_class(int errorcode)
{
    int errorclass = 0;
    MPI_Error_class(errorcode, &errorclass);
    return errorclass;
}

inline void Get_error_string(int errorcode, char *name, int &resultlen)
{
    MPI_Error_string(errorcode, name, &resultlen);
}

inline int Add_error_class()
{
    int errorclass = 0;
    MPI_Add_error_class(&errorclass);
    return errorclass;
}

inline int Add_error_code(int errorclass)
{
    int errorcode = 0;
    MPI_Add_error_code(errorclass, &errorcode);
    return errorcode;
}

inline void Add_error_string(int errorcode, const char *string)
{
    MPI_Add_error_string(errorcode, string);
}

} // namespace MPI

#endif

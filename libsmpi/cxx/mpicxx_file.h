/* MPI::File. It has no MPI::SEEK_SET and the like, since stdio.h makes macros of those names: use MPI_SEEK_SET. */
#ifndef SMPI_MPICXX_FILE_H
#define SMPI_MPICXX_FILE_H

#include "mpicxx_comm_view.h"

namespace MPI
{

const int MAX_DATAREP_STRING = MPI_MAX_DATAREP_STRING;
const int MODE_APPEND = MPI_MODE_APPEND;
const int MODE_CREATE = MPI_MODE_CREATE;
const int MODE_DELETE_ON_CLOSE = MPI_MODE_DELETE_ON_CLOSE;
const int MODE_EXCL = MPI_MODE_EXCL;
const int MODE_RDONLY = MPI_MODE_RDONLY;
const int MODE_RDWR = MPI_MODE_RDWR;
const int MODE_SEQUENTIAL = MPI_MODE_SEQUENTIAL;
const int MODE_UNIQUE_OPEN = MPI_MODE_UNIQUE_OPEN;
const int MODE_WRONLY = MPI_MODE_WRONLY;
const Offset DISPLACEMENT_CURRENT = MPI_DISPLACEMENT_CURRENT;

/* `start` is SMPI_AT for the calls that take an offset first, and otherwise SMPI_NOWHERE. */
#define SMPI_AT(first) first,
#define SMPI_NOWHERE(first)
#define SMPI_DATA(Buffer, start) start(Offset offset) Buffer *buf, int count, const Datatype &datatype

#define SMPI_BLOCKING(Name, name, Buffer, start)                                                                       \
    void Name(SMPI_DATA(Buffer, start), Status &status)                                                                \
    {                                                                                                                  \
        MPI_File_##name(handle, start(offset) buf, count, datatype, Status::c_array(&status));                         \
    }                                                                                                                  \
    void Name(SMPI_DATA(Buffer, start))                                                                                \
    {                                                                                                                  \
        MPI_File_##name(handle, start(offset) buf, count, datatype, MPI_STATUS_IGNORE);                                \
    }

#define SMPI_INDEPENDENT(Name, name, Buffer, start)                                                                    \
    SMPI_BLOCKING(Name, name, Buffer, start)                                                                           \
    Request I##name(SMPI_DATA(Buffer, start))                                                                          \
    {                                                                                                                  \
        Request request;                                                                                               \
        MPI_File_i##name(handle, start(offset) buf, count, datatype, request.c_pointer());                             \
        return request;                                                                                                \
    }

#define SMPI_COLLECTIVE(Name, name, Buffer, start)                                                                     \
    SMPI_BLOCKING(Name, name, Buffer, start)                                                                           \
    void Name##_begin(SMPI_DATA(Buffer, start))                                                                        \
    {                                                                                                                  \
        MPI_File_##name##_begin(handle, start(offset) buf, count, datatype);                                           \
    }                                                                                                                  \
    void Name##_end(Buffer *buf, Status &status)                                                                       \
    {                                                                                                                  \
        MPI_File_##name##_end(handle, buf, Status::c_array(&status));                                                  \
    }                                                                                                                  \
    void Name##_end(Buffer *buf)                                                                                       \
    {                                                                                                                  \
        MPI_File_##name##_end(handle, buf, MPI_STATUS_IGNORE);                                                         \
    }

#define SMPI_ACCESSES(Verb, verb, Buffer)                                                                              \
    SMPI_INDEPENDENT(Verb, verb, Buffer, SMPI_NOWHERE)                                                                 \
    SMPI_INDEPENDENT(Verb##_at, verb##_at, Buffer, SMPI_AT)                                                            \
    SMPI_INDEPENDENT(Verb##_shared, verb##_shared, Buffer, SMPI_NOWHERE)                                               \
    SMPI_COLLECTIVE(Verb##_all, verb##_all, Buffer, SMPI_NOWHERE)                                                      \
    SMPI_COLLECTIVE(Verb##_at_all, verb##_at_all, Buffer, SMPI_AT)                                                     \
    SMPI_COLLECTIVE(Verb##_ordered, verb##_ordered, Buffer, SMPI_NOWHERE)

class File : public detail::Handle<MPI_File>
{
  public:
    typedef void Errhandler_function(File &file, int *error_code, ...);
    typedef Errhandler_function Errhandler_fn;

    File() : Handle<MPI_File>(MPI_FILE_NULL)
    {
    }

    File(MPI_File c_handle) : Handle<MPI_File>(c_handle)
    {
    }

    SMPI_CONSTEXPR explicit File(detail::Predefined which) : Handle<MPI_File>(which)
    {
    }

    static File Open(const Intracomm &comm, const char *filename, int amode, const Info &info)
    {
        File opened;
        MPI_File_open(comm, filename, amode, info, opened.c_pointer());
        return opened;
    }

    void Close()
    {
        MPI_File_close(&handle);
    }

    static void Delete(const char *filename, const Info &info)
    {
        MPI_File_delete(filename, info);
    }

    void Set_size(Offset size)
    {
        MPI_File_set_size(handle, size);
    }

    void Preallocate(Offset size)
    {
        MPI_File_preallocate(handle, size);
    }

    Offset Get_size() const
    {
        Offset size = 0;
        MPI_File_get_size(handle, &size);
        return size;
    }

    Group Get_group() const
    {
        Group group;
        MPI_File_get_group(handle, group.c_pointer());
        return group;
    }

    int Get_amode() const
    {
        int amode = 0;
        MPI_File_get_amode(handle, &amode);
        return amode;
    }

    void Set_info(const Info &info)
    {
        MPI_File_set_info(handle, info);
    }

    Info Get_info() const
    {
        Info info;
        MPI_File_get_info(handle, info.c_pointer());
        return info;
    }

    void Set_atomicity(bool flag)
    {
        MPI_File_set_atomicity(handle, flag);
    }

    bool Get_atomicity() const
    {
        int flag = 0;
        MPI_File_get_atomicity(handle, &flag);
        return flag != 0;
    }

    void Sync()
    {
        MPI_File_sync(handle);
    }

    void Set_view(Offset disp, const Datatype &etype, const Datatype &filetype, const char *datarep, const Info &info)
    {
        MPI_File_set_view(handle, disp, etype, filetype, datarep, info);
    }

    void Get_view(Offset &disp, Datatype &etype, Datatype &filetype, char *datarep) const
    {
        MPI_File_get_view(handle, &disp, etype.c_pointer(), filetype.c_pointer(), datarep);
    }

    Aint Get_type_extent(const Datatype &datatype) const
    {
        Aint extent = 0;
        MPI_File_get_type_extent(handle, datatype, &extent);
        return extent;
    }

    Offset Get_byte_offset(Offset offset) const
    {
        Offset disp = 0;
        MPI_File_get_byte_offset(handle, offset, &disp);
        return disp;
    }

    void Seek(Offset offset, int whence)
    {
        MPI_File_seek(handle, offset, whence);
    }

    void Seek_shared(Offset offset, int whence)
    {
        MPI_File_seek_shared(handle, offset, whence);
    }

    Offset Get_position() const
    {
        Offset offset = 0;
        MPI_File_get_position(handle, &offset);
        return offset;
    }

    Offset Get_position_shared() const
    {
        Offset offset = 0;
        MPI_File_get_position_shared(handle, &offset);
        return offset;
    }

    SMPI_ACCESSES(Read, read, void)
    SMPI_ACCESSES(Write, write, const void)

    static Errhandler Create_errhandler(Errhandler_function *function)
    {
        Errhandler created;
        MPI_File_create_errhandler(detail::relay_to<ErrhandlerAdapter>(function), created.c_pointer());
        return created;
    }

    /* It is const so that it can be called on FILE_NULL. */
    void Set_errhandler(const Errhandler &errhandler) const
    {
        MPI_File_set_errhandler(handle, errhandler.is_throwing() ? throwing_handler() : MPI_Errhandler(errhandler));
    }

    Errhandler Get_errhandler() const
    {
        Errhandler errhandler;
        MPI_File_get_errhandler(handle, errhandler.c_pointer());
        if (errhandler != throwing_handler())
            return errhandler;
        errhandler.Free();
        return ERRORS_THROW_EXCEPTIONS;
    }

    void Call_errhandler(int errorcode) const
    {
        MPI_File_call_errhandler(handle, errorcode);
    }

  private:
    struct ErrhandlerAdapter {
        typedef Errhandler_function Cxx;
        typedef MPI_File_errhandler_function C;

        template <int slot> static void relay(MPI_File *c_file, int *error_code, ...)
        {
            File file(*c_file);
            detail::Slots<ErrhandlerAdapter>::taken[slot](file, error_code);
        }
    };

    static void throw_error(File &, int *error_code, ...)
    {
        MPI_Comm self = MPI_COMM_SELF;
        detail::throw_error(&self, error_code);
    }

    /* A handler serves one kind of object, so files have their own. */
    static MPI_Errhandler throwing_handler()
    {
        static const MPI_Errhandler throwing = Create_errhandler(throw_error);
        return throwing;
    }
};

SMPI_CONSTANT(File, FILE_NULL, MPI_FILE_NULL);

} // namespace MPI

#undef SMPI_ACCESSES
#undef SMPI_AT
#undef SMPI_BLOCKING
#undef SMPI_COLLECTIVE
#undef SMPI_DATA
#undef SMPI_INDEPENDENT
#undef SMPI_NOWHERE

#endif

#include "libsmpi/object/object.h"

#include "kernel/base/memory.h"

enum { QUARANTINE_LENGTH = 1024 };

const struct object_term *object_term(enum object_kind kind)
{
    static const struct object_term terms[] = {
        {OBJECT_COMM, "communicator", "MPI_Comm_free"},
        {OBJECT_DATATYPE, "datatype", "MPI_Type_free"},
        {OBJECT_ERRHANDLER, "error handler", "MPI_Errhandler_free"},
        {OBJECT_FILE, "file", "MPI_File_close"},
        {OBJECT_GROUP, "group", "MPI_Group_free"},
        {OBJECT_INFO, "info object", "MPI_Info_free"},
        {OBJECT_MESSAGE, "message", "MPI_Mrecv"},
        {OBJECT_OP, "operation", "MPI_Op_free"},
        {OBJECT_REQUEST, "request", "MPI_Wait, or MPI_Request_free"},
        {OBJECT_SESSION, "session", "MPI_Session_finalize"},
        {OBJECT_WIN, "window", "MPI_Win_free"},
        {OBJECT_FREED, "handle", "the function that frees it"},
    };
    const struct object_term *term = terms;
    while (term->kind != kind && term->kind != OBJECT_FREED)
        term++;
    return term;
}

void object_free_late(struct object *object, size_t bytes)
{
    static struct inmate {
        struct object *object;
        size_t bytes;
    } quarantine[QUARANTINE_LENGTH];
    static size_t next;
    object_invalidate(object);
    struct inmate *oldest = &quarantine[next++ % QUARANTINE_LENGTH];
    if (oldest->object)
        pool_free(oldest->object, oldest->bytes);
    *oldest = (struct inmate){object, bytes};
}

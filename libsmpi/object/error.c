#include "libsmpi/object/error.h"

#include "libsmpi/api/calls.h"
#include "libsmpi/object/registry.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

/* The classes of the tool interface are numbered apart, and follow the others in the table. */
#define ROW_OF(code) ((code) < MPI_T_ERR_CANNOT_INIT ? (code) : (code)-MPI_T_ERR_CANNOT_INIT + MPI_ERR_ABI + 1)
#define CLASS(code, meaning) [ROW_OF(code)] = {code, #code, meaning}

static const struct error_class {
    int code;
    const char *name, *meaning;
} CLASSES[] = {
    CLASS(MPI_SUCCESS, "no error"),
    CLASS(MPI_ERR_BUFFER, "invalid buffer"),
    CLASS(MPI_ERR_COUNT, "invalid count"),
    CLASS(MPI_ERR_TYPE, "invalid datatype"),
    CLASS(MPI_ERR_TAG, "invalid tag"),
    CLASS(MPI_ERR_COMM, "invalid communicator"),
    CLASS(MPI_ERR_RANK, "invalid rank"),
    CLASS(MPI_ERR_REQUEST, "invalid request"),
    CLASS(MPI_ERR_ROOT, "invalid root"),
    CLASS(MPI_ERR_GROUP, "invalid group"),
    CLASS(MPI_ERR_OP, "invalid operation"),
    CLASS(MPI_ERR_TOPOLOGY, "invalid topology"),
    CLASS(MPI_ERR_DIMS, "invalid dimensions"),
    CLASS(MPI_ERR_ARG, "invalid argument"),
    CLASS(MPI_ERR_UNKNOWN, "unknown error"),
    CLASS(MPI_ERR_TRUNCATE, "message longer than its receive"),
    CLASS(MPI_ERR_OTHER, "other error"),
    CLASS(MPI_ERR_INTERN, "internal error"),
    CLASS(MPI_ERR_PENDING, "request still pending"),
    CLASS(MPI_ERR_IN_STATUS, "the errors are in the statuses"),
    CLASS(MPI_ERR_ACCESS, "permission denied"),
    CLASS(MPI_ERR_AMODE, "invalid access mode"),
    CLASS(MPI_ERR_ASSERT, "invalid assertion"),
    CLASS(MPI_ERR_BAD_FILE, "invalid file name"),
    CLASS(MPI_ERR_BASE, "invalid base address"),
    CLASS(MPI_ERR_CONVERSION, "data conversion failed"),
    CLASS(MPI_ERR_DISP, "invalid displacement"),
    CLASS(MPI_ERR_DUP_DATAREP, "data representation already defined"),
    CLASS(MPI_ERR_FILE_EXISTS, "file exists"),
    CLASS(MPI_ERR_FILE_IN_USE, "file in use"),
    CLASS(MPI_ERR_FILE, "invalid file"),
    CLASS(MPI_ERR_INFO_KEY, "invalid info key"),
    CLASS(MPI_ERR_INFO_NOKEY, "no such info key"),
    CLASS(MPI_ERR_INFO_VALUE, "invalid info value"),
    CLASS(MPI_ERR_INFO, "invalid info object"),
    CLASS(MPI_ERR_IO, "input or output failed"),
    CLASS(MPI_ERR_KEYVAL, "invalid attribute key"),
    CLASS(MPI_ERR_LOCKTYPE, "invalid lock type"),
    CLASS(MPI_ERR_NAME, "no such service name"),
    CLASS(MPI_ERR_NO_MEM, "out of memory"),
    CLASS(MPI_ERR_NOT_SAME, "arguments differ between ranks"),
    CLASS(MPI_ERR_NO_SPACE, "no space left"),
    CLASS(MPI_ERR_NO_SUCH_FILE, "no such file"),
    CLASS(MPI_ERR_PORT, "invalid port"),
    CLASS(MPI_ERR_QUOTA, "quota exceeded"),
    CLASS(MPI_ERR_READ_ONLY, "read-only file"),
    CLASS(MPI_ERR_RMA_ATTACH, "memory cannot be attached"),
    CLASS(MPI_ERR_RMA_CONFLICT, "conflicting accesses to a window"),
    CLASS(MPI_ERR_RMA_RANGE, "access outside the window"),
    CLASS(MPI_ERR_RMA_SHARED, "memory cannot be shared"),
    CLASS(MPI_ERR_RMA_SYNC, "wrong synchronization of a window"),
    CLASS(MPI_ERR_SERVICE, "invalid service name"),
    CLASS(MPI_ERR_SIZE, "invalid size"),
    CLASS(MPI_ERR_SPAWN, "processes cannot be spawned"),
    CLASS(MPI_ERR_UNSUPPORTED_DATAREP, "unsupported data representation"),
    CLASS(MPI_ERR_UNSUPPORTED_OPERATION, "unsupported operation"),
    CLASS(MPI_ERR_WIN, "invalid window"),
    CLASS(MPI_ERR_RMA_FLAVOR, "wrong flavor of window"),
    CLASS(MPI_ERR_PROC_ABORTED, "a peer has aborted"),
    CLASS(MPI_ERR_VALUE_TOO_LARGE, "value too large"),
    CLASS(MPI_ERR_SESSION, "invalid session"),
    CLASS(MPI_ERR_ERRHANDLER, "invalid error handler"),
    CLASS(MPI_ERR_ABI, "mismatched binary interface"),
    CLASS(MPI_T_ERR_CANNOT_INIT, "the tool interface cannot be initialized"),
    CLASS(MPI_T_ERR_NOT_ACCESSIBLE, "not accessible now"),
    CLASS(MPI_T_ERR_NOT_INITIALIZED, "the tool interface is not initialized"),
    CLASS(MPI_T_ERR_NOT_SUPPORTED, "not supported"),
    CLASS(MPI_T_ERR_MEMORY, "out of memory"),
    CLASS(MPI_T_ERR_INVALID, "invalid argument"),
    CLASS(MPI_T_ERR_INVALID_INDEX, "invalid index"),
    CLASS(MPI_T_ERR_INVALID_ITEM, "invalid item of an enumeration"),
    CLASS(MPI_T_ERR_INVALID_SESSION, "invalid session of performance variables"),
    CLASS(MPI_T_ERR_INVALID_HANDLE, "invalid handle"),
    CLASS(MPI_T_ERR_INVALID_NAME, "no such name"),
    CLASS(MPI_T_ERR_OUT_OF_HANDLES, "no handle left"),
    CLASS(MPI_T_ERR_OUT_OF_SESSIONS, "no session left"),
    CLASS(MPI_T_ERR_CVAR_SET_NOT_NOW, "the variable cannot be set now"),
    CLASS(MPI_T_ERR_CVAR_SET_NEVER, "the variable can only be set with --cfg"),
    CLASS(MPI_T_ERR_PVAR_NO_WRITE, "the variable cannot be written or reset"),
    CLASS(MPI_T_ERR_PVAR_NO_STARTSTOP, "the variable cannot be started or stopped"),
    CLASS(MPI_T_ERR_PVAR_NO_ATOMIC, "the variable cannot be read and reset at once"),
};

struct added_error {
    int error_class;
    int codes; /* that a class has */
    char *text;
};

static char explanation[MPI_MAX_ERROR_STRING];

void error_explain(const char *format, ...)
{
    va_list values;
    va_start(values, format);
    vsnprintf(explanation, sizeof explanation, format, values);
    va_end(values);
}

void error_explain_handle(const char *name, const char *noun, bool is_null)
{
    if (is_null)
        error_explain("%s is the null %s; pass one that has been created and not yet freed", name, noun);
    else
        error_explain("%s is not a valid %s; it was never set, or has been freed", name, noun);
}

const char *error_explanation(void)
{
    return explanation;
}

void error_remember(struct rank *self, int code)
{
    struct registry *registry = registry_of(self);
    free(registry->remembered_explanation);
    registry->remembered_error = code;
    registry->remembered_explanation = xformat("%.*s", MPI_MAX_ERROR_STRING - 64, explanation);
}

static const char *meaning_of(struct rank *self, int code)
{
    const struct registry *registry = registry_of(self);
    return code && code == registry->remembered_error ? registry->remembered_explanation
                                                      : CLASSES[ROW_OF(code)].meaning;
}

const char *error_class_name(int code)
{
    size_t row = (size_t)ROW_OF(code);
    return row < COUNT_OF(CLASSES) && CLASSES[row].code == code ? CLASSES[row].name : NULL;
}

static struct added_error *find_added(struct rank *self, int code)
{
    const struct registry *registry = registry_of(self);
    if (code <= MPI_ERR_LASTCODE || code > registry->last_error_code)
        return NULL;
    return registry->errors.items[code - MPI_ERR_LASTCODE - 1];
}

static int raise_unknown(int code)
{
    return error_raise(MPI_ERR_ARG, "%d is not an error code that MPI has returned or added", code);
}

int mpi_error_class(struct rank *self, int errorcode, int *errorclass)
{
    const struct added_error *added = find_added(self, errorcode);
    if (!added && !error_class_name(errorcode))
        return raise_unknown(errorcode);
    *errorclass = added ? added->error_class : errorcode;
    return MPI_SUCCESS;
}

int mpi_error_string(struct rank *self, int errorcode, char *string, int *resultlen)
{
    const struct added_error *added = find_added(self, errorcode);
    if (added)
        *resultlen = sprintf(string, "%s", added->text ? added->text : "");
    else if (error_class_name(errorcode))
        *resultlen = sprintf(string, "%s: %s", error_class_name(errorcode), meaning_of(self, errorcode));
    else
        return raise_unknown(errorcode);
    return MPI_SUCCESS;
}

static int add_error(struct registry *registry, int error_class)
{
    struct added_error *added = xcalloc(1, sizeof *added);
    added->error_class = error_class;
    ARRAY_PUSH(registry->errors, added);
    return ++registry->last_error_code;
}

int mpi_add_error_class(struct rank *self, int *errorclass)
{
    struct registry *registry = registry_of(self);
    *errorclass = add_error(registry, registry->last_error_code + 1);
    return MPI_SUCCESS;
}

int mpi_add_error_code(struct rank *self, int errorclass, int *errorcode)
{
    struct added_error *added = find_added(self, errorclass);
    if (!added && !error_class_name(errorclass))
        return raise_unknown(errorclass);
    if (added)
        added->codes++;
    *errorcode = add_error(registry_of(self), errorclass);
    return MPI_SUCCESS;
}

int mpi_add_error_string(struct rank *self, int errorcode, const char *string)
{
    struct added_error *added = find_added(self, errorcode);
    if (!added)
        return error_raise(MPI_ERR_ARG, "errorcode is %d; only a code that this rank has added takes a text",
                           errorcode);
    if (strlen(string) >= MPI_MAX_ERROR_STRING)
        return error_raise(MPI_ERR_ARG, "string has %zu characters; keep it below MPI_MAX_ERROR_STRING",
                           strlen(string));
    free(added->text);
    added->text = xstrdup(string);
    return MPI_SUCCESS;
}

static int remove_error(struct rank *self, int code, bool is_class)
{
    const char *noun = is_class ? "class" : "code";
    struct added_error *added = find_added(self, code);
    if (!added || (added->error_class == code) != is_class)
        return error_raise(MPI_ERR_ARG, "error%s is %d; pass a %s that this rank has added", noun, code, noun);
    if (added->text || added->codes > 0)
        return error_raise(MPI_ERR_ARG, "the %s %d still has %s; remove that first", noun, code,
                           added->text ? "a string" : "a code");
    struct added_error *its_class = find_added(self, added->error_class);
    if (its_class)
        its_class->codes--;
    registry_of(self)->errors.items[code - MPI_ERR_LASTCODE - 1] = NULL;
    free(added);
    return MPI_SUCCESS;
}

int mpi_remove_error_class(struct rank *self, int errorclass)
{
    return remove_error(self, errorclass, true);
}

int mpi_remove_error_code(struct rank *self, int errorcode)
{
    return remove_error(self, errorcode, false);
}

int mpi_remove_error_string(struct rank *self, int errorcode)
{
    struct added_error *added = find_added(self, errorcode);
    if (!added || !added->text)
        return error_raise(MPI_ERR_ARG, "errorcode is %d; pass one to which this rank has added a string", errorcode);
    free(added->text);
    added->text = NULL;
    return MPI_SUCCESS;
}

/* MPI_Put, MPI_Get, and the calls that accumulate. Each describes an access, which is checked and then issued. */
#include "libsmpi/api/calls.h"
#include "libsmpi/datatype/pack.h"
#include "libsmpi/rma/completion.h"
#include "libsmpi/rma/idling.h"
#include "libsmpi/rma/operation.h"

static int check_epoch(const struct channel *channel)
{
    const struct win *win = channel->origin;
    int rank = channel->target->comm->rank;
    if (channel->is_open || win->has_locked_all || win->fence != FENCE_NONE)
        return MPI_SUCCESS;
    if (win->has_started)
        return error_raise(MPI_ERR_RMA_SYNC, "target_rank is %d; put it in the group of MPI_Win_start", rank);
    return error_raise(MPI_ERR_RMA_SYNC,
                       "no epoch gives access to rank %d; call MPI_Win_fence, MPI_Win_start or MPI_Win_lock first",
                       rank);
}

static int check_fit(const char *from, size_t bytes, const char *to, struct span room)
{
    if (bytes <= span_bytes(room))
        return MPI_SUCCESS;
    return error_raise(MPI_ERR_TRUNCATE,
                       "the %s has %zu bytes, but the %s has room for %zu; give them matching counts "
                       "and datatypes",
                       from, bytes, to, span_bytes(room));
}

static int find_element(const char *name, struct span span, const struct datatype **element)
{
    *element = access_element_of(datatype_of(span.layout));
    if (*element)
        return MPI_SUCCESS;
    return error_raise(MPI_ERR_TYPE, "%s mixes predefined types; accumulate each of them in a call of its own", name);
}

static int check_elements(struct access *access)
{
    const struct datatype *sent = NULL;
    if (find_element("origin_datatype", access->operand, &sent) ||
        find_element("target_datatype", access->target, &access->element))
        return MPI_ERR_TYPE;
    if (sent->arithmetic != access->element->arithmetic)
        return error_raise(MPI_ERR_TYPE, "origin_datatype is made of %s, and target_datatype of %s; use one type",
                           sent->name, access->element->name);
    return op_check(access->op, access->element);
}

static int check_shapes(struct access *access)
{
    size_t sent = access_sent_bytes(access);
    if (!access->compares && check_fit("origin", sent, "target", access->target))
        return MPI_ERR_TRUNCATE;
    if (access->result.layout && check_fit("target", access_fetched_bytes(access), "result", access->result))
        return MPI_ERR_TRUNCATE;
    return access->op && sent > 0 ? check_elements(access) : MPI_SUCCESS;
}

/* Gives the span its address. In a dynamic window, its two ends may lie in different regions. */
static int locate(const struct win *target, MPI_Aint displacement, struct span *span)
{
    int rank = target->comm->rank;
    int128 offset = (int128)displacement * target->unit;
    int128 last = (int128)(span->count - 1) * span->layout->extent;
    int128 lower = offset + span->layout->true_lower + (last < 0 ? last : 0);
    int128 upper = offset + span->layout->true_upper + (last > 0 ? last : 0);
    span->address = (char *)((uintptr_t)target->base + (uintptr_t)offset);
    if (target->flavor == MPI_WIN_FLAVOR_DYNAMIC) {
        if (regions_hold(&target->regions, (size_t)lower) && regions_hold(&target->regions, (size_t)upper - 1))
            return MPI_SUCCESS;
        return error_raise(MPI_ERR_RMA_RANGE,
                           "rank %d has not attached the memory from %#zx to %#zx; target_disp must be an address that "
                           "it got from MPI_Get_address",
                           rank, (size_t)lower, (size_t)upper - 1);
    }
    if (lower >= 0 && upper <= target->size)
        return MPI_SUCCESS;
    return error_raise(displacement < 0 ? MPI_ERR_DISP : MPI_ERR_RMA_RANGE,
                       "target_disp is %ld, which reaches bytes %ld to %ld of rank %d's window of %ld; it counts in "
                       "units of %ld",
                       displacement, (long)lower, (long)upper - 1, rank, target->size, target->unit);
}

/* MPI_Win_lock_all locks a target only now. The request goes ahead of the access, which waits for it there. */
static void enter_epoch(struct channel *channel)
{
    struct win *win = channel->origin;
    if (win->fence == FENCE_PASSED)
        win->fence = FENCE_IN_USE;
    if (win->locks_on_access && !channel->holds_lock)
        operation_lock_for_all(channel);
}

static int run(struct win *win, struct access *access, struct target_argument target, struct manner manner)
{
    static char somewhere; /* a NULL address would be refused */
    int error = datatype_span("the target", &somewhere, target.count, target.type, &access->target);
    struct channel *channel = target.rank == MPI_PROC_NULL ? NULL : channel_to(win, target.rank);
    if (!error && channel)
        error = check_shapes(access);
    if (!error && channel)
        error = check_epoch(channel);
    bool moves = !error && channel && access_sent_bytes(access) + access_fetched_bytes(access) > 0;
    if (moves)
        error = locate(channel->target, target.displacement, &access->target);
    if (error)
        return error;
    struct request *request = manner.request ? completion_serve_request(win, manner.request) : NULL;
    if (moves) {
        idling_note_access(channel, access);
        enter_epoch(channel);
        operation_access(channel, access, request);
    } else if (request) {
        request->state = REQUEST_COMPLETE;
    }
    return MPI_SUCCESS;
}

int mpi_put(struct span origin_addr, struct target_argument target, struct win *win, struct manner manner)
{
    return run(win, &(struct access){.operand = origin_addr}, target, manner);
}

int mpi_get(struct span origin_addr, struct target_argument target, struct win *win, struct manner manner)
{
    return run(win, &(struct access){.result = origin_addr}, target, manner);
}

static bool op_is(struct op *op, MPI_Op handle)
{
    return object_handle(&op->object) == handle;
}

static int accumulate(struct win *win, struct access *access, struct target_argument target, struct op *op,
                      struct manner manner)
{
    if (op->function)
        return error_raise(MPI_ERR_OP, "op is the program's own; a window takes only the predefined operations");
    access->op = op_is(op, MPI_REPLACE) ? NULL : op;
    return run(win, access, target, manner);
}

int mpi_accumulate(struct span origin_addr, struct target_argument target, struct op *op, struct win *win,
                   struct manner manner)
{
    if (op_is(op, MPI_NO_OP))
        return error_raise(MPI_ERR_OP, "op is MPI_NO_OP, which is only for calls that fetch; use MPI_Get_accumulate");
    return accumulate(win, &(struct access){.operand = origin_addr}, target, op, manner);
}

int mpi_get_accumulate(const struct buffer_argument *origin_addr, struct span result_addr,
                       struct target_argument target, struct op *op, struct win *win, struct manner manner)
{
    struct access access = {.result = result_addr};
    int error = op_is(op, MPI_NO_OP) ? MPI_SUCCESS
                                     : datatype_span(origin_addr->name, origin_addr->address, origin_addr->count,
                                                     origin_addr->type, &access.operand);
    return error ? error : accumulate(win, &access, target, op, manner);
}

int mpi_fetch_and_op(const void *origin_addr, void *result_addr, struct datatype *datatype, int target_rank,
                     MPI_Aint target_disp, struct op *op, struct win *win)
{
    if (!datatype->layout.predefined)
        return error_raise(MPI_ERR_TYPE, "datatype is derived; pass a predefined one, or use MPI_Get_accumulate");
    MPI_Datatype type = object_handle(&datatype->object);
    struct span result;
    int error = datatype_span("result_addr", result_addr, 1, type, &result);
    return error ? error
                 : mpi_get_accumulate(&(struct buffer_argument){"origin_addr", origin_addr, 1, .type = type}, result,
                                      (struct target_argument){target_rank, target_disp, 1, type}, op, win, BLOCKING);
}

/* Those are the types on which bits can be combined. */
static bool is_comparable(const struct datatype *type)
{
    struct op *bitwise = NULL;
    op_from_handle("op", MPI_BAND, &bitwise);
    return type->layout.predefined && bitwise->combiners[type->arithmetic];
}

int mpi_compare_and_swap(const void *origin_addr, const void *compare_addr, void *result_addr,
                         struct datatype *datatype, int target_rank, MPI_Aint target_disp, struct win *win)
{
    if (!is_comparable(datatype))
        return error_raise(MPI_ERR_TYPE, "datatype is %s; pass a predefined integer, logical or byte type",
                           *datatype->name ? datatype->name : "derived");
    MPI_Datatype type = object_handle(&datatype->object);
    size_t bytes = datatype->layout.size;
    char values[2 * sizeof(int128)] = {0};
    struct access access = {.operand = datatype_own_span(values, 2 * bytes, MPI_PACKED), .compares = true};
    struct span wanted;
    struct span expected;
    if (datatype_span("origin_addr", origin_addr, 1, type, &wanted) ||
        datatype_span("compare_addr", compare_addr, 1, type, &expected) ||
        datatype_span("result_addr", result_addr, 1, type, &access.result))
        return MPI_ERR_BUFFER;
    span_pack(wanted, values, bytes);
    span_pack(expected, values + bytes, bytes);
    return run(win, &access, (struct target_argument){target_rank, target_disp, 1, type}, BLOCKING);
}

#include "libsmpi/tool/performance.h"

#include "libsmpi/api/calls.h"
#include "libsmpi/job/clock.h"
#include "libsmpi/p2p/message.h"
#include "libsmpi/tool/tool.h"

#include <math.h>
#include <string.h>

static double computed_seconds(const struct rank *self)
{
    return self->main.computed_seconds + self->helped_seconds;
}

static double waited_seconds(const struct rank *self)
{
    return self->main.actor.date - self->main.computed_seconds - self->main.slept_seconds;
}

static double mpi_calls(const struct rank *self)
{
    return (double)(self->main.mpi_calls - self->tool->own_calls);
}

static double transfers(const struct rank *self)
{
    return (double)self->transfers;
}

static double posted_receives(const struct rank *self)
{
    return self->mailbox.receives.count;
}

static double unexpected_messages(const struct rank *self)
{
    return mailbox_message_count(&self->mailbox);
}

static void add_bytes(struct match_entry *entry, void *sum)
{
    *(double *)sum += (double)message_at(entry)->bytes;
}

static double unexpected_bytes(const struct rank *self)
{
    double sum = 0;
    mailbox_visit_messages(&self->mailbox, add_bytes, &sum);
    return sum;
}

/* A level is continuous and read-only. The others only grow, and a handle adds up their growth while it is started. */
static const struct performance_variable {
    const char *name;
    int var_class;
    double (*measure)(const struct rank *self);
    const char *help;
} VARIABLES[] = {
    {"rank/computed-seconds", MPI_T_PVAR_CLASS_TIMER, computed_seconds,
     "Simulated seconds for which the rank's threads have computed, added together."},
    {"rank/waited-seconds", MPI_T_PVAR_CLASS_TIMER, waited_seconds,
     "Simulated seconds for which its main thread has neither computed nor slept: in MPI, or awaiting other threads."},
    {"rank/mpi-calls", MPI_T_PVAR_CLASS_COUNTER, mpi_calls, "Calls of MPI by its main thread, other than MPI_T's."},
    {"rank/transfers", MPI_T_PVAR_CLASS_COUNTER, transfers,
     "Sends and receives that it has started, within collectives too. A non-blocking collective counts as one more."},
    {"rank/posted-receives", MPI_T_PVAR_CLASS_LEVEL, posted_receives, "Its receives that no message has matched yet."},
    {"rank/unexpected-messages", MPI_T_PVAR_CLASS_LEVEL, unexpected_messages,
     "Messages for it that no receive has matched yet."},
    {"rank/unexpected-bytes", MPI_T_PVAR_CLASS_LEVEL, unexpected_bytes, "The bytes of those messages."},
};

struct meter {
    struct tool_handle handle;
    const struct tool_handle *session;
    bool is_started;
    double value, measured; /* its value when the variable was last measured, and that measure */
};

const char *performance_name(int index)
{
    return (size_t)index < COUNT_OF(VARIABLES) ? VARIABLES[index].name : NULL;
}

static bool is_level(int index)
{
    return VARIABLES[index].var_class == MPI_T_PVAR_CLASS_LEVEL;
}

static bool is_timer(int index)
{
    return VARIABLES[index].var_class == MPI_T_PVAR_CLASS_TIMER;
}

int mpi_t_pvar_get_index(const char *name, int var_class, int *pvar_index)
{
    for (int index = 0; performance_name(index); index++) {
        if (VARIABLES[index].var_class == var_class && strcmp(VARIABLES[index].name, name) == 0) {
            *pvar_index = index;
            return MPI_SUCCESS;
        }
    }
    return MPI_T_ERR_INVALID_NAME;
}

int mpi_t_pvar_get_info(int pvar_index, char *name, int *name_len, int *verbosity, int *var_class,
                        MPI_Datatype *datatype, MPI_T_enum *enumtype, char *desc, int *desc_len, int *bind,
                        int *readonly, int *continuous, int *atomic)
{
    tool_give_text(VARIABLES[pvar_index].name, name, name_len);
    tool_give_text(VARIABLES[pvar_index].help, desc, desc_len);
    TOOL_GIVE(verbosity, MPI_T_VERBOSITY_USER_BASIC);
    TOOL_GIVE(var_class, VARIABLES[pvar_index].var_class);
    TOOL_GIVE(datatype, is_timer(pvar_index) ? MPI_DOUBLE : MPI_UNSIGNED_LONG_LONG);
    TOOL_GIVE(enumtype, MPI_T_ENUM_NULL);
    TOOL_GIVE(bind, MPI_T_BIND_NO_OBJECT);
    TOOL_GIVE(readonly, is_level(pvar_index));
    TOOL_GIVE(continuous, is_level(pvar_index));
    TOOL_GIVE(atomic, !is_level(pvar_index));
    return MPI_SUCCESS;
}

int mpi_t_pvar_session_create(struct rank *self, MPI_T_pvar_session *session)
{
    *session =
        (MPI_T_pvar_session)tool_new_handle(&self->tool->handles, OBJECT_T_PVAR_SESSION, sizeof(struct tool_handle), 0);
    return MPI_SUCCESS;
}

int mpi_t_pvar_handle_alloc(struct tool_handle *session, int pvar_index, MPI_T_pvar_handle *handle, int *count)
{
    struct meter *meter =
        (struct meter *)tool_new_handle(&session->members, OBJECT_T_PVAR_HANDLE, sizeof *meter, pvar_index);
    meter->session = session;
    *handle = (MPI_T_pvar_handle)meter;
    *count = 1;
    return MPI_SUCCESS;
}

static bool belongs(const struct tool_handle *handle, const struct tool_handle *session)
{
    return handle && ((const struct meter *)handle)->session == session;
}

int mpi_t_pvar_handle_free(struct tool_handle *session, struct tool_handle *handle)
{
    return belongs(handle, session) ? mpi_t_handle_free(handle) : MPI_T_ERR_INVALID_HANDLE;
}

static struct meter *up_to_date(const struct rank *self, struct tool_handle *handle)
{
    struct meter *meter = (struct meter *)handle;
    double measured = VARIABLES[handle->index].measure(self);
    if (is_level(handle->index))
        meter->value = measured;
    else if (meter->is_started)
        meter->value = fmax(meter->value + (measured - meter->measured), 0); /* it may round below */
    meter->measured = measured;
    return meter;
}

enum change { CHANGE_START, CHANGE_STOP, CHANGE_RESET };

static int change_one(const struct rank *self, struct tool_handle *handle, enum change change)
{
    if (is_level(handle->index))
        return change == CHANGE_RESET ? MPI_T_ERR_PVAR_NO_WRITE : MPI_T_ERR_PVAR_NO_STARTSTOP;
    struct meter *meter = up_to_date(self, handle);
    if (change == CHANGE_RESET)
        meter->value = 0;
    else
        meter->is_started = change == CHANGE_START;
    return MPI_SUCCESS;
}

static int change_any(const struct rank *self, struct tool_handle *session, MPI_T_pvar_handle handle,
                      enum change change)
{
    if (handle != MPI_T_PVAR_ALL_HANDLES) {
        struct tool_handle *one = object_behind(handle, OBJECT_T_PVAR_HANDLE);
        return belongs(one, session) ? change_one(self, one, change) : MPI_T_ERR_INVALID_HANDLE;
    }
    for (struct list *node = session->members.next; node != &session->members; node = node->next)
        change_one(self, tool_handle_at(node), change); /* those that refuse are passed over */
    return MPI_SUCCESS;
}

int mpi_t_pvar_start(struct rank *self, struct tool_handle *session, MPI_T_pvar_handle handle)
{
    return change_any(self, session, handle, CHANGE_START);
}

int mpi_t_pvar_stop(struct rank *self, struct tool_handle *session, MPI_T_pvar_handle handle)
{
    return change_any(self, session, handle, CHANGE_STOP);
}

int mpi_t_pvar_reset(struct rank *self, struct tool_handle *session, MPI_T_pvar_handle handle)
{
    return change_any(self, session, handle, CHANGE_RESET);
}

int mpi_t_pvar_read(struct rank *self, struct tool_handle *session, struct tool_handle *handle, void *buf)
{
    if (!belongs(handle, session))
        return MPI_T_ERR_INVALID_HANDLE;
    /* Other ranks change a level, and a loop may wait for that, as it would for a date. */
    if (is_level(handle->index)) {
        clock_read(self);
        rank_catch_up(self);
    }
    double value = up_to_date(self, handle)->value;
    if (is_timer(handle->index))
        *(double *)buf = value;
    else
        *(unsigned long long *)buf = (unsigned long long)value;
    return MPI_SUCCESS;
}

int mpi_t_pvar_readreset(struct rank *self, struct tool_handle *session, struct tool_handle *handle, void *buf)
{
    if (belongs(handle, session) && is_level(handle->index))
        return MPI_T_ERR_PVAR_NO_WRITE;
    int error = mpi_t_pvar_read(self, session, handle, buf);
    return error ? error : change_one(self, handle, CHANGE_RESET);
}

int mpi_t_pvar_write(struct rank *self, struct tool_handle *session, struct tool_handle *handle, const void *buf)
{
    int error = belongs(handle, session) ? change_one(self, handle, CHANGE_RESET) : MPI_T_ERR_INVALID_HANDLE;
    if (!error)
        ((struct meter *)handle)->value =
            is_timer(handle->index) ? *(const double *)buf : (double)*(const unsigned long long *)buf;
    return error;
}

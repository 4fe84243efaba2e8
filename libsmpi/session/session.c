#include "libsmpi/session/session.h"

#include "libsmpi/api/calls.h"
#include "libsmpi/construct/junction.h"
#include "libsmpi/object/info.h"
#include "libsmpi/object/registry.h"
#include "libsmpi/p2p/buffered.h"
#include "libsmpi/p2p/wait.h"

#include <string.h>

/* The second is the name in drafts of the standard, which some programs still use. */
static const char *const LEVEL_KEYS[] = {"thread_level", "mpi_thread_support_level"};

static const struct named_level {
    int value;
    const char *name;
} LEVELS[] = {
    {MPI_THREAD_SINGLE, "MPI_THREAD_SINGLE"},
    {MPI_THREAD_FUNNELED, "MPI_THREAD_FUNNELED"},
    {MPI_THREAD_SERIALIZED, "MPI_THREAD_SERIALIZED"},
    {MPI_THREAD_MULTIPLE, "MPI_THREAD_MULTIPLE"},
};

int session_open_mpi(struct rank *self)
{
    bool is_new = !self->has_opened_mpi;
    self->has_opened_mpi = true;
    if (self->openings++ > 0)
        return MPI_SUCCESS;
    self->is_always_attentive = false;
    actor_delay(rank_actor(self), job.config.init_cost);
    return is_new && self->command->world->spawner ? junction_greet_spawner(self) : MPI_SUCCESS;
}

void session_close_mpi(struct rank *self)
{
    if (--self->openings == 0)
        wait_no_more(self);
}

const char *session_explain_closure(const struct rank *self)
{
    if (!self->has_opened_mpi)
        return "MPI is not initialized; call MPI_Init first";
    return self->phase == PHASE_FINALIZED ? "MPI has been finalized; call MPI_Finalize last"
                                          : "every session has been finalized; call MPI_Session_finalize last";
}

int session_from_handle(const char *name, MPI_Session handle, struct session **session)
{
    *session = object_behind(handle, OBJECT_SESSION);
    if (*session)
        return MPI_SUCCESS;
    error_explain_handle(name, "session", handle == MPI_SESSION_NULL);
    return MPI_ERR_SESSION;
}

void session_blame(struct rank *self, struct session *session)
{
    if (session)
        errhandler_blame(self, session->errhandler, session);
}

void new_session_blame(struct rank *self, struct errhandler *errhandler)
{
    if (errhandler && (!errhandler->function || errhandler->subject == OBJECT_SESSION))
        errhandler_blame(self, errhandler, MPI_SESSION_NULL);
}

static int read_level(const struct info *info, int *level)
{
    const char *key = LEVEL_KEYS[info_value(info, LEVEL_KEYS[0]) ? 0 : 1];
    const char *name = info_value(info, key);
    for (size_t i = 0; name && i < COUNT_OF(LEVELS); i++) {
        if (strcmp(name, LEVELS[i].name) == 0) {
            *level = LEVELS[i].value;
            return MPI_SUCCESS;
        }
    }
    return name ? error_raise(MPI_ERR_INFO_VALUE, "%s is '%s'; name a level, such as MPI_THREAD_MULTIPLE", key, name)
                : MPI_SUCCESS;
}

int mpi_session_init(struct rank *self, struct info *info, struct errhandler *errhandler, MPI_Session *session)
{
    struct session made = {object_of_kind(OBJECT_SESSION), errhandler_returning(), MPI_THREAD_MULTIPLE,
                           ++registry_of(self)->last_session};
    int error = read_level(info, &made.thread_level);
    if (!error)
        error = errhandler_replace(&made.errhandler, errhandler, OBJECT_SESSION);
    if (error)
        return error;
    if (!self->world) {
        self->thread_level = made.thread_level;
        self->initializer = self->current;
    }
    *session = memcpy(pool_alloc(sizeof made), &made, sizeof made);
    return session_open_mpi(self);
}

int mpi_session_finalize(struct rank *self, struct session *session)
{
    mpi_session_detach_buffer(self, session, &(void *){NULL}, &(MPI_Count){0});
    errhandler_release(session->errhandler);
    object_free_late(&session->object, sizeof *session);
    session_close_mpi(self);
    return MPI_SUCCESS;
}

int mpi_session_get_info(struct session *session, MPI_Info *info_used)
{
    const struct named_level *level = LEVELS;
    while (level->value != session->thread_level)
        level++;
    struct info *info = info_of_object();
    for (size_t i = 0; i < COUNT_OF(LEVEL_KEYS); i++)
        mpi_info_set(info, LEVEL_KEYS[i], level->name);
    *info_used = (MPI_Info)info;
    return MPI_SUCCESS;
}

int mpi_session_set_errhandler(struct session *session, struct errhandler *errhandler)
{
    return errhandler_replace(&session->errhandler, errhandler, OBJECT_SESSION);
}

int mpi_session_get_errhandler(struct session *session, MPI_Errhandler *errhandler)
{
    return errhandler_serve(session->errhandler, errhandler);
}

int mpi_session_call_errhandler(struct rank *self, struct session *session, int errorcode)
{
    return errhandler_call(self, session->errhandler, session, errorcode);
}

int mpi_session_attach_buffer(struct rank *self, struct session *session, void *buffer, MPI_Count size)
{
    return buffered_attach(buffered_place(self, session->number), session->number, buffer, size);
}

int mpi_session_detach_buffer(struct rank *self, struct session *session, void *buffer_addr, MPI_Count *size)
{
    return buffered_detach(self, buffered_place(self, session->number), buffer_addr, size);
}

int mpi_session_flush_buffer(struct rank *self, struct session *session, struct manner manner)
{
    return buffered_flush(self, *buffered_place(self, session->number), manner);
}

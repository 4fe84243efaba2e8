/* libsmpi/session/session.h: sessions, and the opening of MPI that they share with MPI_Init.
 * A rank may use MPI while it has an opening that it has not closed. Groups and communicators know their
 * session, but only so that sends can find its buffer. */
#ifndef LIBSMPI_SESSION_SESSION_H
#define LIBSMPI_SESSION_SESSION_H

#include "libsmpi/job/job.h"
#include "libsmpi/object/errhandler.h"

struct session {
    struct object object;
    struct errhandler *errhandler;
    int thread_level;
    uint32_t number; /* among those that its rank has opened, from 1 */
};

/* The first of a rank's openings takes the time of MPI_Init. Returns an MPI error code. */
int session_open_mpi(struct rank *self);
void session_close_mpi(struct rank *self);
/* Why a rank with no opening cannot call MPI. */
const char *session_explain_closure(const struct rank *self) __attribute__((cold));

int session_from_handle(const char *name, MPI_Session handle, struct session **session);
int check_stringtag(const char *name, const char *stringtag);
/* For a call that fails: its error goes to the handler of the session, or to the one given for what the call was to
 * make. Any may be NULL. */
void session_blame(struct rank *self, struct session *session) __attribute__((cold));
void new_session_blame(struct rank *self, struct errhandler *errhandler) __attribute__((cold));
void new_comm_blame(struct rank *self, struct errhandler *errhandler) __attribute__((cold));

#endif

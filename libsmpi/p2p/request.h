/* libsmpi/p2p/request.h: one side of a transfer, or some other operation under way.
 * The engine changes a request only while its rank is suspended. */
#ifndef LIBSMPI_P2P_REQUEST_H
#define LIBSMPI_P2P_REQUEST_H

#include "libsmpi/comm/comm.h"
#include "libsmpi/datatype/datatype.h"
#include "libsmpi/job/call.h"

enum request_state { REQUEST_INACTIVE, REQUEST_ACTIVE, REQUEST_COMPLETE };

struct request;

/* What a request does if it is not a plain transfer. It then lies inside its owner. Those that return, return an MPI
 * error code. */
struct request_kind {
    int (*start)(struct request *request);                      /* if it can be persistent */
    int (*report)(struct request *request, MPI_Status *status); /* once complete; `status` may be ignored */
    int (*cancel)(struct request *request);                     /* NULL if that is not allowed */
    void (*abandon)(struct request *request);                   /* NULL if it is to be orphaned */
    int (*free)(struct request *request);                       /* on the engine's side, if it is orphaned */
    void (*explain)(const struct request *request, FILE *out);  /* what it waits for, in a deadlock; or NULL */
    bool is_task;
};

struct request {
    struct object object;
    const struct request_kind *kind; /* NULL for a transfer */
    enum request_state state;
    enum send_mode mode;
    bool receives;
    bool collective; /* it is a step of one */
    bool persistent;
    bool orphaned;  /* nobody holds its handle, so it is freed when it completes */
    bool unmatched; /* a receive that lies in the mailbox */
    bool cancelled;
    bool owns_data; /* `data` is a packed copy, freed with the request */
    int peer, tag;  /* as the program gave them */
    struct rank *owner;
    struct thread *watcher; /* that waits for it, or NULL */
    struct comm *comm;
    struct span data;
    void *site;              /* in the program, where it was started */
    struct message *message; /* of a send that is under way, or that a receive is to take */
    struct request *next_watched;
    union {
        struct match_entry entry; /* once a receive is complete, the envelope is the message's */
        struct engine_request post;
    };
    uint64_t serial; /* of a send: its message's */
    size_t message_bytes;
    double overhead; /* that its rank has yet to pay */
};

_Static_assert(sizeof(struct engine_request) <= offsetof(struct match_entry, envelope), "posting spares the envelope");

/* Describes a request whose life is within one call. */
static inline void request_init(struct request *request, struct rank *self, bool receives, struct span data, int peer,
                                int tag, struct comm *comm)
{
    request->object = object_of_kind(OBJECT_REQUEST);
    request->kind = NULL;
    request->state = REQUEST_INACTIVE;
    request->mode = SEND_STANDARD;
    request->receives = receives;
    request->collective = false;
    request->persistent = false;
    request->watcher = NULL;
    request->orphaned = false;
    request->unmatched = false;
    request->owns_data = false;
    request->peer = peer;
    request->tag = tag;
    request->owner = self;
    request->comm = comm;
    request->data = data;
    request->message = NULL;
}

/* For one that is not a transfer. Its errors go to the handler of `comm`, which may be NULL and is not retained. */
static inline void request_init_kind(struct request *request, struct rank *self, const struct request_kind *kind,
                                     struct comm *comm)
{
    request_init(request, self, false, datatype_own_span(NULL, 0, MPI_BYTE), MPI_PROC_NULL, 0, comm);
    request->kind = kind;
}

static inline void request_activate(struct request *request)
{
    request->state = REQUEST_ACTIVE;
    request->cancelled = false;
    request->site = request->owner->current->call->site;
    request->message_bytes = 0;
    request->overhead = 0;
}

/* Makes one that keeps its communicator and datatype alive. */
struct request *request_new(struct rank *self, bool receives, struct span data, int peer, int tag, struct comm *comm);
int request_free(struct request *request);
/* Frees it, or lets it finish by itself if it is active. A send then no longer needs the program's buffer. */
int request_drop(struct request *request);
/* For a send whose datatype is retained: makes `data` a packed copy. */
void request_own_data(struct request *send);
/* Releases that datatype, and any copy. */
void request_release_data(struct request *request);
/* Sends the error of the current call to the handler of the request's communicator. */
void request_blame(const struct request *request);

/* On the engine's side: completes the request, and wakes its watcher if that was all it waited for. */
void request_complete(struct request *request);
/* On the engine's side: a message that no receive expects has reached the rank. */
void request_note_arrival(struct rank *rank);
/* On the engine's side: something else has happened that the rank may be polling for. */
void request_end_hurried_polls(struct rank *rank);

/* Pays a complete request's overhead, fills `status` unless it is ignored, and returns the request's error. */
int request_conclude(struct request *request, MPI_Status *status);
/* Fills `status` and does nothing else. */
int request_describe(struct request *request, MPI_Status *status);

/* NULL if the handle, which has been checked, is null or inactive. */
static inline struct request *request_if_active(MPI_Request handle)
{
    struct request *request = (struct request *)handle;
    return handle != MPI_REQUEST_NULL && request->state != REQUEST_INACTIVE ? request : NULL;
}

#endif

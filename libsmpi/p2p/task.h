/* libsmpi/p2p/task.h: a request whose work is done in the background, by ordinary blocking code.
 *
 * The work runs on a hidden thread of the rank, which uses no core. When what it waits for has come, it goes on as
 * progress.h allows. So one implementation serves both the blocking and the non-blocking form of a call. */
#ifndef LIBSMPI_P2P_TASK_H
#define LIBSMPI_P2P_TASK_H

#include "libsmpi/p2p/request.h"

/* It lies inside its owner. */
struct task {
    struct request request; /* the program's handle; the work may set its `message_bytes`, for the status */
    /* Returns an MPI error code, which the call that completes the request reports. It must not use the memory of the
     * call that started it. */
    int (*work)(struct rank *self, struct task *task);
    /* Frees the owner. It may be called on the engine's side. */
    void (*destroy)(struct task *task);
    /* If not NULL, it sends the work's error to a handler other than that of the request's communicator. */
    void (*blame)(struct task *task);
    struct envelope envelope; /* for the status; it starts empty */
    /* The rest is this module's. */
    struct thread *thread; /* while it works */
    bool has_begun;
    int error;
    char *explanation;
};

/* It retains `comm`. */
void task_init(struct task *task, struct rank *self, struct comm *comm,
               int (*work)(struct rank *self, struct task *task), void (*destroy_owner)(struct task *task));
/* Gives the program its handle, and starts it unless it is persistent. Starting yields, and the work runs up to its
 * first wait at the caller's expense. */
void task_serve(struct task *task, struct manner manner);
/* NULL if the request is not a task's. */
struct task *task_of(const struct request *request);

#endif

/* libsmpi/tool/tool.h: a rank's use of the tool interface, its handles, and the conventions of MPI_T's calls.
 * Those that return an int return MPI_SUCCESS or an MPI_T_ERR code, which goes to no handler. */
#ifndef LIBSMPI_TOOL_TOOL_H
#define LIBSMPI_TOOL_TOOL_H

#include "libsmpi/api/mpi.h"
#include "libsmpi/job/job.h"
#include "libsmpi/object/object.h"

/* It is made by the rank's first MPI_T_init_thread, and lasts as long as the rank. */
struct tool {
    int initializations;
    uint64_t own_calls;                 /* of this interface, by the main thread */
    struct list handles, registrations; /* of events; the last MPI_T_finalize frees both */
    const struct algorithm_keys *keys;  /* see control.c; NULL while they are the job's */
};

/* The first member of what lies behind each of MPI_T's handles. */
struct tool_handle {
    struct object object;
    struct list node;
    size_t bytes;
    int index;           /* of its variable or event */
    struct list members; /* handles that are freed with it */
};

/* It begins a block of `bytes`, whose rest is all zeros. `list` may be NULL. */
struct tool_handle *tool_new_handle(struct list *list, enum object_kind kind, size_t bytes, int index);
/* The handle is no longer valid; its memory stays until it is released by all who retained it. */
void tool_free_handle(struct tool_handle *handle);
void tool_release_handle(struct tool_handle *handle);
int tool_from_handle(void *handle, enum object_kind kind, struct tool_handle **found);

static inline struct tool_handle *tool_handle_at(struct list *node)
{
    return CONTAINER_OF(node, struct tool_handle, node);
}

/* The first check of a call. */
int tool_enter(struct rank *self);

static inline int tool_check(bool is_valid)
{
    return is_valid ? MPI_SUCCESS : MPI_T_ERR_INVALID;
}

/* The program passes NULL for a result that it does not want. */
#define TOOL_GIVE(result, value) ((result) ? (void)(*(result) = (value)) : (void)0)
/* `*length` comes as the room in `buffer`, and leaves as the bytes written, or needed if there is no room. */
void tool_give_text(const char *text, char *buffer, int *length);
/* We know no hints, so it is a new empty one. */
void tool_give_info(struct rank *self, MPI_Info *info);

/* It numbers `words`, which are separated by spaces, from 0. It lasts for ever, and so must `name`. */
MPI_T_enum tool_new_enumeration(const char *name, const char *words);
int tool_enumeration_size(MPI_T_enum enumeration);

#endif

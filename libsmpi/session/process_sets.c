/* The two process sets that every session has. */
#include "libsmpi/api/calls.h"
#include "libsmpi/comm/comm.h"
#include "libsmpi/object/info.h"
#include "libsmpi/session/session.h"

#include <string.h>
#include <strings.h>

enum { WORLD, SELF };
static const char *const NAMES[] = {[WORLD] = WORLD_SET, [SELF] = SELF_SET};

static int find_group(struct rank *self, const char *name, struct group **group)
{
    if (strcasecmp(name, NAMES[WORLD]) == 0)
        *group = comm_world_group(self);
    else if (strcasecmp(name, NAMES[SELF]) == 0)
        *group = group_spaced(rank_number(self), 1, 1);
    else
        return error_raise(MPI_ERR_ARG, "pset_name is '%s'; the process sets are %s and %s", name, NAMES[WORLD],
                           NAMES[SELF]);
    return MPI_SUCCESS;
}

int mpi_session_get_num_psets(struct session *session, int *npset_names)
{
    (void)session;
    *npset_names = COUNT_OF(NAMES);
    return MPI_SUCCESS;
}

int mpi_session_get_nth_pset(struct session *session, int n, int *pset_len, char *pset_name)
{
    (void)session;
    if (n < 0 || (size_t)n >= COUNT_OF(NAMES))
        return error_raise(MPI_ERR_ARG, "n is %d, but the session has %zu process sets", n, COUNT_OF(NAMES));
    if (*pset_len < 0 || (*pset_len > 0 && !pset_name))
        return error_raise(MPI_ERR_ARG, "pset_len is %d; pass the size of pset_name, or 0 to ask for it", *pset_len);
    *pset_len = snprintf(pset_name, (size_t)*pset_len, "%s", NAMES[n]) + 1;
    return MPI_SUCCESS;
}

int mpi_session_get_pset_info(struct rank *self, struct session *session, const char *pset_name, MPI_Info *info)
{
    (void)session;
    struct group *group = NULL;
    int error = find_group(self, pset_name, &group);
    if (error)
        return error;
    char size[sizeof "-2147483648"];
    sprintf(size, "%d", group->size);
    group_release(group);
    *info = (MPI_Info)info_new();
    return mpi_info_set((struct info *)*info, "mpi_size", size);
}

int mpi_group_from_session_pset(struct rank *self, struct session *session, const char *pset_name, MPI_Group *newgroup)
{
    struct group *group = NULL;
    int error = find_group(self, pset_name, &group);
    if (error)
        return error;
    group->session = session->number;
    *newgroup = object_handle(&group->object);
    return MPI_SUCCESS;
}

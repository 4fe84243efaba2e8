/* The buffers of communicators and sessions, automatic ones, and flushes, which came with MPI 4.1.
 * Ranks: 2 1 5
 * Needs: MPI 4.1 */
#include "check.h"

#include <string.h>

enum { LONG = 100000, ROOM = LONG + MPI_BSEND_OVERHEAD }; /* a message this long stays until it is received */

static char out[LONG], in[LONG], buffers[3][ROOM];

static int post(MPI_Comm comm, int tag)
{
    memset(out, tag, LONG);
    int class = MPI_Bsend(out, LONG, MPI_CHAR, rank, tag, comm);
    MPI_Error_class(class, &class);
    return class;
}

static void take(MPI_Comm comm, int tag)
{
    MPI_Recv(in, LONG, MPI_CHAR, rank, tag, comm, MPI_STATUS_IGNORE);
    CHECK(in[0] == tag && in[LONG - 1] == tag);
}

static int is_complete(MPI_Request request)
{
    int flag = 0;
    MPI_Request_get_status(request, &flag, MPI_STATUS_IGNORE);
    return flag;
}

static MPI_Comm comm_of_group(MPI_Group group)
{
    MPI_Comm comm;
    MPI_Comm_create_from_group(group, "buffers", MPI_INFO_NULL, MPI_ERRORS_RETURN, &comm);
    MPI_Group_free(&group);
    return comm;
}

/* It comes from the session by way of a group, a communicator, a split, and two more groups. */
static MPI_Comm descendant_of(MPI_Session session)
{
    MPI_Group group;
    MPI_Group same;
    MPI_Comm split;
    MPI_Group_from_session_pset(session, "mpi://WORLD", &group);
    MPI_Comm first = comm_of_group(group);
    MPI_Comm_split(first, 0, 0, &split);
    MPI_Comm_group(split, &group);
    MPI_Group_excl(group, 0, NULL, &same);
    MPI_Group_free(&group);
    MPI_Comm_free(&first);
    MPI_Comm_free(&split);
    return comm_of_group(same);
}

static void the_nearest_buffer_is_used(void)
{
    MPI_Session sessions[2];
    for (int i = 0; i < 2; i++)
        MPI_Session_init(MPI_INFO_NULL, MPI_ERRORS_RETURN, &sessions[i]);
    MPI_Comm comm = descendant_of(sessions[0]);
    MPI_Comm stranger = descendant_of(sessions[1]);
    OK(MPI_Session_attach_buffer(sessions[0], buffers[1], ROOM));
    CHECK(MPI_Session_attach_buffer(sessions[0], buffers[0], ROOM) != MPI_SUCCESS);
    CHECK(post(stranger, 1) == MPI_ERR_BUFFER);
    MPI_Buffer_attach(buffers[0], ROOM);
    OK(post(comm, 2));
    CHECK(post(comm, 3) == MPI_ERR_BUFFER);
    OK(post(stranger, 1));
    OK(MPI_Comm_attach_buffer_c(comm, buffers[2], ROOM));
    OK(post(comm, 3));

    MPI_Request of_session;
    MPI_Session_iflush_buffer(sessions[0], &of_session);
    take(comm, 3);
    OK(MPI_Comm_flush_buffer(comm));
    CHECK(!is_complete(of_session));
    take(comm, 2);
    OK(MPI_Wait(&of_session, MPI_STATUS_IGNORE));
    OK(MPI_Session_flush_buffer(sessions[0]));
    take(stranger, 1);

    void *address = NULL;
    int room = 0;
    MPI_Comm_detach_buffer(comm, &address, &room);
    CHECK(address == buffers[2] && room == ROOM);
    MPI_Session_detach_buffer(sessions[0], &address, &room);
    CHECK(address == buffers[1] && room == ROOM);
    MPI_Buffer_detach(&address, &room);
    CHECK(address == buffers[0] && room == ROOM);
    MPI_Comm_free(&comm);
    MPI_Comm_free(&stranger);
    for (int i = 0; i < 2; i++)
        MPI_Session_finalize(&sessions[i]);
}

static void a_flush_awaits_only_the_earlier_sends(void)
{
    MPI_Request flushes[2];
    MPI_Buffer_attach(MPI_BUFFER_AUTOMATIC, 0);
    for (int i = 0; i < 2; i++) {
        OK(post(MPI_COMM_WORLD, 2 * i));
        OK(post(MPI_COMM_WORLD, 2 * i + 1));
        MPI_Buffer_iflush(&flushes[i]);
    }
    take(MPI_COMM_WORLD, 1);
    take(MPI_COMM_WORLD, 2);
    CHECK(!is_complete(flushes[0]));
    take(MPI_COMM_WORLD, 0);
    OK(MPI_Wait(&flushes[0], MPI_STATUS_IGNORE));
    CHECK(!is_complete(flushes[1]));
    take(MPI_COMM_WORLD, 3);
    OK(MPI_Buffer_flush());
    OK(MPI_Wait(&flushes[1], MPI_STATUS_IGNORE));
    void *address = NULL;
    int room = 1;
    MPI_Buffer_detach(&address, &room);
    CHECK(address == MPI_BUFFER_AUTOMATIC && room == 0);
}

static void a_message_outlives_its_communicator(void)
{
    MPI_Comm comm;
    MPI_Request requests[2];
    MPI_Comm_dup(MPI_COMM_WORLD, &comm);
    MPI_Comm_attach_buffer(comm, MPI_BUFFER_AUTOMATIC, 0);
    OK(post(comm, 7));
    MPI_Comm_iflush_buffer(comm, &requests[0]);
    MPI_Irecv(in, LONG, MPI_CHAR, rank, 7, comm, &requests[1]);
    MPI_Comm_free(&comm);
    OK(MPI_Waitall(2, requests, MPI_STATUSES_IGNORE));
    CHECK(in[LONG - 1] == 7);
}

int main(void)
{
    begin();
    the_nearest_buffer_is_used();
    a_flush_awaits_only_the_earlier_sends();
    a_message_outlives_its_communicator();
    return end();
}

/* MPI_Comm_join. The socket is a real one, and only tells each rank who is at the other end. */
#include "libsmpi/api/calls.h"
#include "libsmpi/construct/junction.h"
#include "libsmpi/dynamic/turn.h"
#include "libsmpi/process/process.h"

#include <errno.h>
#include <string.h>
#include <sys/socket.h>

struct card {
    char product[8];
    int32_t pid, rank;
};

static bool receive_card(struct rank *self, int socket, struct card *card)
{
    for (size_t got = 0; got < sizeof *card;) {
        ssize_t count = recv(socket, (char *)card + got, sizeof *card - got, MSG_DONTWAIT);
        if (count == 0)
            errno = ECONNRESET;
        if (count > 0)
            got += (size_t)count;
        else if (errno == EAGAIN)
            sleep_until_input(self, socket);
        else
            return false;
    }
    return true;
}

int mpi_comm_join(struct rank *self, int fd, MPI_Comm *intercomm)
{
    struct card ours = {"smpi", job.pid, rank_number(self)};
    struct card theirs;
    *intercomm = MPI_COMM_NULL;
    turn_take_after(self, 0);
    if (send(fd, &ours, sizeof ours, MSG_NOSIGNAL) != sizeof ours || !receive_card(self, fd, &theirs))
        return error_raise(MPI_ERR_OTHER, "fd is %d, which failed (%s); pass a connected socket", fd, strerror(errno));
    if (memcmp(&ours, &theirs, offsetof(struct card, rank)) != 0 || (uint32_t)theirs.rank >= job.rank_count ||
        theirs.rank == ours.rank)
        return MPI_SUCCESS;
    struct junction junction = {0};
    junction.error = junction_meet(self, comm_alone(self), theirs.rank, junction_context("MPI_Comm_join"),
                                   MEETING_OF_EQUALS, &junction);
    return junction_conclude(self, comm_alone(self), 0, &junction, intercomm);
}

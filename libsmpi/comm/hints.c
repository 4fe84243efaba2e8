/* A communicator's hints. The standard's assertions are kept, and change nothing: matching is as fast without them. */
#include "libsmpi/api/calls.h"
#include "libsmpi/comm/comm.h"
#include "libsmpi/object/info.h"

#include <string.h>

static const char *const ASSERTIONS[] = {"mpi_assert_no_any_tag", "mpi_assert_no_any_source", "mpi_assert_exact_length",
                                         "mpi_assert_allow_overtaking",
                                         "mpi_assert_strict_persistent_collective_ordering"};

int mpi_comm_set_info(struct comm *comm, struct info *info)
{
    for (size_t i = 0; i < COUNT_OF(ASSERTIONS); i++) {
        const char *value = info_value(info, ASSERTIONS[i]);
        if (value)
            comm->assertions = (comm->assertions & ~(1U << i)) | (unsigned)(strcmp(value, "true") == 0) << i;
    }
    return MPI_SUCCESS;
}

int mpi_comm_get_info(struct comm *comm, MPI_Info *info_used)
{
    struct info *info = info_of_object();
    *info_used = (MPI_Info)info;
    for (size_t i = 0; i < COUNT_OF(ASSERTIONS); i++)
        mpi_info_set(info, ASSERTIONS[i], comm->assertions >> i & 1 ? "true" : "false");
    return comm->is_one_host_by_guide ? mpi_info_set(info, HARDWARE_KEY, SHARED_MEMORY) : MPI_SUCCESS;
}

/* Hands a communicator, a request and an attribute to fortran_library.f90, and prints what comes back. */
#include <mpi.h>
#include <stdint.h>
#include <stdio.h>

int count_ranks(MPI_Fint comm);
void finish(MPI_Fint *request, MPI_Fint *status);
int are_the_ignored(MPI_Fint *status, MPI_Fint *statuses);
int modern_tag(MPI_F08_status *status, MPI_F08_status *ignored, MPI_F08_status *all_ignored);
intptr_t swap_attribute(MPI_Fint comm, int keyval);

/* NOLINTBEGIN(*MPI-Checker): Fortran waits for the request. */
static int tag_received_in_fortran(void)
{
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Irecv(NULL, 0, MPI_INT, 0, MPI_ANY_TAG, MPI_COMM_SELF, &request);
    MPI_Send(NULL, 0, MPI_INT, 0, 7, MPI_COMM_SELF);
    MPI_Fint fortran_request = MPI_Request_c2f(request);
    MPI_Fint fortran_status[MPI_F_STATUS_SIZE];
    finish(&fortran_request, fortran_status);
    MPI_Status status;
    MPI_Status_f2c(fortran_status, &status);
    return MPI_Request_f2c(fortran_request) == MPI_REQUEST_NULL ? status.MPI_TAG : -1;
}
/* NOLINTEND(*MPI-Checker) */

static int statuses_cross(void)
{
    MPI_Status status = {.MPI_TAG = 5};
    MPI_F08_status modern;
    MPI_Status_c2f08(&status, &modern);
    int tag = modern_tag(&modern, MPI_F08_STATUS_IGNORE, MPI_F08_STATUSES_IGNORE);
    MPI_Status_f082c(&modern, &status);
    return tag == 5 && status.MPI_TAG == 6 && are_the_ignored(MPI_F_STATUS_IGNORE, MPI_F_STATUSES_IGNORE);
}

static long attribute_set_in_fortran(MPI_Comm comm)
{
    static int keyval;
    MPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, MPI_COMM_NULL_DELETE_FN, &keyval, NULL);
    MPI_Comm_set_attr(comm, keyval, &keyval);
    if (swap_attribute(MPI_Comm_c2f(comm), keyval) != (intptr_t)&keyval)
        return -1;
    MPI_Aint *value = NULL;
    int found = 0;
    MPI_Comm_get_attr(comm, keyval, &value, &found);
    return found ? *value : -1;
}

int main(int argc, char **argv)
{
    MPI_Init(&argc, &argv);
    MPI_Comm comm = MPI_COMM_NULL;
    MPI_Comm_dup(MPI_COMM_WORLD, &comm);
    int ranks = count_ranks(MPI_Comm_c2f(comm));
    printf("%d %d %ld\n", ranks, tag_received_in_fortran(), attribute_set_in_fortran(comm));
    MPI_Comm_free(&comm);
    int status = !statuses_cross();
    MPI_Finalize();
    return status;
}

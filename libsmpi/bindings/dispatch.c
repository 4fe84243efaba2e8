/* The last resort for errors. */
#include "libsmpi/bindings/binding.h"

/* An error that concerns no object went to the world until MPI 4, and goes to MPI_COMM_SELF since. */
int binding_fail(struct rank *self, int error)
{
    if (self->openings > 0)
        comm_blame(self, !self->world || self->world->errhandler->fatal ? comm_alone(self) : self->world);
    errhandler_dispatch(self, error);
    return error;
}

/* The last resort for errors. */
#include "libsmpi/bindings/binding.h"

/* An error that concerns no object went to the world until MPI 4, and goes to MPI_COMM_SELF since. */
int binding_fail(struct rank *self, int error)
{
    if (self->phase == PHASE_INITIALIZED)
        comm_blame(self, self->world->errhandler->fatal ? comm_alone(self) : self->world);
    errhandler_dispatch(self, error);
    return error;
}

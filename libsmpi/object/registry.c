#include "libsmpi/object/registry.h"

/* Above every predefined attribute key. */
enum { KEYVALS_START = 1023 };

struct registry *registry_of(struct rank *self)
{
    if (!self->registry) {
        self->registry = xmalloc(sizeof *self->registry);
        *self->registry = (struct registry){.last_keyval = KEYVALS_START, .last_error_code = MPI_ERR_LASTCODE};
    }
    return self->registry;
}

/* libsmpi/coll/op.h: the operations of reductions. */
#ifndef LIBSMPI_COLL_OP_H
#define LIBSMPI_COLL_OP_H

#include "libsmpi/datatype/datatype.h"

/* inout[i] = in[i] op inout[i] */
typedef void combiner(const void *in, void *inout, size_t count);

struct op {
    struct object object;
    bool commutative;
    bool in_fortran; /* `function` takes a Fortran handle */
    bool large;      /* it is really an MPI_User_function_c */
    const char *name;
    const struct dialect *dialect; /* of `function` */
    MPI_User_function *function;   /* the program's, or else */
    combiner *const *combiners;    /* by arithmetic; NULL where the operation is not defined */
};

int op_from_handle(const char *name, MPI_Op handle, struct op **op);
void op_release(struct op *op);
/* Raises an error if the operation is not defined on the type. */
int op_check(const struct op *op, const struct datatype *type);
/* Needs op_check to pass. The two spans have one layout and count. */
void op_apply(const struct op *op, struct span in, struct span inout);

#endif

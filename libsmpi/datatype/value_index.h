/* libsmpi/datatype/value_index.h: the pairs of MPI_Type_get_value_index that have no name. Any integer or real value
 * goes with any integer index. They act as predefined types do, and are never freed. */
#ifndef LIBSMPI_DATATYPE_VALUE_INDEX_H
#define LIBSMPI_DATATYPE_VALUE_INDEX_H

#include "libsmpi/datatype/datatype.h"

/* Does MPI_MINLOC, or else MPI_MAXLOC. */
void value_index_combine(bool wants_least, struct span in, struct span inout);

#endif

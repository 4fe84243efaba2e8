/* libsmpi/datatype/recipe.h: what the constructors of datatypes share. */
#ifndef LIBSMPI_DATATYPE_RECIPE_H
#define LIBSMPI_DATATYPE_RECIPE_H

#include "libsmpi/datatype/datatype.h"

/* These record a constructor's arguments, in the order in which the standard has them decoded. */
void recipe_add_integers(struct datatype *type, const int *integers, int count);
/* Each of these two is kept as a large count if `recipe.large` is set. */
void recipe_add_counts(struct datatype *type, struct numbers counts, MPI_Count count);
void recipe_add_addresses(struct datatype *type, struct numbers addresses, MPI_Count count);
void recipe_add_type(struct datatype *type, struct datatype *ingredient);

/* Seals a type. If it is too large, it frees it and raises an error. */
int recipe_seal(struct datatype *type);
/* Hands a sealed type to the program. */
int recipe_serve(struct datatype *type, int combiner, MPI_Datatype *handle);

#endif

/* libsmpi/object/annotation.h: the names and attributes that a rank puts on communicators and datatypes.
 * They are kept by the rank, since all ranks share the predefined datatypes. Functions return MPI error codes. */
#ifndef LIBSMPI_OBJECT_ANNOTATION_H
#define LIBSMPI_OBJECT_ANNOTATION_H

#include "libsmpi/object/object.h"

struct rank;

int annotation_set_name(struct rank *self, struct object *object, const char *name);
/* The name that the rank has set, or else `fallback`. */
const char *annotation_name(const struct rank *self, const struct object *object, const char *fallback);

int attribute_set(struct rank *self, struct object *object, int keyval, void *value);
/* Stores the value through `value`, which is really a pointer to a pointer. */
int attribute_get(struct rank *self, struct object *object, int keyval, void *value, int *flag);
int attribute_delete(struct rank *self, struct object *object, int keyval);
/* Runs the copy callbacks. */
int attributes_copy(struct rank *self, struct object *from, struct object *to);
/* Deletes the attributes, newest first, and then the name. It stops at a callback that fails. */
int annotations_clear(struct rank *self, struct object *object);

#endif

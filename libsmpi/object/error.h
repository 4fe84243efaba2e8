/* libsmpi/object/error.h: error codes, and the words that explain the latest one. */
#ifndef LIBSMPI_OBJECT_ERROR_H
#define LIBSMPI_OBJECT_ERROR_H

#include "kernel/base/diag.h"
#include "libsmpi/api/mpi.h"

struct rank;

/* Keeps the value and the remedy for the error handler. */
void error_explain(const char *format, ...) PRINTF_LIKE(1) __attribute__((cold));
/* Explains an error, and gives its code. */
#define error_raise(code, ...) (error_explain(__VA_ARGS__), (code))
/* Explains that the argument `name` is not a live `noun`. */
void error_explain_handle(const char *name, const char *noun, bool is_null) __attribute__((cold));

const char *error_explanation(void);
/* Until the next of these, the rank's MPI_Error_string gives the latest explanation for this code. */
void error_remember(struct rank *self, int code);
/* "MPI_ERR_RANK" and so on; NULL if it is not a predefined class. */
const char *error_class_name(int code);

#endif

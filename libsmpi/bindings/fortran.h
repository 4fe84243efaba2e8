/* libsmpi/bindings/fortran.h: what the generated Fortran bindings use to convert their arguments for C's.
 * Conversions come before the checks, so they take a negative count as 0, and pass bad handles on as bad handles. */
#ifndef LIBSMPI_BINDINGS_FORTRAN_H
#define LIBSMPI_BINDINGS_FORTRAN_H

#include "libsmpi/bindings/binding.h"
#include "libsmpi/bindings/fortran_sections.h"
#include "libsmpi/object/fortran_handle.h"
#include "libsmpi/process/process.h"

/* COMMON /smpi_sentinels/, of which each rank has a copy. Only the addresses of its members matter. */
struct sentinels {
    MPI_Fint bottom, in_place;
    MPI_Fint status_ignore[MPI_F_STATUS_SIZE], statuses_ignore[MPI_F_STATUS_SIZE];
    MPI_Fint unweighted, weights_empty;
    MPI_Fint errcodes_ignore, buffer_automatic;
    char argv_null, argvs_null;
};

/* A binding's own call stands in for the C one, which it makes between these two. `ierror` may be NULL. */
struct rank *fortran_enter(struct call *call, const char *name, void *site);
void fortran_leave(struct rank *self, int outcome, MPI_Fint *ierror);
/* Leaves with an error that was found before the C call. */
void fortran_fail(struct rank *self, int error, MPI_Fint *ierror) __attribute__((cold));

/* What is known of a profiler's wrapper of one C function. It starts as zeros. */
struct wrapper {
    const struct program *searched;
    struct location location; /* in no program if there is none */
};
/* The rank's wrapper of the current call; or `binding` if it has none, or if the call lies in one of its own name. */
any_function *fortran_target(const struct rank *self, struct wrapper *wrapper, any_function *binding);

/* What gfortran expects a module to define for each of its types, so that CLASS(*) can hold one. */
struct type_description {
    int hash; /* no two types have the same, and the compiler's own are positive */
    size_t bytes;
    const void *parent, *initial_value;
    void (*copy)(const void *from, void *to);
    any_function *finalize, *deallocate;
};
void fortran_copy_handle(const void *from, void *to);
void fortran_copy_status(const void *from, void *to);

/* A list of blocks from the pool, which last until the end of one call. It starts as NULL. */
struct scratch;
void *fortran_take_scratch(struct scratch **scratch, size_t bytes);
void fortran_free_scratch(struct scratch *scratch);

/* An array of C handles, of any one type. */
void *fortran_handles(struct scratch **scratch, const MPI_Fint handles[], int count);
void *fortran_room_for_handles(struct scratch **scratch, int count);
/* Hands back those of `c_handles` that the call has set. */
void fortran_store_handles(MPI_Fint handles[], const void *c_handles, int count);
/* Hands back those of `c_handles` that the call has made null. */
void fortran_nullify_handles(MPI_Fint handles[], const void *c_handles, int count);
/* The length of the arrays that describe a collective's buffer. */
enum block_peers { ALL_PEERS, SOURCES, DESTINATIONS };
int fortran_block_count(struct rank *self, const void *buffer, MPI_Comm handle, enum block_peers peers);

MPI_Aint *fortran_widen(struct scratch **scratch, const MPI_Fint values[], int count);
/* Makes the indices that a call has returned count from 1. */
void fortran_shift_indices(int indices[], const int *count, int outcome);

/* A C string without the trailing blanks; the second drops the leading ones too. */
char *fortran_text(struct scratch **scratch, const char *text, size_t length);
char *fortran_stripped_text(struct scratch **scratch, const char *text, size_t length);
/* Enough for any string that a call returns. */
char *fortran_room_for_text(struct scratch **scratch);
/* Cuts `c_text` or pads it with blanks. */
void fortran_store_text(char *text, size_t length, const char *c_text);

/* For the spawns. Each array of strings has `count` rows, of `length` characters to a string; with none it is NULL. */
bool fortran_is_root(struct rank *self, int root, MPI_Comm handle);
char **fortran_commands(struct rank *self, struct scratch **scratch, const char *texts, size_t length, int count);
/* A row goes on up to a blank string. The first gives the first row alone. */
char **fortran_words(struct rank *self, struct scratch **scratch, const char *texts, size_t length, int count);
char ***fortran_word_lists(struct rank *self, struct scratch **scratch, const char *texts, size_t length, int count);
int *fortran_errcodes(const struct rank *self, MPI_Fint *errcodes);

/* These two translate MPI_BUFFER_AUTOMATIC. */
void *fortran_attached_buffer(const struct rank *self, void *buffer);
void fortran_store_detached(const struct rank *self, void **address);

static inline MPI_Fint fortran_index(int index)
{
    return index == MPI_UNDEFINED ? index : index + 1;
}

static inline void *fortran_buffer(const struct rank *self, void *buffer)
{
    const struct sentinels *sentinels = process_variable(self, VARIABLE_FORTRAN_SENTINELS);
    if (buffer == &sentinels->bottom)
        return MPI_BOTTOM;
    return buffer == &sentinels->in_place ? MPI_IN_PLACE : buffer;
}

static inline int *fortran_weights(const struct rank *self, MPI_Fint *weights)
{
    const struct sentinels *sentinels = process_variable(self, VARIABLE_FORTRAN_SENTINELS);
    if (weights == &sentinels->unweighted)
        return MPI_UNWEIGHTED;
    return weights == &sentinels->weights_empty ? MPI_WEIGHTS_EMPTY : weights;
}

/* Programs confuse the two ways to ignore statuses, so either will do. */
static inline MPI_Status *fortran_status(const struct rank *self, MPI_Fint *status)
{
    const struct sentinels *sentinels = process_variable(self, VARIABLE_FORTRAN_SENTINELS);
    bool ignored = status == sentinels->status_ignore || status == sentinels->statuses_ignore;
    return ignored ? MPI_STATUS_IGNORE : (MPI_Status *)status;
}

#endif

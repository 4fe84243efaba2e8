/* libsmpi/bindings/fortran_sections.h: buffers of mpi_f08 that are scattered sections of arrays, such as a(1, :).
 * A call must act as if the section's elements lay side by side. Where a count and a datatype describe the buffer, they
 * are replaced by ones that lead to the same elements in the array. Any other call works on a copy.
 * The functions that give an int give an MPI error code. */
#ifndef LIBSMPI_BINDINGS_FORTRAN_SECTIONS_H
#define LIBSMPI_BINDINGS_FORTRAN_SECTIONS_H

#include "libsmpi/api/arguments.h"

enum { DIMENSION_LIMIT = 15 };

/* What gfortran, from version 8, passes for an argument of any rank. It has only as many dimensions as its rank. */
struct descriptor {
    char *address; /* of the first element */
    ptrdiff_t offset;
    size_t element_bytes;
    int version;
    signed char rank, type;
    short attribute;
    ptrdiff_t stride_unit; /* in bytes */
    struct {
        ptrdiff_t stride, lower, upper;
    } dimensions[];
};

/* Where the bytes of a section lie: in runs of one length, which are the points of a grid. */
struct grid {
    char *address;
    size_t run_bytes, bytes;
    int rank; /* 0 if there is only one run */
    struct {
        size_t count;
        ptrdiff_t stride; /* in bytes */
    } axes[DIMENSION_LIMIT];
};

void grid_of(const struct descriptor *descriptor, struct grid *grid);
/* From the grid's address to the byte that is at this position in the section. */
ptrdiff_t grid_offset(const struct grid *grid, size_t position);
/* A committed type, of which one element at the grid's address is what `count` of `type` are in the section. */
struct datatype *grid_datatype(const struct grid *grid, size_t count, struct datatype *type);

bool section_is_scattered(const struct descriptor *descriptor);

/* A list of those that one call has adapted. It starts as NULL. */
struct section;
int section_copy(struct section **sections, const struct descriptor *descriptor, void **address);
/* Arguments that are not valid are left for the call to find. */
int section_describe(struct section **sections, const char *name, const struct descriptor *descriptor, MPI_Count count,
                     MPI_Datatype *datatype);
/* For a buffer that can be neither described nor copied. */
int section_refuse(const char *name);
/* After the call. If it gave a request, that takes over the copies. */
void sections_finish(struct section *sections, MPI_Request request);

/* `count` is a variable, of either width. */
#define SECTION_DESCRIBE(sections, name, descriptor, count, datatype)                                                  \
    __extension__({                                                                                                    \
        int error = section_describe(sections, name, descriptor, count, datatype);                                     \
        (count) = (count) > 0 ? 1 : (count);                                                                           \
        error;                                                                                                         \
    })

#endif

/* The constructors that take part of a multi-dimensional array. They build it one axis at a time, from the one
 * that varies fastest; each stage has the extent of the whole array so far. */
#include "libsmpi/api/calls.h"
#include "libsmpi/datatype/recipe.h"
#include "libsmpi/job/call.h"
#include "libsmpi/object/dialect.h"

/* Along one axis of `size` indices: runs of `length`, the first at `start` and then every `period`, up to `end`. */
struct axis {
    int64_t size, start, length, period, end;
};

/* Replaces `*type`, whose reference it takes over even if it fails. */
static int add_axis(struct datatype **type, struct axis axis)
{
    struct datatype *inner = *type;
    ptrdiff_t step = inner->layout.extent;
    ptrdiff_t extent = 0;
    if (__builtin_mul_overflow(axis.size, step, &extent)) {
        datatype_release(inner);
        return error_raise(MPI_ERR_ARG, "the array has more bytes than an address can count; check its sizes");
    }
    int64_t reach = axis.end - axis.start;
    int64_t whole_runs = axis.length > 0 && reach >= axis.length ? (reach - axis.length) / axis.period + 1 : 0;
    int64_t rest = axis.start + whole_runs * axis.period;

    struct datatype *runs = datatype_new((size_t)whole_runs, whole_runs > 1 ? axis.period * step : 0);
    datatype_add_block(runs, whole_runs > 0 ? axis.start * step : 0, (size_t)axis.length, inner);
    int error = recipe_seal(runs);
    if (!error) {
        *type = datatype_new(1, 0);
        datatype_add_block(*type, 0, 1, runs);
        if (rest < axis.end)
            datatype_add_block(*type, rest * step, (size_t)(axis.end - rest), inner);
        datatype_release(runs);
        error = recipe_seal(*type);
    }
    if (!error)
        datatype_resize(*type, 0, extent);
    datatype_release(inner);
    return error;
}

static int make_array(const struct axis *axes, int ndims, int order, struct datatype *element, struct datatype **type)
{
    if (ndims == 0)
        return error_raise(MPI_ERR_DIMS, "ndims is 0; an array has at least one dimension");
    if (order != MPI_ORDER_C && order != MPI_ORDER_FORTRAN)
        return error_raise(MPI_ERR_ARG, "order is %d; pass MPI_ORDER_C or MPI_ORDER_FORTRAN", order);
    object_retain(&element->object);
    *type = element;
    int error = MPI_SUCCESS;
    for (int i = 0; i < ndims && !error; i++)
        error = add_axis(type, axes[order == MPI_ORDER_C ? ndims - 1 - i : i]);
    if (!error)
        recipe_add_type(*type, element);
    return error;
}

int mpi_type_create_subarray(int ndims, struct numbers array_of_sizes, struct numbers array_of_subsizes,
                             struct numbers array_of_starts, int order, struct datatype *oldtype, MPI_Datatype *newtype,
                             bool large)
{
    struct axis *axes = xcalloc((size_t)ndims, sizeof *axes);
    int error = MPI_SUCCESS;
    for (int i = 0; i < ndims && !error; i++) {
        int64_t size = numbers_at(array_of_sizes, i);
        int64_t start = numbers_at(array_of_starts, i);
        int64_t length = numbers_at(array_of_subsizes, i);
        if (length > size - start)
            error = error_raise(MPI_ERR_ARG, "in dimension %d, %ld elements from %ld do not fit a size of %ld", i,
                                length, start, size);
        else
            axes[i] = (struct axis){size, start, length, size, start + length};
    }
    struct datatype *type = NULL;
    if (!error)
        error = make_array(axes, ndims, order, oldtype, &type);
    free(axes);
    if (error)
        return error;
    type->recipe.large = large;
    recipe_add_integers(type, &ndims, 1);
    recipe_add_counts(type, array_of_sizes, ndims);
    recipe_add_counts(type, array_of_subsizes, ndims);
    recipe_add_counts(type, array_of_starts, ndims);
    recipe_add_integers(type, &order, 1);
    return recipe_serve(type, MPI_COMBINER_SUBARRAY, newtype);
}

static int distribute(int64_t size, int distribution, int argument, int64_t owners, int owner, struct axis *axis)
{
    const struct dialect *dialect = call_dialect(rank_current()->current->call);
    int64_t length = argument;
    if (distribution == MPI_DISTRIBUTE_NONE || argument == (dialect ? dialect->default_darg : MPI_DISTRIBUTE_DFLT_DARG))
        length = distribution == MPI_DISTRIBUTE_CYCLIC || size == 0 ? 1 : (size + owners - 1) / owners;
    bool covers =
        distribution == MPI_DISTRIBUTE_CYCLIC ||
        ((distribution == MPI_DISTRIBUTE_BLOCK || distribution == MPI_DISTRIBUTE_NONE) && length * owners >= size);
    if (length <= 0 || !covers)
        return error_raise(MPI_ERR_ARG, "distribution %d with blocks of %d cannot deal %ld elements to %ld processes",
                           distribution, argument, size, owners);
    *axis = (struct axis){size, owner * length, length, owners * length, size};
    return MPI_SUCCESS;
}

int mpi_type_create_darray(int size, int rank, int ndims, struct numbers array_of_gsizes, const int array_of_distribs[],
                           const int array_of_dargs[], const int array_of_psizes[], int order, struct datatype *oldtype,
                           MPI_Datatype *newtype, bool large)
{
    int64_t grid = 1;
    for (int i = 0; i < ndims && grid <= size; i++)
        grid *= array_of_psizes[i];
    if (grid != size || rank >= size)
        return error_raise(MPI_ERR_ARG, "the grid of processes must have size (%d) members, and rank (%d) be one", size,
                           rank);
    struct axis *axes = xcalloc((size_t)ndims, sizeof *axes);
    int error = MPI_SUCCESS;
    for (int i = ndims - 1, position = rank; i >= 0 && !error; position /= array_of_psizes[i--])
        error = distribute(numbers_at(array_of_gsizes, i), array_of_distribs[i], array_of_dargs[i], array_of_psizes[i],
                           position % array_of_psizes[i], &axes[i]);
    struct datatype *type = NULL;
    if (!error)
        error = make_array(axes, ndims, order, oldtype, &type);
    free(axes);
    if (error)
        return error;
    type->recipe.large = large;
    recipe_add_integers(type, (int[]){size, rank, ndims}, 3);
    recipe_add_counts(type, array_of_gsizes, ndims);
    const int *const arrays[] = {array_of_distribs, array_of_dargs, array_of_psizes};
    for (size_t i = 0; i < COUNT_OF(arrays); i++)
        recipe_add_integers(type, arrays[i], ndims);
    recipe_add_integers(type, &order, 1);
    return recipe_serve(type, MPI_COMBINER_DARRAY, newtype);
}

/* The calls that ask about a datatype or annotate it, and arithmetic on addresses. */
#include "libsmpi/api/calls.h"
#include "libsmpi/datatype/datatype.h"
#include "libsmpi/object/annotation.h"

int mpi_type_size(struct datatype *datatype, MPI_Count *size)
{
    *size = (MPI_Count)datatype->layout.size;
    return MPI_SUCCESS;
}

int mpi_type_get_extent(struct datatype *datatype, MPI_Aint *lb, MPI_Aint *extent)
{
    *lb = datatype->lower;
    *extent = datatype->layout.extent;
    return MPI_SUCCESS;
}

int mpi_type_get_true_extent(struct datatype *datatype, MPI_Aint *true_lb, MPI_Aint *true_extent)
{
    *true_lb = datatype->layout.true_lower;
    *true_extent = datatype->layout.true_upper - datatype->layout.true_lower;
    return MPI_SUCCESS;
}

int mpi_type_extent(struct datatype *datatype, MPI_Aint *extent)
{
    *extent = datatype->layout.extent;
    return MPI_SUCCESS;
}

int mpi_type_lb(struct datatype *datatype, MPI_Aint *displacement)
{
    *displacement = datatype->lower;
    return MPI_SUCCESS;
}

int mpi_type_ub(struct datatype *datatype, MPI_Aint *displacement)
{
    *displacement = datatype->lower + datatype->layout.extent;
    return MPI_SUCCESS;
}

int mpi_type_set_name(struct rank *self, struct datatype *datatype, const char *type_name)
{
    return annotation_set_name(self, &datatype->object, type_name);
}

int mpi_type_get_name(struct rank *self, struct datatype *datatype, char *type_name, int *resultlen)
{
    const char *name = datatype ? annotation_name(self, &datatype->object, datatype->name) : "MPI_DATATYPE_NULL";
    *resultlen = sprintf(type_name, "%s", name);
    return MPI_SUCCESS;
}

int mpi_type_set_attr(struct rank *self, struct datatype *datatype, int keyval, void *attribute_val)
{
    return attribute_set(self, &datatype->object, keyval, attribute_val);
}

int mpi_type_get_attr(struct rank *self, struct datatype *datatype, int keyval, void *attribute_val, int *flag)
{
    return attribute_get(self, &datatype->object, keyval, attribute_val, flag);
}

int mpi_type_delete_attr(struct rank *self, struct datatype *datatype, int keyval)
{
    return attribute_delete(self, &datatype->object, keyval);
}

int mpi_get_address(const void *location, MPI_Aint *address)
{
    *address = (MPI_Aint)location;
    return MPI_SUCCESS;
}

MPI_Aint mpi_aint_add(MPI_Aint base, MPI_Aint disp)
{
    return (MPI_Aint)((uintptr_t)base + (uintptr_t)disp);
}

MPI_Aint mpi_aint_diff(MPI_Aint addr1, MPI_Aint addr2)
{
    return (MPI_Aint)((uintptr_t)addr1 - (uintptr_t)addr2);
}

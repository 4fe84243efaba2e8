/* The geometry of array sections, and datatypes that follow it. */
#include "libsmpi/bindings/fortran_sections.h"
#include "libsmpi/datatype/datatype.h"

void grid_of(const struct descriptor *descriptor, struct grid *grid)
{
    grid->address = descriptor->address;
    grid->run_bytes = descriptor->element_bytes;
    grid->bytes = descriptor->element_bytes;
    grid->rank = 0;
    for (int i = 0; i < descriptor->rank; i++) {
        ptrdiff_t count = descriptor->dimensions[i].upper - descriptor->dimensions[i].lower + 1;
        ptrdiff_t unit = descriptor->stride_unit > 0 ? descriptor->stride_unit : (ptrdiff_t)descriptor->element_bytes;
        ptrdiff_t stride = descriptor->dimensions[i].stride * unit;
        /* It is empty, or of assumed size. */
        if (count <= 0 || grid->bytes == 0) {
            grid->rank = 0;
            return;
        }
        grid->bytes *= (size_t)count;
        if (grid->rank == 0 && stride == (ptrdiff_t)grid->run_bytes) {
            grid->run_bytes = grid->bytes;
        } else if (count > 1) {
            grid->axes[grid->rank].count = (size_t)count;
            grid->axes[grid->rank++].stride = stride;
        }
    }
}

ptrdiff_t grid_offset(const struct grid *grid, size_t position)
{
    ptrdiff_t offset = (ptrdiff_t)(position % grid->run_bytes);
    size_t rest = position / grid->run_bytes;
    for (int i = 0; i < grid->rank; i++) {
        offset += (ptrdiff_t)(rest % grid->axes[i].count) * grid->axes[i].stride;
        rest /= grid->axes[i].count;
    }
    return offset;
}

static struct datatype *repeated(size_t repeat, ptrdiff_t stride, size_t count, struct datatype *element)
{
    struct datatype *type = datatype_new(repeat, stride);
    datatype_add_block(type, 0, count, element);
    datatype_seal(type);
    return type;
}

/* Whether every run holds the same number of whole elements. */
static bool tiles(const struct grid *grid, const struct layout *layout)
{
    return layout->extent > 0 && grid->run_bytes % (size_t)layout->extent == 0 && layout->true_upper <= layout->extent;
}

/* Adds as many whole slabs of each dimension as `count` has, the largest first, so the type stays small. */
static void add_tiles(struct datatype *whole, const struct grid *grid, size_t count, struct datatype *type)
{
    size_t extent = (size_t)type->layout.extent;
    int rank = grid->rank;
    struct datatype *slabs[DIMENSION_LIMIT] = {repeated(1, 0, grid->run_bytes / extent, type)};
    size_t slab_counts[DIMENSION_LIMIT] = {grid->run_bytes / extent};
    for (int i = 1; i < rank; i++) {
        slabs[i] = repeated(grid->axes[i - 1].count, grid->axes[i - 1].stride, 1, slabs[i - 1]);
        slab_counts[i] = slab_counts[i - 1] * grid->axes[i - 1].count;
    }
    size_t done = 0;
    for (int i = rank - 1; i >= 0; i--) {
        size_t repeat = (count - done) / slab_counts[i];
        struct datatype *part = repeated(repeat, grid->axes[i].stride, 1, slabs[i]);
        datatype_add_block(whole, grid_offset(grid, done * extent), repeat > 0, part);
        datatype_release(part);
        datatype_release(slabs[i]);
        done += repeat * slab_counts[i];
    }
    datatype_add_block(whole, grid_offset(grid, done * extent), count - done, type);
}

/* Adds the element that is at `position` in the section, taking it apart until each piece lies in one run. */
static void add_pieces(struct datatype *whole, const struct grid *grid, ptrdiff_t position, struct datatype *type)
{
    if (type->layout.size == 0)
        return;
    size_t first = (size_t)(position + type->layout.true_lower);
    size_t end = (size_t)(position + type->layout.true_upper);
    if (first / grid->run_bytes == (end - 1) / grid->run_bytes) {
        datatype_add_block(whole, grid_offset(grid, first) - type->layout.true_lower, 1, type);
        return;
    }
    for (size_t at = first; type->blocks.count == 0 && at < end; at++)
        datatype_add_block(whole, grid_offset(grid, at), 1, datatype_behind(MPI_BYTE));
    for (size_t i = 0; i < type->repeat * type->blocks.count; i++) {
        const struct block *block = &type->blocks.items[i % type->blocks.count];
        ptrdiff_t start = position + (ptrdiff_t)(i / type->blocks.count) * type->stride + block->offset;
        for (size_t j = 0; j < block->count; j++)
            add_pieces(whole, grid, start + (ptrdiff_t)j * block->type->layout.extent, block->type);
    }
}

struct datatype *grid_datatype(const struct grid *grid, size_t count, struct datatype *type)
{
    struct datatype *whole = datatype_new(1, 0);
    if (tiles(grid, &type->layout))
        add_tiles(whole, grid, count, type);
    else
        for (size_t i = 0; i < count; i++)
            add_pieces(whole, grid, (ptrdiff_t)i * type->layout.extent, type);
    datatype_seal(whole);
    whole->committed = true;
    whole->handles = 1;
    return whole;
}

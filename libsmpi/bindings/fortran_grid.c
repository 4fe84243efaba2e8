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

/* A slab is what one step along the axis passes. Adds the whole ones among the first `bytes`, taking those of later
 * axes first so that the type stays small. Returns the bytes that they hold. */
static size_t add_slabs(struct datatype *whole, const struct grid *grid, int axis, struct datatype *slab,
                        size_t slab_bytes, size_t bytes)
{
    size_t done = 0;
    if (axis + 1 < grid->rank) {
        struct datatype *larger = repeated(grid->axes[axis].count, grid->axes[axis].stride, 1, slab);
        done = add_slabs(whole, grid, axis + 1, larger, slab_bytes * grid->axes[axis].count, bytes);
        datatype_release(larger);
    }
    size_t repeat = (bytes - done) / slab_bytes;
    struct datatype *part = repeated(repeat, grid->axes[axis].stride, 1, slab);
    datatype_add_block(whole, grid_offset(grid, done), repeat > 0, part);
    datatype_release(part);
    return done + repeat * slab_bytes;
}

static void add_tiles(struct datatype *whole, const struct grid *grid, size_t count, struct datatype *type)
{
    size_t extent = (size_t)type->layout.extent;
    struct datatype *run = repeated(1, 0, grid->run_bytes / extent, type);
    size_t done = add_slabs(whole, grid, 0, run, grid->run_bytes, count * extent);
    datatype_add_block(whole, grid_offset(grid, done), count - done / extent, type);
    datatype_release(run);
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

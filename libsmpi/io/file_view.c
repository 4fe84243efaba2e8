#include "libsmpi/io/file_view.h"

struct file_view file_view_default(void)
{
    struct datatype *byte = datatype_behind(MPI_BYTE);
    return (struct file_view){0, byte, byte, representation_native(), byte, 1};
}

/* How the runs of a type follow one another. As in MPICH, one may start within the one before. */
struct order {
    ptrdiff_t last; /* the displacement of the last */
    bool goes_back, overlaps;
};

static void note_step(struct order *order, ptrdiff_t last, ptrdiff_t end, ptrdiff_t next)
{
    order->goes_back |= next < last;
    order->overlaps |= next < end;
}

static struct order order_of(const struct datatype *type)
{
    struct order order = {0};
    struct order inner = {0};
    const struct datatype *known = NULL;
    ptrdiff_t end = 0;
    for (const struct block *block = type->blocks.items; block < type->blocks.items + type->blocks.count; block++) {
        const struct layout *element = &block->type->layout;
        if (element->size == 0)
            continue;
        if (known)
            note_step(&order, order.last, end, block->offset + element->true_lower);
        if (known != block->type)
            inner = order_of(block->type);
        known = block->type;
        order.goes_back |= inner.goes_back;
        order.overlaps |= inner.overlaps;
        if (block->count > 1)
            note_step(&order, inner.last, element->true_upper, element->extent + element->true_lower);
        ptrdiff_t last_element = block->offset + (ptrdiff_t)(block->count - 1) * element->extent;
        bool is_one_run = datatype_is_contiguous(block->type, block->count);
        order.last = is_one_run ? block->offset + element->true_lower : last_element + inner.last;
        end = last_element + element->true_upper;
    }
    if (known && type->repeat > 1) {
        note_step(&order, order.last, end, type->stride + type->layout.true_lower);
        order.last += (ptrdiff_t)(type->repeat - 1) * type->stride;
    }
    return order;
}

/* The class of these errors is the one that MPICH gives. */
static int check_order(const char *name, const struct datatype *type, bool is_writable)
{
    struct order order = order_of(type);
    if (type->layout.true_lower < 0)
        return error_raise(MPI_ERR_IO, "%s has a displacement of %td; none can be negative in a file", name,
                           type->layout.true_lower);
    if (order.goes_back)
        return error_raise(MPI_ERR_IO, "the displacements of %s decrease; list its blocks in the order of the file",
                           name);
    if (order.overlaps && is_writable)
        return error_raise(MPI_ERR_IO, "the blocks of %s overlap, which needs a file opened with MPI_MODE_RDONLY",
                           name);
    return MPI_SUCCESS;
}

static int translate(const struct file_view *view, const char *name, struct datatype *type, bool is_writable,
                     struct datatype **translated)
{
    if (!type->committed)
        return error_raise(MPI_ERR_TYPE, "%s is not committed; call MPI_Type_commit first", name);
    int error = representation_translate(view->representation, type, translated);
    if (error)
        return error;
    error = check_order(name, *translated, is_writable);
    if (error)
        datatype_release(*translated);
    return error;
}

int file_view_complete(struct file_view *view, bool is_writable)
{
    struct datatype *etype = NULL;
    int error = translate(view, "etype", view->etype, is_writable, &etype);
    if (error)
        return error;
    view->unit = etype->layout.size > 0 ? (int64_t)etype->layout.size : 1;
    datatype_release(etype);
    error = translate(view, "filetype", view->filetype, is_writable, &view->tile);
    if (error)
        return error;
    if (view->tile->layout.size % (size_t)view->unit == 0)
        file_view_retain(view);
    else
        error = error_raise(MPI_ERR_ARG, "filetype has %zu bytes and etype %ld; build filetype out of etypes",
                            view->tile->layout.size, view->unit);
    datatype_release(view->tile);
    return error;
}

void file_view_retain(const struct file_view *view)
{
    object_retain(&view->etype->object);
    object_retain(&view->filetype->object);
    object_retain(&view->tile->object);
}

void file_view_release(const struct file_view *view)
{
    datatype_release(view->etype);
    datatype_release(view->filetype);
    datatype_release(view->tile);
}

int file_view_check_range(const struct file_view *view, MPI_Offset offset, size_t bytes)
{
    const int128 limit = (int128)1 << 62;
    const struct layout *tile = &view->tile->layout;
    int128 end = (int128)offset * view->unit + bytes;
    if (offset < 0)
        return error_raise(MPI_ERR_ARG, "offset is %ld; it cannot be negative", offset);
    int128 reach = end < limit && end > 0 && tile->size > 0 ? (end - 1) / tile->size * tile->extent : 0;
    if (reach < 0)
        return error_raise(MPI_ERR_ARG, "the view's filetype has an extent of %td, so it cannot be repeated",
                           tile->extent);
    if (end >= limit || view->displacement + reach + tile->true_upper >= limit)
        return error_raise(MPI_ERR_ARG, "%zu bytes at offset %ld end beyond byte 2^62 of the file; check the offset",
                           bytes, offset);
    return MPI_SUCCESS;
}

struct walk {
    size_t skipped, left; /* the bytes still to be passed over, and then to be visited */
    run_visitor *visit;
    void *context;
};

/* Passes over as many whole units as it can, up to `most`, and returns how many. */
static size_t skip(struct walk *walk, size_t unit, size_t most)
{
    if (walk->skipped < unit)
        return 0;
    size_t count = walk->skipped / unit < most ? walk->skipped / unit : most;
    walk->skipped -= count * unit;
    return count;
}

static void walk_run(struct walk *walk, int64_t offset, size_t bytes)
{
    size_t passed = skip(walk, 1, bytes);
    size_t taken = bytes - passed < walk->left ? bytes - passed : walk->left;
    if (taken > 0)
        walk->left = walk->visit(walk->context, offset + (int64_t)passed, taken) ? walk->left - taken : 0;
}

static void walk_elements(struct walk *walk, int64_t origin, size_t count, const struct datatype *type)
{
    size_t size = type->layout.size;
    if (size == 0)
        return;
    if (datatype_is_contiguous(type, count)) {
        walk_run(walk, origin + type->layout.true_lower, count * size);
        return;
    }
    const struct block *end = type->blocks.items + type->blocks.count;
    for (size_t i = skip(walk, size, count); i < count && walk->left > 0; i++) {
        for (size_t j = skip(walk, size / type->repeat, type->repeat); j < type->repeat && walk->left > 0; j++) {
            int64_t run = origin + (int64_t)i * type->layout.extent + (int64_t)j * type->stride;
            for (const struct block *block = type->blocks.items; block < end && walk->left > 0; block++)
                walk_elements(walk, run + block->offset, block->count, block->type);
        }
    }
}

void file_view_visit(const struct file_view *view, int64_t position, size_t bytes, run_visitor *visit, void *context)
{
    size_t size = view->tile->layout.size;
    if (size > 0)
        walk_elements(&(struct walk){(size_t)position, bytes, visit, context}, view->displacement,
                      ((size_t)position + bytes) / size + 1, view->tile);
}

static bool note_offset(void *found, int64_t offset, size_t bytes)
{
    (void)bytes;
    *(int64_t *)found = offset;
    return false;
}

int64_t file_view_offset(const struct file_view *view, int64_t position)
{
    int64_t offset = view->displacement;
    file_view_visit(view, position, 1, note_offset, &offset);
    return offset;
}

MPI_Offset file_view_end(const struct file_view *view, int64_t file_size)
{
    const struct layout *tile = &view->tile->layout;
    int64_t tiles = tile->extent > 0 ? file_size / tile->extent + 1 : 1;
    MPI_Offset low = 0;
    MPI_Offset high = tiles * ((int64_t)tile->size / view->unit);
    while (low < high) {
        MPI_Offset middle = low + (high - low) / 2;
        if (file_view_offset(view, middle * view->unit) < file_size)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

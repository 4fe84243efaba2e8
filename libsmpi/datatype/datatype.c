#include "libsmpi/datatype/datatype.h"

#include "kernel/base/map.h"

/* Bounds are worked out in 128 bits, and must then fit this, which leaves room to multiply by a small count. */
static const int128 BYTES_LIMIT = (int128)1 << 62;

/* The least and the greatest of some offsets, of which the fixed ones, if there are any, alone count. */
struct bound {
    int128 value;
    bool known, fixed;
};

struct bounds {
    struct bound lower, upper, true_lower, true_upper;
};

struct datatype *datatype_new(size_t repeat, ptrdiff_t stride)
{
    struct datatype *type = pool_alloc(sizeof *type);
    *type = (struct datatype){
        .object = object_of_kind(OBJECT_DATATYPE), .alignment = 1, .repeat = repeat, .stride = stride, .name = ""};
    return type;
}

struct datatype *datatype_new_basic(size_t bytes)
{
    struct datatype *type = datatype_new(1, 0);
    type->layout = (struct layout){.size = bytes, .extent = (ptrdiff_t)bytes, .true_upper = (ptrdiff_t)bytes};
    type->basic_elements = bytes > 0;
    type->one_run = true;
    return type;
}

void datatype_add_block(struct datatype *type, ptrdiff_t offset, size_t count, struct datatype *element)
{
    if (count == 0 || type->repeat == 0)
        return;
    object_retain(&element->object);
    ARRAY_PUSH(type->blocks, ((struct block){offset, count, element}));
}

void datatype_destroy(struct datatype *type)
{
    for (size_t i = 0; i < type->blocks.count; i++)
        datatype_release(type->blocks.items[i].type);
    for (size_t i = 0; i < type->recipe.types.count; i++)
        datatype_release(type->recipe.types.items[i]);
    free(type->blocks.items);
    free(type->recipe.integers.items);
    free(type->recipe.addresses.items);
    free(type->recipe.large_counts.items);
    free(type->recipe.types.items);
    object_free_late(&type->object, sizeof *type);
}

/* `direction` is -1 for a lower bound and 1 for an upper one. */
static void stretch(struct bound *bound, int direction, int128 value, bool fixed)
{
    if (!bound->known || fixed > bound->fixed || (fixed == bound->fixed && (value - bound->value) * direction > 0))
        *bound = (struct bound){value, true, fixed};
}

static void include_block(struct bounds *bounds, const struct datatype *type, const struct block *block)
{
    const struct datatype *element = block->type;
    int128 along_block = (int128)(block->count - 1) * element->layout.extent;
    int128 along_repeat = (int128)(type->repeat - 1) * type->stride;
    int128 first = block->offset + (along_block < 0 ? along_block : 0) + (along_repeat < 0 ? along_repeat : 0);
    int128 last = block->offset + (along_block > 0 ? along_block : 0) + (along_repeat > 0 ? along_repeat : 0);
    /* As in MPICH and Open MPI, a marker leaves the other bound alone. */
    if (element->layout.size > 0 || element->fixed_lower)
        stretch(&bounds->lower, -1, first + element->lower, element->fixed_lower);
    if (element->layout.size > 0 || element->fixed_upper)
        stretch(&bounds->upper, 1, last + element->lower + element->layout.extent, element->fixed_upper);
    if (element->layout.size > 0) {
        stretch(&bounds->true_lower, -1, first + element->layout.true_lower, false);
        stretch(&bounds->true_upper, 1, last + element->layout.true_upper, false);
    }
}

static bool is_one_run(const struct datatype *type)
{
    ptrdiff_t end = type->layout.true_lower;
    for (size_t i = 0; i < type->blocks.count; i++) {
        const struct block *block = &type->blocks.items[i];
        const struct layout *element = &block->type->layout;
        if (element->size == 0)
            continue;
        if (!block->type->one_run || block->offset + element->true_lower != end ||
            (block->count > 1 && element->extent != (ptrdiff_t)element->size))
            return false;
        end += (ptrdiff_t)(block->count * element->size);
    }
    return type->repeat <= 1 || type->layout.size == 0 || type->stride == end - type->layout.true_lower;
}

static uint64_t shape_of(const struct datatype *type)
{
    if (type->one_run)
        return type->layout.size;
    /* One element of another type, wherever it lies, has that type's shape. */
    if (type->repeat == 1 && type->blocks.count == 1 && type->blocks.items->count == 1)
        return type->blocks.items->type->shape;
    uint64_t shape = map_mix(type->repeat, type->repeat > 1 ? (uint64_t)type->stride : 0);
    for (const struct block *block = type->blocks.items; block < type->blocks.items + type->blocks.count; block++) {
        const struct layout *element = &block->type->layout;
        shape = map_mix(shape, (uint64_t)(block->offset + element->true_lower) - (uint64_t)type->layout.true_lower);
        shape = map_mix(shape, block->type->one_run ? element->size : block->type->shape);
        if (block->count > 1)
            shape = map_mix(map_mix(shape, block->count), (uint64_t)element->extent);
    }
    return shape;
}

static bool fits(int128 bytes)
{
    return -BYTES_LIMIT < bytes && bytes < BYTES_LIMIT;
}

bool datatype_seal(struct datatype *type)
{
    struct bounds bounds = {0};
    int128 size = 0;
    for (size_t i = 0; i < type->blocks.count && fits(size); i++) {
        const struct block *block = &type->blocks.items[i];
        include_block(&bounds, type, block);
        size += (int128)type->repeat * block->count * block->type->layout.size;
        type->basic_elements += type->repeat * block->count * block->type->basic_elements;
        if (block->type->alignment > type->alignment)
            type->alignment = block->type->alignment;
    }
    if (!fits(size) || !fits(bounds.lower.value) || !fits(bounds.upper.value) || !fits(bounds.true_lower.value) ||
        !fits(bounds.true_upper.value))
        return false;
    type->lower = (ptrdiff_t)bounds.lower.value;
    type->fixed_lower = bounds.lower.fixed;
    type->fixed_upper = bounds.upper.fixed;
    type->layout = (struct layout){(size_t)size, (ptrdiff_t)(bounds.upper.value - bounds.lower.value),
                                   (ptrdiff_t)bounds.true_lower.value, (ptrdiff_t)bounds.true_upper.value, false};
    type->one_run = is_one_run(type);
    type->shape = shape_of(type);
    return true;
}

void datatype_pad(struct datatype *type)
{
    if (!type->fixed_upper && !type->fixed_lower && type->layout.extent > 0)
        type->layout.extent = (ptrdiff_t)round_up((size_t)type->layout.extent, type->alignment);
}

void datatype_resize(struct datatype *type, ptrdiff_t lower, ptrdiff_t extent)
{
    type->lower = lower;
    type->layout.extent = extent;
    type->fixed_lower = true;
    type->fixed_upper = true;
}

int datatype_check_unusual_span(const char *name, const void *address, MPI_Count count, MPI_Datatype handle,
                                struct span *span)
{
    /* MPICH lets an empty message have no type, and programs rely on it. */
    struct datatype *type = datatype_behind(count == 0 && handle == MPI_DATATYPE_NULL ? MPI_BYTE : handle);
    if (count < 0)
        return error_raise(MPI_ERR_COUNT, "the count of %s is %ld; it cannot be negative", name, count);
    if (!type)
        return error_raise(MPI_ERR_TYPE, "the datatype of %s is not valid; it was never set, or has been freed", name);
    if (!type->committed)
        return error_raise(MPI_ERR_TYPE, "the datatype of %s is not committed; call MPI_Type_commit first", name);
    if (count > 0 && address == MPI_IN_PLACE)
        return error_raise(MPI_ERR_BUFFER, "%s is MPI_IN_PLACE, which is not allowed here; pass a buffer", name);
    if (count > 0 && !address && type->layout.size > 0 && type->layout.true_lower == 0)
        return error_raise(MPI_ERR_BUFFER, "%s is NULL, but its count is %ld; allocate it", name, count);
    *span = (struct span){(char *)address, (size_t)count, &type->layout};
    return MPI_SUCCESS;
}

#include "libsmpi/rma/access.h"

#include "libsmpi/datatype/pack.h"
#include "libsmpi/job/job.h"

#include <string.h>

const struct datatype *access_element_of(const struct datatype *type)
{
    if (type->layout.predefined || type->blocks.count == 0)
        return type;
    const struct datatype *element = NULL;
    const struct datatype *previous = NULL;
    for (size_t i = 0; i < type->blocks.count; i++) {
        const struct datatype *part = type->blocks.items[i].type;
        if (part == previous || part->layout.size == 0)
            continue;
        const struct datatype *found = access_element_of(part);
        if (!found || (element && found->arithmetic != element->arithmetic))
            return NULL;
        element = found;
        previous = part;
    }
    return element;
}

/* The first elements of a span as a plain array, which is what an operation takes. */
struct array_view {
    struct span array;
    size_t copy_bytes; /* 0 if it lies in place */
};

static struct array_view view_as_array(struct span span, const struct datatype *element, size_t bytes)
{
    const struct datatype *type = datatype_of(span.layout);
    size_t count = bytes / element->layout.size;
    if (type == element || (datatype_is_contiguous(type, span.count) && datatype_is_contiguous(element, count))) {
        char *start = (char *)((uintptr_t)span.address + (uintptr_t)span.layout->true_lower);
        return (struct array_view){{start, count, &element->layout}, 0};
    }
    size_t copy_bytes = count * (size_t)element->layout.extent;
    struct array_view view = {{pool_alloc(copy_bytes), count, &element->layout}, copy_bytes};
    span_copy(span, view.array, bytes);
    return view;
}

static void combine(const struct access *access, size_t bytes)
{
    if (span_is_nearly_folded(access->operand) || span_is_nearly_folded(access->target))
        return;
    struct array_view in = view_as_array(access->operand, access->element, bytes);
    struct array_view inout = view_as_array(access->target, access->element, bytes);
    op_apply(access->op, in.array, inout.array);
    if (in.copy_bytes > 0)
        pool_free(in.array.address, in.copy_bytes);
    if (inout.copy_bytes > 0) {
        span_copy(inout.array, access->target, bytes);
        pool_free(inout.array.address, inout.copy_bytes);
    }
}

static void write_target(const struct access *access, size_t bytes)
{
    if (access->op)
        combine(access, bytes);
    else if (!access->compares)
        span_copy(access->operand, access->target, bytes);
    else if (!span_is_folded(access->target) &&
             memcmp(access->operand.address + bytes / 2, access->target.address, bytes / 2) == 0)
        span_unpack(access->operand.address, access->target, bytes / 2);
}

bool access_apply(struct access access, const struct rank *origin, const struct rank *target)
{
    size_t sent = access_sent_bytes(&access);
    size_t fetched = access_fetched_bytes(&access);
    access.operand.address = rank_address(origin, access.operand.address);
    access.result.address = rank_address(origin, access.result.address);
    access.target.address = rank_address(target, access.target.address);
    /* The program may not look at the result until the answer has come, so it can go there already. */
    if (fetched > 0)
        span_copy(access.target, access.result, fetched);
    if (sent == 0)
        return false;
    if (fetched == 0 || fetched > FLAG_BYTES) {
        write_target(&access, sent);
        return true;
    }
    char before[FLAG_BYTES] = {0};
    char after[FLAG_BYTES] = {0};
    span_pack(access.target, before, fetched);
    write_target(&access, sent);
    span_pack(access.target, after, fetched);
    return memcmp(before, after, fetched) != 0;
}

#include "libsmpi/check/signature.h"

#include "libsmpi/datatype/datatype.h"

/* Some bytes of one basic type. */
struct stretch {
    const struct datatype *type;
    size_t bytes;
};

typedef ARRAY_OF(struct stretch) stretches;

static void append(stretches *list, struct stretch more)
{
    if (list->count > 0 && list->items[list->count - 1].type == more.type)
        list->items[list->count - 1].bytes += more.bytes;
    else
        ARRAY_PUSH(*list, more);
}

/* Lists one element. A part that is all of one type costs the same however long it is. */
static void flatten(const struct datatype *type, stretches *list)
{
    if (type->layout.size > 0 && type->blocks.count == 0)
        append(list, (struct stretch){type, type->layout.size});
    stretches run = {0};
    for (const struct block *block = type->blocks.items; block < type->blocks.items + type->blocks.count; block++) {
        stretches element = {0};
        flatten(block->type, &element);
        if (element.count == 1)
            append(&run, (struct stretch){element.items->type, element.items->bytes * block->count});
        for (size_t i = 0; element.count > 1 && i < block->count * element.count; i++)
            append(&run, element.items[i % element.count]);
        free(element.items);
    }
    if (run.count == 1)
        append(list, (struct stretch){run.items->type, run.items->bytes * type->repeat});
    for (size_t i = 0; run.count > 1 && i < type->repeat * run.count; i++)
        append(list, run.items[i % run.count]);
    free(run.items);
}

struct reader {
    stretches element;
    size_t place;
    size_t end; /* of the stretch at that place, in bytes of the span */
};

static struct reader reader_of(struct span span)
{
    struct reader reader = {0};
    flatten(datatype_of(span.layout), &reader.element);
    reader.end = reader.element.count > 1 ? reader.element.items->bytes : SIZE_MAX;
    return reader;
}

static const struct datatype *type_at(struct reader *reader, size_t position)
{
    while (position >= reader->end) {
        reader->place = (reader->place + 1) % reader->element.count;
        reader->end += reader->element.items[reader->place].bytes;
    }
    return reader->element.items[reader->place].type;
}

static bool is_untyped(const struct datatype *type)
{
    return type == datatype_behind(MPI_BYTE) || type == datatype_behind(MPI_PACKED);
}

bool signatures_differ(struct span first, struct span second, size_t bytes, struct signature_difference *difference)
{
    if (first.layout == second.layout)
        return false;
    struct reader ours = reader_of(first);
    struct reader theirs = reader_of(second);
    bool differ = false;
    if (ours.element.count == 0 || theirs.element.count == 0)
        bytes = 0;
    for (size_t position = 0; position < bytes && !differ; position = ours.end < theirs.end ? ours.end : theirs.end) {
        const struct datatype *one = type_at(&ours, position);
        const struct datatype *other = type_at(&theirs, position);
        differ = one != other && !is_untyped(one) && !is_untyped(other);
        *difference = (struct signature_difference){position, one->name, other->name};
    }
    free(ours.element.items);
    free(theirs.element.items);
    return differ;
}

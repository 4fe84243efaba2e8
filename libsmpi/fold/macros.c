/* What the SMPI_SHARED macros of <smpi/smpi.h> call. */
#include "libsmpi/api/mpi.h"
#include "libsmpi/fold/heap.h"
#include "libsmpi/fold/partial.h"
#include "libsmpi/fold/slots.h"
#include "libsmpi/job/call.h"
#include "libsmpi/loader/launcher.h"

#include <stdlib.h>

EXPORTED void *smpi_shared_malloc(size_t size, const char *file, int line)
{
    struct rank *self = CALL_ENTER_TIMED("SMPI_SHARED_MALLOC", __builtin_return_address(0));
    enum fold_backing backing = (enum fold_backing)job.config.folding.of_macros;
    struct slot_request request = {arrays_of_line(file, line), size, 0, backing, backing == FOLD_ON_SITE, false};
    void *block = backing == FOLD_NOT || request.array->is_excluded ? malloc(size) : slots_take(self, request);
    call_leave(self);
    return heap_checked(block, size);
}

static struct stretches read_parts(size_t size, const size_t *offsets, int count, const char *file, int line)
{
    struct stretches parts = {0};
    size_t previous = 0;
    for (size_t i = 0; (long)i < count; i++) {
        struct stretch part = {offsets[2 * i], offsets[2 * i + 1]};
        if (part.start < previous || part.end < part.start || part.end > size) {
            diag_error((struct place){file, line},
                       "SMPI_PARTIAL_SHARED_MALLOC: pair %zu of its offsets is (%zu, %zu); give increasing (start, "
                       "end) pairs within its %zu bytes",
                       i, part.start, part.end, size);
            diag_exit(EXIT_FAILURE);
        }
        if (part.start == previous && parts.list.count > 0)
            parts.list.items[parts.list.count - 1].end = part.end;
        else if (part.start < part.end)
            ARRAY_PUSH(parts.list, part);
        previous = parts.list.count > 0 ? parts.list.items[parts.list.count - 1].end : 0;
    }
    return parts;
}

EXPORTED void *smpi_shared_malloc_parts(size_t size, const size_t *offsets, int count, const char *file, int line)
{
    struct rank *self = CALL_ENTER_TIMED("SMPI_PARTIAL_SHARED_MALLOC", __builtin_return_address(0));
    struct stretches parts = read_parts(size, offsets, count, file, line);
    struct array *array = arrays_of_line(file, line);
    void *block = NULL;
    if (job.config.folding.of_macros == FOLD_NOT || array->is_excluded || parts.list.count == 0) {
        free(parts.list.items);
        block = malloc(size);
    } else {
        block = partial_allocate(array, size, parts);
    }
    call_leave(self);
    return heap_checked(block, size);
}

/* Programs written for SimGrid call it directly. */
EXPORTED void *smpi_shared_malloc_partial(size_t size, const size_t *offsets, int count)
{
    return smpi_shared_malloc_parts(size, offsets, count, "smpi_shared_malloc_partial", 0);
}

EXPORTED void smpi_shared_free(void *block)
{
    heap_free(block);
}

struct shared_call {
    void *result;
    bool is_made;
};

static struct shared_call *shared_call(const char *function, const char *key)
{
    static struct map calls;
    char *name = xformat("%s\n%s", function, key ? key : "");
    struct shared_call *call = map_get_name(&calls, name);
    if (call) {
        free(name);
        return call;
    }
    call = xcalloc(1, sizeof *call);
    map_add_name(&calls, name, call);
    return call;
}

EXPORTED int smpi_shared_known_call(const char *function, const char *key)
{
    return shared_call(function, key)->is_made;
}

EXPORTED void *smpi_shared_get_call(const char *function, const char *key)
{
    return shared_call(function, key)->result;
}

EXPORTED void *smpi_shared_set_call(const char *function, const char *key, void *result)
{
    *shared_call(function, key) = (struct shared_call){result, true};
    return result;
}

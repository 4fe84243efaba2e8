#include "libsmpi/bindings/fortran_sections.h"

#include "libsmpi/job/folded.h"
#include "libsmpi/p2p/request.h"

#include <stdlib.h>
#include <string.h>

/* It has a type, or else the copies. */
struct section {
    struct section *next;
    struct grid grid;
    struct datatype *type;
    char *copy, *original; /* what the call works on, and what that held before */
};

/* The kind of one request, which it makes keep its copies in step with the arrays. */
struct keeper {
    struct request_kind kind;
    const struct request_kind *inner;
    struct section *sections;
};

bool section_is_scattered(const struct descriptor *descriptor)
{
    struct grid grid;
    grid_of(descriptor, &grid);
    return grid.rank > 0;
}

/* Like the packing of a derived datatype, work on sections is left out of the burst. */
static void end_pause(uint64_t start)
{
    if (call_is_in_burst(rank_current()->current))
        call_end_pause(start, 0);
}

static struct section *add_section(struct section **sections, const struct descriptor *descriptor)
{
    struct section *section = pool_alloc(sizeof *section);
    *section = (struct section){.next = *sections};
    grid_of(descriptor, &section->grid);
    *sections = section;
    return section;
}

static void copy_in(struct section *section)
{
    const struct grid *grid = &section->grid;
    if (!section->copy)
        return;
    for (size_t at = 0; at < grid->bytes; at += grid->run_bytes)
        memcpy(section->copy + at, grid->address + grid_offset(grid, at), grid->run_bytes);
    memcpy(section->original, section->copy, grid->bytes);
}

/* Only what the call has changed: the rest may be constant, or in use by another request. */
static void copy_out(struct section *section)
{
    const struct grid *grid = &section->grid;
    if (!section->copy || memcmp(section->copy, section->original, grid->bytes) == 0)
        return;
    for (size_t at = 0; at < grid->bytes; at += grid->run_bytes) {
        char *run = grid->address + grid_offset(grid, at);
        for (size_t i = 0; i < grid->run_bytes; i++)
            if (section->copy[at + i] != section->original[at + i])
                run[i] = section->copy[at + i];
    }
    memcpy(section->original, section->copy, grid->bytes);
}

static void for_each(struct section *sections, void (*act)(struct section *section))
{
    while (sections) {
        struct section *next = sections->next;
        act(sections);
        sections = next;
    }
}

static void free_section(struct section *section)
{
    if (section->type) {
        section->type->handles = 0;
        datatype_release(section->type);
    }
    free(section->copy);
    free(section->original);
    pool_free(section, sizeof *section);
}

static char *lowest_address(const struct grid *grid)
{
    char *address = grid->address;
    for (int i = 0; i < grid->rank; i++)
        if (grid->axes[i].stride < 0)
            address += grid->axes[i].stride * (ptrdiff_t)(grid->axes[i].count - 1);
    return address;
}

/* The bytes of a folded array mean nothing, so any of them will do. */
int section_copy(struct section **sections, const struct descriptor *descriptor, void **address)
{
    struct section *section = add_section(sections, descriptor);
    if (folded_zone_holds(descriptor->address)) {
        *address = lowest_address(&section->grid);
        return MPI_SUCCESS;
    }
    uint64_t pause = processor_ticks();
    section->copy = xmalloc(section->grid.bytes);
    section->original = xmalloc(section->grid.bytes);
    copy_in(section);
    end_pause(pause);
    *address = section->copy;
    return MPI_SUCCESS;
}

int section_describe(struct section **sections, const char *name, const struct descriptor *descriptor, MPI_Count count,
                     MPI_Datatype *datatype)
{
    struct datatype *type = datatype_behind(*datatype);
    if (!type || !type->committed || count <= 0 || type->layout.size == 0)
        return MPI_SUCCESS;
    struct section *section = add_section(sections, descriptor);
    int128 last = (int128)(count - 1) * type->layout.extent;
    int128 lower = type->layout.true_lower + (last < 0 ? last : 0);
    int128 upper = type->layout.true_upper + (last > 0 ? last : 0);
    if (lower < 0 || upper > (int128)section->grid.bytes)
        return error_raise(MPI_ERR_BUFFER,
                           "%s is an array section of %zu bytes, and %ld of its datatype reach outside it; lower the "
                           "count, or pass the section's first element",
                           name, section->grid.bytes, count);
    uint64_t pause = processor_ticks();
    section->type = grid_datatype(&section->grid, (size_t)count, type);
    end_pause(pause);
    *datatype = object_handle(&section->type->object);
    return MPI_SUCCESS;
}

int section_refuse(const char *name)
{
    return error_raise(MPI_ERR_BUFFER, "%s is an array section with gaps; pass a contiguous array to this call", name);
}

static struct keeper *keeper_of(const struct request *request)
{
    return CONTAINER_OF(request->kind, struct keeper, kind);
}

static int start(struct request *request)
{
    for_each(keeper_of(request)->sections, copy_in);
    return keeper_of(request)->inner->start(request);
}

static int report(struct request *request, MPI_Status *status)
{
    for_each(keeper_of(request)->sections, copy_out);
    return keeper_of(request)->inner->report(request, status);
}

static int destroy(struct request *request)
{
    struct keeper *keeper = keeper_of(request);
    request->kind = keeper->inner;
    for_each(keeper->sections, free_section);
    pool_free(keeper, sizeof *keeper);
    return request->kind->free(request);
}

static bool has_copy(const struct section *sections)
{
    while (sections && !sections->copy)
        sections = sections->next;
    return sections != NULL;
}

void sections_finish(struct section *sections, MPI_Request request)
{
    if (!sections)
        return;
    if (request == MPI_REQUEST_NULL || !has_copy(sections)) {
        uint64_t pause = processor_ticks();
        for_each(sections, copy_out);
        for_each(sections, free_section);
        end_pause(pause);
        return;
    }
    struct request *user = (struct request *)request;
    struct keeper *keeper = pool_alloc(sizeof *keeper);
    *keeper = (struct keeper){*user->kind, user->kind, sections};
    keeper->kind.start = start;
    keeper->kind.report = report;
    keeper->kind.free = destroy;
    user->kind = &keeper->kind;
}

#include "libsmpi/io/access.h"

#include "libsmpi/api/calls.h"
#include "libsmpi/construct/agreement.h"
#include "libsmpi/datatype/pack.h"
#include "libsmpi/io/consensus.h"
#include "libsmpi/io/real_access.h"
#include "libsmpi/io/two_phase.h"

static int check_way(const struct file *file, enum drive_way way)
{
    if (way == DRIVE_WRITE)
        return file_check_writable(file);
    if (file->amode & MPI_MODE_WRONLY)
        return error_raise(MPI_ERR_ACCESS, "'%s' was opened with MPI_MODE_WRONLY; to read it, use MPI_MODE_RDWR",
                           file->opening->name);
    return MPI_SUCCESS;
}

static int count_bytes(struct access *access)
{
    if (__builtin_mul_overflow(access->memory.count, access->translated->layout.size, &access->bytes))
        return error_raise(MPI_ERR_COUNT, "count is %zu, which makes more bytes than a file holds",
                           access->memory.count);
    if (access->bytes % (size_t)access->view.unit != 0)
        return error_raise(MPI_ERR_IO,
                           "count and datatype make %zu bytes, but the view's etype has %ld; access whole etypes",
                           access->bytes, access->view.unit);
    if (access->view.tile->layout.size == 0)
        access->bytes = 0;
    return MPI_SUCCESS;
}

int access_init(struct access *access, struct file *file, enum drive_way way, struct span memory)
{
    *access = (struct access){.file = file,
                              .way = way,
                              .view = file->view,
                              .hints = file->opening->hints,
                              .memory = memory,
                              .visits = file->is_atomic};
    int error = check_way(file, way);
    if (!error)
        error = representation_translate(file->view.representation, datatype_of(memory.layout), &access->translated);
    if (error)
        return error;
    object_retain(&file->object);
    object_retain(&datatype_of(memory.layout)->object);
    file_view_retain(&access->view);
    error = count_bytes(access);
    if (error)
        access_clear(access);
    return error;
}

void access_clear(struct access *access)
{
    if (access->comm)
        comm_release(access->comm);
    datatype_release(access->translated);
    datatype_release(datatype_of(access->memory.layout));
    file_view_release(&access->view);
    file_release(access->file);
}

/* Only span_pack and span_unpack know which parts of a buffer are folded. */
static bool is_packed_already(const struct access *access)
{
    return access->view.representation->kind == REPRESENTATION_NATIVE && !folding_has_begun &&
           datatype_is_contiguous(access->translated, access->memory.count);
}

static int move_data(struct rank *self, struct access *access, struct footprint *footprint)
{
    if (access->bytes == 0)
        return MPI_SUCCESS;
    bool writes = access->way == DRIVE_WRITE;
    bool is_direct = is_packed_already(access);
    bool converts = !is_direct && !span_is_folded(access->memory);
    struct rendering rendering = {access->view.representation, access->memory, access->translated, NULL};
    if (is_direct)
        rendering.packed =
            (char *)((uintptr_t)access->memory.address + (uintptr_t)access->translated->layout.true_lower);
    else if (converts)
        rendering.packed = xcalloc(access->bytes, 1);
    struct real_access real = {access->file->opening->real,        &access->view, access->way,
                               access->offset * access->view.unit, access->bytes, rendering.packed};
    int error = converts && writes ? representation_encode(&rendering) : MPI_SUCCESS;
    if (!error)
        error = real_access_perform(self, &real, footprint);
    if (!error && converts && !writes)
        error = representation_decode(&rendering, (size_t)footprint->bytes);
    if (converts)
        free(rendering.packed);
    if (error)
        *footprint = (struct footprint){0};
    access->moved_in_file = (size_t)footprint->bytes;
    access->moved_in_memory = representation_memory_bytes(&rendering, access->moved_in_file);
    access->file->has_written |= writes;
    return error;
}

/* A read that finds only the end of the file has still asked. */
static void charge_alone(struct rank *self, const struct access *access, struct footprint footprint)
{
    const struct striping *striping = &access->file->opening->striping;
    if (access->bytes > 0 && footprint.bytes == 0)
        cost_visit(self, striping);
    cost_access(self, striping, access->way, footprint, (enum hint_switch)access->hints.sieving[access->way],
                access->hints.sieve_buffer[access->way]);
}

/* The ranks' ranges interleave if together they are longer than the range that holds them all. */
static int charge_together(struct rank *self, const struct access *access, struct footprint own)
{
    uint64_t bounds[] = {own.bytes > 0 ? ~(uint64_t)own.first : 0, (uint64_t)own.end, access->way == DRIVE_READ,
                         access->way == DRIVE_WRITE};
    double sums[] = {own.bytes, own.pieces, (double)(own.end - own.first)};
    int error = agreement_maxima(self, access->comm, bounds, COUNT_OF(bounds));
    if (!error)
        error = consensus_sum(self, access->comm, COLLECTIVE_ALLREDUCE, sums, COUNT_OF(sums));
    if (error)
        return error;
    if (bounds[2] && bounds[3])
        return error_raise(MPI_ERR_NOT_SAME, "some ranks read while others write; " CONSENSUS_REMEDY);
    struct footprint all = {(int64_t)~bounds[0], (int64_t)bounds[1], sums[0], sums[1]};
    int64_t choice = access->hints.two_phase[access->way];
    bool interleave = sums[2] > (double)(all.end - all.first);
    if (all.bytes > 0 && (choice == HINT_ENABLE || (choice == HINT_AUTOMATIC && interleave)))
        return two_phase_charge(self, &(struct two_phase){access->comm, &access->file->opening->striping,
                                                          &access->hints, access->way, own, all});
    charge_alone(self, access, own);
    return MPI_SUCCESS;
}

/* A collective one first waits for all the ranks, so that it comes after what they did before it. */
int access_perform(struct rank *self, struct access *access)
{
    int error = access->comm ? mpi_barrier(self, access->comm, BLOCKING) : MPI_SUCCESS;
    if (error)
        return error;
    struct footprint footprint = {0};
    int own_error = file_view_check_range(&access->view, access->offset, access->bytes);
    if (!own_error)
        own_error = move_data(self, access, &footprint);
    /* Other ranks raise their errors while this one waits. */
    char *explanation = own_error ? xstrdup(error_explanation()) : NULL;
    for (int i = 0; i < access->visits && footprint.bytes > 0; i++)
        cost_visit(self, &access->file->opening->striping);
    if (access->comm)
        error = charge_together(self, access, footprint);
    else if (!own_error)
        charge_alone(self, access, footprint);
    if (own_error)
        error = error_raise(own_error, "%s", explanation);
    free(explanation);
    return error;
}

#include "libsmpi/loader/image.h"

#include "kernel/context/processor.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum {
    /* A smaller image is faster to copy than to map and fault in, and its copy needs no memory area. */
    LEAST_MAPPED_BYTES = 64 * KIB,
    /* Huge pages suit images with no more than this untouched. */
    DENSE_SLACK_BYTES = 16 * KIB,
    ANY_ACCESS = PROT_READ | PROT_WRITE | PROT_EXEC,
};

static char *reserve_in_zone(size_t bytes, size_t alignment)
{
    static uintptr_t unused = PROCESSOR_FREE_ZONE_START;
    uintptr_t start = round_up(unused, alignment);
    int flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_FIXED_NOREPLACE;
    if (start + bytes > PROCESSOR_FREE_ZONE_END ||
        mmap((void *)start, bytes, ANY_ACCESS, flags, -1, 0) != (void *)start)
        return memory_reserve(bytes, alignment, ANY_ACCESS);
    unused = start + bytes;
    return (char *)start;
}

static void store(char *address, uint64_t value)
{
    memcpy(address, &value, sizeof value);
}

static void copy_files(const struct program *program, char *image)
{
    for (const struct module *module = program->modules.items; module < program->modules.items + program->modules.count;
         module++) {
        const struct elf_file *file = module->file;
        for (const Elf64_Phdr *segment = file->segments; segment < file->segments + file->segment_count; segment++)
            if (segment->p_type == PT_LOAD)
                memcpy(image + module->offset + segment->p_vaddr, file->bytes + segment->p_offset, segment->p_filesz);
    }
}

static void store_constants(const struct program *program, char *image, size_t from, size_t to)
{
    for (const struct fixup *fixup = program->constants.items;
         fixup < program->constants.items + program->constants.count; fixup++)
        if (fixup->offset >= from && fixup->offset < to)
            store(image + fixup->offset, fixup->value);
}

/* A file in memory that holds the first `bytes` of so many images. -1 if the system refuses. */
static int make_template(const struct program *program, size_t copies, size_t bytes)
{
    int file = memfd_create("smpi-images", MFD_CLOEXEC);
    char *images = MAP_FAILED;
    if (file >= 0 && ftruncate(file, (off_t)(copies * bytes)) == 0)
        images = mmap(NULL, copies * bytes, ANY_ACCESS, MAP_SHARED, file, 0);
    if (images == MAP_FAILED) {
        close(file);
        return -1;
    }
    for (size_t i = 0; i < copies; i++) {
        copy_files(program, images + i * bytes);
        store_constants(program, images + i * bytes, 0, bytes);
    }
    munmap(images, copies * bytes);
    return file;
}

static bool map_template(const struct program *program, size_t rank, size_t copies)
{
    return mmap(program_image(program, rank), copies * program->mapped_bytes, ANY_ACCESS,
                MAP_PRIVATE | MAP_FIXED | MAP_NORESERVE, program->template_file, 0) != MAP_FAILED;
}

/* Each program may take half of the memory areas that are left for images. Where that is less than one for each
 * rank, a template holds several images. Where it is two, trailing zeros stay anonymous memory, which is faster. */
static bool map_images(struct program *program)
{
    static size_t areas_left;
    if (areas_left == 0)
        areas_left = memory_area_limit() * 3 / 4 + 2;
    size_t count = program->range.ready;
    size_t affordable = (areas_left + 1) / 2;
    size_t copies = (count + affordable - 1) / affordable;
    bool spares_zeros = 2 * count <= affordable && program->image_bytes - program->file_bytes > LEAST_MAPPED_BYTES;
    size_t bytes = spares_zeros ? round_up(program->file_bytes, PAGE_BYTES) : program->image_bytes;
    program->template_file = make_template(program, copies, bytes);
    if (program->template_file < 0)
        return true;
    program->mapped_bytes = bytes;
    bool good = true;
    for (size_t done = 0; done < count && good; done += copies)
        good = map_template(program, program->range.first + done, count - done < copies ? count - done : copies);
    if (count == program->range.count)
        close(program->template_file);
    areas_left -= (spares_zeros ? 2 * count : count / copies) - 1;
    return good;
}

void images_crowd(struct program *program)
{
    size_t alignment = PROCESSOR_LINE_BYTES;
    for (size_t i = 0; i < program->modules.count; i++) {
        size_t needed = elf_file_alignment(program->modules.items[i].file);
        alignment = needed > alignment ? needed : alignment;
    }
    if (program->image_bytes < LEAST_MAPPED_BYTES)
        program->image_bytes = round_up(program->used_bytes, alignment);
}

bool images_reserve(struct program *program, struct image_range range)
{
    size_t bytes = 0;
    errno = ENOMEM;
    if (!__builtin_mul_overflow(program->image_bytes, range.count, &bytes) && bytes < PTRDIFF_MAX)
        program->images = reserve_in_zone(bytes, round_up(program->alignment, HUGE_PAGE_BYTES));
    bool copied = program->file_bytes < LEAST_MAPPED_BYTES;
    if (program->images) {
        program->range = range;
        bool dense =
            copied && !program_is_plugin(program) && program->image_bytes - program->file_bytes <= DENSE_SLACK_BYTES;
        madvise(program->images, dense ? range.ready * program->image_bytes : bytes,
                dense ? MADV_HUGEPAGE : MADV_NOHUGEPAGE);
    }
    if (program->images && (copied || map_images(program)))
        return true;
    return diag_error(
        NO_PLACE,
        "cannot reserve %zu copies of a program of %zu KiB (%s); use fewer ranks or smaller globals, or lift "
        "ulimit -v and ulimit -d and let -fold SIZE keep the memory down",
        range.count, program->image_bytes / KIB, strerror(errno));
}

static void apply_late_fixup(const struct late_fixup *fixup, char *image, size_t rank)
{
    uintptr_t source = location_address(fixup->source, rank);
    if (fixup->kind == COPY_VARIABLE)
        memcpy(image + fixup->offset, (const void *)source, fixup->amount);
    else
        store(image + fixup->offset,
              fixup->amount + (fixup->kind == STORE_RESOLVED ? ((uintptr_t(*)(void))source)() : source));
}

void image_build(const struct program *program, size_t rank)
{
    char *image = program_image(program, rank);
    if (program->mapped_bytes == 0)
        copy_files(program, image);
    else if (rank >= program->range.first + program->range.ready && !map_template(program, rank, 1))
        diag_fatal("cannot map the program of rank %zu (%s); spawn fewer ranks, or raise vm.max_map_count", rank,
                   strerror(errno));
    if (program->mapped_bytes < program->image_bytes)
        store_constants(program, image, program->mapped_bytes, program->image_bytes);
    for (size_t i = 0; i < program->addresses.count; i++)
        store(image + program->addresses.items[i].offset, (uintptr_t)image + program->addresses.items[i].value);
    /* A resolver may use any address, and a variable may hold what a resolver returns. */
    for (unsigned kind = STORE_ADDRESS; kind <= COPY_VARIABLE; kind++)
        for (size_t i = 0; i < program->late_fixups.count; i++)
            if (program->late_fixups.items[i].kind == kind)
                apply_late_fixup(&program->late_fixups.items[i], image, rank);
}

void image_copy_again(const struct program *program, size_t rank, const void *variable)
{
    for (size_t i = 0; i < program->late_fixups.count; i++) {
        const struct late_fixup *fixup = &program->late_fixups.items[i];
        if (fixup->kind == COPY_VARIABLE && location_address(fixup->source, rank) == (uintptr_t)variable)
            apply_late_fixup(fixup, program_image(program, rank), rank);
    }
}

void image_discard(const struct program *program, size_t rank)
{
    madvise(program_image(program, rank), program->image_bytes, MADV_DONTNEED);
}

void image_init_thread_data(const struct program *program, size_t rank, char *end)
{
    for (size_t i = 0; i < program->modules.count; i++) {
        const struct module *module = &program->modules.items[i];
        const Elf64_Phdr *segment = module->tls_depth ? elf_file_segment(module->file, PT_TLS) : NULL;
        if (segment) {
            memset(end - module->tls_depth, 0, segment->p_memsz);
            memcpy(end - module->tls_depth, module_start(module, rank) + segment->p_vaddr, segment->p_filesz);
        }
    }
}

/* The entry point looks for its arguments on the stack, but only to hand them to us, and we have our own. */
void image_enter(const struct program *program, size_t rank)
{
    const struct module *executable = &program->modules.items[0];
    ((any_function *)(uintptr_t)(module_start(executable, rank) + executable->file->header->e_entry))();
    abort();
}

typedef void constructor(int argc, char **argv, char **environment);

static void run_array(const char *start, const uint64_t *dynamic, int array_tag, int size_tag, int argc, char **argv)
{
    constructor *const *array = (constructor *const *)(start + dynamic[array_tag]);
    for (size_t i = 0; i < dynamic[size_tag] / sizeof *array; i++)
        array[i](argc, argv, environ);
}

void image_run_constructors(const struct program *program, size_t rank, int argc, char **argv)
{
    run_array(module_start(program->modules.items, rank), program->modules.items[0].file->dynamic, DT_PREINIT_ARRAY,
              DT_PREINIT_ARRAYSZ, argc, argv);
    for (size_t i = 0; i < program->start_order.count; i++) {
        const struct module *module = &program->modules.items[program->start_order.items[i]];
        const uint64_t *dynamic = module->file->dynamic;
        const char *start = module_start(module, rank);
        if (dynamic[DT_INIT])
            ((constructor *)(uintptr_t)(start + dynamic[DT_INIT]))(argc, argv, environ);
        run_array(start, dynamic, DT_INIT_ARRAY, DT_INIT_ARRAYSZ, argc, argv);
    }
}

void image_run_destructors(const struct program *program, size_t rank)
{
    for (size_t i = program->start_order.count; i-- > 0;) {
        const struct module *module = &program->modules.items[program->start_order.items[i]];
        const uint64_t *dynamic = module->file->dynamic;
        const char *start = module_start(module, rank);
        any_function *const *array = (any_function *const *)(start + dynamic[DT_FINI_ARRAY]);
        for (size_t j = dynamic[DT_FINI_ARRAYSZ] / sizeof *array; j-- > 0;)
            array[j]();
        if (dynamic[DT_FINI])
            ((any_function *)(uintptr_t)(start + dynamic[DT_FINI]))();
    }
}

/* The linker stores the distance from the thread pointer to a module's block in place of the module's number. */
static void *thread_local_address(const int64_t block_and_offset[2])
{
    return processor_thread_pointer() + block_and_offset[0] + block_and_offset[1];
}

const struct replacement image_replacements[] = {REPLACE(__tls_get_addr, thread_local_address), {0}};

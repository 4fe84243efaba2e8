#include "libsmpi/loader/image.h"

#include "kernel/context/processor.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum {
    /* A smaller piece is faster to copy than to map and fault in, and its copy needs no memory area. */
    LEAST_MAPPED_BYTES = 64 * KIB,
    AREAS_OF_A_MAPPING = 2,
    /* Huge pages suit images with no more than this untouched. */
    DENSE_SLACK_BYTES = 16 * KIB,
};

static struct piece *largest_copied_piece(const struct program *program)
{
    struct piece *largest = NULL;
    for (size_t i = 0; i < program->pieces.count; i++) {
        struct piece *piece = &program->pieces.items[i];
        if (!piece->mapped && piece->offset % PAGE_BYTES == piece->file_offset % PAGE_BYTES &&
            (!largest || piece->bytes > largest->bytes))
            largest = piece;
    }
    return largest;
}

static void choose_mapped_pieces(struct program *program, size_t count)
{
    size_t affordable = memory_area_limit() * 3 / 5 / (count * AREAS_OF_A_MAPPING);
    for (; affordable > 0; affordable--) {
        struct piece *piece = largest_copied_piece(program);
        if (!piece || piece->bytes < LEAST_MAPPED_BYTES)
            return;
        piece->mapped = true;
    }
}

static bool is_dense(const struct program *program)
{
    size_t copied = 0;
    for (size_t i = 0; i < program->pieces.count; i++)
        if (!program->pieces.items[i].mapped)
            copied += program->pieces.items[i].bytes;
    return copied + DENSE_SLACK_BYTES >= program->image_bytes;
}

bool images_reserve(struct images *images, struct program *program, size_t count)
{
    size_t bytes = 0;
    char *base = NULL;
    errno = ENOMEM;
    if (!__builtin_mul_overflow(program->image_bytes, count, &bytes) && bytes < PTRDIFF_MAX)
        base = memory_reserve(bytes, round_up(program->alignment, HUGE_PAGE_BYTES), PROT_READ | PROT_WRITE | PROT_EXEC);
    if (!base)
        return diag_error(NO_PLACE,
                          "cannot reserve %zu copies of a program of %zu KiB (%s); use fewer ranks or smaller globals",
                          count, program->image_bytes / KIB, strerror(errno));
    choose_mapped_pieces(program, count);
    madvise(base, bytes, is_dense(program) ? MADV_HUGEPAGE : MADV_NOHUGEPAGE);
    *images = (struct images){program, base, count};
    return true;
}

static bool map_piece(const struct piece *piece, char *image)
{
    size_t lead = piece->offset % PAGE_BYTES;
    char *start = image + piece->offset - lead;
    size_t bytes = round_up(lead + piece->bytes, PAGE_BYTES);
    if (mmap(start, bytes, piece->protection, MAP_PRIVATE | MAP_FIXED | MAP_NORESERVE, piece->file->descriptor,
             (off_t)(piece->file_offset - lead)) == MAP_FAILED)
        return false;
    if (piece->zeros_follow && (piece->protection & PROT_WRITE))
        memset(start + lead + piece->bytes, 0, bytes - lead - piece->bytes);
    return true;
}

static void store(char *address, uint64_t value)
{
    memcpy(address, &value, sizeof value);
}

static void relocate(const struct program *program, char *image)
{
    for (size_t i = 0; i < program->constants.count; i++)
        store(image + program->constants.items[i].offset, program->constants.items[i].value);
    for (size_t i = 0; i < program->addresses.count; i++)
        store(image + program->addresses.items[i].offset, (uintptr_t)image + program->addresses.items[i].value);
    for (size_t i = 0; i < program->resolved.count; i++) {
        const struct fixup *fixup = &program->resolved.items[i];
        uint64_t addend = 0;
        memcpy(&addend, image + fixup->offset, sizeof addend);
        store(image + fixup->offset, addend + ((uintptr_t(*)(void))(uintptr_t)(image + fixup->value))());
    }
    for (size_t i = 0; i < program->copied_variables.count; i++) {
        const struct copied_variable *copy = &program->copied_variables.items[i];
        uintptr_t source = (copy->source_in_image ? (uintptr_t)image : 0) + copy->source;
        memcpy(image + copy->offset, (const void *)source, copy->bytes);
    }
}

char *images_build(const struct images *images, size_t index)
{
    const struct program *program = images->program;
    char *image = images->base + index * program->image_bytes;
    for (size_t i = 0; i < program->pieces.count; i++) {
        const struct piece *piece = &program->pieces.items[i];
        if (!piece->mapped || !map_piece(piece, image))
            memcpy(image + piece->offset, piece->file->bytes + piece->file_offset, piece->bytes);
    }
    relocate(program, image);
    return image;
}

const struct module *images_find(const struct images *images, const void *address, char **start)
{
    const struct program *program = images->program;
    size_t distance = (uintptr_t)address - (uintptr_t)images->base;
    if (!program || distance / program->image_bytes >= images->count)
        return NULL;
    size_t offset = distance % program->image_bytes;
    for (size_t i = 0; i < program->modules.count; i++) {
        const struct module *module = &program->modules.items[i];
        if (offset - module->offset < module->bytes) {
            *start = images->base + (distance - offset) + module->offset;
            return module;
        }
    }
    return NULL;
}

void image_init_thread_data(const struct program *program, const char *image, char *end)
{
    memset(end - program->tls_bytes, 0, program->tls_bytes);
    for (size_t i = 0; i < program->modules.count; i++) {
        const struct module *module = &program->modules.items[i];
        const Elf64_Phdr *segment = module->tls_depth ? elf_file_segment(module->file, PT_TLS) : NULL;
        if (segment)
            memcpy(end - module->tls_depth, image + module->offset + segment->p_vaddr, segment->p_filesz);
    }
}

/* The entry point looks for its arguments on the stack, but only to hand them to us, and we have our own. */
void image_enter(const struct program *program, const char *image)
{
    ((any_function *)(uintptr_t)(image + program->modules.items[0].file->header->e_entry))();
    abort();
}

typedef void constructor(int argc, char **argv, char **environment);

static void run_array(const char *start, const uint64_t *dynamic, int array_tag, int size_tag, int argc, char **argv)
{
    constructor *const *array = (constructor *const *)(start + dynamic[array_tag]);
    for (size_t i = 0; i < dynamic[size_tag] / sizeof *array; i++)
        array[i](argc, argv, environ);
}

void image_run_constructors(const struct program *program, const char *image, int argc, char **argv)
{
    run_array(image, program->modules.items[0].file->dynamic, DT_PREINIT_ARRAY, DT_PREINIT_ARRAYSZ, argc, argv);
    for (size_t i = 0; i < program->start_order.count; i++) {
        const struct module *module = &program->modules.items[program->start_order.items[i]];
        const uint64_t *dynamic = module->file->dynamic;
        const char *start = image + module->offset;
        if (dynamic[DT_INIT])
            ((constructor *)(uintptr_t)(start + dynamic[DT_INIT]))(argc, argv, environ);
        run_array(start, dynamic, DT_INIT_ARRAY, DT_INIT_ARRAYSZ, argc, argv);
    }
}

void image_run_destructors(const struct program *program, const char *image)
{
    for (size_t i = program->start_order.count; i-- > 0;) {
        const struct module *module = &program->modules.items[program->start_order.items[i]];
        const uint64_t *dynamic = module->file->dynamic;
        const char *start = image + module->offset;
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

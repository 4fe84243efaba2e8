/* libsmpi/loader/image.h: the ranks' copies of the program, side by side in one reservation. */
#ifndef LIBSMPI_LOADER_IMAGE_H
#define LIBSMPI_LOADER_IMAGE_H

#include "libsmpi/loader/program.h"

struct images {
    const struct program *program;
    char *base;
    size_t count;
};

/* Also chooses which pieces are mapped. Returns false after reporting an error. */
bool images_reserve(struct images *images, struct program *program, size_t count);
/* Fills and relocates one image, and returns its address. */
char *images_build(const struct images *images, size_t index);
/* The module that holds an address, in any image, and where that copy of it starts. NULL if none does. */
const struct module *images_find(const struct images *images, const void *address, char **start);

/* Writes the first values of the thread-local variables into the `tls_bytes` below `end`. */
void image_init_thread_data(const struct program *program, const char *image, char *end);
/* Jumps to the executable's entry point, which calls __libc_start_main. */
_Noreturn void image_enter(const struct program *program, const char *image);
void image_run_constructors(const struct program *program, const char *image, int argc, char **argv);
void image_run_destructors(const struct program *program, const char *image);

/* Replaces __tls_get_addr. */
extern const struct replacement image_replacements[];

#endif

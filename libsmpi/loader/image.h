/* libsmpi/loader/image.h: the ranks' copies of a program.
 *
 * A small image is copied from the files. A large one is a private mapping of a template, in which all that does not
 * depend on its address is done already: so it costs one memory area however many modules it has, and only the pages
 * that its rank writes. Images lie in the processor's free zone while there is room. */
#ifndef LIBSMPI_LOADER_IMAGE_H
#define LIBSMPI_LOADER_IMAGE_H

#include "libsmpi/loader/program.h"

/* Lets small images share pages. That slows their code, since a store near it makes the processor fetch it again.
 * It comes before images_reserve. */
void images_crowd(struct program *program);
/* Returns false after reporting an error. */
bool images_reserve(struct program *program, struct image_range range);

/* Fills and relocates a rank's image. Those of the programs that it needs must have been built. */
void image_build(const struct program *program, size_t rank);
/* An executable that was not compiled with -fPIC holds copies of libc's variables. This brings one up to date. */
void image_copy_again(const struct program *program, size_t rank, const void *variable);
/* Leaves it as it was before it was built. */
void image_discard(const struct program *program, size_t rank);

/* Writes the first values of the program's thread-local variables, for a thread pointer at `end`. */
void image_init_thread_data(const struct program *program, size_t rank, char *end);
/* Jumps to the executable's entry point, which calls __libc_start_main. */
_Noreturn void image_enter(const struct program *program, size_t rank);
void image_run_constructors(const struct program *program, size_t rank, int argc, char **argv);
void image_run_destructors(const struct program *program, size_t rank);

/* Replaces __tls_get_addr. */
extern const struct replacement image_replacements[];

#endif

/* libsmpi/loader/launcher.h: what smpirun and the library agree on. It is not for programs. */
#ifndef LIBSMPI_LOADER_LAUNCHER_H
#define LIBSMPI_LOADER_LAUNCHER_H

#include <dlfcn.h>
#include <link.h>
#include <stdbool.h>
#include <stddef.h>

#define EXPORTED __attribute__((visibility("default")))

/* A program's thread-local data lies at fixed distances below the thread pointer, where the launcher's own would
 * be. So the launcher's is one array of this size, which it never uses: the window. A job that needs more
 * starts again, with a larger one. */
enum { LAUNCHER_TLS_BYTES = 64 * 1024, LAUNCHER_TLS_ALIGNMENT = 4096 };

/* Runs the job that the command line describes, and ends the process. */
EXPORTED _Noreturn void smpi_launcher_main(int argc, char **argv, char *tls_window);

/* Unwinders find a function's tables through two functions. The launcher wraps libc's, and asks these
 * for the images' modules, which the system knows nothing of. */
typedef int module_visitor(struct dl_phdr_info *module, size_t size, void *context);
struct dl_find_object;
EXPORTED int smpi_launcher_iterate_modules(module_visitor *visit, void *context);
EXPORTED bool smpi_launcher_find_module(void *address, struct dl_find_object *result);

#endif

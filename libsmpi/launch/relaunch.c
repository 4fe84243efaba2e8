#include "libsmpi/launch/relaunch.h"

#include "kernel/base/installation.h"
#include "libsmpi/debug/debug.h"
#include "libsmpi/loader/launcher.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

static const char FORMER_PRELOAD[] = "SMPI_FORMER_PRELOAD";

static _Noreturn void replace_process(const char *const *first_words, char *const *other_words)
{
    ARRAY_OF(const char *) words = {0};
    for (; *first_words; first_words++)
        ARRAY_PUSH(words, *first_words);
    do
        ARRAY_PUSH(words, *other_words);
    while (*other_words++);
    execv(words.items[0], (char *const *)words.items);
    diag_fatal("cannot run %s: %s; check the installation", words.items[0], strerror(errno));
}

/* The wrapper is a command, for the shell to split. The other words reach it as they are. */
void relaunch_under_wrapper(const struct command_line *line)
{
    const char *shell[] = {
        "/bin/sh", "-c", xformat("exec %s \"$@\"", line->wrapper), "smpirun", installation_executable(), NULL};
    replace_process(shell, line->unwrapped.items);
}

static void add_preload(const char *library, bool first)
{
    const char *former = getenv("LD_PRELOAD");
    if (!former)
        former = "";
    setenv(FORMER_PRELOAD, former, false);
    /* The list is split at spaces, so such a path is named by a descriptor. */
    char *name = strpbrk(library, " :") ? xformat("/proc/self/fd/%d", open(library, O_RDONLY)) : xstrdup(library);
    setenv("LD_PRELOAD", xformat("%s:%s", first ? name : former, first ? former : name), true);
}

void relaunch_tidy_up(void)
{
    const char *former = getenv(FORMER_PRELOAD);
    if (former && *former)
        setenv("LD_PRELOAD", former, true);
    else if (former)
        unsetenv("LD_PRELOAD");
    unsetenv(FORMER_PRELOAD);
}

void relaunch_for_sanitizer(const char *program, char **argv)
{
    char *library = getenv(FORMER_PRELOAD) ? NULL : debug_missing_sanitizer(program);
    if (!library)
        return;
    add_preload(library, true);
    replace_process((const char *[]){installation_executable(), NULL}, argv + 1);
}

/* A large window would cost every job its memory, so a job that needs one runs in a copy of the launcher that asks
 * for it. The copy is in no folder, and must be told where the library is. */
void relaunch_for_window(char **argv)
{
    size_t tls_bytes = 0;
    for (const struct program *program = first_program; program; program = program->next_executable)
        tls_bytes = program->tls_bytes > tls_bytes ? program->tls_bytes : tls_bytes;
    if (tls_bytes <= window_bytes())
        return;
    const char *problem = NULL;
    struct elf_file *launcher = elf_file_open("/proc/self/exe", &problem);
    int copy = memfd_create("smpirun", 0);
    Dl_info library;
    if (!launcher || copy < 0 || !dladdr(&job, &library))
        diag_fatal("cannot make room for %zu bytes of thread-local variables: %s", tls_bytes, strerror(errno));
    size_t index = (size_t)(elf_file_segment(launcher, PT_TLS) - launcher->segments);
    Elf64_Phdr segment = launcher->segments[index];
    segment.p_memsz = round_up(tls_bytes + LAUNCHER_TLS_BYTES, LAUNCHER_TLS_ALIGNMENT);
    if (write(copy, launcher->bytes, launcher->size) != (ssize_t)launcher->size ||
        pwrite(copy, &segment, sizeof segment, (off_t)(launcher->header->e_phoff + index * sizeof segment)) < 0)
        memory_exhausted(launcher->size);
    add_preload(library.dli_fname, false);
    replace_process((const char *[]){xformat("/proc/self/fd/%d", copy), NULL}, argv + 1);
}

/* If not, a preloaded profiler has brought us into a shell or the like. */
static bool executable_needs_us(void)
{
    const char *problem = NULL;
    struct elf_file *file = elf_file_open("/proc/self/exe", &problem);
    bool found = false;
    for (size_t i = 0; file && i < file->needed.count; i++)
        found |= strncmp(file->needed.items[i], "libsmpi.so", strlen("libsmpi.so")) == 0;
    if (file)
        elf_file_close(file);
    return found;
}

/* glibc gives constructors the program's arguments. The library may also have been opened by a process that only
 * wants to look at it, and then MPI is not among the program's own symbols. */
__attribute__((constructor)) static void relaunch_if_run_directly(int argc, char **argv)
{
    void *program = dlopen(NULL, RTLD_LAZY);
    Dl_info library;
    if (argc < 1 || dlsym(program, "smpi_launcher_is_here") || !dlsym(program, "PMPI_Init") || !dladdr(&job, &library))
        return;
    if (getenv("LD_PRELOAD") && !executable_needs_us())
        return;
    char *folder = installation_folder(library.dli_fname, INSTALLED_LIBDIR, INSTALLED_BINDIR);
    const char *launcher[] = {xformat("%s/smpirun", folder), "-np", "1", "--", installation_executable(), NULL};
    replace_process(launcher, argv + 1);
}

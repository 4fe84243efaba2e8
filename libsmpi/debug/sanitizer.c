/* AddressSanitizer must be in the process from its start, and does not know of ranks. */
#include "libsmpi/debug/debug.h"

#include "libsmpi/failure/failure.h"
#include "libsmpi/loader/search.h"

#include <dlfcn.h>
#include <string.h>

static uintptr_t find(const char *name)
{
    return (uintptr_t)dlsym(RTLD_DEFAULT, name);
}

char *debug_missing_sanitizer(const char *path)
{
    const char *problem = NULL;
    struct elf_file *file = find("__asan_init") ? NULL : elf_file_open(path, &problem);
    char *found = NULL;
    for (size_t i = 0; file && !found && i < file->needed.count; i++) {
        const char *name = file->needed.items[i];
        bool is_sanitizer = strncmp(name, "libasan.", strlen("libasan.")) == 0 || strstr(name, "libclang_rt.asan");
        struct elf_file *library = is_sanitizer ? search_library(name, file, file) : NULL;
        if (library) {
            found = xstrdup(library->real_path);
            elf_file_close(library);
        }
    }
    if (file)
        elf_file_close(file);
    return found;
}

static void name_rank(void)
{
    if (job.running)
        diag_error(NO_PLACE, "the sanitizer stopped rank %s at %.9f s", rank_name(job.running).text,
                   rank_actor(job.running)->date);
    else if (job.delivery)
        failure_report_delivery("stopped by the sanitizer");
    diag_exit(1);
}

void debug_prepare_sanitizer(void)
{
    if (!find("__asan_init"))
        return;
    ((void (*)(void (*)(void)))find("__sanitizer_set_death_callback"))(name_rank);
}

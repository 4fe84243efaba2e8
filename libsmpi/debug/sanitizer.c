/* AddressSanitizer must be in the process from its start, and must know which stack is in use. */
#include "libsmpi/debug/debug.h"

#include "libsmpi/failure/failure.h"
#include "libsmpi/loader/search.h"

#include <dlfcn.h>
#include <string.h>

static void (*start_switch)(void **fake_stack, const void *bottom, size_t bytes);
static void (*finish_switch)(void *fake_stack, const void **old_bottom, size_t *old_bytes);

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

/* Our own code is not instrumented, so it is enough to tell it after the fact. */
static void announce_stack(struct stack stack)
{
    void *fake_stack = NULL;
    start_switch(&fake_stack, stack.bottom, (size_t)(stack.top - stack.bottom));
    finish_switch(fake_stack, NULL, NULL);
}

static void name_rank(void)
{
    if (job.running)
        diag_error(NO_PLACE, "the sanitizer stopped rank %d at %.9f s", rank_number(job.running),
                   rank_actor(job.running)->date);
    else if (job.delivery)
        failure_report_delivery("stopped by the sanitizer");
    diag_exit(1);
}

void debug_prepare_sanitizer(void)
{
    if (!find("__asan_init"))
        return;
    start_switch = (void (*)(void **, const void *, size_t))find("__sanitizer_start_switch_fiber");
    finish_switch = (void (*)(void *, const void **, size_t *))find("__sanitizer_finish_switch_fiber");
    ((void (*)(void (*)(void)))find("__sanitizer_set_death_callback"))(name_rank);
    job.announce_stack = announce_stack;
}

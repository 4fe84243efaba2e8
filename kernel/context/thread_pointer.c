/* glibc gives the two sizes only through symbols that it keeps for debuggers and sanitizers. */
#include "kernel/context/thread_pointer.h"

#include "kernel/base/memory.h"
#include "kernel/context/processor.h"

#include <dlfcn.h>
#include <string.h>

/* Up to glibc 2.33, which did not export it. */
enum { OLD_CONTROL_BYTES = 2304 };

static size_t control_bytes, data_bytes;

size_t thread_pointer_room(void)
{
    if (control_bytes == 0) {
        const uint32_t *exported_bytes = dlsym(RTLD_DEFAULT, "_thread_db_sizeof_pthread");
        uintptr_t get_sizes = (uintptr_t)dlsym(RTLD_DEFAULT, "_dl_get_tls_static_info");
        if (!get_sizes)
            diag_fatal(
                "this version of glibc does not say how large a thread's data is; run the program with one thread");
        size_t alignment = 0;
        ((void (*)(size_t *, size_t *))get_sizes)(&data_bytes, &alignment);
        control_bytes = exported_bytes ? *exported_bytes : OLD_CONTROL_BYTES;
        data_bytes -= control_bytes;
    }
    return round_up(data_bytes, PAGE_BYTES) + round_up(control_bytes, PAGE_BYTES);
}

char *thread_pointer_copy(const char *original, char *end, size_t skipped_bytes)
{
    char *pointer = end - round_up(control_bytes, PAGE_BYTES);
    memcpy(pointer - data_bytes, original - data_bytes, data_bytes - skipped_bytes);
    memcpy(pointer, original, control_bytes);
    struct processor_control_block *block = (struct processor_control_block *)pointer;
    block->pointer = pointer;
    block->self = pointer;
    return pointer;
}

void thread_pointer_set(char *pointer, const char *previous)
{
    /* dlopen may have moved the table. */
    ((struct processor_control_block *)pointer)->modules = ((const struct processor_control_block *)previous)->modules;
    processor_set_thread_pointer(pointer);
}

#include "kernel/base/memory.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

static const char *remedy = "use fewer ranks or processes, or a smaller problem";

void memory_set_remedy(const char *text)
{
    remedy = text;
}

void memory_exhausted(size_t bytes)
{
    diag_fatal("out of memory, asking for %zu more bytes; %s", bytes, remedy);
}

static void *checked(void *block, size_t bytes)
{
    if (!block)
        memory_exhausted(bytes);
    return block;
}

void *xmalloc(size_t bytes)
{
    return checked(malloc(bytes ? bytes : 1), bytes);
}

void *xcalloc(size_t count, size_t size)
{
    return checked(calloc(count ? count : 1, size), count * size);
}

void *xcalloc_aligned(size_t count, size_t size)
{
    return memset(checked(aligned_alloc(size & -size, count * size), count * size), 0, count * size);
}

char *xstrdup(const char *text)
{
    return checked(strdup(text), strlen(text));
}

char *xformat(const char *format, ...)
{
    char *text = NULL;
    va_list values;
    va_start(values, format);
    int length = vasprintf(&text, format, values);
    va_end(values);
    return checked(length < 0 ? NULL : text, strlen(format));
}

void *memory_grow(void *items, size_t *capacity, size_t item_size)
{
    *capacity = *capacity ? 2 * *capacity : 8;
    return checked(reallocarray(items, *capacity, item_size), *capacity * item_size);
}

void *memory_reserve(size_t bytes, size_t alignment, int protection)
{
    char *start = mmap(NULL, bytes + alignment, protection, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (start == MAP_FAILED)
        return NULL;
    return start + (round_up((uintptr_t)start, alignment) - (uintptr_t)start);
}

size_t memory_area_limit(void)
{
    char text[32] = "65530";
    FILE *file = fopen("/proc/sys/vm/max_map_count", "re");
    if (file) {
        if (!fgets(text, sizeof text, file))
            text[0] = '\0';
        fclose(file);
    }
    return strtoul(text, NULL, 10);
}

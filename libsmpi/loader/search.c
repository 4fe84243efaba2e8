#include "libsmpi/loader/search.h"

#include "kernel/context/processor.h"

#include <dlfcn.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char *const SYSTEM_ROOTS[] = {"", "/usr"};
static const char *const SYSTEM_FOLDERS[] = {PROCESSOR_LIBRARY_FOLDERS};

/* A file that is not a library for this processor is passed over. Frees `path`. */
static struct elf_file *try_path(char *path)
{
    const char *problem = NULL;
    struct elf_file *file = elf_file_open(path, &problem);
    free(path);
    return file;
}

static char *path_in_folder(const char *folder, const char *name, const struct elf_file *owner)
{
    static const char *const origins[] = {"$ORIGIN", "${ORIGIN}"};
    for (size_t i = 0; i < COUNT_OF(origins); i++) {
        char *real = strncmp(folder, origins[i], strlen(origins[i])) == 0 ? xstrdup(owner->real_path) : NULL;
        if (real) {
            char *path = xformat("%s%s/%s", dirname(real), folder + strlen(origins[i]), name);
            free(real);
            return path;
        }
    }
    return xformat("%s/%s", *folder ? folder : ".", name);
}

static struct elf_file *try_folders(const char *list, const char *name, const struct elf_file *owner)
{
    if (!list || !*list)
        return NULL;
    struct elf_file *file = NULL;
    char *copy = xstrdup(list);
    for (char *rest = copy; rest && !file;)
        file = try_path(path_in_folder(strsep(&rest, ":"), name, owner));
    free(copy);
    return file;
}

/* The layout that ldconfig writes. Strings are given by their offset in the file. */
struct cache {
    char magic[20];
    uint32_t count;
    uint32_t unused[6];
    struct {
        uint32_t flags, name, path, os_version;
        uint64_t hardware;
    } entries[];
};

static struct elf_file *try_cache_entries(const char *bytes, size_t size, const char *name)
{
    static const char magic[] = "glibc-ld.so.cache1.1";
    /* Before glibc 2.32 an older table came first. */
    const struct cache *cache = memmem(bytes, size, magic, sizeof cache->magic);
    const char *strings = (const char *)cache;
    size_t room = cache ? size - (size_t)(strings - bytes) : 0;
    if (room < sizeof *cache || cache->count > (room - sizeof *cache) / sizeof cache->entries[0])
        return NULL;
    struct elf_file *file = NULL;
    for (uint32_t i = 0; i < cache->count && !file; i++)
        if (cache->entries[i].name < room && cache->entries[i].path < room && cache->entries[i].hardware == 0 &&
            strcmp(strings + cache->entries[i].name, name) == 0)
            file = try_path(xstrdup(strings + cache->entries[i].path));
    return file;
}

static struct elf_file *try_cache(const char *name)
{
    FILE *stream = fopen("/etc/ld.so.cache", "re");
    if (!stream)
        return NULL;
    long size = fseek(stream, 0, SEEK_END) == 0 ? ftell(stream) : 0;
    struct elf_file *file = NULL;
    if (size > 0 && fseek(stream, 0, SEEK_SET) == 0) {
        char *bytes = xcalloc((size_t)size + 1, 1);
        file = try_cache_entries(bytes, fread(bytes, 1, (size_t)size, stream), name);
        free(bytes);
    }
    fclose(stream);
    return file;
}

struct elf_file *search_library(const char *name, const struct elf_file *requester, const struct elf_file *executable)
{
    if (strchr(name, '/'))
        return try_path(xstrdup(name));
    const struct {
        const char *folders;
        const struct elf_file *owner;
    } lists[] = {
        {requester->runpath ? NULL : requester->rpath, requester},
        {requester->runpath ? NULL : executable->rpath, executable},
        {getenv("LD_LIBRARY_PATH"), executable},
        {requester->runpath, requester},
    };
    struct elf_file *file = NULL;
    for (size_t i = 0; i < COUNT_OF(lists) && !file; i++)
        file = try_folders(lists[i].folders, name, lists[i].owner);
    if (!file)
        file = try_cache(name);
    for (size_t folder = 0; folder < COUNT_OF(SYSTEM_FOLDERS); folder++)
        for (size_t root = 0; root < COUNT_OF(SYSTEM_ROOTS) && !file; root++)
            file = try_path(xformat("%s/%s/%s", SYSTEM_ROOTS[root], SYSTEM_FOLDERS[folder], name));
    return file;
}

/* The threads of a shared library would be real ones, whose work no rank is charged for. OpenBLAS reads its
 * setting as it loads, and the program is not to see ours. */
void *shared_library_open(const char *name, int flags)
{
    static const char setting[] = "OPENBLAS_NUM_THREADS=1";
    ARRAY_OF(const char *) environment = {0};
    ARRAY_PUSH(environment, setting);
    char **real = environ;
    for (char **entry = real; entry && *entry; entry++)
        ARRAY_PUSH(environment, *entry);
    ARRAY_PUSH(environment, NULL);
    environ = (char **)environment.items;
    void *handle = dlopen(name, flags);
    environ = real;
    free(environment.items);
    return handle;
}

bool search_is_system_file(const char *path)
{
    char *real = realpath(path, NULL);
    bool found = false;
    for (size_t folder = 0; real && folder < COUNT_OF(SYSTEM_FOLDERS); folder++) {
        for (size_t root = 0; root < COUNT_OF(SYSTEM_ROOTS); root++) {
            char *prefix = xformat("%s/%s/", SYSTEM_ROOTS[root], SYSTEM_FOLDERS[folder]);
            found = found || strncmp(real, prefix, strlen(prefix)) == 0;
            free(prefix);
        }
    }
    free(real);
    return found;
}

#include "kernel/base/installation.h"

#include "kernel/base/memory.h"

#include <dlfcn.h>
#include <errno.h>
#include <libgen.h>
#include <link.h>
#include <stdlib.h>
#include <string.h>

static char *real_path(const char *path)
{
    char *real = realpath(path, NULL);
    if (!real)
        diag_fatal("cannot find %s: %s", path, strerror(errno));
    return real;
}

char *installation_executable(void)
{
    return real_path("/proc/self/exe");
}

char *installation_folder(const char *file, const char *home, const char *wanted)
{
    size_t shared = 0; /* the length of the folder that holds both */
    for (size_t i = 0; home[i] && home[i] == wanted[i]; i++)
        if (home[i] == '/')
            shared = i;
    char *real = real_path(file);
    const char *folder = dirname(real);
    ptrdiff_t root_length = (ptrdiff_t)strlen(folder) - (ptrdiff_t)strlen(home + shared);
    bool same_layout = root_length >= 0 && strcmp(folder + root_length, home + shared) == 0;
    char *result = same_layout ? xformat("%.*s%s", (int)root_length, folder, wanted + shared) : xstrdup(wanted);
    free(real);
    return result;
}

char *installation_own_folder(const char *wanted)
{
    static const char landmark = 0;
    Dl_info symbol;
    struct link_map *module = NULL;
    /* The executable is the module with no name. */
    if (dladdr1(&landmark, &symbol, (void **)&module, RTLD_DL_LINKMAP) && *module->l_name)
        return installation_folder(module->l_name, INSTALLED_LIBDIR, wanted);
    return installation_folder("/proc/self/exe", INSTALLED_BINDIR, wanted);
}

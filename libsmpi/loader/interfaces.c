#include "libsmpi/loader/interfaces.h"

#include "kernel/base/diag.h"
#include "kernel/base/installation.h"

#include <dlfcn.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

/* The C++ libraries are not here: they are ordinary ones, on top of the C interface. */
static struct interface interfaces[] = {
    {"MPICH",
     "libmpi.so.12 libmpich.so.12 libmpifort.so.12 libmpichfort.so.12 libmpi@(|ch|fort|chf90)_@(cray|gnu|intel|nvidia|"
     "aocc|amd)*.so.12",
     "libsmpi-mpich.so", "mpich", NULL},
    {"Open MPI", "libmpi.so.40 libmpi_mpifh*.so.40 libmpi_usempi*.so.40 libopen-@(pal|rte).so.@(40|80)",
     "libsmpi-openmpi.so", "openmpi", NULL},
    {"the standard ABI", "libmpi_abi.so?(.[01])", NULL, NULL, NULL},
};

static bool matches_one(const char *patterns, const char *name)
{
    char *copy = xstrdup(patterns);
    bool found = false;
    for (char *rest = copy; rest && !found;)
        found = fnmatch(strsep(&rest, " "), name, FNM_EXTMATCH) == 0;
    free(copy);
    return found;
}

struct interface *interface_of_library(const char *name)
{
    bool may_be_one = strstr(name, "libmpi") || strstr(name, "libopen-");
    for (size_t i = 0; may_be_one && i < COUNT_OF(interfaces); i++)
        if (matches_one(interfaces[i].sonames, basename(name)))
            return &interfaces[i];
    return NULL;
}

/* Its names stay out of the global scope, where libsmpi has the same ones. */
bool interface_open(struct interface *interface)
{
    if (interface->handle || !interface->layer)
        return true;
    char *folder = installation_own_folder(INSTALLED_LIBDIR);
    char *path = xformat("%s/smpi/%s", folder, interface->layer);
    interface->handle = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    free(path);
    free(folder);
    return interface->handle ||
           diag_error(NO_PLACE, "cannot load the layer for %s: %s; install smpi again", interface->name, dlerror());
}

const struct interface *interface_translating(const struct interface *of_family, const struct elf_file *file)
{
    if (!of_family || !of_family->layer)
        return NULL;
    bool is_native = false;
    for (size_t i = 0; i < file->needed.count; i++) {
        const char *need = file->needed.items[i];
        const struct interface *own = interface_of_library(need);
        if (own == of_family)
            return own;
        is_native |= own || matches_one("libsmpi.so*", basename(need));
    }
    return is_native ? NULL : of_family;
}

void *interface_symbol(const struct interface *interface, const char *name)
{
    return dlsym(interface->handle, name);
}

bool interface_reserves(const char *name)
{
    return strncasecmp(name + (*name == 'p' || *name == 'P'), "mpi_", strlen("mpi_")) == 0;
}

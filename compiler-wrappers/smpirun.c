/* smpirun. The work is the library's; here is only what must lie in the executable. launcher.h says why. */
#include "libsmpi/loader/launcher.h"

EXPORTED const char smpi_launcher_is_here = 1;

static _Thread_local _Alignas(LAUNCHER_TLS_ALIGNMENT) char tls_window[LAUNCHER_TLS_BYTES];

EXPORTED int dl_iterate_phdr(module_visitor *visit, void *context)
{
    return smpi_launcher_iterate_modules(visit, context);
}

#if __GLIBC_PREREQ(2, 35)
EXPORTED int _dl_find_object(void *address, struct dl_find_object *result)
{
    return smpi_launcher_find_module(address, result);
}
#endif

int main(int argc, char **argv)
{
    smpi_launcher_main(argc, argv, tls_window);
}

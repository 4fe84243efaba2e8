/* smpirun. The work is the library's; here is only what must lie in the executable. launcher.h says why. */
#include "libsmpi/loader/launcher.h"

EXPORTED const char smpi_launcher_is_here = 1;

static _Thread_local _Alignas(LAUNCHER_TLS_ALIGNMENT) char tls_window[LAUNCHER_TLS_BYTES];

EXPORTED int dl_iterate_phdr(module_visitor *visit, void *context)
{
    static int (*real)(module_visitor * visit, void *context);
    if (!real)
        *(void **)&real = dlsym(RTLD_NEXT, "dl_iterate_phdr");
    int result = real(visit, context);
    return result != 0 ? result : smpi_launcher_iterate_modules(visit, context);
}

#if __GLIBC_PREREQ(2, 35)
EXPORTED int _dl_find_object(void *address, struct dl_find_object *result)
{
    static int (*real)(void *address, struct dl_find_object *result);
    if (smpi_launcher_find_module(address, result))
        return 0;
    if (!real)
        *(void **)&real = dlsym(RTLD_NEXT, "_dl_find_object");
    return real(address, result);
}
#endif

/* AddressSanitizer asks for these. Its frames on the heap are one set for each real thread, and it would take two
 * ranks' copies of a global for a clash. */
EXPORTED const char *__asan_default_options(void)
{
    return "detect_stack_use_after_return=0:detect_odr_violation=0:detect_leaks=0";
}

/* The job runs before main, so that a debugger's breakpoint on main is only ever the program's. */
__attribute__((constructor)) static void launch(int argc, char **argv)
{
    smpi_launcher_main(argc, argv, tls_window);
}

int main(void)
{
    return 1;
}

#include "libsmpi/loader/missing.h"

#include "kernel/base/diag.h"

#include <string.h>

enum { STUB_BYTES = 5 };
extern const char missing_stubs[], missing_stubs_end[];

struct missing {
    const char *name;
    const struct interface *interface;
};
/* By stub. The last stub serves all those that come after the others are taken. */
static ARRAY_OF(struct missing) functions;

uintptr_t missing_function(const char *name, const struct interface *interface)
{
    size_t place = 0;
    while (place < functions.count && strcmp(functions.items[place].name, name) != 0)
        place++;
    if (place == functions.count && missing_stubs + (place + 1) * STUB_BYTES < missing_stubs_end)
        ARRAY_PUSH(functions, ((struct missing){xstrdup(name), interface}));
    return (uintptr_t)(missing_stubs + place * STUB_BYTES);
}

__attribute__((used)) _Noreturn void missing_report(const char *after_stub)
{
    size_t place = (size_t)(after_stub - missing_stubs) / STUB_BYTES - 1;
    struct missing called = place < functions.count ? functions.items[place] : (struct missing){"a function", NULL};
    if (called.interface && (strcasestr(called.name, "mpi") || strstr(called.name, "opal_")))
        diag_fatal("the program called %s, which belongs to %s or to a vendor's version of it, and which smpi lacks; "
                   "turn off the feature that needs it, or build the program again with smpicc",
                   called.name, called.interface->name);
    diag_fatal("a library called %s, which none of the program's libraries defines; `ldd -r` on it names all such",
               called.name);
}

#include "libsmpi/loader/family.h"

#include "libsmpi/loader/stages.h"

static bool report_mixture(struct place place, const char *own, const struct interface *other)
{
    return diag_error(place,
                      "it was built for %s, and another part of the program for %s, whose handles differ; build the "
                      "program with the same mpicc as its libraries, and smpirun will run it as it is",
                      own, other->name);
}

/* A translating layer comes before the standard ABI, which needs none. */
bool family_adopt_interface(struct program *executable, struct interface *interface, struct place place)
{
    const struct interface *earlier = executable->interface;
    if (earlier && earlier != interface && earlier->layer && interface->layer)
        return report_mixture(place, interface->name, earlier);
    if (!interface_open(interface))
        return false;
    if (!earlier || interface->layer)
        executable->interface = interface;
    return true;
}

static bool check_modules(const struct program *program, const struct interface *interface)
{
    for (size_t i = 0; i < program->modules.count; i++)
        if (!interface_translating(interface, program->modules.items[i].file))
            return report_mixture(module_place(&program->modules.items[i]), "smpi or the standard ABI", interface);
    return true;
}

bool family_check_interface(const struct program *program)
{
    const struct interface *interface = program->executable->interface;
    if (!interface || !interface->layer)
        return true;
    for (const struct program *earlier = program->executable; earlier && earlier != program; earlier = earlier->next)
        if (!check_modules(earlier, interface))
            return false;
    return check_modules(program, interface);
}

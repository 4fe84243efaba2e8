/* Since glibc 2.35 a debugger follows a chain of lists of modules, one for each name space. We add a list of our own.
 * It holds one rank's modules, so that a global's name means one variable. */
#include "libsmpi/debug/debug.h"

#include <link.h>

/* glibc's struct r_debug_extended. */
struct name_space {
    struct r_debug list;
    struct name_space *next;
};

static struct name_space *system_name_space(void)
{
    for (const Elf64_Dyn *entry = _r_debug.r_map->l_ld; entry->d_tag != DT_NULL; entry++)
        if (entry->d_tag == DT_DEBUG)
            return (struct name_space *)entry->d_un.d_ptr;
    return NULL;
}

static void tell_debugger(struct name_space *ours, int state)
{
    ours->list.r_state = state;
    ((any_function *)ours->list.r_brk)();
}

static void add_module(struct name_space *ours, const struct module *module, char *start)
{
    struct link_map *last = NULL;
    for (struct link_map *map = ours->list.r_map; map; last = map, map = map->l_next)
        if (map->l_addr == (uintptr_t)start)
            return;
    struct link_map *map = xmalloc(sizeof *map);
    Elf64_Dyn *dynamic = (Elf64_Dyn *)(start + elf_file_segment(module->file, PT_DYNAMIC)->p_vaddr);
    *map = (struct link_map){(uintptr_t)start, module->file->real_path, dynamic, NULL, last};
    *(last ? &last->l_next : &ours->list.r_map) = map;
}

void debug_show_image(const struct rank *rank, const struct program *program)
{
    static struct name_space ours;
    struct name_space *last = rank_number(rank) == job.config.debug_rank ? system_name_space() : NULL;
    if (!last || !__GLIBC_PREREQ(2, 35))
        return;
    if (ours.list.r_version == 0) {
        last->list.r_version = 2;
        ours.list = (struct r_debug){2, NULL, last->list.r_brk, RT_CONSISTENT, last->list.r_ldbase};
        while (last->next)
            last = last->next;
        last->next = &ours;
    }
    tell_debugger(&ours, RT_ADD);
    for (size_t i = 0; i < program->modules.count; i++)
        add_module(&ours, &program->modules.items[i],
                   module_start(&program->modules.items[i], (size_t)rank_number(rank)));
    tell_debugger(&ours, RT_CONSISTENT);
}

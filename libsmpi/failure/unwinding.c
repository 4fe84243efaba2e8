/* Shows unwinders the modules of the running rank's image. */
#include "libsmpi/job/job.h"
#include "libsmpi/loader/launcher.h"
#include "libsmpi/loader/program.h"
#include "libsmpi/p2p/message.h"

static int visit_modules(const struct program *program, const struct rank *rank, module_visitor *visit, void *context)
{
    int result = 0;
    for (size_t i = 0; result == 0 && i < program->modules.count; i++) {
        const struct module *module = &program->modules.items[i];
        struct dl_phdr_info info = {
            .dlpi_addr = (uintptr_t)module_start(module, (size_t)rank_number(rank)),
            .dlpi_name = module->file->real_path,
            .dlpi_phdr = module->file->segments,
            .dlpi_phnum = (Elf64_Half)module->file->segment_count,
        };
        /* The size leaves out the counts of loads, by which unwinders would trust a cache of another rank's. */
        result = visit(&info, offsetof(struct dl_phdr_info, dlpi_adds), context);
    }
    return result;
}

int smpi_launcher_iterate_modules(module_visitor *visit, void *context)
{
    const struct rank *rank = job.delivery ? job.delivery->receiver : job.running;
    int result = 0;
    for (const struct program *program = rank ? rank_program(rank) : NULL; program && result == 0;
         program = program->next)
        result = visit_modules(program, rank, visit, context);
    return result;
}

#if __GLIBC_PREREQ(2, 35)
bool smpi_launcher_find_module(void *address, struct dl_find_object *result)
{
    char *start = NULL;
    const struct module *module = program_find_address(address, &start);
    if (!module)
        return false;
    const Elf64_Phdr *tables = elf_file_segment(module->file, PT_GNU_EH_FRAME);
    *result = (struct dl_find_object){.dlfo_map_start = start,
                                      .dlfo_map_end = start + module->bytes,
                                      .dlfo_eh_frame = tables ? start + tables->p_vaddr : NULL};
    return true;
}
#endif

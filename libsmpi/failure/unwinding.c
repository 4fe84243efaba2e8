/* Shows unwinders the modules of the running rank's image, beside those that the system loaded. */
#include "libsmpi/job/job.h"
#include "libsmpi/loader/launcher.h"

/* It is the launcher's definition that dlsym would find first. */
static any_function *from_libc(const char *name)
{
    void *libc = dlopen("libc.so.6", RTLD_LAZY | RTLD_NOLOAD);
    return (any_function *)(uintptr_t)dlsym(libc, name);
}

int smpi_launcher_iterate_modules(module_visitor *visit, void *context)
{
    static any_function *iterate;
    if (!iterate)
        iterate = from_libc("dl_iterate_phdr");
    int result = ((int (*)(module_visitor *, void *))iterate)(visit, context);
    const struct rank *rank = job.running;
    for (size_t i = 0; result == 0 && rank && rank->image && i < job.images.program->modules.count; i++) {
        const struct module *module = &job.images.program->modules.items[i];
        struct dl_phdr_info info = {
            .dlpi_addr = (uintptr_t)rank->image + module->offset,
            .dlpi_name = module->file->path,
            .dlpi_phdr = module->file->segments,
            .dlpi_phnum = (Elf64_Half)module->file->segment_count,
        };
        /* The size leaves out the counts of loads, by which unwinders would trust a cache of another rank's. */
        result = visit(&info, offsetof(struct dl_phdr_info, dlpi_adds), context);
    }
    return result;
}

#if __GLIBC_PREREQ(2, 35)
int smpi_launcher_find_module(void *address, struct dl_find_object *result)
{
    static any_function *find;
    char *start = NULL;
    const struct module *module = images_find(&job.images, address, &start);
    if (module) {
        const Elf64_Phdr *tables = elf_file_segment(module->file, PT_GNU_EH_FRAME);
        *result = (struct dl_find_object){.dlfo_map_start = start,
                                          .dlfo_map_end = start + module->bytes,
                                          .dlfo_eh_frame = tables ? start + tables->p_vaddr : NULL};
        return 0;
    }
    if (!find)
        find = from_libc("_dl_find_object");
    return ((int (*)(void *, struct dl_find_object *))find)(address, result);
}
#endif

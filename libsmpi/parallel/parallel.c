#include "libsmpi/parallel/parallel.h"

#include "kernel/engine/excursions.h"
#include "libsmpi/fold/fold.h"
#include "libsmpi/job/trip.h"
#include "libsmpi/loader/stages.h"
#include "libsmpi/parallel/departure.h"
#include "libsmpi/parallel/gates.h"
#include "libsmpi/process/process.h"
#include "libsmpi/process/streams.h"
#include "libsmpi/sample/sample.h"

#include <stdlib.h>
#include <string.h>

static bool has_gates;

/* Programs spend little of a long burst in the languages' libraries. */
static bool is_runtime(const struct module *module)
{
    return module->file->soname && modules_is_runtime(module->file->soname);
}

static bool imports(const struct module *module, const char *name)
{
    const struct elf_file *file = module->file;
    for (const struct elf_symbol *symbol = file->symbols.items; symbol < file->symbols.items + file->symbols.count;
         symbol++)
        if (name ? strcmp(symbol->name, name) == 0 : ELF64_ST_TYPE(symbol->entry->st_info) == STT_TLS)
            return true;
    return false;
}

/* Its code may keep the address of such a variable in a register, which must then stay right. */
static bool uses_thread_data(const struct module *module)
{
    return elf_file_segment(module->file, PT_TLS) || imports(module, NULL) || imports(module, "__errno_location");
}

/* Ranks share these, and a pointer to a function inside one would be a way round the gates. The languages' give none.
 */
static const char *shared_library_of(const struct module *module)
{
    for (size_t i = 0; i < module->file->needed.count; i++) {
        const char *name = module->file->needed.items[i];
        bool is_sanitizer = strstr(name, "san.so") || strstr(name, "libclang_rt");
        if (is_sanitizer ||
            !(modules_is_always_shared(name) || modules_loaded(first_program, name, NULL) || modules_is_runtime(name)))
            return name;
    }
    return NULL;
}

/* NULL if there is none; else for the caller to free. */
static char *find_obstacle(void)
{
    /* libc's, which another rank's call would change under one that is away. */
    static const char *const VARIABLES[] = {"environ",  "__environ", "signgam",    "__signgam", "tzname",
                                            "__tzname", "timezone",  "__timezone", "daylight",  "__daylight"};
    if (job.engine.factory == FACTORY_THREAD)
        return xstrdup("contexts/factory is thread");
    if (first_program->next_executable)
        return xstrdup("the job has several programs");
    if (process_imports_spawn())
        return xstrdup("the program may spawn others");
    if (sample_is_in_use() || fold_is_in_use())
        return xstrdup("they share samples or folded arrays");
    for (size_t i = 0; i < first_program->modules.count; i++) {
        const struct module *module = &first_program->modules.items[i];
        if (shared_library_of(module))
            return xformat("they share the library %s", shared_library_of(module));
        for (size_t j = 0; j < COUNT_OF(VARIABLES) && !is_runtime(module); j++)
            if (imports(module, VARIABLES[j]))
                return xformat("%s reads the variable %s, which the process has only once", module->file->path,
                               VARIABLES[j]);
    }
    return NULL;
}

static bool needs_own_pointers(void)
{
    for (size_t i = 0; i < first_program->modules.count; i++)
        if (!is_runtime(&first_program->modules.items[i]) && uses_thread_data(&first_program->modules.items[i]))
            return true;
    return false;
}

static const struct module *const *list_tied_modules(void)
{
    const struct module **tied = xcalloc(first_program->modules.count + 1, sizeof(struct module *));
    for (size_t i = 0, count = 0; !job.has_own_pointers && i < first_program->modules.count; i++)
        if (uses_thread_data(&first_program->modules.items[i]))
            tied[count++] = &first_program->modules.items[i];
    return tied;
}

/* libc's is that of whichever rank is at home. */
static void give_ranks_their_own_stdin(void)
{
    for (size_t i = 0; i < first_program->shared_imports.count; i++) {
        const struct shared_import *import = &first_program->shared_imports.items[i];
        struct fixup own = {first_program->constants.items[import->constant].offset,
                            first_program->variable_offsets[VARIABLE_STDIN]};
        if (strcmp(import->name, "stdin") == 0)
            ARRAY_PUSH(first_program->addresses, own);
    }
}

static void note_closed_turns(uint64_t first_open)
{
    streams_let_out(first_open);
    trips_are_open = first_open != NO_TURN;
}

void parallel_prepare(void)
{
    if (job.engine.workers.count == 1)
        return;
    char *obstacle = find_obstacle();
    if (!obstacle && !gates_install(first_program, needs_own_pointers()))
        obstacle = xstrdup("the program calls too many functions of shared libraries");
    if (obstacle) {
        diag_note("ranks run on one thread, since %s", obstacle);
        free(obstacle);
        return;
    }
    job.has_own_pointers = needs_own_pointers();
    give_ranks_their_own_stdin();
    has_gates = true;
}

void parallel_start(void)
{
    if (!has_gates)
        return;
    departure_prepare(list_tied_modules());
    excursions_start(&job.engine,
                     (struct excursion_hooks){job.config.simulate_computation, departure_watch, note_closed_turns});
}

void parallel_finish(void)
{
    trips_have_ended = true;
    if (job.engine.excursions)
        excursions_close(job.engine.excursions, NO_TURN);
}

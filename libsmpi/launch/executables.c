#include "libsmpi/launch/executables.h"

#include "libsmpi/fold/fold.h"
#include "libsmpi/launch/interpreters.h"
#include "libsmpi/loader/image.h"
#include "libsmpi/process/process.h"
#include "libsmpi/symbols/table.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* The address space that a program keeps for spawned ranks. When it is used up, the program is loaded again. */
enum { MOST_SPARE_IMAGES = 4096 };
static const size_t MOST_SPARE_BYTES = (size_t)16 * KIB * MIB;

/* From here on, memory matters more than the speed of code that is not timed. */
enum { LEAST_CROWDED_IMAGES = 1 << 16 };

static bool is_of_type(const char *path, mode_t type)
{
    struct stat status;
    return stat(path, &status) == 0 && (status.st_mode & S_IFMT) == type;
}

char *executables_folder(const char *name)
{
    return is_of_type(name, S_IFDIR) ? realpath(name, NULL) : NULL;
}

/* It takes over `path`. */
static char *if_file(char *path)
{
    if (is_of_type(path, S_IFREG))
        return path;
    free(path);
    return NULL;
}

static char *find_among(const char *folders, const char *name)
{
    char *path = NULL;
    for (const char *folder = folders; folder && *folder && !path; folder += strspn(folder, ":")) {
        size_t length = strcspn(folder, ":");
        path = if_file(xformat("%.*s/%s", (int)length, folder, name));
        folder += length;
    }
    return path;
}

static char *find_named(const struct command *command, const char *folders)
{
    const char *name = command->arguments[0];
    bool is_bare = !strchr(name, '/');
    char *path = is_bare ? find_among(folders, name) : NULL;
    if (!path && command->directory && *name != '/')
        path = if_file(xformat("%s/%s", command->directory, name));
    if (!path)
        path = if_file(xstrdup(name));
    if (!path && is_bare)
        path = find_among(getenv("PATH"), name);
    if (!path)
        diag_error(NO_PLACE, "there is no program '%s'; check its name%s", name, is_bare ? ", and PATH" : "");
    return path;
}

char *executables_find(struct command *command, const char *folders)
{
    char *path = find_named(command, folders);
    char *script = path && command->directory ? realpath(path, NULL) : NULL;
    if (path && interpreters_take_script(command, script ? script : path)) {
        free(path);
        path = find_named(command, NULL);
    }
    free(script);
    return path ? interpreters_loadable(command, path) : NULL;
}

static bool has_room(const struct program *program, const struct command *command)
{
    return !program->images || command->first + command->size <= program->range.first + program->range.count;
}

bool executables_load(struct command *command, const char *path)
{
    struct stat status = {0};
    stat(path, &status);
    for (struct program *program = first_program; program && !command->program; program = program->next_executable) {
        const struct elf_file *file = program->modules.items[0].file;
        if (file->device == status.st_dev && file->inode == status.st_ino && has_room(program, command))
            command->program = program;
    }
    if (!command->program)
        command->program = process_load(path);
    return command->program != NULL;
}

static size_t spare_images(const struct program *program)
{
    if (job.rank_capacity == job.worlds.items[0]->size)
        return 0;
    size_t affordable = MOST_SPARE_BYTES / program->image_bytes;
    return affordable < MOST_SPARE_IMAGES ? affordable : MOST_SPARE_IMAGES;
}

bool executables_reserve(const struct world *world)
{
    const struct command *end = world->commands.items + world->commands.count;
    for (const struct command *command = world->commands.items; command < end; command++) {
        if (command->program->images || command->size == 0)
            continue;
        const struct command *last = end - 1;
        while (last->program != command->program)
            last--;
        size_t ready = last->first + last->size - command->first;
        if (ready >= LEAST_CROWDED_IMAGES && !job.config.simulate_computation && !fold_is_in_use())
            images_crowd(command->program);
        if (!images_reserve(command->program,
                            (struct image_range){command->first, ready, ready + spare_images(command->program)}))
            return false;
    }
    return true;
}

bool executables_may_spawn(void)
{
    for (const struct program *program = first_program; program; program = program->next_executable)
        for (size_t i = 0; i < program->modules.count; i++)
            if (!module_is_of_language(&program->modules.items[i]) &&
                module_imports(&program->modules.items[i], "dlopen"))
                return true;
    return process_imports_spawn();
}

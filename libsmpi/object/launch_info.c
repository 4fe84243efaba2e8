/* The standard's keys that describe how a rank was started, and on what. */
#include "libsmpi/api/calls.h"
#include "libsmpi/job/job.h"
#include "libsmpi/object/info.h"

#include <stdlib.h>
#include <string.h>
#include <sys/utsname.h>

/* It takes over `value`, which may be NULL, and cuts one that is too long. */
static void put(struct info *info, const char *key, char *value)
{
    if (value && strlen(value) >= MPI_MAX_INFO_VAL)
        value[MPI_MAX_INFO_VAL - 1] = '\0';
    if (value)
        mpi_info_set(info, key, value);
    free(value);
}

static char *joined(char *const *words)
{
    char *text = *words ? xstrdup(*words++) : NULL;
    for (; *words && strlen(text) < MPI_MAX_INFO_VAL; words++) {
        char *longer = xformat("%s %s", text, *words);
        free(text);
        text = longer;
    }
    return text;
}

struct info *info_of_launch(const struct rank *self)
{
    const struct command *command = self->command;
    struct info *info = info_new();
    struct utsname machine;
    put(info, "command", xstrdup(command->arguments[0]));
    put(info, "argv", joined(command->arguments + 1));
    put(info, "maxprocs", xformat("%u", command->wanted > 0 ? command->wanted : command->size));
    put(info, "mpi_initial_errhandler",
        xstrdup(job.config.errors_are_fatal ? "mpi_errors_are_fatal" : "mpi_errors_return"));
    put(info, "host", platform_host_name(job.platform, self->host));
    put(info, "arch", uname(&machine) == 0 ? xstrdup(machine.machine) : NULL);
    put(info, "wdir", xstrdup(command->directory ? command->directory : job.directory));
    return info;
}

int mpi_info_create_env(struct rank *self, MPI_Info *info)
{
    *info = (MPI_Info)info_of_launch(self);
    return MPI_SUCCESS;
}

/* A kind that the program asks for must come back as it was spelt, so the restricted ones are listed too. */
struct info *info_of_object(void)
{
    struct info *info = info_new();
    mpi_info_set(info, "mpi_memory_alloc_kinds", "mpi,system,mpi:alloc_mem,mpi:win_allocate,mpi:win_allocate_shared");
    return info;
}

int mpi_get_hw_resource_info(MPI_Info *hw_info)
{
    struct info *info = info_new();
    *hw_info = (MPI_Info)info;
    return mpi_info_set(info, HOST_RESOURCE, "true");
}

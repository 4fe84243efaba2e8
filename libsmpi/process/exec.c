/* A rank that became another program would take the simulator with it, and that program would run on the real MPI. It
 * is what env, taskset or a shell does when it is put before the program. A child process may do so freely. */
#include "libsmpi/process/process.h"

#include <unistd.h>

static void refuse_in_rank(const char *path)
{
    if (rank_current())
        diag_fatal("rank %s would replace itself with '%s', which cannot be simulated; give smpirun that program "
                   "itself, and put a tool such as env or taskset before smpirun",
                   rank_name(job.running).text, path);
}

static int rank_execve(const char *path, char *const *arguments, char *const *environment)
{
    if (access(path, X_OK) == 0)
        refuse_in_rank(path);
    return execve(path, arguments, environment);
}

static int rank_execv(const char *path, char *const *arguments)
{
    return rank_execve(path, arguments, environ);
}

static int rank_execvpe(const char *name, char *const *arguments, char *const *environment)
{
    refuse_in_rank(name);
    return execvpe(name, arguments, environment);
}

static int rank_execvp(const char *name, char *const *arguments)
{
    return rank_execvpe(name, arguments, environ);
}

const struct replacement exec_replacements[] = {
    REPLACE_BY_NAME(execve), REPLACE_BY_NAME(execv), REPLACE_BY_NAME(execvpe), REPLACE_BY_NAME(execvp), {0},
};

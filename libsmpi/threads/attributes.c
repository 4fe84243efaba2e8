/* The calls that describe a thread or its processors. A rank sees the simulated host: all its cores, of which it may
 * use its share. Requests to bind or to prioritize a thread succeed, and have no effect. */
#include "libsmpi/threads/posix.h"

#include <errno.h>
#include <sched.h>
#include <string.h>
#include <sys/sysinfo.h>
#include <unistd.h>

static int rank_get_nprocs(void)
{
    SELF_OR_RETURN(get_nprocs());
    return (int)self->main.actor.cpu->cores;
}

static long rank_sysconf(int name)
{
    return name == _SC_NPROCESSORS_ONLN || name == _SC_NPROCESSORS_CONF ? rank_get_nprocs() : sysconf(name);
}

static int rank_pthread_getaffinity_np(pthread_t handle, size_t bytes, cpu_set_t *set)
{
    SELF_OR_RETURN(pthread_getaffinity_np(handle, bytes, set));
    if (CPU_ALLOC_SIZE(self->cores) > bytes)
        return EINVAL;
    CPU_ZERO_S(bytes, set);
    for (uint32_t core = 0; core < self->cores; core++)
        CPU_SET_S(core, bytes, set);
    return 0;
}

static int rank_sched_getaffinity(pid_t process, size_t bytes, cpu_set_t *set)
{
    SELF_OR_RETURN(sched_getaffinity(process, bytes, set));
    int error = rank_pthread_getaffinity_np(0, bytes, set);
    if (error)
        errno = error;
    return error ? -1 : 0;
}

static int rank_sched_getcpu(void)
{
    SELF_OR_RETURN(sched_getcpu());
    uint32_t older = 0;
    for (const struct thread *thread = self->current; thread != &self->main && thread; thread = thread->next)
        older++;
    return (int)(older % self->cores);
}

static int succeed(void)
{
    return 0;
}

static int rank_pthread_setname_np(pthread_t handle, const char *name)
{
    SELF_OR_RETURN(pthread_setname_np(handle, name));
    struct posix_thread *posix = posix_of((struct thread *)handle);
    if (strlen(name) >= sizeof posix->name)
        return ERANGE;
    snprintf(posix->name, sizeof posix->name, "%s", name);
    return 0;
}

static int rank_pthread_getname_np(pthread_t handle, char *name, size_t bytes)
{
    SELF_OR_RETURN(pthread_getname_np(handle, name, bytes));
    return (size_t)snprintf(name, bytes, "%s", posix_of((struct thread *)handle)->name) < bytes ? 0 : ERANGE;
}

static int rank_pthread_getattr_np(pthread_t handle, pthread_attr_t *attributes)
{
    SELF_OR_RETURN(pthread_getattr_np(handle, attributes));
    struct stack stack = ((struct thread *)handle)->actor.stack;
    pthread_attr_init(attributes);
    return pthread_attr_setstack(attributes, stack.bottom, (size_t)(stack.top - stack.bottom));
}

static int rank_pthread_getschedparam(pthread_t handle, int *policy, struct sched_param *parameters)
{
    return pthread_getschedparam(rank_current() ? pthread_self() : handle, policy, parameters);
}

static int rank_pthread_getcpuclockid(pthread_t handle, clockid_t *clock)
{
    SELF_OR_RETURN(pthread_getcpuclockid(handle, clock));
    *clock = CLOCK_THREAD_CPUTIME_ID;
    return (struct thread *)handle == self->current ? 0 : ENOENT;
}

const struct replacement attribute_replacements[] = {
    REPLACE_BY_NAME(get_nprocs),
    REPLACE(get_nprocs_conf, rank_get_nprocs),
    REPLACE_BY_NAME(sysconf),
    REPLACE_BY_NAME(pthread_getaffinity_np),
    REPLACE_BY_NAME(sched_getaffinity),
    REPLACE_BY_NAME(sched_getcpu),
    REPLACE_BY_NAME(pthread_setname_np),
    REPLACE_BY_NAME(pthread_getname_np),
    REPLACE_BY_NAME(pthread_getattr_np),
    REPLACE_BY_NAME(pthread_getschedparam),
    REPLACE_BY_NAME(pthread_getcpuclockid),
    REPLACE(pthread_setaffinity_np, succeed),
    REPLACE(sched_setaffinity, succeed),
    REPLACE(pthread_setschedparam, succeed),
    REPLACE(pthread_setschedprio, succeed),
    {0},
};

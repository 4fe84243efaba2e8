/* Linux ends a process that has used all the memory with a signal that cannot be caught. So the remedy is printed
 * shortly before. All of this runs in a signal handler. */
#include "libsmpi/failure/failure.h"

#include "libsmpi/job/pulse.h"

#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

enum { PULSE_NANOSECONDS = 10000000, TEXT_BYTES = 4096 };
/* More than one thread can touch for the first time in one pulse. */
static const double BYTES_A_PULSE = 40e6;
/* The warning comes when what is left is this share of what the job has. */
static const double LAST_SHARE = 0.125;

static char text[TEXT_BYTES];

static const char *read_file(const char *path)
{
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    ssize_t length = descriptor < 0 ? 0 : read(descriptor, text, sizeof text - 1);
    text[length > 0 ? length : 0] = '\0';
    if (descriptor >= 0)
        close(descriptor);
    return text;
}

static double bytes_after(const char *content, const char *label, double otherwise)
{
    const char *found = strstr(content, label);
    return found ? (double)strtoull(found + strlen(label), NULL, 10) * KIB : otherwise;
}

/* The least limit of the process's control group and of those above it, under one version of their interface. */
static double group_limit(const char *label, const char *root, const char *file)
{
    static char group[TEXT_BYTES];
    static char path[2 * TEXT_BYTES];
    const char *line = strstr(read_file("/proc/self/cgroup"), label);
    if (!line)
        return INFINITY;
    line += strlen(label);
    snprintf(group, sizeof group, "%.*s/", (int)strcspn(line, "\n"), line);
    double least = INFINITY;
    for (char *end; (end = strrchr(group, '/'));) {
        *end = '\0';
        snprintf(path, sizeof path, "%s%s/%s", root, group, file);
        double limit = (double)strtoull(read_file(path), NULL, 10);
        least = limit > 0 ? fmin(least, limit) : least;
    }
    return least;
}

static double process_limit(void)
{
    struct rlimit resident;
    getrlimit(RLIMIT_RSS, &resident);
    return fmin((double)resident.rlim_cur,
                fmin(group_limit("0::", "/sys/fs/cgroup", "memory.max"),
                     group_limit(":memory:", "/sys/fs/cgroup/memory", "memory.limit_in_bytes")));
}

static void look(ucontext_t *interrupted)
{
    static double limit;
    static double pulses_to_skip;
    (void)interrupted;
    if (pulses_to_skip-- > 0)
        return;
    if (limit == 0)
        limit = process_limit();
    const char *status = read_file("/proc/self/status");
    double used = bytes_after(status, "RssAnon:", 0) + bytes_after(status, "VmPTE:", 0);
    double left = fmin(limit - used, bytes_after(read_file("/proc/meminfo"), "MemAvailable:", INFINITY));
    pulses_to_skip = floor((left - LAST_SHARE * used) / BYTES_A_PULSE / 2);
    if (left > LAST_SHARE * used || !diag_shows(DIAG_WARNING))
        return;
    pulses_to_skip = INFINITY;
    int length = snprintf(text, sizeof text,
                          "smpi: warning: the job has taken %lu MiB of memory and only %lu MiB are left, so it may be "
                          "killed; " OUT_OF_MEMORY_REMEDY "\n",
                          (unsigned long)(used / MIB), (unsigned long)(fmax(0, left) / MIB));
    if (write(STDERR_FILENO, text, (size_t)length) < 0)
        return;
}

void failure_watch_memory(void)
{
    memory_set_remedy(OUT_OF_MEMORY_REMEDY);
    pulse_start(PULSE_BY_CPU_TIME, PULSE_NANOSECONDS, look);
}

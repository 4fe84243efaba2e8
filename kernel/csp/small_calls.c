/* The public functions that change nothing shared: the date, the log, random numbers and the texts of statuses. */
#include <errno.h>

/* Before csp.h gives the name another meaning. */
static int *system_errno(void)
{
    return &errno;
}

#include "kernel/base/random.h"
#include "kernel/csp/world.h"

#include <stdarg.h>

int *csp_errno_location(void)
{
    return system_errno();
}

const char *csp_status_text(int status)
{
    static const char *const TEXTS[] = {
        [-CSP_OK] = "ok",
        [-CSP_PENDING] = "pending",
        [-CSP_TIMEOUT] = "timed out",
        [-CSP_CANCELLED] = "cancelled",
        [-CSP_HOST_FAILED] = "a host failed",
        [-CSP_LINK_FAILED] = "a link failed",
        [-CSP_DEADLOCK] = "deadlock",
        [-CSP_NOT_FOUND] = "not found",
        [-CSP_NO_HOST] = "no host",
        [-CSP_INVALID] = "invalid call",
        [-CSP_BAD_FILE] = "bad file",
    };
    if (status <= -(int)COUNT_OF(TEXTS))
        return "unknown status";
    return TEXTS[status > 0 ? CSP_OK : -status];
}

double csp_now(void)
{
    return world.engine.agenda.now;
}

void csp_log(const char *format, ...)
{
    if (!diag_shows(DIAG_NOTE))
        return;
    const struct process *caller = world_caller();
    if (caller)
        printf("[%.6f %s@%s] ", csp_now(), caller->name, csp_host_name(caller->place.host));
    else
        printf("[%.6f main] ", csp_now());
    va_list values;
    va_start(values, format);
    vprintf(format, values);
    va_end(values);
    fputc('\n', stdout);
}

csp_random csp_random_stream(uint64_t number)
{
    return (csp_random){random_stream(world.config.platform.seed, number)};
}

uint64_t csp_random_below(csp_random *stream, uint64_t bound)
{
    if (bound == 0)
        world_misuse(__func__, "the bound is 0, and no number is below that");
    return bound ? random_index(&stream->state, bound) : 0;
}

double csp_random_uniform(csp_random *stream, double low, double high)
{
    return random_uniform(&stream->state, low, high);
}

double csp_random_exponential(csp_random *stream, double mean)
{
    return world_check_amount(__func__, "the mean", mean) ? mean * random_exponential(&stream->state, 1) : NAN;
}

double csp_random_normal(csp_random *stream, double mean, double deviation)
{
    return random_normal(&stream->state, mean, deviation);
}

#include "kernel/csp/run.h"

#include "kernel/csp/process.h"
#include "kernel/csp/reports.h"

static struct language_state of_main;

static void begin(void)
{
    of_main = world_exchange_language_state((struct language_state){0});
    process_give_stacks();
    world.is_running = true;
}

static void end(void)
{
    world.is_running = false;
    world_exchange_language_state(of_main);
}

static bool may_run(const char *call)
{
    if (world.is_running)
        world_misuse(call, "the simulation is running already; only main may call this");
    return !world.is_running && world_has_platform(call);
}

bool run_until_zero(const int *count)
{
    begin();
    for (bool goes_on = *count > 0; goes_on; goes_on = *count > 0 && engine_advance(&world.engine, INFINITY))
        engine_run_date(&world.engine);
    end();
    return *count == 0;
}

csp_status csp_run_until(double date)
{
    if (!may_run(__func__))
        return CSP_INVALID;
    if (!(date >= csp_now() && date < INFINITY))
        return world_misuse(__func__, "the date is %g; give a finite one from %g on", date, csp_now());
    begin();
    do
        engine_run_date(&world.engine);
    while (engine_advance(&world.engine, date));
    end();
    return CSP_OK;
}

/* No daemon has a pid below the one that the last killing stopped at. */
static void kill_daemons(void)
{
    static csp_pid killed_up_to;
    while (killed_up_to < process_last_pid())
        if (process_find(++killed_up_to))
            process_end(process_find(killed_up_to), CSP_CANCELLED);
}

static bool is_deadlocked(void)
{
    for (csp_pid pid = 1; process_count(false) > 0 && pid <= process_last_pid(); pid++)
        if (csp_process_is_alive(pid) && !process_find(pid)->is_daemon)
            return true;
    return false;
}

csp_status csp_run(void)
{
    if (!may_run(__func__))
        return CSP_INVALID;
    begin();
    do {
        engine_run_date(&world.engine);
        while (process_count(false) == 0 && process_count(true) > 0 && !activity_of_main_goes_on()) {
            kill_daemons();
            engine_run_date(&world.engine);
        }
    } while (engine_advance(&world.engine, INFINITY));
    end();
    if (!is_deadlocked())
        return CSP_OK;
    reports_deadlock();
    return CSP_DEADLOCK;
}

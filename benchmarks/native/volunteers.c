/* Volunteer computing benchmark: each host computes random tasks, one after another, for a week.
 *
 * Usage: volunteers PLATFORM.xml HOSTS [EXPECTED_TASKS EXPECTED_FLOPS]
 *
 * make-volunteers.py writes the platform and works out the expected totals without a simulator.
 * If they are not given, "ok" only means that the week was simulated. */
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static void process_main(void *arg);

/* ---- Simulator wrappers: for smpi, or with -DFOR_SIMGRID for its peer ---- */
#ifndef FOR_SIMGRID
#include <smpi/csp.h>

static void check(int status)
{
    if (status < 0)
        exit(2); /* it has said why */
}

static void sim_init(int *argc, char **argv)
{
    check(csp_init(argc, argv));
}
static void sim_load(const char *platform)
{
    check(csp_load_platform(platform));
}
static double sim_now(void)
{
    return csp_now();
}
static void sim_run_until(double time)
{
    check(csp_run_until(time));
}
static void sim_compute(double flops)
{
    check(csp_compute(flops));
}

static bool sim_spawn(const char *name, void *arg)
{
    csp_host host = csp_host_named(name);
    return host >= 0 && csp_spawn(name, host, process_main, arg) > 0;
}
#else
#include <simgrid/actor.h>
#include <simgrid/engine.h>
#include <simgrid/host.h>

static void sim_init(int *argc, char **argv)
{
    simgrid_init(argc, argv);
}
static void sim_load(const char *platform)
{
    simgrid_load_platform(platform);
}
static void sim_run_until(double time)
{
    simgrid_run_until(time);
}
static double sim_now(void)
{
    return simgrid_get_clock();
}
static void sim_compute(double flops)
{
    sg_actor_execute(flops);
}

static void sim_entry(int argc, char **argv)
{
    (void)argc, (void)argv;
    process_main(sg_actor_self_get_data());
}

/* Starts process_main(arg) on the named host. False if no such host. */
static bool sim_spawn(const char *name, void *arg)
{
    sg_host_t host = sg_host_by_name(name);
    if (!host)
        return false;
    sg_actor_t actor = sg_actor_init(name, host);
    sg_actor_set_data(actor, arg);
    sg_actor_start(actor, sim_entry, 0, NULL);
    return true;
}
#endif
/* ---- End of wrappers ---- */

static const double WEEK = 7 * 86400;
static const uint64_t MAX_FLOPS = 8000000000000; /* about a day at 100 Mflop/s */

typedef struct {
    uint64_t random;
    uint64_t tasks, flops; /* completed */
} Worker;

static Worker *workers;

/* SplitMix64. */
static uint64_t next_random(uint64_t *state)
{
    uint64_t z = *state += 0x9e3779b97f4a7c15;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
    z = (z ^ z >> 27) * 0x94d049bb133111eb;
    return z ^ z >> 31;
}

static void process_main(void *arg)
{
    Worker *self = arg;
    for (;;) {
        uint64_t flops = 1 + next_random(&self->random) % MAX_FLOPS;
        sim_compute((double)flops);
        self->tasks++;
        self->flops += flops;
    }
}

int main(int argc, char **argv)
{
    sim_init(&argc, argv);
    int hosts = argc == 3 || argc == 5 ? atoi(argv[2]) : 0;
    if (hosts < 1) {
        fprintf(stderr, "usage: volunteers PLATFORM.xml HOSTS [EXPECTED_TASKS EXPECTED_FLOPS]\n");
        return 2;
    }
    sim_load(argv[1]);
    workers = calloc(hosts, sizeof *workers);
    if (!workers)
        abort();
    for (int i = 0; i < hosts; i++) {
        char name[32];
        snprintf(name, sizeof name, "node-%d", i);
        workers[i].random = i;
        if (!sim_spawn(name, &workers[i])) {
            fprintf(stderr, "volunteers: the platform has no host %s\n", name);
            return 2;
        }
    }
    sim_run_until(WEEK);

    unsigned long long tasks = 0, flops = 0;
    for (int i = 0; i < hosts; i++) {
        tasks += workers[i].tasks;
        flops += workers[i].flops;
    }
    bool ok = sim_now() > WEEK - 1e-3;
    if (argc == 5)
        ok = ok && tasks == strtoull(argv[3], NULL, 10) && flops == strtoull(argv[4], NULL, 10);
    printf("%s tasks=%llu flops=%llu\n", ok ? "ok" : "WRONG", tasks, flops);
    fflush(stdout);
    return ok ? 0 : 1;
}

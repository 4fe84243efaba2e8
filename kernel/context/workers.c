#include "kernel/context/workers.h"

#include "kernel/base/memory.h"

#include <hwloc.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>

/* The cores that this thread may run on. NULL if they cannot be found out. */
static hwloc_topology_t load_topology(void)
{
    hwloc_topology_t topology = NULL;
    /* Its plugins look for devices, and can take a second to load. */
    bool had_path = getenv("HWLOC_PLUGINS_PATH") != NULL;
    setenv("HWLOC_PLUGINS_PATH", "", 0);
    int failed = hwloc_topology_init(&topology);
    if (!had_path)
        unsetenv("HWLOC_PLUGINS_PATH");
    if (failed)
        return NULL;
    hwloc_topology_set_all_types_filter(topology, HWLOC_TYPE_FILTER_KEEP_NONE);
    hwloc_topology_set_type_filter(topology, HWLOC_OBJ_CORE, HWLOC_TYPE_FILTER_KEEP_ALL);
    hwloc_topology_set_flags(topology, HWLOC_TOPOLOGY_FLAG_IS_THISSYSTEM | HWLOC_TOPOLOGY_FLAG_RESTRICT_TO_CPUBINDING |
                                           HWLOC_TOPOLOGY_FLAG_DONT_CHANGE_BINDING);
    if (hwloc_topology_load(topology) == 0)
        return topology;
    hwloc_topology_destroy(topology);
    return NULL;
}

static uint32_t count_cores(hwloc_topology_t topology)
{
    return topology ? hwloc_get_nbobjs_by_depth(topology, hwloc_get_type_or_below_depth(topology, HWLOC_OBJ_CORE)) : 1;
}

void workers_init(struct workers *workers, uint32_t count, enum synchro synchro)
{
    *workers = (struct workers){.count = count, .topology = count == 1 ? NULL : load_topology()};
    uint32_t cores = count_cores(workers->topology);
    if (count == 0)
        workers->count = cores < WORKER_LIMIT ? cores : WORKER_LIMIT;
    workers->outnumber_cores = workers->count > cores;
    workers->all = xcalloc_aligned(workers->count, sizeof *workers->all);
    for (uint32_t i = 0; i < workers->count; i++) {
        workers->all[i] = (struct worker){.seat = {processor_long_modes(), i}, .workers = workers};
        bell_init(&workers->all[i].bell, synchro);
    }
    workers->all[0].thread.handle = pthread_self();
}

static void run_helper(struct real_thread *thread)
{
    struct worker *helper = CONTAINER_OF(thread, struct worker, thread);
    helper->workers->help(helper);
}

/* They take the cores that follow the home's, so that two runs at once tend to choose differently. The home stays free
 * to move: the program's own threads and children would inherit its binding. */
static void bind_helpers(const struct workers *workers)
{
    hwloc_topology_t topology = workers->topology;
    int depth = hwloc_get_type_or_below_depth(topology, HWLOC_OBJ_CORE);
    hwloc_obj_t unit = hwloc_get_pu_obj_by_os_index(topology, (unsigned)sched_getcpu());
    hwloc_obj_t home = unit ? hwloc_get_ancestor_obj_by_depth(topology, depth, unit) : NULL;
    for (uint32_t i = 1; i < workers->count; i++) {
        unsigned core = ((home ? home->logical_index : 0) + i) % count_cores(topology);
        hwloc_set_thread_cpubind(topology, workers->all[i].thread.handle,
                                 hwloc_get_obj_by_depth(topology, depth, core)->cpuset, 0);
    }
}

void workers_start(struct workers *workers, void (*help)(struct worker *helper))
{
    workers->help = help;
    for (uint32_t i = 1; i < workers->count; i++) {
        int error = real_thread_start(&workers->all[i].thread, run_helper);
        if (error != 0)
            diag_fatal("cannot start %u threads (%s); lower --cfg=contexts/nthreads", workers->count, strerror(error));
    }
    if (workers->topology && !workers->outnumber_cores)
        bind_helpers(workers);
}

void workers_destroy(struct workers *workers)
{
    atomic_store(&workers->stopping, true);
    for (uint32_t i = 1; workers->help && i < workers->count; i++) {
        bell_ring(&workers->all[i].bell);
        pthread_join(workers->all[i].thread.handle, NULL);
    }
    for (uint32_t i = 0; i < workers->count; i++)
        bell_destroy(&workers->all[i].bell);
    if (workers->topology)
        hwloc_topology_destroy(workers->topology);
    free(workers->all);
}

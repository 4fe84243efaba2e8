#include "libsmpi/io/storage.h"

#include "kernel/base/units.h"
#include "kernel/platform/details.h"
#include "libsmpi/job/job.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double DEFAULT_BANDWIDTH = 1e9;

/* Disks that can hold the same files. */
struct volume {
    const char *mount;
    ARRAY_OF(struct store *) stores;
    struct map first_of_host; /* to its place in `stores`, plus 1 */
    uint32_t next;            /* where the next file starts */
};

static ARRAY_OF(struct volume *) mounted;
static struct volume everything;

static struct store *new_store(uint32_t host, double read_bandwidth, double write_bandwidth, double latency)
{
    struct store *store = xmalloc(sizeof *store);
    *store = (struct store){.host = host, .latency = latency};
    drive_init(&store->drive, &job.engine.agenda, read_bandwidth, write_bandwidth);
    return store;
}

static void join(struct volume *volume, struct store *store)
{
    ARRAY_PUSH(volume->stores, store);
    if (!map_get(&volume->first_of_host, store->host))
        map_add(&volume->first_of_host, store->host, (void *)volume->stores.count);
}

static double latency_of(const struct disk *disk)
{
    const struct property *property = properties_find(&disk->properties, "latency");
    if (!property)
        return job.config.io_latency;
    struct reading reading = units_read(property->value, QUANTITY_TIME);
    if (reading.problem || reading.value < 0) {
        diag_error(property->place, "the latency of disk '%s', '%s', %s", disk->name, property->value,
                   reading.problem ? reading.problem : "is negative; write 0 or more");
        diag_exit(EXIT_FAILURE);
    }
    return reading.value;
}

static struct volume *volume_of(const struct disk *disk)
{
    static struct map by_mount;
    const struct property *property = properties_find(&disk->properties, "mount");
    const char *mount = property ? property->value : "/";
    struct volume *volume = map_get_name(&by_mount, mount);
    if (!volume) {
        volume = xcalloc(1, sizeof *volume);
        volume->mount = mount;
        map_add_name(&by_mount, mount, volume);
        ARRAY_PUSH(mounted, volume);
    }
    return volume;
}

static void make_default_store(void)
{
    double bandwidth = job.config.io_bandwidth;
    if (isnan(bandwidth)) {
        bandwidth = DEFAULT_BANDWIDTH;
        diag_warning(NO_PLACE,
                     "the platform has no disk, so all ranks share one of %g GB/s for their MPI files; give a host a "
                     "<disk>, or set --cfg=smpi/io-bandwidth and smpi/io-latency",
                     bandwidth / 1e9);
    }
    join(&everything, new_store(STORE_OF_NO_HOST, bandwidth, bandwidth, job.config.io_latency));
}

static void find_stores(void)
{
    for (uint32_t host = 0; host < platform_host_count(job.platform); host++) {
        const struct disks *disks = platform_host_disks(job.platform, host);
        for (const struct disk *disk = disks->list.items; disk < disks->list.items + disks->list.count; disk++) {
            struct store *store = new_store(host, disk->read_bandwidth, disk->write_bandwidth, latency_of(disk));
            join(volume_of(disk), store);
            join(&everything, store);
        }
    }
    if (everything.stores.count == 0)
        make_default_store();
}

/* The length of `mount` if it is a folder on the path, and otherwise -1. */
static ptrdiff_t match_length(const char *mount, const char *path)
{
    size_t length = strlen(mount);
    while (length > 0 && mount[length - 1] == '/')
        length--;
    return strncmp(mount, path, length) == 0 && path[length] == '/' ? (ptrdiff_t)length : -1;
}

static struct volume *volume_for(const char *path)
{
    static bool has_warned;
    struct volume *best = &everything;
    ptrdiff_t longest = -1;
    for (size_t i = 0; i < mounted.count; i++) {
        ptrdiff_t length = match_length(mounted.items[i]->mount, path);
        if (length > longest) {
            longest = length;
            best = mounted.items[i];
        }
    }
    if (best == &everything && mounted.count > 0 && !has_warned) {
        has_warned = true;
        diag_warning(NO_PLACE,
                     "no disk is mounted above '%s', so such files may lie on any disk of the platform; to choose, "
                     "set a disk's property 'mount' to one of their folders, or to /",
                     path);
    }
    return best;
}

static struct striping choose(struct volume *volume, struct placement_wish wish)
{
    uint32_t size = (uint32_t)volume->stores.count;
    size_t own = (size_t)map_get(&volume->first_of_host, wish.sole_host);
    if (own > 0)
        return (struct striping){volume->stores.items, size, (uint32_t)own - 1, 1, wish.unit};
    uint32_t count = wish.count > 0 && wish.count < size ? (uint32_t)wish.count : size;
    struct striping striping = {volume->stores.items, size, volume->next, count, wish.unit};
    volume->next = (volume->next + (count < size ? count : 1)) % size;
    return striping;
}

struct striping storage_place(const char *path, struct placement_wish wish)
{
    static struct map placed;
    if (everything.stores.count == 0)
        find_stores();
    struct striping *striping = map_get(&placed, map_hash_name(path));
    if (striping && !wish.is_new)
        return *striping;
    if (!striping) {
        striping = xmalloc(sizeof *striping);
        map_add(&placed, map_hash_name(path), striping);
    }
    *striping = choose(volume_for(path), wish);
    return *striping;
}

static void check_outage(struct outage_watch *outage)
{
    const struct store *store = CONTAINER_OF(outage, struct store, outage);
    const struct drive_lane *lanes = store->drive.lanes;
    if (!outage->on && lanes[DRIVE_READ].convoy.count + lanes[DRIVE_WRITE].convoy.count > 0)
        diag_fatal("host '%s' was off at %.9f s, when a file on its disk was in use, and an MPI job cannot go on "
                   "without it; change the host's state profile, or the disk's mount",
                   platform_host_name(job.platform, store->host), job.engine.agenda.now);
}

void storage_start(struct store *store, enum drive_way way, struct activity *activity, double bytes, double accesses)
{
    drive_start(&store->drive, way, activity, bytes + accesses * store->latency * store->drive.lanes[way].bandwidth);
    struct cpu *cpu = store->host == STORE_OF_NO_HOST ? NULL : platform_host_cpu(job.platform, store->host);
    if (!cpu || !outage_is_possible(cpu))
        return;
    if (!store->outage.agenda)
        outage_watch_start(&store->outage, &job.engine.agenda, cpu, check_outage);
    check_outage(&store->outage);
}

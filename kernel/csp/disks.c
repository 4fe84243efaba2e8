/* Disks, and reading and writing them. */
#include "kernel/csp/hosts.h"
#include "kernel/csp/waiting.h"
#include "kernel/platform/details.h"
#include "kernel/resource/drive.h"

#include <string.h>

struct csp_disk {
    struct drive drive;
    const struct disk *description;
    csp_host host;
};

struct access {
    csp_activity activity;
    struct activity moving;
    struct stake place;
    csp_disk *disk;
    enum drive_way way;
    double bytes;
};
FITS_A_ROOM(struct access);

static csp_disk *disk_at(csp_host host, size_t position, const struct disk *description)
{
    static struct map made;
    uint64_t key = map_pair((uint32_t)host, (uint32_t)position);
    pthread_mutex_lock(&world.lock);
    csp_disk *disk = map_get(&made, key);
    if (!disk) {
        disk = xmalloc(sizeof *disk);
        *disk = (csp_disk){.description = description, .host = host};
        drive_init(&disk->drive, &world.engine.agenda, description->read_bandwidth, description->write_bandwidth);
        map_add(&made, key, disk);
    }
    pthread_mutex_unlock(&world.lock);
    return disk;
}

csp_disk *csp_disk_named(csp_host host, const char *name)
{
    if (!host_check(__func__, host))
        return NULL;
    const struct disks *disks = platform_host_disks(world.platform, (uint32_t)host);
    for (size_t i = 0; i < disks->list.count; i++)
        if (!name || strcmp(disks->list.items[i].name, name) == 0)
            return disk_at(host, i, &disks->list.items[i]);
    return NULL;
}

const char *csp_disk_property(const csp_disk *disk, const char *key)
{
    if (!world_check_pointer(__func__, "the disk", disk) || !world_check_pointer(__func__, "the key", key))
        return NULL;
    const struct property *property = properties_find(&disk->description->properties, key);
    return property ? property->value : NULL;
}

static void finish(struct activity *moving)
{
    struct access *access = CONTAINER_OF(moving, struct access, moving);
    stake_withdraw(&access->place);
    activity_end(&access->activity, CSP_OK);
}

static void lose(struct stake *place)
{
    activity_cancel(&CONTAINER_OF(place, struct access, place)->activity, CSP_HOST_FAILED);
}

static void start(csp_activity *activity)
{
    struct access *access = (struct access *)activity;
    if (!host_is_on(access->disk->host)) {
        activity_end(activity, CSP_HOST_FAILED);
        return;
    }
    stake_init(&access->place, lose, access->disk->host);
    stake_place(&access->place);
    drive_start(&access->disk->drive, access->way, &access->moving, access->bytes);
}

static void stop(csp_activity *activity, csp_status status)
{
    (void)status;
    struct access *access = (struct access *)activity;
    stake_withdraw(&access->place);
    drive_withdraw(&access->disk->drive, access->way, &access->moving);
}

static const struct activity_kind ACCESS = {
    .doing = "uses a disk", .start = start, .stop = stop, .ends_by_itself = true};

static bool init(const char *call, struct access *access, csp_disk *disk, enum drive_way way, double bytes)
{
    *access = (struct access){.moving.finish = finish, .disk = disk, .way = way, .bytes = bytes};
    activity_init(&access->activity, &ACCESS, world_caller());
    return world_check_pointer(call, "the disk", disk) && world_check_amount(call, "the size", bytes);
}

static csp_status perform(const char *call, csp_disk *disk, enum drive_way way, double bytes)
{
    struct access *access = waiting_room(world_caller());
    return init(call, access, disk, way, bytes) ? waiting_perform(call, &access->activity, CSP_FOREVER) : CSP_INVALID;
}

static csp_activity *launch(const char *call, csp_disk *disk, enum drive_way way, double bytes)
{
    if (!world_has_platform(call))
        return activity_without_platform();
    struct access *access = block_take(world_caller());
    return activity_launch(&access->activity, init(call, access, disk, way, bytes));
}

csp_status csp_read(csp_disk *disk, double bytes)
{
    return perform(__func__, disk, DRIVE_READ, bytes);
}

csp_status csp_write(csp_disk *disk, double bytes)
{
    return perform(__func__, disk, DRIVE_WRITE, bytes);
}

csp_activity *csp_start_read(csp_disk *disk, double bytes)
{
    return launch(__func__, disk, DRIVE_READ, bytes);
}

csp_activity *csp_start_write(csp_disk *disk, double bytes)
{
    return launch(__func__, disk, DRIVE_WRITE, bytes);
}

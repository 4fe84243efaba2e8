#include "kernel/resource/drive.h"

#include <math.h>

static void share(struct drive *drive)
{
    double total = fmax(drive->lanes[DRIVE_READ].bandwidth, drive->lanes[DRIVE_WRITE].bandwidth);
    for (int way = 0; way < DRIVE_WAYS; way++) {
        struct drive_lane *lane = &drive->lanes[way];
        const struct drive_lane *other = &drive->lanes[DRIVE_WAYS - 1 - way];
        if (lane->convoy.count == 0)
            continue;
        double others_share = total * other->convoy.count / (lane->convoy.count + other->convoy.count);
        double left = total - fmin(other->bandwidth, others_share);
        convoy_set_rate(&lane->convoy, drive->agenda, fmin(lane->bandwidth, left) / lane->convoy.count);
    }
}

static void end_accesses(struct event *event)
{
    struct drive_lane *lane = CONTAINER_OF(event, struct drive_lane, convoy.due);
    struct activity *finished = convoy_take_finished(&lane->convoy, lane->drive->agenda);
    share(lane->drive);
    activities_finish(finished);
}

void drive_init(struct drive *drive, struct agenda *agenda, double read_bandwidth, double write_bandwidth)
{
    drive->agenda = agenda;
    drive->lanes[DRIVE_READ] = (struct drive_lane){{.due.fire = end_accesses}, read_bandwidth, drive};
    drive->lanes[DRIVE_WRITE] = (struct drive_lane){{.due.fire = end_accesses}, write_bandwidth, drive};
}

void drive_start(struct drive *drive, enum drive_way way, struct activity *access, double bytes)
{
    convoy_add(&drive->lanes[way].convoy, drive->agenda, access, bytes);
    share(drive);
}

void drive_withdraw(struct drive *drive, enum drive_way way, struct activity *access)
{
    convoy_remove(&drive->lanes[way].convoy, drive->agenda, access);
    share(drive);
}

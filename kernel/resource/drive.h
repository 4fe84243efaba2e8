/* kernel/resource/drive.h: a disk at work. Reads share its bandwidth for reading, writes the one for writing, and
 * together they move no more than the greater of the two. Shares are max-min fair. */
#ifndef KERNEL_RESOURCE_DRIVE_H
#define KERNEL_RESOURCE_DRIVE_H

#include "kernel/resource/convoy.h"

enum drive_way { DRIVE_READ, DRIVE_WRITE, DRIVE_WAYS };

struct drive_lane {
    struct convoy convoy;
    double bandwidth; /* in byte/s, above 0 */
    struct drive *drive;
};

/* It must not move. */
struct drive {
    struct drive_lane lanes[DRIVE_WAYS];
    struct agenda *agenda;
};

void drive_init(struct drive *drive, struct agenda *agenda, double read_bandwidth, double write_bandwidth);
/* Calls `access->finish` when the bytes have moved. */
void drive_start(struct drive *drive, enum drive_way way, struct activity *access, double bytes);
/* Ends an access that is under way, without finishing it. */
void drive_withdraw(struct drive *drive, enum drive_way way, struct activity *access);

#endif

#include "libsmpi/io/cost.h"

#include "libsmpi/io/traffic.h"

#include <math.h>

void cost_visit(struct rank *self, const struct striping *striping)
{
    struct traffic traffic = {0};
    traffic_add_access(&traffic, self->host, striping_store(striping, 0), DRIVE_WRITE, MESSAGE_HEADER_BYTES, 1);
    traffic_run(self, &traffic);
}

/* Of the file's first `end` bytes, how many lie on the disk that has this stripe. */
static int64_t bytes_beside(const struct striping *striping, int64_t stripe, int64_t end)
{
    int64_t round = striping->unit * striping->count;
    int64_t in_last = end % round - stripe % striping->count * striping->unit;
    return end / round * striping->unit + (in_last < 0 ? 0 : in_last < striping->unit ? in_last : striping->unit);
}

/* The bytes and the pieces are taken to be spread evenly over the range. */
static void charge(struct rank *self, const struct striping *striping, enum drive_way way, struct footprint footprint)
{
    struct traffic traffic = {0};
    int64_t first = footprint.first / striping->unit;
    int64_t last = (footprint.end - 1) / striping->unit;
    for (int64_t stripe = first; stripe <= last && stripe < first + striping->count; stripe++) {
        int64_t held = bytes_beside(striping, stripe, footprint.end) - bytes_beside(striping, stripe, footprint.first);
        double share = (double)held / (double)(footprint.end - footprint.first);
        traffic_add_access(&traffic, self->host, striping_store(striping, stripe), way, footprint.bytes * share,
                           fmax(1, footprint.pieces * share));
    }
    traffic_run(self, &traffic);
}

static double disk_seconds(const struct store *store, enum drive_way way, struct footprint footprint)
{
    return footprint.pieces * store->latency + footprint.bytes / store->drive.lanes[way].bandwidth;
}

static bool sieving_pays(const struct store *store, enum drive_way way, struct footprint pieces, struct footprint whole)
{
    double writing = way == DRIVE_WRITE ? disk_seconds(store, DRIVE_WRITE, whole) : 0;
    return disk_seconds(store, DRIVE_READ, whole) + writing < disk_seconds(store, way, pieces);
}

void cost_access(struct rank *self, const struct striping *striping, enum drive_way way, struct footprint footprint,
                 enum hint_switch sieving, int64_t buffer_bytes)
{
    if (footprint.bytes == 0)
        return;
    double range = (double)(footprint.end - footprint.first);
    struct footprint whole = {footprint.first, footprint.end, range, ceil(range / (double)buffer_bytes)};
    bool sieves = footprint.pieces > 1 && sieving != HINT_DISABLE &&
                  (sieving == HINT_ENABLE || sieving_pays(striping_store(striping, 0), way, footprint, whole));
    if (sieves && way == DRIVE_WRITE)
        charge(self, striping, DRIVE_READ, whole);
    charge(self, striping, way, sieves ? whole : footprint);
}

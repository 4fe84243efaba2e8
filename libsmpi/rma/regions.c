#include "libsmpi/rma/regions.h"

#include <string.h>

/* The position of the first that ends after the address. */
static size_t search(const struct regions *regions, size_t address)
{
    size_t position = 0;
    for (size_t left = regions->list.count; left > 0;) {
        size_t half = left / 2;
        bool is_before = regions->list.items[position + half].end <= address;
        position += is_before ? half + 1 : 0;
        left = is_before ? left - half - 1 : half;
    }
    return position;
}

bool regions_add(struct regions *regions, size_t start, size_t bytes)
{
    if (bytes == 0) {
        regions->empty_ones++;
        return true;
    }
    struct stretch region = {start, start + bytes};
    size_t position = search(regions, start);
    size_t later = regions->list.count - position;
    if (later > 0 && regions->list.items[position].start < region.end)
        return false;
    ARRAY_PUSH(regions->list, region);
    struct stretch *place = &regions->list.items[position];
    memmove(place + 1, place, later * sizeof *place);
    *place = region;
    return true;
}

bool regions_remove(struct regions *regions, size_t start)
{
    size_t position = search(regions, start);
    if (position < regions->list.count && regions->list.items[position].start == start) {
        struct stretch *place = &regions->list.items[position];
        memmove(place, place + 1, (--regions->list.count - position) * sizeof *place);
        return true;
    }
    if (regions->empty_ones == 0)
        return false;
    regions->empty_ones--;
    return true;
}

bool regions_hold(const struct regions *regions, size_t address)
{
    size_t position = search(regions, address);
    return position < regions->list.count && regions->list.items[position].start <= address;
}

/* The size to fold from is the largest power of two that takes in nearly all that can be folded. */
#include "libsmpi/advice/advice.h"
#include "libsmpi/fold/heap.h"
#include "libsmpi/fold/listing.h"

#include <stdlib.h>

enum { LISTED_ARRAYS = 12 };
static const double COVERED_SHARE = 0.95;

static double foldable_bytes(const struct listing *listing, size_t least)
{
    double bytes = 0;
    for (size_t i = 0; i < listing->rows.count; i++) {
        const struct row *row = listing->rows.items[i];
        bytes += !row->holds_indexes && row->largest_bytes >= least ? row->most_bytes : 0;
    }
    return bytes;
}

static void list_arrays(const struct listing *listing)
{
    diag_line("\nThe largest arrays:\n      in all      each");
    for (size_t i = 0; i < listing->rows.count && i < LISTED_ARRAYS; i++) {
        const struct row *row = listing->rows.items[i];
        diag_line("    %8s  %8s  %s%s", units_show_size(row->most_bytes).text,
                  units_show_size((double)row->largest_bytes).text, row->title,
                  row->holds_indexes ? "; it seems to hold indexes or pointers" : "");
    }
}

char *advice_on_arrays(void)
{
    heap_inspect();
    statics_inspect();
    struct listing listing = listing_make();
    if (listing.rows.count == 0)
        diag_line("\nThe program has no array of %s or more.", units_show_size(SURVEYED_BYTES).text);
    else
        list_arrays(&listing);
    if (foldable_bytes(&listing, 0) == 0)
        return xstrdup("");
    size_t least = SURVEYED_BYTES;
    while (foldable_bytes(&listing, 2 * least) >= COVERED_SHARE * foldable_bytes(&listing, 0))
        least *= 2;
    /* One that is too small to fold now may not be in a larger run. */
    char *handles = NULL;
    for (size_t i = 0; i < listing.rows.count; i++)
        if (listing.rows.items[i]->holds_indexes)
            advice_append(&handles, listing.rows.items[i]->handle);
    char *exceptions = advice_flag("-fold-except", handles);
    char *flags = xformat(" -fold %zu%s%s", least / (least < MIB ? KIB : MIB), least < MIB ? "KiB" : "MiB", exceptions);
    free(exceptions);
    return flags;
}

#include "libsmpi/fold/backing.h"
#include "libsmpi/fold/heap.h"
#include "libsmpi/fold/listing.h"
#include "libsmpi/job/folded.h"

enum { LISTED_ARRAYS = 8, LARGEST_CACHE_BYTES = 128 * MIB };

static void list_folded_arrays(void)
{
    struct listing listing = listing_make();
    size_t count = 0;
    for (size_t i = 0; i < listing.rows.count; i++) {
        const struct row *row = listing.rows.items[i];
        if (row->is_folded && count++ < LISTED_ARRAYS)
            diag_note("    %s: %s each, %s in all", row->title, units_show_size((double)row->largest_bytes).text,
                      units_show_size(row->most_bytes).text);
    }
    if (count > LISTED_ARRAYS)
        diag_note("    and %zu smaller ones", count - LISTED_ARRAYS);
}

void fold_report(void)
{
    arrays_report_unused_names();
    if (!folding_has_begun) {
        if (fold_request->least_bytes > 0)
            diag_note("no array of %s or more was folded; -advise lists the largest",
                      units_show_size(fold_request->least_bytes).text);
        return;
    }
    diag_note("folded %s of arrays into at most %s, so the program's own results mean nothing",
              units_show_size(arrays.most_folded_bytes).text, units_show_size(backing_most_bytes()).text);
    list_folded_arrays();
    if (job.config.simulate_computation && backing_most_bytes() < LARGEST_CACHE_BYTES)
        diag_note(
            "    so little may stay in this machine's caches, and code that is bound by memory then runs too fast");
}

static const char *remedy_for(double refused_bytes)
{
    if (fold_request->least_bytes == 0)
        return OUT_OF_MEMORY_REMEDY;
    if (refused_bytes < fold_request->least_bytes)
        return "give -fold a smaller size, or use fewer ranks";
    return "raise ulimit -v and ulimit -d, which count memory that is never touched; or set --cfg=smpi/fold-onto:block";
}

void fold_explain_failure(void)
{
    if (heap_refusal.bytes > 0) {
        diag_line("Rank %d ran out of memory: it was refused %s. To fit the job, %s.", heap_refusal.rank,
                  units_show_size((double)heap_refusal.bytes).text, remedy_for((double)heap_refusal.bytes));
    } else if (folding_has_begun) {
        diag_line("Folded arrays do not keep their values. If one holds indexes, pointers or counts, leave it out with "
                  "-fold-except; -advise finds most of those.");
        list_folded_arrays();
    }
}

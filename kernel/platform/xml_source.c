#include "kernel/platform/xml_source.h"

#include "kernel/base/text_file.h"

#include <stdlib.h>
#include <sys/mman.h>
#include <sys/stat.h>

/* Only a file that is included again can make the work outgrow the input. */
enum { INCLUDE_DEPTH_LIMIT = 16, REPEATED_LIMIT = 4 * MIB, LEAST_FILE_BYTES = KIB };

static bool check_ancestry(const struct xml_source *source, struct place named_at)
{
    int depth = 0;
    for (const struct xml_source *outer = source->including; outer; outer = outer->including, depth++)
        if (outer->identity == source->identity)
            return diag_error(named_at, "'%s' includes itself through this <include>; remove it to break the cycle",
                              source->path);
    return depth <= INCLUDE_DEPTH_LIMIT ||
           diag_error(named_at, "this <include> is nested past the limit of %d files; merge some of them",
                      INCLUDE_DEPTH_LIMIT);
}

static bool admit(struct xml_source *source, struct place named_at, struct xml_history *history)
{
    struct stat status;
    /* Reading it will say what is wrong. */
    if (stat(source->path, &status) != 0)
        return true;
    source->identity = status.st_ino ^ __builtin_bswap64(status.st_dev);
    if (!map_get(&history->files, source->identity))
        map_add(&history->files, source->identity, history);
    else
        history->repeated_bytes += status.st_size > LEAST_FILE_BYTES ? (uint64_t)status.st_size : LEAST_FILE_BYTES;
    return check_ancestry(source, named_at) &&
           (history->repeated_bytes <= REPEATED_LIMIT ||
            diag_error(named_at, "including '%s' again goes past the limit of %d MiB of repeats; include it less often",
                       source->path, REPEATED_LIMIT / MIB));
}

bool xml_source_open(struct xml_source *source, const char *role, struct place named_at, struct xml_history *history)
{
    if (!admit(source, named_at, history))
        return false;
    source->text = text_file_read(source->path, role);
    source->repair.rest = source->text;
    source->released_to = (char *)round_up((uintptr_t)source->text, PAGE_BYTES);
    return source->text != NULL;
}

const char *xml_source_next(struct xml_source *source)
{
    /* What has been read makes room for what it declares. */
    if (source->repair.rest - source->released_to > MIB) {
        size_t bytes = (size_t)(source->repair.rest - source->released_to) / PAGE_BYTES * PAGE_BYTES;
        madvise(source->released_to, bytes, MADV_DONTNEED);
        source->released_to += bytes;
    }
    return xml_repair_next(&source->repair);
}

void xml_source_close(struct xml_source *source)
{
    free(source->text);
    free(source->repair.piece.items);
}

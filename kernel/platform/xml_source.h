/* kernel/platform/xml_source.h: the text of one XML file, handed out in pieces, and the limits on including files. */
#ifndef KERNEL_PLATFORM_XML_SOURCE_H
#define KERNEL_PLATFORM_XML_SOURCE_H

#include "kernel/base/map.h"
#include "kernel/platform/xml_repair.h"

/* What has been read so far. All zeros at first; clear `files` when done. */
struct xml_history {
    struct map files;
    uint64_t repeated_bytes;
};

/* Set the first two, and zero the others. */
struct xml_source {
    const char *path;
    const struct xml_source *including; /* or NULL */
    uint64_t identity;
    char *text, *released_to;
    struct xml_repair repair;
};

/* `named_at` is the tag that includes it. Returns false after reporting an error, with nothing to close. */
bool xml_source_open(struct xml_source *source, const char *role, struct place named_at, struct xml_history *history);
/* As xml_repair_next. */
const char *xml_source_next(struct xml_source *source);
void xml_source_close(struct xml_source *source);

#endif

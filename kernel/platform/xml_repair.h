/* kernel/platform/xml_repair.h: mends the slips that SimGrid's parser lets through and a strict one does not. */
#ifndef KERNEL_PLATFORM_XML_REPAIR_H
#define KERNEL_PLATFORM_XML_REPAIR_H

#include "kernel/base/memory.h"

/* Set `rest` to the text, and free `piece.items` when done. */
struct xml_repair {
    const char *rest;
    ARRAY_OF(char) piece;
};

/* The next piece of the text, up to the start of a tag, or NULL at its end. It lives until the next call.
 * It has a space between attributes that touch, no comment, no <?...?>, and no DOCTYPE but one that declares
 * something. Every line keeps its number. */
const char *xml_repair_next(struct xml_repair *repair);

#endif

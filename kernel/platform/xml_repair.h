/* kernel/platform/xml_repair.h: mends the slips that SimGrid's parser lets through and a strict one does not. */
#ifndef KERNEL_PLATFORM_XML_REPAIR_H
#define KERNEL_PLATFORM_XML_REPAIR_H

/* Returns a copy, for the caller to free, with a space between attributes that touch. It has no comment, no <?...?>,
 * and no DOCTYPE but one that declares something. Every line keeps its number. */
char *xml_repair(const char *text);

#endif

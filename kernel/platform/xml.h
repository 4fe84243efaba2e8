/* kernel/platform/xml.h: reads an XML file against a table of elements, and hands each tag to its row's callbacks.
 * Names are matched as by text_same_name. Reading stops at the first error, which is reported with file and line. */
#ifndef KERNEL_PLATFORM_XML_H
#define KERNEL_PLATFORM_XML_H

#include "kernel/base/diag.h"

struct xml_attribute {
    const char *name;
    const char *aliases; /* separated by spaces */
    bool required;
    bool dropped; /* it changes no prediction, and draws one warning */
};

struct xml_value {
    const char *name; /* as written */
    const char *text; /* NULL if the attribute is absent */
    struct place place;
};

/* It lives, with its values, until the callback that receives it returns. */
struct xml_tag {
    const struct xml_element *element;
    const char *name; /* as written */
    struct place place;
    size_t count;
    const struct xml_attribute **attributes;
    struct xml_value *values; /* one for each of those */
    struct xml_reader *reader;
};

/* Several rows may have one name, with different parents. A callback returns false after reporting an error. */
struct xml_element {
    const char *name;
    const char *aliases;                    /* separated by spaces */
    const char *parents;                    /* likewise; NULL for the root */
    const struct xml_attribute *attributes; /* up to one with no name */
    bool (*open)(void *context, const struct xml_tag *tag);
    bool (*close)(void *context);
    /* Takes the text inside, in parts. With no such function, text is an error. */
    void (*text)(void *context, const char *part, size_t length, struct place place);
    bool transparent;    /* what it holds may also be what its parent could hold */
    bool skipped;        /* taken anywhere, with all that it holds, and dropped; `open` sees no attribute */
    const char *warning; /* for the first skipped one of each name, as the end of a sentence */
    const char *refusal; /* if set, the element is an error anywhere, and this is its remedy */
};

/* `elements` starts with the root, and ends with a row with no name. `role` says in errors what the file is.
 * Returns false after reporting an error. */
bool xml_read(const char *path, const char *role, const struct xml_element *elements, void *context);

/* For the callback of a transparent element: reads another file as if it were inside that element.
 * `path` must outlive whatever keeps a place in that file. */
bool xml_include(const struct xml_tag *tag, const char *path);

/* For the callback that opens an element: lets it also hold what the element of that name can. */
void xml_act_as(const struct xml_tag *tag, const char *name);

/* The attribute of that name, under any of its aliases. One that the element does not declare is absent. */
struct xml_value xml_get(const struct xml_tag *tag, const char *name);
/* Reports NAME="TEXT" followed by the rest of the sentence, and returns false. */
bool xml_reject(struct xml_value value, const char *format, ...) PRINTF_LIKE(2);

#endif

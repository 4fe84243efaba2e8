/* tools/platform/markup.h: an XML file as a tree that keeps its comments and its layout, to be edited and written back.
 * It takes the slips that the platform reader takes. Names are matched as by text_same_name. */
#ifndef TOOLS_PLATFORM_MARKUP_H
#define TOOLS_PLATFORM_MARKUP_H

#include "kernel/base/arena.h"

#define PLATFORM_PROLOGUE "<?xml version=\"1.0\"?>\n<!DOCTYPE platform SYSTEM \"https://simgrid.org/simgrid.dtd\">\n"

struct attribute {
    const char *gap; /* the blanks before it */
    const char *name;
    const char *value; /* with no escapes; NULL once it is removed */
    struct attribute *next;
};

/* Texts are as written, with their comments, but with no <?...?> and no DOCTYPE. */
struct element {
    const char *before, *after; /* the second is a comment on the same line */
    const char *name;           /* NULL for one that only stands for its `before` */
    struct place place;
    struct attribute *attributes;
    const char *gap; /* before the end of its tag */
    struct element *children, *next;
    const char *tail; /* after its children; NULL if it is written as one tag */
    bool commented_out;
};

/* All that these functions make lies in `memory`. */

/* Returns an element with no name, which holds those of the file, or NULL after reporting an error. */
struct element *markup_read(struct arena *memory, const char *path, const char *role);
struct element *markup_create(struct arena *memory, const char *before, const char *name);

/* NULL if it is absent. */
struct attribute *markup_find(const struct element *element, const char *name);
const char *markup_get(const struct element *element, const char *name);
/* Copies the value, but not the name. */
void markup_set(struct arena *memory, struct element *element, const char *name, const char *value);
void markup_remove(struct element *element, const char *name);
/* `names` are separated by spaces. */
bool markup_is(const struct element *element, const char *names);

void markup_write(FILE *out, const struct element *element);
/* What markup_read gave, as a platform file. */
void markup_write_document(FILE *out, struct element *document);
/* With no comment, and one tag a line. */
void markup_write_plainly(FILE *out, const struct element *element);
/* For between double quotes. */
void markup_write_value(FILE *out, const char *value);

#endif

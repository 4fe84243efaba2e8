/* tools/platform/upgrading.h: the steps of `upgrade`. They edit the tree of a file that the reader has accepted. */
#ifndef TOOLS_PLATFORM_UPGRADING_H
#define TOOLS_PLATFORM_UPGRADING_H

#include "tools/platform/loading.h"
#include "tools/platform/markup.h"

struct upgrade {
    struct arena memory;
    const struct loaded *original;
    const struct settings *settings;
    bool from_version_2;
    bool has_speed_traces;
    struct map profile_files; /* by name */
    struct map names;         /* of hosts, routers and zones */
    struct map warned;        /* by message */
};

/* Frees `text`, and returns a copy that lasts as long as the tree. */
const char *upgrade_keep(struct upgrade *upgrade, char *text);
/* Each message is given once. It is about something that smpi reads, and that version 4.1 has no way to say. */
void upgrade_warn(struct upgrade *upgrade, const struct element *element, const char *message);

/* upgrade_spelling.c: the names and values of an element, and of all that it holds. */
void upgrade_spelling(struct upgrade *upgrade, struct element *element);
/* upgrade_structure.c: their nesting and their order. Needs the spelling to be done. */
void upgrade_structure(struct upgrade *upgrade, struct element *root);
/* upgrade_proof.c: reads the new text, and compares it with the original. Returns false after reporting an error. */
bool upgrade_prove(const struct loaded *original, struct settings *settings, const char *text, size_t length);

#endif

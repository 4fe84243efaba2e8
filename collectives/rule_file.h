/* collectives/rule_file.h: rules as text, which docs/collectives.md describes. */
#ifndef COLLECTIVES_RULE_FILE_H
#define COLLECTIVES_RULE_FILE_H

#include "collectives/rules.h"

/* Adds the rules of `text`. They keep `file`, as their place. Returns false after reporting an error, with the rules
 * before it added. */
bool rule_file_parse(struct rules *rules, const char *text, const char *file);
/* The same for a user's file, into rules that have none yet. It warns of those that can never apply. */
bool rule_file_read(struct rules *rules, const char *path);

#endif

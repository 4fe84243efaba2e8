/* collectives/help.h: what smpirun --help-coll and -show-rules print. */
#ifndef COLLECTIVES_HELP_H
#define COLLECTIVES_HELP_H

#include <stdbool.h>
#include <stdio.h>

void collective_print_help(FILE *out);
/* As a rule file. Returns false after reporting an error. */
bool collective_print_selector(const char *name, FILE *out);

#endif

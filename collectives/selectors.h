/* collectives/selectors.h: the built-in rules. Each selector is a rule file in selectors/, which covers every call. */
#ifndef COLLECTIVES_SELECTORS_H
#define COLLECTIVES_SELECTORS_H

#include "collectives/rules.h"

enum selector { SELECTOR_DEFAULT, SELECTOR_MPICH, SELECTOR_OMPI, SELECTORS };
#define SELECTOR_NAMES "default mpich ompi"

const char *selector_text(enum selector selector);
/* They are read on first use, and last as long as the process. */
const struct rules *selector_rules(enum selector selector);

#endif

/* tools/platform/graphviz.h: a platform as a graph in the DOT language.
 * Hosts, routers and links are nodes, joined where a route passes from one to the next. Zones are frames. */
#ifndef TOOLS_PLATFORM_GRAPHVIZ_H
#define TOOLS_PLATFORM_GRAPHVIZ_H

#include "tools/platform/loading.h"

/* A cluster, or a zone that holds no other, is one box if it has more hosts than `fold_above`. */
void print_graphviz(FILE *out, const struct loaded *loaded, uint64_t fold_above);

#endif

/* tools/platform/command.h: the commands of smpi-platform. Each returns false after reporting an error. */
#ifndef TOOLS_PLATFORM_COMMAND_H
#define TOOLS_PLATFORM_COMMAND_H

#include "tools/platform/loading.h"

/* SimGrid reads no file that starts otherwise. */
enum { OPERAND_LIMIT = 4 };

struct request {
    const char *operands[OPERAND_LIMIT]; /* NULL where absent */
    struct settings settings;
    const char *output_path;
    FILE *out; /* it reaches stdout, or that file, only if the command succeeds */
    bool strict, graphviz;
    uint64_t fold_above, nodes;
};

bool run_check(struct request *request);
bool run_show(struct request *request);
bool run_route(struct request *request);
bool run_upgrade(struct request *request);
bool run_from_hwloc(struct request *request);
bool run_list(struct request *request);

#endif

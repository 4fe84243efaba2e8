/* libsmpi/launch/command_line.h: smpirun's flags. */
#ifndef LIBSMPI_LAUNCH_COMMAND_LINE_H
#define LIBSMPI_LAUNCH_COMMAND_LINE_H

#include "libsmpi/fold/fold.h"
#include "libsmpi/launch/placement.h"
#include "libsmpi/sample/sample.h"

struct command_line {
    struct options *options;
    struct placement_request placement;
    struct sample_request sampling;
    struct fold_request folding;
    bool advises, shows_map, shapes_built_in_cluster;
    const char *wrapper;        /* the command to run smpirun under, or NULL */
    ARRAY_OF(char *) unwrapped; /* all the words but those that asked for the wrapper, then NULL */
    struct world world;         /* its commands; the size of a lone one is the placement's to settle */
    const char *directory;      /* of the command being read */
};

/* Sets `options` as it goes. The flags that only print something end the process. False after reporting an error. */
bool command_line_read(struct command_line *line, struct options *options, char **words);

#endif

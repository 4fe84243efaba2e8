/* calibration/platform_file.h: writes the calibrated platform. */
#ifndef CALIBRATION_PLATFORM_FILE_H
#define CALIBRATION_PLATFORM_FILE_H

#include "calibration/translation.h"

struct platform_request {
    const char *input; /* a file or a ready platform; NULL for a simple cluster */
    const char *hosts; /* "A,B"; NULL for the first two */
    const char *output;
    uint64_t nodes, cores; /* of the simple cluster */
};

/* Returns false after reporting an error. */
bool platform_file_write(const struct platform_request *request, const struct calibration *calibration);

#endif

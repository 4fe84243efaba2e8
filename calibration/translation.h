/* calibration/translation.h: the options under which a platform gives the times and the behaviour that were found. */
#ifndef CALIBRATION_TRANSLATION_H
#define CALIBRATION_TRANSLATION_H

#include "calibration/behaviour.h"
#include "tools/platform/loading.h"

struct setting {
    const char *key;
    char *value; /* NULL if the platform must not set it */
};

struct translation {
    ARRAY_OF(struct setting) settings;
};

struct calibration {
    const struct curve *network, *local; /* either may be NULL */
    struct behaviour behaviour;
};

/* `hosts` are the two that the ping-pong ran between. The platform's options are changed to match. */
struct translation translate(const struct calibration *calibration, const struct loaded *loaded,
                             struct settings *settings, const uint32_t hosts[2]);
/* It takes over `value`. */
void translation_add(struct translation *translation, const char *key, char *value);
void translation_free(struct translation *translation);

#endif

#include "libsmpi/process/process.h"

#include <string.h>

struct libc_state *process_libc(struct rank *self)
{
    if (!self->libc)
        self->libc = xcalloc(1, sizeof *self->libc);
    return self->libc;
}

static char *rank_strtok(char *text, const char *separators)
{
    struct rank *self = rank_current();
    return self ? strtok_r(text, separators, &process_libc(self)->strtok_rest) : strtok(text, separators);
}

/* The standard streams are shared, so one rank must not close them for all. */
static int rank_fclose(FILE *stream)
{
    if (!rank_current() || (stream != stdin && stream != stdout && stream != stderr))
        return fclose(stream);
    return stream == stdin ? 0 : fflush(stream);
}

static const struct replacement SMALL_REPLACEMENTS[] = {
    REPLACE(strtok, rank_strtok), REPLACE(fclose, rank_fclose), {0}};

static const struct replacement *const TABLES[] = {
    lifecycle_replacements, clock_replacements, random_replacements, getopt_replacements,
    thread_replacements,    image_replacements, SMALL_REPLACEMENTS,  NULL,
};

const struct imports process_imports = {TABLES, getopt_variables};

/* What the tests of a rank's own state share. */
#ifndef TESTS_PROCESS_TOGETHER_H
#define TESTS_PROCESS_TOGETHER_H

#include "../mpi/check.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Every other rank gets to change its own state before this one looks at its own again. */
static inline void let_others_run(void)
{
    MPI_Barrier(MPI_COMM_WORLD);
}

/* "STEM-RANK". It lives until the next call. */
static inline char *own_name(const char *stem)
{
    static char name[64];
    snprintf(name, sizeof name, "%s-%d", stem, rank);
    return name;
}

/* What is left to read in the stream. It lives until the next call. */
static inline const char *rest_of(FILE *stream)
{
    static char text[256];
    CHECK(stream != NULL);
    text[fread(text, 1, sizeof text - 1, stream)] = '\0';
    return text;
}

static inline const char *content_of(const char *path)
{
    FILE *file = fopen(path, "r");
    const char *text = rest_of(file);
    fclose(file);
    return text;
}

static inline int same(const char *a, const char *b)
{
    return a && b && strcmp(a, b) == 0;
}

#endif

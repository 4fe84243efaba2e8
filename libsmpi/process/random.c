/* The `rand` and `drand48` families, on glibc's re-entrant forms, so that each rank draws what a process would. */
#include "libsmpi/process/process.h"

#include <stdlib.h>

/* The size of the table that `random` starts with. */
enum { TABLE_WORDS = 32 };

struct random_state {
    struct random_data generator;
    int32_t first_table[TABLE_WORDS];
    char *table;
    struct drand48_data congruence;
};

static struct random_state *state(void)
{
    struct libc_state *libc = process_libc();
    if (!libc->random) {
        struct random_state *made = xcalloc(1, sizeof *made);
        made->table = (char *)made->first_table;
        initstate_r(1, made->table, sizeof made->first_table, &made->generator);
        libc->random = made;
    }
    return libc->random;
}

static long rank_random(void)
{
    int32_t value = 0;
    random_r(&state()->generator, &value);
    return value;
}

static int rank_rand(void)
{
    return (int)rank_random();
}

static void rank_srandom(unsigned seed)
{
    srandom_r(seed, &state()->generator);
}

static char *switch_table(char *table, int failure)
{
    char *previous = state()->table;
    if (failure)
        return NULL;
    state()->table = table;
    return previous;
}

static char *rank_initstate(unsigned seed, char *table, size_t bytes)
{
    return switch_table(table, initstate_r(seed, table, bytes, &state()->generator));
}

static char *rank_setstate(char *table)
{
    return switch_table(table, setstate_r(table, &state()->generator));
}

#define DEFINE_DRAW(type, name, name_with_seed)                                                                        \
    static type rank_##name(void)                                                                                      \
    {                                                                                                                  \
        type value = 0;                                                                                                \
        name##_r(&state()->congruence, &value);                                                                        \
        return value;                                                                                                  \
    }                                                                                                                  \
    static type rank_##name_with_seed(unsigned short seed[3])                                                          \
    {                                                                                                                  \
        type value = 0;                                                                                                \
        name_with_seed##_r(seed, &state()->congruence, &value);                                                        \
        return value;                                                                                                  \
    }
DEFINE_DRAW(double, drand48, erand48)
DEFINE_DRAW(long, lrand48, nrand48)
DEFINE_DRAW(long, mrand48, jrand48)

static void rank_srand48(long seed)
{
    srand48_r(seed, &state()->congruence);
}

static unsigned short *rank_seed48(unsigned short seed[3])
{
    seed48_r(seed, &state()->congruence);
    return state()->congruence.__old_x;
}

static void rank_lcong48(unsigned short parameters[7])
{
    lcong48_r(parameters, &state()->congruence);
}

const struct replacement random_replacements[] = {
    REPLACE_BY_NAME(rand),      REPLACE(srand, rank_srandom), REPLACE_BY_NAME(random),  REPLACE_BY_NAME(srandom),
    REPLACE_BY_NAME(initstate), REPLACE_BY_NAME(setstate),    REPLACE_BY_NAME(drand48), REPLACE_BY_NAME(erand48),
    REPLACE_BY_NAME(lrand48),   REPLACE_BY_NAME(nrand48),     REPLACE_BY_NAME(mrand48), REPLACE_BY_NAME(jrand48),
    REPLACE_BY_NAME(srand48),   REPLACE_BY_NAME(seed48),      REPLACE_BY_NAME(lcong48), {0},
};

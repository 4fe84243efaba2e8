/* <smpi/smpi.h>: macros that spare a simulation the program's computation and memory. smpi's mpi.h includes it.
 * Under any other MPI it needs no library: the macros just run the code and call malloc. */
#ifndef SMPI_SMPI_H
#define SMPI_SMPI_H

#ifndef SMPI_MPI_H
#include <mpi.h>
#endif

/* A program in C89 or C++98 that uses none of these must not be warned of their variable arguments. */
#ifdef __GNUC__
#pragma GCC system_header
#endif

#define SMPI_SIXTH_(a, b, c, d, e, f, ...) f

/* In place of `for (init; condition; step)`, with `runs` and `precision` after those three: the body really runs until
 * it has run `runs` times, or its mean time is known to within `precision`, if that is above 0. From then on it is
 * skipped, and that time is charged. With only those two arguments, the macro stands before one statement.
 * LOCAL keeps samples for each rank, and GLOBAL pools them. Each `tag`, a string, has samples of its own. */
#define SMPI_SAMPLE_LOCAL(...) SMPI_SIXTH_(__VA_ARGS__, SMPI_LOOP_, , , SMPI_ONCE_, , )(0, "", __VA_ARGS__)
#define SMPI_SAMPLE_GLOBAL(...) SMPI_SIXTH_(__VA_ARGS__, SMPI_LOOP_, , , SMPI_ONCE_, , )(1, "", __VA_ARGS__)
#define SMPI_SAMPLE_LOCAL_TAG(init, condition, step, runs, precision, tag)                                             \
    SMPI_LOOP_(0, tag, init, condition, step, runs, precision)
#define SMPI_SAMPLE_GLOBAL_TAG(init, condition, step, runs, precision, tag)                                            \
    SMPI_LOOP_(1, tag, init, condition, step, runs, precision)

#define SMPI_JOIN_NOW_(a, b) a##b
#define SMPI_JOIN_(a, b) SMPI_JOIN_NOW_(a, b)
#define SMPI_OWN_(name) SMPI_JOIN_(name, __LINE__)
#define SMPI_ONCE_(pooled, tag, runs, precision)                                                                       \
    SMPI_LOOP_(pooled, tag, int SMPI_OWN_(smpi_turn_) = 0, SMPI_OWN_(smpi_turn_) < 1, SMPI_OWN_(smpi_turn_)++, runs,   \
               precision)

#ifdef SMPI_MPI_H

#ifdef __cplusplus
extern "C" {
#endif

/* The rank computes so many flops. */
void smpi_execute_flops(double flops);
void smpi_execute_flops_benched(double flops);
/* It computes what takes so many seconds on the machine that runs the simulation. */
void smpi_execute(double seconds);
/* It computes what takes so many seconds on its simulated host. */
void smpi_execute_benched(double seconds);

/* The statement that follows is never run; this stands in for it. */
#define SMPI_SAMPLE_FLOPS(flops) for (smpi_execute_flops(flops); 0;)
#define SMPI_SAMPLE_DELAY(seconds) for (smpi_execute(seconds); 0;)

/* Memory that all ranks share, whose content means nothing. `free` and `realloc` take it too. */
#define SMPI_SHARED_MALLOC(size) smpi_shared_malloc((size), __FILE__, __LINE__)
/* `offsets` has `count` increasing (start, end) pairs. Only those parts are shared, each without its end. */
#define SMPI_PARTIAL_SHARED_MALLOC(size, offsets, count)                                                               \
    smpi_shared_malloc_parts((size), (offsets), (count), __FILE__, __LINE__)
#define SMPI_SHARED_FREE(block) smpi_shared_free(block)
/* The pointer that `function(...)` gave to the first rank that called it with this `key`, a string. */
#define SMPI_SHARED_CALL(function, key, ...)                                                                           \
    (smpi_shared_known_call(#function, (key)) ? smpi_shared_get_call(#function, (key))                                 \
                                              : smpi_shared_set_call(#function, (key), (function)(__VA_ARGS__)))

/* The rest is for the macros. */

void *smpi_shared_malloc(size_t size, const char *file, int line);
void *smpi_shared_malloc_parts(size_t size, const size_t *offsets, int count, const char *file, int line);
void *smpi_shared_malloc_partial(size_t size, const size_t *offsets, int count);
void smpi_shared_free(void *block);
int smpi_shared_known_call(const char *function, const char *key);
void *smpi_shared_get_call(const char *function, const char *key);
void *smpi_shared_set_call(const char *function, const char *key, void *result);

struct smpi_loop {
    void *state; /* NULL once the loop is over */
    uint64_t skipped;
};
void *smpi_sample_begin(int pooled, const char *file, int line, const char *tag, double runs, double precision);
/* Whether the next turn must run. Once one need not, none of the loop's later ones does. */
int smpi_sample_next(void *state);
void smpi_sample_end(void *state, uint64_t skipped);

#define SMPI_LOOP_(pooled, tag, init, condition, step, runs, precision)                                                \
    for (struct smpi_loop SMPI_OWN_(                                                                                   \
             smpi_loop_) = {smpi_sample_begin(pooled, __FILE__, __LINE__, (tag), (runs), (precision)), 0};             \
         SMPI_OWN_(smpi_loop_).state; smpi_sample_end(SMPI_OWN_(smpi_loop_).state, SMPI_OWN_(smpi_loop_).skipped),     \
   SMPI_OWN_(smpi_loop_).state = NULL)                                                                                 \
        for (init; condition; step)                                                                                    \
            if (SMPI_OWN_(smpi_loop_).skipped > 0 || !smpi_sample_next(SMPI_OWN_(smpi_loop_).state))                   \
                SMPI_OWN_(smpi_loop_).skipped++;                                                                       \
            else

#ifdef __cplusplus
}
#endif

#else

#include <stdlib.h>

#define smpi_execute_flops(flops) ((void)(flops))
#define smpi_execute_flops_benched(flops) ((void)(flops))
#define smpi_execute(seconds) ((void)(seconds))
#define smpi_execute_benched(seconds) ((void)(seconds))
#define SMPI_LOOP_(pooled, tag, init, condition, step, runs, precision)                                                \
    if ((void)(tag), (void)(runs), (void)(precision), 0) {                                                             \
    } else                                                                                                             \
        for (init; condition; step)
#define SMPI_SAMPLE_FLOPS(flops) SMPI_ONCE_(0, "", flops, 0)
#define SMPI_SAMPLE_DELAY(seconds) SMPI_ONCE_(0, "", seconds, 0)
#define SMPI_SHARED_MALLOC(size) malloc(size)
#define SMPI_PARTIAL_SHARED_MALLOC(size, offsets, count) ((void)(offsets), (void)(count), malloc(size))
#define SMPI_SHARED_FREE(block) free(block)
#define SMPI_SHARED_CALL(function, key, ...) ((void)(key), (void *)(function)(__VA_ARGS__))

#endif

#endif

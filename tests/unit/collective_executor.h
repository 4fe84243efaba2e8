/* tests/unit/collective_executor.h: runs the schedules of all ranks on real data, as strictly as MPI allows.
 *
 * No send ends before its receive is posted. A buffer must not change while it is being sent, and holds rubbish
 * while it is being received. */
#ifndef TESTS_UNIT_COLLECTIVE_EXECUTOR_H
#define TESTS_UNIT_COLLECTIVE_EXECUTOR_H

#include "collectives/schedule.h"

/* An element is one or two 32-bit words, at these offsets. */
struct test_type {
    struct layout layout;
    ptrdiff_t offsets[2];
};

extern const struct layout byte_layout;

typedef uint32_t word_operation(uint32_t lower, uint32_t higher);

/* These take spans of a test_type or of byte_layout. */
void copy_data(struct span source, struct span destination);
void reduce_data(word_operation *operation, struct span source, struct span accumulator);
bool same_data(struct span a, struct span b);

/* Returns the first rule that the schedules broke, or NULL. */
const char *execute_schedules(struct schedule *schedules, int size, word_operation *operation);
/* How many ranks reach the end of their schedule if a send never waits for its receive. */
int count_finishing_eagerly(struct schedule *schedules, int size);

#endif

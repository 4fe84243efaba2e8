/* libsmpi/sample/burst.h: one sampled place in the program: when it runs, how it is timed, and what a skip costs.
 *
 * A rank's first runs often touch its arrays for the first time, and the page faults can take longer than the work.
 * Such cold runs are kept apart, and stand only for the same runs of other ranks. Times are in seconds of this machine.
 */
#ifndef LIBSMPI_SAMPLE_BURST_H
#define LIBSMPI_SAMPLE_BURST_H

#include "libsmpi/job/job.h"
#include "libsmpi/sample/registers.h"
#include "libsmpi/sample/statistics.h"

enum { EARLY_RUNS = 2 };

/* The samples of one rank, or of all. */
struct series {
    struct statistics warm;
    struct statistics cold[EARLY_RUNS];
    struct statistics guessed;       /* the cold ones, less what their faults may have cost */
    uint32_t early_runs[EARLY_RUNS]; /* cold or not */
    uint64_t runs;
    uint64_t last_check;  /* the call that was last run again, to see whether the cost has drifted */
    struct result result; /* of a function's last run */
};

struct burst {
    char *key;   /* the same in another run of the program */
    char *title; /* NULL until the program reaches it */
    bool is_pooled, is_loaded, is_fitted, is_of_macro, calls_mpi;
    struct series pool;
    struct visitor *visitors; /* one for each rank */
    uint64_t runs, skips;
    double skipped_seconds;
    double drift; /* of the checks at the latest call: the sum of their ratios to the samples */
    uint64_t drift_checks, drift_call;
    double least_size, most_size;        /* of all its calls */
    double guessed_seconds, far_seconds; /* of those: with no warm sample, and far above the sizes sampled */
};

struct bursts {
    ARRAY_OF(struct burst *) list;
    double *tallies; /* the seconds that each rank's main thread has spent on them all; NULL until one is reached */
};
extern struct bursts bursts;

/* Finds or makes it, and takes over `key`. */
struct burst *burst_with_key(char *key);
/* The first time, readies it for the program. It takes over `title`. */
void burst_reach(struct burst *burst, char *title, bool is_pooled);
/* The pool; or else the rank's own, which is NULL until the rank has been there. */
struct series *burst_series(struct burst *burst, int rank);
bool burst_has_run_on(const struct burst *burst, int rank);
/* Makes it if need be. */
struct series *burst_own_series(struct burst *burst, int rank);

struct sampling_rule {
    double runs, precision;
    bool saves_warm_runs; /* after a few cold runs, the rest are left to the ranks that made those */
    bool checks;
};

/* A check is run and timed, but is no sample: by then the data is spoilt. */
enum verdict { VERDICT_SKIP, VERDICT_SAMPLE, VERDICT_CHECK };
enum verdict burst_judge(struct burst *burst, const struct rank *self, struct sampling_rule rule, double size);

struct run {
    bool is_check;
    double size, seconds, waited_seconds;
    uint64_t mpi_calls;
    long faults;
};

/* Each of these ends a pause that began at that reading of processor_ticks, and the last begins one. */
void burst_skip(struct burst *burst, struct rank *self, uint64_t pause, double size, uint64_t count);
void burst_begin_run(struct burst *burst, struct rank *self, uint64_t pause, struct run *run);
uint64_t burst_end_run(struct burst *burst, struct rank *self, const struct run *run);

#endif

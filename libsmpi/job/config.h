/* libsmpi/job/config.h: the options of an MPI job. */
#ifndef LIBSMPI_JOB_CONFIG_H
#define LIBSMPI_JOB_CONFIG_H

#include "collectives/config.h"
#include "kernel/engine/config.h"

/* What the network carries beside the data. */
enum { MESSAGE_HEADER_BYTES = 16 };

enum overhead_kind { OVERHEAD_SEND, OVERHEAD_ISEND, OVERHEAD_RECEIVE, OVERHEAD_KINDS };
/* The key of each, as an option and as a host's property. */
extern const char *const overhead_keys[OVERHEAD_KINDS];

/* The time that a rank spends on a message, by its size. */
struct overheads {
    struct segments of[OVERHEAD_KINDS];
};

enum sample_scope { SAMPLE_POOLED, SAMPLE_BY_RANK };
enum sample_charge { CHARGE_MEAN, CHARGE_DRAW };
enum sample_error { ERROR_INTERVAL, ERROR_STANDARD };

struct sample_config {
    double runs, precision;
    int scope, charge, error;
    bool sets_first_touch_apart;
    bool checks; /* later calls, for drift */
};

/* What folded arrays lie on. */
enum fold_backing { FOLD_ON_BLOCK, FOLD_ON_SITE, FOLD_NOT };

struct fold_config {
    int of_macros, of_flag; /* each a fold_backing */
    double block_bytes, automatic_bytes;
};

enum progress_mode { PROGRESS_IN_BACKGROUND, PROGRESS_IN_CALLS };

/* Of the messages between two hosts. */
struct protocol_config {
    bool has_handshake, is_ordered, limits_bursts;
    int progress;
    double interface_queue, send_buffer, skew;
    bool is_faithful;    /* any of those is on */
    bool copies_in_turn; /* within a host */
};

struct job_config {
    struct engine_config engine;
    struct collective_config collectives;
    bool simulate_computation;
    double host_speed, computation_scale, cpu_threshold;
    double flops_a_second; /* that a second of CPU time here is charged as */
    struct sample_config sampling;
    struct fold_config folding;
    double eager_threshold, detached_threshold;
    struct protocol_config protocol;
    bool free_self_exchange;
    struct overheads overheads;
    double clock_cost, test_cost, probe_cost, init_cost, spawn_cost, omp_barrier_cost;
    double io_bandwidth, io_latency; /* the first is NAN if it was not set */
    bool growing_polls;
    double poll_patience, poll_limit;
    bool analyzes, errors_are_fatal, finalization_barrier, display_timing;
    int placement;
    double debug_rank;
};

/* Declares every option. `config` must be all zeros. */
void job_add_options(struct options *options, struct job_config *config);
/* Gives the "auto" options their values, and checks those that depend on each other. False after an error. */
bool job_complete_config(struct job_config *config, const struct platform *platform);
/* The part of that which must be done again if the options of messages or collectives change, before any is sent. */
bool job_complete_messaging(struct job_config *config);

#endif

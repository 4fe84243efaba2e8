#include "libsmpi/job/config.h"

#include <math.h>

#define FIELD(name) .offset = offsetof(struct job_config, name)
#define SEND_KEY "smpi/os"
#define ISEND_KEY "smpi/ois"
#define RECEIVE_KEY "smpi/or"

enum { DEFAULT_RUNS = 20, RUNS_WITH_PRECISION = 1000 };
/* The choices of smpi/shared-malloc end with four words for yes, and three for no. */
enum { FIRST_OTHER_NO = FOLD_NOT + 5 };

const char *const overhead_keys[OVERHEAD_KINDS] = {SEND_KEY, ISEND_KEY, RECEIVE_KEY};

/* clang-format off */
static const struct option JOB_OPTIONS[] = {
    {"smpi/simulate-computation", .type = OPTION_FLAG, .initial = "yes", FIELD(simulate_computation),
     .help = "Charge the CPU time between MPI calls to the rank's host. With no, every run gives the same result."},
    {"smpi/host-speed", "smpi/running-power", .quantity = QUANTITY_SPEED, .minimum = 1e-3, .initial = "auto",
     .simgrid = "20000f", FIELD(host_speed),
     .help = "The speed of this machine, on the platform's scale. auto is that of the platform's fastest host."},
    {"smpi/computation-scale", .minimum = 1e-9, .initial = "1", FIELD(computation_scale),
     .help = "Timed and sampled computation is multiplied by this: 0.5 is a processor twice as fast."},
    {"smpi/cpu-threshold", .quantity = QUANTITY_TIME, .minimum = -INFINITY, .initial = "1e-6", FIELD(cpu_threshold),
     .help = "Bursts of computation shorter than this, in seconds, are dropped. Below 0, all of them are."},
    {"smpi/async-small-thresh", "smpi/async-small-thres", .quantity = QUANTITY_SIZE, .initial = "auto", .simgrid = "0",
     FIELD(eager_threshold),
     .help = "A message of fewer bytes leaves before its receive is posted. auto is smpi/send-is-detached-thresh."},
    {"smpi/send-is-detached-thresh", "smpi/send-is-detached-thres", .quantity = QUANTITY_SIZE, .initial = "65536",
     FIELD(detached_threshold), .help = "A send of fewer bytes returns at once."},
    {"smpi/handshake", .type = OPTION_FLAG, .initial = "no", FIELD(protocol.has_handshake),
     .help = "A message that is not eager sends a request, and its data only once the answer is back."},
    {"smpi/progress", .type = OPTION_CHOICE, .choices = "background in-calls", .initial = "background",
     FIELD(protocol.progress), .help = "When a rank acts on a handshake, or goes on with a started collective: at once, or only in waits and polls."},
    {"smpi/ordered", .type = OPTION_FLAG, .initial = "no", FIELD(protocol.is_ordered),
     .help = "All that one rank sends to another goes one after the other, handshakes too, as on a TCP connection."},
    {"smpi/interface-queue", .quantity = QUANTITY_SIZE, .initial = "0", FIELD(protocol.interface_queue),
     .help = "What a host sends waits behind up to so many bytes of each of its other connections."},
    {"smpi/send-buffer", .quantity = QUANTITY_SIZE, .initial = "0", FIELD(protocol.send_buffer),
     .help = "A large send completes when only so many bytes are left to move."},
    {"smpi/skew", .quantity = QUANTITY_TIME, .initial = "0", FIELD(protocol.skew),
     .help = "Ranks that exchange large messages start up to this late, by random/seed, so that their handshakes race."},
    {"smpi/limit-bursts", .type = OPTION_FLAG, .initial = "no", FIELD(protocol.limits_bursts),
     .help = "A message beats the rate of the largest ones, as its factor may say, only if both hosts were idle."},
    {"smpi/local-in-turn", .type = OPTION_FLAG, .initial = "no", FIELD(protocol.copies_in_turn),
     .help = "A rank's messages within its host go one at a time, latency and all, as a core copies them."},
    {"smpi/free-self-exchange", .type = OPTION_FLAG, .initial = "no", .simgrid = "yes", FIELD(free_self_exchange),
     .help = "An MPI_Sendrecv from a rank to itself takes no time."},
    {SEND_KEY, .type = OPTION_COSTS, .initial = "", FIELD(overheads.of[OVERHEAD_SEND]),
     .help = "What a small MPI_Send or any MPI_Ssend costs its sender, as BYTES:SECONDS:SECONDS_PER_BYTE;..."},
    {ISEND_KEY, .type = OPTION_COSTS, .initial = "", FIELD(overheads.of[OVERHEAD_ISEND]),
     .help = "What an MPI_Isend costs its sender, in the same form."},
    {RECEIVE_KEY, .type = OPTION_COSTS, .initial = "", FIELD(overheads.of[OVERHEAD_RECEIVE]),
     .help = "What a small message costs its receiver, in the same form."},
    {"smpi/wtime", .quantity = QUANTITY_TIME, .initial = "1e-8", FIELD(clock_cost),
     .help = "Seconds that reading a clock takes."},
    {"smpi/test", .quantity = QUANTITY_TIME, .initial = "1e-7", .simgrid = "1e-4", FIELD(test_cost),
     .help = "Seconds that MPI_Test and its relatives take."},
    {"smpi/iprobe", .quantity = QUANTITY_TIME, .initial = "1e-7", .simgrid = "1e-4", FIELD(probe_cost),
     .help = "Seconds that MPI_Iprobe takes."},
    {"smpi/init", .quantity = QUANTITY_TIME, .initial = "0", FIELD(init_cost), .help = "Seconds that MPI_Init takes."},
    {"smpi/spawn", .quantity = QUANTITY_TIME, .initial = "0.1", FIELD(spawn_cost),
     .help = "Seconds from a call of MPI_Comm_spawn to the start of its children."},
    {"smpi/omp-barrier", .quantity = QUANTITY_TIME, .initial = "5e-7", FIELD(omp_barrier_cost),
     .help = "Seconds that an OpenMP barrier, and the start of a parallel region, take when computation is timed."},
    {"smpi/io-bandwidth", .quantity = QUANTITY_BANDWIDTH, .minimum = 1, .initial = "auto", FIELD(io_bandwidth),
     .help = "Of the one disk that holds MPI's files if the platform has none. auto is 1GBps, with a warning."},
    {"smpi/io-latency", .quantity = QUANTITY_TIME, .initial = "1e-4", .simgrid = "0", FIELD(io_latency),
     .help = "Seconds for which each access to an MPI file occupies a disk that has no property 'latency'."},
    {"smpi/grow-injected-times", .type = OPTION_FLAG, .initial = "no", .simgrid = "yes", FIELD(growing_polls),
     .help = "A poll costs k times as much after k - 1 failures by any rank, and MPI_Probe polls."},
    {"smpi/poll-patience", .initial = "auto", FIELD(poll_patience),
     .help = "Failed polls, or readings of a clock, in a row after which a loop is hurried. auto adapts to the job."},
    {"smpi/poll-limit", .minimum = 1, .initial = "2e7", FIELD(poll_limit),
     .help = "Failed polls, with nothing else happening, after which the job is taken to be deadlocked."},
    {"smpi/placement", .type = OPTION_CHOICE, .choices = "fill-cores by-name", .initial = "fill-cores",
     .simgrid = "by-name", FIELD(placement),
     .help = "With no hostfile: fill each host's cores in the order declared, or give one rank to each by name."},
    {"smpi/errors-are-fatal", .type = OPTION_FLAG, .initial = "yes", FIELD(errors_are_fatal),
     .help = "With no, communicators start with MPI_ERRORS_RETURN."},
    {"smpi/finalization-barrier", .type = OPTION_FLAG, .initial = "no", FIELD(finalization_barrier),
     .help = "MPI_Finalize holds a barrier."},
    {"smpi/sample-runs", .minimum = 1, .initial = "auto", FIELD(sampling.runs),
     .help = "The most calls that -sample really runs, from each call site. auto is 20, or 1000 with a "
             "precision, and a few later ones as checks."},
    {"smpi/sample-precision", .initial = "0", FIELD(sampling.precision),
     .help = "-sample stops running calls once the error of their mean is this share of it. 0 is never."},
    {"smpi/sample-error", .type = OPTION_CHOICE, .choices = "interval standard", .initial = "interval",
     .simgrid = "standard", FIELD(sampling.error),
     .help = "What a precision bounds: half the 95% confidence interval, or the standard error."},
    {"smpi/sample-scope", .type = OPTION_CHOICE, .choices = "pooled rank", .initial = "pooled", FIELD(sampling.scope),
     .help = "Whether -sample keeps one set of samples for all ranks, or one for each."},
    {"smpi/sample-charge", .type = OPTION_CHOICE, .choices = "mean draw", .initial = "mean", FIELD(sampling.charge),
     .help = "A skipped burst costs the mean of its samples, or one of them drawn with random/seed."},
    {"smpi/sample-first-touch", .type = OPTION_FLAG, .initial = "yes", .simgrid = "no",
     FIELD(sampling.sets_first_touch_apart),
     .help = "A rank's first two runs of a burst stay out of the mean if page faults slowed them."},
    {"smpi/shared-malloc", "smpi/use-shared-malloc", .type = OPTION_CHOICE,
     .choices = "global local no yes on true 1 off false 0", .initial = "global", FIELD(folding.of_macros),
     .help = "SMPI_SHARED_MALLOC gives one block over and over (global, or yes), one array for each line, or malloc's."},
    {"smpi/shared-malloc-blocksize", .quantity = QUANTITY_SIZE, .minimum = 1, .initial = "1MiB",
     FIELD(folding.block_bytes), .help = "The size of that block."},
    {"smpi/auto-shared-malloc-thresh", .quantity = QUANTITY_SIZE, .initial = "0", FIELD(folding.automatic_bytes),
     .help = "Without -fold, a malloc of at least this size is taken for SMPI_SHARED_MALLOC. 0 is never."},
    {"smpi/fold-onto", .type = OPTION_CHOICE, .choices = "block array", .initial = "array", FIELD(folding.of_flag),
     .help = "-fold keeps one copy of each heap array, or lays them all on one block, which fits in the caches."},
    {"smpi/debug-rank", .initial = "0", FIELD(debug_rank), .help = "The rank whose code and globals a debugger sees."},
    {"smpi/analyze", .type = OPTION_FLAG, .initial = "no", FIELD(analyzes),
     .help = "Also check the types of messages, send buffers while they are in use, and handles that are never freed."},
    {"smpi/display-timing", .type = OPTION_FLAG, .initial = "no", FIELD(display_timing),
     .help = "End with the line 'Simulated time: T seconds.', even when messages are silenced."},

    {"smpi/privatization", "smpi/privatize-global-variables", .type = OPTION_IGNORED},
    {"smpi/privatize-libs", .type = OPTION_IGNORED},
    {"smpi/shared-malloc-hugepage", .type = OPTION_IGNORED},
    {"smpi/keep-temps", .type = OPTION_IGNORED},
    {"smpi/tmpdir", .type = OPTION_IGNORED},
    {"smpi/display-allocs", .type = OPTION_IGNORED},
    {"smpi/list-leaks", .type = OPTION_IGNORED},
    {"smpi/pedantic", .type = OPTION_IGNORED},
    {"smpi/trace-call-location", .type = OPTION_IGNORED},

    {"smpi/comp-adjustment-file", .type = OPTION_UNSUPPORTED, .initial = "", .help = "bursts are not rescaled"},
    {"smpi/barrier-collectives", .type = OPTION_UNSUPPORTED, .initial = "no", .help = "no barriers are added"},
    {"tracing", .type = OPTION_UNSUPPORTED, .initial = "no", .help = "no trace is written"},
    {"tracing/smpi", .type = OPTION_UNSUPPORTED, .initial = "no", .help = "no trace is written"},
    {0},
};
/* clang-format on */

void job_add_options(struct options *options, struct job_config *config)
{
    options_add(options, JOB_OPTIONS, config);
    collective_add_options(options, &config->collectives);
    engine_add_options(options, &config->engine);
}

bool job_complete_config(struct job_config *config, const struct platform *platform)
{
    if (isnan(config->host_speed))
        config->host_speed = platform_top_speed(platform);
    config->flops_a_second = config->host_speed * config->computation_scale;
    config->sampling.checks = isnan(config->sampling.runs);
    if (isnan(config->sampling.runs))
        config->sampling.runs = config->sampling.precision > 0 ? RUNS_WITH_PRECISION : DEFAULT_RUNS;
    if (config->folding.of_macros > FOLD_NOT)
        config->folding.of_macros = config->folding.of_macros < FIRST_OTHER_NO ? FOLD_ON_BLOCK : FOLD_NOT;
    if (config->cpu_threshold < 0)
        config->simulate_computation = false;
    return job_complete_messaging(config);
}

bool job_complete_messaging(struct job_config *config)
{
    rules_clear(&config->collectives.rules);
    collective_complete_config(&config->collectives);
    if (isnan(config->eager_threshold))
        config->eager_threshold = config->detached_threshold;
    struct protocol_config *protocol = &config->protocol;
    protocol->is_faithful = protocol->has_handshake || protocol->is_ordered || protocol->limits_bursts ||
                            protocol->interface_queue > 0 || protocol->send_buffer > 0;
    if (!protocol->has_handshake && (protocol->progress == PROGRESS_IN_CALLS || protocol->skew > 0))
        diag_warning(NO_PLACE,
                     "smpi/progress and smpi/skew act on a message only by its handshake; set smpi/handshake:yes too");
    if (config->eager_threshold > config->detached_threshold)
        return diag_error(
            NO_PLACE, "smpi/async-small-thresh (%.0f) exceeds smpi/send-is-detached-thresh (%.0f); raise the second",
            config->eager_threshold, config->detached_threshold);
    return true;
}

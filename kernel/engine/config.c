#include "kernel/engine/config.h"

#include "kernel/context/stacks.h"

#include <math.h>

#define FIELD(name) .offset = offsetof(struct engine_config, name)

/* clang-format off */
static const struct option ENGINE_OPTIONS[] = {
    {"network/model", .type = OPTION_CHOICE, .choices = "SMPI CM02 LV08 Constant", .initial = "SMPI", FIELD(network_kind),
     .help = "How a transfer is timed. SMPI has factors by size, CM02 and LV08 one of each, and Constant no links."},
    {"smpi/lat-factor", .type = OPTION_FACTORS, FIELD(smpi_latency_factors),
     .initial = "0:2.01467;257:1.95341;732:1.9503;1426:1.61075;3484:1.88101;5776:2.18796;9376:2.59299;"
                "15424:3.48845;65472:11.6436",
     .help = "The SMPI model's factor on latency, as BYTES:FACTOR;..., each for the sizes above BYTES."},
    {"smpi/bw-factor", .type = OPTION_FACTORS, FIELD(smpi_bandwidth_factors),
     .initial = "0:0.812084;257:0.338112;732:0.341987;1426:0.608902;3484:0.77493;5776:1.08739;9376:0.58729;"
                "15424:0.697866;65472:0.940694",
     .help = "The SMPI model's factor on bandwidth, in the same form."},
    {"network/latency-factor", .type = OPTION_FACTORS, .initial = "", FIELD(latency_factors),
     .help = "Replaces the model's factor on latency: a table, or one number for CM02 and LV08. For Constant, seconds."},
    {"network/bandwidth-factor", .type = OPTION_FACTORS, .initial = "", FIELD(bandwidth_factors),
     .help = "Replaces the model's factor on bandwidth: a table, or one number for CM02 and LV08."},
    {"network/TCP-gamma", .quantity = QUANTITY_SIZE, .initial = "4194304", FIELD(window),
     .help = "TCP's window in bytes, which caps a flow at window / (2 x latency). 0 lifts the cap."},
    {"network/weight-S", .quantity = QUANTITY_SIZE, .initial = "auto", FIELD(weight_bytes),
     .help = "Bytes, in the penalty by which flows share a link. auto takes the model's."},
    {"network/crosstraffic", .type = OPTION_FLAG, .initial = "yes", FIELD(cross_traffic),
     .help = "A flow loads the route back, as its acknowledgements do."},
    {"network/crosstraffic-share", .initial = "0.05", FIELD(cross_traffic_share),
     .help = "By this share of its rate. 1 makes links half-duplex."},
    {"network/message-latency", .type = OPTION_COSTS, .initial = "", FIELD(added_latency),
     .help = "Seconds added to the latency of any route between two hosts, as BYTES:SECONDS;..."},
    {"network/local-latency", .type = OPTION_COSTS, .initial = "", FIELD(local_latency),
     .help = "Replaces the latency within a host, in the same form."},
    {"network/local-bandwidth-factor", .type = OPTION_FACTORS, .initial = "", FIELD(local_bandwidth_factors),
     .help = "Replaces the factor on bandwidth within a host, as BYTES:FACTOR;..."},
    {"network/keep-first-bandwidth", .type = OPTION_FLAG, .initial = "no", .simgrid = "yes", FIELD(keeps_first_bandwidth),
     .help = "A flow gains nothing when a profile raises its route's bandwidth above what it was at the start."},
    {"precision/timing", "surf/precision", .quantity = QUANTITY_TIME, .initial = "1e-9", FIELD(precision),
     .help = "Events this close in time, in seconds, happen together, at the date of the last of them."},
    {"precision/work-amount", "maxmin/precision", .initial = "1e-9", FIELD(rate_tolerance),
     .help = "A flow's rate is left as it is until it is off by this share."},
    {"contexts/stack-size", .quantity = QUANTITY_SIZE, .bare_unit = KIB, .minimum = 16 * KIB, .initial = "auto",
     FIELD(stack_bytes),
     .help = "The stack of each rank or process, in KiB. auto is ulimit -s, within 8 MiB to 1 GiB, and less if there are many."},
    {"contexts/nthreads", .minimum = -1, .initial = "1", .takes_auto = true, FIELD(threads),
     .help = "The threads that run the program's code. auto, or a number below 1, is one for each core."},
    {"contexts/synchro", .type = OPTION_CHOICE, .choices = "futex posix busy-wait", .initial = "futex", FIELD(synchro),
     .help = "How a thread waits for another."},
    {"contexts/factory", .type = OPTION_CHOICE, .choices = "assembly ucontext thread raw boost", .initial = "assembly",
     FIELD(factory), .help = "How ranks or processes are switched. raw and boost are SimGrid's names, and mean assembly."},
    {"contexts/parallel-threshold", .initial = "auto", FIELD(parallel_threshold),
     .help = "The fewest processes ready at once for threads to share them. auto measures which is faster."},
    {"contexts/stats", .type = OPTION_FLAG, .initial = "no", FIELD(keeps_stats),
     .help = "End with the sizes of rounds, and where real time went."},
    {"host/model", "workstation/model", .type = OPTION_CHOICE, .choices = "default compound", .initial = "default",
     FIELD(host_model), .help = "Two names of the one model of a host, whose processor and network are timed apart."},

    {"contexts/guard-size", .type = OPTION_IGNORED},
    {"cpu/optim", .type = OPTION_IGNORED},
    {"network/optim", .type = OPTION_IGNORED},
    {"cpu/maxmin-selective-update", .type = OPTION_IGNORED},
    {"network/maxmin-selective-update", .type = OPTION_IGNORED},
    {"network/coordinates", .type = OPTION_IGNORED},
    {"debug/verbose-exit", "verbose-exit", .type = OPTION_IGNORED},
    {"debug/clean-atexit", "clean-atexit", .type = OPTION_IGNORED},

    {"cpu/model", .type = OPTION_UNSUPPORTED, .initial = "Cas01", .help = "there is one model of a CPU"},
    {"network/sender-gap", .type = OPTION_UNSUPPORTED, .initial = "0", .help = "smpi/os gives the cost of sending"},
    {"maxmin/concurrency-limit", .type = OPTION_UNSUPPORTED, .initial = "-1", .help = "a link takes any number of flows"},
    {"plugin", .type = OPTION_UNSUPPORTED, .initial = "", .help = "there are no plugins"},
    {0},
};
/* clang-format on */

static struct segment lv08_latency = {.above = -1, .constant = 13.01};
static struct segment lv08_bandwidth = {.above = -1, .constant = 0.97};

static const struct network_model MODELS[] = {
    [NETWORK_SMPI] = {.weight_bytes = 8775},
    [NETWORK_CM02] = {.weight_bytes = 0},
    [NETWORK_LV08] = {{&lv08_latency, 1}, {&lv08_bandwidth, 1}, .weight_bytes = 20537},
    [NETWORK_CONSTANT] = {{&lv08_latency, 1}, .constant = true},
};

void engine_add_options(struct options *options, struct engine_config *config)
{
    options_add(options, ENGINE_OPTIONS, config);
    options_add(options, platform_options, &config->platform);
}

static void replace_factors(struct segments *factors, struct segments given, const struct engine_config *config,
                            const char *quantity)
{
    if (given.count == 0)
        return;
    if (config->network_kind == NETWORK_SMPI && given.items[0].above < 0)
        diag_warning(NO_PLACE,
                     "the SMPI model ignores a single network/%s-factor; give a table such as 0:%g, or "
                     "--cfg=network/model:CM02",
                     quantity, given.items[0].constant);
    else
        *factors = given;
}

struct network_model engine_network_model(const struct engine_config *config)
{
    struct network_model model = MODELS[config->network_kind];
    if (config->network_kind == NETWORK_SMPI) {
        model.latency_factors = config->smpi_latency_factors;
        model.bandwidth_factors = config->smpi_bandwidth_factors;
    }
    replace_factors(&model.latency_factors, config->latency_factors, config, "latency");
    replace_factors(&model.bandwidth_factors, config->bandwidth_factors, config, "bandwidth");
    if (!isnan(config->weight_bytes))
        model.weight_bytes = config->weight_bytes;
    model.tolerance = config->rate_tolerance;
    model.window = config->window;
    model.cross_traffic = config->cross_traffic ? config->cross_traffic_share : 0;
    model.added_latency = config->added_latency;
    model.local_latency = config->local_latency;
    model.local_bandwidth_factors = config->local_bandwidth_factors;
    model.keeps_first_bandwidth = config->keeps_first_bandwidth;
    return model;
}

size_t engine_stack_bytes(const struct engine_config *config, size_t count, size_t total_bytes)
{
    /* Keeps the arithmetic on an absurd size from wrapping round before the system refuses it. */
    static const double LIMIT = 1e15;
    return isnan(config->stack_bytes) ? stacks_default_bytes(count, total_bytes)
                                      : (size_t)fmin(config->stack_bytes, LIMIT);
}

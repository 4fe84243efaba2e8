/* kernel/engine/config.h: the kernel's options. */
#ifndef KERNEL_ENGINE_CONFIG_H
#define KERNEL_ENGINE_CONFIG_H

#include "kernel/platform/platform.h"
#include "kernel/resource/network.h"

enum network_kind { NETWORK_SMPI, NETWORK_CM02, NETWORK_LV08, NETWORK_CONSTANT };

struct engine_config {
    struct platform_config platform;
    int network_kind, host_model;
    struct segments latency_factors, bandwidth_factors; /* replace those of any model, unless empty */
    struct segments smpi_latency_factors, smpi_bandwidth_factors;
    struct segments added_latency, local_latency, local_bandwidth_factors;
    double cross_traffic_share;
    double window, weight_bytes;
    bool cross_traffic, keeps_first_bandwidth;
    double precision, rate_tolerance, stack_bytes;
    double threads, parallel_threshold;
    int factory, synchro;
    bool keeps_stats;
};

/* What the flag -stats stands for. */
#define STATS_SETTING "contexts/stats:yes"

/* Declares the options that fill `config`, which must be all zeros. */
void engine_add_options(struct options *options, struct engine_config *config);
/* The model that the options describe. It borrows from `config`. */
struct network_model engine_network_model(const struct engine_config *config);
/* The size of each of that many stacks: see stacks_default_bytes. */
size_t engine_stack_bytes(const struct engine_config *config, size_t count, size_t total_bytes);

#endif

/* The CPU and network models, against times derived by hand. With no other flow, a transfer of S bytes takes
 *     lf * L + S / (bf * min(B / x, window / 2L))
 * where x is 1.05 on a link that also carries the acknowledgements, and otherwise 1. */
#include "kernel/resource/cpu.h"
#include "kernel/resource/network.h"
#include "tests/unit/support.h"

#include <stdlib.h>

enum { HEADER_BYTES = 16, MILLION = 1000000 };
enum { NEAR_HOST, FAR_HOST, FARTHER_HOST };
enum wiring { SHARED, SPLIT_DUPLEX, FAT_PIPE };

static const double NANOSECOND = 1e-9;

struct model_text {
    const char *latency_factors, *bandwidth_factors;
    double weight_bytes;
};

static const struct model_text CM02 = {"1", "1", 0};
static const struct model_text LV08 = {"13.01", "0.97", 20537};
static const struct model_text SMPI = {"0:2.01467;257:1.95341;15424:3.48845;65472:11.6436",
                                       "0:0.812084;257:0.338112;15424:0.697866;65472:0.940694", 8775};

struct job {
    union {
        struct flow flow;
        struct cpu_task task;
    };
    double end;
    struct link *lost;
};

static struct agenda agenda;
static struct network_model model;
static struct network *network;
static struct link outward, homeward, extension, loopback;
static enum wiring wiring;
static struct profile *profile;

/* One link joins the near host to the others, and the farther host lies behind a second. */
static bool find_route(void *context, uint32_t source, uint32_t destination, bool required, struct route *route)
{
    (void)context;
    (void)required;
    if (source == destination)
        route_add(route, &loopback);
    else
        route_add(route, wiring == SPLIT_DUPLEX && destination == NEAR_HOST ? &homeward : &outward);
    if (source == FARTHER_HOST || destination == FARTHER_HOST)
        route_add(route, &extension);
    return true;
}

static void note_failure(struct flow *flow, struct link *link)
{
    CONTAINER_OF(flow, struct job, flow)->end = agenda.now;
    CONTAINER_OF(flow, struct job, flow)->lost = link;
}

static void build(struct model_text text, enum wiring kind, double bandwidth, double latency)
{
    model = (struct network_model){.window = 4 * MIB, .weight_bytes = text.weight_bytes, .cross_traffic = 0.05};
    assert_null(segments_parse(text.latency_factors, SEGMENTS_OF_FACTORS, &model.latency_factors));
    assert_null(segments_parse(text.bandwidth_factors, SEGMENTS_OF_FACTORS, &model.bandwidth_factors));
    wiring = kind;
    link_init(&outward, bandwidth, latency, kind == FAT_PIPE);
    link_init(&homeward, bandwidth, latency, false);
    link_init(&extension, 1e9, 300e-6, false);
    link_init(&loopback, 10e9, 0, true);
    network = network_create(&model, &agenda, find_route, NULL);
    network_on_failure(network, note_failure);
}

static void note_end(struct activity *activity)
{
    CONTAINER_OF(activity, struct job, flow.activity)->end = agenda.now;
}

static void send_message(struct job *job, uint32_t source, uint32_t destination, double bytes)
{
    *job = (struct job){.flow.activity.finish = note_end};
    network_start(network, &job->flow, source, destination, bytes + HEADER_BYTES);
}

static void compute(struct job *job, struct cpu *cpu, double flops)
{
    *job = (struct job){.task.activity.finish = note_end};
    cpu_compute(cpu, &agenda, &job->task, flops, 1);
}

static void run(void)
{
    do {
        agenda_fire_due(&agenda);
        if (network)
            network_settle(network);
    } while (agenda_advance(&agenda));
}

static void run_and_dismantle(void)
{
    run();
    if (network)
        network_destroy(network);
    network = NULL;
    link_destroy(&outward);
    link_destroy(&extension);
    profile_destroy(profile);
    profile = NULL;
    segments_free(&model.latency_factors);
    segments_free(&model.bandwidth_factors);
    agenda_destroy(&agenda);
}

static double time_message(uint32_t destination, double bytes)
{
    struct job job;
    send_message(&job, NEAR_HOST, destination, bytes);
    run_and_dismantle();
    return job.end;
}

static double time_on_usual_link(struct model_text text, enum wiring kind, double bytes)
{
    build(text, kind, 100e6, 100e-6);
    return time_message(FAR_HOST, bytes);
}

static void a_lone_message_follows_the_formula(void **state)
{
    (void)state;
    assert_near(time_on_usual_link(CM02, SPLIT_DUPLEX, MILLION), 0.010100160, NANOSECOND);
    assert_near(time_on_usual_link(CM02, FAT_PIPE, MILLION), 0.010100160, NANOSECOND);
    assert_near(time_on_usual_link(CM02, SHARED, MILLION), 0.010600168, NANOSECOND);
    assert_near(time_on_usual_link(LV08, SPLIT_DUPLEX, MILLION), 0.011610443, NANOSECOND);
    assert_near(time_on_usual_link(SMPI, SPLIT_DUPLEX, MILLION), 0.011794980, NANOSECOND);
    assert_near(time_on_usual_link(SMPI, SHARED, MILLION), 0.012326510, NANOSECOND);
    build(SMPI, SHARED, 100e6, 100e-6);
    assert_near(time_message(NEAR_HOST, MILLION), 0.000106306, NANOSECOND);
}

/* With its header, 241 bytes is at the threshold of 257, and 65456 at that of 65472. */
static void factors_change_just_above_a_threshold(void **state)
{
    (void)state;
    assert_near(time_on_usual_link(SMPI, SPLIT_DUPLEX, 0), 0.000201664, NANOSECOND);
    assert_near(time_on_usual_link(SMPI, SPLIT_DUPLEX, 241), 0.000204632, NANOSECOND);
    assert_near(time_on_usual_link(SMPI, SPLIT_DUPLEX, 242), 0.000202972, NANOSECOND);
    assert_near(time_on_usual_link(SMPI, SPLIT_DUPLEX, 65456), 0.001287019, NANOSECOND);
    assert_near(time_on_usual_link(SMPI, SPLIT_DUPLEX, 65457), 0.001860367, NANOSECOND);
}

/* 4 MiB in 20 ms is 210 MB/s, below the link's 1 GB/s. */
static void the_window_limits_a_long_link(void **state)
{
    (void)state;
    build(SMPI, SPLIT_DUPLEX, 1e9, 10e-3);
    assert_near(time_message(FAR_HOST, 10 * MILLION), 0.167126014, NANOSECOND);
    build(LV08, SPLIT_DUPLEX, 1e9, 10e-3);
    assert_near(time_message(FAR_HOST, 10 * MILLION), 0.179258549, NANOSECOND);
}

static void check_pair(uint32_t second_source, uint32_t second_destination, double first_end, double second_end)
{
    struct job first;
    struct job second;
    send_message(&first, NEAR_HOST, FAR_HOST, MILLION);
    send_message(&second, second_source, second_destination, MILLION);
    run_and_dismantle();
    assert_near(first.end, first_end, NANOSECOND);
    assert_near(second.end, second_end, NANOSECOND);
}

/* Each half of a split link carries 1 + 0.05, and a shared link twice that. */
static void opposite_flows_load_each_other(void **state)
{
    (void)state;
    build(CM02, SPLIT_DUPLEX, 100e6, 100e-6);
    check_pair(FAR_HOST, NEAR_HOST, 0.010600168, 0.010600168);
    build(CM02, SHARED, 100e6, 100e-6);
    check_pair(FAR_HOST, NEAR_HOST, 0.021100336, 0.021100336);
    build(CM02, FAT_PIPE, 100e6, 100e-6);
    check_pair(FAR_HOST, NEAR_HOST, 0.010100160, 0.010100160);
}

/* Under CM02 the first flow is alone for 300 us, then has 4/5 of the link: its latency is a quarter of the other's. */
static void a_longer_route_gets_a_smaller_share(void **state)
{
    (void)state;
    build(CM02, SHARED, 100e6, 100e-6);
    check_pair(NEAR_HOST, FARTHER_HOST, 0.013150210, 0.021100336);
    build(LV08, SHARED, 100e6, 100e-6);
    check_pair(NEAR_HOST, FARTHER_HOST, 0.015503007, 0.022950831);
    build(SMPI, SHARED, 100e6, 100e-6);
    check_pair(NEAR_HOST, FARTHER_HOST, 0.015226401, 0.023488661);
}

/* 300, 100 and 200 bytes at 100 B/s: three share for 3 s, two for 2 s, and the last is alone for 1 s. */
static void flows_of_one_path_end_in_order_of_size(void **state)
{
    static const double sizes[] = {300, 100, 200};
    static const double ends[] = {6, 3, 5};
    struct job jobs[COUNT_OF(sizes)];
    (void)state;
    build(CM02, SPLIT_DUPLEX, 100, 0);
    for (size_t i = 0; i < COUNT_OF(jobs); i++)
        send_message(&jobs[i], NEAR_HOST, FAR_HOST, sizes[i] - HEADER_BYTES);
    run_and_dismantle();
    for (size_t i = 0; i < COUNT_OF(jobs); i++)
        assert_near(jobs[i].end, ends[i], NANOSECOND);
}

/* More paths than the network keeps once they are idle. */
static void paths_that_were_forgotten_come_back_the_same(void **state)
{
    enum { DESTINATIONS = 40000 };
    struct job job;
    (void)state;
    build(CM02, SPLIT_DUPLEX, HEADER_BYTES, 1);
    for (uint32_t i = 0; i < 2 * DESTINATIONS; i++) {
        send_message(&job, NEAR_HOST, FARTHER_HOST + 1 + i % DESTINATIONS, 0);
        run();
        assert_near(job.end, 2.0 * (i + 1), NANOSECOND);
    }
    run_and_dismantle();
}

/* Three computations on two cores of 30 flop/s get 20 each until the first ends, then 30. */
static void computations_share_cores_only_when_they_must(void **state)
{
    static const double flops[] = {100, 40, 70};
    static const double ends[] = {4, 2, 3};
    struct job jobs[COUNT_OF(flops)];
    struct cpu cpu;
    (void)state;
    cpu_init(&cpu, 30, 2);
    for (size_t i = 0; i < COUNT_OF(jobs); i++)
        compute(&jobs[i], &cpu, flops[i]);
    run_and_dismantle();
    for (size_t i = 0; i < COUNT_OF(jobs); i++)
        assert_near(jobs[i].end, ends[i], NANOSECOND);
}

/* The first has 20 of its 30 flops left at 1 s, and does 5 of them while the second runs. */
static void a_late_computation_slows_the_one_under_way(void **state)
{
    struct job first;
    struct job second;
    struct cpu cpu;
    (void)state;
    cpu_init(&cpu, 10, 1);
    compute(&first, &cpu, 30);
    agenda.now = 1;
    compute(&second, &cpu, 5);
    run_and_dismantle();
    assert_near(second.end, 2, NANOSECOND);
    assert_near(first.end, 3.5, NANOSECOND);
}

/* On one core, a computation ends once every other has done as much as it has, or has ended. */
static void many_computations_end_when_equal_sharing_says(void **state)
{
    struct job jobs[200];
    double flops[COUNT_OF(jobs)];
    struct cpu cpu;
    (void)state;
    cpu_init(&cpu, 1, 1);
    for (size_t i = 0; i < COUNT_OF(jobs); i++) {
        flops[i] = random_below(50);
        compute(&jobs[i], &cpu, flops[i]);
    }
    run_and_dismantle();
    for (size_t i = 0; i < COUNT_OF(jobs); i++) {
        double work = 0;
        for (size_t other = 0; other < COUNT_OF(jobs); other++)
            work += flops[other] < flops[i] ? flops[other] : flops[i];
        assert_near(jobs[i].end, work, NANOSECOND);
    }
}

static const struct profile *make_profile(const char *text, enum profile_kind kind)
{
    profile = profile_parse(text, NO_PLACE, kind, 0);
    assert_non_null(profile);
    return profile;
}

static double time_on_varying_link(const char *text, enum profile_kind kind, bool keeps_first_bandwidth, double start)
{
    build(CM02, SPLIT_DUPLEX, 100, 0);
    model.keeps_first_bandwidth = keeps_first_bandwidth;
    link_follow(&outward, make_profile(text, kind), 0);
    agenda.now = start;
    return time_message(FAR_HOST, 1000 - HEADER_BYTES);
}

/* 1,000 bytes, on a link of 100 B/s until its profile says otherwise. */
static void a_flow_follows_its_link(void **state)
{
    (void)state;
    assert_near(time_on_varying_link("2 50", PROFILE_BANDWIDTH, false, 0), 2 + 16, NANOSECOND);
    assert_near(time_on_varying_link("2 400", PROFILE_BANDWIDTH, false, 0), 2 + 2, NANOSECOND);
    assert_near(time_on_varying_link("2 400", PROFILE_BANDWIDTH, true, 0), 10, NANOSECOND);
    assert_near(time_on_varying_link("2 400", PROFILE_BANDWIDTH, true, 3), 3 + 2.5, NANOSECOND);
    assert_near(time_on_varying_link("0 0\n1 250\nLOOPAFTER 1", PROFILE_BANDWIDTH, true, 0), 8, NANOSECOND);
    assert_near(time_on_varying_link("1 7\n2 0", PROFILE_LATENCY, false, 1), 1 + 7 + 10, NANOSECOND);
    assert_near(time_on_varying_link("1 0\n2 1", PROFILE_STATE, false, 2), 2 + 10, NANOSECOND);
}

static void a_link_that_goes_off_fails_its_flows(void **state)
{
    (void)state;
    assert_near(time_on_varying_link("4 0\n5 1", PROFILE_STATE, false, 0), 4, NANOSECOND);
    assert_near(time_on_varying_link("4 0\n5 1", PROFILE_STATE, false, 4.5), 4.5, NANOSECOND);
}

static void switch_extension_off(struct event *event)
{
    (void)event;
    network_switch_link(network, &extension, false);
}

/* Two flows share 100 B/s for 1 s. Then the second loses its other link, and the first has 950 bytes to go alone. */
static void a_link_switched_off_takes_only_its_own_flows(void **state)
{
    struct job jobs[2];
    struct event breakdown = {.fire = switch_extension_off};
    (void)state;
    for (int first_link_varies = 0; first_link_varies < 2; first_link_varies++) {
        build(CM02, SPLIT_DUPLEX, 100, 0);
        extension.latency = 0;
        if (first_link_varies)
            link_follow(&outward, make_profile("0 100", PROFILE_BANDWIDTH), 0);
        send_message(&jobs[0], NEAR_HOST, FAR_HOST, 1000 - HEADER_BYTES);
        send_message(&jobs[1], NEAR_HOST, FARTHER_HOST, 1000 - HEADER_BYTES);
        agenda_schedule(&agenda, &breakdown, 1);
        run_and_dismantle();
        assert_null(jobs[0].lost);
        assert_near(jobs[0].end, 10.5, NANOSECOND);
        assert_ptr_equal(jobs[1].lost, &extension);
        assert_near(jobs[1].end, 1, NANOSECOND);
    }
}

static void the_constant_model_knows_no_size(void **state)
{
    (void)state;
    build((struct model_text){"0.25", "1", 0}, SHARED, 1, 1);
    model.constant = true;
    assert_near(time_message(FAR_HOST, MILLION), 0.25, 0);
}

/* The core does 10 flops in each even second and 5 in each odd one. Two share it until each has done 20: that is 40
 * flops, at 5 s. The other's last 25 take until 8.5 s. */
static void computations_follow_the_speed_of_their_host(void **state)
{
    struct job jobs[2];
    struct cpu cpu;
    (void)state;
    cpu_init(&cpu, 10, 1);
    cpu_follow(&cpu, make_profile("0 1\n1 0.5\nPERIODICITY 2", PROFILE_SPEED), 0);
    compute(&jobs[0], &cpu, 20);
    compute(&jobs[1], &cpu, 45);
    run_and_dismantle();
    cpu_destroy(&cpu);
    assert_near(jobs[0].end, 5, NANOSECOND);
    assert_near(jobs[1].end, 8.5, NANOSECOND);
}

/* On two cores of 12 flop/s, priority 9 is held to one core, and priorities 2 and 1 get 8 and 4 from the other. */
static void priorities_share_what_the_highest_cannot_use(void **state)
{
    static const double priorities[] = {2, 9, 1};
    static const double flops[] = {8, 12, 4};
    struct job jobs[COUNT_OF(flops)];
    struct cpu cpu;
    (void)state;
    cpu_init(&cpu, 12, 2);
    for (size_t i = 0; i < COUNT_OF(jobs); i++) {
        jobs[i] = (struct job){.task.activity.finish = note_end};
        cpu_compute(&cpu, &agenda, &jobs[i].task, flops[i], priorities[i]);
    }
    run_and_dismantle();
    for (size_t i = 0; i < COUNT_OF(jobs); i++)
        assert_near(jobs[i].end, 1, NANOSECOND);
}

/* With a core each, those that stay end when they would have. */
static void withdrawn_computations_leave_the_others_in_order(void **state)
{
    struct job jobs[300];
    double flops[COUNT_OF(jobs)];
    struct cpu cpu;
    (void)state;
    cpu_init(&cpu, 1, COUNT_OF(jobs));
    for (size_t i = 0; i < COUNT_OF(jobs); i++) {
        flops[i] = i ? 2 + random_below(50) : 1;
        compute(&jobs[i], &cpu, flops[i]);
    }
    agenda_advance(&agenda);
    agenda_fire_due(&agenda);
    for (size_t i = 1; i < COUNT_OF(jobs); i += 1 + random_below(2)) {
        assert_near(cpu_withdraw(&jobs[i].task), flops[i] - 1, NANOSECOND);
        flops[i] = 0;
    }
    run_and_dismantle();
    for (size_t i = 0; i < COUNT_OF(jobs); i++)
        assert_near(jobs[i].end, flops[i], NANOSECOND);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        UNIT_TEST(a_lone_message_follows_the_formula),
        UNIT_TEST(factors_change_just_above_a_threshold),
        UNIT_TEST(the_window_limits_a_long_link),
        UNIT_TEST(opposite_flows_load_each_other),
        UNIT_TEST(a_longer_route_gets_a_smaller_share),
        UNIT_TEST(flows_of_one_path_end_in_order_of_size),
        UNIT_TEST(paths_that_were_forgotten_come_back_the_same),
        UNIT_TEST(computations_share_cores_only_when_they_must),
        UNIT_TEST(a_late_computation_slows_the_one_under_way),
        UNIT_TEST(many_computations_end_when_equal_sharing_says),
        UNIT_TEST(a_flow_follows_its_link),
        UNIT_TEST(a_link_that_goes_off_fails_its_flows),
        UNIT_TEST(a_link_switched_off_takes_only_its_own_flows),
        UNIT_TEST(the_constant_model_knows_no_size),
        UNIT_TEST(computations_follow_the_speed_of_their_host),
        UNIT_TEST(priorities_share_what_the_highest_cannot_use),
        UNIT_TEST(withdrawn_computations_leave_the_others_in_order),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

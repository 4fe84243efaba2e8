#include "collectives/config.h"
#include "collectives/nodes.h"
#include "collectives/selectors.h"
#include "tests/unit/collective_executor.h"
#include "tests/unit/collective_trial.h"
#include "tests/unit/support.h"

#include <stdalign.h>
#include <stdlib.h>
#include <string.h>

static struct collective_config configure(const char *settings, bool compatible, bool valid)
{
    struct options options = {0};
    struct collective_config config = {0};
    collective_add_options(&options, &config);
    if (compatible)
        options_apply_simgrid_preset(&options);
    assert_int_equal(options_set_list(&options, settings), valid);
    collective_complete_config(&config);
    options_destroy(&options);
    return config;
}

/* The first rule of the operation is the one that forces it. */
static struct rules forcing(enum collective_operation operation, const struct algorithm *algorithm)
{
    char setting[128];
    snprintf(setting, sizeof setting, "%s:%s", operation_terms[operation].key, algorithm->name);
    struct rules rules = configure(setting, false, true).rules;
    assert_ptr_equal(rules.of[operation].items[0].algorithm, algorithm);
    return rules;
}

/* Gives a forced algorithm either kind of exchange, and half of the time parameters other than its own. */
static void draw_tuning(struct rule *rule, int count)
{
    rule->exchange = random_below(2);
    rule->tuning = rule->algorithm->tuning;
    if (random_below(2))
        return;
    for (const struct parameter_term *term = parameter_terms; term->name; term++) {
        /* A block has 4 or 8 bytes for each of `count`, so it comes to between one segment and a few dozen. */
        size_t least = term->is_size ? (size_t)count / 2 : term->least;
        if (rule->algorithm->takes & term->parameter)
            *tuning_field(&rule->tuning, term) = least + random_below(term->is_size ? 4 * (uint32_t)count + 4 : 6);
    }
}

/* Tries the types in and out of place, and draws the rest. Returns how many trials had the traits in `needs`. */
static int run_variations(struct trial trial, const struct rules *rules, unsigned needs, int variations)
{
    int ran = 0;
    uint32_t first = random_below(2 * TRIAL_TYPES);
    for (uint32_t variation = first; variation < first + (uint32_t)variations; variation++) {
        trial.in_place = variation % 2;
        trial.types = variation / 2 % TRIAL_TYPES;
        trial.root = (int)random_below((uint32_t)trial.size);
        trial.blocks = needs & EQUAL_BLOCKS ? ALL_EQUAL : random_below(TRIAL_BLOCKS);
        trial.reduction = needs & COMMUTATIVE || random_below(2) ? SUM : COMPOSITION;
        trial.placement = random_below(TRIAL_PLACEMENTS);
        struct rule *first_rule = &rules->of[trial.operation].items[0];
        if (!first_rule->place.file)
            draw_tuning(first_rule, trial.count);
        ran += run_trial(&trial, rules, needs);
    }
    return ran;
}

static void run_everywhere(enum collective_operation operation, const struct rules *rules, unsigned needs)
{
    static const struct {
        int size, count;
    } larger[] = {{23, 2}, {32, 1}, {33, 40}, {MOST_RANKS, 1}, {2, 9001}, {5, 4500}};
    int ran = 0;
    for (int size = 1; size <= 17; size++) {
        ran += run_variations((struct trial){operation, size, .count = 0}, rules, needs, 2);
        ran += run_variations((struct trial){operation, size, .count = 1 + size / 6}, rules, needs, 2 * TRIAL_TYPES);
        ran += run_variations((struct trial){operation, size, .count = size + 2}, rules, needs, 4);
    }
    for (size_t i = 0; i < COUNT_OF(larger); i++)
        ran += run_variations((struct trial){operation, larger[i].size, .count = larger[i].count}, rules, needs, 2);
    assert_true(ran > 50);
}

static void every_algorithm_gives_the_defined_result(void **state)
{
    (void)state;
    for (enum collective_operation operation = 0; operation < COLLECTIVE_OPERATIONS; operation++)
        for (const struct algorithm *algorithm = collective_algorithms[operation]; algorithm->name; algorithm++) {
            struct rules rules = forcing(operation, algorithm);
            run_everywhere(operation, &rules, algorithm->needs);
            rules_clear(&rules);
        }
}

static void every_selector_gives_the_defined_result(void **state)
{
    (void)state;
    for (enum selector selector = 0; selector < SELECTORS; selector++)
        for (enum collective_operation operation = 0; operation < COLLECTIVE_OPERATIONS; operation++)
            run_everywhere(operation, selector_rules(selector), 0);
}

static void run_in_placements(struct trial trial, const struct rules *rules, const struct algorithm *algorithm)
{
    for (trial.placement = 0; trial.placement < (algorithm->node_aware ? TRIAL_PLACEMENTS : 1); trial.placement++)
        run_trial(&trial, rules, algorithm->needs);
}

static void run_from_every_root(enum collective_operation operation, const struct algorithm *algorithm)
{
    enum { COUNT = 19 };
    struct rules rules = forcing(operation, algorithm);
    enum trial_operation last = is_reduction(operation) ? COMPOSITION : SUM;
    for (int size = 1; size <= 17; size++)
        for (int root = 0; root < (is_rooted(operation) ? size : 1); root++)
            for (enum trial_operation reduction = SUM; reduction <= last; reduction++)
                for (int in_place = 0; in_place < 2; in_place++) {
                    draw_tuning(&rules.of[operation].items[0], COUNT);
                    run_in_placements((struct trial){operation, size, root, COUNT, in_place, .reduction = reduction},
                                      &rules, algorithm);
                }
    rules_clear(&rules);
}

static void every_root_operation_and_placement_is_tried(void **state)
{
    (void)state;
    for (enum collective_operation operation = 0; operation < COLLECTIVE_OPERATIONS; operation++)
        for (const struct algorithm *algorithm = collective_algorithms[operation]; algorithm->name; algorithm++)
            run_from_every_root(operation, algorithm);
}

static void an_allreduce_gives_all_ranks_the_same_bits(void **state)
{
    (void)state;
    for (const struct algorithm *algorithm = collective_algorithms[COLLECTIVE_ALLREDUCE]; algorithm->name;
         algorithm++) {
        struct rules rules = forcing(COLLECTIVE_ALLREDUCE, algorithm);
        for (int size = 2; size <= 17; size++)
            run_in_placements((struct trial){COLLECTIVE_ALLREDUCE, size, .count = 19, .reduction = ROUNDING}, &rules,
                              algorithm);
        rules_clear(&rules);
    }
}

static void a_selector_has_an_algorithm_for_every_call(void **state)
{
    (void)state;
    for (enum selector selector = 0; selector < SELECTORS; selector++)
        for (enum collective_operation operation = 0; operation < COLLECTIVE_OPERATIONS; operation++)
            for (int draw = 0; draw < 5000; draw++) {
                struct facts facts = {.traits = random_below(UINT32_MAX) & operation_terms[operation].traits};
                for (int quantity = 0; quantity < operation_terms[operation].quantities; quantity++)
                    facts.quantities[quantity] = random_below(2U << random_below(quantity == RANKS ? 14 : 24));
                facts.traits |= facts.traits & BLOCK_FORM ? EQUAL_BLOCKS : 0;
                const struct rule *rule = rules_match(selector_rules(selector), operation, &facts);
                assert_non_null(rule);
                assert_int_equal(rule->algorithm->needs & ~facts.traits, 0);
            }
}

static const struct layout derived_byte = {.size = 1, .extent = 2, .true_upper = 1};

/* Rank 0's view of a collective with `bytes` in each block, a predefined type and a predefined operation. */
static struct collective describe(enum collective_operation operation, int size, size_t bytes)
{
    struct blocks blocks = {.first = {NULL, bytes, &byte_layout}};
    return (struct collective){
        operation,           .size = size,          .out = blocks,         .in = blocks,
        .commutative = true, .predefined_op = true, .bytes = &byte_layout, .rules = selector_rules(SELECTOR_MPICH)};
}

static const struct threshold {
    enum selector selector;
    enum collective_operation operation;
    int size;
    size_t bytes; /* of one block */
    schedule_builder *below, *from;
} thresholds[] = {
    {SELECTOR_MPICH, COLLECTIVE_BCAST, 7, MIB, bcast_binomial, bcast_binomial},
    {SELECTOR_MPICH, COLLECTIVE_BCAST, 8, 12289, bcast_binomial, bcast_scatter_doubling},
    {SELECTOR_MPICH, COLLECTIVE_BCAST, 8, 524289, bcast_scatter_doubling, bcast_scatter_ring},
    {SELECTOR_MPICH, COLLECTIVE_BCAST, 9, 12289, bcast_binomial, bcast_scatter_ring},
    {SELECTOR_MPICH, COLLECTIVE_ALLGATHER, 8, 65536, allgather_doubling, allgather_ring},
    {SELECTOR_MPICH, COLLECTIVE_ALLGATHER, 10, 8192, allgather_bruck, allgather_ring},
    {SELECTOR_MPICH, COLLECTIVE_ALLGATHERV, 10, 8192, allgather_bruck, allgather_pipelined_ring},
    {SELECTOR_MPICH, COLLECTIVE_ALLTOALL, 8, 257, alltoall_scattered, alltoall_scattered},
    {SELECTOR_MPICH, COLLECTIVE_ALLTOALL, 9, 257, alltoall_bruck, alltoall_scattered},
    {SELECTOR_MPICH, COLLECTIVE_ALLTOALL, 8, 32769, alltoall_scattered, alltoall_pairwise},
    {SELECTOR_MPICH, COLLECTIVE_REDUCE, 8, 2049, reduce_binomial, reduce_scatter_gather},
    {SELECTOR_MPICH, COLLECTIVE_REDUCE, 5000, 4096, reduce_binomial, reduce_scatter_gather},
    {SELECTOR_MPICH, COLLECTIVE_ALLREDUCE, 4, 9, allreduce_doubling, allreduce_scatter_allgather},
    {SELECTOR_MPICH, COLLECTIVE_ALLREDUCE, 100, 64, allreduce_doubling, allreduce_scatter_allgather},
    {SELECTOR_MPICH, COLLECTIVE_REDUCE_SCATTER, 8, 65536, reduce_scatter_halving, reduce_scatter_pairwise},
    {SELECTOR_OMPI, COLLECTIVE_BCAST, 16, 1048576, bcast_spread_binomial, bcast_scatter_doubling},
    {SELECTOR_OMPI, COLLECTIVE_BCAST, 256, 16384, bcast_knomial, bcast_split_binary},
    {SELECTOR_OMPI, COLLECTIVE_GATHER, 511, 2048, gather_binomial, gather_linear},
    {SELECTOR_OMPI, COLLECTIVE_ALLGATHER, 64, 512, allgather_doubling, allgather_neighbours},
    {SELECTOR_OMPI, COLLECTIVE_ALLGATHER, 65, 512, allgather_bruck, allgather_ring},
    {SELECTOR_OMPI, COLLECTIVE_ALLTOALL, 256, 32768, alltoall_scattered_at_once, alltoall_shifted},
    {SELECTOR_OMPI, COLLECTIVE_REDUCE, 4096, 16, reduce_knomial, reduce_ordered_binary},
    {SELECTOR_OMPI, COLLECTIVE_ALLREDUCE, 4096, 2048, allreduce_reduce_bcast, allreduce_doubling},
    {SELECTOR_OMPI, COLLECTIVE_ALLREDUCE, 4096, 4096, allreduce_doubling, allreduce_ring},
    {SELECTOR_DEFAULT, COLLECTIVE_ALLTOALL, 2, 4096, alltoall_scattered_at_once, alltoall_pairwise},
    {SELECTOR_DEFAULT, COLLECTIVE_ALLTOALL, 7, 524288, alltoall_scattered_at_once, alltoall_pairwise},
    {SELECTOR_DEFAULT, COLLECTIVE_ALLTOALL, 7, 1048576, alltoall_pairwise, alltoall_scattered_at_once},
    {SELECTOR_DEFAULT, COLLECTIVE_ALLTOALL, 15, 4, alltoall_scattered_at_once, alltoall_scattered_at_once},
    {SELECTOR_DEFAULT, COLLECTIVE_ALLTOALL, 16, 4, alltoall_scattered_at_once, alltoall_bruck},
    {SELECTOR_DEFAULT, COLLECTIVE_ALLTOALL, 63, 512, alltoall_bruck, alltoall_scattered_at_once},
    {SELECTOR_DEFAULT, COLLECTIVE_ALLTOALL, 64, 1024, alltoall_bruck, alltoall_scattered_at_once},
    {SELECTOR_DEFAULT, COLLECTIVE_ALLTOALL, 255, 262144, alltoall_scattered_at_once, alltoall_pairwise},
    {SELECTOR_DEFAULT, COLLECTIVE_ALLTOALL, 256, 32768, alltoall_scattered_at_once, alltoall_pairwise},
    {SELECTOR_DEFAULT, COLLECTIVE_ALLTOALL, 512, 512, alltoall_bruck, alltoall_scattered_at_once},
    {SELECTOR_DEFAULT, COLLECTIVE_ALLTOALL, 1024, 262144, alltoall_scattered_at_once, alltoall_scattered_at_once},
    {SELECTOR_DEFAULT, COLLECTIVE_ALLTOALL, 2048, 1024, alltoall_bruck, alltoall_scattered_at_once},
    {SELECTOR_DEFAULT, COLLECTIVE_ALLTOALL, 4096, 2048, alltoall_bruck, alltoall_scattered_at_once},
};

static schedule_builder *choice_of(const struct rules *rules, const struct collective *call)
{
    struct facts facts = collective_facts(call);
    return rules_match(rules, call->operation, &facts)->algorithm->build;
}

#define assert_chooses(selector, collective, algorithm)                                                                \
    assert_true(choice_of(selector_rules(selector), collective) == (algorithm))

static void selectors_switch_at_their_thresholds(void **state)
{
    (void)state;
    for (const struct threshold *row = thresholds; row < thresholds + COUNT_OF(thresholds); row++) {
        struct collective below = describe(row->operation, row->size, row->bytes - 1);
        struct collective from = describe(row->operation, row->size, row->bytes);
        const struct rules *rules = selector_rules(row->selector);
        if (choice_of(rules, &below) != row->below || choice_of(rules, &from) != row->from)
            fail_msg("row %td of the thresholds", row - thresholds);
    }
}

static void selectors_heed_types_and_operations(void **state)
{
    (void)state;
    struct collective call = describe(COLLECTIVE_REDUCE, 4, MIB);
    assert_chooses(SELECTOR_DEFAULT, &call, reduce_flat);
    call.out.first.layout = &derived_byte;
    assert_chooses(SELECTOR_DEFAULT, &call, reduce_linear);
    call.predefined_op = false;
    assert_chooses(SELECTOR_MPICH, &call, reduce_binomial);

    call = describe(COLLECTIVE_ALLTOALL, 8, 1);
    call.in_place = true;
    assert_chooses(SELECTOR_MPICH, &call, alltoall_swap);

    call = describe(COLLECTIVE_REDUCE_SCATTER, 2, 0);
    call.out.counts = NUMBERS(((const int[]){262144, 262144}));
    assert_chooses(SELECTOR_DEFAULT, &call, reduce_scatter_through_root);
    call.commutative = false;
    assert_chooses(SELECTOR_MPICH, &call, reduce_scatter_mirrored);
    call.out.counts = NUMBERS(((const int[]){262144, 262145}));
    assert_chooses(SELECTOR_MPICH, &call, reduce_scatter_doubling);
    call.commutative = true;
    assert_chooses(SELECTOR_DEFAULT, &call, reduce_scatter_pairwise);
}

/* The steps of a rank, such as "<0:8 w >2:8": S for a blocking send, Y for a synchronous one, > and < for posts with
 * their peer and bytes, w and W for waiting for one and for all. Copies and reductions take no time, and are left out.
 */
static const char *transcribe(schedule_builder *build, struct collective call, int rank)
{
    static const char symbols[] = {
        [STEP_SEND] = 'S', [STEP_SYNCHRONOUS_SEND] = 'Y', [STEP_POST_SEND] = '>', [STEP_POST_RECEIVE] = '<',
        [STEP_WAIT] = 'w', [STEP_WAIT_ALL] = 'W'};
    static char text[512];
    struct schedule schedule = {0};
    call.rank = rank;
    build(&schedule, &call);
    char *end = text;
    for (const struct step *step = schedule.steps; step < schedule.steps + schedule.count; step++) {
        if (step->kind <= STEP_POST_RECEIVE)
            end += sprintf(end, " %c%d:%zu", symbols[step->kind], step->peer, span_bytes(step->data));
        else if (step->kind <= STEP_WAIT_ALL)
            end += sprintf(end, " %c", symbols[step->kind]);
    }
    schedule_clear(&schedule);
    return text + 1;
}

/* The result cannot show the order, size and kind of the messages, but the predicted time depends on them. */
static void messages_follow_the_pattern(void **state)
{
    (void)state;
    static const struct {
        enum collective_operation operation;
        schedule_builder *build;
        int size, rank;
        const char *steps; /* with blocks of 8 bytes */
    } cases[] = {
        {COLLECTIVE_BARRIER, barrier_flat, 3, 0, "<1:0 <2:0 W >1:0 >2:0 W"},
        {COLLECTIVE_BARRIER, barrier_flat, 3, 2, "S0:0 <0:0 w"},
        {COLLECTIVE_BARRIER, barrier_dissemination, 5, 1, ">2:0 <0:0 w w >3:0 <4:0 w w >0:0 <2:0 w w"},
        {COLLECTIVE_BARRIER, barrier_doubling, 3, 0, "<2:0 w >1:0 <1:0 w w Y2:0"},
        {COLLECTIVE_BCAST, bcast_binomial, 7, 0, "S4:8 S2:8 S1:8"},
        {COLLECTIVE_BCAST, bcast_binomial, 7, 4, "<0:8 w S6:8 S5:8"},
        {COLLECTIVE_BCAST, bcast_scatter_ring, 3, 0, "S2:2 S1:3 >1:3 <2:2 w w >1:2 <2:3 w w"},
        {COLLECTIVE_GATHER, gather_binomial, 7, 4, "<5:8 w <6:8 w S0:24"},
        {COLLECTIVE_ALLGATHER, allgather_flat, 3, 1, ">0:8 <0:8 >2:8 <2:8 W"},
        {COLLECTIVE_ALLGATHER, allgather_bruck, 5, 0, ">4:8 <1:8 w w >3:16 <2:16 w w >1:8 <4:8 w w"},
        {COLLECTIVE_ALLTOALL, alltoall_scattered_at_once, 3, 1, "<2:8 <0:8 >0:8 >2:8 W"},
        {COLLECTIVE_ALLTOALL, alltoall_bruck, 5, 0, ">1:16 <4:16 w w >2:16 <3:16 w w >4:8 <1:8 w w"},
        {COLLECTIVE_ALLTOALL, alltoall_pairwise, 4, 1, ">0:8 <0:8 w w >3:8 <3:8 w w >2:8 <2:8 w w"},
        {COLLECTIVE_REDUCE, reduce_flat, 4, 0, "<1:8 <2:8 <3:8 W"},
        {COLLECTIVE_REDUCE, reduce_linear, 4, 0, "<3:8 w <2:8 w <1:8 w"},
        {COLLECTIVE_ALLREDUCE, allreduce_through_root, 4, 2, ">0:8 w <0:8 w S3:8"},
        {COLLECTIVE_ALLREDUCE, allreduce_scatter_allgather, 5, 1,
         "<0:8 w >2:4 <2:4 w w >3:2 <3:2 w w >3:2 <3:2 w w >2:4 <2:4 w w S0:8"},
        {COLLECTIVE_REDUCE_SCATTER, reduce_scatter_doubling, 3, 0, ">1:16 <1:16 w w >2:8 <2:16 w w S1:16"},
        {COLLECTIVE_SCAN, scan_flat, 4, 1, "<0:8 >2:8 >3:8 W"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_string_equal(transcribe(cases[i].build, describe(cases[i].operation, cases[i].size, 8), cases[i].rank),
                            cases[i].steps);
}

static uint32_t host_in_turn(const void *hosts, int rank)
{
    return (uint32_t)(rank % *(const int *)hosts);
}

/* Rank `absent` never enters. Its empty schedule counts as finished. */
static int ranks_leaving_barrier(schedule_builder *build, int size, int absent)
{
    struct schedule schedules[MOST_RANKS] = {0};
    struct collective call = describe(COLLECTIVE_BARRIER, size, 0);
    call.nodes = node_map_new(size, host_in_turn, &(int){1 + absent % 5});
    for (call.rank = 0; call.rank < size; call.rank++)
        if (call.rank != absent)
            build(&schedules[call.rank], &call);
    int leaving = count_finishing_eagerly(schedules, size) - 1;
    for (int rank = 0; rank < size; rank++)
        schedule_clear(&schedules[rank]);
    node_map_free(call.nodes);
    return leaving;
}

static void no_rank_leaves_a_barrier_before_all_have_entered(void **state)
{
    (void)state;
    for (const struct algorithm *algorithm = collective_algorithms[COLLECTIVE_BARRIER]; algorithm->name; algorithm++)
        for (int size = 2; size <= 17; size++)
            for (int absent = 0; absent < size; absent++)
                assert_int_equal(ranks_leaving_barrier(algorithm->build, size, absent), 0);
}

static void logarithmic_algorithms_stay_short(void **state)
{
    (void)state;
    enum { ROUNDS = 17, STEPS_A_ROUND = 12 };
    for (enum collective_operation operation = 0; operation < COLLECTIVE_OPERATIONS; operation++) {
        if (operation == COLLECTIVE_GATHERV || operation == COLLECTIVE_SCATTERV || operation == COLLECTIVE_ALLTOALL ||
            operation == COLLECTIVE_ALLTOALLV)
            continue;
        struct collective call = describe(operation, (1 << (ROUNDS - 1)) + 77, 1);
        struct schedule schedule = {0};
        collective_schedule(&schedule, &call);
        assert_in_range(schedule.count, 1, ROUNDS * STEPS_A_ROUND);
        schedule_clear(&schedule);
    }
}

static void sizes_pass_four_gigabytes(void **state)
{
    (void)state;
    struct collective call = describe(COLLECTIVE_ALLGATHER, 4, (size_t)3 << 30);
    assert_string_equal(transcribe(allgather_doubling, call, 0),
                        ">1:3221225472 <1:3221225472 w w >2:6442450944 <2:6442450944 w w");
}

static void scratch_is_aligned_and_covers_the_data(void **state)
{
    (void)state;
    static const struct layout layouts[] = {
        {.size = 4, .extent = 12, .true_lower = 1001, .true_upper = 1005},
        {.size = 4, .extent = -12, .true_lower = -7, .true_upper = 30},
        {.size = 16, .extent = 4, .true_lower = 0, .true_upper = 400},
    };
    struct schedule schedule = {0};
    for (const struct layout *layout = layouts; layout < layouts + COUNT_OF(layouts); layout++) {
        struct span scratch = schedule_scratch(&schedule, 5, layout);
        assert_int_equal((uintptr_t)scratch.address % alignof(long double), 0);
        for (int element = 0; element < 5; element++)
            memset((char *)((uintptr_t)span_slice(scratch, element, 1).address + (uintptr_t)layout->true_lower), 0xff,
                   (size_t)(layout->true_upper - layout->true_lower));
    }
    schedule_clear(&schedule);
    assert_null(schedule.scratch);
}

static schedule_builder *chosen_bcast(const char *settings, bool compatible)
{
    struct collective_config config = configure(settings, compatible, true);
    struct collective call = describe(COLLECTIVE_BCAST, 8, MIB);
    schedule_builder *build = choice_of(&config.rules, &call);
    rules_clear(&config.rules);
    return build;
}

static void keys_choose_the_algorithm(void **state)
{
    (void)state;
    assert_true(chosen_bcast("", false) == bcast_scatter_ring);
    assert_true(chosen_bcast("", true) == bcast_binomial);
    assert_true(chosen_bcast("smpi/coll_selector:default", false) == bcast_binomial);
    assert_true(chosen_bcast("smpi/bcast:default", false) == bcast_binomial);
    assert_true(chosen_bcast("smpi/bcast:mpich", true) == bcast_scatter_ring);
    assert_true(chosen_bcast("smpi/bcast:scatter_rdb_allgather", false) == bcast_scatter_doubling);
    assert_true(chosen_bcast("smpi/reduce-scatter:mpich_rdb", false) == bcast_scatter_ring);
    assert_true(chosen_bcast("smpi/coll-selector:ompi", false) == bcast_flat);
    assert_true(chosen_bcast("smpi/bcast:ompi", true) == bcast_flat);
    assert_true(chosen_bcast("smpi/bcast:NTSL_Isend", true) == bcast_chains);
    assert_string_equal(take_messages(), "");
    assert_true(chosen_bcast("smpi/bcast:impi", true) == bcast_scatter_ring);
    assert_contains(take_messages(), "smpi/bcast names MVAPICH2 or Intel MPI");

    struct collective_config config = configure("smpi/barrier:rdb", false, false);
    assert_contains(take_messages(), "choose one of: selector default mpich ompi mvapich2 impi ompi_basic_linear ");
    rules_clear(&config.rules);
}

static void alltoall_on_six_ranks(void *rules)
{
    struct collective call = describe(COLLECTIVE_ALLTOALL, 6, 8);
    call.rules = rules;
    collective_schedule(&(struct schedule){0}, &call);
}

static void a_forced_algorithm_that_cannot_apply_ends_the_run(void **state)
{
    (void)state;
    struct collective_config config = configure("smpi/alltoall:pair", false, true);
    assert_int_equal(exit_status_of(alltoall_on_six_ranks, &config.rules), EXIT_FAILURE);
    assert_contains(take_messages(), "smpi/alltoall:pair needs a number of ranks that is a power of two, which this "
                                     "call on 6 ranks does not have; choose another algorithm");
    rules_clear(&config.rules);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        UNIT_TEST(every_algorithm_gives_the_defined_result),
        UNIT_TEST(every_selector_gives_the_defined_result),
        UNIT_TEST(a_selector_has_an_algorithm_for_every_call),
        UNIT_TEST(every_root_operation_and_placement_is_tried),
        UNIT_TEST(an_allreduce_gives_all_ranks_the_same_bits),
        UNIT_TEST(selectors_switch_at_their_thresholds),
        UNIT_TEST(selectors_heed_types_and_operations),
        UNIT_TEST(messages_follow_the_pattern),
        UNIT_TEST(no_rank_leaves_a_barrier_before_all_have_entered),
        UNIT_TEST(logarithmic_algorithms_stay_short),
        UNIT_TEST(sizes_pass_four_gigabytes),
        UNIT_TEST(scratch_is_aligned_and_covers_the_data),
        UNIT_TEST(keys_choose_the_algorithm),
        UNIT_TEST(a_forced_algorithm_that_cannot_apply_ends_the_run),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

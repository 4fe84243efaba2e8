#include "kernel/base/random.h"
#include "libsmpi/sample/statistics.h"
#include "libsmpi/symbols/names.h"
#include "tests/unit/support.h"

#include <math.h>
#include <stdlib.h>

/* Their mean is 5 and their variance 32 / 7. Student's quantile for 7 degrees is 2.365. */
static void mean_and_interval(void **state)
{
    (void)state;
    struct statistics statistics = {0};
    static const double TIMES[] = {2, 4, 4, 4, 5, 5, 7, 9};
    for (size_t i = 0; i < COUNT_OF(TIMES); i++) {
        assert_int_equal(isinf(statistics_interval(&statistics)) != 0, i < 2);
        statistics_add(&statistics, (struct sample){TIMES[i], 0});
    }
    assert_near(statistics_expect(&statistics, 0), 5, 1e-6);
    assert_near(statistics_standard_error(&statistics), sqrt(32.0 / 7 / 8) / 5, 1e-6);
    assert_near(statistics_interval(&statistics) / statistics_standard_error(&statistics), 2.365, 0.002);
    free(statistics.samples.items);
}

static void the_interval_holds_the_mean_19_times_in_20(void **state)
{
    (void)state;
    enum { TRIALS = 10000 };
    uint64_t stream = random_stream(1, 0);
    for (int count = 2; count < 30; count += count < 6 ? 1 : 11) {
        int held = 0;
        for (int trial = 0; trial < TRIALS; trial++) {
            struct statistics statistics = {0};
            for (int i = 0; i < count; i++)
                statistics_add(&statistics, (struct sample){random_normal(&stream, 10, 1), 0});
            double mean = statistics_expect(&statistics, 0);
            held += fabs(mean - 10) < statistics_interval(&statistics) * mean;
            free(statistics.samples.items);
        }
        assert_in_range(held, 9400, 9600);
    }
}

static void a_noisy_line_is_found_without_bias(void **state)
{
    (void)state;
    uint64_t stream = random_stream(2, 0);
    for (int trial = 0; trial < 20; trial++) {
        struct statistics statistics = {0};
        double base = random_uniform(&stream, 1e-5, 1e-4);
        double slope = random_uniform(&stream, 1e-10, 1e-9);
        for (int i = 0; i < 400; i++) {
            double size = pow(10, random_uniform(&stream, 3, 8));
            statistics_add(&statistics,
                           (struct sample){(base + slope * size) * random_uniform(&stream, 0.8, 1.2), size});
        }
        assert_near(statistics_expect(&statistics, 1e9) / (base + slope * 1e9), 1, 0.06);
        assert_near(statistics_expect(&statistics, 100) / base, 1, 0.08);
        free(statistics.samples.items);
    }
}

static void one_size_gives_a_proportion(void **state)
{
    (void)state;
    struct statistics statistics = {0};
    statistics_add(&statistics, (struct sample){1, 100});
    statistics_add(&statistics, (struct sample){3, 100});
    assert_near(statistics_expect(&statistics, 500), 10, 1e-6);
    uint64_t stream = random_stream(3, 0);
    for (int i = 0; i < 10; i++)
        assert_near(fabs(statistics_draw(&statistics, 500, &stream) - 10), 5, 1e-6);
    free(statistics.samples.items);
}

static void names(void **state)
{
    (void)state;
    static const struct {
        const char *typed, *symbol;
        bool matches;
    } CASES[] = {
        {"relax", "relax", true},
        {"relax", "relax.constprop.0", true},
        {"Relax", "relax", false},
        {"lax", "relax", false},
        {"relax", "relax2", false},
        {"DGEMM", "dgemm_", true},
        {"dgemm_", "dgemm_", true},
        {"Smooth", "__kernels_MOD_smooth", true},
        {"kernels::smooth", "__kernels_MOD_smooth", true},
        {"other::smooth", "__kernels_MOD_smooth", false},
        {"step", "_ZNK7physics4Grid4stepEi", true},
        {"Grid::step", "_ZNK7physics4Grid4stepEi", true},
        {"rid::step", "_ZNK7physics4Grid4stepEi", false},
        {"Grid", "_ZNK7physics4Grid4stepEi", false},
        {"physics::smooth", "_ZN7physics6smoothIdLi3EEET_RKSt6vectorIS1_SaIS1_EE", true},
        {"hidden", "_ZN12_GLOBAL__N_16hiddenEv", true},
        {"Grid::operator()", "_ZN4GridclEi", true},
        {"main::buffer", "_ZZ4mainE6buffer", true},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++)
        if (name_matches(CASES[i].typed, CASES[i].symbol) != CASES[i].matches)
            fail_msg("%s and %s", CASES[i].typed, CASES[i].symbol);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        UNIT_TEST(mean_and_interval),
        UNIT_TEST(the_interval_holds_the_mean_19_times_in_20),
        UNIT_TEST(a_noisy_line_is_found_without_bias),
        UNIT_TEST(one_size_gives_a_proportion),
        UNIT_TEST(names),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* Profile files, and timelines against a plain walk through every change. */
#include "kernel/resource/timeline.h"
#include "tests/unit/support.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static struct profile *parse(const char *text, enum profile_kind kind)
{
    return profile_parse(text, (struct place){"load.txt", 1}, kind, 0);
}

static void check_values(const char *text, const double *values, size_t count)
{
    struct profile *profile = parse(text, PROFILE_SPEED);
    struct timeline timeline;
    assert_non_null(profile);
    timeline_init(&timeline, profile, 9, 0);
    for (size_t second = 0; second < count; second++)
        assert_near(timeline_value(&timeline, (double)second), values[second], 0);
    timeline_destroy(&timeline);
    profile_destroy(profile);
}
#define CHECK_VALUES(text, ...) check_values(text, (double[]){__VA_ARGS__}, COUNT_OF(((double[]){__VA_ARGS__})))

static void each_way_to_repeat_has_its_period(void **state)
{
    (void)state;
    CHECK_VALUES("", 9, 9);
    CHECK_VALUES("# a comment\n\n1 5\n% another\n 3\t7 # and one more", 9, 5, 5, 7, 7, 7);
    CHECK_VALUES("1 5\n3 7\nPERIODICITY 4", 9, 5, 5, 7, 7, 5, 5, 7, 7, 5);
    CHECK_VALUES("periodicity -1\n1 5", 9, 5, 5);
    CHECK_VALUES("LOOPAFTER 2\n0 5\n1 7", 5, 7, 7, 5, 7, 7, 5);
    CHECK_VALUES("STOCHASTIC\nDET 1 DET 5\nDET 2 UNIF 7 7", 9, 5, 5, 7, 7, 7, 7);
    CHECK_VALUES("STOCHASTIC LOOP\nDET 1 DET 5\nDET 2 NORM 7 0", 9, 5, 5, 7, 5, 5, 7);
    CHECK_VALUES("STOCHASTIC\nLOOPAFTER 1\nDET 1 DET 5\nDET 1 DET 7", 9, 5, 7, 7, 5, 7, 7, 5);
}

static void a_bad_profile_names_its_line(void **state)
{
    static const char *const cases[][2] = {
        {"0 1\n2", "load.txt:2: error: the line that starts with '2' is not a date and a value"},
        {"5 1\n4 1", "load.txt:2: error: the date 4 comes before"},
        {"0 -1", "load.txt:1: error: '-1' is negative"},
        {"0 nan", "load.txt:1: error: 'nan'"},
        {"0 1e99", "too large"},
        {"0 1,5", "'1,5'"},
        {"0 1\n9 2\nPERIODICITY 5", "load.txt:3: error: the period of 5 s ends before"},
        {"0 1\nLOOPAFTER 0", "repeats every 0 s"},
        {"0 1\nLOOPAFTER 1\nPERIODICITY 2", "keep one"},
        {"0 1\nSTOCHASTIC", "put it first"},
        {"STOCHASTIC\nPERIODICITY 3", "no period"},
        {"STOCHASTIC LOOP\nDET 0 DET 1", "repeats every 0 s"},
        {"STOCHASTIC\nPOISSON 1 DET 1", "'POISSON' is not a law"},
        {"STOCHASTIC\nEXP 0 DET 1", "a rate above 0"},
        {"STOCHASTIC\nUNIF 2 1 DET 1", "MIN at most MAX"},
        {"STOCHASTIC\nDET 1", "no law for the value"},
        {"STOCHASTIC\nDET 1 DET 1 2", "'2' follows the two laws"},
    };
    (void)state;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_null(parse(cases[i][0], PROFILE_SPEED));
        assert_contains(take_messages(), cases[i][1]);
    }
}

static void any_text_is_read_or_reported(void **state)
{
    static const char *const pieces[] = {"0 1\n", "2.5 0\n", "STOCHASTIC", " LOOP",        "\n", "DET 1 ", "EXP ", "3 ",
                                         "-",     "#",       "LOOPAFTER ", "PERIODICITY ", NULL};
    (void)state;
    for (int i = 0; i < 20000; i++) {
        struct profile *profile = parse(random_text(pieces), PROFILE_STATE);
        assert_int_equal(profile == NULL, *take_messages() != '\0');
        profile_destroy(profile);
    }
}

static void numbers_are_what_strtod_gives(void **state)
{
    (void)state;
    for (int i = 0; i < 20000; i++) {
        char text[64];
        snprintf(text, sizeof text, "0 %.*f", (int)random_below(14), random_between(0, pow(10, random_below(9))));
        struct profile *profile = parse(text, PROFILE_SPEED);
        assert_near(profile->points.items[0].value, strtod(text + 2, NULL), 0);
        profile_destroy(profile);
    }
}

/* Whole dates and values, so that a walk from second to second is exact. */
static void integrals_are_those_of_a_walk(void **state)
{
    enum { SECONDS = 120, POINTS = 6 };
    (void)state;
    for (int trial = 0; trial < 2000; trial++) {
        char text[256] = "";
        int dates[POINTS] = {0};
        int values[POINTS];
        int count = 1 + (int)random_below(POINTS);
        for (int i = 0; i < count; i++) {
            dates[i] = (i ? dates[i - 1] : 0) + (int)random_below(4);
            values[i] = (int)random_below(3);
            snprintf(text + strlen(text), sizeof text - strlen(text), "%d %d\n", dates[i], values[i]);
        }
        int period = trial % 4 ? dates[count - 1] + (int)random_below(3) : 0;
        snprintf(text + strlen(text), sizeof text - strlen(text), "PERIODICITY %d", period);
        struct profile *profile = parse(text, PROFILE_SPEED);
        struct timeline timeline;
        timeline_init(&timeline, profile, 1, 0);
        double integral = 0;
        for (int second = 0, value = 1, next = 0; second < SECONDS; second++) {
            for (; (period > 0 || next < count) && dates[next % count] + next / count * period <= second; next++)
                value = values[next % count];
            bool has_next = period > 0 || next < count;
            int next_date = dates[next % count] + next / count * period;
            assert_true(timeline_next_change(&timeline, second) == (has_next ? (double)next_date : INFINITY));
            assert_near(timeline_integral(&timeline, second + 0.5), integral + value * 0.5, 0);
            integral += value;
            if (value > 0)
                assert_near(timeline_reach(&timeline, integral), second + 1, 1e-12);
        }
        assert_int_equal(timeline_reach(&timeline, integral + 1) < INFINITY,
                         timeline_may_rise(&timeline) && (period > 0 || values[count - 1] > 0));
        profile_destroy(profile);
    }
}

/* Changes come every 0.5 s on average, to values whose mean is 3. Over 200,000 of them the error is about 0.2%. */
static void draws_have_the_means_of_their_laws(void **state)
{
    static const char *const texts[] = {"STOCHASTIC LOOP\nEXP 2 UNIF 2 4", "STOCHASTIC LOOP\nUNIF 0 1 NORM 3 0.5"};
    (void)state;
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        struct profile *profile = parse(texts[i], PROFILE_SPEED);
        struct timeline timelines[3];
        for (size_t copy = 0; copy < COUNT_OF(timelines); copy++)
            timeline_init(&timelines[copy], profile, 3, copy / 2);
        int changes = 0;
        double date = 0;
        for (; date < 1e5; changes++)
            date = timeline_next_change(&timelines[0], date);
        assert_near(changes, 2e5, 2e3);
        double integral = timeline_integral(&timelines[0], date);
        assert_near(integral, 3e5, 3e3);
        assert_near(timeline_reach(&timelines[1], integral), date, 1e-6);
        assert_true(fabs(timeline_reach(&timelines[2], integral) - date) > 1e-3);
        for (size_t copy = 0; copy < COUNT_OF(timelines); copy++)
            timeline_destroy(&timelines[copy]);
        profile_destroy(profile);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        UNIT_TEST(each_way_to_repeat_has_its_period), UNIT_TEST(a_bad_profile_names_its_line),
        UNIT_TEST(any_text_is_read_or_reported),      UNIT_TEST(numbers_are_what_strtod_gives),
        UNIT_TEST(integrals_are_those_of_a_walk),     UNIT_TEST(draws_have_the_means_of_their_laws),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* The fit, on lines that are known, and the readers, on random text. */
#include "calibration/fit.h"
#include "tests/unit/support.h"

#include <math.h>
#include <stdlib.h>

enum { SIZES = 45 };

static double size_at(size_t index)
{
    return round(16 * pow(2, (double)index / 2.5));
}

/* Each boundary is a size that is measured, and has a step. */
static struct model random_model(size_t count)
{
    struct model model = {{{0, random_between(1e-6, 1e-4), random_between(1e-10, 1e-8)}}, count};
    for (size_t i = 1; i < count; i++) {
        struct line *line = &model.lines[i];
        line->from = size_at(i * SIZES / count + random_below(5) - 2);
        double seconds = (line[-1].latency + line[-1].slope * line->from) * random_between(1.4, 1.8);
        line->slope = line[-1].slope * random_between(0.5, 1);
        line->latency = seconds - line->slope * line->from;
    }
    return model;
}

static struct points measure(const struct model *model, double noise)
{
    struct points points = {0};
    for (size_t i = SIZES; i-- > 0;)
        ARRAY_PUSH(points.list,
                   ((struct point){size_at(i), model_time(model, size_at(i)) * random_between(1 - noise, 1 + noise)}));
    fit_sort(&points);
    return points;
}

static void finds_the_segments_and_their_number(void **state)
{
    (void)state;
    for (int trial = 0; trial < 40; trial++) {
        struct model truth = random_model(1 + random_below(4));
        struct points points = measure(&truth, trial % 2 ? 0.01 : 0);
        struct model model = fit_model(&points, 0, CRITERION_RELATIVE);
        assert_int_equal(model.count, truth.count);
        for (size_t i = 0; i < truth.count; i++)
            assert_near(model.lines[i].from, truth.lines[i].from, 0);
        for (size_t i = 0; i < SIZES; i++)
            assert_near(model_time(&model, size_at(i)) / model_time(&truth, size_at(i)), 1, trial % 2 ? 0.015 : 1e-3);
        free(points.list.items);
    }
}

static void outliers_do_not_move_it(void **state)
{
    (void)state;
    for (int trial = 0; trial < 40; trial++) {
        struct model truth = random_model(2);
        struct points points = measure(&truth, 0.01);
        struct points outliers = {0};
        points.list.items[3 + random_below(5)].seconds *= random_between(3, 30);
        points.list.items[30 + random_below(10)].seconds *= random_between(3, 30);
        fit_remove_outliers(&points, &outliers);
        assert_int_equal(outliers.list.count, 2);
        struct model model = fit_model(&points, 0, CRITERION_RELATIVE);
        for (size_t i = 0; i < SIZES; i++)
            assert_near(model_time(&model, size_at(i)) / model_time(&truth, size_at(i)), 1, 0.02);
        free(points.list.items);
        free(outliers.list.items);
    }
}

static double correlation(const struct point *points, size_t count)
{
    struct point mean = {0, 0};
    for (size_t i = 0; i < count; i++)
        mean = (struct point){mean.bytes + points[i].bytes / (double)count,
                              mean.seconds + points[i].seconds / (double)count};
    double both = 0;
    double sizes = 0;
    double times = 0;
    for (size_t i = 0; i < count; i++) {
        both += (points[i].bytes - mean.bytes) * (points[i].seconds - mean.seconds);
        sizes += pow(points[i].bytes - mean.bytes, 2);
        times += pow(points[i].seconds - mean.seconds, 2);
    }
    return both / sqrt(sizes * times);
}

static double product_with_cuts(const struct point *points, size_t first, size_t second)
{
    return correlation(points, first) * correlation(points + first, second - first) *
           correlation(points + second, SIZES - second);
}

static void no_boundaries_have_a_larger_product(void **state)
{
    (void)state;
    for (int trial = 0; trial < 10; trial++) {
        struct model truth = random_model(4);
        struct points points = measure(&truth, 0.05);
        struct model model = fit_model(&points, 3, CRITERION_CORRELATION);
        size_t cuts[2] = {0, 0};
        for (size_t i = 0; i < 2; i++)
            while (size_at(cuts[i]) < model.lines[i + 1].from)
                cuts[i]++;
        double found = product_with_cuts(points.list.items, cuts[0], cuts[1]);
        for (size_t first = SIZES_A_SEGMENT; first < SIZES; first++)
            for (size_t second = first + SIZES_A_SEGMENT; second + SIZES_A_SEGMENT <= SIZES; second++)
                assert_true(product_with_cuts(points.list.items, first, second) <= found + 1e-9);
        free(points.list.items);
    }
}

static void a_table_of_every_size_keeps_its_small_ones(void **state)
{
    (void)state;
    struct model truth = {{{0, 1e-6, 1e-8}, {200, 6e-6, 1e-9}}, 2};
    struct points points = {0};
    for (int bytes = 1; bytes < 100000; bytes++)
        ARRAY_PUSH(points.list, ((struct point){bytes, model_time(&truth, bytes)}));
    struct model model = fit_model(&points, 2, CRITERION_RELATIVE);
    assert_near(model.lines[1].from, 210, 10);
    assert_near(model.lines[0].slope, 1e-8, 1e-11);
    free(points.list.items);
}

static void any_text_is_read_or_refused(void **state)
{
    (void)state;
    static const char *const PIECES[] = {"\n",
                                         "\n",
                                         " ",
                                         ",",
                                         ";",
                                         "\"",
                                         "1",
                                         "1024",
                                         "0.5",
                                         "1,5",
                                         "1e-6",
                                         "-",
                                         "nan",
                                         "1e999",
                                         "us",
                                         "bytes,seconds\n",
                                         "count= 1 ",
                                         "# begin result \"Pingpong\"\n",
                                         "# OSU MPI Latency Test\n",
                                         "# Benchmarking PingPong\n#repetitions\n",
                                         "smpi-probe 1\n",
                                         "pingpong ",
                                         "nodes ",
                                         "\nend\n",
                                         "8 8 8 8\n",
                                         "0: 1 bytes --> 1 in 2 usec\n",
                                         "1024 7.8125 0.001\n",
                                         "1,1e-5\n",
                                         NULL};
    int read = 0;
    for (int trial = 0; trial < 5000; trial++) {
        struct results results = {.library = LIBRARY_UNKNOWN};
        bool good = results_read(
            (struct results_request){scratch_file("results", random_text(PIECES)), PROBE_PING_PONG, NULL}, &results);
        assert_contains(take_messages(), good ? "measurements, read as" : "error: ");
        const struct points *points = &results.of[PROBE_PING_PONG];
        for (size_t i = 0; i < points->list.count; i++)
            assert_true(points->list.items[i].bytes >= 0 && points->list.items[i].seconds > 0 &&
                        isfinite(points->list.items[i].seconds));
        read += good;
        results_free(&results);
    }
    assert_in_range(read, 50, 4000);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        UNIT_TEST(finds_the_segments_and_their_number), UNIT_TEST(outliers_do_not_move_it),
        UNIT_TEST(no_boundaries_have_a_larger_product), UNIT_TEST(a_table_of_every_size_keeps_its_small_ones),
        UNIT_TEST(any_text_is_read_or_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

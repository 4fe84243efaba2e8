#include "libsmpi/sample/statistics.h"

#include "kernel/base/random.h"

#include <math.h>

/* Past this count a fit is only renewed when the count has doubled. */
enum { ALWAYS_REFITTED = 1024 };
/* Sizes closer than this cannot tell a base from noise. */
static const double LEAST_SPAN = 1.5;
static const double SHORTEST_SECONDS = 1e-9;

static double mean_of(const struct statistics *statistics)
{
    return statistics->total_seconds / (double)statistics->samples.count;
}

/* Weighted least squares, with neither term below 0. */
static void fit_line(struct statistics *statistics)
{
    double weights = 0;
    double sizes = 0;
    double squared_sizes = 0;
    double times = 0;
    double products = 0;
    double least = INFINITY;
    for (size_t i = 0; i < statistics->samples.count; i++) {
        struct sample sample = statistics->samples.items[i];
        double weight = 1 / pow(fmax(sample.seconds, SHORTEST_SECONDS), 2);
        weights += weight;
        sizes += weight * sample.size;
        squared_sizes += weight * sample.size * sample.size;
        times += weight * sample.seconds;
        products += weight * sample.size * sample.seconds;
        least = fmin(least, sample.size);
    }
    statistics->base = 0;
    statistics->slope = 1;
    if (statistics->largest_size < LEAST_SPAN * least)
        return;
    double slope = (weights * products - sizes * times) / (weights * squared_sizes - sizes * sizes);
    double base = (times - slope * sizes) / weights;
    if (base > 0) {
        statistics->base = base;
        statistics->slope = fmax(0, slope);
    }
}

/* Those weights favour the short samples, so the line is scaled until it gives their true total. */
static void refit(struct statistics *statistics)
{
    fit_line(statistics);
    double expected = 0;
    for (size_t i = 0; i < statistics->samples.count; i++)
        expected += statistics_expect(statistics, statistics->samples.items[i].size);
    statistics->base *= statistics->total_seconds / expected;
    statistics->slope *= statistics->total_seconds / expected;
    statistics->squares = 0;
    for (size_t i = 0; i < statistics->samples.count; i++) {
        struct sample sample = statistics->samples.items[i];
        statistics->squares += pow(sample.seconds - statistics_expect(statistics, sample.size), 2);
    }
}

void statistics_add(struct statistics *statistics, struct sample sample)
{
    ARRAY_PUSH(statistics->samples, sample);
    size_t count = statistics->samples.count;
    statistics->total_seconds += sample.seconds;
    statistics->largest_size = fmax(statistics->largest_size, sample.size);
    double distance = sample.seconds - statistics_expect(statistics, sample.size);
    if (statistics->largest_size == 0) { /* Welford's method */
        statistics->base = mean_of(statistics);
        statistics->squares += distance * (sample.seconds - statistics->base);
    } else if (count <= ALWAYS_REFITTED || (count & (count - 1)) == 0) {
        refit(statistics);
    } else {
        statistics->squares += distance * distance;
    }
}

double statistics_expect(const struct statistics *statistics, double size)
{
    return statistics->base + statistics->slope * size;
}

double statistics_draw(const struct statistics *statistics, double size, uint64_t *stream)
{
    struct sample sample = statistics->samples.items[random_index(stream, statistics->samples.count)];
    double usual = statistics_expect(statistics, sample.size);
    return statistics_expect(statistics, size) * (usual > 0 ? sample.seconds / usual : 1);
}

static double freedom(const struct statistics *statistics)
{
    return (double)statistics->samples.count - (statistics->base > 0 && statistics->slope > 0 ? 2 : 1);
}

double statistics_standard_error(const struct statistics *statistics)
{
    if (freedom(statistics) < 1 || statistics->total_seconds <= 0)
        return INFINITY;
    return sqrt(fmax(0, statistics->squares) / freedom(statistics) / (double)statistics->samples.count) /
           mean_of(statistics);
}

/* Student's quantile at 97.5%. From five degrees on, the Cornish-Fisher expansion is within 0.2% of it. */
static double student(double degrees)
{
    static const double FIRST[] = {12.706, 4.303, 3.182, 2.776};
    if (degrees < 5)
        return FIRST[(size_t)fmax(degrees - 1, 0)];
    return 1.95996 + (2.37228 + (2.82250 + 2.55585 / degrees) / degrees) / degrees;
}

double statistics_interval(const struct statistics *statistics)
{
    return student(freedom(statistics)) * statistics_standard_error(statistics);
}

#include "calibration/curve.h"

#include "kernel/base/units.h"
#include "tools/platform/figures.h"

#include <math.h>

enum { PUBLISHED_SEGMENTS = 3, LISTED_OUTLIERS = 6 };
static const double NOISY_ERROR = 0.05;
/* The smallest size should be below the first; the largest should take so many times as long; and no gap be wider. */
static const double SMALL_BYTES = 64;
static const double LARGE_TIME_FACTOR = 20;
static const double LARGE_BYTES = 128 * KIB;
static const double WIDEST_GAP = 16;

bool curve_fit(struct curve *curve, size_t segments, enum criterion criterion)
{
    fit_sort(curve->points);
    if (criterion == CRITERION_RELATIVE)
        fit_remove_outliers(curve->points, &curve->outliers);
    fit_sort(&curve->outliers);
    size_t sizes = fit_count_sizes(curve->points);
    if (segments == 0 && criterion == CRITERION_CORRELATION)
        segments = PUBLISHED_SEGMENTS;
    if (sizes < 2)
        return diag_error(NO_PLACE, "%s has %zu usable size; measure sizes from 1 byte to some megabytes", curve->title,
                          sizes);
    if (segments > 1 && sizes < segments * SIZES_A_SEGMENT)
        return diag_error(NO_PLACE,
                          "%s has %zu usable sizes, and %zu segments need %zu; measure more, or lower -segments",
                          curve->title, sizes, segments, segments * SIZES_A_SEGMENT);
    curve->model = fit_model(curve->points, segments, criterion);
    curve->affine = fit_model(curve->points, 1, CRITERION_RELATIVE);
    curve->plain = fit_plain(curve->points);
    return true;
}

static void print_row(FILE *out, const char *label, const struct line *line, struct errors errors)
{
    fprintf(out, "  %-22s %10s %13s %6.1f%% %7.1f%%\n", label, line ? units_show_time(line->latency).text : "",
            line ? figure_briefly(1 / line->slope, QUANTITY_BANDWIDTH).text : "", 100 * errors.mean,
            100 * errors.worst);
}

void curve_print(const struct curve *curve, FILE *out)
{
    const struct model *model = &curve->model;
    fprintf(out, "One-way time of %s, as latency + bytes / bandwidth:\n  %-22s %10s %13s %7s %8s\n", curve->title, "",
            "latency", "bandwidth", "error", "worst");
    for (size_t i = 0; i < model->count; i++) {
        char label[64];
        snprintf(label, sizeof label, "from %.0f bytes", model->lines[i].from);
        double below = i + 1 < model->count ? model->lines[i + 1].from : INFINITY;
        print_row(out, label, &model->lines[i], model_errors(model, curve->points, model->lines[i].from, below));
    }
    print_row(out, figure_of_count(model->count, "segment").text, NULL,
              model_errors(model, curve->points, 0, INFINITY));
    print_row(out, "best affine model", curve->affine.lines, model_errors(&curve->affine, curve->points, 0, INFINITY));
    print_row(out, "plain affine model", curve->plain.lines, model_errors(&curve->plain, curve->points, 0, INFINITY));
}

static void warn_of_noise(const struct curve *curve)
{
    char sizes[LISTED_OUTLIERS * 24] = "";
    size_t length = 0;
    size_t count = curve->outliers.list.count;
    for (size_t i = 0; i < count && i < LISTED_OUTLIERS; i++)
        length += (size_t)snprintf(sizes + length, sizeof sizes - length, "%s%.0f", i ? ", " : "",
                                   curve->outliers.list.items[i].bytes);
    if (count > 0)
        diag_warning(
            NO_PLACE,
            "%s is noisy: %s contradicted the others and %s left out (%s%s bytes); measure again on idle nodes",
            curve->title, figure_of_count(count, "outlier").text, count > 1 ? "were" : "was", sizes,
            count > LISTED_OUTLIERS ? " ..." : "");
    double error = model_errors(&curve->model, curve->points, 0, INFINITY).mean;
    if (error > NOISY_ERROR)
        diag_warning(NO_PLACE,
                     "the model of %s is %.0f%% off on average: the data are noisy or mix several runs, or it needs "
                     "more segments",
                     curve->title, 100 * error);
}

static void warn_of_gaps(const struct curve *curve)
{
    const struct point *first = curve->points->list.items;
    const struct point *last = first + curve->points->list.count - 1;
    if (first->bytes > SMALL_BYTES)
        diag_warning(NO_PLACE,
                     "%s does not cover sizes below %.0f bytes, so the latency is a guess; measure from 1 byte",
                     curve->title, first->bytes);
    if (last->bytes < LARGE_BYTES || last->seconds < LARGE_TIME_FACTOR * curve->model.lines[0].latency)
        diag_warning(NO_PLACE,
                     "%s does not cover sizes above %.0f bytes, so the bandwidth of large messages is a guess; measure "
                     "up to some megabytes",
                     curve->title, last->bytes);
    for (const struct point *point = first; point < last; point++)
        if (point[1].bytes > WIDEST_GAP * fmax(point->bytes, SMALL_BYTES / 4))
            diag_warning(NO_PLACE, "%s does not cover sizes between %.0f and %.0f bytes; measure there too",
                         curve->title, point->bytes, point[1].bytes);
}

void curve_warn(const struct curve *curve)
{
    warn_of_noise(curve);
    warn_of_gaps(curve);
}

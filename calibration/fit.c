#include "calibration/fit.h"

#include "libsmpi/job/config.h"

#include <math.h>
#include <stdlib.h>

enum { POINT_LIMIT = 300, REWEIGHTINGS = 8 };
/* An error counts as its square up to here, and from there on only grows in proportion. */
static const double LARGE_ERROR = 0.15;
/* No segment is added to gain less than this error, nor unless it explains more than so many free numbers would. */
static const double NEGLIGIBLE_ERROR = 0.006;
static const double SEGMENT_PENALTY = 4;
/* A flat segment still gets a slope, this share of its mean time for a byte. */
static const double LEAST_SLOPE_SHARE = 1e-4;
/* A point is an outlier if larger messages took this many times less, or if it is that far from both neighbours. */
static const double CONTRADICTION = 2;
static const double SPIKE = 1.3;
/* Or if it is this far off a line, and so many times as far as its four neighbours are. */
static const double LEAST_BUMP = 0.08;
static const double BUMP_OVER_NOISE = 10;

static int compare_points(const void *first, const void *second)
{
    const struct point *a = first;
    const struct point *b = second;
    if (a->bytes != b->bytes)
        return a->bytes < b->bytes ? -1 : 1;
    return (a->seconds > b->seconds) - (a->seconds < b->seconds);
}

void fit_sort(struct points *points)
{
    if (points->list.count > 0)
        qsort(points->list.items, points->list.count, sizeof(struct point), compare_points);
}

size_t fit_count_sizes(const struct points *points)
{
    size_t count = 0;
    for (size_t i = 0; i < points->list.count; i++)
        count += i == 0 || points->list.items[i].bytes != points->list.items[i - 1].bytes;
    return count;
}

static void move_marked(struct points *points, bool *marks, struct points *outliers)
{
    size_t kept = 0;
    for (size_t i = 0; i < points->list.count; i++) {
        if (marks[i])
            ARRAY_PUSH(outliers->list, points->list.items[i]);
        else
            points->list.items[kept++] = points->list.items[i];
        marks[i] = false;
    }
    points->list.count = kept;
}

static double share_off_chord(struct point left, struct point right, struct point point)
{
    double slope = (right.seconds - left.seconds) / (right.bytes - left.bytes);
    return fabs(point.seconds / (left.seconds + slope * (point.bytes - left.bytes)) - 1);
}

/* At a step, the points on the two sides are not in line. */
static bool leaves_straight_line(const struct point *all, size_t count, size_t at)
{
    if (at < 2 || at + 2 >= count)
        return false;
    /* Two points that lie close together show no direction. */
    double reach = sqrt(sqrt(all[at + 1].bytes / all[at - 1].bytes));
    if (!(all[at - 1].bytes >= reach * all[at - 2].bytes && all[at + 2].bytes >= reach * all[at + 1].bytes))
        return false;
    double own = share_off_chord(all[at - 1], all[at + 1], all[at]);
    double others = fmax(share_off_chord(all[at - 2], all[at + 1], all[at - 1]),
                         share_off_chord(all[at - 1], all[at + 2], all[at + 1]));
    return own > LEAST_BUMP && others < own / BUMP_OVER_NOISE;
}

/* Of the first and the last point only one neighbour is known, and the last may be as much slower as it is larger. */
static bool is_spike(const struct point *all, size_t count, size_t at)
{
    double seconds = all[at].seconds;
    if (at == 0)
        return seconds > SPIKE * fmax(all[1].seconds, all[2].seconds);
    if (at + 1 == count)
        return seconds > CONTRADICTION * all[at - 1].seconds * (all[at].bytes + 1) / (all[at - 1].bytes + 1);
    double before = all[at - 1].seconds;
    double after = all[at + 1].seconds;
    return seconds > SPIKE * fmax(before, after) || seconds * SPIKE < fmin(before, after) ||
           leaves_straight_line(all, count, at);
}

/* Noise mostly adds time, and a larger message is not much quicker than a smaller one. */
void fit_remove_outliers(struct points *points, struct points *outliers)
{
    if (points->list.count <= SIZES_A_SEGMENT)
        return;
    bool *marks = xcalloc(points->list.count, sizeof *marks);
    double least[2] = {INFINITY, INFINITY};
    for (size_t i = points->list.count; i-- > 0;) {
        double seconds = points->list.items[i].seconds;
        marks[i] = seconds > CONTRADICTION * least[1];
        least[1] = fmin(least[1], fmax(least[0], seconds));
        least[0] = fmin(least[0], seconds);
    }
    move_marked(points, marks, outliers);
    for (size_t i = 0; i < points->list.count && points->list.count > SIZES_A_SEGMENT; i++)
        marks[i] = is_spike(points->list.items, points->list.count, i);
    move_marked(points, marks, outliers);
    free(marks);
}

static double time_on(const struct line *line, double bytes)
{
    return line->latency + line->slope * bytes;
}

struct sums {
    double weight, x, y, xx, xy, yy;
};

/* Sizes count from the first point's, so that a narrow range of large ones keeps its digits. */
static void add_up(struct sums *sums, double x, double y, double weight)
{
    sums->weight += weight;
    sums->x += weight * x;
    sums->y += weight * y;
    sums->xx += weight * x * x;
    sums->xy += weight * x * y;
    sums->yy += weight * y * y;
}

/* The first segment reaches down to no bytes, where the simulator still sends a header; so its latency must hold that.
 */
static struct line line_through(struct sums sums, double origin, bool is_first)
{
    double mean_x = sums.x / sums.weight;
    double mean_y = sums.y / sums.weight;
    double slope = (sums.xy - sums.x * mean_y) / (sums.xx - sums.x * mean_x);
    double shift = origin + MESSAGE_HEADER_BYTES;
    slope = fmax(slope, LEAST_SLOPE_SHARE * mean_y / (mean_x + shift));
    double latency = mean_y - slope * (mean_x + origin);
    if (is_first ? latency < slope * MESSAGE_HEADER_BYTES : latency + slope * origin <= 0) {
        slope = (sums.xy + shift * sums.y) / (sums.xx + 2 * shift * sums.x + shift * shift * sums.weight);
        latency = slope * MESSAGE_HEADER_BYTES;
    }
    return (struct line){origin, latency, slope};
}

struct candidate {
    struct line line;
    double cost;
};

static struct candidate fit_by_correlation(const struct point *points, size_t count, bool is_first)
{
    struct sums sums = {0};
    for (size_t i = 0; i < count; i++)
        add_up(&sums, points[i].bytes - points[0].bytes, points[i].seconds, 1);
    double correlation = (sums.xy - sums.x * sums.y / sums.weight) /
                         sqrt((sums.xx - sums.x * sums.x / sums.weight) * (sums.yy - sums.y * sums.y / sums.weight));
    return (struct candidate){line_through(sums, points[0].bytes, is_first), -log(fmax(correlation, 1e-9))};
}

static double error_on(const struct line *line, struct point point)
{
    return fabs(log(time_on(line, point.bytes) / point.seconds));
}

/* Huber's loss, by least squares that are weighted anew several times. */
static struct candidate fit_by_relative_error(const struct point *points, size_t count, bool is_first)
{
    struct candidate candidate = {0};
    for (int turn = 0; turn < REWEIGHTINGS; turn++) {
        struct sums sums = {0};
        for (size_t i = 0; i < count; i++) {
            double seconds = points[i].seconds;
            double expected = turn == 0 ? seconds : time_on(&candidate.line, points[i].bytes);
            double error = fabs(expected - seconds) / fmin(expected, seconds);
            add_up(&sums, points[i].bytes - points[0].bytes, seconds,
                   (error > LARGE_ERROR ? LARGE_ERROR / error : 1) / (seconds * expected));
        }
        candidate.line = line_through(sums, points[0].bytes, is_first);
    }
    for (size_t i = 0; i < count; i++) {
        double error = error_on(&candidate.line, points[i]);
        candidate.cost += error < LARGE_ERROR ? error * error : LARGE_ERROR * (2 * error - LARGE_ERROR);
    }
    return candidate;
}

/* The search takes the cube of the number of points. So many are first cut down to the medians of equal sizes, and
 * then to sizes at even steps of their order. */
static struct points thin_out(const struct points *points)
{
    struct points kept = {0};
    const struct point *all = points->list.items;
    for (size_t first = 0, end = 0; first < points->list.count; first = end) {
        for (end = first + 1;
             points->list.count > POINT_LIMIT && end < points->list.count && all[end].bytes == all[first].bytes;)
            end++;
        ARRAY_PUSH(kept.list, all[(first + end) / 2]);
    }
    size_t count = kept.list.count;
    if (count <= POINT_LIMIT)
        return kept;
    /* Half the room goes to even steps of the logarithm, for a table of every size would hide its small ones. */
    double ratio = pow((kept.list.items[count - 1].bytes + 1) / (kept.list.items[0].bytes + 1), 2.0 / POINT_LIMIT);
    kept.list.count = 1;
    for (size_t i = 1, last = 0; i < count; i++) {
        if (i - last > 2 * count / POINT_LIMIT || i + 1 == count ||
            kept.list.items[i].bytes + 1 > ratio * (kept.list.items[kept.list.count - 1].bytes + 1)) {
            kept.list.items[kept.list.count++] = kept.list.items[i];
            last = i;
        }
    }
    return kept;
}

/* The best way to cover the sizes below some index with some number of segments. */
struct cover {
    double cost;
    size_t last_start;
    struct line last;
};

struct search {
    const struct point *points;
    ARRAY_OF(size_t) starts; /* of each size among the points, and then their number */
    struct cover (*covers)[SEGMENT_LIMIT + 1];
};

static void find_covers(struct search *search, size_t most, enum criterion criterion)
{
    size_t sizes = search->starts.count - 1;
    search->covers = xmalloc((sizes + 1) * sizeof *search->covers);
    for (size_t end = 0; end <= sizes; end++)
        for (size_t count = 0; count <= SEGMENT_LIMIT; count++)
            search->covers[end][count] = (struct cover){.cost = end == 0 && count == 0 ? 0 : INFINITY};
    size_t least = sizes < SIZES_A_SEGMENT ? sizes : SIZES_A_SEGMENT;
    for (size_t end = least; end <= sizes; end++) {
        for (size_t start = 0; start + least <= end && (start == 0 || most > 1); start++) {
            const struct point *first = search->points + search->starts.items[start];
            size_t length = search->starts.items[end] - search->starts.items[start];
            struct candidate last = (criterion == CRITERION_RELATIVE ? fit_by_relative_error
                                                                     : fit_by_correlation)(first, length, start == 0);
            for (size_t count = 1; count <= most; count++) {
                double cost = search->covers[start][count - 1].cost + last.cost;
                if (cost < search->covers[end][count].cost)
                    search->covers[end][count] = (struct cover){cost, start, last.line};
            }
        }
    }
}

/* Schwarz's criterion. */
static size_t choose_count(const struct search *search)
{
    size_t sizes = search->starts.count - 1;
    double points = (double)search->starts.items[sizes];
    size_t best = 1;
    double best_score = INFINITY;
    for (size_t count = 1; count <= SEGMENT_LIMIT; count++) {
        double variance = search->covers[sizes][count].cost / points + NEGLIGIBLE_ERROR * NEGLIGIBLE_ERROR;
        double score = points * log(variance) + SEGMENT_PENALTY * (double)count * log(points);
        if (score < best_score) {
            best = count;
            best_score = score;
        }
    }
    return best;
}

/* Where two lines cross between the sizes measured, the model has no reason to jump. */
static double boundary_between(const struct line *left, double left_last, const struct line *right)
{
    double crossing = ceil((right->latency - left->latency) / (left->slope - right->slope));
    return crossing > left_last && crossing < right->from ? crossing : right->from;
}

struct model fit_model(const struct points *points, size_t segments, enum criterion criterion)
{
    struct points kept = thin_out(points);
    struct search search = {.points = kept.list.items};
    for (size_t i = 0; i <= kept.list.count; i++)
        if (i == 0 || i == kept.list.count || search.points[i].bytes != search.points[i - 1].bytes)
            ARRAY_PUSH(search.starts, i);
    find_covers(&search, segments > 0 ? segments : SEGMENT_LIMIT, criterion);
    struct model model = {.count = segments > 0 ? segments : choose_count(&search)};
    size_t end = search.starts.count - 1;
    for (size_t i = model.count; i-- > 0;) {
        model.lines[i] = search.covers[end][i + 1].last;
        if (i + 1 < model.count)
            model.lines[i + 1].from = boundary_between(
                &model.lines[i], search.points[search.starts.items[end] - 1].bytes, &model.lines[i + 1]);
        end = search.covers[end][i + 1].last_start;
    }
    model.lines[0].from = 0;
    free(search.covers);
    free(search.starts.items);
    free(kept.list.items);
    return model;
}

struct model fit_plain(const struct points *points)
{
    struct line line = {0, points->list.items[0].seconds, INFINITY};
    for (size_t i = 0; i < points->list.count; i++)
        line.slope = fmin(line.slope, points->list.items[i].seconds / points->list.items[i].bytes);
    return (struct model){{line}, 1};
}

const struct line *model_line(const struct model *model, double bytes)
{
    const struct line *line = &model->lines[model->count - 1];
    while (line > model->lines && line->from > bytes)
        line--;
    return line;
}

double model_time(const struct model *model, double bytes)
{
    return time_on(model_line(model, bytes), bytes);
}

struct errors model_errors(const struct model *model, const struct points *points, double from, double below)
{
    struct errors errors = {0};
    for (const struct point *point = points->list.items; point < points->list.items + points->list.count; point++) {
        if (point->bytes < from || point->bytes >= below)
            continue;
        double error = error_on(model_line(model, point->bytes), *point);
        errors.mean += error;
        errors.worst = fmax(errors.worst, error);
        errors.count++;
    }
    return (struct errors){expm1(errors.mean / (double)errors.count), expm1(errors.worst), errors.count};
}

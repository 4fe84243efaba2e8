#include "kernel/resource/timeline.h"

#include "kernel/base/random.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The points drawn so far, from the one that holds now. Their integrals count from date 0. */
struct drawing {
    uint64_t stream;
    size_t drawn;
    ARRAY_OF(struct profile_point) points;
    size_t current;
};

/* A stretch of time with one value. Its integral counts from date 0. */
struct stretch {
    struct profile_point start;
    double end;
};

void timeline_init(struct timeline *timeline, const struct profile *profile, double initial, uint64_t seed)
{
    bool is_empty = !profile || profile->points.count + profile->draws.count == 0;
    *timeline = (struct timeline){is_empty ? NULL : profile, initial, NULL};
    if (is_empty || profile->draws.count == 0)
        return;
    timeline->drawing = xcalloc(1, sizeof *timeline->drawing);
    timeline->drawing->stream = random_stream(seed, profile->kind);
    ARRAY_PUSH(timeline->drawing->points, ((struct profile_point){0, initial, 0}));
}

void timeline_destroy(struct timeline *timeline)
{
    if (timeline->drawing)
        free(timeline->drawing->points.items);
    free(timeline->drawing);
    *timeline = (struct timeline){.initial = timeline->initial};
}

static double draw(uint64_t *stream, struct law law)
{
    switch (law.kind) {
    case LAW_UNIFORM:
        return fmax(0, random_uniform(stream, law.parameters[0], law.parameters[1]));
    case LAW_EXPONENTIAL:
        return random_exponential(stream, law.parameters[0]);
    case LAW_NORMAL:
        return fmax(0, random_normal(stream, law.parameters[0], law.parameters[1]));
    default:
        return fmax(0, law.parameters[0]);
    }
}

static struct profile_point last_drawn(const struct drawing *drawing)
{
    return drawing->points.items[drawing->points.count - 1];
}

/* Returns false if the profile has ended. */
static bool draw_point(struct timeline *timeline)
{
    const struct profile *profile = timeline->profile;
    struct drawing *drawing = timeline->drawing;
    size_t line = drawing->drawn % profile->draws.count;
    bool starts_again = line == 0 && drawing->drawn > 0;
    if (starts_again && !profile->draws_loop)
        return false;
    struct profile_point last = last_drawn(drawing);
    double delay = draw(&drawing->stream, profile->draws.items[line].delay) + (starts_again ? profile->loop_delay : 0);
    double value = draw(&drawing->stream, profile->draws.items[line].value);
    ARRAY_PUSH(drawing->points, ((struct profile_point){last.date + delay, value, last.integral + last.value * delay}));
    drawing->drawn++;
    return true;
}

static void forget_past(struct drawing *drawing)
{
    if (drawing->current <= drawing->points.count / 2)
        return;
    drawing->points.count -= drawing->current;
    memmove(drawing->points.items, drawing->points.items + drawing->current,
            drawing->points.count * sizeof *drawing->points.items);
    drawing->current = 0;
}

static struct stretch drawn_stretch_at(struct timeline *timeline, double date)
{
    struct drawing *drawing = timeline->drawing;
    while (drawing->current + 1 < drawing->points.count || draw_point(timeline)) {
        const struct profile_point *point = &drawing->points.items[drawing->current];
        if (point[1].date > date)
            return (struct stretch){*point, point[1].date};
        drawing->current++;
        forget_past(drawing);
    }
    return (struct stretch){last_drawn(drawing), INFINITY};
}

/* Of one pass through the points of a periodic profile. */
static double integral_of_pass(const struct profile *profile)
{
    const struct profile_point *last = &profile->points.items[profile->points.count - 1];
    return last->integral + last->value * (profile->points.items[0].date + profile->period - last->date);
}

/* Dates in later passes are always worked out as the point's date + pass * period, so that they compare alike. */
static double pass_at(const struct profile *profile, double date)
{
    double first = profile->points.items[0].date;
    double pass = floor((date - first) / profile->period);
    if (first + (pass + 1) * profile->period <= date)
        return pass + 1;
    return first + pass * profile->period > date ? pass - 1 : pass;
}

static struct stretch stretch_at(struct timeline *timeline, double date)
{
    const struct profile *profile = timeline->profile;
    if (timeline->drawing)
        return drawn_stretch_at(timeline, date);
    const struct profile_point *points = profile ? profile->points.items : NULL;
    if (!points || date < points[0].date)
        return (struct stretch){{0, timeline->initial, 0}, points ? points[0].date : INFINITY};

    double pass = profile->period > 0 ? pass_at(profile, date) : 0;
    double shift = pass * profile->period;
    size_t low = 0;
    for (size_t high = profile->points.count; high - low > 1;) {
        size_t middle = low + (high - low) / 2;
        *(points[middle].date + shift <= date ? &low : &high) = middle;
    }
    double earlier = timeline->initial * points[0].date + pass * integral_of_pass(profile);
    double next_pass = profile->period > 0 ? points[0].date + (pass + 1) * profile->period : INFINITY;
    return (struct stretch){{points[low].date + shift, points[low].value, earlier + points[low].integral},
                            low + 1 < profile->points.count ? fmin(points[low + 1].date + shift, next_pass)
                                                            : next_pass};
}

double timeline_value(struct timeline *timeline, double date)
{
    return stretch_at(timeline, date).start.value;
}

double timeline_next_change(struct timeline *timeline, double date)
{
    return fmax(stretch_at(timeline, date).end, nextafter(date, INFINITY));
}

double timeline_integral(struct timeline *timeline, double date)
{
    struct profile_point start = stretch_at(timeline, date).start;
    return start.integral + start.value * fmax(0, date - start.date);
}

static double reach_among(const struct profile_point *points, size_t count, double integral)
{
    size_t low = 0;
    for (size_t high = count; high - low > 1;) {
        size_t middle = low + (high - low) / 2;
        *(points[middle].integral < integral ? &low : &high) = middle;
    }
    double left = integral - points[low].integral;
    if (left <= 0)
        return points[low].date;
    return points[low].value > 0 ? points[low].date + left / points[low].value : INFINITY;
}

static double reach_by_drawing(struct timeline *timeline, double integral)
{
    struct drawing *drawing = timeline->drawing;
    bool goes_on = true;
    while (goes_on && last_drawn(drawing).integral < integral)
        goes_on =
            (timeline_may_rise(timeline) || drawing->drawn < timeline->profile->draws.count) && draw_point(timeline);
    bool stays_idle = timeline->profile->draws_loop && last_drawn(drawing).integral < integral;
    return stays_idle ? INFINITY : reach_among(drawing->points.items, drawing->points.count, integral);
}

double timeline_reach(struct timeline *timeline, double integral)
{
    const struct profile *profile = timeline->profile;
    if (timeline->drawing)
        return reach_by_drawing(timeline, integral);
    if (!profile || integral <= timeline->initial * profile->points.items[0].date)
        return reach_among(&(struct profile_point){0, timeline->initial, 0}, 1, integral);

    double left = integral - timeline->initial * profile->points.items[0].date;
    if (profile->period == 0)
        return reach_among(profile->points.items, profile->points.count, left);
    double per_pass = integral_of_pass(profile);
    if (per_pass <= 0)
        return INFINITY;
    double passes = ceil(left / per_pass) - 1;
    left = fmin(left - passes * per_pass, per_pass);
    return reach_among(profile->points.items, profile->points.count, left) + passes * profile->period;
}

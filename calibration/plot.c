/* For each curve: the measurements and the models on logarithmic axes, and under them the residuals. */
#include "calibration/curve.h"

#include "kernel/base/units.h"

#include <math.h>

enum { WIDTH = 760, HEIGHT = 560, LEFT = 80, RIGHT = 735, STEPS = 240, DRAWN_POINTS = 2000 };
enum { TIMES_TOP = 50, TIMES_BOTTOM = 360, RESIDUALS_TOP = 390, RESIDUALS_BOTTOM = 505 };

#define STYLE                                                                                                          \
    "text{font:12px sans-serif;fill:#333}.title{font-size:15px}.grid{stroke:#ddd}.frame{fill:none;stroke:#888}"        \
    ".point{fill:#222}.outlier{fill:none;stroke:#d55e00}.model{fill:none;stroke:#0072b2;stroke-width:2}"               \
    ".affine{fill:none;stroke:#999;stroke-dasharray:5 4}.boundary{stroke:#0072b2;stroke-dasharray:2 4}"

/* Sizes are in powers of two, times in powers of ten, and residuals in percent either way. */
struct axes {
    FILE *out;
    double least_size, most_size, least_time, most_time, residual;
};

static double across(const struct axes *axes, double bytes)
{
    return LEFT + (RIGHT - LEFT) * (log2(fmax(bytes, 1)) - axes->least_size) / (axes->most_size - axes->least_size);
}

static double height_of_time(const struct axes *axes, double seconds)
{
    double share = (log10(seconds) - axes->least_time) / (axes->most_time - axes->least_time);
    return TIMES_BOTTOM - (TIMES_BOTTOM - TIMES_TOP) * fmax(0, fmin(1, share));
}

static double height_of_residual(const struct axes *axes, double percent)
{
    return (RESIDUALS_TOP + RESIDUALS_BOTTOM - (RESIDUALS_BOTTOM - RESIDUALS_TOP) * percent / axes->residual) / 2;
}

static void take_in(struct axes *axes, const struct points *points)
{
    for (const struct point *point = points->list.items; point < points->list.items + points->list.count; point++) {
        axes->least_size = fmin(axes->least_size, floor(log2(fmax(point->bytes, 1))));
        axes->most_size = fmax(axes->most_size, fmax(1, ceil(log2(point->bytes))));
        axes->least_time = fmin(axes->least_time, floor(log10(point->seconds)));
        axes->most_time = fmax(axes->most_time, floor(log10(point->seconds)) + 1);
    }
}

static void draw_level(const struct axes *axes, double height, const char *label)
{
    fprintf(axes->out, "<path class='grid' d='M%d %.1fH%d'/><text x='%d' y='%.1f' text-anchor='end'>%s</text>\n", LEFT,
            height, RIGHT, LEFT - 6, height + 4, label);
}

static void draw_upright(const struct axes *axes, const char *kind, double bytes)
{
    double x = across(axes, bytes);
    fprintf(axes->out, "<path class='%s' d='M%.1f %dV%dM%.1f %dV%d'/>\n", kind, x, TIMES_TOP, TIMES_BOTTOM, x,
            RESIDUALS_TOP, RESIDUALS_BOTTOM);
}

static void draw_grid(const struct axes *axes)
{
    int step = (int)ceil((axes->most_size - axes->least_size) / 12);
    for (int power = (int)axes->least_size; power <= axes->most_size; power += step) {
        draw_upright(axes, "grid", exp2(power));
        fprintf(axes->out, "<text x='%.1f' y='%d' text-anchor='middle'>%s</text>\n", across(axes, exp2(power)),
                RESIDUALS_BOTTOM + 18, units_show_size(exp2(power)).text);
    }
    for (int power = (int)axes->least_time; power <= axes->most_time; power++)
        draw_level(axes, height_of_time(axes, pow(10, power)), units_show_time(pow(10, power)).text);
    for (int side = -1; side <= 1; side++) {
        char label[32];
        snprintf(label, sizeof label, side ? "%+.0f%%" : "%.0f%%", side * axes->residual);
        draw_level(axes, height_of_residual(axes, side * axes->residual), label);
    }
    fprintf(axes->out, "<path class='frame' d='M%d %dH%dV%dH%dZM%d %dH%dV%dH%dZ'/>\n", LEFT, TIMES_TOP, RIGHT,
            TIMES_BOTTOM, LEFT, LEFT, RESIDUALS_TOP, RIGHT, RESIDUALS_BOTTOM, LEFT);
    fprintf(axes->out,
            "<text x='%d' y='%d'>Residuals: the model against the measurement</text>\n"
            "<text x='%d' y='%d' text-anchor='middle'>Size of the message</text>\n",
            LEFT, RESIDUALS_TOP - 6, (LEFT + RIGHT) / 2, HEIGHT - 16);
}

static void draw_model(const struct axes *axes, const struct model *model, const char *kind)
{
    for (size_t i = 0; i < model->count; i++) {
        double from = fmax(axes->least_size, log2(model->lines[i].from));
        double to = i + 1 < model->count ? log2(model->lines[i + 1].from) : axes->most_size;
        int steps = 1 + (int)(STEPS * (to - from) / (axes->most_size - axes->least_size));
        fprintf(axes->out, "<polyline class='%s' points='", kind);
        for (int step = 0; step <= steps; step++) {
            double bytes = exp2(from + (to - from) * step / steps);
            fprintf(axes->out, "%.1f,%.1f ", across(axes, bytes),
                    height_of_time(axes, model->lines[i].latency + model->lines[i].slope * bytes));
        }
        fputs("'/>\n", axes->out);
        if (i > 0)
            draw_upright(axes, "boundary", model->lines[i].from);
    }
}

static void draw_dot(FILE *out, const char *kind, double x, double y)
{
    fprintf(out, "<circle class='%s' cx='%.1f' cy='%.1f' r='2.2'/>\n", kind, x, y);
}

static void draw_points(const struct axes *axes, const struct points *points, const char *kind,
                        const struct model *model)
{
    for (size_t i = 0; i < points->list.count; i += 1 + points->list.count / DRAWN_POINTS) {
        struct point point = points->list.items[i];
        draw_dot(axes->out, kind, across(axes, point.bytes), height_of_time(axes, point.seconds));
        if (model)
            draw_dot(axes->out, kind, across(axes, point.bytes),
                     height_of_residual(axes, 100 * (model_time(model, point.bytes) / point.seconds - 1)));
    }
}

static void draw_legend(const struct curve *curve, FILE *out)
{
    enum { X = LEFT + 16, Y = TIMES_TOP + 20, ROW = 18 };
    fprintf(out, "<text class='title' x='%d' y='%d'>One-way time of %s</text>\n", LEFT, TIMES_TOP - 16, curve->title);
    draw_dot(out, "point", X + 12, Y - 4);
    fprintf(out, "<text x='%d' y='%d'>measured</text>\n", X + 32, Y);
    const struct model *models[] = {&curve->model, &curve->affine};
    for (int i = 0; i < 2; i++)
        fprintf(out, "<path class='%s' d='M%d %dh24'/><text x='%d' y='%d'>%s, %.1f%% off on average</text>\n",
                i ? "affine" : "model", X, Y + (i + 1) * ROW - 4, X + 32, Y + (i + 1) * ROW,
                i ? "best affine model" : "piece-wise linear model",
                100 * model_errors(models[i], curve->points, 0, INFINITY).mean);
    if (curve->outliers.list.count > 0) {
        draw_dot(out, "outlier", X + 12, Y + 3 * ROW - 4);
        fprintf(out, "<text x='%d' y='%d'>left out</text>\n", X + 32, Y + 3 * ROW);
    }
}

static void draw_curve(const struct curve *curve, FILE *out)
{
    double worst = 100 * model_errors(&curve->model, curve->points, 0, INFINITY).worst;
    struct axes axes = {out, INFINITY, -INFINITY, INFINITY, -INFINITY, 5 * fmax(1, ceil(worst / 5))};
    take_in(&axes, curve->points);
    take_in(&axes, &curve->outliers);
    draw_grid(&axes);
    draw_model(&axes, &curve->affine, "affine");
    draw_model(&axes, &curve->model, "model");
    draw_points(&axes, curve->points, "point", &curve->model);
    draw_points(&axes, &curve->outliers, "outlier", NULL);
    draw_legend(curve, out);
}

void curves_draw(const struct curve *curves, size_t count, FILE *out)
{
    fprintf(out,
            "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%zu' viewBox='0 0 %d %zu'>\n<style>%s</style>\n"
            "<rect width='100%%' height='100%%' fill='white'/>\n",
            WIDTH, count * HEIGHT, WIDTH, count * HEIGHT, STYLE);
    for (size_t i = 0; i < count; i++) {
        fprintf(out, "<g transform='translate(0 %zu)'>\n", i * HEIGHT);
        draw_curve(&curves[i], out);
        fputs("</g>\n", out);
    }
    fputs("</svg>\n", out);
}

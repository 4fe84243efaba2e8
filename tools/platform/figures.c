#include "tools/platform/figures.h"

#include <stdlib.h>

#include <inttypes.h>

/* Each unit is a thousand times the one before. */
static const struct {
    double first_factor;
    const char *units[8];
} SCALES[] = {
    [QUANTITY_TIME] = {1e-12, {"ps", "ns", "us", "ms", "s"}},
    [QUANTITY_SPEED] = {1, {"f", "kf", "Mf", "Gf", "Tf", "Pf", "Ef"}},
    [QUANTITY_BANDWIDTH] = {1, {"Bps", "kBps", "MBps", "GBps", "TBps", "PBps", "EBps"}},
};

struct figure figure(double value, enum quantity quantity)
{
    const char *const *unit = SCALES[quantity].units;
    value /= SCALES[quantity].first_factor;
    for (; unit[1] && value >= 999.9995; unit++)
        value /= 1000;
    struct figure result;
    snprintf(result.text, sizeof result.text, "%.6g%s", value, value == 0 && quantity == QUANTITY_TIME ? "s" : *unit);
    return result;
}

struct figure figure_briefly(double value, enum quantity quantity)
{
    char digits[32];
    snprintf(digits, sizeof digits, "%.3g", value);
    return figure(strtod(digits, NULL), quantity);
}

struct figure figure_of_link(struct link_figures link)
{
    struct figure result;
    snprintf(result.text, sizeof result.text, "%.30s, %.30s", figure(link.bandwidth, QUANTITY_BANDWIDTH).text,
             figure(link.latency, QUANTITY_TIME).text);
    return result;
}

struct figure figure_of_count(uint64_t count, const char *noun)
{
    struct figure result;
    snprintf(result.text, sizeof result.text, "%" PRIu64 " %s%s", count, noun, count == 1 ? "" : "s");
    return result;
}

struct figure figure_of_processor(const struct part *part)
{
    struct figure result;
    snprintf(result.text, sizeof result.text, "%.24s of %.30s", figure_of_count(part->cores, "core").text,
             figure(part->speed, QUANTITY_SPEED).text);
    return result;
}

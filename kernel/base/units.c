#include "kernel/base/units.h"

#include "kernel/base/memory.h"
#include "kernel/base/text.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

struct scale {
    const char *names; /* separated by spaces */
    double factor;
};

static const struct scale time_scales[] = {
    {"w", 604800}, {"d", 86400},       {"h", 3600},  {"m min", 60}, {"s sec", 1},
    {"ms", 1e-3},  {"us µs μs", 1e-6}, {"ns", 1e-9}, {"ps", 1e-12}, {0},
};

static const struct scale speed_scales[] = {
    {"f flops", 1},
    {"kf kflops kiloflops", 1e3},
    {"Mf Mflops megaflops", 1e6},
    {"Gf Gflops gigaflops", 1e9},
    {"Tf Tflops teraflops", 1e12},
    {"Pf Pflops petaflops", 1e15},
    {"Ef Eflops exaflops", 1e18},
    {"Zf zetaflops zettaflops", 1e21},
    {"Yf yottaflops", 1e24},
    {0},
};

static const struct {
    const char *base_name;
    const char *malformed;
} quantities[] = {
    [QUANTITY_NUMBER] = {"", "is not a number; write it like 1.5 or 2e-6"},
    [QUANTITY_TIME] = {"seconds", "is not a time; write it like 50us (units: ps, ns, us, ms, s, m, h, d, w)"},
    [QUANTITY_SPEED] = {"flop/s", "is not a speed; write it like 10Gf (units: f, kf, Mf, Gf, Tf, Pf)"},
    [QUANTITY_BANDWIDTH] = {"bytes per second",
                            "is not a bandwidth; write it like 125MBps (bytes) or 1Gbps (bits), in exactly that case"},
    [QUANTITY_SIZE] = {"bytes", "is not a size; write it like 64KiB or 8MiB, in exactly that case"},
};

const char *units_base_name(enum quantity quantity)
{
    return quantities[quantity].base_name;
}

/* Each of these returns 0 for an unknown unit. */

static double named_factor(const struct scale *scales, const char *unit)
{
    for (; scales->names; scales++)
        if (text_word_index(scales->names, unit) >= 0)
            return scales->factor;
    return 0;
}

/* Case matters here: in "mbps" or "GBPS", nothing tells bits from bytes. */
static double data_factor(const char *unit, const char *ending)
{
    static const char prefixes[] = "KMGTPEZY";
    const char *prefix = strchr(prefixes, unit[0] == 'k' ? 'K' : unit[0]);
    double factor = 1;
    if (prefix) {
        bool binary = unit[1] == 'i';
        factor = pow(binary ? 1024 : 1000, (double)(prefix - prefixes + 1));
        unit += 1 + binary;
    }
    if ((unit[0] != 'B' && unit[0] != 'b') || strcmp(unit + 1, ending) != 0)
        return 0;
    return unit[0] == 'B' ? factor : factor / 8;
}

static double unit_factor(const char *unit, enum quantity quantity)
{
    switch (quantity) {
    case QUANTITY_TIME:
        return named_factor(time_scales, unit);
    case QUANTITY_SPEED:
        return named_factor(speed_scales, unit);
    case QUANTITY_BANDWIDTH:
        return data_factor(unit, "ps");
    case QUANTITY_SIZE:
        return data_factor(unit, "");
    default:
        return 0;
    }
}

/* Whether the unit would be one of data if its letters had another case. */
static bool has_doubtful_case(const char *unit, enum quantity quantity)
{
    char mended[8] = "";
    if ((quantity != QUANTITY_BANDWIDTH && quantity != QUANTITY_SIZE) || strlen(unit) >= sizeof mended)
        return false;
    for (size_t i = 0; unit[i]; i++)
        mended[i] = (char)(i == 0 ? toupper((unsigned char)unit[i]) : tolower((unsigned char)unit[i]));
    return unit_factor(mended, quantity) != 0;
}

struct reading units_read(const char *text, enum quantity quantity)
{
    char *rest;
    struct reading reading = {.value = strtod(text, &rest)};
    char *copy = xstrdup(rest);
    const char *unit = text_trim(copy);
    reading.bare = !*unit;
    double factor = reading.bare ? 1 : unit_factor(unit, quantity);
    reading.value *= factor;
    if (rest != text && unit[0] == ',' && isdigit((unsigned char)unit[1]))
        reading.problem = "is ambiguous, as a comma could mark decimals or thousands; write 1.5 or 1500";
    else if (rest != text && factor == 0 && has_doubtful_case(unit, quantity))
        reading.problem = quantity == QUANTITY_SIZE
                              ? "is ambiguous; write MB for bytes or Mb for bits, in exactly that case"
                              : "is ambiguous; write MBps for bytes or Mbps for bits, in exactly that case";
    else if (rest == text || factor == 0)
        reading.problem = quantities[quantity].malformed;
    else if (!isfinite(reading.value))
        reading.problem = "is not finite; write an ordinary number";
    free(copy);
    return reading;
}

static struct shown show(double value, double step, const char *const *units)
{
    for (; fabs(value) >= 999.5 && units[1]; units++)
        value /= step;
    struct shown shown;
    snprintf(shown.text, sizeof shown.text, value >= 999.5 && value < 1e15 ? "%.0f %s" : "%.3g %s", value, *units);
    return shown;
}

struct shown units_show_size(double bytes)
{
    return show(bytes, KIB, (const char *const[]){"B", "KiB", "MiB", "GiB", "TiB", "PiB", NULL});
}

struct shown units_show_time(double seconds)
{
    return show(seconds * 1e9, 1e3, (const char *const[]){"ns", "us", "ms", "s", NULL});
}

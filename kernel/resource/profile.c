#include "kernel/resource/profile.h"

#include "kernel/base/text.h"
#include "kernel/base/text_file.h"
#include "kernel/base/units.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { WORD_LIMIT = 6, SHOWN_BYTES = 60, EXACT_DIGITS = 15 };

/* Keep sums of products finite, and let each pass of a loop move the clock. */
static const double LARGEST_NUMBER = 1e30, SHORTEST_PERIOD = 1e-9;
static const double LARGEST_LIKELY_FACTOR = 10, SHORTEST_QUICK_PERIOD = 1e-6;

static const struct {
    const char *names, *form;
    size_t parameters;
} LAWS[] = {
    [LAW_FIXED] = {"DET", "DET VALUE", 1},
    [LAW_UNIFORM] = {"UNIF UNIFORM", "UNIF MIN MAX, with MIN at most MAX", 2},
    [LAW_EXPONENTIAL] = {"EXP EXPONENTIAL", "EXP RATE, with a rate above 0", 1},
    [LAW_NORMAL] = {"NORM NORMAL GAUSS GAUSSIAN", "NORM MEAN DEVIATION", 2},
};

static const enum quantity QUANTITIES[] = {[PROFILE_SPEED] = QUANTITY_NUMBER,
                                           [PROFILE_STATE] = QUANTITY_NUMBER,
                                           [PROFILE_BANDWIDTH] = QUANTITY_BANDWIDTH,
                                           [PROFILE_LATENCY] = QUANTITY_TIME};

struct parser {
    struct profile *profile;
    struct place place;
    char *words[WORD_LIMIT + 1];
    size_t word_count;
    bool stochastic;
    double periodicity, loop_after; /* NAN until given */
    struct place repeat_place;
};

/* Profiles run to millions of numbers like 86400.25. The quotient of two exact doubles is what strtod would give. */
static bool read_plain_decimal(const char *text, double *value)
{
    uint64_t digits = 0;
    uint64_t scale = 0;
    int count = 0;
    for (; *text && count <= EXACT_DIGITS; text++) {
        if (*text >= '0' && *text <= '9') {
            digits = digits * 10 + (uint64_t)(*text - '0');
            scale *= 10;
            count++;
        } else if (*text == '.' && scale == 0) {
            scale = 1;
        } else {
            return false;
        }
    }
    *value = (double)(int64_t)digits / (double)(int64_t)(scale ? scale : 1);
    return count > 0 && count <= EXACT_DIGITS;
}

static bool read_number(const struct parser *parser, const char *word, enum quantity quantity, bool may_be_negative,
                        double *value)
{
    if (read_plain_decimal(word, value))
        return true;
    struct reading reading = units_read(word, quantity);
    *value = reading.value;
    if (reading.problem)
        return diag_error(parser->place, "'%.*s' %s", SHOWN_BYTES, word, reading.problem);
    if (!reading.bare && !parser->profile->first_unit)
        parser->profile->first_unit =
            xformat("'%.*s' at %s:%u", SHOWN_BYTES, word, parser->place.file, (unsigned)parser->place.line);
    if (*value < 0 && !may_be_negative)
        return diag_error(parser->place, "'%.*s' is negative; give 0 or more", SHOWN_BYTES, word);
    if (fabs(*value) > LARGEST_NUMBER)
        return diag_error(parser->place, "'%.*s' is too large; give at most %g", SHOWN_BYTES, word, LARGEST_NUMBER);
    return true;
}

static bool read_point(struct parser *parser)
{
    struct profile *profile = parser->profile;
    bool is_state = profile->kind == PROFILE_STATE;
    struct profile_point point = {0};
    if (parser->word_count != 2)
        return diag_error(parser->place,
                          "the line that starts with '%.*s' is not a date and a value; write two "
                          "numbers with a space between them, as in '10.5 1'",
                          SHOWN_BYTES, parser->words[0]);
    if (!read_number(parser, parser->words[0], QUANTITY_TIME, false, &point.date) ||
        !read_number(parser, parser->words[1], QUANTITIES[profile->kind], is_state, &point.value))
        return false;
    if (point.value < 0)
        point.value = 0;
    if (profile->points.count > 0) {
        const struct profile_point *last = &profile->points.items[profile->points.count - 1];
        if (point.date < last->date)
            return diag_error(parser->place,
                              "the date %g comes before the last one, %g; dates count from 0, so put "
                              "them in order",
                              point.date, last->date);
        point.integral = last->integral + last->value * (point.date - last->date);
    }
    ARRAY_PUSH(profile->points, point);
    return true;
}

static bool read_law(struct parser *parser, size_t *next, enum quantity quantity, bool may_be_negative, struct law *law)
{
    if (*next == parser->word_count)
        return diag_error(parser->place, "this line has no law for the value; write two laws, as in 'EXP 0.1 DET 1'");
    const char *name = parser->words[(*next)++];
    size_t kind = 0;
    while (kind < COUNT_OF(LAWS) && text_word_index(LAWS[kind].names, name) < 0)
        kind++;
    if (kind == COUNT_OF(LAWS))
        return diag_error(parser->place, "'%.*s' is not a law; in a STOCHASTIC profile, write DET, UNIF, EXP or NORM",
                          SHOWN_BYTES, name);
    *law = (struct law){(enum law_kind)kind, {0}};
    bool is_whole = *next + LAWS[kind].parameters <= parser->word_count;
    for (size_t i = 0; is_whole && i < LAWS[kind].parameters; i++)
        if (!read_number(parser, parser->words[(*next)++], kind == LAW_EXPONENTIAL ? QUANTITY_NUMBER : quantity,
                         may_be_negative && kind <= LAW_UNIFORM, &law->parameters[i]))
            return false;
    if (!is_whole || (kind == LAW_UNIFORM && law->parameters[0] > law->parameters[1]) ||
        (kind == LAW_EXPONENTIAL && law->parameters[0] < 1 / LARGEST_NUMBER))
        return diag_error(parser->place, "the law %s has the wrong parameters; write %s", name, LAWS[kind].form);
    return true;
}

static bool read_draw(struct parser *parser)
{
    struct profile *profile = parser->profile;
    struct profile_draw draw = {0};
    size_t next = 0;
    if (!read_law(parser, &next, QUANTITY_TIME, false, &draw.delay) ||
        !read_law(parser, &next, QUANTITIES[profile->kind], profile->kind == PROFILE_STATE, &draw.value))
        return false;
    if (next < parser->word_count)
        return diag_error(parser->place, "'%.*s' follows the two laws; remove it", SHOWN_BYTES, parser->words[next]);
    ARRAY_PUSH(profile->draws, draw);
    return true;
}

static bool read_stochastic(struct parser *parser)
{
    bool loops = parser->word_count == 2 && text_same_name(parser->words[1], "LOOP");
    if (parser->word_count > 1 && !loops)
        return diag_error(parser->place, "'%.*s' follows STOCHASTIC; write STOCHASTIC or STOCHASTIC LOOP", SHOWN_BYTES,
                          parser->words[parser->word_count - 1]);
    if (parser->profile->points.count > 0)
        return diag_error(parser->place, "STOCHASTIC comes after a date; put it first, and write every line as laws");
    parser->stochastic = true;
    parser->profile->draws_loop = loops;
    parser->repeat_place = parser->place;
    return true;
}

static bool read_repetition(struct parser *parser, double *seconds)
{
    if (parser->word_count != 2)
        return diag_error(parser->place, "%s takes one number; give it in seconds", parser->words[0]);
    parser->repeat_place = parser->place;
    return read_number(parser, parser->words[1], QUANTITY_TIME, seconds == &parser->periodicity, seconds);
}

static bool read_line(struct parser *parser)
{
    const char *first = parser->words[0];
    if (*first > '9') {
        if (text_same_name(first, "PERIODICITY"))
            return read_repetition(parser, &parser->periodicity);
        if (text_same_name(first, "LOOPAFTER"))
            return read_repetition(parser, &parser->loop_after);
        if (text_same_name(first, "STOCHASTIC"))
            return read_stochastic(parser);
    }
    return parser->stochastic ? read_draw(parser) : read_point(parser);
}

static bool is_blank(char character)
{
    return character == ' ' || (character >= '\t' && character <= '\r' && character != '\n');
}

/* Cuts a line into words, in place, and returns the next one or NULL. Words past the limit count as one. */
static char *split_line(struct parser *parser, char *line)
{
    char *end = strchrnul(line, '\n');
    char *next = *end ? end + 1 : NULL;
    *end = '\0';
    parser->word_count = 0;
    while (parser->word_count <= WORD_LIMIT) {
        while (is_blank(*line))
            line++;
        if (!*line || *line == '#' || *line == '%')
            break;
        parser->words[parser->word_count++] = line;
        while (*line && !is_blank(*line))
            line++;
        if (*line)
            *line++ = '\0';
    }
    return next;
}

/* Of the order of its larger draws. */
static double reach_of(struct law law)
{
    if (law.kind == LAW_EXPONENTIAL)
        return 1 / law.parameters[0];
    return law.kind == LAW_UNIFORM ? law.parameters[1] : law.parameters[0] + law.parameters[1];
}

static bool check_period(const struct parser *parser, double period)
{
    bool of_link = parser->profile->kind == PROFILE_BANDWIDTH || parser->profile->kind == PROFILE_LATENCY;
    if (of_link && period >= SHORTEST_PERIOD && period < SHORTEST_QUICK_PERIOD)
        diag_warning(parser->repeat_place,
                     "this profile repeats every %g s, and each change is simulated while a message crosses the link; "
                     "if the run is too slow, use the mean value",
                     period);
    return period >= SHORTEST_PERIOD ||
           diag_error(parser->repeat_place, "this profile repeats every %g s; make a pass last at least %g s", period,
                      SHORTEST_PERIOD);
}

static bool finish_draws(struct parser *parser)
{
    struct profile *profile = parser->profile;
    if (parser->periodicity > 0)
        return diag_error(parser->repeat_place, "a STOCHASTIC profile has no period; write STOCHASTIC LOOP instead");
    if (!isnan(parser->loop_after)) {
        profile->draws_loop = true;
        profile->loop_delay = parser->loop_after;
    }
    double period = profile->loop_delay;
    for (size_t i = 0; i < profile->draws.count; i++) {
        const struct profile_draw *draw = &profile->draws.items[i];
        const struct profile_draw *next = i + 1 < profile->draws.count ? draw + 1 : profile->draws.items;
        bool lasts = reach_of(next->delay) > 0 || (next <= draw && (!profile->draws_loop || profile->loop_delay > 0));
        period += reach_of(draw->delay);
        profile->is_ever_positive |= lasts && reach_of(draw->value) > 0;
    }
    return !profile->draws_loop || profile->draws.count == 0 || check_period(parser, period);
}

static bool finish_points(struct parser *parser)
{
    struct profile *profile = parser->profile;
    size_t count = profile->points.count;
    if (count == 0)
        return true;
    /* Thousands of hosts may each have one. */
    struct profile_point *points =
        memcpy(xmalloc(count * sizeof *points), profile->points.items, count * sizeof *points);
    free(profile->points.items);
    profile->points.items = points;
    profile->points.capacity = count;

    const struct profile_point *last = &points[count - 1];
    bool repeats = parser->periodicity > 0 || !isnan(parser->loop_after);
    if (parser->periodicity > 0 && parser->periodicity < last->date)
        return diag_error(parser->repeat_place,
                          "the period of %g s ends before the last date, %g; raise it, or write "
                          "LOOPAFTER for a delay after that date",
                          parser->periodicity, last->date);
    if (repeats)
        profile->period = parser->periodicity > 0 ? parser->periodicity : last->date + parser->loop_after;
    bool last_lasts = !repeats || points[0].date + profile->period > last->date;
    profile->is_ever_positive = last->integral > 0 || (last_lasts && last->value > 0);
    return !repeats || check_period(parser, profile->period);
}

static bool finish(struct parser *parser)
{
    if (parser->periodicity > 0 && !isnan(parser->loop_after))
        return diag_error(parser->repeat_place, "this profile has both a periodicity and LOOPAFTER; keep one");
    return parser->stochastic ? finish_draws(parser) : finish_points(parser);
}

static double largest_value(const struct profile *profile)
{
    double largest = 0;
    for (size_t i = 0; i < profile->points.count; i++)
        largest = fmax(largest, profile->points.items[i].value);
    for (size_t i = 0; i < profile->draws.count; i++)
        largest = fmax(largest, reach_of(profile->draws.items[i].value));
    return largest;
}

/* A speed profile holds factors and a bandwidth profile does not, so each is easily written as the other. */
static void warn_of_scale(const struct profile *profile, struct place start)
{
    double largest = largest_value(profile);
    if (profile->kind == PROFILE_SPEED && largest > LARGEST_LIKELY_FACTOR)
        diag_warning(start,
                     "this profile multiplies a host's speed by up to %g; its values are factors, so write 0.5 for "
                     "half the speed",
                     largest);
    if (profile->kind == PROFILE_BANDWIDTH && largest > 0 && largest <= LARGEST_LIKELY_FACTOR)
        diag_warning(start,
                     "this profile gives a link at most %g bytes per second; its values are not factors, so write them "
                     "in full, like 125e6",
                     largest);
}

/* Frees `text`. */
static struct profile *parse(char *text, struct place start, enum profile_kind kind, double periodicity)
{
    struct parser parser = {.profile = xcalloc(1, sizeof(struct profile)),
                            .place = start,
                            .periodicity = periodicity,
                            .loop_after = NAN,
                            .repeat_place = start};
    parser.profile->kind = kind;
    bool good = true;
    for (char *line = text; line && good; parser.place.line++) {
        line = split_line(&parser, line);
        good = parser.word_count == 0 || read_line(&parser);
    }
    free(text);
    if (good && finish(&parser)) {
        warn_of_scale(parser.profile, start);
        return parser.profile;
    }
    profile_destroy(parser.profile);
    return NULL;
}

struct profile *profile_parse(const char *text, struct place start, enum profile_kind kind, double periodicity)
{
    return parse(xstrdup(text), start, kind, fmin(periodicity, LARGEST_NUMBER));
}

struct profile *profile_read(const char *path, enum profile_kind kind)
{
    char *text = text_file_read(path, "profile");
    return text ? parse(text, (struct place){path, 1}, kind, 0) : NULL;
}

void profile_destroy(struct profile *profile)
{
    if (!profile)
        return;
    free(profile->points.items);
    free(profile->draws.items);
    free(profile->first_unit);
    free(profile);
}

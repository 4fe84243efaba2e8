/* The values of attributes. */
#include "kernel/platform/reader.h"

#include <stdlib.h>
#include <string.h>

enum { CORE_LIMIT = 1 << 24 };

static bool check_reading(struct reader *reader, struct xml_value value, struct reading reading, enum quantity quantity,
                          enum lower_bound bound)
{
    if (reading.problem)
        return xml_reject(value, "%s", reading.problem);
    if (reading.value < 0 || (reading.value == 0 && bound == ABOVE_ZERO))
        return xml_reject(value, "is too small; give %s", bound == ABOVE_ZERO ? "a value above 0" : "0 or more");
    if (reading.bare && reading.value != 0 && quantity != QUANTITY_NUMBER && reader->warn_of_bare_number) {
        reader->warn_of_bare_number = false;
        diag_warning(value.place,
                     "%s=\"%s\" has no unit, and is taken in %s; add a unit here and to any other bare number",
                     value.name, value.text, units_base_name(quantity));
    }
    return true;
}

bool read_amount(struct reader *reader, struct xml_value value, enum quantity quantity, enum lower_bound bound,
                 double *amount)
{
    if (!value.text)
        return true;
    struct reading reading = units_read(value.text, quantity);
    *amount = reading.value;
    return check_reading(reader, value, reading, quantity, bound);
}

bool read_choice(struct xml_value value, const char *choices, int *choice)
{
    if (!value.text)
        return true;
    *choice = text_word_index(choices, value.text);
    if (*choice >= 0)
        return true;
    struct suggestion suggestion = suggestion_for(value.text);
    suggestion_consider_words(&suggestion, choices);
    return xml_reject(value, "is not supported; %schoose one of: %s", suggestion_sentence(&suggestion), choices);
}

bool read_sharing_policy(struct xml_value value, enum sharing_policy *policy)
{
    static const enum sharing_policy policies[] = {SHARING_SHARED, SHARING_FATPIPE, SHARING_SPLIT_DUPLEX,
                                                   SHARING_SPLIT_DUPLEX};
    int choice = -1;
    if (!read_choice(value, "SHARED FATPIPE SPLITDUPLEX FULLDUPLEX", &choice))
        return false;
    if (choice >= 0)
        *policy = policies[choice];
    return true;
}

static bool read_count(struct xml_value value, uint32_t minimum, uint32_t maximum, uint32_t *count)
{
    if (!value.text)
        return true;
    uint64_t number;
    if (!text_to_count(value.text, maximum, &number) || number < minimum)
        return xml_reject(value, "is not possible here; give a whole number from %u to %u", minimum, maximum);
    *count = (uint32_t)number;
    return true;
}

static uint32_t count_commas(const char *text)
{
    uint32_t commas = 0;
    for (; *text; text++)
        commas += *text == ',';
    return commas;
}

/* `list` is a copy of the value's text, to cut up. */
static bool pick_speed(struct reader *reader, struct xml_value value, char *list, uint32_t pstate, double *speed)
{
    const char *last_comma = strrchr(list, ',');
    struct reading last = units_read(last_comma ? last_comma + 1 : list, QUANTITY_SPEED);
    for (uint32_t index = 0; list; index++) {
        struct reading reading = units_read(strsep(&list, ","), QUANTITY_SPEED);
        if (!reading.problem && reading.bare && reading.value != 0 && !last.bare)
            return xml_reject(value, "could be one speed or a list; write 1.5Gf for one, or 1Gf,5Gf for a list");
        /* Lists often hold a speed of 0, for a host that sleeps. */
        if (!check_reading(reader, value, reading, QUANTITY_SPEED, index == pstate ? ABOVE_ZERO : ZERO_OR_MORE))
            return false;
        if (index == pstate)
            *speed = reading.value;
    }
    return true;
}

bool read_processor(struct reader *reader, const struct xml_tag *tag, struct processor *processor)
{
    struct xml_value speeds = xml_get(tag, "speed");
    uint32_t pstate = 0;
    double availability = 1;
    *processor = (struct processor){.cores = 1};
    if (!read_count(xml_get(tag, "core"), 1, CORE_LIMIT, &processor->cores) ||
        !read_count(xml_get(tag, "pstate"), 0, count_commas(speeds.text), &pstate) ||
        !read_amount(reader, xml_get(tag, "availability"), QUANTITY_NUMBER, ABOVE_ZERO, &availability))
        return false;
    if (availability > 1)
        return xml_reject(xml_get(tag, "availability"), "is a share of the speed; give at most 1");
    char *list = xstrdup(speeds.text);
    bool good = pick_speed(reader, speeds, list, pstate, &processor->speed);
    free(list);
    processor->speed *= availability;
    return good;
}

bool check_name_part(struct xml_value value)
{
    return strlen(value.text) <= NAME_LIMIT ||
           xml_reject(value, "is over the limit of %d bytes; shorten it", NAME_LIMIT);
}

bool check_name(struct xml_value value)
{
    return *value.text ? check_name_part(value) : xml_reject(value, "is empty; give a name");
}

bool check_switched_on(const struct xml_tag *tag)
{
    struct xml_value state = xml_get(tag, "state");
    return !state.text || text_same_name(state.text, "ON") ||
           xml_reject(state, "is not supported; write ON, or remove the <%s>", tag->name);
}

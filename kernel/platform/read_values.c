/* The values of attributes. */
#include "kernel/platform/reader.h"

#include <ctype.h>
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

struct keyword keyword_of(struct xml_value value)
{
    struct keyword keyword;
    snprintf(keyword.text, sizeof keyword.text, "%s", value.text + strspn(value.text, BLANKS));
    text_trim(keyword.text);
    return keyword;
}

bool read_choice(struct xml_value value, const char *choices, int *choice)
{
    if (!value.text)
        return true;
    *choice = text_word_index(choices, keyword_of(value).text);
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

/* As "2,5e9" and "1,000,000" do. Taken as lists, they would give a speed of a few flops. */
static bool opens_as_one_number(const char *text)
{
    text += strspn(text, BLANKS);
    size_t digits = strspn(text, "0123456789");
    return digits >= 1 && digits <= 3 && text[digits] == ',' && isdigit((unsigned char)text[digits + 1]);
}

/* `list` is a copy of the value's text, to cut up. */
static bool read_speeds(struct reader *reader, struct xml_value value, char *list, double *speeds)
{
    const char *last_comma = strrchr(list, ',');
    bool last_has_unit = last_comma && !units_read(last_comma + 1, QUANTITY_SPEED).bare;
    while (list) {
        struct reading reading = units_read(strsep(&list, ","), QUANTITY_SPEED);
        if (opens_as_one_number(value.text) ||
            (!reading.problem && reading.bare && reading.value != 0 && last_has_unit))
            return xml_reject(
                value, "is ambiguous, as it could be one speed or a list; write 1.5Gf for one, or 1Gf,5Gf for a list");
        if (!check_reading(reader, value, reading, QUANTITY_SPEED, ZERO_OR_MORE))
            return false;
        *speeds++ = reading.value;
    }
    return true;
}

bool read_is_off(const struct xml_tag *tag, bool *off)
{
    int choice = 0;
    bool good = read_choice(xml_get(tag, "state"), "ON OFF", &choice);
    *off = choice == 1;
    return good;
}

bool read_processor(struct reader *reader, const struct xml_tag *tag, struct processor *processor)
{
    struct xml_value value = xml_get(tag, "speed");
    struct pstates pstates = {.count = count_commas(value.text) + 1};
    double availability = 1;
    bool off;
    *processor = (struct processor){.cores = 1};
    if (!read_count(xml_get(tag, "core"), 1, CORE_LIMIT, &processor->cores) ||
        !read_count(xml_get(tag, "pstate"), 0, pstates.count - 1, &pstates.initial) || !read_is_off(tag, &off) ||
        !read_amount(reader, xml_get(tag, "availability"), QUANTITY_NUMBER, ZERO_OR_MORE, &availability))
        return false;
    if (availability > 1)
        return xml_reject(xml_get(tag, "availability"), "is a share of the speed; give at most 1");

    bool plain = pstates.count == 1 && availability == 1 && !off;
    double *speeds = plain ? &processor->speed : arena_alloc(&reader->platform->memory, pstates.count * sizeof *speeds);
    char *list = xstrdup(value.text);
    bool good = read_speeds(reader, value, list, speeds);
    free(list);
    if (plain)
        return good;
    pstates.speeds = speeds;
    processor->speed = speeds[pstates.initial] * availability;
    *platform_details_of(reader->platform, processor) =
        (struct host_details){.pstates = pstates, .availability = availability, .starts_off = off};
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

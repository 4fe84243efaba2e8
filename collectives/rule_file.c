#include "collectives/rule_file.h"

#include "kernel/base/text.h"
#include "kernel/base/text_file.h"
#include "kernel/base/units.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define FORMAT "smpi-collective-rules"
#define FORMAT_VERSION "1"
#define SIGNS "<>="
#define NEGATION "not-"
#define EXCHANGES "posted blocking" /* in the order of enum exchange */

/* Up to here, a double holds every whole number. */
static const double LARGEST_SIZE = 0x1p53;

/* A word, with a sign and a value if it has them: `commutative`, `bytes<=8KiB`, `radix = 4`. */
struct term {
    const char *word, *sign, *value; /* each may be empty */
};

struct reader {
    struct rules *rules;
    struct place place;
    const char *rest; /* of the line */
    char *room;       /* for the line's terms */
    bool has_header, has_rules;
};

static const char *take_text(struct reader *reader, size_t length)
{
    char *text = memcpy(reader->room, reader->rest, length);
    text[length] = '\0';
    reader->room += length + (length > 0);
    reader->rest += length + strspn(reader->rest + length, BLANKS);
    return length > 0 ? text : "";
}

static struct term take_term(struct reader *reader)
{
    struct term term = {.word = take_text(reader, strcspn(reader->rest, BLANKS SIGNS))};
    term.sign = take_text(reader, strspn(reader->rest, SIGNS));
    term.value = take_text(reader, *term.sign ? strcspn(reader->rest, BLANKS) : 0);
    return term;
}

static bool is_word(struct term term, const char *word)
{
    return !*term.sign && text_same_name(term.word, word);
}

static bool read_number(const struct reader *reader, struct term term, bool is_size, size_t *number)
{
    uint64_t count = 0;
    if (text_to_count(term.value, is_size ? (uint64_t)LARGEST_SIZE : INT_MAX, &count)) {
        *number = count;
        return true;
    }
    if (!is_size)
        return diag_error(reader->place, "%s: '%s' is not a whole number up to %d; write it like 16", term.word,
                          term.value, INT_MAX);
    struct reading size = units_read(term.value, QUANTITY_SIZE);
    if (size.problem)
        return diag_error(reader->place, "%s: '%s' %s", term.word, term.value, size.problem);
    /* A bare 1.000 may mean a thousand. */
    if (size.bare || size.value < 0 || size.value > LARGEST_SIZE || size.value != floor(size.value))
        return diag_error(reader->place, "%s: '%s' is not a whole number of bytes; write it like 8192 or 8KiB",
                          term.word, term.value);
    *number = (size_t)size.value;
    return true;
}

static bool read_bound(const struct reader *reader, struct term term, bool is_size, struct bounds *bounds)
{
    enum { BELOW, UP_TO, EXACTLY, FROM, ABOVE };
    int sign = text_word_index("< <= = >= >", term.sign);
    size_t number = 0;
    if (sign < 0)
        return diag_error(reader->place, "'%s%s' is no comparison; follow %s with one of < <= = >= > and a number",
                          term.word, term.sign, term.word);
    if (!read_number(reader, term, is_size, &number))
        return false;
    if (sign == BELOW && number == 0)
        return diag_error(reader->place, "%s<%s never holds; give a larger number", term.word, term.value);
    if (sign <= EXACTLY && number - (sign == BELOW) < bounds->most)
        bounds->most = number - (sign == BELOW);
    if (sign >= EXACTLY && number + (sign == ABOVE) > bounds->least)
        bounds->least = number + (sign == ABOVE);
    return true;
}

static bool refuse_foreign(const struct reader *reader, struct term term, const struct operation_term *operation)
{
    return diag_error(reader->place,
                      "the condition '%s' does not apply to %s, or its ranks may disagree on it; remove it "
                      "(smpirun --help-coll lists those that apply)",
                      term.word, operation->name);
}

static bool refuse_condition(const struct reader *reader, struct term term, enum collective_operation operation)
{
    if (algorithm_named(operation, term.word))
        return diag_error(reader->place, "'%s' is an algorithm, not a condition; write 'use %s'", term.word, term.word);
    struct suggestion suggestion = suggestion_for(term.word);
    for (int quantity = 0; quantity < QUANTITIES; quantity++)
        suggestion_consider(&suggestion, quantity_terms[quantity].name);
    for (const struct trait_term *trait = trait_terms; trait->name; trait++)
        suggestion_consider(&suggestion, trait->name);
    return diag_error(reader->place,
                      "unknown condition '%s%s%s'; %swrite it like ranks<16, bytes>=8KiB or not-commutative "
                      "(smpirun --help-coll lists them)",
                      term.word, term.sign, term.value, *term.sign ? "" : suggestion_sentence(&suggestion));
}

static bool is_negated(const char *word)
{
    char start[sizeof NEGATION];
    snprintf(start, sizeof start, "%.*s", (int)strlen(NEGATION), word);
    return text_same_name(start, NEGATION);
}

static bool read_condition(const struct reader *reader, struct term term, enum collective_operation operation,
                           struct rule *rule)
{
    const struct operation_term *known = &operation_terms[operation];
    for (int quantity = 0; quantity < QUANTITIES; quantity++)
        if (text_same_name(term.word, quantity_terms[quantity].name))
            return quantity < known->quantities
                       ? read_bound(reader, term, quantity_terms[quantity].is_size, &rule->bounds[quantity])
                       : refuse_foreign(reader, term, known);
    bool negated = is_negated(term.word);
    for (const struct trait_term *trait = trait_terms; trait->name && !*term.sign; trait++) {
        if (!text_same_name(term.word + (negated ? strlen(NEGATION) : 0), trait->name))
            continue;
        *(negated ? &rule->without : &rule->with) |= trait->trait;
        return known->traits & trait->trait || refuse_foreign(reader, term, known);
    }
    return refuse_condition(reader, term, operation);
}

static bool read_algorithm(struct reader *reader, enum collective_operation operation, struct rule *rule)
{
    struct term term = take_term(reader);
    const struct algorithm *algorithm = *term.sign ? NULL : algorithm_named(operation, term.word);
    if (is_word(term, algorithm_of_nothing.name) && operation_terms[operation].traits & EMPTY)
        algorithm = &algorithm_of_nothing;
    if (algorithm) {
        rule_set_algorithm(rule, algorithm);
        return true;
    }
    struct suggestion suggestion = suggestion_for(term.word);
    for (algorithm = collective_algorithms[operation]; algorithm->name; algorithm++)
        suggestion_consider(&suggestion, algorithm->name);
    return diag_error(reader->place, "%s has no algorithm '%s%s%s'; %ssmpirun --help-coll lists them",
                      operation_terms[operation].name, term.word, term.sign, term.value,
                      suggestion_sentence(&suggestion));
}

/* `given` has the parameters read so far. */
static bool read_parameter(struct reader *reader, struct rule *rule, unsigned *given)
{
    struct term term = take_term(reader);
    const struct parameter_term *parameter = parameter_terms;
    while (parameter->name && !text_same_name(term.word, parameter->name))
        parameter++;
    if (!(rule->algorithm->takes & parameter->parameter))
        return diag_error(reader->place,
                          "'%s' has no parameter '%s'; conditions go before 'use', and smpirun --help-coll lists the "
                          "parameters",
                          rule->algorithm->name, term.word);
    if (strcmp(term.sign, "=") != 0)
        return diag_error(reader->place, "'%s' has no value; write %s=VALUE", term.word, parameter->name);
    if (*given & parameter->parameter)
        return diag_error(reader->place, "'%s' is given twice; remove one", term.word);
    *given |= parameter->parameter;
    size_t *value = tuning_field(&rule->tuning, parameter);
    return read_number(reader, term, parameter->is_size, value) &&
           (*value >= parameter->least || diag_error(reader->place, "%s: '%s' is too small; give at least %zu",
                                                     term.word, term.value, parameter->least));
}

static bool check_rule(const struct reader *reader, const struct rule *rule)
{
    const struct trait_term *excluded = trait_term_of(rule->algorithm->needs & rule->without);
    if (excluded->name)
        return diag_error(reader->place, "'%s' needs %s, which " NEGATION "%s rules out; use another algorithm",
                          rule->algorithm->name, excluded->meaning, excluded->name);
    return rule_can_hold(rule) ||
           diag_error(reader->place, "no call can meet all the conditions of this rule for '%s'; remove or change one",
                      rule->algorithm->name);
}

static bool read_rule(struct reader *reader, enum collective_operation operation)
{
    struct rule rule = rule_blank(reader->rules->exchange, reader->place);
    for (struct term term = take_term(reader); !is_word(term, "use"); term = take_term(reader)) {
        if (!*term.word && !*term.sign)
            return diag_error(reader->place, "this rule for %s names no algorithm; end it with 'use ALGORITHM'",
                              operation_terms[operation].name);
        if (!read_condition(reader, term, operation, &rule))
            return false;
    }
    if (!read_algorithm(reader, operation, &rule))
        return false;
    for (unsigned given = 0; *reader->rest;)
        if (!read_parameter(reader, &rule, &given))
            return false;
    if (!check_rule(reader, &rule))
        return false;
    ARRAY_PUSH(reader->rules->of[operation], rule);
    reader->has_rules = true;
    return true;
}

static bool read_exchange(struct reader *reader)
{
    int exchange = text_word_index(EXCHANGES, reader->rest);
    if (exchange < 0)
        return diag_error(reader->place, "exchange: '%s' is not supported; choose one of: " EXCHANGES, reader->rest);
    reader->rules->exchange = (enum exchange)exchange;
    return true;
}

static bool read_header(struct reader *reader)
{
    const char *line = reader->rest;
    if (!is_word(take_term(reader), FORMAT))
        return diag_error(reader->place,
                          "'%.40s' does not start a rule file; begin with the line '" FORMAT " " FORMAT_VERSION "'",
                          line);
    if (strcmp(reader->rest, FORMAT_VERSION) != 0)
        return diag_error(reader->place,
                          "version '%s' of rule files is unknown; write '" FORMAT " " FORMAT_VERSION
                          "', or use a later smpi",
                          reader->rest);
    reader->has_header = true;
    return true;
}

static bool read_line(struct reader *reader)
{
    if (!reader->has_header)
        return read_header(reader);
    struct term term = take_term(reader);
    if (is_word(term, "exchange"))
        return read_exchange(reader);
    for (enum collective_operation operation = 0; operation < COLLECTIVE_OPERATIONS; operation++)
        if (is_word(term, operation_terms[operation].name))
            return read_rule(reader, operation);
    struct suggestion suggestion = suggestion_for(term.word);
    for (enum collective_operation operation = 0; operation < COLLECTIVE_OPERATIONS; operation++)
        suggestion_consider(&suggestion, operation_terms[operation].name);
    return diag_error(reader->place, "unknown collective '%s%s%s'; %swrite a rule like 'bcast ranks<8 use chain'",
                      term.word, term.sign, term.value, suggestion_sentence(&suggestion));
}

bool rule_file_parse(struct rules *rules, const char *text, const char *file)
{
    char *copy = xstrdup(text);
    char *room = xmalloc(2 * strlen(text) + 1); /* at worst, each character is a text with a NUL of its own */
    struct reader reader = {rules, .place = {file, 0}};
    bool good = true;
    for (char *lines = copy; lines && good;) {
        char *line = strsep(&lines, "\n");
        reader.place.line++;
        reader.rest = text_trim(strsep(&line, "#"));
        reader.room = room;
        good = !*reader.rest || read_line(&reader);
    }
    free(room);
    free(copy);
    return good &&
           (reader.has_rules || diag_error((struct place){file, 0}, "there is no rule in it; start from what smpirun "
                                                                    "-show-rules mpich prints"));
}

static void warn_if_hidden(const struct rule *first, const struct rule *rule)
{
    const struct rule *earlier = first;
    while (!rule_covers(earlier, rule))
        earlier++;
    if (earlier != rule)
        diag_warning(rule->place,
                     "this rule never applies, because that of line %ld holds whenever it does; move it above that one",
                     earlier->place.line);
}

bool rule_file_read(struct rules *rules, const char *path)
{
    char *text = text_file_read(path, "rule file");
    bool good = text && rule_file_parse(rules, text, path);
    free(text);
    for (enum collective_operation operation = 0; good && operation < COLLECTIVE_OPERATIONS; operation++)
        for (size_t i = 0; i < rules->of[operation].count; i++)
            warn_if_hidden(rules->of[operation].items, &rules->of[operation].items[i]);
    return good;
}

#include "collectives/config.h"

#include "collectives/rule_file.h"
#include "collectives/selectors.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

/* Libraries built on MPICH, whose own tuning we do not have. */
#define RELATIVES_OF_MPICH "mvapich2 impi"
#define LIBRARY_NAMES SELECTOR_NAMES " " RELATIVES_OF_MPICH
enum { LIBRARIES = SELECTORS + 2 };

/* The choices of a key, in order: to follow smpi/coll-selector, each library, then the operation's algorithms. */
enum { FOLLOW_SELECTOR, FIRST_LIBRARY, FIRST_ALGORITHM = FIRST_LIBRARY + LIBRARIES };
#define FOLLOW_SELECTOR_NAME "selector"

enum { CHOICES_BYTES = 512 };
static char choices[COLLECTIVE_OPERATIONS][CHOICES_BYTES];

static const struct option general_options[] = {
    {.name = "smpi/coll-selector",
     .type = OPTION_CHOICE,
     .choices = LIBRARY_NAMES,
     .initial = "mpich",
     .simgrid = "default",
     .offset = offsetof(struct collective_config, selector),
     .help = "How collectives choose their algorithm: as SimGrid does by default, as MPICH 4.0 does, or as Open MPI "
             "4.1 does. The last two choose as MPICH does, with a warning."},
    {.name = "smpi/coll-rules",
     .type = OPTION_TEXTS,
     .initial = "",
     .offset = offsetof(struct collective_config, rule_files),
     .help = "A file of rules that choose the algorithms of collectives, before the selector does. -show-rules prints "
             "one to start from."},
    {.name = "smpi/coll-trace",
     .type = OPTION_FLAG,
     .initial = "no",
     .offset = offsetof(struct collective_config, traces),
     .help = "Print each rank's part in each collective: the algorithm, the rule that chose it, and the messages."},
    {0},
};

static void add_words(char *list, const char *words)
{
    size_t used = strlen(list);
    assert(used + 1 + strlen(words) < CHOICES_BYTES);
    snprintf(list + used, CHOICES_BYTES - used, " %s", words);
}

static const char *list_choices(enum collective_operation operation)
{
    char *list = strcpy(choices[operation], FOLLOW_SELECTOR_NAME " " LIBRARY_NAMES);
    for (const struct algorithm *algorithm = collective_algorithms[operation]; algorithm->name; algorithm++) {
        add_words(list, algorithm->name);
        if (algorithm->aliases)
            add_words(list, algorithm->aliases);
    }
    return list;
}

void collective_add_options(struct options *options, struct collective_config *config)
{
    static struct option rows[COLLECTIVE_OPERATIONS + 1];
    for (enum collective_operation operation = 0; operation < COLLECTIVE_OPERATIONS; operation++)
        rows[operation] = (struct option){.name = operation_terms[operation].key,
                                          .type = OPTION_CHOICE,
                                          .choices = list_choices(operation),
                                          .initial = FOLLOW_SELECTOR_NAME,
                                          .offset = operation * sizeof *config->keys,
                                          .help = operation_terms[operation].help};
    options_add(options, general_options, config);
    options_add(options, rows, config->keys);
}

static const struct rules *rules_of_library(int library, const char *key)
{
    if (library < SELECTORS)
        return selector_rules((enum selector)library);
    diag_warning(NO_PLACE,
                 "%s names MVAPICH2 or Intel MPI, whose tuning is not modelled, so collectives are chosen as MPICH "
                 "does; --help-coll shows how to choose otherwise",
                 key);
    return selector_rules(SELECTOR_MPICH);
}

static const struct algorithm *algorithm_at(enum collective_operation operation, int choice)
{
    const char *word = choices[operation];
    for (; choice > 0; choice--)
        word += strcspn(word, " ") + 1;
    char name[CHOICES_BYTES];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(word, " "), word);
    return algorithm_named(operation, name);
}

static void force(struct rules *rules, enum collective_operation operation, int choice, enum exchange exchange)
{
    struct rule rule = rule_blank(exchange, NO_PLACE);
    rule_set_algorithm(&rule, algorithm_at(operation, choice));
    ARRAY_PUSH(rules->of[operation], rule);
}

static void add_file(struct rules *rules, const char *path, enum exchange exchange)
{
    struct rules of_file = {.exchange = exchange};
    if (!rule_file_read(&of_file, path))
        diag_exit(EXIT_FAILURE);
    for (enum collective_operation operation = 0; operation < COLLECTIVE_OPERATIONS; operation++)
        rules_append(rules, &of_file, operation);
    rules_clear(&of_file);
}

static void add_key(struct rules *rules, enum collective_operation operation, int choice, enum exchange exchange)
{
    if (choice >= FIRST_ALGORITHM)
        force(rules, operation, choice, exchange);
    else if (choice >= FIRST_LIBRARY)
        rules_append(rules, rules_of_library(choice - FIRST_LIBRARY, operation_terms[operation].key), operation);
}

void collective_complete_config(struct collective_config *config)
{
    const struct rules *selector = rules_of_library(config->selector, "smpi/coll-selector");
    config->exchange = selector->exchange;
    for (enum collective_operation operation = 0; operation < COLLECTIVE_OPERATIONS; operation++) {
        add_key(&config->rules, operation, config->keys[operation], config->exchange);
        config->rules_of_key[operation] = config->rules.of[operation].count;
    }
    for (size_t i = 0; i < config->rule_files.list.count; i++)
        add_file(&config->rules, config->rule_files.list.items[i], config->exchange);
    for (enum collective_operation operation = 0; operation < COLLECTIVE_OPERATIONS; operation++)
        rules_append(&config->rules, selector, operation);
}

void collective_rules_with_keys(struct rules *rules, const struct collective_config *config,
                                const int keys[COLLECTIVE_OPERATIONS])
{
    for (enum collective_operation operation = 0; operation < COLLECTIVE_OPERATIONS; operation++) {
        add_key(rules, operation, keys[operation], config->exchange);
        for (size_t i = config->rules_of_key[operation]; i < config->rules.of[operation].count; i++)
            ARRAY_PUSH(rules->of[operation], config->rules.of[operation].items[i]);
    }
}

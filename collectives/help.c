#include "collectives/help.h"

#include "collectives/selectors.h"
#include "kernel/base/text.h"

enum { NAME_WIDTH = 28 };

static void print_row(const char *name, const char *text, FILE *out)
{
    fprintf(out, "  %-*s %s\n", NAME_WIDTH, name, text);
}

static void start_detail(const char *title, FILE *out)
{
    fprintf(out, "  %*s   %s:", NAME_WIDTH, "", title);
}

static void print_traits(unsigned traits, FILE *out)
{
    for (const struct trait_term *term = trait_terms; term->name; term++)
        if (traits & term->trait)
            fprintf(out, " %s", term->name);
    fputc('\n', out);
}

static void print_parameters(const struct algorithm *algorithm, FILE *out)
{
    struct tuning tuning = algorithm->tuning;
    for (const struct parameter_term *term = parameter_terms; term->name; term++) {
        size_t value = *tuning_field(&tuning, term);
        bool in_kib = term->is_size && value > 0 && value % KIB == 0;
        if (algorithm->takes & term->parameter)
            fprintf(out, " %s=%zu%s", term->name, in_kib ? value / KIB : value, in_kib ? "KiB" : "");
    }
    fputc('\n', out);
}

static void print_algorithm(const struct algorithm *algorithm, FILE *out)
{
    print_row(algorithm->name, algorithm->help, out);
    if (algorithm->needs) {
        start_detail("needs", out);
        print_traits(algorithm->needs, out);
    }
    if (algorithm->takes) {
        start_detail("parameters", out);
        print_parameters(algorithm, out);
    }
    if (algorithm->aliases) {
        start_detail("also named", out);
        fprintf(out, " %s\n", algorithm->aliases);
    }
}

static void print_conditions(int first, int end, unsigned traits, FILE *out)
{
    for (int quantity = first; quantity < end; quantity++)
        fprintf(out, " %s", quantity_terms[quantity].name);
    print_traits(traits, out);
}

/* What `common` may test is not repeated. */
static void print_operation(enum collective_operation operation, const struct operation_term *common, FILE *out)
{
    const struct operation_term *term = &operation_terms[operation];
    fprintf(out, "\n%s\n", term->key);
    for (const struct algorithm *algorithm = collective_algorithms[operation]; algorithm->name; algorithm++)
        print_algorithm(algorithm, out);
    if (term->quantities > common->quantities || term->traits != common->traits) {
        fputs("  Its rules may also test:", out);
        print_conditions(common->quantities, term->quantities, term->traits & ~common->traits, out);
    }
}

static void print_terms(const struct operation_term *common, FILE *out)
{
    fputs("\nQuantities, which a rule compares by < <= = >= or >\n", out);
    for (int quantity = 0; quantity < QUANTITIES; quantity++)
        print_row(quantity_terms[quantity].name, quantity_terms[quantity].meaning, out);
    fputs("\nTraits, which an algorithm may need, and a rule tests as NAME or not-NAME\n", out);
    for (const struct trait_term *term = trait_terms; term->name; term++)
        print_row(term->name, term->meaning, out);
    fputs("\nEvery rule may test:", out);
    print_conditions(0, common->quantities, common->traits, out);
    fprintf(out, "One that tests empty may use the algorithm '%s': %s.\n", algorithm_of_nothing.name,
            algorithm_of_nothing.help);
    fputs("\nParameters, which a rule sets after its algorithm\n", out);
    for (const struct parameter_term *term = parameter_terms; term->name; term++)
        print_row(term->name, term->meaning, out);
}

void collective_print_help(FILE *out)
{
    /* A barrier has nothing but ranks. */
    const struct operation_term *common = &operation_terms[COLLECTIVE_BARRIER];
    fputs("Choose as a library does:  --cfg=smpi/coll-selector:NAME, with one of: " SELECTOR_NAMES "\n"
          "Choose by your own rules:  -coll-rules FILE; -show-rules NAME prints a selector as such a file\n"
          "Force an algorithm:        --cfg=KEY:NAME, with a key below and one of its algorithms, or a selector\n"
          "See what is chosen:        --cfg=smpi/coll-trace:yes\n"
          "A node is a host, and its leader is its first rank.\n",
          out);
    for (enum collective_operation operation = 0; operation < COLLECTIVE_OPERATIONS; operation++)
        print_operation(operation, common, out);
    print_terms(common, out);
}

bool collective_print_selector(const char *name, FILE *out)
{
    int selector = text_word_index(SELECTOR_NAMES, name);
    if (selector < 0)
        return diag_error(NO_PLACE, "-show-rules: '%s' is not a selector; choose one of: " SELECTOR_NAMES, name);
    fputs(selector_text((enum selector)selector), out);
    return true;
}

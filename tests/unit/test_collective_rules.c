/* Rule files: what they mean, and how their mistakes are reported. */
#include "collectives/rule_file.h"
#include "collectives/selectors.h"
#include "tests/unit/support.h"

#include <stdlib.h>
#include <string.h>

#define HEADER "smpi-collective-rules 1\n"
#define ONE_OF(...) ((const char *const[]){__VA_ARGS__}[random_below(COUNT_OF(((const char *const[]){__VA_ARGS__})))])

static bool read_text(struct rules *rules, const char *text)
{
    return rule_file_read(rules, scratch_file("my.rules", text));
}

static void a_rule_has_conditions_an_algorithm_and_parameters(void **state)
{
    (void)state;
    struct rules rules = {0};
    assert_true(read_text(&rules,
                          "# mine\n\n" HEADER "bcast ranks>=8 bytes < 1.5KiB not-even use chain fanout=3 # why\n"
                          "exchange blocking\n"
                          "\tBcast use NTSL_Isend\r\n"));
    assert_string_equal(take_messages(), "");
    assert_int_equal(rules.of[COLLECTIVE_BCAST].count, 2);
    const struct rule *rule = rules.of[COLLECTIVE_BCAST].items;
    assert_int_equal(rule->place.line, 4);
    assert_int_equal(rule->bounds[RANKS].least, 8);
    assert_int_equal(rule->bounds[BYTES].most, 1535);
    assert_int_equal(rule->without, EVEN);
    assert_true(rule->algorithm->build == bcast_chains);
    assert_int_equal(rule->tuning.fanout, 3);
    assert_int_equal(rule->exchange, EXCHANGE_POSTED);
    assert_int_equal(rule[1].tuning.segment, 8192);
    assert_int_equal(rule[1].exchange, EXCHANGE_BLOCKING);
    rules_clear(&rules);
}

static void a_mistake_is_named_with_its_line_and_a_remedy(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"", "my.rules: error: there is no rule in it; start from"},
        {HEADER, "my.rules: error: there is no rule in it"},
        {"bcast use chain", ":1: error: 'bcast use chain' does not start a rule file; begin with the line"},
        {"smpi-collective-rules 2", ":1: error: version '2' of rule files is unknown; write"},
        {HEADER "bcst use chain", ":2: error: unknown collective 'bcst'; did you mean 'bcast'?"},
        {HEADER "bcast ranks<8", ":2: error: this rule for bcast names no algorithm; end it with"},
        {HEADER "bcast chain", ":2: error: 'chain' is an algorithm, not a condition; write 'use chain'"},
        {HEADER "bcast use chian", ":2: error: bcast has no algorithm 'chian'; did you mean 'chain'?"},
        {HEADER "barrier use nothing", ":2: error: barrier has no algorithm 'nothing'"},
        {HEADER "reduce comutative use flat", "unknown condition 'comutative'; did you mean 'commutative'?"},
        {HEADER "bcast ranks=<8 use chain", "'ranks=<' is no comparison"},
        {HEADER "bcast ranks<8.5 use chain", "ranks: '8.5' is not a whole number"},
        {HEADER "bcast bytes<1.000 use chain", "bytes: '1.000' is not a whole number of bytes"},
        {HEADER "bcast bytes<-1KiB use chain", "bytes: '-1KiB' is not a whole number of bytes"},
        {HEADER "bcast bytes<8K use chain", "bytes: '8K' is not a size; write it like"},
        {HEADER "bcast bytes<0 use chain", "bytes<0 never holds"},
        {HEADER "bcast ranks>8 ranks<9 use chain", "no call can meet all the conditions"},
        {HEADER "bcast within-node use two_level", "no call can meet all the conditions"},
        {HEADER "gatherv bytes<8 use flat", "the condition 'bytes' does not apply to gatherv"},
        {HEADER "bcast elements<8 use chain", "the condition 'elements' does not apply to bcast"},
        {HEADER "reduce in-place use flat", "the condition 'in-place' does not apply to reduce"},
        {HEADER "reduce not-commutative use flat", "'flat' needs a commutative operation, which not-commutative"},
        {HEADER "bcast use chain radix=2", "'chain' has no parameter 'radix'"},
        {HEADER "bcast use chain ranks<8", "'chain' has no parameter 'ranks'; conditions go before 'use'"},
        {HEADER "bcast use chain segment", "'segment' has no value; write segment=VALUE"},
        {HEADER "bcast use chain fanout=2 fanout=3", "'fanout' is given twice"},
        {HEADER "bcast use knomial radix=1", "radix: '1' is too small; give at least 2"},
        {HEADER "exchange fast", "exchange: 'fast' is not supported; choose one of: posted blocking"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct rules rules = {0};
        assert_false(read_text(&rules, cases[i][0]));
        assert_contains(take_messages(), cases[i][1]);
        rules_clear(&rules);
    }
}

static void a_rule_that_an_earlier_one_hides_draws_a_warning(void **state)
{
    (void)state;
    struct rules rules = {0};
    assert_true(
        read_text(&rules, HEADER "bcast use two_level\nbcast ranks<8 use chain\nbcast ranks<4 even use binary"));
    const char *messages = take_messages();
    assert_contains(messages, ":4: warning: this rule never applies, because that of line 3 ");
    assert_null(strstr(messages, ":3: warning"));
    rules_clear(&rules);
}

static void a_selector_is_a_rule_file_with_no_hidden_rule(void **state)
{
    (void)state;
    for (enum selector selector = 0; selector < SELECTORS; selector++) {
        struct rules rules = {0};
        assert_true(read_text(&rules, selector_text(selector)));
        assert_string_equal(take_messages(), "");
        rules_clear(&rules);
    }
}

/* Writes a random condition, and returns whether it holds for an allreduce with these facts. */
static bool write_condition(FILE *out, size_t ranks, size_t bytes, bool commutative)
{
    if (random_below(4) == 0) {
        bool negated = random_below(2);
        fprintf(out, " %s%s", negated ? ONE_OF("not-", "NOT_") : "", ONE_OF("commutative", "Commutative"));
        return commutative != negated;
    }
    bool of_bytes = random_below(2);
    size_t actual = of_bytes ? bytes / KIB : ranks;
    size_t number = 1 + random_below(6);
    const char *sign = ONE_OF("<", "<=", "=", ">=", ">");
    fprintf(out, "%s%s%s%s%s", ONE_OF(" ", "\t", "   "), of_bytes ? "bytes" : "ranks", ONE_OF("", " "), sign,
            ONE_OF("", " "));
    if (of_bytes && random_below(2))
        fprintf(out, "%zuKiB", number);
    else
        fprintf(out, "%zu", of_bytes ? number * KIB : number);
    return strchr(sign, actual < number ? '<' : actual > number ? '>' : '=') != NULL;
}

/* Returns the line of the first rule that holds, or 0. */
static long write_rules(FILE *out, size_t ranks, size_t bytes, bool commutative)
{
    long first = 0;
    fputs(HEADER, out);
    for (long line = 2; line < 6; line++) {
        bool holds = true;
        fputs("allreduce", out);
        for (uint32_t conditions = 1 + random_below(2); conditions > 0; conditions--)
            holds &= write_condition(out, ranks, bytes, commutative);
        fprintf(out, " use rdb%s", ONE_OF("\n", "\r\n", " \n", " # use lr\n"));
        first = holds && first == 0 ? line : first;
    }
    return first;
}

static void the_first_rule_that_holds_decides(void **state)
{
    (void)state;
    int compared = 0;
    for (int draw = 0; draw < 3000; draw++) {
        struct facts facts = {{[RANKS] = 1 + random_below(6), [BYTES] = (size_t)random_below(7) * KIB},
                              random_below(2) ? COMMUTATIVE : 0};
        char text[512];
        FILE *out = fmemopen(text, sizeof text, "w");
        long line = write_rules(out, facts.quantities[RANKS], facts.quantities[BYTES], facts.traits != 0);
        fclose(out);
        struct rules rules = {0};
        if (rule_file_parse(&rules, text, "drawn")) {
            const struct rule *rule = rules_match(&rules, COLLECTIVE_ALLREDUCE, &facts);
            assert_int_equal(rule ? rule->place.line : 0, line);
            compared++;
        } else {
            assert_contains(take_messages(), "no call can meet all the conditions");
        }
        rules_clear(&rules);
    }
    assert_true(compared > 1000);
}

static void any_text_gives_sound_rules_or_one_error(void **state)
{
    (void)state;
    static const char *const pieces[] = {" ",          " ",     " radix=", " segment=", " ranks",   " bytes",   "<",
                                         "=",          ">",     "0",       "1",         "7",        "KiB",      "1e99",
                                         "4294967297", " not-", "even",    "#",         "\xc3\xa9", "\nbcast ", " use ",
                                         "knomial",    "\n",    "nothing", "exchange",  "-",        NULL};
    int accepted = 0;
    for (int draw = 0; draw < 20000; draw++) {
        char *text =
            xformat(HEADER "bcast%s%s", ONE_OF(" ", " use knomial", " use knomial radix="), random_text(pieces));
        struct rules rules = {0};
        bool good = rule_file_parse(&rules, text, "drawn");
        const char *messages = take_messages();
        assert_true(good ? !*messages : strstr(messages, "drawn:") && strchr(messages, '\n')[1] == '\0');
        for (size_t i = 0; i < rules.of[COLLECTIVE_BCAST].count; i++) {
            const struct rule *rule = &rules.of[COLLECTIVE_BCAST].items[i];
            assert_true(rule->algorithm->build != bcast_knomial ||
                        (rule->tuning.radix >= 2 && rule->tuning.radix <= INT32_MAX));
        }
        accepted += good;
        rules_clear(&rules);
        free(text);
    }
    assert_in_range(accepted, 500, 19500);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        UNIT_TEST(a_rule_has_conditions_an_algorithm_and_parameters),
        UNIT_TEST(a_mistake_is_named_with_its_line_and_a_remedy),
        UNIT_TEST(a_rule_that_an_earlier_one_hides_draws_a_warning),
        UNIT_TEST(a_selector_is_a_rule_file_with_no_hidden_rule),
        UNIT_TEST(the_first_rule_that_holds_decides),
        UNIT_TEST(any_text_gives_sound_rules_or_one_error),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

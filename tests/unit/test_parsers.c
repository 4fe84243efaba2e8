/* What kernel/base reads from people: numbers with units, tables of segments, words, options and text files. */
#include "kernel/base/options.h"
#include "kernel/base/segments.h"
#include "kernel/base/text.h"
#include "kernel/base/text_file.h"
#include "tests/unit/support.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const struct {
    const char *unit;
    enum quantity quantity;
    double factor;
} known_units[] = {
    {"s", QUANTITY_TIME, 1},
    {"ms", QUANTITY_TIME, 1e-3},
    {"us", QUANTITY_TIME, 1e-6},
    {"µs", QUANTITY_TIME, 1e-6},
    {"ps", QUANTITY_TIME, 1e-12},
    {"m", QUANTITY_TIME, 60},
    {"w", QUANTITY_TIME, 604800},
    {"f", QUANTITY_SPEED, 1},
    {"Gf", QUANTITY_SPEED, 1e9},
    {"Ef", QUANTITY_SPEED, 1e18},
    {"megaflops", QUANTITY_SPEED, 1e6},
    {"Bps", QUANTITY_BANDWIDTH, 1},
    {"bps", QUANTITY_BANDWIDTH, 0.125},
    {"kBps", QUANTITY_BANDWIDTH, 1e3},
    {"Gbps", QUANTITY_BANDWIDTH, 125e6},
    {"MiBps", QUANTITY_BANDWIDTH, 1048576},
    {"KiB", QUANTITY_SIZE, 1024},
    {"Mb", QUANTITY_SIZE, 125000},
    {"", QUANTITY_NUMBER, 1},
    {"", QUANTITY_BANDWIDTH, 1},
};

static void any_number_reads_back_in_any_unit(void **state)
{
    (void)state;
    for (int round = 0; round < 5000; round++) {
        size_t row = random_below(COUNT_OF(known_units));
        double number = pow(10, random_between(-9, 12));
        char text[64];
        snprintf(text, sizeof text, round % 2 ? "%.17g%s" : " %.17g %s ", number, known_units[row].unit);
        struct reading reading = units_read(text, known_units[row].quantity);
        assert_null(reading.problem);
        assert_int_equal(reading.bare, !*known_units[row].unit);
        assert_near(reading.value / known_units[row].factor, number, number * 1e-14);
    }
}

static void bad_numbers_are_explained(void **state)
{
    (void)state;
    assert_contains(units_read("", QUANTITY_TIME).problem, "not a time");
    assert_contains(units_read("Gf", QUANTITY_SPEED).problem, "not a speed");
    assert_contains(units_read("1us", QUANTITY_NUMBER).problem, "not a number");
    assert_contains(units_read("10GBPS", QUANTITY_BANDWIDTH).problem, "exactly that case");
    assert_contains(units_read("10 mbps", QUANTITY_BANDWIDTH).problem, "is ambiguous; write MBps for bytes");
    assert_contains(units_read("1mib", QUANTITY_SIZE).problem, "is ambiguous; write MB for bytes");
    assert_contains(units_read("10GB", QUANTITY_BANDWIDTH).problem, "not a bandwidth");
    assert_contains(units_read("1,5us", QUANTITY_TIME).problem, "is ambiguous, as a comma");
    assert_contains(units_read("nan", QUANTITY_TIME).problem, "not finite");
    assert_contains(units_read("1e300Yf", QUANTITY_SPEED).problem, "not finite");
}

static void any_text_is_a_finite_number_or_a_problem(void **state)
{
    static const char *const pieces[] = {"1", "0", ".", "e", "999", "-", " ", ",", "k", "i", "B", "ps", "inf", NULL};
    (void)state;
    for (int round = 0; round < 20000; round++) {
        struct reading reading = units_read(random_text(pieces), random_below(QUANTITY_SIZE + 1));
        assert_true(reading.problem || isfinite(reading.value));
    }
}

static void a_segment_applies_strictly_above_its_size(void **state)
{
    struct segments table = {0};
    (void)state;
    assert_null(segments_parse("1KiB:3; 10:2;", SEGMENTS_OF_FACTORS, &table));
    assert_near(segments_factor(&table, 10), 1, 0);
    assert_near(segments_factor(&table, 11), 2, 0);
    assert_near(segments_factor(&table, 1024), 2, 0);
    assert_near(segments_factor(&table, 1025), 3, 0);

    assert_null(segments_parse("0.5", SEGMENTS_OF_FACTORS, &table));
    assert_near(segments_factor(&table, 0), 0.5, 0);

    assert_null(segments_parse("10:1:2;100:5", SEGMENTS_OF_COSTS, &table));
    assert_near(segments_cost(&table, 3), 1 + 2 * 3, 0);
    assert_near(segments_cost(&table, 100), 1 + 2 * 100, 0);
    assert_near(segments_cost(&table, 101), 5, 0);
    segments_free(&table);
    assert_near(segments_cost(&table, 101), 0, 0);
}

static void any_text_is_a_sorted_table_or_changes_nothing(void **state)
{
    static const char *const pieces[] = {"1", "20", "0", ":", ":", ";", "3:4;", "5:6:7;", "-", " ", "us", NULL};
    struct segments table = {0};
    (void)state;
    for (int round = 0; round < 20000; round++) {
        struct segments before = table;
        if (segments_parse(random_text(pieces), round % 2, &table))
            assert_memory_equal(&table, &before, sizeof table);
        for (size_t i = 1; i < table.count; i++)
            assert_true(table.items[i - 1].above < table.items[i].above);
    }
    segments_free(&table);
}

static void counts_are_whole_and_bounded(void **state)
{
    static const char *const bad[] = {"", "-1", "+1", "1.0", "1 2", "0x1", "101", "18446744073709551617"};
    uint64_t count;
    (void)state;
    assert_true(text_to_count(" 100\t", 100, &count));
    assert_int_equal(count, 100);
    for (size_t i = 0; i < COUNT_OF(bad); i++)
        assert_false(text_to_count(bad[i], 100, &count));
}

static void words_are_found_and_suggested(void **state)
{
    (void)state;
    assert_int_equal(text_word_index("one two-fold two", "TWO"), 2);
    assert_int_equal(text_word_index("one two-fold two", "two_fold"), 1);
    assert_int_equal(text_word_index("one two", "tw"), -1);
    assert_int_equal(text_word_index("one two", ""), -1);

    struct suggestion near = suggestion_for("bandwith");
    struct suggestion far = suggestion_for("colour");
    suggestion_consider_words(&near, "latency bandwidth");
    suggestion_consider_words(&far, "latency bandwidth");
    assert_string_equal(suggestion_sentence(&near), "did you mean 'bandwidth'? ");
    assert_string_equal(suggestion_sentence(&far), "");
}

struct settings {
    double size;
    bool flag;
    int choice;
    struct segments factors;
};

static const struct option rows[] = {
    {.name = "a/size",
     .aliases = "old_size",
     .quantity = QUANTITY_SIZE,
     .bare_unit = KIB,
     .minimum = KIB,
     .initial = "8",
     .simgrid = "16",
     .offset = offsetof(struct settings, size)},
    {.name = "a/flag",
     .type = OPTION_FLAG,
     .initial = "yes",
     .simgrid = "no",
     .offset = offsetof(struct settings, flag)},
    {.name = "a/choice",
     .type = OPTION_CHOICE,
     .choices = "red green",
     .initial = "red",
     .offset = offsetof(struct settings, choice)},
    {.name = "a/factors", .type = OPTION_FACTORS, .initial = "1", .offset = offsetof(struct settings, factors)},
    {.name = "a/ignored", .type = OPTION_IGNORED},
    {.name = "a/absent", .type = OPTION_UNSUPPORTED, .initial = "no", .help = "not modelled"},
    {0},
};

static void a_later_origin_wins_in_any_order(void **state)
{
    struct settings settings = {0};
    struct options options = {0};
    (void)state;
    options_add(&options, rows, &settings);
    assert_near(settings.size, 8 * KIB, 0);
    assert_true(options_set_list(&options, "OLD-SIZE:1MiB,a/choice:Green a/factors:0:2;9:3 a/ignored:x a/absent:off"));
    assert_true(options_set(&options, "a/size", "2", ORIGIN_FILE, NO_PLACE));
    options_apply_simgrid_preset(&options);
    assert_near(settings.size, MIB, 0);
    assert_int_equal(settings.choice, 1);
    assert_int_equal(settings.factors.count, 2);
    assert_false(settings.flag);
    assert_true(options_set(&options, "a/flag", "1", ORIGIN_FILE, NO_PLACE));
    assert_true(settings.flag);
    options_destroy(&options);
}

static void bad_settings_are_explained(void **state)
{
    static const char *const cases[][2] = {
        {"a/sise:1", "did you mean 'a/size'?"}, {"a/size", "has no value"},     {"a/size:1B", "give at least 1"},
        {"a/flag:maybe", "neither yes nor no"}, {"a/choice:blue", "red green"}, {"a/factors:1:0", "above 0"},
        {"a/absent:yes", "not modelled"},       {"a/factors:1:2;1:3", "twice"},
    };
    struct settings settings = {0};
    struct options options = {0};
    (void)state;
    options_add(&options, rows, &settings);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_false(options_set_list(&options, cases[i][0]));
        assert_contains(take_messages(), cases[i][1]);
    }
    options_destroy(&options);
}

static void any_list_is_taken_or_reported(void **state)
{
    static const char *const pieces[] = {"a/size:", "a/flag:", "a/factors:", "1", "9", ":", ";", ",", " ", "on", NULL};
    struct settings settings = {0};
    struct options options = {0};
    (void)state;
    options_add(&options, rows, &settings);
    for (int round = 0; round < 1000; round++) {
        bool taken = options_set_list(&options, random_text(pieces));
        assert_int_equal(taken, !*take_messages());
        assert_true(settings.size >= KIB);
    }
    options_destroy(&options);
}

#define BYTES(literal) (literal), sizeof(literal) - 1

static void every_encoding_gives_the_same_text(void **state)
{
    static const struct {
        const char *bytes;
        size_t length;
    } files[] = {
        {BYTES("n\xc3\xa9 \n")},
        {BYTES("\xef\xbb\xbfn\xc3\xa9\xc2\xa0\r\n")},
        {BYTES("n\xe9 \r")},
        {BYTES("\xff\xfen\0\xe9\0 \0\r\0\n\0")},
        {BYTES("\xfe\xff\0n\0\xe9\0 \0\n")},
        {BYTES("n\0\xe9\0 \0\n\0")},
        {BYTES("\0n\0\xe9\0 \0\n")},
        {BYTES("\xff\xfe\0\0n\0\0\0\xe9\0\0\0 \0\0\0\n\0\0\0")},
    };
    (void)state;
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        char *text = text_file_read(scratch_bytes("file", files[i].bytes, files[i].length), "sample");
        assert_non_null(text);
        assert_string_equal(text, "n\xc3\xa9 \n");
        free(text);
    }
}

static void what_is_not_text_is_refused(void **state)
{
    (void)state;
    assert_null(text_file_read(scratch_bytes("file", "\x1f\x8b\x08\0\0\0", 6), "sample"));
    assert_contains(take_messages(), "this sample is not text");
    assert_null(text_file_read("no/such/file", "sample"));
    assert_contains(take_messages(), "no/such/file: error: cannot read this sample");
    assert_null(text_file_read(".", "sample"));
    assert_contains(take_messages(), "cannot read this sample");
}

static void any_bytes_are_decoded_or_reported(void **state)
{
    static const char alphabet[] = "\0\0\xff\xfe\xc2\xa0\xd8\r\nab";
    (void)state;
    for (int round = 0; round < 500; round++) {
        char bytes[12];
        size_t length = random_below(sizeof bytes + 1);
        for (size_t i = 0; i < length; i++)
            bytes[i] = alphabet[random_below(sizeof alphabet - 1)];
        char *text = text_file_read(scratch_bytes("file", bytes, length), "sample");
        assert_int_equal(text != NULL, !*take_messages());
        assert_true(!text || !strchr(text, '\r'));
        free(text);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        UNIT_TEST(any_number_reads_back_in_any_unit),
        UNIT_TEST(bad_numbers_are_explained),
        UNIT_TEST(any_text_is_a_finite_number_or_a_problem),
        UNIT_TEST(a_segment_applies_strictly_above_its_size),
        UNIT_TEST(any_text_is_a_sorted_table_or_changes_nothing),
        UNIT_TEST(counts_are_whole_and_bounded),
        UNIT_TEST(words_are_found_and_suggested),
        UNIT_TEST(a_later_origin_wins_in_any_order),
        UNIT_TEST(bad_settings_are_explained),
        UNIT_TEST(any_list_is_taken_or_reported),
        UNIT_TEST(every_encoding_gives_the_same_text),
        UNIT_TEST(what_is_not_text_is_refused),
        UNIT_TEST(any_bytes_are_decoded_or_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* tests/unit/support.h: cmocka, and what the unit tests share: scratch files, captured messages, random numbers. */
#ifndef TESTS_UNIT_SUPPORT_H
#define TESTS_UNIT_SUPPORT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

/* A test that starts with no message captured and with the same random numbers, and whose files go when it ends. */
#define UNIT_TEST(function) cmocka_unit_test_setup_teardown(function, support_set_up, support_tear_down)
int support_set_up(void **state);
int support_tear_down(void **state);

/* These write the file of that name in the test's own folder. The path lives until the test ends. */
const char *scratch_bytes(const char *name, const void *bytes, size_t length);
const char *scratch_file(const char *name, const char *text);

/* What diag.h has reported since the last call. It lives until the next one. */
const char *take_messages(void);
/* Runs `action` in a child process, and returns its exit status. Its messages are captured too. */
int exit_status_of(void (*action)(void *context), void *context);

uint32_t random_below(uint32_t bound);
double random_between(double low, double high);
/* Up to 12 of the `pieces`, which end with NULL, one after another. It lives until the next call. */
const char *random_text(const char *const *pieces);

#define assert_near(actual, expected, tolerance) check_near(actual, expected, tolerance, __FILE__, __LINE__)
#define assert_contains(text, part) check_contains(text, part, __FILE__, __LINE__)
void check_near(double actual, double expected, double tolerance, const char *file, int line);
void check_contains(const char *text, const char *part, const char *file, int line);

#endif

/* tests/fuzz/harness.h: what the libFuzzer harnesses share. The working folder is a scratch one, which `run` makes. */
#ifndef TESTS_FUZZ_HARNESS_H
#define TESTS_FUZZ_HARNESS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* libFuzzer's entry point. */
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length);

void harness_write(const char *name, const void *bytes, size_t length);
/* Starts to collect messages. */
void harness_listen(void);
/* Aborts unless an error was reported since then exactly if the input was refused. */
void harness_check_verdict(bool taken);
/* Aborts if it is false. */
void harness_require(bool condition);

#endif

/* libsmpi/sample/registers.h: with hook.S, the state of the processor around a call of a sampled function.
 *
 * A compiler that sees both sides of a call keeps values in any register that the function happens to leave alone. So
 * all of them are preserved, and a skipped call writes only those that a real one was seen to. It is x86-64. */
#ifndef LIBSMPI_SAMPLE_REGISTERS_H
#define LIBSMPI_SAMPLE_REGISTERS_H

/* `call *slot(%rip)`, which takes the place of a function's first bytes. */
#define HOOK_CALL_BYTES 6
#define REGISTERS_BYTES 80
#define REGISTERS_VECTORS 72
/* x87, SSE, AVX and AVX-512. */
#define SAVED_COMPONENTS 0xe7

#ifndef __ASSEMBLER__
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { ARGUMENT_REGISTERS = 6, RESULT_WORDS = 10 };

struct registers {
    uint64_t arguments[ARGUMENT_REGISTERS]; /* rdi, rsi, rdx, rcx, r8, r9 */
    uint64_t rax, r10, r11;
    unsigned char *vectors; /* as xsave writes them */
};

struct result {
    uint64_t words[RESULT_WORDS]; /* rax, rdx, then two each for xmm0, xmm1, st0 and st1 */
    uint64_t flags;               /* which of them count */
};

/* The stack, as the hook finds it. */
struct hooked_call {
    char *after_patch;
    void *return_address;
    uint64_t arguments[];
};

void sample_hook(void);
/* The hook calls it, and then returns to the function's caller with the registers as it leaves them. */
void sample_intercept(struct registers *registers, struct hooked_call *call);
/* Calls `function` with these registers, which it updates, and with a copy of the arguments on the stack. */
void sample_call(struct registers *registers, uintptr_t function, const void *arguments, size_t bytes);

/* Before the hook is first reached. */
void registers_prepare(void);
/* The word that starts a patched function, given its own first word and how far the hook's slot is from it. */
uint64_t registers_patch(uint64_t original, int32_t slot_distance);

/* Notes the registers before a real call, and marks one so that it shows whether the call writes it. */
struct result registers_before_call(struct registers *registers);
/* Updates `result` with what the call has left. */
void registers_after_call(struct registers *registers, const struct result *before, struct result *result);
/* Leaves them as that call did, for a call by this rank. */
void registers_return(struct registers *registers, const struct result *result, size_t rank);

/* The integer at a position, from 1, among the arguments that are integers or pointers; or the one that it points to.
 */
int64_t registers_integer(const struct registers *registers, const struct hooked_call *call, int position,
                          bool is_fortran);
#endif

#endif

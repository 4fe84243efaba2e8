#include "libsmpi/sample/registers.h"

#include "libsmpi/symbols/table.h"

#include <cpuid.h>
#include <string.h>

enum { RAX, RDX, XMM0, XMM1 = XMM0 + 2, ST0 = XMM1 + 2 };
enum { RDI_ARGUMENT = 0, RDX_ARGUMENT = 2 };
/* The lower flags are 1 << the first word of a register. */
enum { RETURNS_ARGUMENT = 1 << 12, X87_COUNT_SHIFT = 16, X87_COUNT_MASK = 3 << X87_COUNT_SHIFT };
/* Where xsave and fxsave put things. */
enum { X87_STATUS = 2, X87_TAGS = 4, X87_STACK = 32, XMM_REGISTERS = 160, SAVED_MASK = 512, HEADER_END = 576 };
enum { X87_TOP_SHIFT = 11, X87_DEPTH = 8, VECTOR_BYTES = 16, HAS_X87_AND_SSE = 3 };

/* A call with variable arguments passes a count in the lowest byte. */
static const uint64_t RAX_MARK = 0xa5c3e1875a3c1e00;
/* All that a rank can point to lies between these. */
static const uint64_t LEAST_POINTER = (uint64_t)1 << 44;
static const uint64_t POINTERS_END = (uint64_t)1 << 47;

/* For hook.S. */
__attribute__((used)) size_t sample_vector_bytes = HEADER_END;
__attribute__((used)) bool sample_has_xsave;

_Static_assert(sizeof(struct registers) == REGISTERS_BYTES && offsetof(struct registers, vectors) == REGISTERS_VECTORS,
               "hook.S has this layout");

void registers_prepare(void)
{
    unsigned a = 0;
    unsigned b = 0;
    unsigned c = 0;
    unsigned d = 0;
    sample_has_xsave = __get_cpuid(1, &a, &b, &c, &d) && (c & bit_OSXSAVE);
    for (unsigned component = 2; sample_has_xsave && SAVED_COMPONENTS >> component; component++)
        if (__get_cpuid_count(0xd, component, &a, &b, &c, &d) && a + b > sample_vector_bytes)
            sample_vector_bytes = a + b;
}

uint64_t registers_patch(uint64_t original, int32_t slot_distance)
{
    unsigned char code[HOOK_CALL_BYTES] = {0xff, 0x15};
    int32_t distance = slot_distance - HOOK_CALL_BYTES;
    memcpy(code + 2, &distance, sizeof distance);
    memcpy(&original, code, sizeof code);
    return original;
}

static bool is_pointer(uint64_t value)
{
    return value >= LEAST_POINTER && value < POINTERS_END;
}

static struct result read_result(const struct registers *registers)
{
    struct result result = {{registers->rax, registers->arguments[RDX_ARGUMENT]}, 0};
    memcpy(&result.words[XMM0], registers->vectors + XMM_REGISTERS, 2 * VECTOR_BYTES);
    memcpy(&result.words[ST0], registers->vectors + X87_STACK, 2 * VECTOR_BYTES);
    return result;
}

/* The words of st0 are of no use before a call, so the first holds the first argument. */
struct result registers_before_call(struct registers *registers)
{
    registers->rax ^= RAX_MARK;
    struct result before = read_result(registers);
    before.words[ST0] = registers->arguments[RDI_ARGUMENT];
    return before;
}

void registers_after_call(struct registers *registers, const struct result *before, struct result *result)
{
    struct result after = read_result(registers);
    after.flags = result->flags & (RETURNS_ARGUMENT - 1);
    static const int FIRST_WORDS[] = {RAX, RDX, XMM0, XMM0, XMM1, XMM1};
    for (size_t word = 0; word < COUNT_OF(FIRST_WORDS); word++)
        after.flags |= (uint64_t)(after.words[word] != before->words[word]) << FIRST_WORDS[word];
    if (after.words[RAX] == before->words[RAX])
        after.words[RAX] = registers->rax ^= RAX_MARK;
    /* A struct that is returned in memory comes back as the address that was passed for it. */
    if (after.words[RAX] == before->words[ST0] && is_pointer(after.words[RAX]))
        after.flags |= RETURNS_ARGUMENT;
    after.flags |= (uint64_t)__builtin_popcount(registers->vectors[X87_TAGS]) << X87_COUNT_SHIFT;
    *result = after;
}

static void push_long_doubles(unsigned char *vectors, const uint64_t *words, unsigned count)
{
    uint16_t status = 0;
    memcpy(&status, vectors + X87_STATUS, sizeof status);
    unsigned top = ((status >> X87_TOP_SHIFT) - count) % X87_DEPTH;
    status = (uint16_t)((status & ~((X87_DEPTH - 1) << X87_TOP_SHIFT)) | top << X87_TOP_SHIFT);
    memcpy(vectors + X87_STATUS, &status, sizeof status);
    for (unsigned i = 0; i < count; i++)
        vectors[X87_TAGS] |= 1 << (top + i) % X87_DEPTH;
    memcpy(vectors + X87_STACK, words, 2 * VECTOR_BYTES);
}

void registers_return(struct registers *registers, const struct result *result, size_t rank)
{
    struct spot pointed = spot_of((const void *)result->words[RAX]);
    uint64_t value = pointed.module ? (uintptr_t)module_start(pointed.module, rank) + pointed.offset : pointed.offset;
    if (result->flags & 1 << RAX)
        registers->rax = result->flags & RETURNS_ARGUMENT ? registers->arguments[RDI_ARGUMENT] : value;
    if (result->flags & 1 << RDX)
        registers->arguments[RDX_ARGUMENT] = result->words[RDX];
    if (result->flags & 1 << XMM0)
        memcpy(registers->vectors + XMM_REGISTERS, &result->words[XMM0], VECTOR_BYTES);
    if (result->flags & 1 << XMM1)
        memcpy(registers->vectors + XMM_REGISTERS + VECTOR_BYTES, &result->words[XMM1], VECTOR_BYTES);
    if (result->flags & X87_COUNT_MASK)
        push_long_doubles(registers->vectors, &result->words[ST0], (result->flags & X87_COUNT_MASK) >> X87_COUNT_SHIFT);
    registers->vectors[SAVED_MASK] |= HAS_X87_AND_SSE;
}

/* The upper half of an `int` may hold anything, and on the stack it often holds the rest of an old pointer. */
int64_t registers_integer(const struct registers *registers, const struct hooked_call *call, int position,
                          bool is_fortran)
{
    bool is_in_register = position <= ARGUMENT_REGISTERS;
    uint64_t word =
        is_in_register ? registers->arguments[position - 1] : call->arguments[position - 1 - ARGUMENT_REGISTERS];
    if (is_pointer(word) && (is_in_register || is_fortran))
        return *(const int32_t *)word;
    return is_in_register && word > UINT32_MAX && word < LEAST_POINTER ? (int64_t)word : (int32_t)word;
}

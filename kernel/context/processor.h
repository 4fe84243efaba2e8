/* kernel/context/processor.h: with processor.S, all that depends on the processor. It is x86-64, System V ABI. */
#ifndef KERNEL_CONTEXT_PROCESSOR_H
#define KERNEL_CONTEXT_PROCESSOR_H

#include <asm/hwcap2.h>
#include <asm/prctl.h>
#include <elf.h>
#include <linux/audit.h>
#include <stdint.h>
#include <sys/auxv.h>
#include <sys/syscall.h>
#include <ucontext.h>
#include <unistd.h>

#define PROCESSOR_NAME "x86-64"
#define PROCESSOR_ELF_MACHINE EM_X86_64
/* Where distributions keep this processor's libraries, under / and /usr. */
#define PROCESSOR_LIBRARY_FOLDERS "lib/x86_64-linux-gnu", "lib64", "lib"

#define PROCESSOR_AUDIT_ARCH AUDIT_ARCH_X86_64
/* Two ranges of addresses, one after the other, that neither Linux nor the sanitizers put anything in. Their ends are
 * multiples of 2^32. */
#define PROCESSOR_FREE_ZONE_START ((uintptr_t)0x200000000000)
#define PROCESSOR_FREE_ZONE_END ((uintptr_t)0x480000000000)
#define PROCESSOR_SPARE_ZONE_END ((uintptr_t)0x500000000000)

enum { PROCESSOR_LINE_BYTES = 64 };

/* ELF relocations, by what they store. */
enum {
    RELOCATION_NONE = R_X86_64_NONE,
    RELOCATION_ADDRESS = R_X86_64_64,
    RELOCATION_DATA_SLOT = R_X86_64_GLOB_DAT,
    RELOCATION_JUMP_SLOT = R_X86_64_JUMP_SLOT,
    RELOCATION_RELATIVE = R_X86_64_RELATIVE,
    RELOCATION_INDIRECT = R_X86_64_IRELATIVE,
    RELOCATION_COPY = R_X86_64_COPY,
    RELOCATION_TLS_MODULE = R_X86_64_DTPMOD64,
    RELOCATION_TLS_IN_MODULE = R_X86_64_DTPOFF64,
    RELOCATION_TLS_FROM_THREAD = R_X86_64_TPOFF64,
};

/* A suspended flow of control is its stack pointer. This one will call `start(argument)`, which must not return. */
void *processor_prepare(void *stack_top, void (*start)(void *argument), void *argument);
/* Suspends the caller into `*from` and resumes `to`. Each keeps its own floating-point modes and flags, but for
 * those of `long double`: they are slow to read, and a flow that never uses that type need not keep them. */
void processor_switch(void **from, void *to);

/* Those of `long double`: the x87 control word, and the flags of exceptions above it. */
enum { PROCESSOR_FIRST_LONG_MODES = 0x037f, PROCESSOR_LONG_FLAGS = 0x3f };

static inline uint32_t processor_long_modes(void)
{
    uint16_t control;
    uint16_t status;
    __asm__ volatile("fnstcw %0; fnstsw %1" : "=m"(control), "=a"(status));
    return control | (uint32_t)(status & PROCESSOR_LONG_FLAGS) << 16;
}

static inline void processor_set_long_modes(uint32_t modes)
{
    uint32_t environment[7];
    __asm__ volatile("fnstenv %0" : "=m"(environment));
    environment[0] = modes & UINT16_MAX;
    environment[1] = (environment[1] & ~(uint32_t)PROCESSOR_LONG_FLAGS) | modes >> 16;
    __asm__ volatile("fldenv %0" : : "m"(environment));
}

/* Of the flow that a signal has interrupted. */
static inline void *processor_instruction(const ucontext_t *context)
{
    return (void *)context->uc_mcontext.gregs[REG_RIP];
}

static inline void *processor_stack_pointer(const ucontext_t *context)
{
    return (void *)context->uc_mcontext.gregs[REG_RSP];
}

/* A hash of its registers, and of the top of its stack, where code that is not optimized keeps its variables. */
static inline uint64_t processor_fingerprint(const ucontext_t *context)
{
    enum { RED_ZONE_WORDS = 16, FRAME_WORDS = 32 };
    const uint64_t PRIME = 0x100000001b3;
    const uint64_t *stack = processor_stack_pointer(context);
    uint64_t hash = 0;
    for (int i = REG_R8; i <= REG_RIP; i++)
        hash = (hash ^ (uint64_t)context->uc_mcontext.gregs[i]) * PRIME;
    for (int i = 0; i < 16 * 4; i++)
        hash = (hash ^ context->uc_mcontext.fpregs->_xmm[i / 4].element[i % 4]) * PRIME;
    for (int i = -RED_ZONE_WORDS; i < FRAME_WORDS; i++)
        hash = (hash ^ stack[i]) * PRIME;
    return hash;
}

static inline long processor_system_call_argument(const ucontext_t *context, int index)
{
    static const int registers[] = {REG_RDI, REG_RSI, REG_RDX, REG_R10, REG_R8, REG_R9};
    return context->uc_mcontext.gregs[registers[index]];
}

static inline void processor_set_system_call_result(ucontext_t *context, long result)
{
    context->uc_mcontext.gregs[REG_RAX] = result;
}

/* Starts to bring lines into the cache, to be written. The address may be anything. */
static inline void processor_fetch(const void *address, int lines)
{
    for (int line = 0; line < lines; line++)
        __asm__ volatile("prefetchw (%0)" : : "r"((uintptr_t)address + (uintptr_t)line * PROCESSOR_LINE_BYTES));
}

/* For a loop that spins. */
static inline void processor_relax(void)
{
    __builtin_ia32_pause();
}

/* A counter that runs at a steady rate, read with no system call. */
static inline uint64_t processor_ticks(void)
{
    return __builtin_ia32_rdtsc();
}

/* The executable's thread-local data ends at this address. */
static inline char *processor_thread_pointer(void)
{
    char *pointer;
    __asm__ volatile("mov %%fs:0, %0" : "=r"(pointer));
    return pointer;
}

/* What it points to. */
struct processor_control_block {
    void *pointer, *modules, *self;
};

static inline void processor_set_thread_pointer(char *pointer)
{
    if (getauxval(AT_HWCAP2) & HWCAP2_FSGSBASE)
        __asm__ volatile("wrfsbase %0" : : "r"(pointer) : "memory");
    else
        syscall(SYS_arch_prctl, ARCH_SET_FS, pointer);
}

#endif

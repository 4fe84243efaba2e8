/* kernel/context/processor.h: with processor.S, all that depends on the processor. It is x86-64, System V ABI. */
#ifndef KERNEL_CONTEXT_PROCESSOR_H
#define KERNEL_CONTEXT_PROCESSOR_H

#include <elf.h>
#include <stdint.h>

#define PROCESSOR_NAME "x86-64"
#define PROCESSOR_ELF_MACHINE EM_X86_64
/* Where distributions keep this processor's libraries, under / and /usr. */
#define PROCESSOR_LIBRARY_FOLDERS "lib/x86_64-linux-gnu", "lib64", "lib"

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
/* Suspends the caller into `*from` and resumes `to`. Each keeps its own floating-point modes. */
void processor_switch(void **from, void *to);

/* A counter that runs at a steady rate, read with no system call. */
static inline uint64_t processor_ticks(void)
{
    return __builtin_ia32_rdtsc();
}

/* The executable's thread-local data ends at this address. */
static inline char *processor_thread_pointer(void)
{
    char *pointer;
    __asm__("mov %%fs:0, %0" : "=r"(pointer));
    return pointer;
}

#endif

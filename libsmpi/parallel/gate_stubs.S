/* Stub N jumps to gate_targets[N] with the registers and the stack as its caller left them, so it suits any function.
 * It is x86-64, System V ABI, in which r11 is free at a call. */
#include "libsmpi/parallel/gate_stubs.h"

        .text
        .hidden gate_targets, gate_pass, gate_passages, trips_are_open

        .globl  gate_stubs
        .hidden gate_stubs
        .type   gate_stubs, @function
        .balign GATE_STUB_BYTES
gate_stubs:
        .cfi_startproc
        .set    number, 0
        .rept   GATE_LIMIT
        cmpl    $0, trips_are_open(%rip)
        jne     1f
        incl    gate_passages(%rip)
        jmp     *gate_targets + 8 * number(%rip)
1:      mov     $number, %r11d
        jmp     pass_slowly
        .set    number, number + 1
        .org    gate_stubs + GATE_STUB_BYTES * number, 0xcc
        .endr
        .cfi_endproc
        .size   gate_stubs, . - gate_stubs

/* The frame: rdi, rsi, rdx, rcx, r8, r9, rax, r11, then xmm0 to xmm7. */
        .type   pass_slowly, @function
pass_slowly:
        .cfi_startproc
        push    %rbp
        .cfi_def_cfa_offset 16
        .cfi_offset rbp, -16
        mov     %rsp, %rbp
        .cfi_def_cfa_register rbp
        sub     $192, %rsp
        and     $-16, %rsp
        .set    place, 0
        .irp    name, rdi, rsi, rdx, rcx, r8, r9, rax, r11
        mov     %\name, place(%rsp)
        .set    place, place + 8
        .endr
        .irp    index, 0, 1, 2, 3, 4, 5, 6, 7
        movaps  %xmm\index, 64 + 16 * \index(%rsp)
        .endr

        mov     %r11d, %edi
        mov     %rsp, %rsi
        call    gate_pass

        .set    place, 0
        .irp    name, rdi, rsi, rdx, rcx, r8, r9, rax, r11
        mov     place(%rsp), %\name
        .set    place, place + 8
        .endr
        .irp    index, 0, 1, 2, 3, 4, 5, 6, 7
        movaps  64 + 16 * \index(%rsp), %xmm\index
        .endr
        leave
        .cfi_def_cfa rsp, 8
        .cfi_restore rbp
        lea     gate_targets(%rip), %r10
        jmp     *(%r10, %r11, 8)
        .cfi_endproc
        .size   pass_slowly, . - pass_slowly

        .section .note.GNU-stack, "", @progbits

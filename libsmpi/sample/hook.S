/* registers.h says what these do. It is x86-64, System V ABI. */
#include "libsmpi/sample/registers.h"

        .text
        .hidden sample_intercept, sample_vector_bytes, sample_has_xsave

/* Both take a struct registers at rbx. */
        .macro  save_all
        .set    place, 0
        .irp    name, rdi, rsi, rdx, rcx, r8, r9, rax, r10, r11
        mov     %\name, place(%rbx)
        .set    place, place + 8
        .endr
        mov     REGISTERS_VECTORS(%rbx), %rcx
        xor     %edx, %edx
        .irp    index, 0, 1, 2, 3, 4, 5, 6, 7   /* xrstor wants a clean header */
        mov     %rdx, 512 + 8 * \index(%rcx)
        .endr
        mov     $SAVED_COMPONENTS, %eax
        cmpb    $0, sample_has_xsave(%rip)
        je      1f
        xsave64 (%rcx)
        jmp     2f
1:      fxsave64 (%rcx)
2:
        .endm

        .macro  restore_all
        mov     REGISTERS_VECTORS(%rbx), %rcx
        xor     %edx, %edx
        mov     $SAVED_COMPONENTS, %eax
        cmpb    $0, sample_has_xsave(%rip)
        je      1f
        xrstor64 (%rcx)
        jmp     2f
1:      fxrstor64 (%rcx)
2:
        .set    place, 0
        .irp    name, rdi, rsi, rdx, rcx, r8, r9, rax, r10, r11
        mov     place(%rbx), %\name
        .set    place, place + 8
        .endr
        .endm

/* It never returns into the patched function, so to an unwinder its caller is that function's. */
        .globl  sample_hook
        .hidden sample_hook
        .type   sample_hook, @function
sample_hook:
        .cfi_startproc
        .cfi_def_cfa_offset 16
        push    %rbp
        .cfi_def_cfa_offset 24
        .cfi_offset rbp, -24
        mov     %rsp, %rbp
        .cfi_def_cfa_register rbp
        push    %rbx
        .cfi_offset rbx, -32
        sub     $REGISTERS_BYTES, %rsp
        mov     %rsp, %rbx
        sub     sample_vector_bytes(%rip), %rsp
        and     $-64, %rsp
        mov     %rsp, REGISTERS_VECTORS(%rbx)
        save_all
        mov     %rbx, %rdi
        lea     8(%rbp), %rsi
        call    sample_intercept
        restore_all
        mov     -8(%rbp), %rbx
        .cfi_restore rbx
        leave
        .cfi_def_cfa rsp, 16
        .cfi_restore rbp
        lea     8(%rsp), %rsp
        .cfi_def_cfa_offset 8
        ret
        .cfi_endproc
        .size   sample_hook, . - sample_hook

        .globl  sample_call
        .hidden sample_call
        .type   sample_call, @function
sample_call:
        .cfi_startproc
        push    %rbp
        .cfi_def_cfa_offset 16
        .cfi_offset rbp, -16
        mov     %rsp, %rbp
        .cfi_def_cfa_register rbp
        push    %rbx
        .cfi_offset rbx, -24
        push    %rsi
        mov     %rdi, %rbx
        /* The copy is aligned as the arguments were. */
        lea     -64(%rsp), %rdi
        sub     %rcx, %rdi
        and     $-64, %rdi
        mov     %edx, %eax
        and     $63, %eax
        add     %rax, %rdi
        mov     %rdi, %rsp
        mov     %rdx, %rsi
        rep movsb
        restore_all
        call    *-16(%rbp)
        save_all
        mov     -8(%rbp), %rbx
        .cfi_restore rbx
        leave
        .cfi_def_cfa rsp, 8
        .cfi_restore rbp
        ret
        .cfi_endproc
        .size   sample_call, . - sample_call

        .section .note.GNU-stack, "", @progbits

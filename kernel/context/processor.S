/* The stack of a suspended flow, from its stack pointer up:
 *     MXCSR (in 8 bytes), r15, r14, r13, r12, rbx, rbp, return address.
 * This file claims no support for shadow stacks, so the system leaves them off. */
        .text

        .globl  processor_switch
        .hidden processor_switch
        .type   processor_switch, @function
processor_switch:
        push    %rbp
        push    %rbx
        push    %r12
        push    %r13
        push    %r14
        push    %r15
        sub     $8, %rsp
        stmxcsr (%rsp)
        mov     (%rsp), %eax
        mov     %rsp, (%rdi)
        mov     %rsi, %rsp
        /* Loading it is slow, and it seldom differs. */
        cmp     (%rsp), %eax
        je      1f
        ldmxcsr (%rsp)
1:      add     $8, %rsp
        pop     %r15
        pop     %r14
        pop     %r13
        pop     %r12
        pop     %rbx
        pop     %rbp
        ret
        .size   processor_switch, . - processor_switch

        .globl  processor_prepare
        .hidden processor_prepare
        .type   processor_prepare, @function
processor_prepare:
        and     $-16, %rdi
        lea     -64(%rdi), %rax
        movl    $0x1f80, (%rax)         /* the floating-point modes of a new process */
        mov     %rdx, 24(%rax)
        mov     %rsi, 32(%rax)
        movq    $0, 48(%rax)
        lea     first_frame(%rip), %rcx
        mov     %rcx, 56(%rax)
        ret
        .size   processor_prepare, . - processor_prepare

        .type   first_frame, @function
first_frame:
        .cfi_startproc
        .cfi_undefined rip              /* backtraces end here */
        mov     %r13, %rdi
        call    *%r12
        ud2
        .cfi_endproc
        .size   first_frame, . - first_frame

        .section .note.GNU-stack, "", @progbits

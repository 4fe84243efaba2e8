/* The one entry of all the functions of a translating layer: see layer.h. It saves the six registers that hold
 * arguments just below the return address, above which the other arguments lie, and runs the row in %r11. */
        .text
        .globl  smpi_layer_enter
        .type   smpi_layer_enter, @function
smpi_layer_enter:
        .cfi_startproc
        sub     $56, %rsp
        .cfi_adjust_cfa_offset 56
        mov     %rdi, (%rsp)
        mov     %rsi, 8(%rsp)
        mov     %rdx, 16(%rsp)
        mov     %rcx, 24(%rsp)
        mov     %r8, 32(%rsp)
        mov     %r9, 40(%rsp)
        mov     %r11, %rdi
        mov     %rsp, %rsi
        call    *(%r11)
        add     $56, %rsp
        .cfi_adjust_cfa_offset -56
        ret
        .cfi_endproc
        .size   smpi_layer_enter, . - smpi_layer_enter

        .section .note.GNU-stack, "", @progbits

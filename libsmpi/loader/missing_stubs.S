/* The functions that missing.c hands out. Each is one call, whose return address tells which it is. */
        .text
        .globl  missing_stubs, missing_stubs_end
        .hidden missing_stubs, missing_stubs_end
missing_stubs:
        .rept   2048
        call    report
        .endr
missing_stubs_end:
report:
        pop     %rdi
        jmp     missing_report

        .section .note.GNU-stack, "", @progbits

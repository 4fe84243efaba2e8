/* libsmpi/job/source.h: from addresses in the ranks' images to the program's functions and lines. */
#ifndef LIBSMPI_JOB_SOURCE_H
#define LIBSMPI_JOB_SOURCE_H

/* "app.c:12 in main", or as much of that as the program's file tells. The text lasts until the next call. */
const char *source_of_call(const void *return_address);

enum backtrace_start {
    FROM_FAULT,  /* in a signal handler: the instruction that was interrupted */
    FROM_CALL,   /* the program's call to us */
    FROM_CALLER, /* the frame above that one */
};
/* Prints the program's frames on the calling stack, innermost first. */
void source_print_backtrace(enum backtrace_start start);

#endif

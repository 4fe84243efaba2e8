/* kernel/base/diag.h: messages to the user, on stderr.
 * A note informs, a warning means that the prediction may be off, and an error gives place, value and remedy. */
#ifndef KERNEL_BASE_DIAG_H
#define KERNEL_BASE_DIAG_H

#include <stdbool.h>
#include <stdio.h>

#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

enum diag_level { DIAG_NOTE, DIAG_WARNING, DIAG_ERROR };

/* Where a value came from. No file means the command line; line 0 means the file as a whole. */
struct place {
    const char *file;
    long line;
};
#define NO_PLACE ((struct place){NULL, 0})

/* Hides the messages below `level`. Errors are always shown. */
void diag_set_threshold(enum diag_level level);
bool diag_shows(enum diag_level level);
/* Redirects every message; NULL restores stderr. Returns what it was given before. */
FILE *diag_set_stream(FILE *stream);
/* `hook` runs before each message, so that a progress line can be cleared. */
void diag_set_hook(void (*hook)(void));
/* Runs the hook, before something else is written to the terminal. */
void diag_make_way(void);
/* For when stdout is no longer the real stream: `flush(false)` runs before each message, `flush(true)` at the end. */
void diag_set_output(void (*flush)(bool at_end));
/* `hook` runs once, when the process is about to end with a failure. */
void diag_set_last_words(void (*hook)(void));
void diag_say_last_words(void);

void diag_note(const char *format, ...) PRINTF_LIKE(1);
void diag_warning(struct place place, const char *format, ...) PRINTF_LIKE(2);
/* Returns false, so that a failing function can end with `return diag_error(...)`. */
bool diag_error(struct place place, const char *format, ...) PRINTF_LIKE(2);
/* One bare line that is never hidden: the rest of an error, or something the user asked for. */
void diag_line(const char *format, ...) PRINTF_LIKE(1);

/* Reports an error and ends the process as diag_exit does. */
_Noreturn void diag_fatal(const char *format, ...) PRINTF_LIKE(1);
/* Flushes every stream and ends the process. No exit handler runs: they may belong to a suspended actor. */
_Noreturn void diag_exit(int status);

#endif

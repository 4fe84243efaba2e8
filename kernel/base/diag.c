#include "kernel/base/diag.h"

#include <stdarg.h>
#include <stdlib.h>
#include <unistd.h>

static enum diag_level threshold = DIAG_NOTE;
static FILE *redirected;
static void (*before_message)(void);
static void (*flush_output)(bool at_end);
static void (*last_words)(void);

void diag_set_threshold(enum diag_level level)
{
    threshold = level;
}

bool diag_shows(enum diag_level level)
{
    return level >= threshold;
}

FILE *diag_set_stream(FILE *stream)
{
    FILE *previous = redirected;
    redirected = stream;
    return previous;
}

void diag_set_last_words(void (*hook)(void))
{
    last_words = hook;
}

void diag_set_hook(void (*hook)(void))
{
    before_message = hook;
}

void diag_make_way(void)
{
    if (before_message)
        before_message();
}

void diag_set_output(void (*flush)(bool at_end))
{
    flush_output = flush;
}

static FILE *begin_line(void)
{
    diag_make_way();
    /* Where both streams go to one file, what the program has printed comes first. */
    if (flush_output)
        flush_output(false);
    return redirected ? redirected : stderr;
}

static void end_line(FILE *out, const char *format, va_list values)
{
    vfprintf(out, format, values);
    fputc('\n', out);
}

static void report(enum diag_level level, struct place place, const char *format, va_list values)
{
    static const char *const labels[] = {[DIAG_NOTE] = "", [DIAG_WARNING] = "warning: ", [DIAG_ERROR] = "error: "};
    if (!diag_shows(level))
        return;
    FILE *out = begin_line();
    if (place.file && place.line > 0)
        fprintf(out, "%s:%ld: %s", place.file, place.line, labels[level]);
    else
        fprintf(out, "%s: %s", place.file ? place.file : "smpi", labels[level]);
    end_line(out, format, values);
}

void diag_note(const char *format, ...)
{
    va_list values;
    va_start(values, format);
    report(DIAG_NOTE, NO_PLACE, format, values);
    va_end(values);
}

void diag_warning(struct place place, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    report(DIAG_WARNING, place, format, values);
    va_end(values);
}

bool diag_error(struct place place, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    report(DIAG_ERROR, place, format, values);
    va_end(values);
    return false;
}

void diag_line(const char *format, ...)
{
    va_list values;
    va_start(values, format);
    end_line(begin_line(), format, values);
    va_end(values);
}

void diag_fatal(const char *format, ...)
{
    va_list values;
    va_start(values, format);
    report(DIAG_ERROR, NO_PLACE, format, values);
    va_end(values);
    diag_exit(EXIT_FAILURE);
}

void diag_say_last_words(void)
{
    void (*hook)(void) = last_words;
    last_words = NULL;
    if (hook)
        hook();
}

void diag_exit(int status)
{
    if (status != EXIT_SUCCESS)
        diag_say_last_words();
    if (flush_output)
        flush_output(true);
    fflush(NULL);
    _exit(status);
}

/* Wide characters on stdout and stderr, which glibc refuses on streams such as ours. */
#include "libsmpi/process/process.h"

#include <stdarg.h>
#include <stdlib.h>
#include <wchar.h>

static bool is_ours(const FILE *file)
{
    return file == stdout || file == stderr;
}

static int rank_fputws(const wchar_t *text, FILE *file)
{
    return is_ours(file) ? fprintf(file, "%ls", text) : fputws(text, file);
}

static wint_t rank_fputwc(wchar_t letter, FILE *file)
{
    if (!is_ours(file))
        return fputwc(letter, file);
    return fprintf(file, "%lc", (wint_t)letter) < 0 ? WEOF : (wint_t)letter;
}

static wint_t rank_putwchar(wchar_t letter)
{
    return rank_fputwc(letter, stdout);
}

static int rank_vfwprintf(FILE *file, const wchar_t *format, va_list values)
{
    wchar_t *text = NULL;
    size_t length = 0;
    FILE *memory = is_ours(file) ? open_wmemstream(&text, &length) : NULL;
    int result = vfwprintf(memory ? memory : file, format, values);
    if (memory && (fclose(memory) != 0 || rank_fputws(text, file) < 0))
        result = -1;
    free(text);
    return result;
}

static int rank_vwprintf(const wchar_t *format, va_list values)
{
    return rank_vfwprintf(stdout, format, values);
}

#define DEFINE_PRINTER(name, file, ...)                                                                                \
    static int name(__VA_ARGS__, ...)                                                                                  \
    {                                                                                                                  \
        va_list values;                                                                                                \
        va_start(values, format);                                                                                      \
        int result = rank_vfwprintf(file, format, values);                                                             \
        va_end(values);                                                                                                \
        return result;                                                                                                 \
    }
DEFINE_PRINTER(rank_wprintf, stdout, const wchar_t *format)
DEFINE_PRINTER(rank_fwprintf, file, FILE *file, const wchar_t *format)
DEFINE_PRINTER(fortified_wprintf, stdout, __attribute__((unused)) int level, const wchar_t *format)
DEFINE_PRINTER(fortified_fwprintf, file, FILE *file, __attribute__((unused)) int level, const wchar_t *format)

const struct replacement wide_replacements[] = {
    REPLACE_BY_NAME(fputws),
    REPLACE_BY_NAME(fputwc),
    REPLACE(putwc, rank_fputwc),
    REPLACE_BY_NAME(putwchar),
    REPLACE_BY_NAME(vfwprintf),
    REPLACE_BY_NAME(vwprintf),
    REPLACE_BY_NAME(wprintf),
    REPLACE_BY_NAME(fwprintf),
    REPLACE(__wprintf_chk, fortified_wprintf),
    REPLACE(__fwprintf_chk, fortified_fwprintf),
    {0},
};

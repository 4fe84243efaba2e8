#include "kernel/base/text.h"

#include "kernel/base/memory.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

enum { LONGEST_WORD = 127 };

char *text_trim(char *text)
{
    size_t length = strlen(text);
    while (length > 0 && strchr(BLANKS, text[length - 1]))
        text[--length] = '\0';
    return text + strspn(text, BLANKS);
}

static int folded(char letter)
{
    return letter == '_' ? '-' : tolower((unsigned char)letter);
}

static bool spells(const char *word, const char *start, size_t length)
{
    for (size_t i = 0; i < length; i++)
        if (folded(word[i]) != folded(start[i]))
            return false;
    return word[length] == '\0';
}

bool text_same_name(const char *a, const char *b)
{
    return spells(a, b, strlen(b));
}

static const char *next_word(const char *word)
{
    word += strcspn(word, " ");
    return word + strspn(word, " ");
}

int text_word_index(const char *list, const char *word)
{
    for (int index = 0; *list; list = next_word(list), index++)
        if (spells(word, list, strcspn(list, " ")))
            return index;
    return -1;
}

bool text_to_count(const char *text, uint64_t maximum, uint64_t *count)
{
    text += strspn(text, BLANKS);
    if (!isdigit((unsigned char)*text))
        return false;
    uint64_t value = 0;
    for (; isdigit((unsigned char)*text); text++) {
        if (__builtin_mul_overflow(value, 10, &value) || __builtin_add_overflow(value, *text - '0', &value))
            return false;
    }
    *count = value;
    return value <= maximum && text[strspn(text, BLANKS)] == '\0';
}

/* Levenshtein's distance, one row at a time. Needs b_length <= LONGEST_WORD. */
static size_t edit_distance(const char *a, const char *b, size_t b_length)
{
    size_t row[LONGEST_WORD + 1];
    for (size_t j = 0; j <= b_length; j++)
        row[j] = j;
    for (; *a; a++) {
        size_t diagonal = row[0]++;
        for (size_t j = 1; j <= b_length; j++) {
            size_t replaced = diagonal + (folded(*a) != folded(b[j - 1]));
            size_t shifted = 1 + (row[j] < row[j - 1] ? row[j] : row[j - 1]);
            diagonal = row[j];
            row[j] = replaced < shifted ? replaced : shifted;
        }
    }
    return row[b_length];
}

char *text_for_shell(const char *text)
{
    static const char PLAIN[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789+,-./:=@_%";
    if (*text && text[strspn(text, PLAIN)] == '\0')
        return xstrdup(text);
    char *word = xcalloc(2 * strlen(text) + sizeof "\"\"", 1);
    char *end = word;
    *end++ = '"';
    for (; *text; text++) {
        if (strchr("\"$\\`", *text))
            *end++ = '\\';
        *end++ = *text;
    }
    *end = '"';
    return word;
}

struct suggestion suggestion_for(const char *typed)
{
    /* A candidate must be nearer than this: beyond it, a suggestion is noise. */
    return (struct suggestion){.typed = typed, .distance = strlen(typed) / 3 + 2};
}

static void consider(struct suggestion *suggestion, const char *candidate, size_t length)
{
    if (length > LONGEST_WORD || strnlen(suggestion->typed, LONGEST_WORD + 1) > LONGEST_WORD)
        return;
    size_t distance = edit_distance(suggestion->typed, candidate, length);
    /* A name cut short is as good as one slip. */
    if (distance > 2 && strlen(suggestion->typed) > 3 &&
        memmem(candidate, length, suggestion->typed, strlen(suggestion->typed)))
        distance = 2;
    if (distance < suggestion->distance) {
        suggestion->distance = distance;
        snprintf(suggestion->best, sizeof suggestion->best, "%.*s", (int)length, candidate);
    }
}

void suggestion_consider(struct suggestion *suggestion, const char *candidate)
{
    consider(suggestion, candidate, strlen(candidate));
}

void suggestion_consider_words(struct suggestion *suggestion, const char *list)
{
    for (; *list; list = next_word(list))
        consider(suggestion, list, strcspn(list, " "));
}

const char *suggestion_sentence(struct suggestion *suggestion)
{
    if (!suggestion->best[0])
        return "";
    snprintf(suggestion->sentence, sizeof suggestion->sentence, "did you mean '%s'? ", suggestion->best);
    return suggestion->sentence;
}

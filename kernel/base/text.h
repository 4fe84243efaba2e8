/* kernel/base/text.h: small operations on strings that people typed. */
#ifndef KERNEL_BASE_TEXT_H
#define KERNEL_BASE_TEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define BLANKS " \t\r\n\v\f"

/* Cuts the blanks off the end, in place, and returns the first character that is not one. */
char *text_trim(char *text);
/* Equality that ignores case, and takes '_' for '-'. */
bool text_same_name(const char *a, const char *b);
/* The position of `word` in a list of words separated by spaces, by text_same_name; -1 if absent. */
int text_word_index(const char *list, const char *word);
/* Reads decimal digits, with blanks around them and nothing else. */
bool text_to_count(const char *text, uint64_t maximum, uint64_t *count);
/* As one word of a shell's, for the caller to free. Double quotes are the form that CMake reads too. */
char *text_for_shell(const char *text);

/* Finds, among the candidates shown to it, the one that a mistyped word most likely meant. */
struct suggestion {
    const char *typed;
    size_t distance;
    char best[128];
    char sentence[160];
};

struct suggestion suggestion_for(const char *typed);
void suggestion_consider(struct suggestion *suggestion, const char *candidate);
void suggestion_consider_words(struct suggestion *suggestion, const char *list);
/* "did you mean 'X'? ", or "" if nothing came close. It lives as long as `suggestion`. */
const char *suggestion_sentence(struct suggestion *suggestion);

#endif

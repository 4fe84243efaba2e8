#include "kernel/csp/dot_tokens.h"

#include "kernel/base/text.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* What word processors and web pages leave in a text: spaces that do not break or have no width, and curly quotes. */
static const char *const WIDE_BLANKS[] = {"\u00a0", "\u202f", "\u200b", "\ufeff", NULL};
static const char *const WRONG_QUOTES[] = {"'", "\u2018", "\u2019", "\u201c", "\u201d", "\u201e", NULL};
static const char *const SIGNS[] = {"->", "--", "{", "}", "[", "]", "=", ";", ",", ":", NULL};
static const char *const KEYWORDS[] = {"digraph", "edge", "graph", "node", "strict", "subgraph", NULL};

static bool begins(const char *text, const char *prefix)
{
    return *text == *prefix && strncmp(text, prefix, strlen(prefix)) == 0;
}

static const char *prefix_among(const char *text, const char *const *prefixes)
{
    while (*prefixes && !begins(text, *prefixes))
        prefixes++;
    return *prefixes;
}

static void skip(struct dot_scanner *scanner, size_t count)
{
    for (; count > 0; count--)
        scanner->place.line += *scanner->rest++ == '\n';
}

static bool skip_blanks_and_comments(struct dot_scanner *scanner)
{
    for (;;) {
        skip(scanner, strspn(scanner->rest, BLANKS));
        const char *rest = scanner->rest;
        const char *blank = prefix_among(rest, WIDE_BLANKS);
        if (blank) {
            skip(scanner, strlen(blank));
        } else if (*rest == '#' || begins(rest, "//")) {
            skip(scanner, strcspn(rest, "\n"));
        } else if (begins(rest, "/*")) {
            const char *end = strstr(rest + 2, "*/");
            if (!end)
                return diag_error(scanner->place, "the comment that '/*' opens here has no end; close it with '*/'");
            skip(scanner, (size_t)(end - rest) + 2);
        } else {
            return true;
        }
    }
}

static void set_name(struct dot_scanner *scanner, const char *start, size_t length)
{
    char *text = arena_alloc(&scanner->texts, length + 1);
    if (length > 0)
        memcpy(text, start, length);
    scanner->token.kind = DOT_NAME;
    scanner->token.text = text;
}

typedef ARRAY_OF(char) characters;

/* Only a quote and a line's end can be escaped. Two backslashes stay two, and escape nothing. */
static bool append_quoted(struct dot_scanner *scanner, characters *text)
{
    const char *next = scanner->rest + 1;
    for (; *next != '"'; next++) {
        if (!*next)
            return diag_error(scanner->place,
                              "the text that a '\"' opens here has no end; add the quote that is missing, on this line "
                              "or an earlier one");
        if (begins(next, "\\\n")) {
            next++;
            continue;
        }
        if (begins(next, "\\\\"))
            ARRAY_PUSH(*text, '\\');
        next += begins(next, "\\\\") || begins(next, "\\\"");
        ARRAY_PUSH(*text, *next);
    }
    skip(scanner, (size_t)(next - scanner->rest) + 1);
    return skip_blanks_and_comments(scanner);
}

/* "a" + "b" is one text. */
static bool scan_quoted(struct dot_scanner *scanner)
{
    characters text = {0};
    bool good = append_quoted(scanner, &text);
    while (good && *scanner->rest == '+') {
        skip(scanner, 1);
        good = skip_blanks_and_comments(scanner) &&
               (*scanner->rest == '"' ? append_quoted(scanner, &text)
                                      : diag_error(scanner->place, "'+' joins texts in quotes; quote what follows it"));
    }
    set_name(scanner, text.items, text.count);
    free(text.items);
    return good;
}

static bool scan_html(struct dot_scanner *scanner)
{
    size_t length = 1;
    for (size_t depth = 1; depth > 0; length++) {
        char next = scanner->rest[length];
        if (!next)
            return diag_error(scanner->place, "the text that a '<' opens here has no end; close it with '>', or, if "
                                              "this is an edge, write it as FROM -> TO");
        depth = depth + (next == '<') - (next == '>');
    }
    set_name(scanner, scanner->rest + 1, length - 2);
    skip(scanner, length);
    return true;
}

static bool is_digit(char character)
{
    return character >= '0' && character <= '9';
}

static bool continues_word(const char *text)
{
    if ((unsigned char)*text >= 0x80)
        return !prefix_among(text, WIDE_BLANKS) && !prefix_among(text, WRONG_QUOTES);
    return is_digit(*text) || (*text >= 'a' && *text <= 'z') || (*text >= 'A' && *text <= 'Z') || *text == '_' ||
           *text == '.';
}

/* Graphviz wants 1e+9 and 5MB in quotes, but people leave them out, and each has only one meaning. */
static size_t word_length(const char *text)
{
    size_t length = (*text == '-' || *text == '+') && (is_digit(text[1]) || text[1] == '.');
    size_t mantissa = strspn(text + length, "0123456789.");
    length += mantissa;
    if (mantissa > 0 && (text[length] == 'e' || text[length] == 'E') &&
        (text[length + 1] == '-' || text[length + 1] == '+') && is_digit(text[length + 2]))
        length += 2;
    while (continues_word(text + length))
        length++;
    return length;
}

static bool scan_word(struct dot_scanner *scanner, size_t length)
{
    const char *after = scanner->rest + length;
    /* Graphviz would take step-1 for two nodes, step and -1. */
    if (*after == '-' && continues_word(after + 1))
        return diag_error(scanner->place, "'%.*s' has a hyphen; put it in double quotes, or write '->' for an edge",
                          (int)(length + 1 + word_length(after + 1)), scanner->rest);
    set_name(scanner, scanner->rest, length);
    skip(scanner, length);
    for (const char *const *keyword = KEYWORDS; *keyword; keyword++)
        if (strcasecmp(scanner->token.text, *keyword) == 0)
            scanner->token = (struct dot_token){DOT_KEYWORD, *keyword, scanner->token.place};
    return true;
}

static bool reject_character(const struct dot_scanner *scanner)
{
    const char *quote = prefix_among(scanner->rest, WRONG_QUOTES);
    char character = *scanner->rest;
    if (quote)
        return diag_error(scanner->place, "%s is not a quote in DOT; write a straight double quote, \"", quote);
    if (character < ' ' || character > '~')
        return diag_error(scanner->place, "the control character %#04x has no meaning in DOT; remove it",
                          (unsigned)character);
    return diag_error(scanner->place, "'%c' has no meaning here; %s, or put the name or value in double quotes",
                      character, character == '-' || character == '>' ? "write '->' for an edge" : "remove it");
}

bool dot_advance(struct dot_scanner *scanner)
{
    if (!skip_blanks_and_comments(scanner))
        return false;
    if (!*scanner->rest) {
        scanner->token.kind = DOT_END;
        scanner->token.text = "";
        return true;
    }
    scanner->token.place = scanner->place;
    if (*scanner->rest == '"')
        return scan_quoted(scanner);
    if (*scanner->rest == '<')
        return scan_html(scanner);
    const char *sign = prefix_among(scanner->rest, SIGNS);
    if (sign) {
        scanner->token = (struct dot_token){DOT_SIGN, sign, scanner->place};
        skip(scanner, strlen(sign));
        return true;
    }
    size_t length = word_length(scanner->rest);
    return length > 0 ? scan_word(scanner, length) : reject_character(scanner);
}

bool dot_is(const struct dot_scanner *scanner, const char *text)
{
    return scanner->token.kind != DOT_NAME && strcmp(scanner->token.text, text) == 0;
}

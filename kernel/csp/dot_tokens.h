/* kernel/csp/dot_tokens.h: cuts the text of a DOT file into tokens. */
#ifndef KERNEL_CSP_DOT_TOKENS_H
#define KERNEL_CSP_DOT_TOKENS_H

#include "kernel/base/arena.h"

enum dot_kind {
    DOT_END,
    DOT_NAME,    /* a word, a number, or a text in quotes or angle brackets */
    DOT_KEYWORD, /* its text is in lower case */
    DOT_SIGN     /* one of { } [ ] = ; , : -> -- */
};

struct dot_token {
    enum dot_kind kind;
    const char *text; /* without its quotes; lasts until `texts` is cleared */
    struct place place;
};

/* Begin with `rest` at the text and `place` at line 1, and all else zero. */
struct dot_scanner {
    const char *rest;
    struct place place;
    struct dot_token token;
    struct arena texts;
};

/* Moves on to the next token. Returns false after reporting an error. */
bool dot_advance(struct dot_scanner *scanner);
/* Whether the token is that keyword or sign. */
bool dot_is(const struct dot_scanner *scanner, const char *text);

#endif

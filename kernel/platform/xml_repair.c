#include "kernel/platform/xml_repair.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

enum { PIECE_BYTES = 64 * KIB };

/* The end of the construct to drop that starts at `text`, or NULL. One that never ends is left for the parser. */
static const char *end_of_dropped(const char *text)
{
    static const struct {
        const char *opening, *closing;
    } dropped[] = {{"<!--", "-->"}, {"<?", "?>"}, {"<!DOCTYPE", ">"}};

    if (strncasecmp(text, "<!DOCTYPE", strlen("<!DOCTYPE")) == 0 && text[strcspn(text, "[>")] == '[')
        return NULL;
    for (size_t i = 0; i < COUNT_OF(dropped); i++) {
        size_t length = strlen(dropped[i].opening);
        if (strncasecmp(text, dropped[i].opening, length) == 0) {
            const char *closing = strstr(text + length, dropped[i].closing);
            return closing ? closing + strlen(dropped[i].closing) : NULL;
        }
    }
    return NULL;
}

static void put(struct xml_repair *repair, char letter)
{
    ARRAY_PUSH(repair->piece, letter);
}

static void copy_up_to(struct xml_repair *repair, const char *end, bool only_line_ends)
{
    for (; repair->rest < end; repair->rest++)
        if (!only_line_ends || *repair->rest == '\n')
            put(repair, *repair->rest);
}

static void copy_tag(struct xml_repair *repair)
{
    char quote = '\0';
    const char *in = repair->rest;
    for (; *in && (quote || *in != '>'); in++) {
        put(repair, *in);
        if (*in == quote) {
            quote = '\0';
            if (isalpha((unsigned char)in[1]))
                put(repair, ' ');
        } else if (!quote && (*in == '"' || *in == '\'')) {
            quote = *in;
        }
    }
    repair->rest = in;
}

static void copy_declaration(struct xml_repair *repair)
{
    const char *text = repair->rest;
    bool is_data = strncmp(text, "<![CDATA[", strlen("<![CDATA[")) == 0;
    const char *end = is_data ? strstr(text, "]]>") : end_of_dropped(text);
    /* Past a construct with no end, looking for more would take quadratic time. */
    copy_up_to(repair, end ? end : text + strlen(text), end && !is_data);
}

const char *xml_repair_next(struct xml_repair *repair)
{
    if (!*repair->rest)
        return NULL;
    repair->piece.count = 0;
    while (*repair->rest && (*repair->rest != '<' || repair->piece.count < PIECE_BYTES)) {
        if (*repair->rest != '<')
            put(repair, *repair->rest++);
        else if (repair->rest[1] != '!' && repair->rest[1] != '?')
            copy_tag(repair);
        else
            copy_declaration(repair);
    }
    put(repair, '\0');
    return repair->piece.items;
}

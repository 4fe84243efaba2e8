#include "kernel/platform/xml_repair.h"

#include "kernel/base/memory.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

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

static const char *copy_line_ends(const char *in, const char *end, char **out)
{
    for (; in < end; in++)
        if (*in == '\n')
            *(*out)++ = '\n';
    return end;
}

/* Returns the end of the tag. */
static const char *copy_tag(const char *in, char **out)
{
    char quote = '\0';
    for (; *in && (quote || *in != '>'); in++) {
        *(*out)++ = *in;
        if (*in == quote) {
            quote = '\0';
            if (isalpha((unsigned char)in[1]))
                *(*out)++ = ' ';
        } else if (!quote && (*in == '"' || *in == '\'')) {
            quote = *in;
        }
    }
    return in;
}

char *xml_repair(const char *text)
{
    /* A space is added only after a pair of quotes. */
    char *repaired = xmalloc(strlen(text) * 3 / 2 + 1);
    char *out = repaired;
    bool broken = false; /* past a construct with no end, looking for more would take quadratic time */
    while (*text) {
        if (*text != '<' || broken) {
            *out++ = *text++;
        } else if (text[1] != '!' && text[1] != '?') {
            text = copy_tag(text, &out);
        } else {
            const char *end = end_of_dropped(text);
            broken = !end;
            text = end ? copy_line_ends(text, end, &out) : text;
        }
    }
    *out = '\0';
    return repaired;
}

/* From the text of a file to its tree. */
#include "kernel/base/text.h"
#include "kernel/base/text_file.h"
#include "tools/platform/markup.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { DEPTH_LIMIT = 256 };

struct scanner {
    struct arena *memory;
    const char *role;
    const char *rest;
    struct place place;
    ARRAY_OF(char) text; /* being gathered */
};

/* What may lie between tags. */
static const struct {
    const char *opening, *closing;
    bool kept;
} ASIDES[] = {{"<!--", "-->", true}, {"<![CDATA[", "]]>", true}, {"<?", "?>", false}, {"<!DOCTYPE", ">", false}};

static const struct {
    const char *escape;
    char letter;
} ENTITIES[] = {{"&amp;", '&'}, {"&lt;", '<'}, {"&gt;", '>'}, {"&quot;", '"'}, {"&apos;", '\''}};

static bool starts_with(const char *text, const char *start)
{
    return strncasecmp(text, start, strlen(start)) == 0;
}

static void advance(struct scanner *scanner, size_t length, bool gathering)
{
    for (; length > 0; length--, scanner->rest++) {
        scanner->place.line += *scanner->rest == '\n';
        if (gathering)
            ARRAY_PUSH(scanner->text, *scanner->rest);
    }
}

static const char *take_gathered(struct scanner *scanner)
{
    ARRAY_PUSH(scanner->text, '\0');
    scanner->text.count = 0;
    return arena_copy_text(scanner->memory, scanner->text.items);
}

static const char *take(struct scanner *scanner, size_t length)
{
    advance(scanner, length, true);
    return take_gathered(scanner);
}

static const char *take_blanks(struct scanner *scanner)
{
    return take(scanner, strspn(scanner->rest, BLANKS));
}

static const char *take_name(struct scanner *scanner)
{
    return take(scanner, strcspn(scanner->rest, BLANKS "<>/=\"'"));
}

static bool skip(struct scanner *scanner, const char *mark)
{
    bool found = starts_with(scanner->rest, mark);
    if (found)
        advance(scanner, strlen(mark), false);
    return found;
}

static bool report_lack(const struct scanner *scanner, const char *wanted)
{
    return diag_error(scanner->place, "this %s lacks %s here; %s", scanner->role, wanted,
                      *scanner->rest ? "check that it is XML" : "check that the file is whole");
}

/* Up to the next tag, or the end. NULL after reporting an error. */
static const char *take_text(struct scanner *scanner)
{
    for (;;) {
        advance(scanner, strcspn(scanner->rest, "<"), true);
        size_t i = 0;
        while (i < COUNT_OF(ASIDES) && !starts_with(scanner->rest, ASIDES[i].opening))
            i++;
        if (i == COUNT_OF(ASIDES))
            return take_gathered(scanner);
        const char *end = strstr(scanner->rest + strlen(ASIDES[i].opening), ASIDES[i].closing);
        if (!end) {
            report_lack(scanner, "the end of what starts");
            return NULL;
        }
        advance(scanner, (size_t)(end - scanner->rest) + strlen(ASIDES[i].closing), ASIDES[i].kept);
        if (!ASIDES[i].kept)
            skip(scanner, "\n");
    }
}

static const char *take_remark(struct scanner *scanner)
{
    const char *start = scanner->rest + strspn(scanner->rest, " \t");
    const char *end = starts_with(start, "<!--") ? strstr(start + strlen("<!--"), "-->") : NULL;
    return end ? take(scanner, (size_t)(end - scanner->rest) + strlen("-->")) : "";
}

static void gather_character(struct scanner *scanner, unsigned long code)
{
    static const unsigned char leads[] = {0, 0xc0, 0xe0, 0xf0};
    int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    ARRAY_PUSH(scanner->text, (char)(leads[more] | code >> 6 * more));
    while (more-- > 0)
        ARRAY_PUSH(scanner->text, (char)(0x80 | (code >> 6 * more & 0x3f)));
}

static bool gather_escape(struct scanner *scanner)
{
    for (size_t i = 0; i < COUNT_OF(ENTITIES); i++) {
        if (skip(scanner, ENTITIES[i].escape)) {
            ARRAY_PUSH(scanner->text, ENTITIES[i].letter);
            return true;
        }
    }
    int base = skip(scanner, "&#x") ? 16 : skip(scanner, "&#") ? 10 : 0;
    char *end = NULL;
    unsigned long code = base ? strtoul(scanner->rest, &end, base) : 0;
    if (code == 0 || code > 0x10ffff || *end != ';')
        return report_lack(scanner, "an escape such as &amp;");
    advance(scanner, (size_t)(end + 1 - scanner->rest), false);
    gather_character(scanner, code);
    return true;
}

static bool read_value(struct scanner *scanner, const char **value)
{
    char quote[] = {*scanner->rest, '\0'};
    if (!skip(scanner, "\"") && !skip(scanner, "'"))
        return report_lack(scanner, "a value in quotes");
    while (!skip(scanner, quote)) {
        if (!*scanner->rest)
            return report_lack(scanner, "a closing quote");
        if (*scanner->rest == '&') {
            if (!gather_escape(scanner))
                return false;
            continue;
        }
        ARRAY_PUSH(scanner->text, strchr(BLANKS, *scanner->rest) ? ' ' : *scanner->rest);
        advance(scanner, 1, false);
    }
    *value = take_gathered(scanner);
    return true;
}

static bool read_attributes(struct scanner *scanner, struct element *element)
{
    for (struct attribute **end = &element->attributes;; end = &(*end)->next) {
        element->gap = take_blanks(scanner);
        const char *name = take_name(scanner);
        if (!*name)
            return true;
        *end = arena_copy(scanner->memory, &(struct attribute){.gap = element->gap, .name = name}, sizeof **end);
        take_blanks(scanner);
        if (!skip(scanner, "="))
            return report_lack(scanner, "an '='");
        take_blanks(scanner);
        if (!read_value(scanner, &(*end)->value))
            return false;
    }
}

static bool read_children(struct scanner *scanner, struct element *parent, unsigned depth);

static bool read_element(struct scanner *scanner, struct element *element, unsigned depth)
{
    element->place = scanner->place;
    element->name = take_name(scanner);
    if (depth == DEPTH_LIMIT)
        return diag_error(element->place, "<%s> is nested past the limit of %d elements; close those around it",
                          element->name, DEPTH_LIMIT);
    if (!*element->name)
        return report_lack(scanner, "the name of a tag");
    if (!read_attributes(scanner, element))
        return false;
    if (skip(scanner, "/>"))
        return true;
    if (!skip(scanner, ">"))
        return report_lack(scanner, "a '>'");
    if (!read_children(scanner, element, depth + 1))
        return false;
    bool closed = skip(scanner, "</") && strcmp(take_name(scanner), element->name) == 0;
    take_blanks(scanner);
    return (closed && skip(scanner, ">")) ||
           diag_error(scanner->place, "the <%s> of line %ld is not closed; close it, or check that the file is whole",
                      element->name, element->place.line);
}

static bool read_children(struct scanner *scanner, struct element *parent, unsigned depth)
{
    for (struct element **end = &parent->children;; end = &(*end)->next) {
        parent->tail = take_text(scanner);
        if (!parent->tail)
            return false;
        if (starts_with(scanner->rest, "</") || !skip(scanner, "<"))
            return true;
        *end = markup_create(scanner->memory, parent->tail, NULL);
        if (!read_element(scanner, *end, depth))
            return false;
        (*end)->after = take_remark(scanner);
    }
}

struct element *markup_read(struct arena *memory, const char *path, const char *role)
{
    char *text = text_file_read(path, role);
    if (!text)
        return NULL;
    struct scanner scanner = {memory, role, text, .place = {arena_copy_text(memory, path), 1}};
    struct element *document = markup_create(memory, "", NULL);
    bool good = read_children(&scanner, document, 0) && (!*scanner.rest || report_lack(&scanner, "an opening tag"));
    free(scanner.text.items);
    free(text);
    return good ? document : NULL;
}

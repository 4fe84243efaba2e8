#include "kernel/platform/xml.h"

#include "kernel/base/memory.h"
#include "kernel/base/text.h"
#include "kernel/base/text_file.h"
#include "kernel/platform/xml_repair.h"

#include <expat.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

enum { EXCERPT_BYTES = 40, SHOWN_VALUE_BYTES = 200 };

struct open_element {
    const struct xml_element *element;
    long line;
};

struct xml_reader {
    XML_Parser parser;
    const char *path, *role, *text;
    const struct xml_element *elements;
    void *context;
    ARRAY_OF(struct open_element) open;
    size_t skipped_depth;
    bool failed;
};

static bool is_called(const char *written, const char *name, const char *aliases)
{
    return text_same_name(written, name) || (aliases && text_word_index(aliases, written) >= 0);
}

static const struct xml_attribute *find_attribute(const struct xml_element *element, const char *written)
{
    for (const struct xml_attribute *attribute = element->attributes; attribute->name; attribute++)
        if (is_called(written, attribute->name, attribute->aliases))
            return attribute;
    return NULL;
}

/* A tag may span lines. Its values are its quoted strings, in order. */
static struct xml_value value_at(const struct xml_tag *tag, const char **pair)
{
    struct xml_value value = {pair[0], pair[1], tag->place};
    ptrdiff_t earlier = (pair - tag->pairs) / 2;
    char quote = '\0';
    for (const char *letter = tag->start; letter < tag->end && earlier >= 0; letter++) {
        if (*letter == '\n') {
            value.place.line++;
        } else if (*letter == quote) {
            quote = '\0';
        } else if (!quote && (*letter == '"' || *letter == '\'')) {
            quote = *letter;
            earlier--;
        }
    }
    return value;
}

static const char **find_pair(const struct xml_tag *tag, const struct xml_attribute *attribute)
{
    for (const char **pair = tag->pairs; *pair; pair += 2)
        if (is_called(*pair, attribute->name, attribute->aliases))
            return pair;
    return NULL;
}

struct xml_value xml_get(const struct xml_tag *tag, const char *name)
{
    const struct xml_attribute *attribute = find_attribute(tag->element, name);
    const char **pair = attribute ? find_pair(tag, attribute) : NULL;
    return pair ? value_at(tag, pair) : (struct xml_value){name, NULL, tag->place};
}

bool xml_reject(struct xml_value value, const char *format, ...)
{
    char rest[1024];
    va_list values;
    va_start(values, format);
    vsnprintf(rest, sizeof rest, format, values);
    va_end(values);
    const char *text = value.text ? value.text : "";
    return diag_error(value.place, "%s=\"%.*s%s\" %s", value.name, SHOWN_VALUE_BYTES, text,
                      strlen(text) > SHOWN_VALUE_BYTES ? "..." : "", rest);
}

static bool report_unknown_attribute(const struct xml_tag *tag, struct xml_value value)
{
    struct suggestion suggestion = suggestion_for(value.name);
    char known[512] = "";
    for (const struct xml_attribute *attribute = tag->element->attributes; attribute->name; attribute++) {
        size_t length = strlen(known);
        suggestion_consider(&suggestion, attribute->name);
        if (!attribute->refusal)
            snprintf(known + length, sizeof known - length, " %s", attribute->name);
    }
    return diag_error(value.place, "<%s> has no attribute '%s'; %sit takes:%s", tag->name, value.name,
                      suggestion_sentence(&suggestion), known);
}

static bool check_attributes(const struct xml_tag *tag)
{
    for (const char **pair = tag->pairs; *pair; pair += 2) {
        const struct xml_attribute *attribute = find_attribute(tag->element, *pair);
        if (!attribute)
            return report_unknown_attribute(tag, value_at(tag, pair));
        if (attribute->refusal && *pair[1])
            return xml_reject(value_at(tag, pair), "is not supported; %s", attribute->refusal);
        const char **first = find_pair(tag, attribute);
        if (first != pair)
            return xml_reject(value_at(tag, pair), "means the same as '%s'; keep one of the two", *first);
    }
    for (const struct xml_attribute *attribute = tag->element->attributes; attribute->name; attribute++)
        if (attribute->required && !find_pair(tag, attribute))
            return diag_error(tag->place, "<%s> has no '%s'; add %s=\"...\"", tag->name, attribute->name,
                              attribute->name);
    return true;
}

static const struct open_element *innermost(const struct xml_reader *reader)
{
    return reader->open.count ? &reader->open.items[reader->open.count - 1] : NULL;
}

static bool fits_in(const struct xml_element *element, const struct open_element *parent)
{
    if (element->skipped)
        return parent != NULL;
    if (!parent || !element->parents)
        return element->refusal || (!parent && !element->parents);
    return text_word_index(element->parents, parent->element->name) >= 0;
}

static const struct xml_element *find_element(const struct xml_reader *reader, const char *name)
{
    for (const struct xml_element *element = reader->elements; element->name; element++)
        if (is_called(name, element->name, element->aliases) && fits_in(element, innermost(reader)))
            return element;
    return NULL;
}

static bool report_stray_element(const struct xml_reader *reader, const struct xml_tag *tag)
{
    const struct open_element *parent = innermost(reader);
    if (!parent)
        return diag_error(tag->place, "this %s starts with <%s>; put its contents inside <%s>, or check the path",
                          reader->role, tag->name, reader->elements[0].name);
    struct suggestion suggestion = suggestion_for(tag->name);
    for (const struct xml_element *element = reader->elements; element->name; element++) {
        if (is_called(tag->name, element->name, element->aliases))
            return diag_error(tag->place, "<%s> cannot be inside the <%s> of line %ld; close that first, or %s%s",
                              tag->name, parent->element->name, parent->line,
                              element->parents ? "move this inside one of: " : "remove this",
                              element->parents ? element->parents : "");
        suggestion_consider(&suggestion, element->name);
    }
    return diag_error(tag->place, "unknown element <%s>; %scorrect it or remove it", tag->name,
                      suggestion_sentence(&suggestion));
}

static struct place current_place(const struct xml_reader *reader)
{
    return (struct place){reader->path, (long)XML_GetCurrentLineNumber(reader->parser)};
}

static const char *current_text(const struct xml_reader *reader)
{
    XML_Index index = XML_GetCurrentByteIndex(reader->parser);
    return reader->text + (index > 0 ? index : 0);
}

static int excerpt_length(const char *text, size_t available)
{
    size_t length = strcspn(text, "\n");
    length = length < available ? length : available;
    length = length < EXCERPT_BYTES ? length : EXCERPT_BYTES;
    /* Never cut a UTF-8 character in two. */
    while (length > 0 && length < available && (text[length] & 0xc0) == 0x80)
        length--;
    return (int)length;
}

static void stop(struct xml_reader *reader)
{
    reader->failed = true;
    XML_StopParser(reader->parser, XML_FALSE);
}

static bool open_element(struct xml_reader *reader, const char *name, const char **pairs)
{
    const struct xml_element *element = find_element(reader, name);
    const char *start = current_text(reader);
    struct xml_tag tag = {element, name,  current_place(reader),
                          pairs,   start, start + XML_GetCurrentByteCount(reader->parser)};
    if (!element)
        return report_stray_element(reader, &tag);
    if (element->refusal)
        return diag_error(tag.place, "<%s> is not supported; %s", name, element->refusal);
    if (element->skipped) {
        reader->skipped_depth = 1;
        return true;
    }
    ARRAY_PUSH(reader->open, ((struct open_element){element, tag.place.line}));
    return check_attributes(&tag) && (!element->open || element->open(reader->context, &tag));
}

static void on_start(void *data, const char *name, const char **pairs)
{
    struct xml_reader *reader = data;
    if (reader->skipped_depth > 0)
        reader->skipped_depth++;
    else if (!open_element(reader, name, pairs))
        stop(reader);
}

static void on_end(void *data, const char *name)
{
    struct xml_reader *reader = data;
    (void)name;
    if (reader->failed)
        return;
    if (reader->skipped_depth > 0) {
        reader->skipped_depth--;
        return;
    }
    const struct xml_element *element = reader->open.items[--reader->open.count].element;
    if (element->close && !element->close(reader->context))
        stop(reader);
}

static void on_text(void *data, const char *text, int length)
{
    struct xml_reader *reader = data;
    if (reader->failed || reader->skipped_depth > 0)
        return;
    int blanks = 0;
    while (blanks < length && strchr(BLANKS, text[blanks]))
        blanks++;
    if (blanks == length)
        return;
    const char *stray = current_text(reader) + blanks;
    diag_error(current_place(reader), "'%.*s' is outside any tag; remove it, or put it between <!-- and -->",
               excerpt_length(stray, strlen(stray)), stray);
    stop(reader);
}

static void on_doctype(void *data, const char *name, const char *system_id, const char *public_id, int declares)
{
    struct xml_reader *reader = data;
    (void)system_id;
    (void)public_id;
    if (!declares)
        return;
    diag_error(current_place(reader),
               "<!DOCTYPE %s [...]> declares entities or defaults, which are not supported; remove the brackets "
               "and write each value in place",
               name);
    stop(reader);
}

static void report_syntax_error(const struct xml_reader *reader)
{
    enum XML_Error error = XML_GetErrorCode(reader->parser);
    const struct open_element *parent = innermost(reader);
    struct place place = current_place(reader);
    const char *rest = current_text(reader);
    int shown = excerpt_length(rest, strlen(rest));
    if (error == XML_ERROR_NO_ELEMENTS && !parent)
        diag_error(place, "this %s is empty; it should hold a <%s> element", reader->role, reader->elements[0].name);
    else if (error == XML_ERROR_NO_ELEMENTS)
        diag_error(place, "the file ends inside the <%s> of line %ld; close it, or check that the file is whole",
                   parent->element->name, parent->line);
    else if (error == XML_ERROR_TAG_MISMATCH && parent && reader->skipped_depth == 0)
        diag_error(place, "'</%.*s' does not match the <%s> of line %ld; close that one first", shown, rest,
                   parent->element->name, parent->line);
    else
        diag_error(place, "bad XML at '%.*s': %s; check the quotes and the angle brackets there", shown, rest,
                   XML_ErrorString(error));
}

static bool parse(struct xml_reader *reader)
{
    /* The text is decoded already, whatever the file says of itself. */
    reader->parser = XML_ParserCreate("UTF-8");
    if (!reader->parser)
        memory_exhausted(strlen(reader->text));
    XML_SetUserData(reader->parser, reader);
    XML_SetElementHandler(reader->parser, on_start, on_end);
    XML_SetCharacterDataHandler(reader->parser, on_text);
    XML_SetStartDoctypeDeclHandler(reader->parser, on_doctype);
    bool good = XML_Parse(reader->parser, reader->text, (int)strlen(reader->text), XML_TRUE) == XML_STATUS_OK;
    if (!good && !reader->failed)
        report_syntax_error(reader);
    XML_ParserFree(reader->parser);
    return good && !reader->failed;
}

bool xml_read(const char *path, const char *role, const struct xml_element *elements, void *context)
{
    char *original = text_file_read(path, role);
    if (!original)
        return false;
    char *text = xml_repair(original);
    free(original);
    struct xml_reader reader = {.path = path, .role = role, .text = text, .elements = elements, .context = context};
    bool good = parse(&reader);
    free(reader.open.items);
    free(text);
    return good;
}

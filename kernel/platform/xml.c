#include "kernel/platform/xml.h"

#include "kernel/base/map.h"
#include "kernel/base/memory.h"
#include "kernel/base/text.h"
#include "kernel/platform/xml_source.h"

#include <ctype.h>
#include <expat.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

enum { EXCERPT_BYTES = 40, SHOWN_VALUE_BYTES = 200, ATTRIBUTE_ROOM = 32, DEPTH_LIMIT = 128 };

struct open_element {
    const struct xml_element *element;
    const struct xml_element *container; /* itself, or the innermost one around it that is not transparent */
    long line;
};

struct open_file {
    XML_Parser parser;
    struct xml_source source;
    size_t depth; /* of its own elements */
};

struct xml_reader {
    const char *role;
    const struct xml_element *elements;
    void *context;
    struct open_file *file; /* the innermost */
    struct xml_history history;
    ARRAY_OF(struct open_element) open;
    size_t skipped_depth;
    struct map warned; /* by the address of a name in the tables */
    bool failed;
};

/* What the parser has at hand, from the start of the current event. */
struct excerpt {
    const char *text;
    size_t length;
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

struct xml_value xml_get(const struct xml_tag *tag, const char *name)
{
    for (size_t i = 0; i < tag->count; i++)
        if (*tag->attributes[i]->name == *name && strcmp(tag->attributes[i]->name, name) == 0)
            return tag->values[i];
    return (struct xml_value){name, NULL, tag->place};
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
        if (!attribute->dropped)
            snprintf(known + length, sizeof known - length, " %s", attribute->name);
    }
    return diag_error(value.place, "<%s> has no attribute '%s'; %sit takes:%s", tag->name, value.name,
                      suggestion_sentence(&suggestion), known);
}

static struct place current_place(const struct xml_reader *reader)
{
    return (struct place){reader->file->source.path, (long)XML_GetCurrentLineNumber(reader->file->parser)};
}

static struct excerpt current_text(const struct xml_reader *reader)
{
    int offset = 0;
    int size = 0;
    const char *buffer = XML_GetInputContext(reader->file->parser, &offset, &size);
    return buffer && offset < size ? (struct excerpt){buffer + offset, (size_t)(size - offset)}
                                   : (struct excerpt){"", 0};
}

/* A tag may span lines. Its values are its quoted strings, in order. Returns the line of the next one. */
static long pass_value(struct excerpt *rest, long *line)
{
    char quote = '\0';
    long first_line = *line;
    while (rest->length > 0) {
        char letter = *rest->text++;
        rest->length--;
        *line += letter == '\n';
        if (letter == quote)
            break;
        if (!quote && (letter == '"' || letter == '\'')) {
            quote = letter;
            first_line = *line;
        }
    }
    return first_line;
}

static bool is_news(struct xml_reader *reader, const char *name)
{
    if (map_get(&reader->warned, (uintptr_t)name))
        return false;
    map_add(&reader->warned, (uintptr_t)name, reader);
    return true;
}

static bool add_attribute(struct xml_tag *tag, struct xml_value value)
{
    const struct xml_attribute *attribute = find_attribute(tag->element, value.name);
    if (!attribute)
        return report_unknown_attribute(tag, value);
    struct xml_value first = xml_get(tag, attribute->name);
    if (first.text)
        return xml_reject(value, "means the same as '%s'; keep one of the two", first.name);
    if (attribute->dropped && is_news(tag->reader, attribute->name))
        diag_warning(value.place, "'%s' changes no prediction, and is skipped here and below; remove it", value.name);
    tag->attributes[tag->count] = attribute;
    tag->values[tag->count++] = value;
    return true;
}

static bool read_attributes(struct xml_tag *tag, const char **pairs)
{
    struct excerpt rest = current_text(tag->reader);
    long line = tag->place.line;
    for (; *pairs; pairs += 2)
        if (!add_attribute(tag, (struct xml_value){pairs[0], pairs[1], {tag->place.file, pass_value(&rest, &line)}}))
            return false;
    for (const struct xml_attribute *attribute = tag->element->attributes; attribute->name; attribute++)
        if (attribute->required && !xml_get(tag, attribute->name).text)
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
    return text_word_index(element->parents, parent->container->name) >= 0 ||
           (parent->element != parent->container && text_word_index(element->parents, parent->element->name) >= 0);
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

static int shown_length(struct excerpt excerpt)
{
    size_t length = excerpt.length < EXCERPT_BYTES ? excerpt.length : EXCERPT_BYTES;
    const char *line_end = memchr(excerpt.text, '\n', length);
    length = line_end ? (size_t)(line_end - excerpt.text) : length;
    /* Never cut a UTF-8 character in two. */
    while (length > 0 && length < excerpt.length && (excerpt.text[length] & 0xc0) == 0x80)
        length--;
    return (int)length;
}

static void stop(struct xml_reader *reader)
{
    reader->failed = true;
    XML_StopParser(reader->file->parser, XML_FALSE);
}

static void skip_element(struct xml_reader *reader, const struct xml_tag *tag)
{
    const struct xml_element *element = tag->element;
    reader->skipped_depth = 1;
    if (element->warning && is_news(reader, element->name))
        diag_warning(tag->place, "<%s> is skipped here and below, as %s", tag->name, element->warning);
}

static bool open_element(struct xml_reader *reader, const char *name, const char **pairs)
{
    const struct xml_element *element = find_element(reader, name);
    /* No element declares more, and none is taken twice. */
    const struct xml_attribute *attributes[ATTRIBUTE_ROOM];
    struct xml_value values[ATTRIBUTE_ROOM];
    struct xml_tag tag = {element, name, current_place(reader), 0, attributes, values, reader};
    if (!element)
        return report_stray_element(reader, &tag);
    if (element->refusal)
        return diag_error(tag.place, "<%s> is not supported; %s", name, element->refusal);
    if (element->skipped) {
        skip_element(reader, &tag);
        return !element->open || element->open(reader->context, &tag);
    }
    bool takes_parents_place = element->transparent && reader->open.count > 0;
    struct open_element opened = {element, takes_parents_place ? innermost(reader)->container : element,
                                  tag.place.line};
    ARRAY_PUSH(reader->open, opened);
    return read_attributes(&tag, pairs) && (!element->open || element->open(reader->context, &tag));
}

static bool start_element(struct xml_reader *reader, const char *name, const char **pairs)
{
    if (reader->open.count + reader->skipped_depth == DEPTH_LIMIT)
        return diag_error(current_place(reader), "<%s> is nested past the limit of %d elements; close those around it",
                          name, DEPTH_LIMIT);
    if (reader->skipped_depth == 0)
        return open_element(reader, name, pairs);
    reader->skipped_depth++;
    return true;
}

static bool at_wrapper(const struct open_file *file)
{
    return file->source.including && file->depth == 0;
}

static void on_start(void *data, const char *name, const char **pairs)
{
    struct xml_reader *reader = data;
    bool wrapper = at_wrapper(reader->file);
    reader->file->depth++;
    if (!wrapper && !start_element(reader, name, pairs))
        stop(reader);
}

static void on_end(void *data, const char *name)
{
    struct xml_reader *reader = data;
    (void)name;
    reader->file->depth--;
    if (reader->failed || at_wrapper(reader->file))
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
    const struct open_element *parent = innermost(reader);
    if (parent && parent->element->text) {
        parent->element->text(reader->context, text, (size_t)length, current_place(reader));
        return;
    }
    struct excerpt stray = {text, (size_t)length};
    for (; stray.length > 0 && isspace((unsigned char)*stray.text); stray.length--)
        stray.text++;
    if (stray.length == 0)
        return;
    diag_error(current_place(reader), "'%.*s' is outside any tag; remove it, or put it between <!-- and -->",
               shown_length(stray), stray.text);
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
    enum XML_Error error = XML_GetErrorCode(reader->file->parser);
    const struct open_element *parent = innermost(reader);
    struct place place = current_place(reader);
    const char *rest = current_text(reader).text;
    int shown = shown_length(current_text(reader));
    if (error == XML_ERROR_NO_ELEMENTS && !parent)
        diag_error(place, "this %s is empty; it should hold a <%s> element", reader->role, reader->elements[0].name);
    else if (error == XML_ERROR_NO_ELEMENTS)
        diag_error(place, "the file ends inside the <%s> of line %ld; close it, or check that the file is whole",
                   parent->element->name, parent->line);
    else if (error == XML_ERROR_TAG_MISMATCH && parent && reader->skipped_depth == 0)
        diag_error(place, "'</%.*s' does not match the <%s> of line %ld; close that one first", shown, rest,
                   parent->element->name, parent->line);
    else if (error == XML_ERROR_UNCLOSED_TOKEN)
        diag_error(place, "the file ends inside '%.*s'; close it, or check that the file is whole", shown, rest);
    else if (error == XML_ERROR_UNDEFINED_ENTITY)
        diag_error(place, "there is an undefined entity in '%.*s'; write its value in place, and '&' as &amp;", shown,
                   rest);
    else
        diag_error(place, "bad XML at '%.*s': %s; check the quotes and the angle brackets there", shown, rest,
                   XML_ErrorString(error));
}

static bool feed(XML_Parser parser, const char *text, bool last)
{
    return XML_Parse(parser, text, (int)strlen(text), last) == XML_STATUS_OK;
}

/* An included file may have several elements at the top, which XML allows only inside one more. */
static bool feed_file(struct open_file *file)
{
    bool good = !file->source.including || feed(file->parser, "<included>", false);
    for (const char *piece; good && (piece = xml_source_next(&file->source));)
        good = feed(file->parser, piece, false);
    bool whole = file->source.including && file->depth == 1;
    return good && feed(file->parser, whole ? "</included>" : "", true);
}

static bool read_file(struct xml_reader *reader, const char *path, struct place named_at)
{
    struct open_file *outer = reader->file;
    struct open_file file = {.source = {.path = path, .including = outer ? &outer->source : NULL}};
    if (!xml_source_open(&file.source, reader->role, named_at, &reader->history))
        return false;
    /* The text is decoded already, whatever the file says of itself. */
    file.parser = XML_ParserCreate("UTF-8");
    if (!file.parser)
        memory_exhausted(PAGE_BYTES);
    XML_SetUserData(file.parser, reader);
    XML_SetElementHandler(file.parser, on_start, on_end);
    XML_SetCharacterDataHandler(file.parser, on_text);
    XML_SetStartDoctypeDeclHandler(file.parser, on_doctype);
    reader->file = &file;
    bool good = feed_file(&file);
    if (!good && !reader->failed)
        report_syntax_error(reader);
    reader->file = outer;
    XML_ParserFree(file.parser);
    xml_source_close(&file.source);
    return good && !reader->failed;
}

bool xml_include(const struct xml_tag *tag, const char *path)
{
    return read_file(tag->reader, path, tag->place);
}

void xml_act_as(const struct xml_tag *tag, const char *name)
{
    struct xml_reader *reader = tag->reader;
    for (const struct xml_element *element = reader->elements; element->name; element++)
        if (strcmp(element->name, name) == 0)
            reader->open.items[reader->open.count - 1].container = element;
}

bool xml_read(const char *path, const char *role, const struct xml_element *elements, void *context)
{
    struct xml_reader reader = {.role = role, .elements = elements, .context = context};
    bool good = read_file(&reader, path, NO_PLACE);
    free(reader.open.items);
    map_clear(&reader.warned, NULL);
    map_clear(&reader.history.files, NULL);
    return good;
}

/* Editing and writing. */
#include "tools/platform/markup.h"

#include "kernel/base/output.h"
#include "kernel/base/text.h"

#include <stdlib.h>
#include <string.h>

struct element *markup_create(struct arena *memory, const char *before, const char *name)
{
    struct element *element = arena_alloc(memory, sizeof *element);
    *element = (struct element){.before = before, .after = "", .name = name, .gap = ""};
    return element;
}

struct attribute *markup_find(const struct element *element, const char *name)
{
    struct attribute *attribute = element->attributes;
    while (attribute && !(attribute->value && text_same_name(attribute->name, name)))
        attribute = attribute->next;
    return attribute;
}

const char *markup_get(const struct element *element, const char *name)
{
    const struct attribute *attribute = markup_find(element, name);
    return attribute ? attribute->value : NULL;
}

void markup_set(struct arena *memory, struct element *element, const char *name, const char *value)
{
    struct attribute *attribute = markup_find(element, name);
    if (!attribute) {
        struct attribute **end = &element->attributes;
        while (*end)
            end = &(*end)->next;
        attribute = arena_copy(memory, &(struct attribute){.gap = " ", .name = name}, sizeof *attribute);
        *end = attribute;
    }
    attribute->value = arena_copy_text(memory, value);
}

void markup_remove(struct element *element, const char *name)
{
    struct attribute *attribute = markup_find(element, name);
    if (attribute)
        attribute->value = NULL;
}

bool markup_is(const struct element *element, const char *names)
{
    return element->name && !element->commented_out && text_word_index(names, element->name) >= 0;
}

void markup_write_value(FILE *out, const char *value)
{
    for (; *value; value++) {
        if (*value == '&')
            fputs("&amp;", out);
        else if (*value == '<')
            fputs("&lt;", out);
        else if (*value == '>')
            fputs("&gt;", out);
        else if (*value == '"')
            fputs("&quot;", out);
        else if (strchr("\t\n\r", *value))
            fprintf(out, "&#%d;", *value);
        else
            fputc((unsigned char)*value < ' ' ? ' ' : *value, out);
    }
}

static void write_attributes(FILE *out, const struct element *element, bool plainly)
{
    for (const struct attribute *attribute = element->attributes; attribute; attribute = attribute->next) {
        if (!attribute->value)
            continue;
        fprintf(out, "%s%s=\"", *attribute->gap && !plainly ? attribute->gap : " ", attribute->name);
        markup_write_value(out, attribute->value);
        fputc('"', out);
    }
}

static void write_tags(FILE *out, const struct element *element)
{
    bool holds = element->tail || element->children;
    if (element->name) {
        fprintf(out, "<%s", element->name);
        write_attributes(out, element, false);
        fprintf(out, "%s%s", element->gap, holds ? ">" : "/>");
    }
    for (const struct element *child = element->children; child; child = child->next)
        markup_write(out, child);
    if (element->tail)
        fputs(element->tail, out);
    if (element->name && holds)
        fprintf(out, "</%s>", element->name);
}

/* A comment cannot hold two dashes in a row. */
static void write_as_comment(FILE *out, const struct element *element)
{
    char *text = NULL;
    size_t length = 0;
    FILE *inner = output_gather(&text, &length);
    write_tags(inner, element);
    if (fclose(inner) != 0)
        memory_exhausted(length);
    fputs("<!-- ", out);
    for (const char *letter = text; *letter; letter++) {
        fputc(*letter, out);
        if (letter[0] == '-' && letter[1] == '-')
            fputc(' ', out);
    }
    fputs(" -->", out);
    free(text);
}

void markup_write(FILE *out, const struct element *element)
{
    fputs(element->before, out);
    if (element->commented_out)
        write_as_comment(out, element);
    else
        write_tags(out, element);
    fputs(element->after, out);
}

void markup_write_document(FILE *out, struct element *document)
{
    struct element *root = document->children;
    root->before += strspn(root->before, BLANKS);
    if (!document->tail[strspn(document->tail, BLANKS)])
        document->tail = "\n";
    fputs(PLATFORM_PROLOGUE, out);
    markup_write(out, document);
}

void markup_write_plainly(FILE *out, const struct element *element)
{
    bool has_text = !element->children && element->tail && element->tail[strspn(element->tail, BLANKS)] &&
                    !strchr(element->tail, '<');
    fprintf(out, "<%s", element->name);
    write_attributes(out, element, true);
    if (!element->children && !has_text) {
        fputs("/>\n", out);
        return;
    }
    fprintf(out, ">%s", has_text ? element->tail : "\n");
    for (const struct element *child = element->children; child; child = child->next)
        markup_write_plainly(out, child);
    fprintf(out, "</%s>\n", element->name);
}

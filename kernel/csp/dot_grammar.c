/* Reads the statements of a DOT file. Each read_ function starts at its first token, stops after its last, and returns
 * false after reporting an error. Only subgraphs recurse, and their depth is bounded. */
#include "kernel/base/text_file.h"
#include "kernel/csp/dot_tasks.h"
#include "kernel/csp/world.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { DEPTH_LIMIT = 100 };

enum subject { OF_GRAPH, OF_NODE, OF_EDGE };

/* A subgraph inherits it, and changes only its own copy. */
struct scope {
    struct dot_settings nodes, edges;
    int depth;
    bool sets_default_size;
};

/* The tasks on one side of an arrow: a stretch of the reader's `mentions`. */
struct group {
    size_t first, end;
    long line;            /* of the arrow before it */
    const char *reopened; /* the name of a subgraph that has been seen before, or NULL */
};

struct reader {
    struct dot_scanner scanner;
    struct dot_tasks tasks;
    ARRAY_OF(struct task *) mentions; /* in the outermost statement */
    ARRAY_OF(struct group) groups;    /* of the statements that are being read */
    struct map subgraphs;             /* by name: a bool that says whether it has set a default size */
};

static bool is(const struct reader *reader, const char *text)
{
    return dot_is(&reader->scanner, text);
}

static bool advance(struct reader *reader)
{
    return dot_advance(&reader->scanner);
}

static bool skip_optional(struct reader *reader, const char *text)
{
    return !is(reader, text) || advance(reader);
}

static bool reject(const struct reader *reader, const char *wanted, const char *remedy)
{
    const struct dot_token *token = &reader->scanner.token;
    if (token->kind == DOT_END)
        return diag_error(token->place, "the file ends where %s should be; %s", wanted, remedy);
    int shown = (int)strcspn(token->text, "\n");
    return diag_error(token->place, "found '%.*s' where %s should be; %s", shown < 60 ? shown : 60, token->text, wanted,
                      remedy);
}

static bool read_name(struct reader *reader, struct dot_token *name, const char *wanted, const char *remedy)
{
    *name = reader->scanner.token;
    if (name->kind == DOT_NAME)
        return advance(reader);
    return reject(reader, wanted, name->kind == DOT_KEYWORD ? "as a name, that word needs double quotes" : remedy);
}

/* Attributes */

static bool read_attribute(struct reader *reader, enum subject subject, struct dot_settings *settings,
                           const struct attribute **attributes)
{
    struct dot_token key;
    struct dot_token value;
    if (!read_name(reader, &key, "an attribute or ']'", "write attributes as [size=\"1e9\", label=\"text\"]"))
        return false;
    if (!is(reader, "="))
        return diag_error(key.place,
                          "attribute '%.60s' has no '='; write NAME=VALUE, put a value that has spaces or commas in "
                          "double quotes, and end the list with ']'",
                          key.text);
    if (!advance(reader) || !read_name(reader, &value, "a value", "write one after the '='"))
        return false;
    if (subject != OF_GRAPH && strcasecmp(key.text, "size") == 0 &&
        !dot_read_size(&value, subject == OF_EDGE, settings))
        return false;
    if (subject == OF_NODE) {
        struct arena *memory = &reader->tasks.graph->memory;
        struct attribute kept = {arena_copy_text(memory, key.text), arena_copy_text(memory, value.text), *attributes};
        *attributes = arena_copy(memory, &kept, sizeof kept);
    }
    return skip_optional(reader, ",") && skip_optional(reader, ";");
}

/* Any number of lists in brackets. */
static bool read_settings(struct reader *reader, enum subject subject, struct dot_settings *settings)
{
    struct attribute_layer layer = {0};
    *settings = (struct dot_settings){0};
    while (is(reader, "[")) {
        bool good = advance(reader);
        while (good && !is(reader, "]"))
            good = read_attribute(reader, subject, settings, &layer.attributes);
        if (!good || !advance(reader))
            return false;
    }
    if (layer.attributes)
        settings->properties = arena_copy(&reader->tasks.graph->memory, &layer, sizeof layer);
    return true;
}

static bool read_defaults(struct reader *reader, struct scope *scope, enum subject subject)
{
    struct dot_settings settings;
    struct dot_token keyword = reader->scanner.token;
    if (!advance(reader))
        return false;
    if (!is(reader, "["))
        return diag_error(keyword.place, "'%s' sets defaults, and needs a '[' after it; as a name, write it \"%s\"",
                          keyword.text, keyword.text);
    if (!read_settings(reader, subject, &settings))
        return false;
    scope->sets_default_size |= settings.sets_size;
    if (subject != OF_GRAPH)
        dot_override(&reader->tasks, subject == OF_NODE ? &scope->nodes : &scope->edges, &settings);
    return true;
}

/* Nodes and subgraphs */

static bool read_block(struct reader *reader, struct scope *scope);

/* Graphviz continues a subgraph whose name comes again. That is refused where it would change the tasks. */
static bool reject_reopening(struct place place, const char *name)
{
    return diag_error(place, "there is a subgraph '%.60s' already; merge the two, or give this one another name", name);
}

static bool read_subgraph(struct reader *reader, const struct scope *outer, struct group *group)
{
    struct scope scope = {outer->nodes, outer->edges, outer->depth + 1, false};
    bool has_keyword = is(reader, "subgraph");
    if (has_keyword && !advance(reader))
        return false;
    struct dot_token name = reader->scanner.token;
    if (scope.depth > DEPTH_LIMIT)
        return diag_error(name.place, "subgraphs are nested more than %d deep here; close some with '}'", DEPTH_LIMIT);
    if (name.kind != DOT_NAME)
        return read_block(reader, &scope);
    bool *has_set_size = map_get_name(&reader->subgraphs, name.text);
    if (has_set_size && *has_set_size)
        return reject_reopening(name.place, name.text);
    if (has_set_size) {
        group->reopened = name.text;
    } else {
        has_set_size = arena_alloc(&reader->scanner.texts, sizeof *has_set_size);
        map_add_name(&reader->subgraphs, name.text, has_set_size);
    }
    bool good = advance(reader) && read_block(reader, &scope);
    *has_set_size = scope.sets_default_size;
    return good;
}

/* Names with commas between them, of which the first has been read. Ports only matter in a drawing. */
static bool read_nodes(struct reader *reader, const struct scope *scope, struct dot_token name)
{
    for (;;) {
        struct task *task = dot_mention(&reader->tasks, &name, &scope->nodes);
        ARRAY_PUSH(reader->mentions, task);
        while (is(reader, ":"))
            if (!advance(reader) || !read_name(reader, &name, "a port", "put a name that has a ':' in double quotes"))
                return false;
        if (!is(reader, ","))
            return true;
        if (!advance(reader) || !read_name(reader, &name, "a task", "remove the ',' before it"))
            return false;
    }
}

static bool is_at_subgraph(const struct reader *reader)
{
    return is(reader, "subgraph") || is(reader, "{");
}

/* `first_name` is NULL at a subgraph. */
static bool read_group(struct reader *reader, const struct scope *scope, const struct dot_token *first_name, long line)
{
    struct group group = {.first = reader->mentions.count, .line = line};
    if (!(first_name ? read_nodes(reader, scope, *first_name) : read_subgraph(reader, scope, &group)))
        return false;
    group.end = reader->mentions.count;
    ARRAY_PUSH(reader->groups, group);
    return true;
}

/* Edges */

/* A subgraph mentions a task once for each of its edges. The mentions that are cut off stay valid for outer groups. */
static void drop_repeats(struct reader *reader, struct group *group)
{
    if (group->end - group->first < 2)
        return;
    struct map seen = {0};
    size_t end = group->first;
    for (size_t i = group->first; i < group->end; i++) {
        struct task *task = reader->mentions.items[i];
        if (!map_get(&seen, (uint64_t)task->number)) {
            map_add(&seen, (uint64_t)task->number, task);
            reader->mentions.items[end++] = task;
        }
    }
    group->end = end;
    map_clear(&seen, NULL);
}

static bool join_groups(struct reader *reader, const struct scope *scope, size_t first, const struct dot_settings *own)
{
    struct group *groups = reader->groups.items;
    for (size_t i = first; i < reader->groups.count; i++) {
        if (groups[i].reopened)
            return reject_reopening((struct place){reader->tasks.path, groups[i].line}, groups[i].reopened);
        drop_repeats(reader, &groups[i]);
    }
    for (size_t i = first + 1; i < reader->groups.count; i++)
        for (size_t from = groups[i - 1].first; from < groups[i - 1].end; from++)
            for (size_t to = groups[i].first; to < groups[i].end; to++)
                dot_add_edge(&reader->tasks, reader->mentions.items[from], reader->mentions.items[to], groups[i].line,
                             &scope->edges, own);
    return true;
}

static bool read_arrows(struct reader *reader, const struct scope *scope)
{
    while (is(reader, "->")) {
        struct dot_token name;
        long line = reader->scanner.token.place.line;
        if (!advance(reader))
            return false;
        bool is_subgraph = is_at_subgraph(reader);
        if (!is_subgraph && !read_name(reader, &name, "a task", "write an edge as FROM -> TO"))
            return false;
        if (!read_group(reader, scope, is_subgraph ? NULL : &name, line))
            return false;
    }
    return !is(reader, "--") || reject(reader, "'->'", "a dependency has a direction, so write FROM -> TO");
}

/* Statements */

static bool read_nodes_or_edges(struct reader *reader, const struct scope *scope, const struct dot_token *first_name)
{
    size_t first = reader->groups.count;
    struct dot_settings own;
    if (!read_group(reader, scope, first_name, reader->scanner.token.place.line) || !read_arrows(reader, scope))
        return false;
    enum subject subject = reader->groups.count > first + 1 ? OF_EDGE : first_name ? OF_NODE : OF_GRAPH;
    /* Graphviz ignores these without a word. */
    if (subject == OF_GRAPH && is(reader, "["))
        return reject(reader, "a statement", "a subgraph's nodes get attributes from a node [...] inside it");
    if (!read_settings(reader, subject, &own) || (subject == OF_EDGE && !join_groups(reader, scope, first, &own)))
        return false;
    for (size_t i = reader->groups.items[first].first; subject == OF_NODE && i < reader->mentions.count; i++)
        dot_set_node(&reader->tasks, reader->mentions.items[i], &own);
    reader->groups.count = first;
    return true;
}

static bool read_statement(struct reader *reader, struct scope *scope)
{
    if (is(reader, ";"))
        return advance(reader);
    if (is(reader, "graph") || is(reader, "node") || is(reader, "edge"))
        return read_defaults(reader, scope, is(reader, "node") ? OF_NODE : is(reader, "edge") ? OF_EDGE : OF_GRAPH);
    if (is_at_subgraph(reader))
        return read_nodes_or_edges(reader, scope, NULL);
    struct dot_token name;
    if (!read_name(reader, &name, "a statement", "write a task as a [size=FLOPS], and an edge as a -> b [size=BYTES]"))
        return false;
    if (is(reader, "="))
        return advance(reader) && read_name(reader, &name, "a value", "write one after the '='");
    return read_nodes_or_edges(reader, scope, &name);
}

static bool read_block(struct reader *reader, struct scope *scope)
{
    struct place opening = reader->scanner.token.place;
    if (!is(reader, "{"))
        return reject(reader, "'{'", "add it, and put a name that has spaces in double quotes");
    bool good = advance(reader);
    while (good && !is(reader, "}")) {
        if (reader->scanner.token.kind == DOT_END)
            return diag_error(opening, "the '{' here is never closed; add a '}', or check that the file is whole");
        if (scope->depth == 0)
            reader->mentions.count = 0;
        good = read_statement(reader, scope);
    }
    return good && advance(reader);
}

static bool read_file(struct reader *reader)
{
    if (!advance(reader))
        return false;
    reader->tasks.is_strict = is(reader, "strict");
    if (!skip_optional(reader, "strict"))
        return false;
    if (strcmp(reader->scanner.token.text, "NODE_COUNT") == 0)
        return reject(reader, "'digraph'", "this is daggen's own format, so run daggen with --dot");
    if (!is(reader, "digraph"))
        return reject(reader, "'digraph'", "write a task graph as digraph { a -> b }");
    if (!advance(reader) || (reader->scanner.token.kind == DOT_NAME && !advance(reader)))
        return false;
    if (!read_block(reader, &(struct scope){0}) || !skip_optional(reader, ";"))
        return false;
    return reader->scanner.token.kind == DOT_END ||
           reject(reader, "the end of the file", "keep one graph in a file, and look for a '}' too many");
}

csp_status csp_graph_load(const char *path, csp_graph **graph)
{
    if (!world_check_pointer(__func__, "the address for the graph", graph))
        return CSP_INVALID;
    *graph = NULL;
    if (!graph_check_caller(__func__) || !world_check_pointer(__func__, "the path", path))
        return CSP_INVALID;
    char *text = text_file_read(path, "task graph");
    if (!text)
        return CSP_BAD_FILE;
    struct reader reader = {.scanner = {.rest = text, .place = {path, 1}, .token.place = {path, 1}},
                            .tasks = {.graph = csp_graph_create(), .path = path}};
    if (read_file(&reader) && dot_finish(&reader.tasks))
        *graph = reader.tasks.graph;
    else
        graph_free(reader.tasks.graph);
    dot_tasks_clear(&reader.tasks);
    map_clear(&reader.subgraphs, NULL);
    arena_clear(&reader.scanner.texts);
    free(reader.groups.items);
    free(reader.mentions.items);
    free(text);
    return *graph ? CSP_OK : CSP_BAD_FILE;
}

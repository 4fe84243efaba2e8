/* The `upgrade` command, and the files that a platform names. */
#include "kernel/base/output.h"
#include "kernel/base/text.h"
#include "kernel/platform/file_search.h"
#include "tools/platform/command.h"
#include "tools/platform/upgrading.h"

#include <libgen.h>
#include <stdlib.h>
#include <string.h>

static const char FILE_ATTRIBUTES[] = "file speed_file availability_file state_file bandwidth_file latency_file";

const char *upgrade_keep(struct upgrade *upgrade, char *text)
{
    const char *copy = arena_copy_text(&upgrade->memory, text);
    free(text);
    return copy;
}

void upgrade_warn(struct upgrade *upgrade, const struct element *element, const char *message)
{
    if (map_get_name(&upgrade->warned, message))
        return;
    map_add_name(&upgrade->warned, message, upgrade);
    diag_warning(element->place, "%s; smpi reads the result, but SimGrid will not", message);
}

static char *find_file(const struct upgrade *upgrade, const struct element *element, const struct attribute *name)
{
    return file_search((struct xml_value){name->name, name->value, element->place},
                       &upgrade->settings->config.engine.platform.folders, upgrade->original->path);
}

/* A name that was found beside an included file has to be found from the top one. */
static bool anchor_file(struct upgrade *upgrade, const struct element *element, struct attribute *name)
{
    const char *top = upgrade->original->path;
    if (strcmp(element->place.file, top) == 0 || strstr(name->value, "${"))
        return true;
    char *path = find_file(upgrade, element, name);
    if (!path)
        return false;
    size_t folder = strrchr(top, '/') ? (size_t)(strrchr(top, '/') + 1 - top) : 0;
    name->value = arena_copy_text(&upgrade->memory, path + (strncmp(path, top, folder) == 0 ? folder : 0));
    free(path);
    return true;
}

static bool note_files(struct upgrade *upgrade, struct element *element)
{
    for (struct attribute *name = element->attributes; name; name = name->next) {
        if (text_word_index(FILE_ATTRIBUTES, name->name) < 0)
            continue;
        if (!name->value[strspn(name->value, BLANKS)]) {
            name->value = NULL;
            continue;
        }
        if (!anchor_file(upgrade, element, name))
            return false;
        if (name->value[0] == '/')
            upgrade_warn(upgrade, element, "a profile file is named by an absolute path");
        if (map_get_name(&upgrade->profile_files, name->value))
            upgrade_warn(upgrade, element, "a profile file is named twice");
        else
            map_add_name(&upgrade->profile_files, name->value, name);
    }
    return true;
}

/* Puts its children in its place. It stays, for its comments. */
static void dissolve(struct upgrade *upgrade, struct element *element)
{
    struct element *last = markup_create(&upgrade->memory, element->tail ? element->tail : "", NULL);
    struct element **end = &element->children;
    while (*end)
        end = &(*end)->next;
    *end = last;
    last->next = element->next;
    *element = (struct element){.before = element->before, .after = element->after, .next = element->children};
}

static bool paste_file(struct upgrade *upgrade, struct element *include)
{
    char *path = find_file(upgrade, include, markup_find(include, "file"));
    struct element *document = path ? markup_read(&upgrade->memory, path, "platform") : NULL;
    free(path);
    if (!document)
        return false;
    document->next = include->children;
    include->children = document;
    dissolve(upgrade, include);
    dissolve(upgrade, document);
    return true;
}

static bool gather_files(struct upgrade *upgrade, struct element *parent)
{
    for (struct element *element = parent->children; element; element = element->next) {
        const char *kind = markup_is(element, "trace_connect trace:connect") ? markup_get(element, "kind") : NULL;
        upgrade->has_speed_traces |= kind && text_word_index("SPEED POWER", kind) >= 0;
        if (kind && text_word_index("LINK_AVAIL BANDWIDTH LATENCY", kind) >= 0)
            upgrade_warn(upgrade, element, "a link follows a <trace>, and not a file that its own tag names");
        if (markup_is(element, "platform"))
            dissolve(upgrade, element);
        else if (markup_is(element, "include") ? !paste_file(upgrade, element)
                                               : !note_files(upgrade, element) || !gather_files(upgrade, element))
            return false;
    }
    return true;
}

static char *real_folder_of(const char *path)
{
    char *copy = xstrdup(path);
    char *folder = realpath(dirname(copy), NULL);
    free(copy);
    return folder;
}

static void warn_of_moving(const struct upgrade *upgrade, const char *output_path)
{
    char *old = real_folder_of(upgrade->original->path);
    char *new = real_folder_of(output_path);
    if (old && new &&strcmp(old, new) != 0)
        diag_warning((struct place){output_path, 0},
                     "this names profile files as the original does; copy them along, or run with --cfg=path:%s", old);
    free(old);
    free(new);
}

static bool write_proven(struct request *request, const struct upgrade *upgrade, struct element *document)
{
    char *text = NULL;
    size_t length = 0;
    FILE *out = output_gather(&text, &length);
    markup_write_document(out, document);
    if (fclose(out) != 0)
        memory_exhausted(length);
    bool good = upgrade_prove(upgrade->original, &request->settings, text, length);
    fwrite(text, 1, length, request->out);
    free(text);
    return good;
}

static bool rewrite(struct request *request, struct upgrade *upgrade)
{
    struct element *document = markup_read(&upgrade->memory, upgrade->original->path, "platform");
    if (!document)
        return false;
    struct element *root = document->children;
    if (!root)
        return diag_error((struct place){upgrade->original->path, 0},
                          "this platform cannot be read a second time; save it in a file, and upgrade that");
    if (!gather_files(upgrade, root))
        return false;
    upgrade->from_version_2 = strtod(markup_get(root, "version"), NULL) < 3;
    markup_set(&upgrade->memory, root, "version", "4.1");
    upgrade_spelling(upgrade, root);
    upgrade_structure(upgrade, root);
    if (upgrade->original->outline.profile_unit)
        diag_warning(
            (struct place){upgrade->original->path, 0},
            "SimGrid ignores the units in a profile, as in %s; write seconds and bytes per second, with no unit",
            upgrade->original->outline.profile_unit);
    if (request->output_path && upgrade->profile_files.count > 0)
        warn_of_moving(upgrade, request->output_path);
    return write_proven(request, upgrade, document);
}

bool run_upgrade(struct request *request)
{
    struct loaded original;
    /* The reader's warnings are mostly about what is going to be mended. */
    diag_set_threshold(DIAG_ERROR);
    if (!load(request->operands[0], &request->settings, &original))
        return false;
    diag_set_threshold(DIAG_NOTE);
    struct upgrade upgrade = {.original = &original, .settings = &request->settings};
    bool good = rewrite(request, &upgrade);
    map_clear(&upgrade.profile_files, NULL);
    map_clear(&upgrade.warned, NULL);
    arena_clear(&upgrade.memory);
    unload(&original);
    return good;
}

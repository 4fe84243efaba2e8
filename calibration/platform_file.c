#include "calibration/platform_file.h"

#include "kernel/base/output.h"
#include "kernel/base/text.h"
#include "tools/platform/figures.h"
#include "tools/platform/markup.h"

#include <errno.h>
#include <libgen.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

/* It marks our <config>, and gives the version of what it holds. */
#define CONFIG_NAME "smpi-calibrate-1"
/* For a cluster of which only one node was measured: 10 Gbit/s Ethernet. */
static const struct line UNMEASURED_NETWORK = {0, 4e-6, 1 / 1.25e9};
static const double UNMEASURED_SPEED = 1e9;

/* Returns a path that lasts as long as the process, for the caller to free. */
static char *make_simple_cluster(const struct platform_request *request, const struct calibration *calibration)
{
    const struct model *model = calibration->network ? &calibration->network->model : NULL;
    const struct behaviour *behaviour = &calibration->behaviour;
    double bandwidth = 1 / (model ? model->lines[model->count - 1] : UNMEASURED_NETWORK).slope;
    double latency = (model ? model->lines[0] : UNMEASURED_NETWORK).latency / 2;
    int file = memfd_create("cluster", MFD_CLOEXEC);
    if (file < 0)
        diag_fatal("cannot keep a platform in memory: %s", strerror(errno));
    dprintf(file,
            "<platform version=\"4.1\">\n  <config>\n    <prop id=\"network/TCP-gamma\" value=\"0\"/>\n  </config>\n"
            "  <cluster id=\"cluster\" prefix=\"node\" suffix=\"\" radical=\"0-%lu\" core=\"%lu\" speed=\"%s\" "
            "bw=\"%s\" lat=\"%s\"",
            request->nodes - 1, request->cores,
            figure_briefly(behaviour->core_speed > 0 ? behaviour->core_speed : UNMEASURED_SPEED, QUANTITY_SPEED).text,
            figure_briefly(bandwidth, QUANTITY_BANDWIDTH).text, figure_briefly(latency, QUANTITY_TIME).text);
    dprintf(file, "/>\n</platform>\n");
    if (behaviour->backbone > 0)
        diag_warning(
            NO_PLACE,
            "the two halves of the nodes share a link of about %s, which a simple cluster lacks; describe the switches "
            "in a platform, and give that with -platform",
            figure_briefly(behaviour->backbone, QUANTITY_BANDWIDTH).text);
    return xformat("/proc/self/fd/%d", file);
}

static bool choose_hosts(const struct platform_request *request, const struct loaded *loaded, bool needs_two,
                         uint32_t hosts[2])
{
    struct place place = {loaded->path, 0};
    hosts[0] = 0;
    hosts[1] = 1;
    if (!request->hosts)
        return !needs_two || platform_host_count(loaded->platform) > 1 ||
               diag_error(
                   place,
                   "it has one host; give a platform of two or more, or give results from within a node with -local");
    char *copy = xstrdup(request->hosts);
    char *rest = copy;
    bool good = true;
    for (int i = 0; i < 2 && good; i++) {
        const char *name = rest ? text_trim(strsep(&rest, ",")) : "";
        good =
            platform_find_host(loaded->platform, name, &hosts[i]) ||
            diag_error(place,
                       "-hosts: there is no host '%s'; give two names with a comma, as smpi-platform show lists them",
                       name);
    }
    free(copy);
    return good && (hosts[0] != hosts[1] ||
                    diag_error(NO_PLACE, "-hosts names one host twice; give results from within a node with -local"));
}

static bool check_route(const struct loaded *loaded, const uint32_t hosts[2])
{
    struct route route = {0};
    bool found = platform_route(loaded->platform, hosts[0], hosts[1], false, &route);
    free(route.links.items);
    return found ||
           diag_error((struct place){loaded->path, 0},
                      "it has no route from host '%s' to '%s'; name two that have one with -hosts",
                      platform_host_name(loaded->platform, hosts[0]), platform_host_name(loaded->platform, hosts[1]));
}

static bool is_translated(const struct options *options, const struct translation *translation, const char *key)
{
    const struct option_slot *slot = key ? options_find(options, key) : NULL;
    for (size_t i = 0; slot && i < translation->settings.count; i++)
        if (slot == options_find(options, translation->settings.items[i].key) && slot->option->type != OPTION_TEXTS)
            return true;
    return false;
}

/* The user's own settings that ours replace stay as comments. An earlier calibration's <config> goes, and what
 * is not replaced of it is returned. */
static struct element *retire_settings(struct element *root, const struct options *options,
                                       const struct translation *translation)
{
    struct element *kept = NULL;
    for (struct element **link = &root->children; *link;) {
        struct element *config = *link;
        bool is_config = markup_is(config, "config");
        bool is_ours = is_config && markup_get(config, "id") && strcmp(markup_get(config, "id"), CONFIG_NAME) == 0;
        for (struct element **inner = &config->children; is_config && *inner;) {
            bool is_replaced =
                markup_is(*inner, "prop") && is_translated(options, translation, markup_get(*inner, "id"));
            (*inner)->commented_out |= is_replaced;
            if (is_replaced && is_ours)
                *inner = (*inner)->next;
            else
                inner = &(*inner)->next;
        }
        if (is_ours && !kept) {
            kept = config->children;
            *link = config->next;
        } else {
            link = &config->next;
        }
    }
    return kept;
}

static struct element *make_config(struct arena *memory, const struct translation *translation, struct element *kept)
{
    struct element *config = markup_create(memory, "\n  ", "config");
    markup_set(memory, config, "id", CONFIG_NAME);
    config->tail = "\n  ";
    struct element **end = &config->children;
    for (size_t i = 0; i < translation->settings.count; i++) {
        const struct setting *setting = &translation->settings.items[i];
        if (!setting->value)
            continue;
        *end = markup_create(memory, "\n    ", "prop");
        markup_set(memory, *end, "id", setting->key);
        markup_set(memory, *end, "value", setting->value);
        if (strcmp(setting->key, "smpi/host-speed") == 0)
            (*end)->after = " <!-- of the machine that ran smpi-calibrate -->";
        end = &(*end)->next;
    }
    *end = kept;
    return config;
}

static bool names_files(const struct element *element)
{
    for (const struct attribute *attribute = element->attributes; attribute; attribute = attribute->next)
        if (strcasestr(attribute->name, "file"))
            return true;
    for (const struct element *child = element->children; child; child = child->next)
        if (names_files(child))
            return true;
    return false;
}

/* The profiles and included files stay where they are. */
static void point_to_old_folder(struct translation *translation, const char *input, const char *output)
{
    char *paths[] = {xstrdup(input), xstrdup(output)};
    char *old = realpath(dirname(paths[0]), NULL);
    char *new = realpath(dirname(paths[1]), NULL);
    if (old && new &&strcmp(old, new) != 0)
        translation_add(translation, "path", xstrdup(old));
    free(paths[0]);
    free(paths[1]);
    free(old);
    free(new);
}

static bool rewrite(const struct loaded *loaded, const struct options *options, struct translation *translation,
                    const char *output)
{
    struct arena memory = {0};
    struct element *document = markup_read(&memory, loaded->path, "platform");
    struct element *root = document ? document->children : NULL;
    bool good = root || (document && diag_error((struct place){loaded->path, 0},
                                                "this platform cannot be read a second time; save it in a file"));
    if (root) {
        if (names_files(root))
            point_to_old_folder(translation, loaded->path, output);
        struct element *config = make_config(&memory, translation, retire_settings(root, options, translation));
        config->next = root->children;
        root->children = config;
        char *text = NULL;
        size_t length = 0;
        FILE *out = output_gather(&text, &length);
        markup_write_document(out, document);
        fclose(out);
        good = output_write(output, text, length);
        free(text);
    }
    arena_clear(&memory);
    return good;
}

bool platform_file_write(const struct platform_request *request, const struct calibration *calibration)
{
    static struct settings settings;
    settings_init(&settings);
    char *simple = request->input ? NULL : make_simple_cluster(request, calibration);
    struct loaded loaded;
    uint32_t hosts[2];
    bool is_loaded = load(simple ? simple : request->input, &settings, &loaded);
    bool good = is_loaded && choose_hosts(request, &loaded, calibration->network != NULL, hosts) &&
                (!calibration->network || check_route(&loaded, hosts));
    if (good) {
        struct translation translation = translate(calibration, &loaded, &settings, hosts);
        good = rewrite(&loaded, &settings.options, &translation, request->output);
        translation_free(&translation);
    }
    if (is_loaded)
        unload(&loaded);
    free(simple);
    return good;
}

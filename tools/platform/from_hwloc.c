/* The `from-hwloc` command. hwloc knows how a node is built, but not how fast it is, so the output marks its guesses.
 */
#include "kernel/base/output.h"
#include "kernel/base/text.h"
#include "tools/platform/command.h"
#include "tools/platform/figures.h"
#include "tools/platform/markup.h"

#include <ctype.h>
#include <errno.h>
#include <hwloc.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

static const double USUAL_HERTZ = 2.5e9;
static const double FLOPS_PER_CYCLE = 4;
static const struct link_figures USUAL_LOOPBACK = {10e9, 200e-9};
static const struct link_figures USUAL_ETHERNET = {1.25e9, 10e-6};
static const struct link_figures USUAL_FABRIC = {12.5e9, 500e-9};
enum { NAME_BYTES = 255 };

struct node {
    char name[NAME_BYTES + 1], model[NAME_BYTES + 1];
    int cores, threads, packages, memories, core_kinds;
    uint64_t memory_bytes;
    double hertz; /* 0 if unknown */
    bool has_fabric;
};

static const char *find_info(hwloc_topology_t topology, const char *name)
{
    for (int depth = 0; depth < hwloc_topology_get_depth(topology); depth++) {
        const char *value = hwloc_obj_get_info_by_name(hwloc_get_obj_by_depth(topology, depth, 0), name);
        if (value)
            return value;
    }
    return "";
}

static double if_likely(double hertz)
{
    return hertz >= 1e7 && hertz <= 1e11 ? hertz : 0;
}

/* Kinds are listed from the most frugal to the fastest. */
static void read_core_kinds(hwloc_topology_t topology, struct node *node)
{
    unsigned count = 0;
    struct hwloc_info_s *infos = NULL;
    node->core_kinds = hwloc_cpukinds_get_nr(topology, 0);
    if (node->core_kinds > 0)
        hwloc_cpukinds_get_info(topology, (unsigned)node->core_kinds - 1, NULL, NULL, &count, &infos, 0);
    for (unsigned i = 0; i < count; i++)
        if (strcmp(infos[i].name, "FrequencyBaseMHz") == 0 ||
            (node->hertz == 0 && strcmp(infos[i].name, "FrequencyMaxMHz") == 0))
            node->hertz = if_likely(1e6 * strtod(infos[i].value, NULL));
}

static double hertz_in_model(const char *model)
{
    const char *at = strrchr(model, '@');
    char *unit = NULL;
    double amount = at ? strtod(at + 1, &unit) : 0;
    return unit && strstr(unit, "GHz") ? if_likely(1e9 * amount) : 0;
}

/* A host's name must fit in a hostfile, whose lines are cut at blanks and colons. */
static void read_name(hwloc_topology_t topology, struct node *node)
{
    const char *name = find_info(topology, "HostName");
    snprintf(node->name, sizeof node->name, "%s", *name ? name : "node");
    for (char *letter = node->name; *letter; letter++)
        if (!isalnum((unsigned char)*letter) && !strchr("-._", *letter))
            *letter = '_';
}

static void read_node(hwloc_topology_t topology, struct node *node)
{
    *node = (struct node){.cores = hwloc_get_nbobjs_by_type(topology, HWLOC_OBJ_CORE),
                          .threads = hwloc_get_nbobjs_by_type(topology, HWLOC_OBJ_PU),
                          .packages = hwloc_get_nbobjs_by_type(topology, HWLOC_OBJ_PACKAGE),
                          .memories = hwloc_get_nbobjs_by_type(topology, HWLOC_OBJ_NUMANODE),
                          .memory_bytes = hwloc_get_root_obj(topology)->total_memory};
    read_name(topology, node);
    const char *model = find_info(topology, "CPUModel");
    if (strlen(model) <= NAME_BYTES)
        snprintf(node->model, sizeof node->model, "%s", model);
    read_core_kinds(topology, node);
    if (hertz_in_model(node->model) > 0)
        node->hertz = hertz_in_model(node->model);
    for (hwloc_obj_t device = NULL; (device = hwloc_get_next_osdev(topology, device));)
        node->has_fabric |= device->attr->osdev.type == HWLOC_OBJ_OSDEV_OPENFABRICS;
}

/* `xml` is NULL for this machine. */
static bool discover(const char *xml, struct node *node)
{
    hwloc_topology_t topology;
    if (hwloc_topology_init(&topology) != 0)
        return false;
    bool good = hwloc_topology_set_flags(topology, HWLOC_TOPOLOGY_FLAG_INCLUDE_DISALLOWED) == 0 &&
                hwloc_topology_set_io_types_filter(topology, HWLOC_TYPE_FILTER_KEEP_IMPORTANT) == 0 &&
                (!xml || hwloc_topology_set_xmlbuffer(topology, xml, (int)strlen(xml) + 1) == 0) &&
                hwloc_topology_load(topology) == 0;
    if (good)
        read_node(topology, node);
    hwloc_topology_destroy(topology);
    return good && node->threads > 0;
}

/* hwloc aborts on some files that are inconsistent, so it runs in a process of its own. */
static bool discover_apart(const char *xml, struct node *node)
{
    int ends[2];
    pid_t child = pipe(ends) == 0 ? fork() : -1;
    if (child < 0)
        diag_fatal("cannot start a process: %s", strerror(errno));
    if (child == 0) {
        setrlimit(RLIMIT_CORE, &(struct rlimit){0});
        _exit(!discover(xml, node) || write(ends[1], node, sizeof *node) < 0);
    }
    close(ends[1]);
    bool good = read(ends[0], node, sizeof *node) == sizeof *node;
    close(ends[0]);
    waitpid(child, NULL, 0);
    return good;
}

/* hwloc's own parser takes only the layout that lstopo writes. For the caller to free. */
static char *as_lstopo_writes(const struct element *root)
{
    char *text = NULL;
    size_t length = 0;
    FILE *out = output_gather(&text, &length);
    fprintf(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<!DOCTYPE topology SYSTEM \"hwloc%s.dtd\">\n",
            markup_get(root, "version") ? "2" : "");
    markup_write_plainly(out, root);
    if (fclose(out) != 0)
        memory_exhausted(length);
    return text;
}

static bool import(const char *path, const struct element *root, struct node *node)
{
    if (!root || !markup_is(root, "topology"))
        return diag_error(root ? root->place : (struct place){path, 0},
                          "this is not a <topology>; write one with lstopo --of xml FILE");
    char *xml = as_lstopo_writes(root);
    bool good = discover_apart(xml, node);
    free(xml);
    return good || diag_error(root->place, "hwloc " HWLOC_VERSION " cannot read this topology; write it again with "
                                           "lstopo, and if that one is newer, with --export-xml-flags v2");
}

static bool read_file(const char *path, struct node *node)
{
    struct arena memory = {0};
    const struct element *document = markup_read(&memory, path, "topology");
    bool good = document && import(path, document->children, node);
    arena_clear(&memory);
    return good;
}

static void print_origins(FILE *out, const struct node *node, bool with_network)
{
    fprintf(out, "<!-- From hwloc: %s, %s, %s, %s, %.1f GiB of memory.\n\n",
            figure_of_count((uint64_t)node->cores, "core").text,
            figure_of_count((uint64_t)node->threads, "hardware thread").text,
            figure_of_count((uint64_t)node->packages, "package").text,
            figure_of_count((uint64_t)node->memories, "NUMA node").text, (double)node->memory_bytes / 0x1p30);
    fprintf(out, "     These are guesses, to be replaced by what you measure:\n");
    if (node->cores == 0)
        fputs("     core      one for each hardware thread\n", out);
    fprintf(out, "     speed     %g flops a cycle, at %s %g GHz%s\n", FLOPS_PER_CYCLE,
            node->hertz > 0 ? "the reported" : "an assumed", (node->hertz > 0 ? node->hertz : USUAL_HERTZ) / 1e9,
            node->core_kinds > 1 ? "; its cores differ, and all are taken for the fastest" : "");
    fputs("     loopback  a usual bandwidth and latency between two ranks of a node\n", out);
    if (with_network)
        fprintf(out, "     bw, lat   one switch of %s\n",
                node->has_fabric ? "100 Gbit/s, as there is an OpenFabrics device" : "10 Gbit/s Ethernet");
    fputs("-->\n", out);
}

static void print_processor(FILE *out, const struct node *node)
{
    double speed = FLOPS_PER_CYCLE * (node->hertz > 0 ? node->hertz : USUAL_HERTZ);
    fprintf(out, " speed=\"%s\" core=\"%d\"", figure(speed, QUANTITY_SPEED).text,
            node->cores > 0 ? node->cores : node->threads);
}

static void print_link(FILE *out, const char *bandwidth, const char *latency, struct link_figures link)
{
    fprintf(out, " %s=\"%s\" %s=\"%s\"", bandwidth, figure(link.bandwidth, QUANTITY_BANDWIDTH).text, latency,
            figure(link.latency, QUANTITY_TIME).text);
}

static void end_with_model(FILE *out, struct node *node, const char *tag, int indent)
{
    const char *model = text_trim(node->model);
    if (!*model) {
        fputs("/>\n", out);
        return;
    }
    fprintf(out, ">\n%*s<prop id=\"model\" value=\"", indent + 2, "");
    markup_write_value(out, model);
    fprintf(out, "\"/>\n%*s</%s>\n", indent, "", tag);
}

static void print_host(FILE *out, struct node *node)
{
    fprintf(out, "  <zone id=\"%s_zone\" routing=\"Full\">\n    <host id=\"%s\"", node->name, node->name);
    print_processor(out, node);
    end_with_model(out, node, "host", 4);
    fputs("    <link id=\"loopback\"", out);
    print_link(out, "bandwidth", "latency", USUAL_LOOPBACK);
    fprintf(out,
            " sharing_policy=\"FATPIPE\"/>\n"
            "    <route src=\"%s\" dst=\"%s\" symmetrical=\"NO\"><link_ctn id=\"loopback\"/></route>\n  </zone>\n",
            node->name, node->name);
}

static void print_cluster(FILE *out, struct node *node, uint64_t count)
{
    fprintf(out, "  <cluster id=\"cluster\" prefix=\"node-\" suffix=\"\" radical=\"0-%" PRIu64 "\"", count - 1);
    print_processor(out, node);
    fputs("\n          ", out);
    print_link(out, "bw", "lat", node->has_fabric ? USUAL_FABRIC : USUAL_ETHERNET);
    print_link(out, "loopback_bw", "loopback_lat", USUAL_LOOPBACK);
    end_with_model(out, node, "cluster", 2);
}

bool run_from_hwloc(struct request *request)
{
    const char *path = request->operands[0];
    struct node node = {0};
    if (path && !read_file(path, &node))
        return false;
    if (!path && !discover_apart(NULL, &node))
        return diag_error(NO_PLACE, "hwloc cannot examine this machine; see whether lstopo can");
    bool with_network = request->nodes > 1;
    fputs(PLATFORM_PROLOGUE, request->out);
    print_origins(request->out, &node, with_network);
    fputs("<platform version=\"4.1\">\n", request->out);
    if (with_network)
        print_cluster(request->out, &node, request->nodes);
    else
        print_host(request->out, &node);
    fputs("</platform>\n", request->out);
    diag_note("the speed and the links are guesses; the comment at the top says how they were made");
    return true;
}

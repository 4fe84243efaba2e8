#include "tools/platform/graphviz.h"

#include "tools/platform/figures.h"

#include <inttypes.h>
#include <stdlib.h>

/* Nodes are known by number, so that users' names are only ever labels: first the parts, then the links, and then the
 * hosts of clusters. The node of a zone or of an open cluster is its centre. */
struct drawing {
    FILE *out;
    const struct loaded *loaded;
    uint64_t fold_above;
    bool *folded; /* by number of part */
    struct map edges, drawn_links;
};

static uint32_t link_node(const struct drawing *drawing, const struct outline_link *link)
{
    return (uint32_t)(drawing->loaded->outline.parts.count + link->number);
}

static uint32_t host_node(const struct drawing *drawing, uint32_t host)
{
    const struct outline *outline = &drawing->loaded->outline;
    return (uint32_t)(outline->parts.count + outline->links.count + host);
}

static uint32_t gateway_node(const struct drawing *drawing, struct gateway gateway)
{
    const struct part *part = gateway.part;
    if (part->parent && drawing->folded[part->parent->number])
        return (uint32_t)part->parent->number;
    if (part->type == PART_CLUSTER && !drawing->folded[part->number] && gateway.index < part->host_count)
        return host_node(drawing, part->first_host + gateway.index);
    return (uint32_t)part->number;
}

/* In a label, Graphviz gives a meaning to backslashes and to entities. */
static void print_name(FILE *out, const char *name)
{
    for (; *name; name++) {
        if (*name == '"' || *name == '\\')
            fprintf(out, "\\%c", *name);
        else if (*name == '&')
            fputs("&amp;", out);
        else
            fputc((unsigned char)*name < ' ' ? ' ' : *name, out);
    }
}

static void draw_node(struct drawing *drawing, uint32_t node, const char *shape, const char *name, const char *details)
{
    fprintf(drawing->out, "  n%" PRIu32 " [shape=%s, label=\"", node, shape);
    print_name(drawing->out, name);
    fprintf(drawing->out, "%s%s\"];\n", *details ? "\\n" : "", details);
}

/* Returns whether it is a new one. */
static bool add_edge(struct drawing *drawing, uint32_t a, uint32_t b)
{
    uint64_t key = a < b ? map_pair(a, b) : map_pair(b, a);
    if (a == b || map_get(&drawing->edges, key))
        return false;
    map_add(&drawing->edges, key, drawing);
    return true;
}

static void draw_edge(struct drawing *drawing, uint32_t a, uint32_t b)
{
    if (add_edge(drawing, a, b))
        fprintf(drawing->out, "  n%" PRIu32 " -- n%" PRIu32 ";\n", a, b);
}

static uint32_t draw_link(struct drawing *drawing, const struct outline_link *link)
{
    if (!map_get(&drawing->drawn_links, link->number)) {
        map_add(&drawing->drawn_links, link->number, drawing);
        draw_node(drawing, link_node(drawing, link), "ellipse", link->name, figure_of_link(link->figures).text);
    }
    return link_node(drawing, link);
}

static bool holds_zones(const struct part *zone)
{
    for (size_t i = 0; i < zone->members.count; i++)
        if (zone->members.items[i]->kind)
            return true;
    return false;
}

static bool is_to_fold(const struct drawing *drawing, const struct part *part)
{
    if (part->type == PART_CLUSTER && !part->is_flat)
        return true;
    return part->host_count > drawing->fold_above && !holds_zones(part);
}

static void draw_folded(struct drawing *drawing, const struct part *part)
{
    struct figure hosts = figure_of_count(part->host_count, "host");
    char *details = part->type == PART_ZONE
                        ? xformat("%s, %s", part->kind, hosts.text)
                        : xformat("%s, %s\\n%s\\n%s", part->kind, hosts.text, figure_of_processor(part).text,
                                  figure_of_link(part->cluster_links[CLUSTER_CABLE]).text);
    drawing->folded[part->number] = true;
    draw_node(drawing, (uint32_t)part->number, "box3d", part->name, details);
    free(details);
}

static void draw_flat_cluster(struct drawing *drawing, const struct part *cluster)
{
    struct link_figures backbone = cluster->cluster_links[CLUSTER_BACKBONE];
    char *details = xformat("cables: %s%s%s", figure_of_link(cluster->cluster_links[CLUSTER_CABLE]).text,
                            backbone.bandwidth > 0 ? "\\nbackbone: " : "",
                            backbone.bandwidth > 0 ? figure_of_link(backbone).text : "");
    draw_node(drawing, (uint32_t)cluster->number, "hexagon", "switch", details);
    free(details);
    for (uint32_t host = cluster->first_host; host < cluster->first_host + cluster->host_count; host++) {
        char *name = platform_host_name(drawing->loaded->platform, host);
        draw_node(drawing, host_node(drawing, host), "box", name, figure_of_processor(cluster).text);
        draw_edge(drawing, host_node(drawing, host), (uint32_t)cluster->number);
        free(name);
    }
}

static void draw_star(struct drawing *drawing, const struct part *zone)
{
    uint32_t centre = zone->backbone ? draw_link(drawing, zone->backbone) : (uint32_t)zone->number;
    if (!zone->backbone)
        draw_node(drawing, centre, "point", "", "");
    for (size_t i = 0; i < zone->members.count; i++) {
        const struct part *member = zone->members.items[i];
        const struct outline_link *links[] = {member->up, member->down};
        for (size_t way = 0; member->gateway.part && way < COUNT_OF(links); way++) {
            uint32_t middle = links[way] ? draw_link(drawing, links[way]) : centre;
            draw_edge(drawing, gateway_node(drawing, member->gateway), middle);
            draw_edge(drawing, middle, centre);
        }
    }
}

static void draw_route(struct drawing *drawing, const struct outline_route *route)
{
    uint32_t here = gateway_node(drawing, route->exit);
    for (size_t i = 0; i < route->route->links.count; i++) {
        uint32_t next = draw_link(drawing, outline_link_of(&drawing->loaded->outline, route->route->links.items[i]));
        draw_edge(drawing, here, next);
        here = next;
    }
    draw_edge(drawing, here, gateway_node(drawing, route->entry));
}

static void draw_part(struct drawing *drawing, const struct part *part);

static void draw_frame(struct drawing *drawing, const struct part *part)
{
    fprintf(drawing->out, "  subgraph cluster_%zu {\n  label=\"", part->number);
    print_name(drawing->out, part->name);
    fprintf(drawing->out, " (%s)\";\n", part->kind);
    if (part->type == PART_CLUSTER)
        draw_flat_cluster(drawing, part);
    for (size_t i = 0; i < part->members.count; i++)
        draw_part(drawing, part->members.items[i]);
    if (part->type == PART_ZONE && part->joining == JOINED_AT_CENTRE)
        draw_star(drawing, part);
    for (size_t i = 0; i < part->routes.count; i++)
        draw_route(drawing, &part->routes.items[i]);
    fputs("  }\n", drawing->out);
}

static void draw_part(struct drawing *drawing, const struct part *part)
{
    if (part->type == PART_HOST)
        draw_node(drawing, (uint32_t)part->number, "box", part->name, figure_of_processor(part).text);
    else if (part->type == PART_ROUTER)
        draw_node(drawing, (uint32_t)part->number, "diamond", part->name, "");
    else if (is_to_fold(drawing, part))
        draw_folded(drawing, part);
    else
        draw_frame(drawing, part);
}

void print_graphviz(FILE *out, const struct loaded *loaded, uint64_t fold_above)
{
    struct drawing drawing = {out, loaded, fold_above, .folded = xcalloc(loaded->outline.parts.count, sizeof(bool))};
    fputs("graph platform {\n  rankdir=LR;\n  node [fontsize=10];\n", out);
    draw_part(&drawing, loaded->outline.parts.items[0]);
    fputs("}\n", out);
    free(drawing.folded);
    map_clear(&drawing.edges, NULL);
    map_clear(&drawing.drawn_links, NULL);
}

/* Names, words and units as version 4.1 spells them, and what it no longer has. */
#include "kernel/base/text.h"
#include "kernel/platform/link_names.h"
#include "tools/platform/upgrading.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

struct renaming {
    const char *old, *new;
};

/* Tags and attributes that are not in this table are in lower case, with underscores. */
static const struct renaming NAMES[] = {
    {"AS", "zone"},
    {"ASroute zoneRoute", "zoneRoute"},
    {"bypassRoute", "bypassRoute"},
    {"bypassASroute bypassZoneRoute", "bypassZoneRoute"},
    {"link:ctn", "link_ctn"},
    {"trace:connect", "trace_connect"},
    {"process", "actor"},
    {"power", "speed"},
    {"availability_file", "speed_file"},
    {0},
};

/* The values of WORD_ATTRIBUTES that are not in this table are in upper case, with underscores. */
static const char WORD_ATTRIBUTES[] = "sharing_policy bb_sharing_policy symmetrical direction topology kind routing";
static const struct renaming WORDS[] = {
    {"FULLDUPLEX", "SPLITDUPLEX"},
    {"POWER", "SPEED"},
    {"Full", "Full"},
    {"Floyd", "Floyd"},
    {"Dijkstra", "Dijkstra"},
    {"DijkstraCache", "DijkstraCache"},
    {"Cluster", "Cluster"},
    {"Vivaldi", "Vivaldi"},
    {0},
};

static const char SPEED_UNITS[] = "f kf Mf Gf Tf Pf Ef Zf Yf";
static const struct {
    const char *attributes;
    enum quantity quantity;
    const char *units; /* the first is that of a bare number */
} AMOUNTS[] = {
    {"speed", QUANTITY_SPEED, SPEED_UNITS},
    {"latency lat bb_lat loopback_lat", QUANTITY_TIME, "s ms us ns ps m h d w"},
    {"bandwidth bw bb_bw loopback_bw limiter_link bw_in bw_out read_bw write_bw", QUANTITY_BANDWIDTH,
     "Bps kBps MBps GBps TBps PBps KiBps MiBps GiBps TiBps PiBps bps kbps Mbps Gbps Tbps Pbps Kibps Mibps Gibps Tibps"},
};

static const char COMPACT_ATTRIBUTES[] = "radical core pstate topo_parameters";
static const char GONE_ELEMENTS[] = "storage storage_type mount mstorage random model_prop gpu";
static const char GONE_ATTRIBUTES[] = "action interference_send interference_recv interference_send_recv "
                                      "max_outgoing_rate impact_on_src impact_on_dst impact_on_src_with_other_recv "
                                      "impact_on_dst_with_other_send";
static const char GONE_KEYS[] = "network/coordinates network/sender-gap";
static const char KEYS_SIMGRID_LACKS[] =
    "smpi/free-self-exchange smpi/omp-barrier smpi/poll-patience smpi/poll-limit smpi/placement smpi/debug-rank "
    "smpi/barrier-collectives network/keep-first-bandwidth network/cluster-loopback network/cluster-fatpipe "
    "smpi/computation-scale smpi/sample-runs smpi/sample-precision smpi/sample-error smpi/sample-scope "
    "smpi/sample-charge smpi/sample-first-touch smpi/fold-onto smpi/spawn smpi/io-bandwidth smpi/io-latency "
    "smpi/handshake smpi/progress smpi/ordered smpi/interface-queue smpi/send-buffer smpi/skew smpi/limit-bursts "
    "network/crosstraffic-share network/message-latency network/local-latency network/local-bandwidth-factor "
    "smpi/coll-rules smpi/coll-trace smpi/gatherv smpi/scatterv smpi/scan smpi/exscan "
    "smpi/analyze smpi/local-in-turn random/seed contexts/stats contexts/parallel-threshold";
static const char CHOICES_SIMGRID_LACKS[] =
    "contexts/factory:assembly contexts/synchro:busy-wait "
    "smpi/gather:flat smpi/scatter:flat smpi/allgather:flat smpi/allgatherv:flat smpi/reduce:flat "
    "smpi/alltoall:scattered smpi/alltoall:pairwise smpi/alltoall:swap smpi/alltoallv:flat smpi/alltoallv:scattered "
    "smpi/alltoallv:swap smpi/reduce_scatter:through_root smpi/reduce_scatter:redscatter smpi/barrier:linear "
    "smpi/bcast:binomial smpi/bcast:knomial smpi/bcast:binary smpi/bcast:chain smpi/allgatherv:NTSLR "
    "smpi/alltoall:swap_outwards smpi/alltoallv:swap_outwards smpi/alltoallv:sparse smpi/alltoallv:shifted "
    "smpi/allreduce:through_root smpi/allreduce:linear smpi/allreduce:rab_long_tail smpi/allreduce:two_level "
    "smpi/bcast:two_level smpi/bcast:two_level_home_first smpi/reduce:two_level smpi/reduce:two_level_home_last";
static const char SINGLE_FACTOR_KEYS[] = "network/latency-factor network/bandwidth-factor";

static const char *respell(struct upgrade *upgrade, const char *word, const struct renaming *table, int (*recase)(int))
{
    for (; table->old; table++)
        if (text_word_index(table->old, word) >= 0)
            return table->new;
    char *copy = arena_copy_text(&upgrade->memory, word);
    for (char *letter = copy; *letter; letter++)
        *letter = (char)(*letter == '-' ? '_' : recase((unsigned char)*letter));
    return copy;
}

/* The shortest that reads back as the same number. For the caller to free. */
static char *exact_number(double value)
{
    char *text = xformat("%.15g", value);
    if (strtod(text, NULL) == value)
        return text;
    free(text);
    return xformat("%.17g", value);
}

/* Keeps the digits as written, if a unit of the list gives them the same value. For the caller to free. */
static char *respell_amount(const char *text, double share, enum quantity quantity, const char *units)
{
    char *end;
    text += strspn(text, BLANKS);
    double value = units_read(text, quantity).value * share;
    (void)strtod(text, &end);
    for (const char *unit = units; *unit; unit += strspn(unit, " ")) {
        int length = (int)strcspn(unit, " ");
        char *candidate = xformat("%.*s%.*s", (int)(end - text), text, length, unit);
        if (units_read(candidate, quantity).value == value)
            return candidate;
        free(candidate);
        unit += length;
    }
    char *number = exact_number(value);
    char *amount = xformat("%s%.*s", number, (int)strcspn(units, " "), units);
    free(number);
    return amount;
}

/* A speed may be a list. */
static const char *respell_amounts(struct upgrade *upgrade, const char *list, double share, size_t row)
{
    ARRAY_OF(char) result = {0};
    for (char *rest = arena_copy_text(&upgrade->memory, list); rest;) {
        char *amount = respell_amount(strsep(&rest, ","), share, AMOUNTS[row].quantity, AMOUNTS[row].units);
        for (const char *letter = amount; *letter; letter++)
            ARRAY_PUSH(result, *letter);
        ARRAY_PUSH(result, rest ? ',' : '\0');
        free(amount);
    }
    return upgrade_keep(upgrade, result.items);
}

/* Leaves one space between words, or none. */
static const char *tighten(struct upgrade *upgrade, const char *text, bool spaced)
{
    char *result = text_trim(arena_copy_text(&upgrade->memory, text));
    char *out = result;
    for (const char *in = result; *in; in++)
        if (!strchr(BLANKS, *in) || (spaced && !strchr(BLANKS, in[1])))
            *out++ = *in;
    *out = '\0';
    return result;
}

static const char *respell_value(struct upgrade *upgrade, const struct attribute *attribute, double speed_share)
{
    const char *name = attribute->name;
    for (size_t row = 0; row < COUNT_OF(AMOUNTS); row++)
        if (text_word_index(AMOUNTS[row].attributes, name) >= 0)
            return respell_amounts(upgrade, attribute->value, AMOUNTS[row].quantity == QUANTITY_SPEED ? speed_share : 1,
                                   row);
    if (text_word_index(GONE_ATTRIBUTES, name) >= 0)
        return NULL;
    if (strcmp(name, "routing") == 0 && text_same_name(attribute->value, "None"))
        return "None";
    if (text_word_index(WORD_ATTRIBUTES, name) >= 0)
        return respell(upgrade, attribute->value, WORDS, toupper);
    if (text_word_index(COMPACT_ATTRIBUTES, name) >= 0 || strcmp(name, "coordinates") == 0)
        return tighten(upgrade, attribute->value, strcmp(name, "coordinates") == 0);
    if (strcmp(name, "periodicity") == 0 && !units_read(attribute->value, QUANTITY_TIME).bare)
        return upgrade_keep(upgrade, exact_number(units_read(attribute->value, QUANTITY_TIME).value));
    return attribute->value;
}

/* Returns the factor that it leaves to be put into the speed. A profile is a factor on the whole speed. */
static double take_availability(struct upgrade *upgrade, struct element *host)
{
    const char *availability = markup_get(host, "availability");
    double share = availability ? units_read(availability, QUANTITY_NUMBER).value : 1;
    if (share != 1 && (markup_get(host, "speed_file") || upgrade->has_speed_traces)) {
        upgrade_warn(upgrade, host, "version 4.1 has no availability for the time before a profile starts");
        return 1;
    }
    markup_remove(host, "availability");
    return share;
}

static void settle_states(struct upgrade *upgrade, struct element *element)
{
    const char *state = markup_get(element, "state");
    if (state && text_same_name(state, "ON"))
        markup_remove(element, "state");
    else if (state)
        upgrade_warn(upgrade, element, "version 4.1 has no state=\"OFF\"");
    if (markup_is(element, "cluster") && (markup_get(element, "speed_file") || markup_get(element, "state_file")))
        upgrade_warn(upgrade, element, "version 4.1 has no profile files for a cluster");
}

static void supply(struct upgrade *upgrade, struct element *element, const char *tag, const char *name,
                   const char *value)
{
    if (markup_is(element, tag) && !markup_get(element, name))
        markup_set(&upgrade->memory, element, name, value);
}

static void write_out_defaults(struct upgrade *upgrade, struct element *element)
{
    supply(upgrade, element, "link", "latency", "0s");
    supply(upgrade, element, "trace", "periodicity", "-1");
    if (upgrade->from_version_2) {
        supply(upgrade, element, "route zoneRoute", "symmetrical", "NO");
        supply(upgrade, element, "cluster", "sharing_policy", "SHARED");
    }
    if (markup_is(element, "bypassRoute") && (markup_get(element, "gw_src") || markup_get(element, "gw_dst"))) {
        element->name = "bypassZoneRoute";
        supply(upgrade, element, element->name, "gw_src", markup_get(element, "src"));
        supply(upgrade, element, element->name, "gw_dst", markup_get(element, "dst"));
    }
    /* Only a link that is not split is found by its bare name. */
    if (markup_is(element, "link_ctn") && platform_find_link(upgrade->original->platform, markup_get(element, "id")))
        markup_remove(element, "direction");
}

static const struct option *find_option(const struct options *options, const char *key)
{
    for (size_t i = 0; i < options->slots.count; i++) {
        const struct option *option = options->slots.items[i].option;
        if (text_same_name(option->name, key) || (option->aliases && text_word_index(option->aliases, key) >= 0))
            return option;
    }
    return NULL;
}

static const char *word_at(struct upgrade *upgrade, const char *list, int index)
{
    for (; index > 0; index--)
        list += strcspn(list, " ") + 1;
    return upgrade_keep(upgrade, xformat("%.*s", (int)strcspn(list, " "), list));
}

/* In multiples of `unit`, which is what a bare number counts. A size may have to be read as an integer. */
static const char *without_unit(struct upgrade *upgrade, const char *text, enum quantity quantity, double unit)
{
    struct reading reading = units_read(text, quantity);
    if (reading.problem || (reading.bare && quantity != QUANTITY_SIZE))
        return tighten(upgrade, text, true);
    return upgrade_keep(upgrade, exact_number(reading.bare ? reading.value : reading.value / unit));
}

/* Gives each entry all of its fields, with no units. */
static const char *respell_table(struct upgrade *upgrade, const char *table, bool of_costs)
{
    const char *result = "";
    for (char *rest = arena_copy_text(&upgrade->memory, table); rest;) {
        char *entry = text_trim(strsep(&rest, ";"));
        if (!*entry)
            continue;
        const char *size = strchr(entry, ':') ? without_unit(upgrade, strsep(&entry, ":"), QUANTITY_SIZE, 1) : "0";
        const char *value = without_unit(upgrade, strsep(&entry, ":"), of_costs ? QUANTITY_TIME : QUANTITY_NUMBER, 1);
        result = upgrade_keep(upgrade, xformat("%s%s%s:%s", result, *result ? ";" : "", size, value));
        if (of_costs)
            result = upgrade_keep(
                upgrade, xformat("%s:%s", result, entry ? without_unit(upgrade, entry, QUANTITY_TIME, 1) : "0"));
    }
    return result;
}

/* The value may be a bad one, if the command line kept the reader from looking at it. */
static const char *respell_option_value(struct upgrade *upgrade, const struct option *option, const char *value)
{
    static const char FLAGS[] = "no yes off on false true";
    const char *words = option->choices ? option->choices : FLAGS;
    int word = text_word_index(words, value);
    if (word >= 0 && option->type != OPTION_TEXTS)
        return word_at(upgrade, words, word);
    if (text_word_index(SINGLE_FACTOR_KEYS, option->name) >= 0)
        return tighten(upgrade, value, true);
    if (option->type == OPTION_FACTORS || option->type == OPTION_COSTS)
        return respell_table(upgrade, value, option->type == OPTION_COSTS);
    if (option->type != OPTION_AMOUNT || units_read(value, option->quantity).problem)
        return value;
    if (option->quantity == QUANTITY_SPEED)
        return upgrade_keep(upgrade, respell_amount(value, 1, QUANTITY_SPEED, SPEED_UNITS));
    return without_unit(upgrade, value, option->quantity, option->bare_unit != 0 ? option->bare_unit : 1);
}

static void warn_of_setting(struct upgrade *upgrade, const struct element *setting, const char *key, const char *value)
{
    if (text_word_index(KEYS_SIMGRID_LACKS, key) >= 0)
        upgrade_warn(upgrade, setting, upgrade_keep(upgrade, xformat("SimGrid 3.32 has no option %s", key)));
    else if (text_word_index(CHOICES_SIMGRID_LACKS, upgrade_keep(upgrade, xformat("%s:%s", key, value))) >= 0)
        upgrade_warn(upgrade, setting, upgrade_keep(upgrade, xformat("SimGrid 3.32 has no '%s' for %s", value, key)));
    else if (text_word_index(SINGLE_FACTOR_KEYS, key) >= 0 && strchr(value, ':'))
        upgrade_warn(upgrade, setting, upgrade_keep(upgrade, xformat("SimGrid 3.32 takes no table for %s", key)));
    else if (strcmp(key, "network/model") == 0 && strcmp(value, "Constant") == 0 &&
             upgrade->original->outline.links.count > 0)
        upgrade_warn(upgrade, setting, "this platform has links, and its Constant model has none");
}

static void respell_setting(struct upgrade *upgrade, struct element *setting)
{
    const struct option *option = find_option(&upgrade->settings->options, markup_get(setting, "id"));
    if (!option)
        return;
    /* SimGrid took up these names only after 3.32, and still knows the older ones. */
    bool too_new = strncmp(option->name, "precision/", strlen("precision/")) == 0;
    markup_set(&upgrade->memory, setting, "id", too_new ? word_at(upgrade, option->aliases, 0) : option->name);
    const char *value = respell_option_value(upgrade, option, markup_get(setting, "value"));
    markup_set(&upgrade->memory, setting, "value", value);
    bool says_nothing = text_word_index("auto selector", value) >= 0 && text_same_name(value, option->initial);
    setting->commented_out = says_nothing || text_word_index(GONE_KEYS, option->name) >= 0;
    if (!setting->commented_out)
        warn_of_setting(upgrade, setting, option->name, value);
}

void upgrade_spelling(struct upgrade *upgrade, struct element *element)
{
    if (markup_is(element, GONE_ELEMENTS))
        element->commented_out = true;
    if (!element->name || element->commented_out)
        return;
    element->name = respell(upgrade, element->name, NAMES, tolower);
    for (struct attribute *attribute = element->attributes; attribute; attribute = attribute->next)
        attribute->name = respell(upgrade, attribute->name, NAMES, tolower);
    /* The reader has not looked inside these. */
    if (markup_is(element, "actor"))
        return;
    double speed_share = take_availability(upgrade, element);
    for (struct attribute *attribute = element->attributes; attribute; attribute = attribute->next)
        if (attribute->value)
            attribute->value = respell_value(upgrade, attribute, speed_share);
    settle_states(upgrade, element);
    write_out_defaults(upgrade, element);
    for (struct element *child = element->children; child; child = child->next) {
        upgrade_spelling(upgrade, child);
        if (markup_is(element, "config") && markup_is(child, "prop"))
            respell_setting(upgrade, child);
    }
}

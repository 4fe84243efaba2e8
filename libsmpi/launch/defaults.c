#include "libsmpi/launch/defaults.h"

#include "kernel/base/text.h"
#include "libsmpi/job/habits.h"
#include "libsmpi/loader/interfaces.h"
#include "libsmpi/process/process.h"

#include <stdlib.h>
#include <string.h>

static const char SELECTOR_KEY[] = "smpi/coll-selector";
static const char EAGER_KEY[] = "smpi/async-small-thresh";
static const char DETACHED_KEY[] = "smpi/send-is-detached-thresh";
/* Any of these settles the protocol. Factors that were measured have the time of a handshake in them. */
static const char *const SETTLING_KEYS[] = {"smpi/handshake", "smpi/lat-factor", "smpi/bw-factor",
                                            "network/latency-factor", "network/bandwidth-factor"};

static struct options *options;
/* Of the first rank, and of the first that is elsewhere, if one is. */
static uint32_t hosts[2];

static enum option_origin origin_of(const char *key)
{
    return options_find(options, key)->origin;
}

/* It takes over `value`. */
static void set_default(void *table, const char *key, char *value)
{
    options_set(table, key, value, ORIGIN_DEFAULT, NO_PLACE);
    free(value);
}

static bool protocol_is_settled(void)
{
    for (size_t i = 0; i < COUNT_OF(SETTLING_KEYS); i++)
        if (origin_of(SETTLING_KEYS[i]) != ORIGIN_DEFAULT)
            return true;
    return origin_of(EAGER_KEY) == ORIGIN_PRESET;
}

static void follow_protocol(enum library library)
{
    double latency = hosts[0] == hosts[1] ? 0 : network_quote(job.engine.network, hosts[0], hosts[1], 1).delay;
    struct habits habits = habits_of(library, latency);
    habits_spell(&habits.protocol, set_default, options);
    if (origin_of(EAGER_KEY) != ORIGIN_DEFAULT || origin_of(DETACHED_KEY) != ORIGIN_DEFAULT)
        return;
    set_default(options, EAGER_KEY, xstrdup("auto"));
    set_default(options, DETACHED_KEY, xformat("%.0f", habits.rendezvous_limit));
}

static void check_calibration(const struct interface *interface, enum library library)
{
    const struct option_slot *slot = options_find(options, SELECTOR_KEY);
    enum library other = library == LIBRARY_MPICH ? LIBRARY_OPEN_MPI : LIBRARY_MPICH;
    if (slot->origin == ORIGIN_FILE &&
        *(const int *)slot->value == text_word_index(slot->option->choices, habits_selector(other)))
        diag_warning(NO_PLACE,
                     "the platform was calibrated for another library than %s (its %s is %s), and its settings hold; "
                     "calibrate it with the program's",
                     interface->name, SELECTOR_KEY, habits_selector(other));
}

/* Returns how a sentence on what it took ends. */
static const char *follow(const struct interface *interface)
{
    static const char *const endings[2][2] = {{"", ", with its protocol"},
                                              {", with its collectives", ", with its collectives and its protocol"}};
    enum library library = (enum library)text_word_index(LIBRARY_NAMES, interface->library);
    bool takes_protocol = !protocol_is_settled();
    if (takes_protocol)
        follow_protocol(library);
    set_default(options, SELECTOR_KEY, xstrdup(habits_selector(library)));
    check_calibration(interface, library);
    return endings[origin_of(SELECTOR_KEY) == ORIGIN_DEFAULT][takes_protocol];
}

static void announce(const char *name, const struct interface *interface, bool sets_defaults)
{
    const char *ending = sets_defaults && interface->library ? follow(interface) : "";
    diag_note("%s was built for %s; smpi takes its place%s", basename(name), interface->name, ending);
}

/* They are read again, and the rank may have left smpirun's folder. */
static void anchor_rule_files(void)
{
    struct option_texts *files = &job.config.collectives.rule_files;
    for (char **path = files->list.items; path < files->list.items + files->list.count; path++) {
        char *given = *path;
        *path = *given && *given != '/' ? xformat("%s/%s", job.directory, given) : xstrdup(given);
        free(given);
    }
}

/* The ranks of another program may be using MPI already. */
static void follow_plugin(const char *name, const struct interface *interface)
{
    bool is_alone = !first_program->next_executable;
    announce(name, interface, is_alone);
    if (!is_alone)
        return;
    anchor_rule_files();
    if (!job_complete_messaging(&job.config))
        diag_exit(EXIT_FAILURE);
}

void defaults_follow_library(struct options *table, const struct placement *placement)
{
    options = table;
    hosts[0] = hosts[1] = placement->hosts[0];
    for (uint32_t i = 1; i < placement->ranks && hosts[1] == hosts[0]; i++)
        hosts[1] = placement->hosts[i];
    plugins_note_interface = follow_plugin;
    bool is_first = true;
    for (const struct program *program = first_program; program; program = program->next_executable) {
        if (program->interface)
            announce(program->modules.items[0].file->path, program->interface, is_first);
        is_first &= !program->interface || !program->interface->library;
    }
}

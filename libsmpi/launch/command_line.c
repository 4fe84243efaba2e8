#include "libsmpi/launch/command_line.h"

#include "collectives/help.h"
#include "kernel/base/text.h"
#include "kernel/engine/config.h"
#include "libsmpi/launch/executables.h"

#include <stdlib.h>
#include <string.h>

/* A link of 10 Gbit/s Ethernet, in byte/s and seconds. */
static const double BUILT_IN_BANDWIDTH = 1.25e9;
static const double BUILT_IN_LATENCY = 2e-6;

struct flag {
    const char *names; /* separated by spaces; each takes one dash or two */
    const char *value; /* what it takes, or NULL */
    bool (*take)(struct command_line *line, const char *value);
    const char *help;
    const char *fixed; /* the value of a flag that takes none */
};

static bool take_ranks(struct command_line *line, const char *value)
{
    uint64_t ranks = 0;
    if (!text_to_count(value, RANK_LIMIT, &ranks) || ranks == 0)
        return diag_error(NO_PLACE, "-np: '%s' is not a number of ranks; give one from 1 to %d", value, RANK_LIMIT);
    line->placement.ranks = (uint32_t)ranks;
    return true;
}

static bool take_directory(struct command_line *line, const char *value)
{
    line->directory = executables_folder(value);
    return line->directory || diag_error(NO_PLACE, "-wdir: there is no folder '%s'; make it, or check its name", value);
}

static bool take_platform(struct command_line *line, const char *value)
{
    line->placement.platform_path = value;
    return true;
}

static bool take_hostfile(struct command_line *line, const char *value)
{
    line->placement.hostfile_path = value;
    return true;
}

static bool take_link_value(const char *flag, const char *text, enum quantity quantity, double *value)
{
    struct reading reading = units_read(text, quantity);
    *value = reading.value;
    if (reading.problem)
        return diag_error(NO_PLACE, "%s: '%s' %s", flag, text, reading.problem);
    if (reading.bare && reading.value != 0)
        diag_warning(NO_PLACE, "%s: '%s' has no unit, and is taken in %s", flag, text, units_base_name(quantity));
    return true;
}

static bool take_bandwidth(struct command_line *line, const char *value)
{
    line->shapes_built_in_cluster = true;
    return take_link_value("-bandwidth", value, QUANTITY_BANDWIDTH, &line->placement.bandwidth);
}

static bool take_latency(struct command_line *line, const char *value)
{
    line->shapes_built_in_cluster = true;
    return take_link_value("-latency", value, QUANTITY_TIME, &line->placement.latency);
}

static bool take_settings(struct command_line *line, const char *value)
{
    return options_set_list(line->options, value);
}

static bool take_debug_rank(struct command_line *line, const char *value)
{
    return options_set(line->options, "smpi/debug-rank", value, ORIGIN_COMMAND_LINE, NO_PLACE);
}

static bool take_rule_file(struct command_line *line, const char *value)
{
    return options_set(line->options, "smpi/coll-rules", value, ORIGIN_COMMAND_LINE, NO_PLACE);
}

static bool take_preset(struct command_line *line, const char *value)
{
    return options_apply_preset(line->options, value);
}

static bool take_log(struct command_line *line, const char *value)
{
    (void)line;
    options_set_log(value);
    return true;
}

static bool take_map(struct command_line *line, const char *value)
{
    (void)value;
    line->shows_map = true;
    return true;
}

static bool take_wrapper(struct command_line *line, const char *value)
{
    line->wrapper = value;
    return true;
}

static bool take_names(const char *flag, const char *value, struct option_texts *names)
{
    char *copy = xstrdup(value);
    size_t count = names->list.count;
    for (char *rest = copy; rest;) {
        const char *name = text_trim(strsep(&rest, ",\n"));
        if (*name)
            ARRAY_PUSH(names->list, xstrdup(name));
    }
    free(copy);
    return names->list.count > count || diag_error(NO_PLACE, "%s needs a name; give one, or several with commas", flag);
}

static bool take_sampled(struct command_line *line, const char *value)
{
    return take_names("-sample", value, &line->sampling.functions);
}

static bool take_save_path(struct command_line *line, const char *value)
{
    line->sampling.save_path = value;
    return true;
}

static bool take_load_path(struct command_line *line, const char *value)
{
    line->sampling.load_path = value;
    return true;
}

static bool take_fold_size(struct command_line *line, const char *value)
{
    struct reading reading = units_read(value, QUANTITY_SIZE);
    line->folding.least_bytes = reading.value;
    if (reading.problem)
        return diag_error(NO_PLACE, "-fold: '%s' %s", value, reading.problem);
    return reading.value >= PAGE_BYTES ||
           diag_error(NO_PLACE, "-fold: '%s' is less than a page, which saves nothing; give 4KiB or more", value);
}

static bool take_folded(struct command_line *line, const char *value)
{
    return take_names("-fold-also", value, &line->folding.also);
}

static bool take_unfolded(struct command_line *line, const char *value)
{
    return take_names("-fold-except", value, &line->folding.except);
}

static bool take_advise(struct command_line *line, const char *value)
{
    (void)value;
    line->advises = true;
    line->folding.surveys = true;
    return true;
}

static bool take_nothing(struct command_line *line, const char *value)
{
    (void)line, (void)value;
    return true;
}

static bool take_with_warning(struct command_line *line, const char *warning)
{
    (void)line;
    diag_warning(NO_PLACE, "%s", warning);
    return true;
}

static bool refuse(struct command_line *line, const char *reason)
{
    (void)line;
    return diag_error(NO_PLACE, "%s", reason);
}

static bool print_text(struct command_line *line, const char *text)
{
    (void)line;
    puts(text);
    diag_exit(EXIT_SUCCESS);
}

static bool print_options(struct command_line *line, const char *value)
{
    (void)value;
    options_print_help(line->options, stdout);
    diag_exit(EXIT_SUCCESS);
}

static bool print_algorithms(struct command_line *line, const char *value)
{
    (void)line, (void)value;
    collective_print_help(stdout);
    diag_exit(EXIT_SUCCESS);
}

static bool print_rules(struct command_line *line, const char *value)
{
    (void)line;
    diag_exit(collective_print_selector(value, stdout) ? EXIT_SUCCESS : EXIT_FAILURE);
}

static bool print_usage(struct command_line *line, const char *value);

/* clang-format off */
static const struct flag FLAGS[] = {
    {"np n", "N", take_ranks, .help = "the number of ranks; by default one for each hostfile entry, or for each core"},
    {"platform", "FILE", take_platform, .help = "the simulated machine, in SimGrid's XML; by default a built-in cluster"},
    {"hostfile machinefile f", "FILE", take_hostfile, .help = "the host of each rank, one a line"},
    {"wdir", "FOLDER", take_directory, .help = "where the ranks of this program start"},
    {"cfg", "KEY:VALUE", take_settings, .help = "set an option; --cfg=... may also follow the program's name"},
    {"compat", "simgrid", take_preset, .help = "use SimGrid's defaults, to reproduce its results"},
    {"coll-rules", "FILE", take_rule_file, .help = "choose the algorithms of collectives by these rules"},
    {"bandwidth", "B", take_bandwidth, .help = "the bandwidth of the built-in cluster's links, such as 10Gbps"},
    {"latency", "L", take_latency, .help = "their latency, such as 2us"},
    {"advise", NULL, take_advise, .help = "list the costliest functions and largest arrays, and the flags to try"},
    {"sample", "NAMES", take_sampled, .help = "run these functions a few times, then only charge their time"},
    {"save-samples", "FILE", take_save_path, .help = "keep the samples"},
    {"load-samples", "FILE", take_load_path, .help = "use kept samples, and run none of their bursts"},
    {"fold", "SIZE", take_fold_size, .help = "let all ranks share one copy of each array this large, such as 16MiB"},
    {"fold-also", "NAMES", take_folded, .help = "fold these arrays whatever their size: static ones by name, others by FILE:LINE"},
    {"fold-except", "NAMES", take_unfolded, .help = "never fold these"},
    {"map", NULL, take_map, .help = "show the host of each rank"},
    {"quiet q", NULL, take_log, "show only warnings and errors", "root.thres:warning"},
    {"log", "SPEC", take_log, .help = "root.thres:warning or root.thres:critical hides lesser messages"},
    {"analyze", NULL, take_settings, "check types, send buffers and leaked handles, and end with the simulated time", "smpi/analyze:yes,smpi/display-timing:yes"},
    {"stats", NULL, take_settings, "end with the sizes of rounds, and where real time went", STATS_SETTING},
    {"wrapper", "COMMAND", take_wrapper, .help = "run the simulator under this command"},
    {"gdb", NULL, take_wrapper, "run it under gdb, which sees the rank that -debug-rank names",
     "gdb -q -ex 'set breakpoint pending on' -ex 'handle SIGSYS SIG62 SIG63 nostop noprint pass' --args"},
    {"debug-rank", "RANK", take_debug_rank, .help = "the rank whose code and globals a debugger sees; 0 by default"},
    {"lldb", NULL, take_wrapper, .fixed = "lldb --"},
    {"vgdb", NULL, take_wrapper, .fixed = "valgrind --vgdb=yes --vgdb-error=0"},
    {"help-cfg", NULL, print_options, .help = "list the options"},
    {"help-coll", NULL, print_algorithms, .help = "list the algorithms of collectives"},
    {"show-rules", "NAME", print_rules, .help = "print a selector of those algorithms, as a rule file to start from"},
    {"help h", NULL, print_usage, .help = "show this text"},
    {"version v git-version", NULL, print_text, "show the version", PACKAGE_STRING},
    {"keep-temps foreground oversubscribe allow-run-as-root", NULL, take_nothing, .help = NULL},
    {"tmpdir", "FOLDER", take_nothing, .help = NULL},
    {"no-privatize", NULL, take_with_warning, .fixed = "-no-privatize is ignored: each rank has its own globals"},
    {"ppn npernode map-by host hosts", NULL, refuse,
     .fixed = "ranks are placed by -hostfile; write a line such as node0:4 in it for each host"},
    {"replay trace trace-ti trace-file trace-grouped trace-resource trace-comment trace-comment-file", NULL, refuse,
     .fixed = "traces are neither written nor replayed; remove the -trace and -replay flags"},
};
/* clang-format on */

static bool print_usage(struct command_line *line, const char *value)
{
    (void)value;
    puts("Usage: smpirun [FLAG]... PROGRAM [ARGUMENT]... [: [FLAG]... PROGRAM [ARGUMENT]...]...\nPredicts how an MPI "
         "program runs on a platform. It may be built with smpicc, or for MPICH or Open MPI.\n");
    for (const struct flag *flag = FLAGS; flag < FLAGS + COUNT_OF(FLAGS); flag++) {
        if (!flag->help)
            continue;
        int width = printf("  -%.*s %s", (int)strcspn(flag->names, " "), flag->names, flag->value ? flag->value : "");
        printf("%*s%s\n", 23 - width, "", flag->help);
    }
    return print_text(line, "\nA flag takes one dash or two. smpirun(1) has the details.");
}

static const struct flag *find_flag(const char *word, const char *name)
{
    struct suggestion suggestion = suggestion_for(name);
    for (const struct flag *flag = FLAGS; flag < FLAGS + COUNT_OF(FLAGS); flag++) {
        /* -N counts nodes in other launchers, so case matters in a single letter. */
        if (text_word_index(flag->names, name) >= 0 && strcmp(name, "N") != 0)
            return flag;
        suggestion_consider_words(&suggestion, flag->names);
    }
    diag_error(NO_PLACE, "unknown flag '%s'; %ssmpirun --help lists them", word,
               strlen(name) > 1 ? suggestion_sentence(&suggestion) : "");
    return NULL;
}

/* Takes the flag at `*next`, with its value, and moves past them. */
static bool take_flag(struct command_line *line, char ***next)
{
    char **start = *next;
    const char *word = *(*next)++;
    const char *bare = word + (word[1] == '-' ? 2 : 1);
    const char *value = strchr(bare, '=') ? strchr(bare, '=') + 1 : NULL;
    char *name = xformat("%.*s", (int)strcspn(bare, "="), bare);
    const struct flag *flag = find_flag(word, name);
    free(name);
    if (!flag)
        return false;
    if (flag->value && !value && !**next)
        return diag_error(NO_PLACE, "%s needs a value: write %s %s", word, word, flag->value);
    if (flag->value && !value)
        value = *(*next)++;
    for (; flag->take != take_wrapper && start < *next; start++)
        ARRAY_PUSH(line->unwrapped, *start);
    return flag->take(line, flag->value ? value : flag->fixed);
}

static bool is_ours_anywhere(const char *word)
{
    return strncmp(word, "--cfg=", strlen("--cfg=")) == 0 || strncmp(word, "--log=", strlen("--log=")) == 0;
}

/* Takes one program with its flags, up to a colon. After "--", a colon is an argument like any other. */
static bool take_command(struct command_line *line, char ***next)
{
    ARRAY_OF(char *) arguments = {0};
    bool in_flags = true;
    bool is_last = false;
    line->placement.ranks = 0;
    line->directory = NULL;
    while (**next && (is_last || strcmp(**next, ":") != 0)) {
        bool ends_flags = in_flags && strcmp(**next, "--") == 0;
        if (!ends_flags && (in_flags ? ***next == '-' : is_ours_anywhere(**next))) {
            if (take_flag(line, next))
                continue;
            free(arguments.items);
            return false;
        }
        in_flags = false;
        is_last |= ends_flags;
        if (!ends_flags)
            ARRAY_PUSH(arguments, **next);
        ARRAY_PUSH(line->unwrapped, *(*next)++);
    }
    if (arguments.count == 0 && line->world.commands.count > 0)
        return diag_error(NO_PLACE, "no program follows ':'; name one, or write -- before the first program if the "
                                    "colon is one of its arguments");
    if (arguments.count == 0)
        return diag_error(NO_PLACE, "no program to run; write smpirun -np 4 ./program, or see smpirun --help");
    ARRAY_PUSH(arguments, NULL);
    struct command command = {.arguments = arguments.items,
                              .directory = line->directory,
                              .size = line->placement.ranks > 0 ? line->placement.ranks : 1};
    ARRAY_PUSH(line->world.commands, command);
    return true;
}

bool command_line_read(struct command_line *line, struct options *options, char **words)
{
    *line = (struct command_line){options, .placement = {.bandwidth = BUILT_IN_BANDWIDTH, .latency = BUILT_IN_LATENCY}};
    bool good = take_command(line, &words);
    while (good && *words) {
        ARRAY_PUSH(line->unwrapped, *words++);
        good = take_command(line, &words);
    }
    ARRAY_PUSH(line->unwrapped, NULL);
    uint64_t ranks = 0;
    for (size_t i = 0; i < line->world.commands.count; i++)
        ranks += line->world.commands.items[i].size;
    if (line->world.commands.count > 1)
        line->placement.ranks = ranks < UINT32_MAX ? (uint32_t)ranks : UINT32_MAX;
    return good;
}

/* The command line of smpi-platform. */
#include "kernel/base/output.h"
#include "kernel/base/text.h"
#include "tools/platform/command.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { DEFAULT_FOLD = 64 };

struct command {
    const char *name, *operands;
    size_t least, most;
    bool (*run)(struct request *request);
    const char *help;
};

struct flag {
    const char *names;    /* separated by spaces; each takes one dash or two */
    const char *value;    /* what it takes, or NULL */
    const char *commands; /* that take it; NULL for all */
    bool (*take)(struct request *request, const char *value);
    const char *help;
};

static bool take_settings(struct request *request, const char *value)
{
    return options_set_list(&request->settings.options, value);
}

static bool take_preset(struct request *request, const char *value)
{
    if (!text_same_name(value, "simgrid"))
        return diag_error(NO_PLACE, "-compat: '%s' is not a preset; the only one is simgrid", value);
    options_apply_simgrid_preset(&request->settings.options);
    return true;
}

static bool take_output(struct request *request, const char *value)
{
    request->output_path = strcmp(value, "-") == 0 ? NULL : value;
    return true;
}

static bool take_strict(struct request *request, const char *value)
{
    (void)value;
    request->strict = true;
    return true;
}

static bool take_graphviz(struct request *request, const char *value)
{
    (void)value;
    request->graphviz = true;
    return true;
}

static bool take_hosts(const char *flag, const char *value, uint64_t *hosts)
{
    return (text_to_count(value, HOST_LIMIT, hosts) && *hosts > 0) ||
           diag_error(NO_PLACE, "%s: '%s' is not a number of hosts; give one from 1 to %d", flag, value, HOST_LIMIT);
}

static bool take_fold(struct request *request, const char *value)
{
    request->graphviz = true;
    return take_hosts("--fold", value, &request->fold_above);
}

static bool take_nodes(struct request *request, const char *value)
{
    return take_hosts("--nodes", value, &request->nodes);
}

static _Noreturn void end_with_text(void)
{
    diag_exit(fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE);
}

static bool print_version(struct request *request, const char *value)
{
    (void)request, (void)value;
    puts(PACKAGE_STRING);
    end_with_text();
}

static bool print_options(struct request *request, const char *value)
{
    (void)value;
    options_print_help(&request->settings.options, stdout);
    end_with_text();
}

static bool print_usage(struct request *request, const char *value);

/* clang-format off */
static const struct command COMMANDS[] = {
    {"check", "PLATFORM", 1, 1, run_check, "report errors and likely mistakes"},
    {"show", "PLATFORM", 1, 1, run_show, "summarize it, or draw it"},
    {"route", "PLATFORM FROM TO BYTES", 4, 4, run_route, "list a message's links, and add up its time"},
    {"upgrade", "PLATFORM", 1, 1, run_upgrade, "rewrite it in version 4.1, with its comments"},
    {"from-hwloc", "[LSTOPO.xml]", 0, 1, run_from_hwloc, "describe this machine, or the one of an lstopo file"},
    {"list", "", 0, 0, run_list, "list the ready platforms"},
};

static const struct flag FLAGS[] = {
    {"strict", NULL, "check", take_strict, "fail if there is a warning"},
    {"dot graphviz", NULL, "show", take_graphviz, "write a graph for Graphviz"},
    {"fold", "N", "show", take_fold, "in the graph, more than N hosts together are one box; 64 by default"},
    {"nodes", "N", "from-hwloc", take_nodes, "write a cluster of N such nodes"},
    {"output o", "FILE", NULL, take_output, "write to this file, and not to stdout; also -o"},
    {"cfg", "KEY:VALUE", NULL, take_settings, "set an option, as for smpirun"},
    {"compat", "simgrid", NULL, take_preset, "use SimGrid's defaults"},
    {"help-cfg", NULL, NULL, print_options, "list the options"},
    {"help h", NULL, NULL, print_usage, "show this text"},
    {"version v", NULL, NULL, print_version, "show the version"},
};
/* clang-format on */

static bool print_usage(struct request *request, const char *value)
{
    (void)request, (void)value;
    puts("Usage: smpi-platform COMMAND [FLAG]... [OPERAND]...\nExamines and writes the files that describe a simulated "
         "machine.\nPLATFORM is a file, or the name of a ready platform.\n");
    for (const struct command *command = COMMANDS; command < COMMANDS + COUNT_OF(COMMANDS); command++) {
        int width = printf("  %s %s", command->name, command->operands);
        printf("%*s%s\n", 32 - width, "", command->help);
    }
    putchar('\n');
    for (const struct flag *flag = FLAGS; flag < FLAGS + COUNT_OF(FLAGS); flag++) {
        int width = printf("  --%.*s %s", (int)strcspn(flag->names, " "), flag->names, flag->value ? flag->value : "");
        printf("%*s%s%s%s\n", 20 - width, "", flag->commands ? flag->commands : "", flag->commands ? ": " : "",
               flag->help);
    }
    puts("\nA flag takes one dash or two. smpi-platform(1) has the details.");
    end_with_text();
}

static const struct command *find_command(const char *name)
{
    if (strcmp(name, "help") == 0)
        print_usage(NULL, NULL);
    struct suggestion suggestion = suggestion_for(name);
    for (const struct command *command = COMMANDS; command < COMMANDS + COUNT_OF(COMMANDS); command++) {
        if (text_same_name(name, command->name))
            return command;
        suggestion_consider(&suggestion, command->name);
    }
    diag_error(NO_PLACE, "unknown command '%s'; %ssmpi-platform --help lists them", name,
               suggestion_sentence(&suggestion));
    return NULL;
}

static const struct flag *find_flag(const char *word, const char *name)
{
    struct suggestion suggestion = suggestion_for(name);
    for (const struct flag *flag = FLAGS; flag < FLAGS + COUNT_OF(FLAGS); flag++) {
        if (text_word_index(flag->names, name) >= 0)
            return flag;
        suggestion_consider_words(&suggestion, flag->names);
    }
    diag_error(NO_PLACE, "unknown flag '%s'; %ssmpi-platform --help lists them", word,
               strlen(name) > 1 ? suggestion_sentence(&suggestion) : "");
    return NULL;
}

/* Takes the flag at `*next`, with its value, and moves past them. `command` is NULL until it has been read. */
static bool take_flag(struct request *request, const struct command *command, char ***next)
{
    const char *word = *(*next)++;
    const char *bare = word + (word[1] == '-' ? 2 : 1);
    const char *value = strchr(bare, '=') ? strchr(bare, '=') + 1 : NULL;
    char *name = xformat("%.*s", (int)strcspn(bare, "="), bare);
    const struct flag *flag = find_flag(word, name);
    free(name);
    if (!flag)
        return false;
    if (flag->commands && (!command || text_word_index(flag->commands, command->name) < 0))
        return diag_error(NO_PLACE, "%s is a flag of the command '%s'; write it after that one", word, flag->commands);
    if (!flag->value && value)
        return diag_error(NO_PLACE, "%s: this flag takes no value; remove '=%s'", word, value);
    if (flag->value && !value && !**next)
        return diag_error(NO_PLACE, "%s needs a value: write %s %s", word, word, flag->value);
    return flag->take(request, flag->value && !value ? *(*next)++ : value);
}

static bool report_operands(const struct command *command, const char *problem)
{
    return diag_error(NO_PLACE, "too %s operands; write smpi-platform %s %s", problem, command->name,
                      command->operands);
}

static bool is_flag(const char *word)
{
    return word[0] == '-' && word[1] && !isdigit((unsigned char)word[1]);
}

static bool read_words(struct request *request, char **words, const struct command **command)
{
    size_t count = 0;
    bool in_flags = true;
    while (*words) {
        if (in_flags && strcmp(*words, "--") == 0) {
            in_flags = false;
            words++;
        } else if (in_flags && is_flag(*words)) {
            if (!take_flag(request, *command, &words))
                return false;
        } else if (!*command) {
            *command = find_command(*words++);
            if (!*command)
                return false;
        } else if (count == (*command)->most) {
            return report_operands(*command, "many");
        } else {
            request->operands[count++] = *words++;
        }
    }
    if (!*command)
        return diag_error(NO_PLACE, "no command; write smpi-platform check FILE, or see smpi-platform --help");
    return count >= (*command)->least || report_operands(*command, "few");
}

static bool run(const struct command *command, struct request *request)
{
    char *text = NULL;
    size_t length = 0;
    request->out = output_gather(&text, &length);
    bool good = command->run(request);
    if (fclose(request->out) != 0)
        memory_exhausted(length);
    good = good && output_write(request->output_path, text, length);
    free(text);
    return good;
}

int main(int argc, char **argv)
{
    struct request request = {.fold_above = DEFAULT_FOLD, .nodes = 1};
    const struct command *command = NULL;
    settings_init(&request.settings);
    bool good = argc > 0 && read_words(&request, argv + 1, &command) && command && run(command, &request);
    options_destroy(&request.settings.options);
    return good ? EXIT_SUCCESS : EXIT_FAILURE;
}

/* The options and the platform. */
#include "kernel/base/text.h"
#include "kernel/csp/blocks.h"
#include "kernel/csp/mailbox.h"
#include "kernel/csp/output.h"
#include "kernel/csp/passage.h"
#include "kernel/csp/reports.h"
#include "kernel/engine/crew.h"
#include "kernel/engine/stats.h"
#include "kernel/platform/ready.h"

#include <stdlib.h>
#include <string.h>

static bool has_bad_option;

static struct options *own_options(void)
{
    static struct options options;
    if (options.slots.count == 0) {
        engine_add_options(&options, &world.config);
        options_set(&options, "network/model", "LV08", ORIGIN_DEFAULT, NO_PLACE);
        options.foreign_prefix = "smpi/";
    }
    return &options;
}

static const char *after(const char *word, const char *prefix)
{
    return strncmp(word, prefix, strlen(prefix)) == 0 ? word + strlen(prefix) : NULL;
}

/* Returns how many of the words are ours: none, the first, or the first two. */
static int take_flag(char *const *words)
{
    const char *flag = after(words[0], "--") ? words[0] + 1 : words[0];
    if (after(flag, "-cfg=")) {
        has_bad_option |= !options_set_list(own_options(), after(flag, "-cfg="));
    } else if (after(flag, "-log=")) {
        options_set_log(after(flag, "-log="));
    } else if (strcmp(flag, "-stats") == 0) {
        options_set_list(own_options(), STATS_SETTING);
    } else if (after(flag, "-compat=")) {
        has_bad_option |= !options_apply_preset(own_options(), after(flag, "-compat="));
    } else if (strcmp(flag, "-compat") == 0) {
        has_bad_option |= !options_apply_preset(own_options(), words[1] ? words[1] : "");
        return words[1] ? 2 : 1;
    } else if (strcmp(flag, "-help-cfg") == 0) {
        options_print_help(own_options(), stdout);
        exit(EXIT_SUCCESS);
    } else {
        return 0;
    }
    return 1;
}

static bool check_early(const char *call)
{
    if (world.platform)
        world_misuse(call, "a platform has been loaded; call this once, before that");
    return !world.platform;
}

csp_status csp_init(int *argc, char **argv)
{
    if (!check_early(__func__))
        return CSP_INVALID;
    if (!argc || !argv)
        return world_misuse(__func__, "argc or argv is NULL; a program with no arguments need not call this");
    own_options();
    int kept = *argc > 0;
    bool in_flags = true;
    for (int next = kept; next < *argc;) {
        in_flags &= strcmp(argv[next], "--") != 0;
        int taken = in_flags ? take_flag(argv + next) : 0;
        if (taken == 0)
            argv[kept++] = argv[next++];
        next += taken;
    }
    if (kept < *argc)
        argv[kept] = NULL;
    *argc = kept;
    return has_bad_option ? CSP_INVALID : CSP_OK;
}

csp_status csp_configure(const char *key, const char *value)
{
    if (!check_early(__func__) || !world_check_pointer(__func__, "the key or the value", key && value))
        return CSP_INVALID;
    bool good = options_set(own_options(), key, value, ORIGIN_PROGRAM, NO_PLACE);
    has_bad_option |= !good;
    return good ? CSP_OK : CSP_INVALID;
}

static void print_stats(void)
{
    stats_print(world.engine.stats, world.engine.workers.count);
}

static void flush_before_message(bool at_end)
{
    if (at_end)
        output_flush();
    else
        fflush(stdout);
}

static void start_world(struct platform *platform)
{
    world.platform = platform;
    blocks_init(world.engine.workers.count);
    hosts_init();
    passages_init();
    world.engine.foresee = mailbox_foresee;
    reports_catch_crashes();
    diag_set_output(flush_before_message);
    if (world.engine.workers.count > 1)
        output_keep_order();
    crew_start(&world.engine, world.config.parallel_threshold);
    if (world.engine.stats)
        atexit(print_stats);
}

csp_status csp_load_platform(const char *path)
{
    if (!check_early(__func__) || !world_check_pointer(__func__, "the path", path))
        return CSP_INVALID;
    /* A program that has not looked at what csp_init returned must not go on to a result that ignores the option. */
    if (has_bad_option)
        return world_misuse(__func__, "an option was refused; correct it first");
    char *found = ready_platform_locate(path);
    struct platform *platform = found ? platform_read(found, &world.config.platform, own_options()) : NULL;
    free(found);
    if (!platform)
        return CSP_BAD_FILE;
    if (!engine_init(&world.engine, &world.config, platform)) {
        platform_destroy(platform);
        return CSP_INVALID;
    }
    start_world(platform);
    return CSP_OK;
}

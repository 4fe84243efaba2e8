/* The `list` command. */
#include "kernel/base/text_file.h"
#include "kernel/platform/ready.h"
#include "tools/platform/command.h"
#include "tools/platform/figures.h"

#include <stdlib.h>
#include <string.h>

static bool print_title(FILE *out, const char *path)
{
    char *text = text_file_read(path, "platform");
    if (!text)
        return false;
    const char *comment = strstr(text, "<!-- ");
    const char *title = comment ? comment + strlen("<!-- ") : "";
    fprintf(out, "%.*s\n", (int)strcspn(title, "\n"), title);
    free(text);
    return true;
}

static bool print_row(FILE *out, const char *name)
{
    char *path = ready_platform_path(name);
    struct settings settings;
    struct loaded loaded;
    settings_init(&settings);
    bool good = load(path, &settings, &loaded);
    if (good) {
        fprintf(out, "%-12s%10s of %-10s", name, figure_of_count(platform_host_count(loaded.platform), "host").text,
                figure_of_count(platform_host_cores(loaded.platform, 0), "core").text);
        good = print_title(out, path);
        unload(&loaded);
    }
    options_destroy(&settings.options);
    free(path);
    return good;
}

bool run_list(struct request *request)
{
    char *names = ready_platform_names();
    char *pattern = ready_platform_path("NAME");
    bool good = *names || diag_error(NO_PLACE, "this installation has no file %s; install smpi again", pattern);
    for (char *rest = names; good && rest;)
        good = print_row(request->out, strsep(&rest, " "));
    fprintf(request->out, "\nRun on one with smpirun -platform NAME. To change it, copy %s\n", pattern);
    free(pattern);
    free(names);
    return good;
}

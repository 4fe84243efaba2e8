#include "kernel/platform/ready.h"

#include "kernel/base/installation.h"
#include "kernel/base/memory.h"
#include "kernel/base/text.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static const char ENDING[] = ".xml";

static int stem_length(const char *file)
{
    const char *dot = strrchr(file, '.');
    return (int)(dot && strcmp(dot, ENDING) == 0 ? (size_t)(dot - file) : strlen(file));
}

static int is_platform(const struct dirent *entry)
{
    const char *file = entry->d_name;
    return file[0] != '.' && file[stem_length(file)] != '\0' && !strchr(file, ' ');
}

char *ready_platform_names(void)
{
    char *folder = installation_own_folder(INSTALLED_PLATFORMDIR);
    struct dirent **entries = NULL;
    int count = scandir(folder, &entries, is_platform, alphasort);
    char *names = xstrdup("");
    for (int i = 0; i < count; i++) {
        const char *file = entries[i]->d_name;
        char *longer = xformat("%s%s%.*s", names, i > 0 ? " " : "", stem_length(file), file);
        free(names);
        names = longer;
        free(entries[i]);
    }
    free(entries);
    free(folder);
    return names;
}

char *ready_platform_path(const char *name)
{
    char *folder = installation_own_folder(INSTALLED_PLATFORMDIR);
    char *path = xformat("%s/%s%s", folder, name, ENDING);
    free(folder);
    return path;
}

static char *find_among(const char *names, const char *typed)
{
    char *copy = xstrdup(names);
    char *path = NULL;
    for (char *rest = copy; *names && rest && !path;) {
        const char *name = strsep(&rest, " ");
        if (text_same_name(name, typed))
            path = ready_platform_path(name);
    }
    free(copy);
    return path;
}

/* "torus.xml" is never taken for "torus": the user may be in the wrong folder, and would get another machine's times.
 */
static void report_absence(const char *names, const char *typed, int failure)
{
    char *stem = xformat("%.*s", stem_length(typed), typed);
    struct suggestion suggestion = suggestion_for(stem);
    suggestion_consider_words(&suggestion, names);
    diag_error((struct place){typed, 0}, "cannot read this platform: %s; %scheck the path%s%s", strerror(failure),
               suggestion_sentence(&suggestion), *names ? ", or name a ready platform: " : "", names);
    free(stem);
}

char *ready_platform_locate(const char *typed)
{
    struct stat status;
    int failure = stat(typed, &status) != 0 ? errno : S_ISDIR(status.st_mode) ? EISDIR : 0;
    if (!failure || strchr(typed, '/'))
        return xstrdup(typed);
    char *names = ready_platform_names();
    char *path = find_among(names, typed);
    if (!path)
        report_absence(names, typed, failure);
    free(names);
    return path;
}

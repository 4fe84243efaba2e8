#include "libsmpi/process/view.h"

#include "libsmpi/process/process.h"

#include <errno.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Texts are never freed: a program may hold on to what getenv or setlocale gave it. */
struct view {
    char **environment;
    ARRAY_OF(char *) own_environment; /* with its NULL; empty until the rank changes it */
    const char *directory;            /* a name, since descriptors would run out */
    const char *locale;
    char *name; /* of the program, for libc's messages */
    mode_t mask;
};

static struct view first_view;

static bool differ(const char *a, const char *b)
{
    return a != b && strcmp(a, b) != 0;
}

static void install(struct view *view)
{
    const struct view *old = job.installed_view ? job.installed_view : &first_view;
    const struct view *next = view ? view : &first_view;
    job.installed_view = view;
    environ = next->environment;
    program_invocation_name = next->name;
    program_invocation_short_name = basename(next->name);
    if (differ(old->directory, next->directory) && chdir(next->directory) != 0)
        diag_warning(NO_PLACE, "a rank's working directory, %s, is gone, so its relative paths lead elsewhere",
                     next->directory);
    if (differ(old->locale, next->locale))
        setlocale(LC_ALL, next->locale);
    if (old->mask != next->mask)
        umask(next->mask);
}

static const char *working_directory(void)
{
    const char *directory = getcwd(NULL, 0);
    return directory ? directory : "/";
}

void view_prepare(void)
{
    first_view = (struct view){.environment = environ,
                               .directory = working_directory(),
                               .locale = "C",
                               .name = program_invocation_name,
                               .mask = umask(0)};
    umask(first_view.mask);
    job.directory = first_view.directory;
    job.install_view = install;
}

void view_start(struct rank *self)
{
    const struct command *command = self->command;
    if (!command->directory && !differ(command->arguments[0], first_view.name))
        return;
    self->view = xmalloc(sizeof *self->view);
    *self->view = first_view;
    self->view->name = command->arguments[0];
    if (command->directory)
        self->view->directory = command->directory;
    install(self->view);
}

static struct view *own_view(void)
{
    struct rank *self = job.running;
    if (!self->view) {
        self->view = xmalloc(sizeof *self->view);
        *self->view = first_view;
        job.installed_view = self->view;
    }
    return self->view;
}

/* The rank's own array, without `name`, and with `entry` if that is not NULL. It takes the place of any that it had. */
static int change_environment(const char *name, size_t length, char *entry)
{
    struct view *view = own_view();
    char **old = environ;
    void *old_array = view->own_environment.items;
    memset(&view->own_environment, 0, sizeof view->own_environment);
    for (; old && *old; old++) {
        bool is_named = strncmp(*old, name, length) == 0 && (*old)[length] == '=';
        if (!is_named || entry)
            ARRAY_PUSH(view->own_environment, is_named ? entry : *old);
        if (is_named)
            entry = NULL;
    }
    if (entry)
        ARRAY_PUSH(view->own_environment, entry);
    ARRAY_PUSH(view->own_environment, NULL);
    free(old_array);
    environ = view->environment = view->own_environment.items;
    process_note_change(&environ);
    return 0;
}

static bool is_bad_name(const char *name)
{
    bool is_bad = !name || !*name || strchr(name, '=');
    if (is_bad)
        errno = EINVAL;
    return is_bad;
}

static int rank_setenv(const char *name, const char *value, int overwrites)
{
    if (is_bad_name(name))
        return -1;
    return !overwrites && getenv(name) ? 0 : change_environment(name, strlen(name), xformat("%s=%s", name, value));
}

static int rank_unsetenv(const char *name)
{
    return is_bad_name(name) ? -1 : change_environment(name, strlen(name), NULL);
}

static int rank_putenv(char *entry)
{
    return change_environment(entry, strcspn(entry, "="), strchr(entry, '=') ? entry : NULL);
}

static int rank_clearenv(void)
{
    environ = own_view()->environment = NULL;
    process_note_change(&environ);
    return 0;
}

/* An OpenMP thread that spun as it waited would keep the one that it waits for from running. */
static char *rank_getenv(const char *name)
{
    static char never[] = "0";
    return strcmp(name, "GOMP_SPINCOUNT") == 0 || strcmp(name, "KMP_BLOCKTIME") == 0 ? never : getenv(name);
}

static int note_directory(int result)
{
    if (result == 0)
        own_view()->directory = working_directory();
    return result;
}

static int rank_chdir(const char *path)
{
    return note_directory(chdir(path));
}

static int rank_fchdir(int descriptor)
{
    return note_directory(fchdir(descriptor));
}

static mode_t rank_umask(mode_t mask)
{
    own_view()->mask = mask & (S_IRWXU | S_IRWXG | S_IRWXO);
    return umask(mask);
}

static char *rank_setlocale(int category, const char *locale)
{
    char *result = setlocale(category, locale);
    if (!result || !locale)
        return result;
    const char *whole = setlocale(LC_ALL, NULL);
    if (differ(whole, job.running->view ? job.running->view->locale : first_view.locale))
        own_view()->locale = xstrdup(whole);
    return setlocale(category, NULL);
}

const struct replacement view_replacements[] = {
    REPLACE_BY_NAME(setenv),    REPLACE_BY_NAME(unsetenv),
    REPLACE_BY_NAME(putenv),    REPLACE_BY_NAME(clearenv),
    REPLACE_BY_NAME(getenv),    REPLACE_BY_NAME(chdir),
    REPLACE_BY_NAME(fchdir),    REPLACE_BY_NAME(umask),
    REPLACE_BY_NAME(setlocale), {0},
};

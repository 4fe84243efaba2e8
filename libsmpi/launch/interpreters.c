#include "libsmpi/launch/interpreters.h"

#include "kernel/base/text.h"
#include "libsmpi/loader/elf_file.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* They run their commands in real processes, where nothing is simulated. */
static const char SHELLS[] = "sh bash dash ash ksh zsh csh tcsh fish busybox";
/* Linux reads no more of the first line. */
enum { FIRST_LINE_BYTES = 256 };

/* It takes the working folder off the path, where a file of the user's could hide a module. */
static const char PYTHON_QUESTION[] = "import sys; sys.path[:] = filter(None, sys.path); "
                                      "from sysconfig import get_config_var as get; print(sys.executable); "
                                      "print(get('LIBDIR') + '/libpython' + get('LDVERSION') + '.so.1.0')";

/* The first word of `*rest`, which moves past it. */
static char *take_word(char **rest)
{
    char *word = *rest + strspn(*rest, BLANKS);
    *rest = word + strcspn(word, BLANKS);
    if (**rest)
        *(*rest)++ = '\0';
    return word;
}

bool interpreters_take_script(struct command *command, const char *path)
{
    char line[FIRST_LINE_BYTES] = "";
    int file = open(path, O_RDONLY | O_CLOEXEC);
    bool is_script = file >= 0 && read(file, line, sizeof line - 1) > 2 && strncmp(line, "#!", 2) == 0;
    if (file >= 0)
        close(file);
    line[strcspn(line, "\n")] = '\0';
    char *rest = line + 2;
    const char *interpreter = take_word(&rest);
    if (strcmp(basename(interpreter), "env") == 0)
        interpreter = take_word(&rest);
    if (strcmp(interpreter, "-S") == 0)
        interpreter = take_word(&rest);
    if (!is_script || !*interpreter || text_word_index(SHELLS, basename(interpreter)) >= 0)
        return false;
    ARRAY_OF(char *) arguments = {0};
    for (const char *word = interpreter; *word; word = take_word(&rest))
        ARRAY_PUSH(arguments, xstrdup(word));
    ARRAY_PUSH(arguments, xstrdup(path));
    for (char **argument = command->arguments + 1; *argument; argument++)
        ARRAY_PUSH(arguments, *argument);
    ARRAY_PUSH(arguments, NULL);
    command->arguments = arguments.items;
    return true;
}

static bool can_be_copied(const char *path)
{
    const char *problem = NULL;
    struct elf_file *file = elf_file_open(path, &problem);
    if (file)
        elf_file_close(file);
    return file != NULL;
}

/* Such as python or python3.11, and not python3-config. */
static bool is_named_python(const char *path)
{
    const char *name = basename(path);
    size_t length = strlen("python");
    return strncmp(name, "python", length) == 0 && name[length + strspn(name + length, "0123456789.")] == '\0';
}

/* For the caller to free; NULL at the end. */
static char *read_line(FILE *stream)
{
    char *line = NULL;
    size_t room = 0;
    char *text = stream && getline(&line, &room, stream) > 0 ? xstrdup(text_trim(line)) : NULL;
    free(line);
    return text;
}

/* Only the interpreter knows which one a version manager's script leads to, and where its shared library is. */
static void ask_python(const char *path, char **executable, char **library)
{
    char *quoted = text_for_shell(path);
    char *question = xformat("%s%s -c \"%s\" </dev/null", strchr(path, '/') ? "" : "./", quoted, PYTHON_QUESTION);
    FILE *answer = popen(question, "re"); /* NOLINT(cert-env33-c): it is the program that the user named */
    *executable = read_line(answer);
    *library = read_line(answer);
    if (answer)
        pclose(answer);
    free(question);
    free(quoted);
}

char *interpreters_loadable(struct command *command, char *path)
{
    if (!is_named_python(path) || can_be_copied(path))
        return path;
    char *executable = NULL;
    char *library = NULL;
    char *loadable = NULL;
    ask_python(path, &executable, &library);
    if (!executable || !library)
        diag_error(NO_PLACE, "'%s' does not run as Python 3; name the interpreter by its full path", path);
    else if (can_be_copied(executable))
        loadable = xstrdup(executable);
    else if (can_be_copied(library))
        loadable = xstrdup(library);
    else
        diag_error(NO_PLACE,
                   "'%s' lies at a fixed address, so its shared library must run in its place, and there is no %s; "
                   "install that (Debian's libpython3), or use a Python built with --enable-shared",
                   executable, library);
    /* Python finds its modules, and its virtual environment, from this. */
    if (loadable)
        command->arguments[0] = xstrdup(executable);
    free(executable);
    free(library);
    free(path);
    return loadable;
}

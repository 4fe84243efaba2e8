/* smpicc, smpicxx, smpif90 and smpiff: the system's compilers, with the flags that make a program for smpirun.
 * It is built once for each, with LANGUAGE set to a row of the table. */
#include "kernel/base/installation.h"
#include "kernel/base/memory.h"
#include "kernel/base/text.h"

#include <errno.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { C, CXX, F90, F77 };

static const struct language {
    const char *tool;
    const char *compiler;
    const char *variable, *flag; /* that choose another compiler */
    const char *own_flags;
} LANGUAGES[] = {
    [C] = {"smpicc", DEFAULT_C_COMPILER, "SMPI_CC", "-cc=", ""},
    [CXX] = {"smpicxx", DEFAULT_CXX_COMPILER, "SMPI_CXX", "-cxx=", ""},
    /* With mpif.h, one routine is called with buffers of many types. */
    [F90] = {"smpif90", DEFAULT_FORTRAN_COMPILER, "SMPI_FC", "-fc=", FORTRAN_LENIENCE},
    [F77] = {"smpiff", DEFAULT_FORTRAN_COMPILER, "SMPI_FC", "-fc=", FORTRAN_LENIENCE},
};
static const struct language *const language = &LANGUAGES[LANGUAGE];

#define USAGE                                                                                                          \
    "Usage: %s [FLAG]... FILE...\n"                                                                                    \
    "Compiles and links an MPI program for smpirun. All other flags go to the compiler.\n\n"                           \
    "  -show           print the command, and do not run it\n"                                                         \
    "  -compile-info   print the command that compiles\n"                                                              \
    "  -link-info      print the command that links\n"                                                                 \
    "  %sCOMPILER    use this compiler; %s in the environment does the same\n"                                         \
    "  -bindir         print the folder to put first on PATH for mpicc, mpirun and the rest\n"                         \
    "  -version        print smpi's version"

struct words {
    ARRAY_OF(const char *) list;
};

struct invocation {
    const char *compiler;
    struct words given; /* those that are the compiler's */
    bool shows, links, has_input, makes_library, sanitizes;
};

/* Unlike text_word_index, it heeds case, as compilers do. */
static bool is_among(const char *word, const char *list)
{
    size_t length = strlen(word);
    for (const char *at = list; length > 0 && (at = strstr(at, word)); at++)
        if ((at == list || at[-1] == ' ') && (at[length] == ' ' || at[length] == '\0'))
            return true;
    return false;
}

static void add(struct words *words, const char *word)
{
    ARRAY_PUSH(words->list, word);
}

/* The words keep the copy of `text` that they lie in. */
static void add_each(struct words *words, const char *text)
{
    for (char *rest = xstrdup(text); rest;) {
        const char *word = strsep(&rest, BLANKS);
        if (*word)
            add(words, word);
    }
}

static char *folder(const char *configured)
{
    char *self = installation_executable();
    char *found = installation_folder(self, INSTALLED_BINDIR, configured);
    free(self);
    return found;
}

static _Noreturn void print_and_exit(const char *text)
{
    puts(text);
    diag_exit(EXIT_SUCCESS);
}

/* Makefiles and pkg-config name these. The linker would take MPI's functions from them, though our mpi.h was used. */
static bool is_real_mpi(const char *word)
{
    return fnmatch("@(-l|*/lib)mpi?(ch|fort|chfort|_mpifh|_usempi*)?(.so*|.a)", word, FNM_EXTMATCH) == 0;
}

static void take_word(struct invocation *invocation, const char *word)
{
    if (is_among(word, "-help --help"))
        print_and_exit(xformat(USAGE, language->tool, language->flag, language->variable));
    if (is_among(word, "-version"))
        print_and_exit(PACKAGE_STRING);
    if (is_among(word, "-bindir"))
        print_and_exit(xformat("%s/smpi/bin", folder(INSTALLED_LIBDIR)));
    if (is_among(word, "-static -static-pie"))
        diag_fatal("%s makes a program that smpirun cannot load; remove it", word);
    if (is_among(word, "-c -S -E -M -MM -r -fsyntax-only -compile-info -compile_info"))
        invocation->links = false;
    invocation->makes_library |= is_among(word, "-shared");
    invocation->sanitizes |= strncmp(word, "-fsanitize=", strlen("-fsanitize=")) == 0 && strstr(word, "address");
    invocation->has_input |= word[0] != '-' || word[1] == '\0' || word[1] == 'l';

    if (is_among(word, "-show -showme --showme -compile-info -compile_info -link-info -link_info"))
        invocation->shows = true;
    else if (strncmp(word, language->flag, strlen(language->flag)) == 0)
        invocation->compiler = word + strlen(language->flag);
    else if (!is_real_mpi(word) && !is_among(word, "-trace-call-location")) /* SimGrid's; we know each line anyway */
        add(&invocation->given, word);
}

static void add_link_flags(struct words *command, const struct invocation *invocation)
{
    const char *libraries = folder(INSTALLED_LIBDIR);
    if (!invocation->makes_library)
        add(command, "-pie");
    /* These two halve the memory that a small program's image costs each rank. */
    add_each(command, "-Wl,-z,noseparate-code -Wl,-z,norelro");
    add(command, xformat("-L%s", libraries));
    add_each(command, "-Xlinker -rpath -Xlinker");
    add(command, libraries);
    add_each(command, "-lsmpi -lm");
    /* clang would put the sanitizer in the executable, and so in every rank. */
    if (invocation->sanitizes && strstr(invocation->compiler, "clang"))
        add_each(command, "-shared-libasan -frtlib-add-rpath");
}

static struct words make_command(const struct invocation *invocation)
{
    struct words command = {0};
    add_each(&command, invocation->compiler);
    /* First, so that no other MPI's mpi.h is taken. Line tables let a failure name its line, and the probes keep a
     * large frame from stepping over the guard of a stack. */
    add(&command, xformat("-I%s/smpi", folder(INSTALLED_INCLUDEDIR)));
    add_each(&command, "-g1 -fstack-clash-protection");
    add_each(&command, language->own_flags);
    /* The sanitizer follows these to say where memory was allocated. */
    if (invocation->sanitizes)
        add(&command, "-fno-omit-frame-pointer");
    for (size_t i = 0; i < invocation->given.list.count; i++)
        add(&command, invocation->given.list.items[i]);
    /* Last, so that it wins: the loader can only copy position-independent code. */
    add(&command, "-fPIC");
    if (invocation->links && (invocation->has_input || invocation->shows))
        add_link_flags(&command, invocation);
    return command;
}

/* CMake wants the quotes after a flag's letter. */
static void print_word(const char *word)
{
    int flag_length = word[0] == '-' && (word[1] == 'I' || word[1] == 'L') && word[2] ? 2 : 0;
    char *rest = text_for_shell(word + flag_length);
    printf("%.*s%s", flag_length, word, rest);
    free(rest);
}

static _Noreturn void show(const struct words *command)
{
    for (size_t i = 0; i < command->list.count; i++) {
        print_word(command->list.items[i]);
        putchar(i + 1 < command->list.count ? ' ' : '\n');
    }
    diag_exit(EXIT_SUCCESS);
}

int main(int argc, char **argv)
{
    static struct invocation invocation = {.links = true};
    static struct words command;
    const char *chosen = getenv(language->variable);
    invocation.compiler = chosen && *chosen ? chosen : language->compiler;
    for (int i = 1; i < argc; i++)
        take_word(&invocation, argv[i]);
    command = make_command(&invocation);
    if (invocation.shows)
        show(&command);
    add(&command, NULL);
    execvp(command.list.items[0], (char *const *)command.list.items);
    diag_fatal("cannot run the compiler '%s': %s; install it, or name another in %s", invocation.compiler,
               strerror(errno), language->variable);
}

/* Walks the program's libraries, and decides which of them every rank needs its own copy of. */
#include "libsmpi/loader/program.h"

#include "kernel/base/text.h"
#include "libsmpi/loader/search.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>

enum library_kind {
    LIBRARY_ORDINARY, /* copied if the user installed it, or if it needs one that spreads */
    LIBRARY_OURS,     /* loaded already; it spreads */
    LIBRARY_SHARED,
    LIBRARY_COPIED,
    LIBRARY_COPIED_WITH_USERS, /* it spreads */
    LIBRARY_REFUSED,
};

static const struct known_libraries {
    enum library_kind kind;
    const char *stems; /* the names, up to ".so" */
} KNOWN_LIBRARIES[] = {
    {LIBRARY_OURS, "libsmpi"},
    {LIBRARY_SHARED, "libc libm libmvec libdl libpthread librt libutil libresolv libanl libgcc_s ld-linux-x86-64 "
                     "libasan libubsan liblsan libtsan"},
    {LIBRARY_COPIED, "libgfortran libgomp"},
    {LIBRARY_COPIED_WITH_USERS, "libstdc++ libc++ libc++abi"},
    {LIBRARY_REFUSED, "libsimgrid libmpi libmpich libmpi_abi"},
};

struct library {
    const char *name;
    enum library_kind kind;
    struct elf_file *file; /* NULL for those that we know without reading them */
    ARRAY_OF(size_t) needs;
    bool visited, spreads;
    size_t module; /* its position among the modules, counted from 1; 0 if it is shared */
};

struct walk {
    ARRAY_OF(struct library) libraries; /* breadth first, from the executable */
    ARRAY_OF(size_t) start_order;
};

static enum library_kind kind_of(const char *name)
{
    char *stem = xstrdup(strrchr(name, '/') ? strrchr(name, '/') + 1 : name);
    char *suffix = strstr(stem, ".so");
    if (suffix)
        *suffix = '\0';
    enum library_kind kind = LIBRARY_ORDINARY;
    for (size_t i = 0; i < COUNT_OF(KNOWN_LIBRARIES); i++)
        if (text_word_index(KNOWN_LIBRARIES[i].stems, stem) >= 0)
            kind = KNOWN_LIBRARIES[i].kind;
    free(stem);
    return kind;
}

static bool add_library(struct walk *walk, const char *name, const struct elf_file *requester)
{
    struct place place = {requester->path, 0};
    struct library library = {.name = name, .kind = kind_of(name)};
    if (library.kind == LIBRARY_REFUSED)
        return diag_error(place, "it was built for another MPI (it needs %s); build it again with this smpicc", name);
    if (library.kind != LIBRARY_OURS && library.kind != LIBRARY_SHARED) {
        library.file = search_library(name, requester, walk->libraries.items[0].file);
        if (!library.file)
            return diag_error(place, "it needs %s, which is not found; add its folder to LD_LIBRARY_PATH", name);
    }
    ARRAY_PUSH(walk->libraries, library);
    return true;
}

static bool add_needs(struct walk *walk, size_t user)
{
    const struct elf_file *file = walk->libraries.items[user].file;
    for (size_t i = 0; file && i < file->needed.count; i++) {
        size_t need = 0;
        while (need < walk->libraries.count && strcmp(walk->libraries.items[need].name, file->needed.items[i]) != 0)
            need++;
        if (need == walk->libraries.count && !add_library(walk, file->needed.items[i], file))
            return false;
        ARRAY_PUSH(walk->libraries.items[user].needs, need);
    }
    return true;
}

static void visit(struct walk *walk, size_t index)
{
    struct library *library = &walk->libraries.items[index];
    if (library->visited)
        return;
    library->visited = true;
    library->spreads = library->kind == LIBRARY_OURS || library->kind == LIBRARY_COPIED_WITH_USERS;
    /* The last library named starts first, as under the system's loader. */
    for (size_t i = library->needs.count; i-- > 0;) {
        visit(walk, library->needs.items[i]);
        library->spreads |= walk->libraries.items[library->needs.items[i]].spreads;
    }
    ARRAY_PUSH(walk->start_order, index);
}

static bool load_library(struct program *program, struct library *library)
{
    struct elf_file *file = library->file;
    if (file && (library->kind == LIBRARY_COPIED || library->spreads || !search_is_system_file(file->path))) {
        ARRAY_PUSH(program->modules, (struct module){.file = file});
        library->module = program->modules.count;
        return elf_file_read_symbols(file) ||
               diag_error((struct place){file->path, 0}, "its symbol tables are damaged; build it again");
    }
    if (library->kind != LIBRARY_OURS && !dlopen(file ? file->path : library->name, RTLD_LAZY | RTLD_GLOBAL))
        return diag_error(NO_PLACE, "cannot load %s: %s", library->name, dlerror());
    return true;
}

static void end_walk(struct walk *walk, struct program *program)
{
    for (size_t i = 0; i < walk->start_order.count; i++) {
        size_t module = walk->libraries.items[walk->start_order.items[i]].module;
        if (module)
            ARRAY_PUSH(program->start_order, module - 1);
    }
    for (size_t i = 0; i < walk->libraries.count; i++) {
        struct library *library = &walk->libraries.items[i];
        if (library->file && !library->module)
            elf_file_close(library->file);
        free(library->needs.items);
    }
    free(walk->libraries.items);
    free(walk->start_order.items);
}

bool program_find_modules(struct program *program, const char *path)
{
    const char *problem = NULL;
    struct library executable = {.name = "", .kind = LIBRARY_COPIED, .file = elf_file_open(path, &problem)};
    if (!executable.file)
        return diag_error(NO_PLACE, "'%s' %s", path, problem);
    struct walk walk = {0};
    ARRAY_PUSH(walk.libraries, executable);
    bool good = true;
    for (size_t i = 0; good && i < walk.libraries.count; i++)
        good = add_needs(&walk, i);
    if (good && !elf_file_segment(executable.file, PT_INTERP))
        good =
            diag_error(NO_PLACE, "'%s' is a library, or is linked statically; link it as a program, with smpicc", path);
    visit(&walk, 0);
    for (size_t i = 0; good && i < walk.libraries.count; i++)
        good = load_library(program, &walk.libraries.items[i]);
    end_walk(&walk, program);
    return good;
}

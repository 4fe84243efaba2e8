/* Walks the program's libraries, and decides which of them every rank needs its own copy of. */
#include "kernel/base/text.h"
#include "libsmpi/loader/family.h"
#include "libsmpi/loader/search.h"
#include "libsmpi/loader/stages.h"
#include "libsmpi/loader/ties.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>

#define CXX_LIBRARIES "libstdc++ libc++ libc++abi"
#define PYTHON_LIBRARY "libpython" /* its version follows */
#define OPENMP_LIBRARIES "libgomp libomp libiomp5"

enum library_kind {
    LIBRARY_ORDINARY, /* copied if the user installed it, or if it needs one that spreads */
    LIBRARY_OURS,     /* loaded already, or replaced by a layer of ours; it spreads */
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
    {LIBRARY_COPIED, "libgfortran"},
    {LIBRARY_COPIED_WITH_USERS, CXX_LIBRARIES " " OPENMP_LIBRARIES},
    {LIBRARY_REFUSED, "libsimgrid libmpi libmpich libmpi_abi"},
};

struct library {
    const char *name;
    enum library_kind kind;
    struct elf_file *file;       /* NULL for those that we know without reading them */
    const struct module *loaded; /* by an earlier program */
    ARRAY_OF(size_t) needs;
    bool visited, spreads;
    size_t module; /* its position among the modules, counted from 1; 0 if it is shared */
};

struct walk {
    const struct program *program;
    ARRAY_OF(struct library) libraries; /* breadth first, from the root */
    ARRAY_OF(size_t) start_order;
};

static bool is_among(const char *stems, const char *name)
{
    char *stem = xstrdup(strrchr(name, '/') ? strrchr(name, '/') + 1 : name);
    char *suffix = strstr(stem, ".so");
    if (suffix)
        *suffix = '\0';
    bool found = text_word_index(stems, stem) >= 0;
    free(stem);
    return found;
}

static enum library_kind kind_of(const char *name)
{
    if (interface_of_library(name))
        return LIBRARY_OURS;
    if (strncmp(basename(name), PYTHON_LIBRARY, strlen(PYTHON_LIBRARY)) == 0)
        return LIBRARY_COPIED_WITH_USERS;
    for (size_t i = 0; i < COUNT_OF(KNOWN_LIBRARIES); i++)
        if (is_among(KNOWN_LIBRARIES[i].stems, name))
            return KNOWN_LIBRARIES[i].kind;
    return LIBRARY_ORDINARY;
}

bool modules_is_runtime(const char *name)
{
    return is_among("libgfortran libquadmath " CXX_LIBRARIES, name);
}

bool modules_is_openmp(const char *name)
{
    return is_among(OPENMP_LIBRARIES, name);
}

bool modules_is_always_shared(const char *name)
{
    return kind_of(name) == LIBRARY_OURS || kind_of(name) == LIBRARY_SHARED;
}

const struct module *modules_loaded(const struct program *executable, const char *name, const struct elf_file *file)
{
    for (const struct program *program = executable; program; program = program->next) {
        for (size_t i = 0; i < program->modules.count; i++) {
            const struct elf_file *known = program->modules.items[i].file;
            if ((known->soname && strcmp(known->soname, name) == 0) ||
                (file && file->device == known->device && file->inode == known->inode))
                return &program->modules.items[i];
        }
    }
    return NULL;
}

static bool add_library(struct walk *walk, const char *name, const struct elf_file *requester)
{
    struct place place = {requester->path, 0};
    const struct program *family = walk->program->executable;
    struct library library = {.name = name, .kind = kind_of(name), .loaded = modules_loaded(family, name, NULL)};
    struct interface *interface = interface_of_library(name);
    if (interface && !family_adopt_interface(walk->program->executable, interface, place))
        return false;
    if (library.kind == LIBRARY_REFUSED)
        return diag_error(place,
                          "it needs %s, an MPI library whose binary interface smpi does not know; build it again with "
                          "this smpicc, or for MPICH or Open MPI",
                          name);
    if (!library.loaded && !modules_is_always_shared(name)) {
        const struct elf_file *executable =
            program_is_plugin(walk->program) ? family->modules.items[0].file : walk->libraries.items[0].file;
        struct elf_file *file = search_library(name, requester, executable);
        if (!file)
            return diag_error(place, "it needs %s, which is not found; add its folder to LD_LIBRARY_PATH", name);
        library.loaded = modules_loaded(family, name, file);
        if (library.loaded)
            elf_file_close(file);
        else
            library.file = file;
    }
    ARRAY_PUSH(walk->libraries, library);
    return true;
}

static bool add_need(struct walk *walk, size_t user, const char *name)
{
    size_t need = 0;
    while (need < walk->libraries.count && strcmp(walk->libraries.items[need].name, name) != 0)
        need++;
    if (need == walk->libraries.count && !add_library(walk, name, walk->libraries.items[user].file))
        return false;
    ARRAY_PUSH(walk->libraries.items[user].needs, need);
    return true;
}

static bool add_needs(struct walk *walk, size_t user)
{
    const struct elf_file *file = walk->libraries.items[user].file;
    for (size_t i = 0; file && i < file->needed.count; i++)
        if (!add_need(walk, user, file->needed.items[i]))
            return false;
    return true;
}

static bool is_profiler(const char *name, const struct elf_file *executable)
{
    struct elf_file *file = modules_is_always_shared(name) ? NULL : search_library(name, executable, executable);
    if (!file)
        return false;
    bool calls_twins = false;
    size_t count = elf_file_read_symbols(file) ? file->symbols.count : 0;
    for (const struct elf_symbol *symbol = file->symbols.items; count > 0; symbol++, count--)
        calls_twins |= symbol->entry->st_shndx == SHN_UNDEF && strncasecmp(symbol->name, "pmpi_", strlen("pmpi_")) == 0;
    elf_file_close(file);
    return calls_twins;
}

/* The system has loaded one copy of each, but every rank needs its own. The names last as long as the process. */
static bool add_preloaded_profilers(struct walk *walk)
{
    const char *list = getenv("LD_PRELOAD");
    for (char *rest = list ? xstrdup(list) : NULL; rest;) {
        const char *name = strsep(&rest, " :");
        if (!*name || !is_profiler(name, walk->libraries.items[0].file))
            continue;
        if (!add_need(walk, 0, name))
            return false;
        walk->libraries.items[walk->libraries.count - 1].kind = LIBRARY_COPIED;
    }
    return true;
}

/* Whether its symbols tie it to what each rank has its own copy of, though no list of needs says so. */
static bool is_tied(const struct walk *walk, const struct elf_file *file)
{
    if (program_is_plugin(walk->program))
        return ties_uses_host(file, walk->program->scope.items, walk->program->scope.count);
    return ties_lends_variable(file, walk->libraries.items[0].file);
}

static bool read_library(const struct walk *walk, struct library *library)
{
    struct elf_file *file = library->file;
    if (!file)
        return true;
    if (!elf_file_read_symbols(file))
        return diag_error((struct place){file->path, 0}, "its symbol tables are damaged; build it again");
    if (ties_holds_mpi(file))
        return diag_error(
            (struct place){file->path, 0},
            "it %s; link the program with the shared library of MPICH or of Open MPI, or build it with smpicc",
            file->soname ? "is an MPI library whose binary interface smpi does not know"
                         : "has its MPI linked statically, where it cannot be replaced");
    if (library->kind == LIBRARY_ORDINARY && (ties_defines_mpi(file) || is_tied(walk, file)))
        library->kind = LIBRARY_COPIED_WITH_USERS;
    return true;
}

static void visit(struct walk *walk, size_t index)
{
    struct library *library = &walk->libraries.items[index];
    if (library->visited)
        return;
    library->visited = true;
    library->spreads = library->kind == LIBRARY_OURS || library->kind == LIBRARY_COPIED_WITH_USERS ||
                       (library->loaded && library->loaded->spreads);
    /* The last library named starts first, as under the system's loader. */
    for (size_t i = library->needs.count; i-- > 0;) {
        visit(walk, library->needs.items[i]);
        library->spreads |= walk->libraries.items[library->needs.items[i]].spreads;
    }
    ARRAY_PUSH(walk->start_order, index);
}

static bool is_private(const struct library *library)
{
    return library->file &&
           (library->kind == LIBRARY_COPIED || library->spreads || !search_is_system_file(library->file->path));
}

static bool load_library(struct program *program, struct library *library)
{
    struct elf_file *file = library->file;
    if (is_private(library)) {
        ARRAY_PUSH(program->modules, ((struct module){.file = file, .program = program, .spreads = library->spreads}));
        library->module = program->modules.count;
        return true;
    }
    if (library->loaded || library->kind == LIBRARY_OURS ||
        shared_library_open(file ? file->path : library->name, RTLD_LAZY | RTLD_GLOBAL))
        return true;
    return diag_error(NO_PLACE, "cannot load %s: %s", library->name, dlerror());
}

/* Its own needs are among the modules of its program. */
static void see_earlier_module(struct program *program, const struct module *module)
{
    const struct program *owner = module->program;
    program_add_need(program, owner);
    ARRAY_PUSH(program->scope, module);
    for (size_t i = 0; program_is_plugin(owner) && i < owner->modules.count; i++)
        ARRAY_PUSH(program->scope, &owner->modules.items[i]);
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
        if (library->module)
            ARRAY_PUSH(program->scope, &program->modules.items[library->module - 1]);
        else if (library->loaded)
            see_earlier_module(program, library->loaded);
        if (library->file && !library->module)
            elf_file_close(library->file);
        free(library->needs.items);
    }
    free(walk->libraries.items);
    free(walk->start_order.items);
}

bool modules_find(struct program *program, struct elf_file *root)
{
    struct walk walk = {.program = program};
    struct library first = {.name = root->soname ? root->soname : "", .file = root};
    first.kind = program_is_plugin(program) ? kind_of(root->path) : LIBRARY_COPIED;
    ARRAY_PUSH(walk.libraries, first);
    bool good = program_is_plugin(program) || add_preloaded_profilers(&walk);
    for (size_t i = 0; good && i < walk.libraries.count; i++)
        good = read_library(&walk, &walk.libraries.items[i]) && add_needs(&walk, i);
    visit(&walk, 0);
    bool is_ours_to_load = is_private(&walk.libraries.items[0]);
    for (size_t i = 0; good && is_ours_to_load && i < walk.libraries.count; i++)
        good = load_library(program, &walk.libraries.items[i]);
    end_walk(&walk, program);
    return good;
}

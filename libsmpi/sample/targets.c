#include "libsmpi/sample/targets.h"

#include "kernel/base/text.h"
#include "libsmpi/loader/redirect.h"
#include "libsmpi/sample/registers.h"
#include "libsmpi/symbols/lines.h"
#include "libsmpi/symbols/names.h"
#include "libsmpi/symbols/reach.h"

#include <ctype.h>
#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

/* Nothing reads this field of a module's header once it is loaded, and all its code is within reach of it. */
static const size_t SLOT_OFFSET = offsetof(Elf64_Ehdr, e_shoff);

static ARRAY_OF(struct wish *) wishes;
static struct map targets;

static bool read_wish(struct wish *wish, const char *typed)
{
    *wish = (struct wish){.typed = typed, .name = xformat("%.*s", (int)strcspn(typed, "@"), typed)};
    const char *at = typed + strlen(wish->name);
    while (*at && strchr(wish->position_count == 0 ? "@" : "x*", *at) && isdigit((unsigned char)at[1])) {
        char *end = NULL;
        long position = strtol(at + 1, &end, 10);
        if (position < 1 || position > POSITION_LIMIT || wish->position_count == FITTED_LIMIT)
            break;
        wish->positions[wish->position_count++] = (int)position;
        at = end;
    }
    return (*wish->name && !*at) ||
           diag_error(NO_PLACE,
                      "-sample: cannot read '%s'; write a function's name, or one such as dgemm_@3x4x5 with up to %d "
                      "positions of arguments, from 1 to %d",
                      typed, FITTED_LIMIT, POSITION_LIMIT);
}

static struct target *add_target(struct wish *wish, const char *name, struct spot spot)
{
    struct target *target = xmalloc(sizeof *target);
    size_t length = strcspn(name, ".");
    bool is_fortran =
        name[length - 1] == '_' || strstr(name, "_MOD_") || (name[length] && isdigit((unsigned char)name[length + 1]));
    *target = (struct target){wish, name, .is_fortran = is_fortran && strncmp(name, "_Z", 2) != 0};
    map_add(&targets, spot_key(spot), target);
    return target;
}

struct target *targets_at(const char *entry)
{
    return map_get(&targets, spot_key(spot_of(entry)));
}

static bool has_suffix_among(const char *name, const char *suffixes)
{
    char *copy = xstrdup(name + strcspn(name, "."));
    bool found = false;
    for (char *rest = copy; rest && !found;)
        found = text_word_index(suffixes, strsep(&rest, ".")) >= 0;
    free(copy);
    return found;
}

static bool is_wished(const struct wish *wish, const struct symbol *symbol)
{
    if (!symbol->is_function || strcmp(wish->name, symbol->name) == 0)
        return symbol->is_function;
    /* These are pieces of a function, and not whole copies of it. */
    return !module_is_of_language(symbol->module) && name_matches(wish->name, symbol->name) &&
           !has_suffix_among(symbol->name, "cold resolver _omp_fn _omp_cpyfn");
}

static bool patch(struct program *program, struct wish *wish, const struct symbol *function)
{
    const struct module *module = function->module;
    struct spot spot = {module, function->offset};
    wish->is_found = true;
    if (map_get(&targets, spot_key(spot))) {
        wish->is_called |= ((struct target *)map_get(&targets, spot_key(spot)))->wish != wish;
        return true;
    }
    const char *call = reach_mpi(function);
    if (call) {
        if (!wish->calls_mpi)
            diag_warning(
                NO_PLACE,
                "-sample: '%s' calls %s, so it is never skipped; name the functions inside it that only compute",
                wish->name, call);
        wish->calls_mpi = true;
        return true;
    }
    if (wish->position_count > 0 && has_suffix_among(function->name, "constprop isra part specialized argprom"))
        return diag_error(NO_PLACE,
                          "-sample: the compiler has changed the arguments of '%s' (it is now %s); compile it with "
                          "-fno-ipa-cp -fno-ipa-sra -fno-partial-inlining, or leave out the positions",
                          wish->name, function->name);
    const void *code = elf_file_bytes_at(module->file, function->offset, sizeof(uint64_t));
    if (!code || function->room < sizeof(uint64_t) || function->offset > INT32_MAX)
        return diag_error(NO_PLACE,
                          "-sample: '%s' has only %zu bytes of code, too few to patch; name the function that it calls",
                          wish->name, function->bytes);
    struct target *target = add_target(wish, function->name, spot);
    memcpy(&target->original, code, sizeof target->original);
    target->patched = registers_patch(target->original, (int32_t)(SLOT_OFFSET - function->offset));
    ARRAY_PUSH(program->constants, ((struct fixup){module->offset + SLOT_OFFSET, (uintptr_t)sample_hook}));
    ARRAY_PUSH(program->constants, ((struct fixup){module->offset + function->offset, target->patched}));
    return true;
}

/* `*is_used` is set if anything refers to one of them. */
static bool patch_all(struct program *program, struct wish *wish, bool *is_used)
{
    for (size_t i = 0; i < program->modules.count; i++) {
        const struct symbols *symbols = symbols_of(&program->modules.items[i]);
        for (const struct symbol *symbol = symbols->sorted.items;
             symbol < symbols->sorted.items + symbols->sorted.count; symbol++) {
            if (!is_wished(wish, symbol))
                continue;
            if (!patch(program, wish, symbol))
                return false;
            *is_used = *is_used || i > 0 || reach_is_referred_to(symbol);
        }
    }
    return true;
}

static void patch_plugin(struct program *plugin)
{
    bool is_used = true;
    for (size_t i = 0; i < wishes.count; i++)
        patch_all(plugin, wishes.items[i], &is_used);
}

/* Neither MPI, nor a function of libc's that acts on the rank. */
static bool may_be_sampled(void *address)
{
    Dl_info file;
    Dl_info ours;
    return address && dladdr(address, &file) && dladdr(&targets, &ours) && file.dli_fbase != ours.dli_fbase;
}

static void give_stub(struct wish *wish, const char *name, void *address)
{
    static struct map stubs; /* by name */
    uint64_t *stub = map_get_name(&stubs, name);
    wish->is_found = true;
    if (stub)
        return;
    stub = memory_reserve(PAGE_BYTES, PAGE_BYTES, PROT_READ | PROT_WRITE | PROT_EXEC);
    if (!stub)
        memory_exhausted(PAGE_BYTES);
    map_add_name(&stubs, name, stub);
    stub[0] = registers_patch(0, sizeof stub[0]);
    stub[1] = (uintptr_t)sample_hook;
    add_target(wish, name, spot_of(stub))->shared = (uintptr_t)address;
    for (size_t i = 0; i < first_program->shared_imports.count; i++)
        if (strcmp(first_program->shared_imports.items[i].name, name) == 0)
            first_program->constants.items[first_program->shared_imports.items[i].constant].value = (uintptr_t)stub;
    redirect_shared_libraries((const struct replacement[]){{name, (any_function *)(uintptr_t)stub}, {0}});
}

static bool is_shared_function(void *address)
{
    Dl_info file;
    const Elf64_Sym *entry = NULL;
    return may_be_sampled(address) && dladdr1(address, &file, (void **)&entry, RTLD_DL_SYMENT) && entry &&
           ELF64_ST_TYPE(entry->st_info) == STT_FUNC;
}

static bool find_in_shared_libraries(struct wish *wish)
{
    for (size_t i = 0; i < first_program->shared_imports.count; i++) {
        const struct shared_import *import = &first_program->shared_imports.items[i];
        void *address = (void *)first_program->constants.items[import->constant].value;
        if (!import->is_function || !name_matches(wish->name, import->name))
            continue;
        if (may_be_sampled(address))
            give_stub(wish, import->name, address);
        else if (!targets_at(address))
            return diag_error(NO_PLACE, "-sample: %s belongs to the simulator; name a function that only computes",
                              import->name);
        wish->is_found = true;
    }
    /* Only another shared library may call it, as LAPACK calls BLAS. */
    char *names[] = {wish->name, xformat("%s_", wish->name)};
    for (size_t i = 0; i < COUNT_OF(names) && !wish->is_found; i++)
        if (is_shared_function(dlsym(RTLD_DEFAULT, names[i])))
            give_stub(wish, xstrdup(names[i]), dlsym(RTLD_DEFAULT, names[i]));
    free(names[1]);
    return true;
}

static bool check_inlining(const struct wish *wish, bool is_used)
{
    static const char REMEDY[] = "compile with -fno-inline, mark it __attribute__((noinline)), or name its caller";
    struct source_lines calls = {0};
    for (size_t i = 0; i < first_program->modules.count; i++)
        if (!module_is_of_language(&first_program->modules.items[i]))
            lines_of_inlined_calls(&first_program->modules.items[i], wish->name, &calls);
    if (calls.list.count == 0)
        return true;
    struct place place = {calls.list.items[0].path ? basename(calls.list.items[0].path) : NULL,
                          calls.list.items[0].number};
    if (is_used)
        diag_warning(place,
                     "-sample: the compiler has inlined %zu call%s of '%s', as here, and inlined calls all run; %s",
                     calls.list.count, calls.list.count > 1 ? "s" : "", wish->name, REMEDY);
    else
        diag_error(place, "-sample: the compiler has inlined every call of '%s', as here; %s", wish->name, REMEDY);
    free(calls.list.items);
    return is_used;
}

static bool opens_plugins(void)
{
    for (size_t i = 0; i < first_program->modules.count; i++) {
        const struct module *module = &first_program->modules.items[i];
        for (size_t j = 0; j < module->file->symbols.count && !module_is_of_language(module); j++)
            if (strcmp(module->file->symbols.items[j].name, "dlopen") == 0)
                return true;
    }
    return false;
}

static bool report_unknown(const struct wish *wish)
{
    const struct symbols *symbols = symbols_of(first_program->modules.items);
    struct suggestion suggestion = suggestion_for(wish->name);
    for (size_t i = 0; i < symbols->sorted.count; i++) {
        char *name = symbols->sorted.items[i].is_function ? name_plain(symbols->sorted.items[i].name) : NULL;
        if (name)
            suggestion_consider(&suggestion, name);
        free(name);
    }
    if (opens_plugins()) {
        diag_warning(NO_PLACE,
                     "-sample: the program has no function '%s'; %sit is looked for in what the program opens",
                     wish->name, suggestion_sentence(&suggestion));
        return true;
    }
    return diag_error(NO_PLACE, "-sample: the program has no function '%s'; %s%s", wish->name,
                      suggestion_sentence(&suggestion),
                      symbols->is_stripped ? "it is stripped, so link it without -s" : "-advise lists the costliest");
}

static bool install(struct wish *wish)
{
    bool is_used = false;
    if (!patch_all(first_program, wish, &is_used))
        return false;
    if (!wish->is_found) {
        if (!find_in_shared_libraries(wish))
            return false;
        is_used = wish->is_found;
    }
    return (wish->calls_mpi || check_inlining(wish, is_used)) && (wish->is_found || report_unknown(wish));
}

bool targets_install(const struct option_texts *functions)
{
    registers_prepare();
    program_amend_plugin = patch_plugin;
    for (size_t i = 0; i < functions->list.count; i++) {
        struct wish *wish = xmalloc(sizeof *wish);
        ARRAY_PUSH(wishes, wish);
        if (!read_wish(wish, functions->list.items[i]) || !install(wish))
            return false;
    }
    return true;
}

void targets_report(void)
{
    for (size_t i = 0; i < wishes.count; i++)
        if (!wishes.items[i]->is_called && !wishes.items[i]->calls_mpi)
            diag_warning(
                NO_PLACE,
                "-sample: '%s' was never called, so naming it saved nothing; -advise lists the costliest functions",
                wishes.items[i]->name);
}

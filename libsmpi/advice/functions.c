/* The function to sample is the outermost one that only computes: it covers the most time in the fewest calls. */
#include "kernel/base/text.h"
#include "libsmpi/advice/advice.h"
#include "libsmpi/advice/profile.h"
#include "libsmpi/job/job.h"
#include "libsmpi/loader/stages.h"
#include "libsmpi/symbols/lines.h"
#include "libsmpi/symbols/names.h"
#include "libsmpi/symbols/reach.h"

#include <dlfcn.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LISTED_FUNCTIONS = 12, LEAST_SNAPSHOTS = 20 };
static const double LEAST_LISTED_SHARE = 0.01;
static const double LEAST_SAMPLED_SHARE = 0.05;

struct function {
    char *name, *place;
    const char *obstacle;             /* why it must not be skipped, or NULL */
    size_t within, itself, outermost; /* counts of snapshots */
    size_t last_snapshot;             /* counted from 1 */
    uint32_t *by_rank;                /* those in which it is the outermost */
};

static ARRAY_OF(struct function *) functions;

static bool allocates(const char *name)
{
    return text_word_index("malloc calloc realloc posix_memalign aligned_alloc memalign _Znwm _Znam", name) >= 0;
}

static bool releases(const char *name)
{
    return strcmp(name, "free") == 0 || strncmp(name, "_Zd", 3) == 0;
}

static bool reads_input(const char *name)
{
    return text_word_index("fread fgets fscanf __isoc99_fscanf __isoc23_fscanf getline read _gfortran_st_read", name) >=
           0;
}

static const char *obstacle_to(const struct symbol *symbol, const char *name)
{
    if (reach_mpi(symbol))
        return "calls MPI";
    if (strcmp(name, "main") == 0 || strcmp(name, "MAIN__") == 0)
        return "is the whole program";
    if (reach_import(symbol, allocates) && !reach_import(symbol, releases))
        return "allocates";
    if (reach_import(symbol, reads_input))
        return "reads input";
    return strncmp(name, "std::", strlen("std::")) == 0 || symbol->room < sizeof(uint64_t) ? "" : NULL;
}

/* It takes over `name`. The copies and pieces that a compiler makes of a function count as one. */
static struct function *function_named(char *name, bool *is_new)
{
    static struct map by_name;
    struct function *function = map_get_name(&by_name, name);
    *is_new = !function;
    if (function) {
        free(name);
        return function;
    }
    function = xcalloc(1, sizeof *function);
    function->name = name;
    map_add_name(&by_name, name, function);
    ARRAY_PUSH(functions, function);
    return function;
}

static struct function *own_function(const struct symbol *symbol)
{
    static struct map by_symbol;
    struct function *function = map_get(&by_symbol, (uintptr_t)symbol);
    if (function)
        return function;
    bool is_new = false;
    function = function_named(name_plain(symbol->name), &is_new);
    map_add(&by_symbol, (uintptr_t)symbol, function);
    struct spot entry = {symbol->module, symbol->offset};
    /* A piece of a function, such as an OpenMP region, says nothing of the whole. */
    const struct symbols *symbols = symbols_of(symbol->module);
    size_t length = strcspn(symbol->name, ".");
    for (size_t i = 0; symbol->name[length] && i < symbols->sorted.count; i++)
        if (strncmp(symbols->sorted.items[i].name, symbol->name, length) == 0 && !symbols->sorted.items[i].name[length])
            entry.offset = symbols->sorted.items[i].offset;
    if (is_new)
        function->place = lines_text(lines_of_function(entry), entry);
    if (!function->obstacle && spot_symbol(entry))
        function->obstacle = obstacle_to(spot_symbol(entry), function->name);
    return function;
}

/* NULL for libc and its like, whose time counts as that of their caller. */
static struct function *function_at(const char *instruction)
{
    struct spot spot = spot_of(instruction);
    if (spot.module)
        return spot_symbol(spot) && !module_is_of_language(spot.module) ? own_function(spot_symbol(spot)) : NULL;
    Dl_info shared;
    if (!dladdr(instruction, &shared) || !shared.dli_sname || modules_is_always_shared(shared.dli_fname))
        return NULL;
    bool is_new = false;
    struct function *function = function_named(name_plain(shared.dli_sname), &is_new);
    if (is_new)
        function->place = xstrdup(basename(shared.dli_fname));
    return function;
}

/* dladdr is slow, and the same few instructions come up again and again. */
static struct function *remembered_function_at(const char *instruction)
{
    static struct map by_spot;
    static struct function none;
    uint64_t key = spot_key(spot_of(instruction));
    if (!map_get(&by_spot, key))
        map_add(&by_spot, key, function_at(instruction) ? function_at(instruction) : &none);
    return map_get(&by_spot, key) == &none ? NULL : map_get(&by_spot, key);
}

static void count_snapshot(size_t index)
{
    struct function *outermost = NULL;
    bool is_innermost = true;
    bool only_computes = true;
    for (size_t i = 0; i < snapshots[index].depth; i++) {
        struct function *function = remembered_function_at(snapshots[index].instructions[i]);
        if (!function || strcmp(function->name, "_start") == 0)
            continue;
        function->itself += is_innermost;
        function->within += function->last_snapshot != index + 1;
        function->last_snapshot = index + 1;
        is_innermost = false;
        /* An outer function may reach that one through a pointer. */
        only_computes &= !function->obstacle || !*function->obstacle;
        if (only_computes && !function->obstacle)
            outermost = function;
    }
    if (!outermost)
        return;
    if (outermost->outermost++ == 0)
        outermost->by_rank = xcalloc(job.rank_count, sizeof *outermost->by_rank);
    outermost->by_rank[snapshots[index].rank]++;
}

/* Whether one rank spends half as long again in it as the mean, beyond what chance explains. */
static bool is_uneven(const struct function *function)
{
    double most = 0;
    for (uint32_t rank = 0; rank < job.rank_count; rank++)
        most = fmax(most, function->by_rank[rank]);
    double mean = (double)function->outermost / job.rank_count;
    return most > 1.5 * mean + 2 * sqrt(mean) + 2;
}

static void print_coverage(double covered)
{
    if (covered >= 0.5)
        diag_line("Sampling would cover %.0f%% of it.", 100 * covered);
    else if (symbols_of(first_program->modules.items)->is_stripped)
        diag_line("The program is stripped, so its functions have no names; link it without -s.");
    else
        diag_line("Sampling by name would cover only %.0f%% of it. Compile with -fno-inline, or move the costly loops "
                  "into functions that only compute.",
                  100 * covered);
}

static int compare_functions(const void *first, const void *second)
{
    const struct function *a = *(struct function *const *)first;
    const struct function *b = *(struct function *const *)second;
    size_t weight_a = a->obstacle ? a->itself : a->within;
    size_t weight_b = b->obstacle ? b->itself : b->within;
    return (weight_a < weight_b) - (weight_a > weight_b);
}

char *advice_on_functions(void)
{
    if (snapshot_count < LEAST_SNAPSHOTS) {
        diag_line("\nThe program computed too briefly to show its costliest functions; give it a larger problem.");
        return xstrdup("");
    }
    for (size_t i = 0; i < snapshot_count; i++)
        count_snapshot(i);
    if (functions.count > 0)
        qsort(functions.items, functions.count, sizeof(struct function *), compare_functions);
    diag_line("\nThe costliest functions, by their share of the computation:\n    in all  itself");
    char *names = NULL;
    double covered = 0;
    bool are_uneven = false;
    double share = 1 / (double)snapshot_count;
    for (size_t i = 0, listed = 0; i < functions.count; i++) {
        const struct function *function = functions.items[i];
        bool is_proposed = (double)function->outermost * share >= LEAST_SAMPLED_SHARE;
        if (is_proposed) {
            advice_append(&names, function->name);
            are_uneven |= is_uneven(function);
            covered += (double)function->outermost * share;
        }
        double weight = (double)(function->obstacle ? function->itself : function->within) * share;
        const char *obstacle = function->obstacle ? function->obstacle : "";
        if (is_proposed || (weight >= LEAST_LISTED_SHARE && listed++ < LISTED_FUNCTIONS))
            diag_line("    %5.1f%%  %5.1f%%  %s, at %s%s%s", 100 * (double)function->within * share,
                      100 * (double)function->itself * share, function->name, function->place,
                      *obstacle ? "; not to be sampled, as it " : "", obstacle);
    }
    print_coverage(covered);
    if (are_uneven)
        diag_line("Ranks spend unequal times there, so each needs samples of its own.");
    char *flag = advice_flag("-sample", names);
    char *flags = xformat("%s%s", flag, are_uneven ? " --cfg=smpi/sample-scope:rank" : "");
    free(flag);
    return flags;
}

/* smpi-calibrate: its flags, and the order of its work. */
#include "calibration/platform_file.h"
#include "kernel/base/installation.h"
#include "kernel/base/output.h"
#include "kernel/base/text.h"
#include "kernel/base/text_file.h"

/* The kernel has a struct option too. */
#define option getopt_option
#include <getopt.h>
#undef option
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum { DEFAULT_NODES = 1024, CORE_LIMIT = 1 << 16 };
enum {
    PLATFORM,
    MPI,
    OUTPUT,
    SHORT_OUTPUT,
    PLOT,
    SEGMENTS,
    CRITERION,
    LOCAL,
    BLOCK,
    HOSTS,
    NODES,
    CORES,
    PROBE,
    HELP,
    SHORT_HELP,
    VERSION_FLAG,
    FLAG_COUNT
};

/* clang-format off */
static const struct flag {
    const char *name, *value, *help;
} FLAGS[FLAG_COUNT] = {
    [PLATFORM] = {"platform", "FILE", "the platform to calibrate; by default a simple cluster"},
    [MPI] = {"mpi", "LIBRARY", "openmpi or mpich: use its collectives and its protocol"},
    [OUTPUT] = {"output", "FILE", "write the calibrated platform there; also -o"},
    [SHORT_OUTPUT] = {"o", "FILE", NULL},
    [PLOT] = {"plot", "FILE", "draw the fit there; by default beside the platform, as .svg"},
    [SEGMENTS] = {"segments", "N", "fit that many segments; by default it chooses"},
    [CRITERION] = {"criterion", "NAME", "relative (the default), or correlation as first published"},
    [LOCAL] = {"local", "FILE", "results from within one node, for a model of their own"},
    [BLOCK] = {"block", "NAME", "the block of a SKaMPI file; by default its ping-pong"},
    [HOSTS] = {"hosts", "A,B", "the platform's hosts that were measured; by default its first two"},
    [NODES] = {"nodes", "N", "the size of the simple cluster; 1024 by default"},
    [CORES] = {"cores", "N", "the cores of each of its nodes; by default 1, or the probe's ranks on one"},
    [PROBE] = {"probe", NULL, "print the source of smpi-probe, which measures a cluster"},
    [HELP] = {"help", NULL, "show this text"},
    [SHORT_HELP] = {"h", NULL, NULL},
    [VERSION_FLAG] = {"version", NULL, "show the version"},
};
/* clang-format on */

struct request {
    const char *values[FLAG_COUNT]; /* "" for a flag that takes none, and NULL if it is not given */
    ARRAY_OF(struct results_request) files;
};

static void print_usage(void)
{
    puts("Usage: smpi-calibrate RESULTS... [FLAG]... -o OUT.xml\nFits the network model to a ping-pong, and writes a "
         "platform "
         "for smpirun.\nRESULTS are from smpi-probe, SKaMPI, osu_latency, IMB or NetPIPE, or rows of bytes,seconds.\n");
    for (const struct flag *flag = FLAGS; flag < FLAGS + FLAG_COUNT; flag++) {
        int width = flag->help ? printf("  -%s %s", flag->name, flag->value ? flag->value : "") : 0;
        if (flag->help)
            printf("%*s%s\n", 20 - width, "", flag->help);
    }
    puts("\nA flag takes one dash or two. smpi-calibrate(1) has the details.");
}

static bool report_bad_flag(const char *word, bool lacks_value)
{
    if (lacks_value)
        return diag_error(NO_PLACE, "%s needs a value; smpi-calibrate --help says which", word);
    struct suggestion suggestion = suggestion_for(word + strspn(word, "-"));
    for (size_t i = 0; i < FLAG_COUNT; i++)
        suggestion_consider(&suggestion, FLAGS[i].name);
    return diag_error(NO_PLACE, "unknown flag '%s'; %ssmpi-calibrate --help lists them", word,
                      suggestion_sentence(&suggestion));
}

static bool read_flags(struct request *request, int argc, char **argv)
{
    enum { OPERAND = 1, FIRST_FLAG = 256 };
    struct getopt_option options[FLAG_COUNT + 1] = {{0}};
    for (int i = 0; i < FLAG_COUNT; i++)
        options[i] = (struct getopt_option){FLAGS[i].name, FLAGS[i].value ? required_argument : no_argument, NULL,
                                            FIRST_FLAG + i};
    for (int found; (found = getopt_long_only(argc, argv, "-:", options, NULL)) != -1;) {
        if (found != OPERAND && found < FIRST_FLAG)
            return report_bad_flag(argv[optind - 1], found == ':');
        if (found == OPERAND || found == FIRST_FLAG + LOCAL)
            ARRAY_PUSH(request->files,
                       ((struct results_request){optarg, found == OPERAND ? PROBE_PING_PONG : PROBE_LOCAL, NULL}));
        else
            request->values[found - FIRST_FLAG] = optarg ? optarg : "";
    }
    for (; optind < argc; optind++)
        ARRAY_PUSH(request->files, ((struct results_request){argv[optind], PROBE_PING_PONG, NULL}));
    if (request->values[SHORT_OUTPUT])
        request->values[OUTPUT] = request->values[SHORT_OUTPUT];
    return true;
}

/* These leave `*value` as it is if the flag is not given. */

static bool read_count(const struct request *request, int flag, uint64_t least, uint64_t most, uint64_t *value)
{
    const char *text = request->values[flag];
    return !text || (text_to_count(text, most, value) && *value >= least) ||
           diag_error(NO_PLACE, "-%s: '%s' is out of range; give a whole number from %lu to %lu", FLAGS[flag].name,
                      text, least, most);
}

static bool read_choice(const struct request *request, int flag, const char *choices, int *value)
{
    const char *text = request->values[flag];
    if (text)
        *value = text_word_index(choices, text);
    return !text || *value >= 0 ||
           diag_error(NO_PLACE, "-%s: '%s' is not known; choose one of: %s", FLAGS[flag].name, text, choices);
}

static bool print_probe(const char *output)
{
    char *folder = installation_own_folder(INSTALLED_DATADIR);
    char *path = xformat("%s/smpi-probe.c", folder);
    char *text = text_file_read(path, "source of the probe");
    bool good = text && output_write(output, text, strlen(text));
    free(text);
    free(path);
    free(folder);
    return good;
}

static bool is_same_file(const char *a, const char *b)
{
    struct stat first;
    struct stat second;
    return a && b &&
           (strcmp(a, b) == 0 || (stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
                                  first.st_ino == second.st_ino));
}

/* NULL if nothing is to be drawn; else for the caller to free. */
static char *plot_path(const struct request *request)
{
    const char *output = request->values[OUTPUT];
    struct stat status;
    if (request->values[PLOT] || !output || (stat(output, &status) == 0 && !S_ISREG(status.st_mode)))
        return request->values[PLOT] ? xstrdup(request->values[PLOT]) : NULL;
    size_t length = strlen(output);
    bool has_suffix = length > strlen(".xml") && strcasecmp(output + length - strlen(".xml"), ".xml") == 0;
    return xformat("%.*s.svg", (int)(length - (has_suffix ? strlen(".xml") : 0)), output);
}

static bool read_results(const struct request *request, const char *plot, struct results *results)
{
    if (request->files.count == 0)
        return diag_error(NO_PLACE,
                          "no results to fit; write smpi-calibrate RESULTS -o OUT.xml, or see smpi-calibrate --help");
    if (is_same_file(plot, request->values[OUTPUT]) || is_same_file(plot, request->values[PLATFORM]))
        return diag_error(NO_PLACE, "the plot would replace the platform '%s'; give -plot another name", plot);
    for (size_t i = 0; i < request->files.count; i++) {
        struct results_request file = request->files.items[i];
        file.block = request->values[BLOCK];
        if (is_same_file(file.path, request->values[OUTPUT]) || is_same_file(file.path, plot))
            return diag_error(NO_PLACE, "the output would replace the results '%s'; give it another name", file.path);
        if (!results_read(file, results))
            return false;
    }
    int library = results->library;
    bool is_ompi = request->values[MPI] && text_word_index("ompi open-mpi", request->values[MPI]) >= 0;
    bool good = is_ompi || read_choice(request, MPI, LIBRARY_NAMES, &library);
    results->library = is_ompi ? LIBRARY_OPEN_MPI : (enum library)library;
    return good;
}

static bool write_plot(const char *path, const struct curve *curves, size_t count)
{
    char *text = NULL;
    size_t length = 0;
    FILE *out = output_gather(&text, &length);
    curves_draw(curves, count, out);
    fclose(out);
    bool good = output_write(path, text, length);
    free(text);
    return good;
}

static void warn_of_guesses(const struct results *results, const struct calibration *calibration)
{
    const struct behaviour *behaviour = &calibration->behaviour;
    if (4 * results->unsteady_points > results->of[PROBE_PING_PONG].list.count + results->of[PROBE_LOCAL].list.count)
        diag_warning(NO_PLACE,
                     "the results are noisy: %zu have a standard error above 10%%; measure again on idle nodes",
                     results->unsteady_points);
    if (calibration->network && calibration->local &&
        calibration->local->model.lines[0].latency > 2 * calibration->network->model.lines[0].latency)
        diag_warning(NO_PLACE, "messages take longer within a node than between two; check which file -local names");
    if (results->nodes == 2)
        diag_note("the queue at an interface is a guess, since the probe needs three nodes to measure it");
    if (!calibration->network)
        diag_warning(
            NO_PLACE,
            "only messages within a node were measured, so the network is not calibrated; measure between two nodes");
    else if (!behaviour->is_known)
        diag_note(
            "the library's protocol and collectives are left as they are; -mpi openmpi or -mpi mpich makes predictions "
            "far closer");
    else if (!behaviour->is_probed && !behaviour->is_over_tcp)
        diag_warning(
            NO_PLACE,
            "a latency this short is not TCP's, so the protocol is a guess; smpi-probe measures it. If the two "
            "ranks shared a node, give these results with -local");
    else if (behaviour->library == LIBRARY_UNKNOWN)
        diag_note(
            "the probe did not know the library, so collectives are chosen as MPICH does; -mpi openmpi changes that");
}

static bool calibrate(const struct request *request, struct results *results, const char *plot)
{
    uint64_t segments = 0;
    int criterion = CRITERION_RELATIVE;
    struct platform_request platform = {request->values[PLATFORM], request->values[HOSTS], request->values[OUTPUT],
                                        DEFAULT_NODES, results->ranks_on_node > 0 ? results->ranks_on_node : 1};
    if (!read_count(request, SEGMENTS, 1, SEGMENT_LIMIT, &segments) ||
        !read_choice(request, CRITERION, "relative correlation", &criterion) ||
        !read_count(request, NODES, 2, HOST_LIMIT, &platform.nodes) ||
        !read_count(request, CORES, 1, CORE_LIMIT, &platform.cores))
        return false;
    if (platform.input && (request->values[NODES] || request->values[CORES]))
        return diag_error(NO_PLACE, "-nodes and -cores shape the simple cluster; leave them out, or -platform");
    static struct curve curves[2];
    size_t count = 0;
    struct calibration calibration = {0};
    for (enum measure measure = PROBE_PING_PONG; measure <= PROBE_LOCAL; measure++) {
        if (results->of[measure].list.count == 0)
            continue;
        struct curve *curve = &curves[count++];
        *curve = (struct curve){.title = measure == PROBE_LOCAL ? "the ping-pong within a node" : "the ping-pong",
                                .points = &results->of[measure]};
        if (!curve_fit(curve, segments, (enum criterion)criterion))
            return false;
        *(measure == PROBE_LOCAL ? &calibration.local : &calibration.network) = curve;
    }
    calibration.behaviour = behaviour_find(results, calibration.network);
    for (size_t i = 0; i < count; i++) {
        fputs(i > 0 ? "\n" : "", stdout);
        curve_print(&curves[i], stdout);
    }
    behaviour_print(&calibration.behaviour, stdout);
    fflush(stdout);
    for (size_t i = 0; i < count; i++)
        curve_warn(&curves[i]);
    warn_of_guesses(results, &calibration);
    if ((platform.output && !platform_file_write(&platform, &calibration)) ||
        (plot && !write_plot(plot, curves, count)))
        return false;
    if (platform.output)
        diag_note("wrote %s, for smpirun -platform%s%s", platform.output, plot ? ", and " : "", plot ? plot : "");
    else
        diag_note("no platform is written without -o FILE");
    return true;
}

static bool serve(const struct request *request)
{
    if (request->values[HELP] || request->values[SHORT_HELP]) {
        print_usage();
        return true;
    }
    if (request->values[VERSION_FLAG])
        return puts(PACKAGE_STRING) >= 0;
    if (request->values[PROBE])
        return print_probe(request->values[OUTPUT]);
    struct results results = {.library = LIBRARY_UNKNOWN};
    char *plot = plot_path(request);
    bool good = read_results(request, plot, &results) && calibrate(request, &results, plot);
    free(plot);
    results_free(&results);
    return good;
}

int main(int argc, char **argv)
{
    static struct request request;
    return read_flags(&request, argc, argv) && serve(&request) ? EXIT_SUCCESS : EXIT_FAILURE;
}

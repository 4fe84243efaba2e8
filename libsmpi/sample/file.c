#include "libsmpi/sample/file.h"

#include "kernel/base/output.h"
#include "kernel/base/text.h"
#include "kernel/base/text_file.h"
#include "libsmpi/loader/program.h"
#include "libsmpi/sample/burst.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#define FORMAT_NAME "smpi-samples"
enum { FORMAT_VERSION = 1, KINDS = 4 };
static const char *const KIND_NAMES[KINDS] = {"warm", "first", "second", "guessed"};
static const double NANOSECOND = 1e-9;

static struct statistics *statistics_of_kind(struct series *series, size_t kind)
{
    return (struct statistics *[KINDS]){&series->warm, &series->cold[0], &series->cold[1], &series->guessed}[kind];
}

static uint64_t checksum_of_code(void)
{
    const struct elf_file *file = first_program->modules.items[0].file;
    uint64_t sum = 0;
    for (const Elf64_Phdr *segment = file->segments; segment < file->segments + file->segment_count; segment++) {
        for (size_t at = 0; segment->p_type == PT_LOAD && at + sizeof sum <= segment->p_filesz; at += sizeof sum) {
            uint64_t word = 0;
            memcpy(&word, file->bytes + segment->p_offset + at, sizeof word);
            sum = map_mix(sum, word);
        }
    }
    return sum;
}

static uint64_t checksum_of_arguments(void)
{
    uint64_t sum = 0;
    for (char **word = job.arguments + 1; *word; word++)
        sum = map_mix(sum, map_hash_name(*word));
    return sum;
}

/* Numbers are whole, so that no locale can change them. */
static void write_series(FILE *out, struct series *series)
{
    fprintf(out, "early %u %u\nresult", series->early_runs[0], series->early_runs[1]);
    for (size_t i = 0; i < RESULT_WORDS; i++)
        fprintf(out, " %" PRIu64, series->result.words[i]);
    fprintf(out, " %" PRIu64 "\n", series->result.flags);
    for (size_t kind = 0; kind < KINDS; kind++) {
        const struct statistics *statistics = statistics_of_kind(series, kind);
        for (size_t i = 0; i < statistics->samples.count; i++)
            fprintf(out, "%s %.0f %.0f\n", KIND_NAMES[kind], statistics->samples.items[i].seconds / NANOSECOND,
                    statistics->samples.items[i].size);
    }
}

static void write_burst(FILE *out, struct burst *burst)
{
    if (burst->calls_mpi || (burst->runs == 0 && !burst->is_loaded))
        return;
    fprintf(out, "burst %s\n", burst->key);
    for (uint32_t rank = 0; rank < (burst->is_pooled ? 1 : job.rank_count); rank++) {
        struct series *series = burst_series(burst, (int)rank);
        if (!series || series->runs == 0)
            continue;
        if (!burst->is_pooled)
            fprintf(out, "rank %u\n", rank);
        write_series(out, series);
    }
}

bool sample_file_write(const char *path, const struct option_texts *functions)
{
    char *text = NULL;
    size_t length = 0;
    FILE *out = output_gather(&text, &length);
    fprintf(out, FORMAT_NAME " %d\njob %" PRIu64 " %" PRIu64 " %u\n", FORMAT_VERSION, checksum_of_code(),
            checksum_of_arguments(), job.rank_count);
    for (size_t i = 0; i < functions->list.count; i++)
        fprintf(out, "function %s\n", functions->list.items[i]);
    for (size_t i = 0; i < bursts.list.count; i++)
        write_burst(out, bursts.list.items[i]);
    fputs("end\n", out);
    fclose(out);
    bool good = output_write(path, text, length);
    free(text);
    return good;
}

struct reader {
    struct place place;
    struct option_texts *functions;
    struct burst *burst;
    struct series *series; /* of that burst, which the lines now fill */
    size_t ranks;
    uint64_t job[3];
    bool has_pooled_ranks;
    bool has_begun, has_ended;
};

static bool read_numbers(const struct reader *reader, const char *keyword, char *rest, uint64_t *numbers, size_t count)
{
    char *state = NULL;
    size_t found = 0;
    for (char *word = strtok_r(rest, BLANKS, &state); word; word = strtok_r(NULL, BLANKS, &state))
        if (found >= count || !text_to_count(word, UINT64_MAX, &numbers[found++]))
            return diag_error(reader->place,
                              "'%s' takes %zu whole numbers, and '%.40s' is not one of them; save the samples again",
                              keyword, count, word);
    return found == count ||
           diag_error(reader->place, "'%s' takes %zu whole numbers, and has %zu; save the samples again", keyword,
                      count, found);
}

static bool read_version(struct reader *reader, const char *keyword, const char *rest)
{
    uint64_t version = 0;
    reader->has_begun = true;
    if (!text_same_name(keyword, FORMAT_NAME) || !text_to_count(rest, UINT64_MAX, &version) || version == 0)
        return diag_error(reader->place,
                          "it does not start with '" FORMAT_NAME " %d'; give a file that -save-samples wrote",
                          FORMAT_VERSION);
    return version <= FORMAT_VERSION ||
           diag_error(reader->place,
                      "its format is version %" PRIu64 ", and this smpi reads up to %d; use a newer smpi", version,
                      FORMAT_VERSION);
}

/* On another number of ranks, nothing tells which would be alike. */
static bool read_rank(struct reader *reader, char *rest)
{
    uint64_t rank = 0;
    if (!read_numbers(reader, "rank", rest, &rank, 1))
        return false;
    if (rank >= reader->job[2])
        return diag_error(reader->place, "rank %" PRIu64 " is not in the job; save the samples again", rank);
    if (reader->job[2] == reader->ranks)
        reader->series = burst_own_series(reader->burst, (int)rank);
    else
        reader->has_pooled_ranks = true;
    return true;
}

static bool read_line_of_burst(struct reader *reader, const char *keyword, char *rest)
{
    uint64_t numbers[RESULT_WORDS + 1] = {0};
    struct series *series = reader->series;
    if (series && text_same_name(keyword, "rank"))
        return read_rank(reader, rest);
    if (series && text_same_name(keyword, "early")) {
        bool good = read_numbers(reader, keyword, rest, numbers, EARLY_RUNS);
        for (size_t i = 0; i < EARLY_RUNS; i++)
            series->early_runs[i] += (uint32_t)numbers[i];
        return good;
    }
    if (series && text_same_name(keyword, "result")) {
        bool good = read_numbers(reader, keyword, rest, numbers, RESULT_WORDS + 1);
        memcpy(series->result.words, numbers, sizeof series->result.words);
        series->result.flags = numbers[RESULT_WORDS];
        return good;
    }
    for (size_t kind = 0; series && kind < KINDS; kind++) {
        if (!text_same_name(keyword, KIND_NAMES[kind]))
            continue;
        if (!read_numbers(reader, keyword, rest, numbers, 2))
            return false;
        statistics_add(statistics_of_kind(series, kind),
                       (struct sample){(double)numbers[0] * NANOSECOND, (double)numbers[1]});
        series->runs = series->warm.samples.count + series->guessed.samples.count;
        reader->burst->is_loaded |= series->runs > 0;
        reader->burst->is_pooled = series == &reader->burst->pool;
        return true;
    }
    return diag_error(reader->place, "'%.40s' does not belong here; save the samples again", keyword);
}

static bool read_line(struct reader *reader, char *line)
{
    char *rest = line + strcspn(line, BLANKS);
    if (*rest)
        *rest++ = '\0';
    rest = text_trim(rest);
    if (!reader->has_begun)
        return read_version(reader, line, rest);
    reader->has_ended = text_same_name(line, "end");
    if (text_same_name(line, "job"))
        return read_numbers(reader, line, rest, reader->job, COUNT_OF(reader->job));
    if (text_same_name(line, "function")) {
        ARRAY_PUSH(reader->functions->list, xstrdup(rest));
    } else if (text_same_name(line, "burst")) {
        reader->burst = burst_with_key(xstrdup(rest));
        reader->series = &reader->burst->pool;
    } else if (!reader->has_ended) {
        return read_line_of_burst(reader, line, rest);
    }
    return true;
}

static void warn_of_other_job(const struct reader *reader, size_t ranks)
{
    struct place place = {reader->place.file, 0};
    bool are_fitted = true;
    for (size_t i = 0; i < bursts.list.count; i++)
        are_fitted &= strchr(bursts.list.items[i]->key, '@') != NULL;
    if (reader->has_pooled_ranks)
        diag_warning(place,
                     "these samples were kept for each of %" PRIu64
                     " ranks, and are pooled for %zu; if ranks have unequal work, "
                     "the prediction is too short",
                     reader->job[2], ranks);
    if (reader->job[0] != checksum_of_code())
        diag_warning(
            place,
            "these samples are of another build of the program; if the sampled code has changed, save them again");
    if (reader->job[1] != checksum_of_arguments() && !are_fitted)
        diag_warning(place,
                     "these samples are of a run with other arguments; they hold only if each call does the same work");
    else if (reader->job[2] != ranks && !are_fitted)
        diag_note("the samples are of a run on %" PRIu64
                  " ranks; they hold only if each call does the same work on %zu",
                  reader->job[2], ranks);
}

bool sample_file_read(const char *path, struct option_texts *functions, size_t ranks)
{
    char *text = text_file_read(path, "file of samples");
    struct reader reader = {{path, 0}, functions, .ranks = ranks};
    bool good = text != NULL;
    for (char *rest = text; rest && good;) {
        char *line = text_trim(strsep(&rest, "\n"));
        reader.place.line++;
        if (*line && *line != '#')
            good = read_line(&reader, line);
    }
    free(text);
    if (good && !reader.has_ended)
        return diag_error((struct place){path, 0},
                          "it is empty or cut short, for its last line is not 'end'; save the samples again");
    if (good)
        warn_of_other_job(&reader, ranks);
    return good;
}

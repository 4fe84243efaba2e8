#include "libsmpi/launch/hostfile.h"

#include "kernel/base/text.h"
#include "kernel/base/text_file.h"

#include <stdlib.h>
#include <string.h>

static const char FORMS[] = "write NAME, NAME:COUNT or NAME slots=COUNT";
/* Open MPI's words for a count, and for a ceiling, which is the count if none is given. */
static const char COUNT_KEYS[] = "slots cpu count";
static const char CEILING_KEYS[] = "max_slots slots_max max_cpu cpu_max max_count count_max";
/* What Open MPI and MPICH take about logging in and binding. */
static const char IDLE_KEYS[] = "username user_name port user ifhn binding";

/* Returns the last word before `end`, and ends the text before it. NULL if there is only one word. */
static char *cut_last_word(const char *text, char *end)
{
    while (end > text && end[-1] && strchr(BLANKS, end[-1]))
        end--;
    *end = '\0';
    char *word = end;
    while (word > text && !strchr(BLANKS ":", word[-1]))
        word--;
    if (word == text)
        return NULL;
    word[-1] = '\0';
    return word;
}

static bool read_count(char *text, struct hostfile_line *line, bool *counted)
{
    uint64_t count;
    if (*counted)
        return diag_error(line->place, "this line has a second count, '%s'; %s", text_trim(text), FORMS);
    if (!text_to_count(text, UINT64_MAX, &count))
        return diag_error(line->place, "'%s' is not a count of ranks; %s, with a whole number", text_trim(text), FORMS);
    line->count = count < UINT32_MAX ? (uint32_t)count : UINT32_MAX;
    *counted = true;
    return true;
}

/* Takes the KEY=VALUE settings off the end of the text. */
static bool read_settings(char *text, struct hostfile_line *line, bool *counted, char **ceiling)
{
    for (char *equals = strrchr(text, '='); equals; equals = memrchr(text, '=', (size_t)(equals - text))) {
        const char *key = cut_last_word(text, equals);
        if (!key)
            return diag_error(line->place, "'%s=%s' comes with no host name; %s", text, equals + 1, FORMS);
        bool counts = text_word_index(COUNT_KEYS, key) >= 0;
        if (text_word_index(CEILING_KEYS, key) >= 0)
            *ceiling = equals + 1;
        else if (!counts && text_word_index(IDLE_KEYS, key) < 0)
            return diag_error(line->place, "unknown setting '%s'; %s", key, FORMS);
        if (counts && !read_count(equals + 1, line, counted))
            return false;
    }
    return true;
}

static bool read_line(char *text, struct place place, struct hostfile *hostfile)
{
    text = text_trim(strsep(&text, "#"));
    if (!*text)
        return true;
    if (*text == '<')
        return diag_error(place, "this looks like XML; give a platform to -platform, and host names to -hostfile");
    struct hostfile_line line = {.count = 1, .place = place};
    bool counted = false;
    char *ceiling = NULL;
    if (!read_settings(text, &line, &counted, &ceiling))
        return false;
    char *colon = strrchr(text, ':');
    if (colon) {
        *colon = '\0';
        if (!read_count(colon + 1, &line, &counted))
            return false;
    }
    if (ceiling && !counted && !read_count(ceiling, &line, &counted))
        return false;
    line.name = text_trim(text);
    if (!*line.name)
        return diag_error(place, "this line has a count but no host name; %s", FORMS);
    if (line.count > 0)
        ARRAY_PUSH(hostfile->lines, line);
    hostfile->entries += line.count;
    return true;
}

bool hostfile_read(const char *path, struct hostfile *hostfile)
{
    *hostfile = (struct hostfile){.text = text_file_read(path, "hostfile")};
    bool good = hostfile->text != NULL;
    struct place place = {path, 1};
    for (char *rest = hostfile->text; rest && good; place.line++)
        good = read_line(strsep(&rest, "\n"), place, hostfile);
    if (good && hostfile->entries == 0)
        good = diag_error((struct place){path, 0}, "this hostfile offers no host; on each line, %s", FORMS);
    if (!good)
        hostfile_free(hostfile);
    return good;
}

void hostfile_free(struct hostfile *hostfile)
{
    free(hostfile->lines.items);
    free(hostfile->text);
    *hostfile = (struct hostfile){0};
}

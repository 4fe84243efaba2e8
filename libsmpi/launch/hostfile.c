#include "libsmpi/launch/hostfile.h"

#include "kernel/base/text.h"
#include "kernel/base/text_file.h"

#include <stdlib.h>
#include <string.h>

static const char FORMS[] = "write NAME, NAME:COUNT or NAME slots=COUNT";

/* Returns the last word of a trimmed text, and ends the text before it. NULL if there is only one word. */
static char *cut_last_word(char *text)
{
    char *word = text + strlen(text);
    while (word > text && !strchr(BLANKS, word[-1]))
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
static bool read_settings(char *text, struct hostfile_line *line, bool *counted)
{
    for (char *equals = strrchr(text, '='); equals; equals = strrchr(text, '=')) {
        *equals = '\0';
        const char *key = cut_last_word(text_trim(text));
        if (!key)
            return diag_error(line->place, "'%s=%s' comes with no host name; %s", text, equals + 1, FORMS);
        if (text_word_index("slots max_slots", key) < 0)
            return diag_error(line->place, "unknown setting '%s'; %s", key, FORMS);
        if (text_same_name(key, "slots") && !read_count(equals + 1, line, counted))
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
    if (!read_settings(text, &line, &counted))
        return false;
    char *colon = strrchr(text, ':');
    if (colon) {
        *colon = '\0';
        if (!read_count(colon + 1, &line, &counted))
            return false;
    }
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

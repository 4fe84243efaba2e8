/* The functions that keep their state or their result in a static variable of libc's. */
#include "libsmpi/process/process.h"

#include <search.h>
#include <stdlib.h>
#include <string.h>

struct statics {
    char *strtok_rest;
    struct tm date;
    char date_text[64];
    struct hsearch_data table;
};

static struct statics *statics(void)
{
    struct libc_state *libc = process_libc();
    if (!libc->statics)
        libc->statics = xcalloc(1, sizeof *libc->statics);
    return libc->statics;
}

static char *rank_strtok(char *text, const char *separators)
{
    return strtok_r(text, separators, &statics()->strtok_rest);
}

static struct tm *rank_gmtime(const time_t *time)
{
    return gmtime_r(time, &statics()->date);
}

static void note_time_zone(void)
{
    process_note_change(tzname);
    process_note_change(&timezone);
    process_note_change(&daylight);
}

static void rank_tzset(void)
{
    tzset();
    note_time_zone();
}

static time_t rank_mktime(struct tm *date)
{
    time_t time = mktime(date);
    note_time_zone();
    return time;
}

static struct tm *rank_localtime(const time_t *time)
{
    tzset();
    struct tm *date = localtime_r(time, &statics()->date);
    note_time_zone();
    return date;
}

static char *rank_asctime(const struct tm *date)
{
    return date ? asctime_r(date, statics()->date_text) : NULL;
}

static char *rank_ctime(const time_t *time)
{
    return rank_asctime(rank_localtime(time));
}

static int rank_hcreate(size_t entries)
{
    return hcreate_r(entries, &statics()->table);
}

static ENTRY *rank_hsearch(ENTRY entry, ACTION action)
{
    ENTRY *found = NULL;
    hsearch_r(entry, action, &found, &statics()->table);
    return found;
}

static void rank_hdestroy(void)
{
    hdestroy_r(&statics()->table);
}

const struct replacement static_replacements[] = {
    REPLACE_BY_NAME(strtok),
    REPLACE_BY_NAME(gmtime),
    REPLACE_BY_NAME(localtime),
    REPLACE_BY_NAME(asctime),
    REPLACE_BY_NAME(ctime),
    REPLACE_BY_NAME(hcreate),
    REPLACE_BY_NAME(hsearch),
    REPLACE_BY_NAME(hdestroy),
    REPLACE_BY_NAME(tzset),
    REPLACE_BY_NAME(mktime),
    {0},
};

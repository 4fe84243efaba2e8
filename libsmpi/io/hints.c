#include "libsmpi/io/hints.h"

#include "kernel/base/memory.h"
#include "kernel/resource/drive.h"
#include "libsmpi/api/calls.h"

#include <stdlib.h>
#include <string.h>

#define FIELD(name) offsetof(struct file_hints, name)

enum hint_type { HINT_COUNT, HINT_SWITCH, HINT_OCTAL };

static const struct hint {
    const char *key;
    enum hint_type type;
    size_t offset;
} HINTS[] = {
    {"cb_nodes", HINT_COUNT, FIELD(aggregators)},
    {"cb_buffer_size", HINT_COUNT, FIELD(collective_buffer)},
    {"romio_cb_read", HINT_SWITCH, FIELD(two_phase[DRIVE_READ])},
    {"romio_cb_write", HINT_SWITCH, FIELD(two_phase[DRIVE_WRITE])},
    {"romio_ds_read", HINT_SWITCH, FIELD(sieving[DRIVE_READ])},
    {"romio_ds_write", HINT_SWITCH, FIELD(sieving[DRIVE_WRITE])},
    {"ind_rd_buffer_size", HINT_COUNT, FIELD(sieve_buffer[DRIVE_READ])},
    {"ind_wr_buffer_size", HINT_COUNT, FIELD(sieve_buffer[DRIVE_WRITE])},
    {"striping_factor", HINT_COUNT, FIELD(stripe_count)},
    {"striping_unit", HINT_COUNT, FIELD(stripe_unit)},
    {"file_perm", HINT_OCTAL, FIELD(permissions)},
};

static const char *const SWITCH_WORDS[] = {"automatic", "enable", "disable"};

const struct file_hints default_file_hints = {
    .collective_buffer = 16L * MIB,
    .sieve_buffer = {[DRIVE_READ] = 4L * MIB, [DRIVE_WRITE] = 512L * KIB},
    .stripe_unit = MIB,
    .permissions = 0666,
};

static void read_value(enum hint_type type, const char *text, int64_t *value)
{
    char *end = NULL;
    long number = strtol(text, &end, type == HINT_OCTAL ? 8 : 10);
    if (type != HINT_SWITCH && *end == '\0' && number > 0 && number <= UINT32_MAX)
        *value = number;
    for (size_t i = 0; type == HINT_SWITCH && i < COUNT_OF(SWITCH_WORDS); i++)
        if (strcasecmp(text, SWITCH_WORDS[i]) == 0)
            *value = (int64_t)i;
}

void file_hints_read(struct file_hints *hints, const struct info *info)
{
    const char *buffering = info_value(info, "collective_buffering");
    for (int way = 0; buffering && way < DRIVE_WAYS; way++)
        hints->two_phase[way] = strcmp(buffering, "false") == 0 ? HINT_DISABLE : HINT_AUTOMATIC;
    for (const struct hint *hint = HINTS; hint < HINTS + COUNT_OF(HINTS); hint++) {
        const char *text = info_value(info, hint->key);
        if (text)
            read_value(hint->type, text, (int64_t *)((char *)hints + hint->offset));
    }
}

void file_hints_write(const struct file_hints *hints, struct info *info)
{
    for (const struct hint *hint = HINTS; hint < HINTS + COUNT_OF(HINTS); hint++) {
        int64_t value = *(const int64_t *)((const char *)hints + hint->offset);
        char number[32];
        snprintf(number, sizeof number, hint->type == HINT_OCTAL ? "%#lo" : "%ld", value);
        mpi_info_set(info, hint->key, hint->type == HINT_SWITCH ? SWITCH_WORDS[value] : number);
    }
    bool is_off = hints->two_phase[DRIVE_READ] == HINT_DISABLE && hints->two_phase[DRIVE_WRITE] == HINT_DISABLE;
    mpi_info_set(info, "collective_buffering", is_off ? "false" : "true");
}

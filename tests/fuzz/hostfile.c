/* Any bytes are a hostfile whose lines add up, or else an error. */
#include "libsmpi/launch/hostfile.h"
#include "tests/fuzz/harness.h"

#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
    struct hostfile hostfile;
    harness_write("hosts", bytes, length);
    harness_listen();
    bool taken = hostfile_read("hosts", &hostfile);
    harness_check_verdict(taken);
    uint64_t entries = 0;
    for (size_t i = 0; i < hostfile.lines.count; i++) {
        const struct hostfile_line *line = &hostfile.lines.items[i];
        harness_require(line->count > 0 && *line->name && !strchr(line->name, '\n'));
        entries += line->count;
    }
    harness_require(entries == hostfile.entries && taken == (entries > 0));
    hostfile_free(&hostfile);
    return 0;
}

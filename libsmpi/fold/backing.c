#include "libsmpi/fold/backing.h"

#include "libsmpi/job/job.h"

#include <errno.h>
#include <math.h>
#include <string.h>
#include <sys/mman.h>

static long areas_spent;
static double held_bytes, most_bytes;

static long count_areas(void)
{
    long count = 0;
    FILE *list = fopen("/proc/self/maps", "re");
    for (int letter; list && (letter = getc_unlocked(list)) != EOF;)
        count += letter == '\n';
    if (list)
        fclose(list);
    return count;
}

size_t backing_areas_left(void)
{
    static long budget = -1;
    if (budget < 0) {
        long unused = (long)memory_area_limit() - count_areas();
        budget = unused > 0 ? unused - unused / 8 : 0;
    }
    return budget > areas_spent ? (size_t)(budget - areas_spent) : 0;
}

void backing_spend_areas(long count)
{
    areas_spent += count;
}

int backing_new_file(void)
{
    int file = memfd_create("smpi-folded", MFD_CLOEXEC);
    if (file < 0)
        diag_fatal("cannot make the memory that folded arrays share (%s); run without folding", strerror(errno));
    return file;
}

size_t backing_block_bytes(void)
{
    return round_up((size_t)fmin(job.config.folding.block_bytes, (double)KIB * KIB * MIB), PAGE_BYTES);
}

bool backing_tile(char *address, size_t bytes, size_t tile_bytes)
{
    static int file = -1;
    static size_t file_bytes;
    if (file < 0)
        file = backing_new_file();
    size_t needed = bytes < tile_bytes ? bytes : tile_bytes;
    if (needed > file_bytes) {
        if (ftruncate(file, (off_t)needed) != 0)
            return false;
        backing_count((double)(needed - file_bytes));
        file_bytes = needed;
    }
    for (size_t done = 0; done < bytes; done += tile_bytes) {
        size_t length = bytes - done < tile_bytes ? bytes - done : tile_bytes;
        if (mmap(address + done, length, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_FIXED, file, 0) == MAP_FAILED)
            return false;
    }
    return true;
}

void backing_count(double bytes)
{
    held_bytes += bytes;
    most_bytes = fmax(most_bytes, held_bytes);
}

double backing_most_bytes(void)
{
    return most_bytes;
}

/* What libc keeps for a process is not disturbed by the other ranks. Ranks: 3 1 8 */
#include "together.h"

#include <errno.h>
#include <fenv.h>
#include <getopt.h>
#include <search.h>
#include <time.h>

static void check_random_numbers(void)
{
    /* What glibc gives a process that has not seeded, and then seed 42. */
    CHECK(rand() == 1804289383);
    let_others_run();
    CHECK(random() == 846930886);
    srand(42);
    srand48(rank);
    let_others_run();
    CHECK(rand() == 71876166);
    /* POSIX gives the congruence, and the state that a seed makes. */
    unsigned long long state = (0x5DEECE66DULL * ((unsigned long long)rank << 16 | 0x330E) + 0xB) % (1ULL << 48);
    CHECK(lrand48() == (long)(state >> 17));
}

static void check_strtok(void)
{
    char text[32];
    snprintf(text, sizeof text, "first,%d", rank);
    CHECK(strcmp(strtok(text, ","), "first") == 0);
    let_others_run();
    CHECK(strtol(strtok(NULL, ","), NULL, 10) == rank);
}

static void check_getopt(void)
{
    static const struct option words[] = {{"size", required_argument, NULL, 's'}, {0}};
    char *arguments[] = {"program", "file", rank % 2 ? "-ab" : "-ba", "--size", "12", "-x", "other", NULL};
    char seen[8] = "";
    opterr = 0;
    for (int letter, count = 0; (letter = getopt_long(7, arguments, "ab", words, NULL)) != -1; count++) {
        let_others_run();
        seen[count] = (char)letter;
        CHECK(letter != 's' || strcmp(optarg, "12") == 0);
        CHECK(letter != '?' || optopt == 'x');
    }
    CHECK(strcmp(seen, rank % 2 ? "abs?" : "bas?") == 0);
    CHECK(optind == 5 && strcmp(arguments[5], "file") == 0 && strcmp(arguments[6], "other") == 0);
}

static void check_static_results(void)
{
    const struct tm *date = gmtime(&(time_t){86400L * rank});
    CHECK(hcreate(8));
    hsearch((ENTRY){"key", &rank}, ENTER);
    let_others_run();
    CHECK(date->tm_yday == rank);
    const ENTRY *entry = hsearch((ENTRY){"key", NULL}, FIND);
    CHECK(entry && entry->data == &rank);
    hdestroy();
}

static void check_floating_point_flags(void)
{
    /* glibc raises the first in the x87 unit, and the second in SSE. */
    int flag = rank % 2 ? FE_OVERFLOW : FE_DIVBYZERO;
    feclearexcept(FE_ALL_EXCEPT);
    feraiseexcept(flag);
    let_others_run();
    CHECK(fetestexcept(FE_OVERFLOW | FE_DIVBYZERO) == flag);
}

/* A real MPI may set errno itself, so the other ranks get their turn in a sleep. */
static void check_errno(void)
{
    errno = 100 + rank;
    usleep(1000);
    CHECK(errno == 100 + rank);
}

static int exit_status = EXIT_FAILURE;

static void finish(void)
{
    CHECK(exit_status == EXIT_SUCCESS);
    end();
}

static void prepare_to_finish(void)
{
    exit_status = EXIT_SUCCESS;
}

int main(void)
{
    begin();
    check_random_numbers();
    check_strtok();
    check_getopt();
    check_static_results();
    check_floating_point_flags();
    check_errno();
    atexit(finish);
    atexit(prepare_to_finish);
    exit(EXIT_SUCCESS);
}

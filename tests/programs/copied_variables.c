/* Built with -fPIE, it holds copies of these variables of libc's. It prints what each rank finds in them. */
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

extern char **environ; /* NOLINT(readability-redundant-declaration): only some modes of unistd.h have it */

int main(int argc, char **argv)
{
    int rank = 0;
    char zone[16];
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    snprintf(zone, sizeof zone, "ZON%d", rank + 1);
    setenv("TZ", zone, 1);
    setenv("LATER", "1", 1);
    tzset();
    if (getopt(argc, argv, "x:") != 'x')
        return 1;
    MPI_Barrier(MPI_COMM_WORLD);
    char **entry = environ;
    while (*entry && strncmp(*entry, "TZ=", strlen("TZ=")) != 0)
        entry++;
    fprintf(stdout, "%s %ld %s %d %d\n", *entry ? *entry : "none", timezone, optarg, optind, fgetc(stdin));
    return MPI_Finalize();
}

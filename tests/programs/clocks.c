/* Sleeps for 1000 seconds in several ways, and prints how far each clock has moved. */
#include <mpi.h>
#include <poll.h>
#include <stdio.h>
#include <sys/resource.h>
#include <sys/select.h>
#include <sys/time.h>
#include <sys/times.h>
#include <time.h>
#include <unistd.h>

enum { CLOCKS = 8 };

static double seconds_of(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static void read_clocks(double seconds[CLOCKS])
{
    struct timeval day;
    struct rusage usage;
    struct tms ticks;
    gettimeofday(&day, NULL);
    getrusage(RUSAGE_SELF, &usage);
    *seconds++ = MPI_Wtime();
    *seconds++ = seconds_of(CLOCK_MONOTONIC);
    *seconds++ = seconds_of(CLOCK_REALTIME);
    *seconds++ = (double)day.tv_sec + 1e-6 * (double)day.tv_usec;
    *seconds++ = (double)time(NULL);
    *seconds++ = (double)times(&ticks) / (double)sysconf(_SC_CLK_TCK);
    *seconds++ = (double)clock() / CLOCKS_PER_SEC;
    *seconds = (double)usage.ru_utime.tv_sec;
}

int main(void)
{
    double before[CLOCKS];
    double after[CLOCKS];
    MPI_Init(NULL, NULL);
    read_clocks(before);
    sleep(100);
    usleep(500000);
    nanosleep(&(struct timespec){199, 500000000}, NULL);
    select(0, NULL, NULL, NULL, &(struct timeval){100, 0});
    poll(NULL, 0, 100000);
    clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &(struct timespec){(time_t)before[1] + 1000, 1000}, NULL);
    read_clocks(after);
    for (int i = 0; i < CLOCKS; i++)
        printf("%.3f ", after[i] - before[i]);
    printf("%s\n", before[2] > 1.6e9 ? "plausible" : "too early");
    return MPI_Finalize();
}

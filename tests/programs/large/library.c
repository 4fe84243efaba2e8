/* A library, and with -DUSER a program that calls it, or with -DOPENS opens it. Rank 0 prints the calls that ran. */
#include <dlfcn.h>
#include <stdio.h>

#if defined(USER) || defined(OPENS)
#include <mpi.h>

int solve(void);

int main(int argc, char **argv)
{
    MPI_Init(&argc, &argv);
#ifdef OPENS
    int (*solve)(void) = (int (*)(void))dlsym(dlopen(argv[1], RTLD_NOW), "solve");
#endif
    printf("%d\n", solve());
    MPI_Finalize();
    return 0;
}
#else
static volatile int runs;

static __attribute__((noinline)) void inner_kernel(void)
{
    runs++;
}

int solve(void)
{
    for (volatile int i = 0; i < 100; i++)
        inner_kernel();
    return runs;
}
#endif

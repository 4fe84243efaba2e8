/* Opens the library made of counter.c, whose path is its argument, and prints what it sees of its globals. */
#include <dlfcn.h>
#include <mpi.h>
#include <stdio.h>
#include <string.h>

static int use(const char *path, int rank, int is_last)
{
    void *library = dlopen(path, RTLD_NOW);
    if (!library) {
        puts(dlerror());
        return -1;
    }
    int (*add)(int) = (int (*)(int))dlsym(library, "counter_add");
    int (*barrier)(MPI_Comm) = (int (*)(MPI_Comm))dlsym(library, "MPI_Barrier");
    int starts = add(rank);
    barrier(MPI_COMM_WORLD);
    Dl_info place;
    int is_named = dladdr((void *)add, &place) && strcmp(place.dli_sname, "counter_add") == 0;
    int is_local = dlsym(RTLD_DEFAULT, "counter_add") == NULL && dlerror() != NULL;
    int is_one = dlopen(path, RTLD_NOW | RTLD_GLOBAL) == library &&
                 (!is_last || dlsym(RTLD_DEFAULT, "counter_add") == (void *)add);
    printf("%d %d %d %d\n", *(int *)dlsym(library, "counter"), starts, *(int *)dlsym(library, "barriers"),
           is_named && is_local && is_one);
    dlclose(library);
    return dlclose(library);
}

int main(int argc, char **argv)
{
    int rank = 0;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    /* Once closed, it starts afresh. */
    if (use(argv[1], rank, 0) == 0)
        use(argv[1], 10 * rank, 1);
    double (*cosine)(double) = (double (*)(double))dlsym(dlopen("libm.so.6", RTLD_LAZY), "cos");
    printf("%g\n", cosine(0));
    return MPI_Finalize();
}

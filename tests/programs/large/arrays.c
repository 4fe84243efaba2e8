/* Arrays for -fold and for the SMPI_SHARED macros. Usage: arrays CASE. A failed check aborts. */
#include <assert.h>
#include <malloc.h>
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MIB = 1 << 20, LARGE = 4 * MIB };

static int rank, size;
static char zeros[LARGE], neighbour[LARGE], small[MIB / 4];
static char given[LARGE] = {[MIB] = 42};
static char *pointers[LARGE / 8] = {[MIB / 8] = small};

/* Whether the last rank's write reaches the first. */
static int is_shared(volatile char *byte)
{
    for (int turn = 0; turn < size; turn += size - 1) {
        if (turn == rank)
            *byte = (char)(rank == 0);
        MPI_Barrier(MPI_COMM_WORLD);
    }
    int shared = *byte == 0;
    MPI_Bcast(&shared, 1, MPI_INT, 0, MPI_COMM_WORLD);
    return shared;
}

static void *checked_malloc(size_t bytes)
{
    void *volatile block = malloc(bytes);
    assert(block);
    return block;
}

static __attribute__((noinline)) char *make_table(void)
{
    char *volatile table = checked_malloc(LARGE);
    return table;
}

static void print_memory(void)
{
    MPI_Barrier(MPI_COMM_WORLD);
    const char *paths[] = {"/proc/self/smaps_rollup", "/proc/self/status"};
    long total = 0;
    for (int i = 0; rank == 0 && i < 2; i++) {
        FILE *file = fopen(paths[i], "r");
        for (char line[256]; fgets(line, sizeof line, file);)
            if (strncmp(line, "Pss:", 4) == 0 || strncmp(line, "VmPTE:", 6) == 0)
                total += atol(strchr(line, ':') + 1);
        fclose(file);
    }
    if (rank == 0)
        printf("%ld\n", total / 1024);
    MPI_Barrier(MPI_COMM_WORLD);
}

static void which(void)
{
    void *aligned = NULL;
    char *from_mpi = NULL;
    assert(posix_memalign(&aligned, MIB, LARGE) == 0 && (size_t)aligned % MIB == 0);
    MPI_Alloc_mem(LARGE, MPI_INFO_NULL, &from_mpi);
    char *wrapped = checked_malloc(LARGE); /* wrapped */
    char *little = malloc(MIB / 4);        /* little */
    struct {
        const char *name;
        char *array;
    } all[] = {{"calloc", calloc(LARGE, 1)},
               {"aligned", aligned},
               {"mpi", from_mpi},
               {"wrapped", wrapped},
               {"table", make_table()},
               {"little", little},
               {"zeros", zeros},
               {"given", given},
               {"small", small}};
    assert(given[MIB] == 42 && pointers[MIB / 8] == small && all[0].array[MIB] == 0);
    for (size_t i = 0; i < sizeof all / sizeof *all; i++)
        if (is_shared(all[i].array + MIB / 8) && rank == 0)
            printf("%s ", all[i].name);
    MPI_Free_mem(from_mpi);
    free(aligned);
}

static void reallocation(void)
{
    char *block = malloc(100);
    strcpy(block, "kept");
    block = realloc(block, LARGE);
    assert(strcmp(block, "kept") == 0 && is_shared(block + MIB) && malloc_usable_size(block) >= LARGE);
    block = realloc(block, 8 * LARGE);
    assert(is_shared(block + 8 * LARGE - 1));
    strcpy(block, "back");
    block = realloc(block, 100);
    assert(strcmp(block, "back") == 0 && !is_shared(block));
    free(block);
    char *blocks[8];
    for (int turn = 0; turn < 500; turn++) {
        for (int i = 0; i < 8; i++)
            memset(blocks[i] = checked_malloc(MIB + turn), i, 4096);
        for (int i = 0; i < 8; i++) {
            assert(blocks[i][4095] == i);
            free(blocks[i]);
        }
    }
    print_memory();
}

static void messages(void)
{
    char *folded = checked_malloc(LARGE);
    memset(folded, 1, LARGE);
    MPI_Datatype strided;
    MPI_Type_vector(100, 1, 2, MPI_CHAR, &strided);
    MPI_Type_commit(&strided);
    for (int bytes = 200; bytes <= (int)sizeof small; bytes *= 30) {
        memset(small, 2, sizeof small);
        MPI_Status status;
        int count = 0;
        MPI_Sendrecv(folded, bytes, MPI_CHAR, rank ^ 1, 0, small, bytes, MPI_CHAR, rank ^ 1, 0, MPI_COMM_WORLD,
                     &status);
        MPI_Get_count(&status, MPI_CHAR, &count);
        MPI_Sendrecv(small, bytes, MPI_CHAR, rank ^ 1, 0, folded, bytes, MPI_CHAR, rank ^ 1, 0, MPI_COMM_WORLD,
                     &status);
        MPI_Sendrecv(small, 100, MPI_CHAR, rank ^ 1, 0, folded, 1, strided, rank ^ 1, 0, MPI_COMM_WORLD, &status);
        assert(count == bytes && small[0] == 2 && small[bytes - 1] == 2 && folded[0] == 1);
    }
    /* The two ends of a static array are the rank's own. */
    zeros[0] = zeros[LARGE - 1] = (char)(rank + 5);
    MPI_Bcast(zeros, LARGE, MPI_CHAR, 0, MPI_COMM_WORLD);
    assert(zeros[0] == 5 && zeros[LARGE - 1] == 5);
}

static void collectives(void)
{
    char *out = checked_malloc(LARGE);
    char *in = checked_malloc(LARGE);
    memset(out, 0, LARGE);
    memset(zeros, 0, LARGE);
    int count = LARGE / (int)sizeof(int);
    MPI_Allreduce(out, in, count, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
    MPI_Allreduce(zeros, neighbour, count, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
    MPI_Reduce(out, in, count, MPI_INT, MPI_MAX, 1, MPI_COMM_WORLD);
    MPI_Scan(out, in, count, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
    MPI_Reduce_scatter_block(out, in, count / size, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
    MPI_Alltoall(out, count / size, MPI_INT, in, count / size, MPI_INT, MPI_COMM_WORLD);
    int counts[size];
    int places[size];
    for (int i = 0; i < size; i++) {
        counts[i] = count / size - i;
        places[i] = i * (count / size);
    }
    MPI_Reduce_scatter(out, in, counts, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
    MPI_Allgatherv(out, counts[rank], MPI_INT, in, counts, places, MPI_INT, MPI_COMM_WORLD);
    MPI_Alltoall(MPI_IN_PLACE, 0, MPI_INT, in, count / size, MPI_INT, MPI_COMM_WORLD);
    MPI_Alltoall(out, 1, MPI_INT, in, 1, MPI_INT, MPI_COMM_WORLD);
    MPI_Allgather(out, 100, MPI_INT, in, 100, MPI_INT, MPI_COMM_WORLD);
    MPI_Gather(out, count / size, MPI_INT, in, count / size, MPI_INT, 1, MPI_COMM_WORLD);
    MPI_Scatter(out, count / size, MPI_INT, in, count / size, MPI_INT, 1, MPI_COMM_WORLD);
    MPI_Bcast(out, count, MPI_INT, 1, MPI_COMM_WORLD);
    MPI_Sendrecv_replace(out, count, MPI_INT, rank ^ 1, 0, rank ^ 1, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    int sum = 1;
    MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
    assert(sum == size);
    print_memory();
}

static void statics(void)
{
    zeros[MIB] = neighbour[MIB] = given[2 * MIB] = 1;
    print_memory();
}

static void shared(void)
{
    char *blocks[2];
    for (int i = 0; i < 2; i++)
        blocks[i] = SMPI_SHARED_MALLOC(LARGE);
    char *other = SMPI_SHARED_MALLOC(LARGE);
    int among_ranks = is_shared(blocks[0]);
    other[0] = blocks[1][0] = blocks[0][MIB] = 0;
    *(volatile char *)blocks[0] = 1;
    if (rank == 0)
        printf("ranks=%d block=%d line=%d lines=%d\n", among_ranks, blocks[0][MIB], blocks[1][0], other[0]);
    SMPI_SHARED_FREE(blocks[0]);
    SMPI_SHARED_FREE(blocks[1]);
    free(other);
}

/* More than there are memory areas for, at 1 MiB each. */
static void vast(void)
{
    size_t bytes = (size_t)100 << 30;
    char *block = SMPI_SHARED_MALLOC(bytes);
    for (size_t at = 0; at < bytes; at += bytes / 200)
        block[at] = 1;
    print_memory();
}

static void partial(void)
{
    size_t parts[] = {10, 50, 1000, LARGE - 1000};
    size_t other_parts[] = {40, 60, 1000, LARGE - 1000};
    for (int bytes = 2000; bytes <= LARGE; bytes += LARGE - 2000) {
        char *block = SMPI_PARTIAL_SHARED_MALLOC(LARGE, rank ? other_parts : parts, 2);
        memset(block, rank + 1, LARGE);
        MPI_Bcast(block, bytes, MPI_CHAR, 0, MPI_COMM_WORLD);
        assert(block[9] == 1 && block[60] == 1 && block[999] == 1 && block[45] == rank + 1 && block[55] == rank + 1);
        assert(bytes < LARGE || (block[10] == rank + 1 && block[LARGE - 1000] == 1));
        assert(is_shared(block + MIB) && !is_shared(block + 999));
        MPI_Allreduce(MPI_IN_PLACE, block, LARGE, MPI_SIGNED_CHAR, MPI_SUM, MPI_COMM_WORLD);
        assert(block[0] == size && block[LARGE - 2] == (bytes < LARGE ? 3 : 2));
        SMPI_SHARED_FREE(block);
    }
}

static void bad_parts(void)
{
    size_t parts[] = {0, 50, 40, 60};
    free(SMPI_PARTIAL_SHARED_MALLOC(100, parts, 2)); /* overlapping */
}

static int calls;

static void *make_once(int value)
{
    int *made = malloc(sizeof *made);
    *made = value;
    calls++;
    return made;
}

static void shared_call(void)
{
    const int *first = SMPI_SHARED_CALL(make_once, "a", 100 + rank);
    const int *second = SMPI_SHARED_CALL(make_once, "b", 200 + rank);
    assert(*first == 100 && *second == 200 && calls == (rank == 0 ? 2 : 0));
}

static void indexes(void)
{
    int count = LARGE / (int)sizeof(double);
    double *values = checked_malloc(LARGE); /* values */
    int *places = checked_malloc(LARGE);    /* places */
    for (int i = 0; i < count; i++) {
        values[i] = i + 0.5;
        places[i] = i;
    }
    places[count / 2] = rank;
    MPI_Barrier(MPI_COMM_WORLD);
    assert(places[count / 2] == rank);
    free(places);
}

static void greedy(void)
{
    char *block = checked_malloc((size_t)1024 * MIB);
    for (size_t at = 0; at < 100 * MIB; at += 4096)
        block[at] = 1;
    MPI_Barrier(MPI_COMM_WORLD);
}

int main(int argc, char **argv)
{
#define CASE(name)                                                                                                     \
    {                                                                                                                  \
#name, name                                                                                                    \
    }
    static const struct {
        const char *name;
        void (*run)(void);
    } cases[] = {CASE(which), CASE(reallocation), CASE(messages),  CASE(collectives), CASE(statics), CASE(shared),
                 CASE(vast),  CASE(partial),      CASE(bad_parts), CASE(shared_call), CASE(indexes), CASE(greedy)};
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        if (strcmp(cases[i].name, argv[1]) == 0)
            cases[i].run();
    MPI_Finalize();
    return 0;
}

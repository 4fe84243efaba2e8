/* Checks what spawned ranks are given, and that ports join two groups. Rank 0 of the first world prints "ok". */
#include "../mpi/check.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static int runs; /* each rank has its own */
static char *program;

static int attribute(int key)
{
    int *value = NULL;
    int found = 0;
    MPI_Comm_get_attr(MPI_COMM_WORLD, key, &value, &found);
    return found ? *value : -1;
}

/* The sum of what the other side gives. */
static int swap(MPI_Comm comm, int value)
{
    int sum = 0;
    MPI_Allreduce(&value, &sum, 1, MPI_INT, MPI_SUM, comm);
    return sum;
}

static void be_child(MPI_Comm parent, int argc, char **argv)
{
    char name[MPI_MAX_OBJECT_NAME];
    int length = 0;
    MPI_Comm_get_name(parent, name, &length);
    CHECK(strcmp(name, "MPI_COMM_PARENT") == 0 && ++runs == 1);
    int value = argc > 1 ? atoi(argv[1]) : 0;
    if (argc > 2) {
        MPI_Comm below;
        CHECK(strcmp(argv[2], "two words") == 0);
        MPI_Comm_spawn(program, (char *[]){"7", NULL}, 1, MPI_INFO_NULL, 0, MPI_COMM_SELF, &below, MPI_ERRCODES_IGNORE);
        value += swap(below, 0);
        MPI_Comm_disconnect(&below);
    }
    swap(parent, value + 100 * attribute(MPI_APPNUM) + 1000 * rank);
    MPI_Comm_disconnect(&parent);
    MPI_Comm_get_parent(&parent);
    CHECK(parent == MPI_COMM_NULL);
}

static void check_spawn(void)
{
    MPI_Comm children;
    int codes[3] = {-1, -1, -1};
    int root = size - 1;
    MPI_Comm_spawn(rank == root ? program : NULL, MPI_ARGV_NULL, rank == root ? 3 : -1, MPI_INFO_NULL, root,
                   MPI_COMM_WORLD, &children, codes);
    CHECK(codes[0] == MPI_SUCCESS && codes[2] == MPI_SUCCESS);
    CHECK(swap(children, 0) == 0 + 1000 + 2000);
    MPI_Comm_disconnect(&children);
}

static void check_two_commands(void)
{
    MPI_Comm children;
    char **words[] = {(char *[]){"1", NULL}, (char *[]){"20", "two words", NULL}};
    MPI_Comm_spawn_multiple(2, (char *[]){program, program}, words, (int[]){2, 1},
                            (MPI_Info[]){MPI_INFO_NULL, MPI_INFO_NULL}, 0, MPI_COMM_WORLD, &children,
                            MPI_ERRCODES_IGNORE);
    CHECK(swap(children, 0) == 1 + (1 + 1000) + (20 + 7 + 100 + 2000));
    MPI_Comm_disconnect(&children);
}

static void check_missing_program(void)
{
    MPI_Comm children;
    int codes[2] = {0};
    int error = MPI_Comm_spawn("./absent", MPI_ARGV_NULL, 2, MPI_INFO_NULL, 0, MPI_COMM_WORLD, &children, codes);
    CHECK(error == MPI_ERR_SPAWN && codes[0] == MPI_ERR_SPAWN && codes[1] == MPI_ERR_SPAWN);
    CHECK(children == MPI_COMM_NULL);
}

/* Rank 0 serves, and the others connect as one group. */
static void check_ports(void)
{
    char port[MPI_MAX_PORT_NAME];
    MPI_Comm side;
    MPI_Comm between;
    MPI_Comm_split(MPI_COMM_WORLD, rank > 0, rank, &side);
    if (rank == 0) {
        usleep(1000);
        MPI_Open_port(MPI_INFO_NULL, port);
        MPI_Publish_name("sums", MPI_INFO_NULL, port);
        MPI_Comm_accept(port, MPI_INFO_NULL, 0, side, &between);
    } else {
        while (MPI_Lookup_name("sums", MPI_INFO_NULL, port) == MPI_ERR_NAME)
            ;
        MPI_Comm_connect(port, MPI_INFO_NULL, size - 2, side, &between);
    }
    CHECK(swap(between, rank + 1) == (rank > 0 ? 1 : size * (size + 1) / 2 - 1));
    if (rank == 0) {
        CHECK(MPI_Unpublish_name("sums", MPI_INFO_NULL, port) == MPI_SUCCESS);
        CHECK(MPI_Unpublish_name("sums", MPI_INFO_NULL, port) == MPI_ERR_SERVICE);
        MPI_Close_port(port);
    }
    MPI_Comm_disconnect(&between);
    CHECK(MPI_Comm_connect(port, MPI_INFO_NULL, 0, side, &between) == MPI_ERR_PORT);
    MPI_Comm_free(&side);
}

int main(int argc, char **argv)
{
    MPI_Comm parent;
    program = argv[0];
    begin();
    MPI_Comm_get_parent(&parent);
    if (parent != MPI_COMM_NULL) {
        be_child(parent, argc, argv);
        return MPI_Finalize();
    }
    runs++;
    MPI_Comm_set_errhandler(MPI_COMM_WORLD, MPI_ERRORS_RETURN);
    check_spawn();
    check_missing_program();
    check_two_commands();
    if (size > 1)
        check_ports();
    return end();
}

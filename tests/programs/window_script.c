/* Each rank follows the script that is its argument: steps such as "put:1:8", with commas between them.
 * A step has up to three numbers, of which the first is usually a rank. Times count from when the window is ready.
 * The window's flavor is in the variable FLAVOR. */
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { BYTES = 1000000, READY_SECONDS = 100 };

static char data[BYTES];
static char *base;
static MPI_Win win;
static int rank;

static void sleep_for(double seconds)
{
    long nanoseconds = (long)(seconds * 1e9 + 0.5);
    nanosleep(&(struct timespec){nanoseconds / 1000000000, nanoseconds % 1000000000}, NULL);
}

static MPI_Group group_of(int member)
{
    MPI_Group all;
    MPI_Group one;
    MPI_Win_get_group(win, &all);
    MPI_Group_incl(all, 1, &member, &one);
    return one;
}

static volatile char *part_of(int peer)
{
    MPI_Aint size = 0;
    int unit = 0;
    char *part = NULL;
    MPI_Win_shared_query(win, peer, &size, &unit, &part);
    return part;
}

/* Waits for the first byte of a rank's part to be set. */
static void spin(const char *how, int peer)
{
    volatile char *own = base;
    char seen = 0;
    int flag = 0;
    if (strcmp(how, "bare") == 0)
        while (!*own)
            continue;
    while (!*own && !seen) {
        if (strcmp(how, "sync") == 0) {
            MPI_Win_sync(win);
        } else if (strcmp(how, "probe") == 0) {
            MPI_Iprobe(MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, &flag, MPI_STATUS_IGNORE);
        } else if (strcmp(how, "lock") == 0) {
            MPI_Win_lock(MPI_LOCK_EXCLUSIVE, peer, 0, win);
            MPI_Win_unlock(peer, win);
        } else {
            MPI_Fetch_and_op(NULL, &seen, MPI_CHAR, peer, 0, MPI_NO_OP, win);
            MPI_Win_flush(peer, win);
        }
    }
}

#define STEP(word, action)                                                                                             \
    if (strcmp(name, word) == 0) {                                                                                     \
        action;                                                                                                        \
        return;                                                                                                        \
    }

static void take_step(const char *step)
{
    char name[20] = "";
    double first = 0;
    int bytes = 0;
    long place = 0;
    sscanf(step, "%19[^:]:%lf:%d:%ld", name, &first, &bytes, &place);
    int peer = (int)first;
    MPI_Request request;
    STEP("time", printf("%d time %.9f\n", rank, MPI_Wtime() - READY_SECONDS))
    STEP("sleep", sleep_for(first))
    STEP("look", printf("%d sees %d\n", rank, base[peer]))
    STEP("put", MPI_Put(data, bytes, MPI_BYTE, peer, place, bytes, MPI_BYTE, win))
    STEP("many", for (long i = 0; i < place; i++) MPI_Put(data, bytes, MPI_BYTE, peer, 0, bytes, MPI_BYTE, win))
    STEP("get", MPI_Get(data, bytes, MPI_BYTE, peer, place, bytes, MPI_BYTE, win))
    STEP("rput", MPI_Rput(data, bytes, MPI_BYTE, peer, 0, bytes, MPI_BYTE, win, &request);
         MPI_Wait(&request, MPI_STATUS_IGNORE))
    STEP("add", MPI_Fetch_and_op(data, data + 8, MPI_LONG, peer, 0, MPI_SUM, win))
    STEP("fence", MPI_Win_fence(peer, win))
    STEP("post", MPI_Win_post(group_of(peer), 0, win))
    STEP("start", MPI_Win_start(group_of(peer), 0, win))
    STEP("complete", MPI_Win_complete(win))
    STEP("wait", MPI_Win_wait(win))
    STEP("lock", MPI_Win_lock(MPI_LOCK_EXCLUSIVE, peer, 0, win))
    STEP("share", MPI_Win_lock(MPI_LOCK_SHARED, peer, 0, win))
    STEP("trust", MPI_Win_lock(MPI_LOCK_EXCLUSIVE, peer, MPI_MODE_NOCHECK, win))
    STEP("unlock", MPI_Win_unlock(peer, win))
    STEP("all", MPI_Win_lock_all(0, win))
    STEP("none", MPI_Win_unlock_all(win))
    STEP("flush", MPI_Win_flush(peer, win))
    STEP("local", MPI_Win_flush_local(peer, win))
    STEP("sync", MPI_Win_sync(win))
    STEP("store", *part_of(peer) = 1)
    STEP("gap", printf("%d sees %d\n", rank, (int)(part_of(peer) - part_of(MPI_PROC_NULL))))
    STEP("attach", MPI_Win_attach(win, data + peer, bytes))
    STEP("detach", MPI_Win_detach(win, data + peer))
    STEP("free", MPI_Win stale = win; MPI_Win_free(&stale))
    STEP("overflow", MPI_Put(data, 2, MPI_INT, peer, 0, 1, MPI_INT, win))
    STEP("mismatch", MPI_Accumulate(data, 1, MPI_INT, peer, 0, 1, MPI_FLOAT, MPI_SUM, win))
    STEP("stray", MPI_Get((char *)4096, 1, MPI_BYTE, peer, 0, 1, MPI_BYTE, win))
    STEP("reduce", MPI_Allreduce(MPI_IN_PLACE, data, 1, MPI_INT, MPI_REPLACE, MPI_COMM_SELF))
    if (strncmp(name, "spin-", 5) != 0)
        abort();
    spin(name + 5, peer);
}

int main(int argc, char **argv)
{
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    const char *flavor = getenv("FLAVOR");
    if (!flavor)
        abort();
    if (strcmp(flavor, "dynamic") == 0)
        MPI_Win_create_dynamic(MPI_INFO_NULL, MPI_COMM_WORLD, &win);
    else if (strcmp(flavor, "shared") == 0)
        MPI_Win_allocate_shared(BYTES, 1, MPI_INFO_NULL, MPI_COMM_WORLD, &base, &win);
    else
        MPI_Win_allocate(BYTES, 1, MPI_INFO_NULL, MPI_COMM_WORLD, &base, &win);
    if (base)
        base[0] = 0;
    data[0] = 1;
    sleep_for(READY_SECONDS - MPI_Wtime());
    for (char *step = rank + 1 < argc ? strtok(argv[rank + 1], ",") : NULL; step; step = strtok(NULL, ","))
        take_step(step);
    MPI_Win_free(&win);
    return MPI_Finalize();
}

/* smpi-probe: measures a cluster and its MPI library, for smpi-calibrate. It takes about a minute.
 *
 *     mpicc -O2 smpi-probe.c -o smpi-probe
 *     mpirun -np 8 --map-by node ./smpi-probe > probe.txt     # on idle nodes: two at least, and better four or more
 *     smpi-calibrate probe.txt -o cluster.xml
 *
 * If rank 0's node has a second rank, messages within a node are measured too. It needs C99, POSIX and MPI 1.
 * Each line of its output is a name and whole numbers, in bytes and nanoseconds. */
#ifndef _POSIX_C_SOURCE
#define _POSIX_C_SOURCE 200112L
#endif

enum { CORE_PLACES = 16 };
enum { CORE_CELLS = 1024, CORE_SWEEPS = 500, CORE_FLOPS = 4 * (CORE_CELLS - 2) * CORE_SWEEPS, CORE_TRIES = 2000 };

/* smpi-calibrate times this too. It is volatile so that every compiler makes much the same code of it. */
static void exercise_core(void)
{
    /* Where two arrays lie can halve a processor's speed on them, so each call takes another two. */
    static volatile double room[CORE_PLACES + 1][CORE_CELLS + 200];
    static int calls;
    volatile double(*cells)[CORE_CELLS + 200] = &room[calls++ % CORE_PLACES];
    for (int sweep = 0; sweep < CORE_SWEEPS; sweep++) {
        const volatile double *old = cells[sweep % 2];
        volatile double *next = cells[1 - sweep % 2];
        for (int i = 1; i < CORE_CELLS - 1; i++)
            next[i] = 0.25 * (old[i - 1] + old[i] + old[i + 1] + 1);
    }
}

#ifndef PROBE_CORE_ONLY
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define WORLD MPI_COMM_WORLD
enum { FORMAT_VERSION = 1, LARGEST = 16 << 20, MOST_SIZES = 64, MOST_TRIES = 41, TRIES = 5 };
enum { DATA_TAG, SIGNAL_TAG, RESULT_TAG, REJOIN_TAG };
/* In seconds: the longest message that is sent, and the time that a size is given. */
static const double LONGEST = 0.25;
static const double BUDGET = 0.25;

static int rank, ranks;
static int partner; /* of ranks that work in twos; `is_first` in the one that leads */
static int is_first;
static int third = -1; /* a rank on a third node */
static char *out, *in;

/* The ping-pong. */
static int sizes[MOST_SIZES], size_count;
static double one_way[MOST_SIZES];

static int ascending(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double median(double *values, int count)
{
    qsort(values, (size_t)count, sizeof *values, ascending);
    return values[count / 2];
}

static void report(const char *name, int bytes, double seconds)
{
    if (rank == 0)
        printf("%s %d %.0f\n", name, bytes, seconds > 0 ? seconds * 1e9 : 0);
}

static void spin(double seconds)
{
    double start = MPI_Wtime();
    while (MPI_Wtime() - start < seconds)
        continue;
}

/* Stays inside MPI, and receives nothing. */
static void poll_for(double seconds)
{
    double start = MPI_Wtime();
    for (int found; MPI_Wtime() - start < seconds;)
        MPI_Iprobe(partner, RESULT_TAG, WORLD, &found, MPI_STATUS_IGNORE);
}

static void send_to(int peer, int bytes, int tag)
{
    MPI_Send(out, bytes, MPI_BYTE, peer, tag, WORLD);
}

static void receive_from(int peer, int bytes, int tag)
{
    MPI_Recv(in, bytes, MPI_BYTE, peer, tag, WORLD, MPI_STATUS_IGNORE);
}

/* The second rank leaves it first. */
static void meet(void)
{
    if (is_first)
        send_to(partner, 0, SIGNAL_TAG);
    receive_from(partner, 0, SIGNAL_TAG);
    if (!is_first)
        send_to(partner, 0, SIGNAL_TAG);
}

/* Ranks with nothing to do sleep, in case they share cores with those that measure. */
static void rejoin(void)
{
    for (int peer = 1; rank == 0 && peer < ranks; peer++)
        MPI_Send(out, 0, MPI_BYTE, peer, REJOIN_TAG, WORLD);
    for (int found = rank == 0; !found;) {
        nanosleep(&(struct timespec){0, 5000000}, NULL);
        MPI_Iprobe(0, REJOIN_TAG, WORLD, &found, MPI_STATUS_IGNORE);
    }
    if (rank != 0)
        receive_from(0, 0, REJOIN_TAG);
}

/* A trial runs on both ranks of a pair, and returns its time on one and 0 on the other. Both get the median. */
typedef double trial(int bytes);

static double measure(trial *run, int bytes, int tries)
{
    double times[MOST_TRIES];
    run(bytes);
    for (int i = 0; i < tries; i++) {
        meet();
        times[i] = run(bytes);
    }
    double own = median(times, tries);
    double other = 0;
    MPI_Sendrecv(&own, 1, MPI_DOUBLE, partner, RESULT_TAG, &other, 1, MPI_DOUBLE, partner, RESULT_TAG, WORLD,
                 MPI_STATUS_IGNORE);
    return own > other ? own : other;
}

static int turns; /* of one trial of the ping-pong */

static double ping_pong(int bytes)
{
    double start = MPI_Wtime();
    for (int i = 0; i < turns; i++) {
        if (is_first)
            send_to(partner, bytes, DATA_TAG);
        receive_from(partner, bytes, DATA_TAG);
        if (!is_first)
            send_to(partner, bytes, DATA_TAG);
    }
    return is_first ? (MPI_Wtime() - start) / turns / 2 : 0;
}

static double time_ping_pong(const char *name, int bytes)
{
    turns = 1;
    double rough = measure(ping_pong, bytes, 1);
    double affordable = BUDGET / (2 * rough + 1e-7);
    int tries = affordable > MOST_TRIES ? 9 : TRIES;
    turns = affordable > 10000 ? 1000 : 1 + (int)(affordable / (tries + 1));
    double seconds = measure(ping_pong, bytes, tries);
    report(name, bytes, seconds);
    return seconds;
}

static void sweep_sizes(const char *name)
{
    size_count = 0;
    for (int bytes = 1; bytes <= LARGEST && (size_count == 0 || one_way[size_count - 1] < LONGEST / 1.5);) {
        sizes[size_count] = bytes;
        one_way[size_count++] = time_ping_pong(name, bytes);
        int is_power_of_two = (bytes & (bytes - 1)) == 0;
        bytes = bytes < 64 ? 2 * bytes : is_power_of_two ? bytes / 2 * 3 : bytes / 3 * 4;
    }
}

/* Of the next size that was measured. */
static double time_of(int bytes)
{
    int i = 0;
    while (i + 1 < size_count && sizes[i] < bytes)
        i++;
    return one_way[i];
}

static double delay_for(int bytes)
{
    return 2 * time_of(bytes) + 2e-3;
}

static double send_to_late_receiver(int bytes)
{
    double start = MPI_Wtime();
    if (is_first) {
        send_to(partner, bytes, DATA_TAG);
        return MPI_Wtime() - start;
    }
    poll_for(delay_for(bytes));
    receive_from(partner, bytes, DATA_TAG);
    return 0;
}

static double receive_late(int bytes)
{
    if (is_first) {
        send_to(partner, bytes, DATA_TAG);
        return 0;
    }
    poll_for(delay_for(bytes));
    double start = MPI_Wtime();
    receive_from(partner, bytes, DATA_TAG);
    return MPI_Wtime() - start;
}

static int waits_for_receiver(int bytes)
{
    return measure(send_to_late_receiver, bytes, 3) > 0.8 * delay_for(bytes);
}

static int leaves_late(int bytes)
{
    return measure(receive_late, bytes, 3) > 0.6 * time_of(bytes / 3 * 2);
}

/* The least size up to `high` for which it holds, or else high + 1. */
static int find_limit(int (*holds)(int bytes), int high)
{
    if (!holds(high))
        return high + 1;
    int low = 0;
    while (low < high) {
        int middle = high > 4 * low + 64 ? low + (high - low) / 4 : low + (high - low) / 2;
        if (holds(middle))
            high = middle;
        else
            low = middle + 1;
    }
    return high;
}

static double start_to_send(int bytes)
{
    if (!is_first) {
        receive_from(partner, bytes, DATA_TAG);
        return 0;
    }
    MPI_Request request;
    double start = MPI_Wtime();
    MPI_Isend(out, bytes, MPI_BYTE, partner, DATA_TAG, WORLD, &request);
    double seconds = MPI_Wtime() - start;
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    return seconds;
}

static double send_to_ready_receiver(int bytes)
{
    double start = MPI_Wtime();
    if (is_first)
        send_to(partner, bytes, DATA_TAG);
    else
        receive_from(partner, bytes, DATA_TAG);
    return is_first ? MPI_Wtime() - start : 0;
}

static double receive_what_has_come(int bytes)
{
    if (is_first) {
        send_to(partner, bytes, DATA_TAG);
        return 0;
    }
    spin(3 * time_of(bytes));
    double start = MPI_Wtime();
    receive_from(partner, bytes, DATA_TAG);
    return MPI_Wtime() - start;
}

/* One poll that finds nothing. The receive is completed afterwards. */
static double poll_in_vain(int is_probe)
{
    enum { POLLS = 16 };
    if (!is_first) {
        receive_from(partner, 0, DATA_TAG);
        send_to(partner, 0, DATA_TAG);
        return 0;
    }
    MPI_Request request;
    int found = 0;
    MPI_Irecv(in, 0, MPI_BYTE, partner, DATA_TAG, WORLD, &request);
    double start = MPI_Wtime();
    for (int i = 0; i < POLLS; i++) {
        if (is_probe)
            MPI_Iprobe(partner, DATA_TAG, WORLD, &found, MPI_STATUS_IGNORE);
        else
            MPI_Test(&request, &found, MPI_STATUS_IGNORE);
    }
    double seconds = (MPI_Wtime() - start) / POLLS;
    send_to(partner, 0, DATA_TAG);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    return seconds;
}

static void measure_overheads(int limit)
{
    report("test", 0, measure(poll_in_vain, 0, MOST_TRIES));
    report("iprobe", 0, measure(poll_in_vain, 1, MOST_TRIES));
    for (int bytes = 1; bytes < limit; bytes = bytes < limit / 8 || bytes == limit - 1 ? 8 * bytes : limit - 1) {
        int tries = time_of(bytes) < 1e-3 ? MOST_TRIES : TRIES;
        report("send", bytes, measure(send_to_ready_receiver, bytes, tries));
        report("isend", bytes, measure(start_to_send, bytes, tries));
        report("receive", bytes, measure(receive_what_has_come, bytes, tries));
    }
}

/* What is left to wait for, after both ranks have computed for longer than the message takes. */
static double overlap(int bytes)
{
    MPI_Request request;
    if (is_first)
        MPI_Isend(out, bytes, MPI_BYTE, partner, DATA_TAG, WORLD, &request);
    else
        MPI_Irecv(in, bytes, MPI_BYTE, partner, DATA_TAG, WORLD, &request);
    spin(delay_for(bytes));
    double start = MPI_Wtime();
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    return is_first ? 0 : MPI_Wtime() - start;
}

/* Each rank's request leaves before its answer, so no answer waits behind data. */
static double exchange(int bytes)
{
    MPI_Request requests[2];
    MPI_Status statuses[2];
    double start = MPI_Wtime();
    MPI_Isend(out, bytes, MPI_BYTE, partner, DATA_TAG, WORLD, &requests[0]);
    MPI_Irecv(in, bytes, MPI_BYTE, partner, DATA_TAG, WORLD, &requests[1]);
    MPI_Waitall(2, requests, statuses);
    return MPI_Wtime() - start;
}

/* The round trip of an empty message that is sent just after a large one has begun to move. */
static double follow_large_message(int bytes, int echoer)
{
    MPI_Request request;
    if (is_first)
        MPI_Isend(out, bytes, MPI_BYTE, partner, DATA_TAG, WORLD, &request);
    else
        MPI_Irecv(in, bytes, MPI_BYTE, partner, DATA_TAG, WORLD, &request);
    meet();
    double start = MPI_Wtime();
    if (is_first)
        send_to(echoer, 0, SIGNAL_TAG);
    if (is_first || echoer == partner)
        receive_from(is_first ? echoer : partner, 0, SIGNAL_TAG);
    double seconds = MPI_Wtime() - start;
    if (!is_first && echoer == partner)
        send_to(partner, 0, SIGNAL_TAG);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    return is_first ? seconds : 0;
}

static double follow_on_connection(int bytes)
{
    return follow_large_message(bytes, partner);
}

static double follow_on_interface(int bytes)
{
    return follow_large_message(bytes, third);
}

/* Well above the limit, but so that buffers still hold it. */
static int choose_moderate_size(int limit)
{
    int bytes = limit < 64 << 10 ? 256 << 10 : 4 * (limit < LARGEST / 4 ? limit : LARGEST / 4);
    return bytes < sizes[size_count - 1] ? bytes : sizes[size_count - 1];
}

static void measure_pair(void)
{
    sweep_sizes("pingpong");
    int largest = sizes[size_count - 1];
    int limit = find_limit(waits_for_receiver, largest);
    report("rendezvous-limit", limit, 0);
    int eager_limit = limit > 1 ? find_limit(leaves_late, limit - 1) : limit;
    report("eager-limit", eager_limit, 0);
    if (limit > 1 && limit <= largest) {
        time_ping_pong("pingpong", limit - 1);
        time_ping_pong("pingpong", limit);
    }
    measure_overheads(eager_limit);
    int moderate_size = choose_moderate_size(limit);
    for (int bytes = moderate_size; bytes < 4 * largest; bytes *= 4)
        report("large-send", bytes < largest ? bytes : largest,
               measure(send_to_ready_receiver, bytes < largest ? bytes : largest, TRIES));
    report("overlap", moderate_size, measure(overlap, moderate_size, TRIES));
    report("behind-on-connection", moderate_size, measure(follow_on_connection, moderate_size, TRIES));
}

static void measure_interface(int largest)
{
    for (int i = 0; rank == third && i < TRIES + 1; i++) {
        receive_from(0, 0, SIGNAL_TAG);
        send_to(0, 0, SIGNAL_TAG);
    }
    if (rank == 0 || partner == 0)
        report("behind-on-interface", largest, measure(follow_on_interface, largest, TRIES));
}

/* Between rank 0 and its partner: half the difference of the times from leaving a barrier to hearing from the other. */
static void measure_skew(void)
{
    double skews[MOST_TRIES];
    for (int i = 0; i < MOST_TRIES; i++) {
        double times[2] = {0, 0};
        MPI_Barrier(WORLD);
        if (rank == 0 || partner == 0) {
            double start = MPI_Wtime();
            MPI_Sendrecv(out, 0, MPI_BYTE, partner, DATA_TAG, in, 0, MPI_BYTE, partner, DATA_TAG, WORLD,
                         MPI_STATUS_IGNORE);
            times[0] = MPI_Wtime() - start;
            MPI_Sendrecv(&times[0], 1, MPI_DOUBLE, partner, RESULT_TAG, &times[1], 1, MPI_DOUBLE, partner, RESULT_TAG,
                         WORLD, MPI_STATUS_IGNORE);
        }
        skews[i] = (times[0] > times[1] ? times[0] - times[1] : times[1] - times[0]) / 2;
    }
    report("skew", 0, median(skews, MOST_TRIES));
}

/* The nodes exchange in twos, all at once, and the slowest counts. */
static void measure_duplex(const int *leaders, int nodes, int bytes)
{
    partner = -1;
    for (int node = 0; node < nodes / 2 * 2; node++) {
        if (rank == leaders[node]) {
            partner = leaders[node ^ 1];
            is_first = node % 2 == 0;
        }
    }
    double own = partner >= 0 ? measure(exchange, bytes, TRIES) : 0;
    double slowest = 0;
    MPI_Allreduce(&own, &slowest, 1, MPI_DOUBLE, MPI_MAX, WORLD);
    report("exchange", bytes, slowest);
}

/* The first half of the nodes send to the second, all at once. */
static void measure_contention(const int *leaders, int nodes, int bytes)
{
    int pairs = nodes / 2;
    double times[TRIES];
    for (int i = 0; i < TRIES; i++) {
        MPI_Barrier(WORLD);
        double start = MPI_Wtime();
        for (int pair = 0; pair < pairs; pair++) {
            if (rank == leaders[pair])
                send_to(leaders[pairs + pair], bytes, DATA_TAG);
            if (rank == leaders[pairs + pair])
                receive_from(leaders[pair], bytes, DATA_TAG);
        }
        double own = MPI_Wtime() - start;
        MPI_Allreduce(&own, &times[i], 1, MPI_DOUBLE, MPI_MAX, WORLD);
    }
    report("halves", bytes, median(times, TRIES));
}

static void measure_core(void)
{
    double least = 0;
    for (int i = 0; i < CORE_TRIES; i++) {
        double start = MPI_Wtime();
        exercise_core();
        double seconds = MPI_Wtime() - start;
        least = i == 0 || seconds < least ? seconds : least;
    }
#ifdef __OPTIMIZE__
    report("core", CORE_FLOPS, least);
#else
    printf("# The core took %.0f ns, which is left out since the probe was not compiled with -O2.\n", least * 1e9);
#endif
}

/* Fills `leaders` with the first rank of each node, and returns their number. */
static int find_nodes(int *leaders, int *neighbour, int *cores)
{
    char(*names)[MPI_MAX_PROCESSOR_NAME] = calloc((size_t)ranks + 1, sizeof *names);
    int length = 0;
    int nodes = 0;
    MPI_Get_processor_name(names[ranks], &length);
    MPI_Allgather(names[ranks], sizeof *names, MPI_CHAR, names, sizeof *names, MPI_CHAR, WORLD);
    for (int peer = 0; peer < ranks; peer++) {
        int node = 0;
        while (node < nodes && strcmp(names[leaders[node]], names[peer]) != 0)
            node++;
        if (node == nodes)
            leaders[nodes++] = peer;
        if (node == 0 && ++*cores == 2)
            *neighbour = peer;
    }
    free(names);
    return nodes;
}

static void print_heading(int nodes, int cores)
{
    printf("smpi-probe %d\n", FORMAT_VERSION);
#if defined(OPEN_MPI)
    puts("library openmpi");
#elif defined(MPICH)
    puts("library mpich");
#endif
    printf("nodes %d %d\n", nodes, cores);
}

static void pair_with(int peer)
{
    is_first = rank == 0;
    partner = rank == 0 ? peer : rank == peer ? 0 : -1;
}

static void measure_network(const int *leaders, int nodes)
{
    pair_with(leaders[1]);
    if (partner >= 0)
        measure_pair();
    rejoin();
    MPI_Bcast(&size_count, 1, MPI_INT, 0, WORLD);
    MPI_Bcast(sizes, MOST_SIZES, MPI_INT, 0, WORLD);
    MPI_Bcast(one_way, MOST_SIZES, MPI_DOUBLE, 0, WORLD);
    int largest = sizes[size_count - 1];
    third = nodes > 2 ? leaders[2] : -1;
    if (third >= 0)
        measure_interface(largest);
    rejoin();
    measure_skew();
    measure_duplex(leaders, nodes, largest);
    if (nodes >= 4)
        measure_contention(leaders, nodes, largest);
}

int main(int argc, char **argv)
{
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(WORLD, &rank);
    MPI_Comm_size(WORLD, &ranks);
    int *leaders = calloc((size_t)ranks, sizeof *leaders);
    out = calloc(LARGEST, 1);
    in = calloc(LARGEST, 1);
    if (ranks < 2 || !leaders || !out || !in) {
        fputs("smpi-probe needs two ranks or more, on different nodes, and 32 MiB for each\n", stderr);
        MPI_Abort(WORLD, 1);
        exit(1);
    }
    int neighbour = -1;
    int cores = 0;
    int nodes = find_nodes(leaders, &neighbour, &cores);
    if (rank == 0) {
        print_heading(nodes, cores);
        measure_core();
    }
    rejoin();
    if (nodes > 1)
        measure_network(leaders, nodes);
    pair_with(neighbour);
    if (neighbour > 0 && partner >= 0)
        sweep_sizes("local");
    rejoin();
    if (rank == 0)
        puts("end");
    free(leaders);
    MPI_Finalize();
    return 0;
}
#endif

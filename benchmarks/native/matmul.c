/* Matrix product benchmark: a few processes that do heavy real computation.
 *
 * Usage: matmul PLATFORM.xml     (hosts node-0 to node-8)
 *
 * A 3x3 grid of processes computes C = A B, one block each. At step k, column k broadcasts its
 * blocks of A along the rows and row k its blocks of B along the columns. Entries are small
 * integers, so the result is exact. Processes may run on parallel threads. */
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void process_main(void *arg);

/* ---- Simulator wrappers: for smpi, or with -DFOR_SIMGRID for its peer ---- */
#ifndef FOR_SIMGRID
#include <smpi/csp.h>

typedef csp_mailbox *Mailbox;

static void check(int status)
{
    if (status < 0)
        exit(2); /* it has said why */
}

static void sim_init(int *argc, char **argv)
{
    check(csp_init(argc, argv));
}
static void sim_load(const char *platform)
{
    check(csp_load_platform(platform));
}
static double sim_now(void)
{
    return csp_now();
}
static void sim_run(void)
{
    check(csp_run());
}
static void sim_compute(double flops)
{
    check(csp_compute(flops));
}
static Mailbox sim_mailbox(const char *name)
{
    return csp_mailbox_named(name);
}

static void *sim_receive(Mailbox mailbox)
{
    void *payload = NULL;
    check(csp_receive(mailbox, &payload, CSP_FOREVER));
    return payload;
}

static void sim_send(Mailbox to, void *payload, long bytes)
{
    check(csp_post(to, payload, (double)bytes, free));
}

static bool sim_spawn(const char *name, void *arg)
{
    csp_host host = csp_host_named(name);
    return host >= 0 && csp_spawn(name, host, process_main, arg) > 0;
}
#else
#include <simgrid/actor.h>
#include <simgrid/comm.h>
#include <simgrid/engine.h>
#include <simgrid/host.h>
#include <simgrid/mailbox.h>

typedef sg_mailbox_t Mailbox;

static void sim_init(int *argc, char **argv)
{
    simgrid_init(argc, argv);
}
static void sim_load(const char *platform)
{
    simgrid_load_platform(platform);
}
static void sim_run(void)
{
    simgrid_run();
}
static double sim_now(void)
{
    return simgrid_get_clock();
}
static void sim_compute(double flops)
{
    sg_actor_execute(flops);
}
static Mailbox sim_mailbox(const char *name)
{
    return sg_mailbox_by_name(name);
}
static void *sim_receive(Mailbox mailbox)
{
    return sg_mailbox_get(mailbox);
}

/* Sends without blocking; the transfer starts when the receiver asks, who frees the payload. */
static void sim_send(Mailbox to, void *payload, long bytes)
{
    sg_comm_detach(sg_mailbox_put_init(to, payload, bytes), free);
}

static void sim_entry(int argc, char **argv)
{
    (void)argc, (void)argv;
    process_main(sg_actor_self_get_data());
}

/* Starts process_main(arg) on the named host. False if no such host. */
static bool sim_spawn(const char *name, void *arg)
{
    sg_host_t host = sg_host_by_name(name);
    if (!host)
        return false;
    sg_actor_t actor = sg_actor_init(name, host);
    sg_actor_set_data(actor, arg);
    sg_actor_start(actor, sim_entry, 0, NULL);
    return true;
}
#endif
/* ---- End of wrappers ---- */

enum { SIZE = 1500, GRID = 3, BLOCK = SIZE / GRID };
enum { A, B, C };

typedef struct {
    double at[BLOCK][BLOCK];
} Block;

typedef struct {
    int row, column;
    Block block[3];           /* of A, B and C */
    Mailbox mailbox[2][GRID]; /* for A and B at each step */
} Process;

static Process grid[GRID][GRID];

/* SplitMix64. */
static uint64_t next_random(uint64_t *state)
{
    uint64_t z = *state += 0x9e3779b97f4a7c15;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
    z = (z ^ z >> 27) * 0x94d049bb133111eb;
    return z ^ z >> 31;
}

static double *entry(int matrix, int i, int j)
{
    return &grid[i / BLOCK][j / BLOCK].block[matrix].at[i % BLOCK][j % BLOCK];
}

static void send_copy(Mailbox to, const Block *block)
{
    Block *copy = malloc(sizeof *copy);
    if (!copy)
        abort();
    sim_send(to, memcpy(copy, block, sizeof *copy), sizeof *copy);
}

static void multiply_add(Block *restrict c, const Block *restrict a, const Block *restrict b)
{
    for (int i = 0; i < BLOCK; i++)
        for (int k = 0; k < BLOCK; k++)
            for (int j = 0; j < BLOCK; j++)
                c->at[i][j] += a->at[i][k] * b->at[k][j];
}

static void process_main(void *arg)
{
    Process *self = arg;
    for (int step = 0; step < GRID; step++) {
        bool owns_a = self->column == step, owns_b = self->row == step;
        for (int peer = 0; peer < GRID; peer++) {
            if (peer == step)
                continue;
            if (owns_a)
                send_copy(grid[self->row][peer].mailbox[A][step], &self->block[A]);
            if (owns_b)
                send_copy(grid[peer][self->column].mailbox[B][step], &self->block[B]);
        }
        Block *a = owns_a ? &self->block[A] : sim_receive(self->mailbox[A][step]);
        Block *b = owns_b ? &self->block[B] : sim_receive(self->mailbox[B][step]);
        multiply_add(&self->block[C], a, b);
        sim_compute(2.0 * BLOCK * BLOCK * BLOCK);
        if (!owns_a)
            free(a);
        if (!owns_b)
            free(b);
    }
}

static void apply(int matrix, const double *x, double *result)
{
    for (int i = 0; i < SIZE; i++) {
        result[i] = 0;
        for (int j = 0; j < SIZE; j++)
            result[i] += *entry(matrix, i, j) * x[j];
    }
}

/* Freivalds' check, C x = A (B x) for a random x; all sums stay below 2^53. */
static bool product_is_correct(uint64_t *random)
{
    static double x[SIZE], bx[SIZE], abx[SIZE], cx[SIZE];
    for (int i = 0; i < SIZE; i++)
        x[i] = (double)(1 + next_random(random) % 1000000);
    apply(B, x, bx);
    apply(A, bx, abx);
    apply(C, x, cx);
    for (int i = 0; i < SIZE; i++)
        if (cx[i] != abx[i])
            return false;
    return true;
}

int main(int argc, char **argv)
{
    sim_init(&argc, argv);
    if (argc != 2) {
        fprintf(stderr, "usage: matmul PLATFORM.xml\n");
        return 2;
    }
    sim_load(argv[1]);
    uint64_t random = 1;
    for (int matrix = A; matrix <= B; matrix++)
        for (int i = 0; i < SIZE; i++)
            for (int j = 0; j < SIZE; j++)
                *entry(matrix, i, j) = (double)(next_random(&random) % 16);

    for (int rank = 0; rank < GRID * GRID; rank++) {
        Process *process = &grid[rank / GRID][rank % GRID];
        process->row = rank / GRID;
        process->column = rank % GRID;
        char name[32];
        for (int matrix = A; matrix <= B; matrix++)
            for (int step = 0; step < GRID; step++) {
                snprintf(name, sizeof name, "%c-%d-%d", "AB"[matrix], rank, step);
                process->mailbox[matrix][step] = sim_mailbox(name);
            }
        snprintf(name, sizeof name, "node-%d", rank);
        if (!sim_spawn(name, process)) {
            fprintf(stderr, "matmul: the platform has no host %s\n", name);
            return 2;
        }
    }
    sim_run();
    bool ok = product_is_correct(&random);
    printf("%s size=%d time=%.6f\n", ok ? "ok" : "WRONG", SIZE, sim_now());
    return ok ? 0 : 1;
}

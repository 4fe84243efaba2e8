/* A rank has its own handlers, mask and timer. Ranks: 3 1 8 */
#include "together.h"

#include <setjmp.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/time.h>

static volatile sig_atomic_t caught, ticks;
static sigjmp_buf escape;

static void on_even_rank(int number)
{
    caught = number;
}

static void on_odd_rank(int number)
{
    caught = -number;
}

static void on_tick(int number)
{
    ticks += number == SIGALRM;
}

static void on_fault(int number)
{
    siglongjmp(escape, number);
}

static void check_handlers_and_mask(void)
{
    int expected = rank % 2 ? -SIGUSR2 : SIGUSR2;
    sigset_t set;
    CHECK(signal(SIGUSR2, rank % 2 ? on_odd_rank : on_even_rank) == SIG_DFL);
    let_others_run();
    raise(SIGUSR2);
    CHECK(caught == expected);

    caught = 0;
    sigemptyset(&set);
    sigaddset(&set, SIGUSR2);
    sigprocmask(rank % 2 ? SIG_BLOCK : SIG_UNBLOCK, &set, NULL);
    let_others_run();
    raise(SIGUSR2);
    CHECK((caught == 0) == rank % 2);
    sigprocmask(SIG_UNBLOCK, &set, NULL);
    CHECK(caught == expected);
}

static void check_kill_of_another_rank(void)
{
    int pid = getpid();
    caught = 0;
    let_others_run();
    MPI_Bcast(&pid, 1, MPI_INT, 0, MPI_COMM_WORLD);
    if (rank == size - 1)
        kill(pid, SIGUSR2);
    while (rank == 0 && !caught)
        usleep(1000);
    let_others_run();
    CHECK(caught == (rank == 0 ? SIGUSR2 : 0));
}

static void check_timer(void)
{
    signal(SIGALRM, on_tick);
    double start = MPI_Wtime();
    setitimer(ITIMER_REAL, &(struct itimerval){{0, 20000}, {0, 20000}}, NULL);
    CHECK(sleep(100) > 90 && ticks >= 1);
    while (rank == 0 && ticks < 2)
        continue;
    CHECK(alarm(0) <= 1 && MPI_Wtime() - start >= 0.0199);
}

static void check_fault(void)
{
    volatile int *page = mmap(NULL, 1, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    signal(SIGSEGV, on_fault);
    int number = sigsetjmp(escape, 1);
    if (number == 0)
        *page = 1;
    CHECK(number == SIGSEGV);
}

int main(void)
{
    begin();
    check_handlers_and_mask();
    check_kill_of_another_rank();
    check_timer();
    check_fault();
    return end();
}

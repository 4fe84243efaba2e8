/* Ranks wait for each other through files, and for their own threads, timers and children. Ranks: 2 1 5
 * Flags: -pthread */
#include "together.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <sys/file.h>
#include <sys/wait.h>

static volatile sig_atomic_t caught;
static int ends[2];

static void note(int number)
{
    caught = number;
}

static void add_one(int file)
{
    char count = 0;
    CHECK(pread(file, &count, 1, 0) == 1);
    usleep(1000);
    count++;
    CHECK(pwrite(file, &count, 1, 0) == 1);
}

static void check_locks(void)
{
    char count = 0;
    int file = open("counter", O_RDWR | O_CREAT, 0600);
    CHECK(pwrite(file, &count, 1, 0) == 1);
    let_others_run();
    CHECK(flock(file, LOCK_EX) == 0);
    add_one(file);
    flock(file, LOCK_UN);
    let_others_run();
    CHECK(lockf(file, F_LOCK, 0) == 0);
    add_one(file);
    CHECK(lockf(file, F_ULOCK, 0) == 0);
    let_others_run();
    CHECK(pread(file, &count, 1, 0) == 1 && count == 2 * size);
    close(file);
}

static void check_wait_for_file(void)
{
    unlink("ready");
    let_others_run();
    if (rank == 0) {
        usleep(10000);
        close(creat("ready", 0600));
    }
    while (access("ready", F_OK) != 0)
        continue;
}

static void *write_later(void *text)
{
    usleep(1000);
    CHECK(write(ends[1], text, 1) == 1);
    return NULL;
}

static void check_reads(void)
{
    pthread_t thread;
    char letter = 0;
    CHECK(pipe(ends) == 0);
    pthread_create(&thread, NULL, write_later, "x");
    CHECK(read(ends[0], &letter, 1) == 1 && letter == 'x');
    pthread_join(thread, NULL);
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = note}, NULL);
    ualarm(50000, 50000);
    CHECK(read(ends[0], &letter, 1) == -1 && errno == EINTR && caught == SIGALRM);
}

static void check_sigwait(void)
{
    sigset_t set;
    int number = 0;
    sigemptyset(&set);
    sigaddset(&set, SIGALRM);
    sigprocmask(SIG_BLOCK, &set, NULL);
    CHECK(sigwait(&set, &number) == 0 && number == SIGALRM);
    ualarm(0, 0);
}

static void check_wait_for_child(void)
{
    signal(SIGCHLD, note);
    pid_t child = fork();
    if (child == 0)
        _exit(usleep(30000));
    for (int turn = 0; turn < 500 && caught != SIGCHLD; turn++)
        usleep(100000);
    CHECK(caught == SIGCHLD && waitpid(child, NULL, WNOHANG) == child);
}

int main(void)
{
    begin();
    check_locks();
    check_wait_for_file();
    check_reads();
    check_sigwait();
    check_wait_for_child();
    return end();
}

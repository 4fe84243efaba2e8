/* The environment, working directory, umask, locale, pid and host name are a rank's own, and its children's.
 * Ranks: 3 1 8 */
#include "together.h"

#include <locale.h>
#include <sys/stat.h>
#include <sys/utsname.h>
#include <sys/wait.h>

static const char *output_of(const char *command)
{
    FILE *pipe = popen(command, "r");
    const char *text = rest_of(pipe);
    CHECK(pclose(pipe) == 0);
    return text;
}

static void check_environment(void)
{
    static char entry[] = "ONLY_HERE=1";
    setenv("OWN_NAME", own_name("value"), 1);
    setenv("OWN_NAME", "too late", 0);
    if (rank == 1) {
        putenv(entry);
        unsetenv("HOME");
    }
    let_others_run();
    CHECK(same(getenv("OWN_NAME"), own_name("value")));
    CHECK((getenv("ONLY_HERE") != NULL) == (rank == 1));
    CHECK(rank != 1 || !getenv("HOME"));
    CHECK(same(output_of("printf %s \"$OWN_NAME\""), own_name("value")));
}

static void check_directory_and_mask(void)
{
    mkdir(own_name("folder"), S_IRWXU);
    CHECK(chdir(own_name("folder")) == 0);
    umask(rank % 2 ? 077 : 022);
    let_others_run();
    CHECK(system("rm -f made; printf %s \"${PWD##*/}\" >made") == 0);
    let_others_run();
    struct stat status;
    CHECK(same(content_of("made"), own_name("folder")));
    CHECK(stat("made", &status) == 0 && (status.st_mode & 0777) == (rank % 2 ? 0600 : 0644));
}

static void check_locale(void)
{
    CHECK(rank % 2 == 0 || setlocale(LC_CTYPE, "C.UTF-8"));
    let_others_run();
    CHECK((MB_CUR_MAX > 1) == rank % 2);
}

static void check_identity(void)
{
    int pid = getpid();
    int left_pid = 0;
    MPI_Sendrecv(&pid, 1, MPI_INT, (rank + 1) % size, 0, &left_pid, 1, MPI_INT, MPI_ANY_SOURCE, 0, MPI_COMM_WORLD,
                 MPI_STATUS_IGNORE);
    CHECK((left_pid == pid) == (size == 1));

    char text[MPI_MAX_PROCESSOR_NAME] = "";
    char processor[MPI_MAX_PROCESSOR_NAME];
    struct utsname names;
    int length = 0;
    MPI_Get_processor_name(processor, &length);
    CHECK(gethostname(text, sizeof text) == 0 && same(text, processor));
    CHECK(uname(&names) == 0 && same(names.nodename, processor));

    snprintf(text, sizeof text, "/proc/%d/status", pid);
    CHECK(strstr(content_of(text), "Name:") != NULL);
    memset(text, 0, sizeof text);
    CHECK(readlink("/proc/self/exe", text, sizeof text - 1) > 0 && same(strrchr(text, '/'), "/surroundings"));
}

static void check_fork(void)
{
    pid_t parent = getpid();
    pid_t child = fork();
    if (child == 0)
        _exit(getppid() == parent && same(content_of("made"), own_name("folder")) ? 10 + rank : 1);
    let_others_run();
    int status = 0;
    CHECK(wait(&status) == child && WEXITSTATUS(status) == 10 + rank);
}

static void check_large_frame(void)
{
    volatile char frame[6 << 20];
    frame[0] = (char)rank;
    let_others_run();
    CHECK(frame[0] == rank);
}

int main(void)
{
    begin();
    check_environment();
    check_directory_and_mask();
    check_locale();
    check_identity();
    check_fork();
    check_large_frame();
    return end();
}

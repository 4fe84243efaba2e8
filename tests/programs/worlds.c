/* Takes the steps that its arguments name. A step that spawns gives all the words after it to the children. */
#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif
#include <mpi.h>

#include <arpa/inet.h>
#include <errno.h>
#include <netdb.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/un.h>
#include <unistd.h>

#ifndef LOCAL_BYTES
#define LOCAL_BYTES 8
#endif

static _Thread_local volatile char local[LOCAL_BYTES] = {LOCAL_BYTES % 100};
static int rank;
static MPI_Info info;

static int attribute(int key)
{
    int *value = NULL;
    int found = 0;
    MPI_Comm_get_attr(MPI_COMM_WORLD, key, &value, &found);
    return found ? *value : -1;
}

static void tell(void)
{
    char host[MPI_MAX_PROCESSOR_NAME];
    int size = 0;
    MPI_Get_processor_name(host, &size);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    printf("%d/%d app %d on %s of %d\n", rank, size, attribute(MPI_APPNUM), host, attribute(MPI_UNIVERSE_SIZE));
}

static void describe(void)
{
    char executable[4096] = "";
    char folder[4096];
    char words[64] = "";
    int found = 0;
    MPI_Info_get(MPI_INFO_ENV, "argv", sizeof words - 1, words, &found);
    if (readlink("/proc/self/exe", executable, sizeof executable - 1) > 0 && getcwd(folder, sizeof folder))
        printf("%s as %s in %s with %d: %s\n", basename(executable), program_invocation_short_name, basename(folder),
               local[0], words);
}

static void spawn(const char *program, int count, char **words)
{
    MPI_Comm children;
    MPI_Comm_spawn(program, words, count, info, 0, MPI_COMM_WORLD, &children, MPI_ERRCODES_IGNORE); /* SPAWNS */
}

/* A server accepts after so many seconds, or with 0 never. A client passes -1. */
static void use_port(int accepts)
{
    char port[MPI_MAX_PORT_NAME];
    MPI_Comm between;
    if (accepts >= 0) {
        MPI_Open_port(MPI_INFO_NULL, port);
        MPI_Publish_name("service", MPI_INFO_NULL, port);
    } else {
        MPI_Lookup_name("service", MPI_INFO_NULL, port);
        MPI_Comm_connect(port, info, 0, MPI_COMM_SELF, &between); /* CONNECTS */
    }
    if (accepts > 0) {
        sleep((unsigned)accepts);
        MPI_Comm_accept(port, info, 0, MPI_COMM_SELF, &between); /* ACCEPTS */
    }
}

/* Rank 0 waits in accept before rank 1 connects. The socket is a file in the working folder. */
static void join(void)
{
    struct sockaddr_un address = {AF_UNIX, "socket"};
    int end = socket(AF_UNIX, SOCK_STREAM, 0);
    int other = -1;
    MPI_Comm between;
    if (rank == 0 && bind(end, (struct sockaddr *)&address, sizeof address) == 0 && listen(end, 1) == 0)
        end = accept(end, NULL, NULL);
    else if (usleep(1000) != 0 || connect(end, (struct sockaddr *)&address, sizeof address) != 0)
        exit(1);
    MPI_Comm_join(end, &between);
    MPI_Sendrecv(&rank, 1, MPI_INT, 0, 0, &other, 1, MPI_INT, 0, 0, between, MPI_STATUS_IGNORE);
    printf("%d joined %d\n", rank, other);
    MPI_Comm_disconnect(&between);
}

static void resolve_own_host(void)
{
    char host[MPI_MAX_PROCESSOR_NAME];
    int length = 0;
    struct addrinfo *found = NULL;
    MPI_Get_processor_name(host, &length);
    if (getaddrinfo(host, NULL, &(struct addrinfo){.ai_flags = AI_NUMERICHOST}, &found) == 0)
        puts(inet_ntoa(((struct sockaddr_in *)found->ai_addr)->sin_addr));
    puts(inet_ntoa(*(struct in_addr *)gethostbyname(host)->h_addr_list[0]));
}

static MPI_Session open_session(const char *tag)
{
    MPI_Session session;
    MPI_Group group;
    MPI_Comm comm;
    MPI_Session_init(MPI_INFO_NULL, MPI_ERRORS_ARE_FATAL, &session);
    MPI_Group_from_session_pset(session, "mpi://WORLD", &group);
    MPI_Comm_create_from_group(group, tag, MPI_INFO_NULL, MPI_ERRORS_ARE_FATAL, &comm); /* FROM GROUP */
    return session;
}

static int is(const char *word, const char *step)
{
    return strcmp(word, step) == 0;
}

int main(int argc, char **argv)
{
    MPI_Session session = MPI_SESSION_NULL;
    MPI_Info_create(&info);
    for (char **word = argv + 1; word < argv + argc; word++) {
        const char *step = *word;
        if (is(step, "init") && MPI_Init(NULL, NULL) == MPI_SUCCESS)
            MPI_Comm_rank(MPI_COMM_WORLD, &rank);
        if (is(step, "session"))
            session = open_session(*++word);
        if (is(step, "close"))
            MPI_Session_finalize(&session);
        if (is(step, "tell"))
            tell();
        if (is(step, "describe"))
            describe();
        if (is(step, "time"))
            printf("%.6f\n", MPI_Wtime());
        if (is(step, "sleep"))
            sleep((unsigned)atoi(*++word));
        if (is(step, "key")) {
            MPI_Info_set(info, word[1], word[2]);
            word += 2;
        }
        if (is(step, "barrier"))
            MPI_Barrier(MPI_COMM_WORLD); /* BARRIER */
        if (is(step, "receive"))
            MPI_Recv(NULL, 0, MPI_INT, 0, 3, MPI_COMM_WORLD, MPI_STATUS_IGNORE); /* RECEIVES */
        if (is(step, "abort") && rank == 1)
            MPI_Abort(MPI_COMM_WORLD, 9);
        if (is(step, "crash"))
            *(volatile int *)(size_t)argc = 0; /* CRASHES */
        if (is(step, "fail") && rank == 1)
            return MPI_Finalize() + 5;
        if (is(step, "serve"))
            use_port(atoi(*++word));
        if (is(step, "connect"))
            use_port(-1);
        if (is(step, "join"))
            join();
        if (is(step, "resolve"))
            resolve_own_host();
        /* spawn TIMES COUNT PROGRAM: with a second of sleep between two. */
        if (is(step, "spawn")) {
            for (int i = 0; i < atoi(word[1]); i++) {
                sleep(i > 0);
                spawn(word[3], atoi(word[2]), word + 4);
            }
            break;
        }
    }
    MPI_Initialized(&argc);
    return argc ? MPI_Finalize() : 0;
}

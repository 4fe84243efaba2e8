/* Sessions, before MPI_Init and beside it. Ranks: 4 1 7 */
#include "check.h"

#include <stdlib.h>
#include <string.h>

static int errors_seen;

static void count_error(MPI_Session *session, int *code, ...)
{
    (void)session;
    errors_seen += *code == MPI_ERR_OTHER;
}

static int holds(MPI_Info info, const char *key, const char *expected)
{
    char value[64];
    int room = sizeof value;
    int found = 0;
    MPI_Info_get_string(info, key, &room, value, &found);
    return found && strcmp(value, expected) == 0;
}

static MPI_Comm comm_of(MPI_Session session, const char *set, const char *tag)
{
    MPI_Group group;
    MPI_Comm comm;
    MPI_Group_from_session_pset(session, set, &group);
    MPI_Comm_create_from_group(group, tag, MPI_INFO_NULL, MPI_ERRORS_RETURN, &comm);
    MPI_Group_free(&group);
    return comm;
}

static void check_sets(MPI_Session session)
{
    int count = 0;
    int known = 0;
    MPI_Session_get_num_psets(session, MPI_INFO_NULL, &count);
    for (int i = 0; i < count; i++) {
        char name[MPI_MAX_PSET_NAME_LEN];
        char members[16];
        int length = 0;
        MPI_Info info;
        MPI_Session_get_nth_pset(session, MPI_INFO_NULL, i, &length, NULL);
        MPI_Session_get_nth_pset(session, MPI_INFO_NULL, i, &length, name);
        CHECK(length == (int)strlen(name) + 1);
        MPI_Session_get_pset_info(session, name, &info);
        sprintf(members, "%d", size);
        known += strcmp(name, "mpi://WORLD") == 0 && holds(info, "mpi_size", members);
        known += strcmp(name, "mpi://SELF") == 0 && holds(info, "mpi_size", "1");
        MPI_Info_free(&info);
    }
    CHECK(known == 2);
}

static void check_handler(MPI_Session session)
{
    MPI_Errhandler handler;
    MPI_Session_create_errhandler(count_error, &handler);
    MPI_Session_set_errhandler(session, handler);
    MPI_Errhandler_free(&handler);
    MPI_Session_call_errhandler(session, MPI_ERR_OTHER);
    CHECK(errors_seen == 1);
}

/* Even ranks face odd ones, and each side learns the sum of the other's ranks. */
static void check_two_sides(MPI_Session session)
{
    MPI_Group all;
    MPI_Group sides[2];
    MPI_Comm between;
    int side = rank % 2;
    int sum = -1;
    MPI_Group_from_session_pset(session, "mpi://WORLD", &all);
    for (int i = 0; i < 2; i++)
        MPI_Group_range_incl(all, 1, (int[][3]){{i, size - 1, 2}}, &sides[i]);
    MPI_Intercomm_create_from_groups(sides[side], 0, sides[!side], 0, "sides", MPI_INFO_NULL, MPI_ERRORS_ARE_FATAL,
                                     &between);
    MPI_Allreduce(&rank, &sum, 1, MPI_INT, MPI_SUM, between);
    for (int other = !side; other < size; other += 2)
        sum -= other;
    CHECK(sum == 0);
    MPI_Comm_free(&between);
    MPI_Group_free(&sides[0]);
    MPI_Group_free(&sides[1]);
    MPI_Group_free(&all);
}

/* Two communicators of one group and one tag do not see each other's messages. */
static void check_contexts(MPI_Session session, MPI_Comm first)
{
    MPI_Comm second = comm_of(session, "mpi://WORLD", "all");
    MPI_Request sends[2];
    int got[2];
    MPI_Isend(&(int){1}, 1, MPI_INT, (rank + 1) % size, 0, first, &sends[0]);
    MPI_Isend(&(int){2}, 1, MPI_INT, (rank + 1) % size, 0, second, &sends[1]);
    MPI_Recv(&got[1], 1, MPI_INT, MPI_ANY_SOURCE, 0, second, MPI_STATUS_IGNORE);
    MPI_Recv(&got[0], 1, MPI_INT, MPI_ANY_SOURCE, 0, first, MPI_STATUS_IGNORE);
    MPI_Waitall(2, sends, (MPI_Status[2]){{0}});
    CHECK(got[0] == 1 && got[1] == 2);
    MPI_Comm_free(&second);
}

/* MPICH 4.0 cannot open MPI again once all is closed. */
static void check_reopening(void)
{
    for (int i = 0; i < 2; i++) {
        MPI_Session session;
        int count = 0;
        MPI_Session_init(MPI_INFO_NULL, MPI_ERRORS_ARE_FATAL, &session);
        MPI_Comm comm = comm_of(session, "mpi://WORLD", "again");
        MPI_Allreduce(&(int){1}, &count, 1, MPI_INT, MPI_SUM, comm);
        CHECK(count == size);
        MPI_Comm_free(&comm);
        MPI_Session_finalize(&session);
    }
}

int main(void)
{
    MPI_Session session;
    MPI_Info info;
    MPI_Errhandler handler;
    int number = -1;
    MPI_Info_create(&info);
    MPI_Info_set(info, "thread_level", "MPI_THREAD_MULTIPLE");
    MPI_Session_init(info, MPI_ERRORS_RETURN, &session);
    MPI_Info_free(&info);
    MPI_Session_get_info(session, &info);
    CHECK(holds(info, "thread_level", "MPI_THREAD_MULTIPLE"));
    MPI_Info_free(&info);
    MPI_Initialized(&number);
    CHECK(!number);

    MPI_Comm all = comm_of(session, "mpi://WORLD", "all");
    MPI_Comm_rank(all, &rank);
    MPI_Comm_size(all, &size);
    MPI_Comm_get_errhandler(all, &handler);
    CHECK(handler == MPI_ERRORS_RETURN || !UNDER_SMPI);
    check_sets(session);
    check_handler(session);
    check_contexts(session, all);

    MPI_Init(NULL, NULL);
    MPI_Comm_compare(all, MPI_COMM_WORLD, &number);
    CHECK(number == MPI_CONGRUENT);
    if (size > 1)
        check_two_sides(session);
    end();
    CHECK(MPI_Barrier(all) == MPI_SUCCESS);
    MPI_Comm_free(&all);
    MPI_Session_finalize(&session);
    CHECK(session == MPI_SESSION_NULL);
    if (UNDER_SMPI)
        check_reopening();
    return 0;
}

/* Uses MPI_T as its first argument says: list, measure, watch, or write NAME VALUE_ON_RANK_0 VALUE_ELSEWHERE. */
#include <mpi.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { ROOM = 1024, BYTES = 99984 };

static int rank;
static char data[BYTES];

static void print_cvar(int index)
{
    char name[ROOM];
    union {
        char text[ROOM];
        double amount;
        unsigned long long count;
        int item;
    } value;
    MPI_Datatype type;
    MPI_T_enum enumeration;
    MPI_T_cvar_handle handle;
    MPI_T_cvar_get_info(index, name, &(int){ROOM}, NULL, &type, &enumeration, NULL, NULL, NULL, NULL);
    MPI_T_cvar_handle_alloc(index, NULL, &handle, &(int){0});
    MPI_T_cvar_read(handle, &value);
    if (type == MPI_INT)
        MPI_T_enum_get_item(enumeration, value.item, NULL, value.text, &(int){ROOM});
    else if (type == MPI_DOUBLE)
        snprintf(value.text, ROOM, "%.10g", value.amount);
    else if (type == MPI_UNSIGNED_LONG_LONG)
        snprintf(value.text, ROOM, "%llu", value.count);
    printf("%s=%s\n", name, value.text);
}

/* The later ranks write long after rank 0 has left the first broadcast. */
static void broadcast_around_a_write(const char *name, const char *item)
{
    int index = 0;
    int value = 0;
    char word[ROOM] = "";
    MPI_T_enum enumeration;
    MPI_T_cvar_handle handle;
    MPI_T_cvar_get_index(name, &index);
    MPI_T_cvar_get_info(index, NULL, NULL, NULL, NULL, &enumeration, NULL, NULL, NULL, NULL);
    while (MPI_T_enum_get_item(enumeration, value, NULL, word, &(int){ROOM}) == MPI_SUCCESS && strcmp(word, item) != 0)
        value++;
    MPI_T_cvar_handle_alloc(index, NULL, &handle, &(int){0});
    sleep((unsigned)rank);
    MPI_Bcast(data, 1, MPI_CHAR, 0, MPI_COMM_WORLD);
    MPI_Error_string(MPI_T_cvar_write(handle, &value), word, &(int){0}); /* the write */
    MPI_Bcast(data, 1, MPI_CHAR, 0, MPI_COMM_WORLD);
    puts(word);
}

static MPI_T_pvar_handle pvar(MPI_T_pvar_session session, const char *name, int var_class)
{
    int index = 0;
    MPI_T_pvar_handle handle;
    MPI_T_pvar_get_index(name, var_class, &index);
    MPI_T_pvar_handle_alloc(session, index, NULL, &handle, &(int){0});
    return handle;
}

static void print_end(MPI_T_event_instance instance, MPI_T_event_registration registration, MPI_T_cb_safety safety,
                      void *unused)
{
    (void)registration, (void)safety, (void)unused;
    MPI_Count start = 0;
    MPI_Count end = 0;
    MPI_T_event_read(instance, 3, &start);
    MPI_T_event_get_timestamp(instance, &end);
    printf("%d from %lld to %lld\n", rank, (long long)start, (long long)end);
}

static void measure_a_broadcast(void)
{
    int index = 0;
    MPI_T_event_registration registration;
    MPI_T_event_get_index("collective/end", &index);
    MPI_T_event_handle_alloc(index, NULL, MPI_INFO_NULL, &registration);
    MPI_T_event_register_callback(registration, MPI_T_CB_REQUIRE_NONE, MPI_INFO_NULL, NULL, print_end);
    MPI_T_pvar_session session;
    MPI_T_pvar_session_create(&session);
    MPI_T_pvar_handle computed = pvar(session, "rank/computed-seconds", MPI_T_PVAR_CLASS_TIMER);
    MPI_T_pvar_handle waited = pvar(session, "rank/waited-seconds", MPI_T_PVAR_CLASS_TIMER);
    MPI_T_pvar_handle transfers = pvar(session, "rank/transfers", MPI_T_PVAR_CLASS_COUNTER);
    MPI_T_pvar_start(session, MPI_T_PVAR_ALL_HANDLES);
    if (rank == 0)
        smpi_execute_flops(3e9);
    else
        sleep(1);
    MPI_Bcast(data, BYTES, MPI_CHAR, 0, MPI_COMM_WORLD);
    double seconds[2];
    unsigned long long count = 0;
    MPI_T_pvar_read(session, computed, &seconds[0]);
    MPI_T_pvar_read(session, waited, &seconds[1]);
    MPI_T_pvar_read(session, transfers, &count);
    printf("%d computed %.6f waited %.6f transfers %llu\n", rank, seconds[0], seconds[1], count);
}

static void watch_for_a_message(void)
{
    MPI_T_pvar_session session;
    MPI_T_pvar_session_create(&session);
    MPI_T_pvar_handle unexpected = pvar(session, "rank/unexpected-messages", MPI_T_PVAR_CLASS_LEVEL);
    if (rank == 0)
        sleep(2);
    for (unsigned long long count = 0; rank > 0 && count == 0;)
        MPI_T_pvar_read(session, unexpected, &count);
    if (rank > 0)
        printf("%.1f\n", MPI_Wtime());
    MPI_Bcast(data, 1, MPI_CHAR, 0, MPI_COMM_WORLD);
}

int main(int argc, char **argv)
{
    int count = 0;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_T_init_thread(MPI_THREAD_SINGLE, &(int){0});
    MPI_T_cvar_get_num(&count);
    if (strcmp(argv[1], "write") == 0)
        broadcast_around_a_write(argv[2], argv[rank == 0 ? 3 : 4]);
    else if (strcmp(argv[1], "measure") == 0)
        measure_a_broadcast();
    else if (strcmp(argv[1], "watch") == 0)
        watch_for_a_message();
    else
        for (int index = 0; index < count; index++)
            print_cvar(index);
    MPI_T_finalize();
    return MPI_Finalize();
}

/* MPI_T: its initialization, its lists and strings, variables, and events. Ranks: 2 5 */
#include "check.h"

#include <string.h>
#include <unistd.h>

enum { ROOM = 256 };

static void check_initialization(void)
{
    int provided = -1;
    int count = -1;
    CHECK(MPI_T_cvar_get_num(&count) == MPI_T_ERR_NOT_INITIALIZED);
    CHECK(MPI_T_init_thread(MPI_THREAD_SINGLE, &provided) == MPI_SUCCESS && provided == MPI_THREAD_SINGLE);
    CHECK(MPI_T_init_thread(MPI_THREAD_SINGLE, &provided) == MPI_SUCCESS);
    CHECK(MPI_T_finalize() == MPI_SUCCESS);
    CHECK(MPI_T_cvar_get_num(&count) == MPI_SUCCESS && count > 0);
}

static int cvar_name(int index, char *name, int *length)
{
    return MPI_T_cvar_get_info(index, name, length, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
}

static void check_names(void)
{
    int count = 0;
    int found = -1;
    char name[ROOM];
    MPI_T_cvar_get_num(&count);
    for (int index = 0; index < count; index++) {
        int needed = 0;
        int length = ROOM;
        CHECK(cvar_name(index, NULL, &needed) == MPI_SUCCESS && cvar_name(index, name, &length) == MPI_SUCCESS);
        CHECK(length == needed && length == (int)strlen(name) + 1);
        CHECK(MPI_T_cvar_get_index(name, &found) == MPI_SUCCESS && found == index);
        char cut[] = "????";
        CHECK(cvar_name(index, cut, NULL) == MPI_SUCCESS && cvar_name(index, cut, &(int){0}) == MPI_SUCCESS);
        CHECK(cut[0] == '?');
        cvar_name(index, cut, &(int){3});
        CHECK(memcmp(cut, name, 2) == 0 && cut[2] == '\0' && cut[3] == '?');
    }
    CHECK(cvar_name(count, NULL, NULL) == MPI_T_ERR_INVALID_INDEX);
    CHECK(cvar_name(-1, NULL, NULL) == MPI_T_ERR_INVALID_INDEX);
    CHECK(MPI_T_cvar_get_index("nothing", &found) == MPI_T_ERR_INVALID_NAME);
    CHECK(MPI_T_pvar_get_index("nothing", MPI_T_PVAR_CLASS_LEVEL, &found) == MPI_T_ERR_INVALID_NAME);
    CHECK(MPI_T_category_get_index("nothing", &found) == MPI_T_ERR_INVALID_NAME);
    CHECK(MPI_T_event_get_index("nothing", &found) == MPI_T_ERR_INVALID_NAME);
}

static void check_categories(void)
{
    int categories = 0;
    int listed[3] = {0};
    int existing[3];
    MPI_T_category_get_num(&categories);
    MPI_T_cvar_get_num(&existing[0]);
    MPI_T_pvar_get_num(&existing[1]);
    MPI_T_event_get_num(&existing[2]);
    int (*const list[])(int, int, int *) = {MPI_T_category_get_cvars, MPI_T_category_get_pvars,
                                            MPI_T_category_get_events};
    for (int category = 0; category < categories; category++) {
        int counts[3];
        int found = -1;
        char name[ROOM];
        MPI_T_category_get_info(category, name, &(int){ROOM}, NULL, NULL, &counts[0], &counts[1], NULL);
        MPI_T_category_get_num_events(category, &counts[2]);
        CHECK(MPI_T_category_get_index(name, &found) == MPI_SUCCESS && found == category);
        for (int kind = 0; kind < 3; kind++) {
            int indices[2 * ROOM];
            memset(indices, -1, sizeof indices);
            CHECK(list[kind](category, (int)COUNT_OF(indices), indices) == MPI_SUCCESS && indices[counts[kind]] == -1);
            for (int i = 0; i < counts[kind]; i++)
                CHECK(indices[i] >= 0 && indices[i] < existing[kind]);
            listed[kind] += counts[kind];
        }
    }
    CHECK(!UNDER_SMPI || (listed[0] > existing[0] / 2 && listed[1] == existing[1] && listed[2] == existing[2]));
    CHECK(MPI_T_category_changed(&listed[0]) == MPI_SUCCESS && MPI_T_category_changed(&listed[1]) == MPI_SUCCESS);
    CHECK(listed[0] == listed[1]);
}

static int cvar_named(const char *name)
{
    int index = -1;
    CHECK(MPI_T_cvar_get_index(name, &index) == MPI_SUCCESS);
    return index;
}

static int item_named(int cvar, const char *wanted)
{
    MPI_T_enum enumeration;
    int count = 0;
    int value = -1;
    char name[ROOM] = "";
    MPI_T_cvar_get_info(cvar, NULL, NULL, NULL, NULL, &enumeration, NULL, NULL, NULL, NULL);
    CHECK(MPI_T_enum_get_info(enumeration, &count, NULL, NULL) == MPI_SUCCESS);
    CHECK(MPI_T_enum_get_item(enumeration, count, NULL, NULL, NULL) == MPI_T_ERR_INVALID_INDEX);
    for (int i = 0; strcmp(name, wanted) != 0; i++)
        CHECK(MPI_T_enum_get_item(enumeration, i, &value, name, &(int){ROOM}) == MPI_SUCCESS);
    return value;
}

static void check_writing(void)
{
    int index = cvar_named(UNDER_SMPI ? "smpi/bcast" : "MPIR_CVAR_BCAST_MIN_PROCS");
    int wanted = UNDER_SMPI ? item_named(index, "flattree") : 3;
    int count = 0;
    int value = -1;
    MPI_T_cvar_handle handle;
    CHECK(MPI_T_cvar_handle_alloc(index, NULL, &handle, &count) == MPI_SUCCESS && count == 1);
    CHECK(MPI_T_cvar_read(handle, &value) == MPI_SUCCESS && value != wanted);
    CHECK(MPI_T_cvar_write(handle, &wanted) == MPI_SUCCESS);
    CHECK(MPI_T_cvar_read(handle, &value) == MPI_SUCCESS && value == wanted);
    MPI_T_cvar_handle stale = handle;
    CHECK(MPI_T_cvar_handle_free(&handle) == MPI_SUCCESS && handle == MPI_T_CVAR_HANDLE_NULL);
    CHECK(MPI_T_cvar_read(UNDER_SMPI ? stale : handle, &value) == MPI_T_ERR_INVALID_HANDLE);
}

static MPI_T_pvar_handle pvar_named(MPI_T_pvar_session session, const char *name, int var_class)
{
    int index = -1;
    MPI_T_pvar_handle handle;
    CHECK(MPI_T_pvar_get_index(name, var_class, &index) == MPI_SUCCESS);
    CHECK(MPI_T_pvar_handle_alloc(session, index, NULL, &handle, &(int){0}) == MPI_SUCCESS);
    return handle;
}

static unsigned long long reading(MPI_T_pvar_session session, MPI_T_pvar_handle handle)
{
    unsigned long long value = 0;
    CHECK(MPI_T_pvar_read(session, handle, &value) == MPI_SUCCESS);
    return value;
}

static void call_mpi(int times)
{
    while (times-- > 0)
        MPI_Comm_rank(MPI_COMM_WORLD, &rank);
}

static void check_counters(MPI_T_pvar_session session, MPI_T_pvar_session other)
{
    MPI_T_pvar_handle calls = pvar_named(session, "rank/mpi-calls", MPI_T_PVAR_CLASS_COUNTER);
    MPI_T_pvar_handle beside = pvar_named(other, "rank/mpi-calls", MPI_T_PVAR_CLASS_COUNTER);
    unsigned long long value = 0;
    MPI_T_pvar_start(other, beside);
    call_mpi(1);
    CHECK(reading(session, calls) == 0 && MPI_T_pvar_start(session, MPI_T_PVAR_ALL_HANDLES) == MPI_SUCCESS);
    call_mpi(2);
    CHECK(MPI_T_pvar_stop(session, MPI_T_PVAR_ALL_HANDLES) == MPI_SUCCESS);
    call_mpi(4);
    CHECK(reading(session, calls) == 2 && MPI_T_pvar_start(session, calls) == MPI_SUCCESS);
    call_mpi(8);
    CHECK(MPI_T_pvar_readreset(session, calls, &value) == MPI_SUCCESS && value == 10 && reading(session, calls) == 0);
    CHECK(MPI_T_pvar_write(session, calls, &value) == MPI_SUCCESS);
    call_mpi(16);
    CHECK(reading(session, calls) == 26 && MPI_T_pvar_reset(session, MPI_T_PVAR_ALL_HANDLES) == MPI_SUCCESS);
    CHECK(reading(session, calls) == 0 && reading(other, beside) == 31);
    CHECK(MPI_T_pvar_start(other, calls) == MPI_T_ERR_INVALID_HANDLE);
    CHECK(MPI_T_pvar_read(session, MPI_T_PVAR_ALL_HANDLES, &value) == MPI_T_ERR_INVALID_HANDLE);
    CHECK(MPI_T_pvar_handle_free(session, &calls) == MPI_SUCCESS && calls == MPI_T_PVAR_HANDLE_NULL);
}

/* On MPI_COMM_SELF, before any rank starts a collective. */
static void check_levels(MPI_T_pvar_session session)
{
    MPI_T_pvar_handle posted = pvar_named(session, "rank/posted-receives", MPI_T_PVAR_CLASS_LEVEL);
    MPI_T_pvar_handle messages = pvar_named(session, "rank/unexpected-messages", MPI_T_PVAR_CLASS_LEVEL);
    MPI_T_pvar_handle bytes = pvar_named(session, "rank/unexpected-bytes", MPI_T_PVAR_CLASS_LEVEL);
    MPI_Request requests[4];
    int in[3];
    MPI_Isend(&rank, 1, MPI_INT, 0, 1, MPI_COMM_SELF, &requests[0]);
    MPI_Isend(&rank, 1, MPI_INT, 0, 1, MPI_COMM_SELF, &requests[1]);
    MPI_Irecv(&in[0], 1, MPI_INT, MPI_ANY_SOURCE, 2, MPI_COMM_SELF, &requests[2]);
    CHECK(reading(session, posted) == 1 && reading(session, messages) == 2 && reading(session, bytes) == 8);
    MPI_Isend(&rank, 1, MPI_INT, 0, 2, MPI_COMM_SELF, &requests[3]);
    for (int i = 1; i < 3; i++)
        MPI_Recv(&in[i], 1, MPI_INT, 0, 1, MPI_COMM_SELF, MPI_STATUS_IGNORE);
    MPI_Waitall(4, requests, (MPI_Status[4]){{0}});
    CHECK(reading(session, posted) + reading(session, messages) + reading(session, bytes) == 0);
    CHECK(MPI_T_pvar_start(session, posted) == MPI_T_ERR_PVAR_NO_STARTSTOP);
    CHECK(MPI_T_pvar_reset(session, posted) == MPI_T_ERR_PVAR_NO_WRITE);
    sleep(1);
}

static void check_sessions(void)
{
    MPI_T_pvar_session sessions[2];
    for (int i = 0; i < 2; i++)
        CHECK(MPI_T_pvar_session_create(&sessions[i]) == MPI_SUCCESS);
    if (UNDER_SMPI) {
        check_levels(sessions[0]);
        check_counters(sessions[0], sessions[1]);
    }
    for (int i = 0; i < 2; i++)
        CHECK(MPI_T_pvar_session_free(&sessions[i]) == MPI_SUCCESS && sessions[i] == MPI_T_PVAR_SESSION_NULL);
    CHECK(MPI_T_pvar_start(sessions[0], MPI_T_PVAR_ALL_HANDLES) == MPI_T_ERR_INVALID_SESSION);
}

struct log {
    int calls, freed, frees_itself;
    MPI_Count dropped, timestamp, elements[4];
    MPI_T_event_instance instance;
};

static void note_free(MPI_T_event_registration registration, MPI_T_cb_safety safety, void *log)
{
    (void)registration, (void)safety;
    ((struct log *)log)->freed++;
}

static void note_drops(MPI_Count count, MPI_T_event_registration registration, int source, MPI_T_cb_safety safety,
                       void *log)
{
    (void)registration, (void)source, (void)safety;
    ((struct log *)log)->dropped += count;
}

static void note_event(MPI_T_event_instance instance, MPI_T_event_registration registration, MPI_T_cb_safety safety,
                       void *data)
{
    (void)safety;
    struct log *log = data;
    MPI_Count ranks = 0;
    int source = -1;
    log->calls++;
    log->instance = instance;
    CHECK(MPI_T_event_copy(instance, log->elements) == MPI_SUCCESS);
    CHECK(MPI_T_event_read(instance, 1, &ranks) == MPI_SUCCESS && ranks == size && log->elements[1] == size);
    CHECK(MPI_T_event_read(instance, 4, &ranks) == MPI_T_ERR_INVALID_INDEX);
    CHECK(MPI_T_event_get_source(instance, &source) == MPI_SUCCESS && source == 0);
    CHECK(MPI_T_event_get_timestamp(instance, &log->timestamp) == MPI_SUCCESS);
    if (log->frees_itself)
        CHECK(MPI_T_event_handle_free(registration, log, note_free) == MPI_SUCCESS && log->freed == 0);
}

static MPI_T_event_registration follow(const char *name, int elements, MPI_T_cb_safety safety, struct log *log)
{
    int index = -1;
    int count = 2;
    MPI_Datatype types[2];
    MPI_Aint displacements[2];
    MPI_Info info;
    MPI_T_event_registration registration;
    CHECK(MPI_T_event_get_index(name, &index) == MPI_SUCCESS);
    MPI_T_event_get_info(index, NULL, NULL, NULL, types, displacements, &count, NULL, &info, NULL, NULL, NULL);
    CHECK(count == elements && types[1] == MPI_COUNT && displacements[1] == sizeof(MPI_Count));
    CHECK(MPI_T_event_handle_alloc(index, NULL, info, &registration) == MPI_SUCCESS);
    CHECK(MPI_T_event_register_callback(registration, safety, info, log, note_event) == MPI_SUCCESS);
    CHECK(MPI_T_event_set_dropped_handler(registration, note_drops) == MPI_SUCCESS);
    CHECK(MPI_T_event_callback_set_info(registration, safety, info) == MPI_SUCCESS &&
          MPI_Info_free(&info) == MPI_SUCCESS);
    CHECK(MPI_T_event_handle_get_info(registration, &info) == MPI_SUCCESS && MPI_Info_free(&info) == MPI_SUCCESS);
    return registration;
}

static void check_events(void)
{
    struct log starts = {0};
    struct log ends = {0};
    struct log once = {.frees_itself = 1};
    MPI_T_event_registration of_starts = follow("collective/start", 2, MPI_T_CB_REQUIRE_NONE, &starts);
    follow("collective/end", 4, MPI_T_CB_REQUIRE_NONE, &once);
    MPI_T_event_registration of_ends = follow("collective/end", 4, MPI_T_CB_REQUIRE_THREAD_SAFE, &ends);
    MPI_Count before = 0;
    MPI_Count after = 0;
    MPI_T_source_get_timestamp(0, &before);
    MPI_Bcast(&size, 1, MPI_INT, 0, MPI_COMM_WORLD);
    MPI_T_source_get_timestamp(0, &after);
    CHECK(starts.calls == 1 && ends.calls == 1 && once.calls == 1 && once.freed == 1);
    CHECK(before <= starts.timestamp && starts.timestamp == ends.elements[3] && ends.timestamp <= after);
    CHECK(starts.elements[0] == cvar_named("smpi/bcast") && ends.elements[0] == starts.elements[0]);
    CHECK(ends.elements[2] == item_named(cvar_named("smpi/bcast"), "flattree"));
    CHECK(MPI_T_event_copy(ends.instance, ends.elements) == MPI_T_ERR_INVALID_HANDLE);

    MPI_Request request;
    MPI_Ibarrier(MPI_COMM_WORLD, &request);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    CHECK(starts.calls == 1 && ends.calls == 2 && ends.elements[3] <= ends.timestamp && once.calls == 1);
    CHECK(MPI_T_event_handle_free(of_ends, NULL, NULL) == MPI_SUCCESS);
    MPI_Barrier(MPI_COMM_WORLD);
    CHECK(starts.calls == 2 && starts.dropped == 1 && ends.calls == 2 && ends.dropped == 0);
    CHECK(MPI_T_event_handle_free(of_starts, &starts, note_free) == MPI_SUCCESS && starts.freed == 1);
    CHECK(MPI_T_event_handle_free(of_starts, NULL, NULL) == MPI_T_ERR_INVALID_HANDLE);
}

int main(void)
{
    check_initialization();
    check_names();
    begin();
    check_categories();
    check_writing();
    check_sessions();
    if (UNDER_SMPI) {
        int error_class = 0;
        CHECK(MPI_Error_class(MPI_T_ERR_PVAR_NO_ATOMIC, &error_class) == MPI_SUCCESS);
        CHECK(error_class == MPI_T_ERR_PVAR_NO_ATOMIC);
        check_events();
    }
    end();
    check_names();
    CHECK(MPI_T_finalize() == MPI_SUCCESS);
    CHECK(MPI_T_finalize() == MPI_T_ERR_NOT_INITIALIZED);
    return 0;
}

/* Windows of each flavor, and what they carry: attributes, hints, names and error handlers.
 * Ranks: 2 1 5 */
#include "check.h"

#include <stdint.h>
#include <string.h>

static void *attribute(MPI_Win win, int keyval)
{
    void *value = NULL;
    int found = 0;
    MPI_Win_get_attr(win, keyval, &value, &found);
    CHECK(found);
    return value;
}

static void check_shape(MPI_Win win, int flavor, void *base, MPI_Aint bytes, int unit)
{
    CHECK(*(int *)attribute(win, MPI_WIN_CREATE_FLAVOR) == flavor);
    CHECK(attribute(win, MPI_WIN_BASE) == base);
    CHECK(*(MPI_Aint *)attribute(win, MPI_WIN_SIZE) == bytes);
    CHECK(*(int *)attribute(win, MPI_WIN_DISP_UNIT) == unit);
}

static int count_deletion(MPI_Win win, int keyval, void *value, void *deletions)
{
    (void)win, (void)keyval;
    *(int *)deletions += *(int *)value;
    return MPI_SUCCESS;
}

static int handled_class;

static void note_error(MPI_Win *win, int *code, ...)
{
    (void)win;
    MPI_Error_class(*code, &handled_class);
}

static void annotations(void)
{
    _Alignas(16) int memory[3]; /* MPICH 4.0 rounds a base down to that */
    MPI_Win win;
    MPI_Win_create(memory, sizeof memory, sizeof *memory, MPI_INFO_NULL, MPI_COMM_WORLD, &win);
    check_shape(win, MPI_WIN_FLAVOR_CREATE, memory, sizeof memory, sizeof *memory);
    CHECK(MPI_Win_f2c(MPI_Win_c2f(win)) == win);

    char name[MPI_MAX_OBJECT_NAME];
    int length = 0;
    MPI_Win_set_name(win, "halo");
    MPI_Win_get_name(win, name, &length);
    CHECK(length == 4 && strcmp(name, "halo") == 0);

    MPI_Errhandler handler;
    MPI_Win_create_errhandler(note_error, &handler);
    MPI_Win_set_errhandler(win, handler);
    MPI_Errhandler_free(&handler);
    MPI_Win_lock(MPI_LOCK_SHARED, size, 0, win);
    CHECK(handled_class == MPI_ERR_RANK);

    int keyval = MPI_KEYVAL_INVALID;
    int deletions = 0;
    int values[] = {1, 10};
    MPI_Win_create_keyval(MPI_WIN_NULL_COPY_FN, count_deletion, &keyval, &deletions);
    MPI_Win_set_attr(win, keyval, &values[0]);
    MPI_Win_set_attr(win, keyval, &values[1]);
    CHECK(deletions == 1 && attribute(win, keyval) == &values[1]);
    MPI_Win_free_keyval(&keyval);
    MPI_Win_free(&win);
    CHECK(deletions == 11 && win == MPI_WIN_NULL);
}

static void hints(void)
{
    MPI_Info info;
    MPI_Info_create(&info);
    MPI_Info_set(info, "accumulate_ordering", "none");
    MPI_Info_set(info, "mpi_minimum_memory_alignment", "4096");
    char *base = NULL;
    MPI_Win win;
    MPI_Win_allocate_c(4096, 4, info, MPI_COMM_WORLD, &base, &win);
    MPI_Info_free(&info);
    check_shape(win, MPI_WIN_FLAVOR_ALLOCATE, base, 4096, 4);
    CHECK(!UNDER_SMPI || (uintptr_t)base % 4096 == 0);
    char value[20];
    int found = 0;
    MPI_Win_get_info(win, &info);
    MPI_Info_get(info, "accumulate_ordering", sizeof value - 1, value, &found);
    CHECK(found && strcmp(value, "none") == 0);
    MPI_Info_free(&info);
    MPI_Win_free(&win);
}

static void dynamic(void)
{
    static _Thread_local int own_data[2];
    int on_stack = 0;
    MPI_Win win;
    MPI_Win_create_dynamic(MPI_INFO_NULL, MPI_COMM_WORLD, &win);
    check_shape(win, MPI_WIN_FLAVOR_DYNAMIC, MPI_BOTTOM, 0, 1);
    MPI_Win_attach(win, &on_stack, sizeof on_stack);
    MPI_Win_attach(win, own_data, sizeof own_data);
    MPI_Aint mine[2];
    MPI_Aint next[2];
    MPI_Get_address(&on_stack, &mine[0]);
    MPI_Get_address(&own_data[1], &mine[1]);
    int left = (rank + size - 1) % size;
    MPI_Sendrecv(mine, 2, MPI_AINT, left, 0, next, 2, MPI_AINT, (rank + 1) % size, 0, MPI_COMM_WORLD,
                 MPI_STATUS_IGNORE);
    int sent = 100 + rank;
    MPI_Win_fence(0, win);
    for (int i = 0; i < 2; i++)
        MPI_Put(&sent, 1, MPI_INT, (rank + 1) % size, next[i], 1, MPI_INT, win);
    MPI_Win_fence(0, win);
    CHECK(on_stack == 100 + left && own_data[0] == 0 && own_data[1] == 100 + left);
    MPI_Win_detach(win, &on_stack);
    MPI_Win_detach(win, own_data);
    MPI_Win_free(&win);
}

int main(void)
{
    begin();
    annotations();
    hints();
    dynamic();
    return end();
}

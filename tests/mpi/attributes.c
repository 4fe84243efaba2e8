/* Attributes, names and info objects. Each rank has its own, even on a predefined handle. Ranks: 2 1 */
#include "check.h"

#include <string.h>

static int count_deletion(MPI_Comm comm, int key, void *value, void *deletions)
{
    CHECK(comm != MPI_COMM_NULL && key != MPI_KEYVAL_INVALID && value == &rank);
    ++*(int *)deletions;
    return MPI_SUCCESS;
}

static void comm_attributes(void)
{
    MPI_Comm copy;
    int kept = 0;
    int dropped = 0;
    int deletions = 0;
    int flag = 0;
    int *value = NULL;
    MPI_Comm_create_keyval(MPI_COMM_DUP_FN, count_deletion, &kept, &deletions);
    MPI_Keyval_create(MPI_NULL_COPY_FN, count_deletion, &dropped, &deletions);
    MPI_Comm_set_attr(MPI_COMM_WORLD, kept, &rank);
    MPI_Attr_put(MPI_COMM_WORLD, dropped, &rank);
    MPI_Comm_dup(MPI_COMM_WORLD, &copy);
    MPI_Comm_get_attr(copy, kept, &value, &flag);
    CHECK(flag && value == &rank);
    MPI_Attr_get(copy, dropped, &value, &flag);
    CHECK(!flag);
    MPI_Comm_delete_attr(MPI_COMM_WORLD, kept);
    MPI_Attr_delete(MPI_COMM_WORLD, dropped);
    MPI_Comm_free_keyval(&kept);
    MPI_Keyval_free(&dropped);
    CHECK(deletions == 2 && kept == MPI_KEYVAL_INVALID);
    MPI_Comm_free(&copy);
    CHECK(deletions == 3);
}

static void type_attributes(void)
{
    int key = 0;
    int flag = 0;
    int *value = NULL;
    MPI_Type_create_keyval(MPI_TYPE_DUP_FN, MPI_TYPE_NULL_DELETE_FN, &key, NULL);
    MPI_Type_set_attr(MPI_INT, key, &rank);
    MPI_Barrier(MPI_COMM_WORLD);
    MPI_Type_get_attr(MPI_INT, key, &value, &flag);
    CHECK(flag && value == &rank);
    MPI_Type_delete_attr(MPI_INT, key);
    MPI_Type_get_attr(MPI_INT, key, &value, &flag);
    CHECK(!flag);
    MPI_Type_free_keyval(&key);
}

static void names(void)
{
    const char *mine = rank ? "later" : "first";
    char name[MPI_MAX_OBJECT_NAME];
    int length = 0;
    MPI_Comm_set_name(MPI_COMM_WORLD, mine);
    MPI_Type_set_name(MPI_INT, mine + 1);
    MPI_Barrier(MPI_COMM_WORLD);
    MPI_Comm_get_name(MPI_COMM_WORLD, name, &length);
    CHECK(length == 5 && strcmp(name, mine) == 0);
    MPI_Type_get_name(MPI_INT, name, &length);
    CHECK(length == 4 && strcmp(name, mine + 1) == 0);
}

static void infos(void)
{
    MPI_Info info;
    MPI_Info copy;
    char text[MPI_MAX_INFO_KEY + 1];
    int number = 0;
    int flag = 0;
    MPI_Info_create(&info);
    MPI_Info_set(info, "shape", "round");
    MPI_Info_set(info, "colour", "red");
    MPI_Info_set(info, "colour", "yellow");
    MPI_Info_dup(info, &copy);
    MPI_Info_free(&info);
    MPI_Info_delete(copy, "shape");
    MPI_Info_get_nkeys(copy, &number);
    MPI_Info_get_nthkey(copy, 0, text);
    CHECK(number == 1 && strcmp(text, "colour") == 0);
    MPI_Info_get_valuelen(copy, "colour", &number, &flag);
    MPI_Info_get(copy, "colour", number, text, &flag);
    CHECK(flag && number == 6 && strcmp(text, "yellow") == 0);
    MPI_Info_free(&copy);
}

int main(void)
{
    begin();
    comm_attributes();
    type_attributes();
    names();
    infos();
    return end();
}

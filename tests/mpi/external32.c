/* MPI_Pack_external and its relatives, against bytes written out from the standard's formats. Ranks: 1 */
#include "check.h"

#include <complex.h>
#include <string.h>
#include <wchar.h>

static void check_format(const void *value, MPI_Datatype type, const char *expected, MPI_Aint bytes)
{
    char packed[64];
    MPI_Aint position = 1;
    MPI_Aint needed = 0;
    MPI_Pack_external_size("external32", 1, type, &needed);
    CHECK(needed == bytes);
    MPI_Pack_external("external32", value, 1, type, packed, sizeof packed, &position);
    CHECK(position == 1 + bytes && memcmp(packed + 1, expected, bytes) == 0);

    char back[64] = {0};
    int native = 0;
    MPI_Type_size(type, &native);
    position = 1;
    MPI_Unpack_external("external32", packed, sizeof packed, &position, back, 1, type);
    CHECK(position == 1 + bytes && memcmp(back, value, type == MPI_LONG_DOUBLE ? 10 : native) == 0);
}

static void basic_types(void)
{
    check_format(&(short){0x0102}, MPI_SHORT, "\1\2", 2);
    check_format(&(int){-2}, MPI_INT, "\xff\xff\xff\xfe", 4);
    check_format(&(long long){0x0102030405060708}, MPI_LONG_LONG, "\1\2\3\4\5\6\7\10", 8);
    /* 1.5 is 1.1 in binary: the exponent's bias, then a fraction that starts with a 1. */
    check_format(&(float){1.5F}, MPI_FLOAT, "\x3f\xc0\0\0", 4);
    check_format(&(double){-1.5}, MPI_DOUBLE, "\xbf\xf8\0\0\0\0\0\0", 8);
    if (!UNDER_SMPI)
        return;
    check_format(&(long){-2}, MPI_LONG, "\xff\xff\xff\xfe", 4);
    check_format(&(unsigned long){0xfffffffe}, MPI_UNSIGNED_LONG, "\xff\xff\xff\xfe", 4);
    check_format(&(wchar_t){0xabcd}, MPI_WCHAR, "\xab\xcd", 2);
    check_format(&(long double){1.5L}, MPI_LONG_DOUBLE, "\x3f\xff\x80\0\0\0\0\0\0\0\0\0\0\0\0\0", 16);
    check_format(&(float complex){1.5F - 2.0F * I}, MPI_C_FLOAT_COMPLEX, "\x3f\xc0\0\0\xc0\0\0\0", 8);
}

static void holes_are_left_out(void)
{
    struct item {
        char letter;
        int number;
    } items[3] = {{'a', 1}, {'b', 2}, {'c', 3}}, back[3] = {{0}};
    MPI_Datatype item, ends;
    MPI_Type_create_struct(2, (int[]){1, 1}, (MPI_Aint[]){0, 4}, (MPI_Datatype[]){MPI_CHAR, MPI_INT}, &item);
    MPI_Type_vector(2, 1, 2, item, &ends);
    MPI_Type_commit(&ends);
    char packed[10];
    MPI_Count position = 0;
    MPI_Pack_external_c("external32", items, 1, ends, packed, sizeof packed, &position);
    CHECK(position == 10 && memcmp(packed, "a\0\0\0\1c\0\0\0\3", 10) == 0);
    position = 0;
    MPI_Unpack_external_c("external32", packed, sizeof packed, &position, back, 1, ends);
    CHECK(back[0].number == 1 && back[1].number == 0 && back[2].letter == 'c' && back[2].number == 3);

    MPI_Comm_set_errhandler(MPI_COMM_WORLD, MPI_ERRORS_RETURN);
    position = 1;
    CHECK(MPI_Pack_external_c("external32", items, 1, ends, packed, sizeof packed, &position) == MPI_ERR_TRUNCATE);
    MPI_Type_free(&item);
    MPI_Type_free(&ends);
}

int main(void)
{
    begin();
    basic_types();
    if (UNDER_SMPI) /* MPICH crashes on a struct of two types */
        holes_are_left_out();
    return end();
}

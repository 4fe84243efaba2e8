/* What MPI 4.1 and 5.0 added, but for the buffers of sends.
 * Ranks: 3 1 4
 * Needs: MPI 5.0 */
#include "check.h"

#include <stdint.h>
#include <string.h>

/* It frees the info. */
static int has(MPI_Info info, const char *key, const char *part)
{
    char value[MPI_MAX_INFO_VAL];
    int found = 0;
    MPI_Info_get_string(info, key, &(int){sizeof value}, value, &found);
    MPI_Info_free(&info);
    return found && strstr(value, part);
}

static void the_interface_describes_itself(void)
{
    int numbers[2];
    MPI_Info info;
    MPI_Abi_get_version(&numbers[0], &numbers[1]);
    CHECK(numbers[0] == 1 && numbers[1] == 0);
    MPI_Abi_get_info(&info);
    CHECK(has(info, "mpi_count_size", "8"));
    MPI_Abi_get_fortran_info(&info);
    CHECK(has(info, "mpi_integer_size", "4"));
    MPI_Abi_get_fortran_info(&info);
    CHECK(has(info, "mpi_real2_supported", "true"));
    MPI_Abi_get_fortran_info(&info);
    CHECK(MPI_Abi_set_fortran_info(info) == MPI_ERR_ABI);
    CHECK(has(info, "mpi_complex32_supported", "true"));
    int16_t truths[] = {7, 7, 7};
    MPI_Abi_get_fortran_booleans(2, &truths[1], &truths[0], numbers);
    CHECK(numbers[0] && truths[0] == 0 && truths[1] == 1 && truths[2] == 7);
    CHECK(MPI_Abi_get_fortran_booleans(3, truths, truths, numbers) == MPI_ERR_ARG);
    CHECK(MPI_Abi_set_fortran_booleans(2, &truths[1], &truths[0]) == MPI_ERR_ABI);
}

static void handles_have_integers_and_names(void)
{
    MPI_Comm comm;
    MPI_Comm_dup(MPI_COMM_WORLD, &comm);
    CHECK(MPI_Comm_toint(MPI_COMM_WORLD) == 0x101 && MPI_Type_fromint(0x209) == MPI_INT);
    CHECK(MPI_Comm_toint(comm) >= 4096 && MPI_Comm_fromint(MPI_Comm_toint(comm)) == comm);
    MPI_Comm_free(&comm);
    char name[MPI_MAX_OBJECT_NAME];
    MPI_Comm_get_name(comm, name, &(int){0});
    CHECK(strcmp(name, "MPI_COMM_NULL") == 0);
    MPI_Type_get_name(MPI_DATATYPE_NULL, name, &(int){0});
    CHECK(strcmp(name, "MPI_DATATYPE_NULL") == 0);
    MPI_Win_get_name(MPI_WIN_NULL, name, &(int){0});
    CHECK(strcmp(name, "MPI_WIN_NULL") == 0);
}

static void statuses_have_accessors(void)
{
    MPI_Status status;
    int fields[3];
    MPI_Status_set_source(&status, 4);
    MPI_Status_set_tag(&status, 5);
    MPI_Status_set_error(&status, 6);
    CHECK(status.MPI_SOURCE == 4 && status.MPI_TAG == 5 && status.MPI_ERROR == 6);
    MPI_Status_get_source(&status, &fields[0]);
    MPI_Status_get_tag(&status, &fields[1]);
    MPI_Status_get_error(&status, &fields[2]);
    CHECK(fields[0] == 4 && fields[1] == 5 && fields[2] == 6);
    MPI_Count count = 0;
    MPI_Status_set_elements_c(&status, MPI_INT, 5000000000);
    MPI_Get_count_c(&status, MPI_INT, &count);
    CHECK(count == 5000000000);
}

static void looking_leaves_requests_active(void)
{
    MPI_Request requests[3] = {MPI_REQUEST_NULL};
    MPI_Status statuses[3];
    int values[3];
    int indices[3];
    int flag = 0;
    int count = 0;
    MPI_Request_get_status_any(1, requests, indices, &flag, statuses);
    CHECK(flag && indices[0] == MPI_UNDEFINED && statuses[0].MPI_TAG == MPI_ANY_TAG);
    for (int i = 1; i < 3; i++)
        MPI_Irecv(&values[i], 1, MPI_INT, rank, i, MPI_COMM_WORLD, &requests[i]);
    MPI_Request_get_status_any(3, requests, indices, &flag, statuses);
    CHECK(!flag);
    MPI_Send(&size, 1, MPI_INT, rank, 2, MPI_COMM_WORLD);
    while (count == 0)
        MPI_Request_get_status_some(3, requests, &count, indices, statuses);
    CHECK(count == 1 && indices[0] == 2 && statuses[0].MPI_TAG == 2);
    MPI_Request_get_status_any(3, requests, indices, &flag, statuses);
    CHECK(flag && indices[0] == 2);
    MPI_Request_get_status_all(3, requests, &flag, statuses);
    CHECK(!flag);
    MPI_Send(&size, 1, MPI_INT, rank, 1, MPI_COMM_WORLD);
    while (!flag)
        MPI_Request_get_status_all(3, requests, &flag, statuses);
    CHECK(statuses[1].MPI_TAG == 1 && statuses[2].MPI_TAG == 2);
    MPI_Waitsome(3, requests, &count, indices, statuses);
    CHECK(count == 2);
}

static void any_value_pairs_with_any_index(void)
{
    MPI_Datatype type;
    MPI_Type_get_value_index(MPI_DOUBLE, MPI_INT, &type);
    CHECK(type == MPI_DOUBLE_INT);
    MPI_Type_get_value_index(MPI_INT, MPI_DOUBLE, &type);
    CHECK(type == MPI_DATATYPE_NULL);
    MPI_Type_get_value_index(MPI_FLOAT, MPI_UINT64_T, &type);
    int counts[4];
    MPI_Datatype parts[2];
    MPI_Type_get_envelope(type, &counts[0], &counts[1], &counts[2], &counts[3]);
    MPI_Type_get_contents(type, 0, 0, 2, NULL, NULL, parts);
    CHECK(counts[2] == 2 && counts[3] == MPI_COMBINER_VALUE_INDEX && parts[0] == MPI_FLOAT && parts[1] == MPI_UINT64_T);

    /* The second values are equal, so the least index wins, which is the last rank's. */
    uint64_t index = UINT64_MAX - (uint64_t)rank;
    uint64_t last = UINT64_MAX - (uint64_t)(size - 1);
    struct {
        float value;
        uint64_t index;
    } own[] = {{(float)rank, index}, {-1, index}}, best[2];
    OK(MPI_Allreduce(own, best, 2, type, MPI_MINLOC, MPI_COMM_WORLD));
    CHECK(best[0].value == 0 && best[0].index == UINT64_MAX && best[1].index == last);
    OK(MPI_Allreduce(own, best, 2, type, MPI_MAXLOC, MPI_COMM_WORLD));
    CHECK(best[0].value == (float)(size - 1) && best[0].index == last && best[1].index == last);
    CHECK(MPI_Reduce_local(own, best, 2, type, MPI_SUM) == MPI_ERR_OP);
}

/* By IEEE 754, 0x3c00 is 1, 0x4000 is 2, 0x4200 is 3, 0x1000 is half the step after 1, 0x7bff is the greatest finite
 * number, and 0x0400 the least normal one. Ties round to even. */
static void halves_are_reduced(void)
{
    static const struct {
        MPI_Op op;
        uint16_t a, b, result;
    } cases[] = {
        {MPI_SUM, 0x3c00, 0x4000, 0x4200}, {MPI_SUM, 0x3c00, 0x1000, 0x3c00},  {MPI_SUM, 0x3c01, 0x1000, 0x3c02},
        {MPI_SUM, 0x03ff, 0x0001, 0x0400}, {MPI_PROD, 0x7bff, 0xc000, 0xfc00}, {MPI_MIN, 0xc000, 0x3c00, 0xc000},
        {MPI_MAX, 0xc000, 0xbc00, 0xbc00},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        uint16_t result = cases[i].b;
        MPI_Reduce_local(&cases[i].a, &result, 1, MPI_REAL2, cases[i].op);
        CHECK(result == cases[i].result);
    }
    uint16_t product[] = {0x3c00, 0x4000}; /* (1 + i)(1 + 2i) = -1 + 3i */
    MPI_Reduce_local((uint16_t[]){0x3c00, 0x3c00}, product, 1, MPI_COMPLEX4, MPI_PROD);
    CHECK(product[0] == 0xbc00 && product[1] == 0x4200);
}

static void sizes_match_the_new_types(void)
{
    MPI_Datatype types[3];
    MPI_Type_match_size(MPI_TYPECLASS_REAL, 2, &types[0]);
    MPI_Type_match_size(MPI_TYPECLASS_COMPLEX, 4, &types[1]);
    MPI_Type_match_size(MPIX_TYPECLASS_LOGICAL, 8, &types[2]);
    CHECK(types[0] == MPI_REAL2 && types[1] == MPI_COMPLEX4 && types[2] == MPI_LOGICAL8);
}

/* 0 for MPI_COMM_NULL. */
static int size_of_part(MPI_Comm comm, const char *key, const char *value)
{
    MPI_Info info;
    MPI_Comm part;
    int members = 0;
    MPI_Info_create(&info);
    MPI_Info_set(info, key, value);
    OK(MPI_Comm_split_type(comm, MPI_COMM_TYPE_RESOURCE_GUIDED, 0, info, &part));
    MPI_Info_free(&info);
    if (part != MPI_COMM_NULL) {
        MPI_Comm_size(part, &members);
        MPI_Comm_free(&part);
    }
    return members;
}

static void resources_guide_splits(void)
{
    MPI_Session session;
    MPI_Group group;
    MPI_Comm comm;
    MPI_Info info;
    char key[MPI_MAX_INFO_KEY];
    MPI_Session_init(MPI_INFO_NULL, MPI_ERRORS_RETURN, &session);
    MPI_Group_from_session_pset(session, "mpi://WORLD", &group);
    MPI_Comm_create_from_group(group, "resources", MPI_INFO_NULL, MPI_ERRORS_RETURN, &comm);
    CHECK(size_of_part(comm, "mpi_pset_name", "mpi://WORLD") == size);
    CHECK(size_of_part(comm, "mpi_pset_name", "mpi://SELF") == 1);
    CHECK(size_of_part(MPI_COMM_WORLD, "mpi_pset_name", "mpi://WORLD") == 0);
    MPI_Get_hw_resource_info(&info);
    MPI_Info_get_nthkey(info, 0, key);
    CHECK(has(info, key, "true"));
    CHECK(size_of_part(comm, "mpi_hw_resource_type", key) == 1); /* the built-in cluster has a host for each rank */
    CHECK(size_of_part(comm, "mpi_hw_resource_type", "hwloc://L2Cache") == 0);
    MPI_Session_get_info(session, &info);
    CHECK(has(info, "mpi_memory_alloc_kinds", "mpi,system"));
    MPI_Comm_get_info(comm, &info);
    CHECK(has(info, "mpi_memory_alloc_kinds", "mpi:alloc_mem"));
    MPI_Comm_free(&comm);
    MPI_Group_free(&group);
    MPI_Session_finalize(&session);
}

static void a_plain_window_shares_only_with_its_rank(void)
{
    MPI_Win win;
    MPI_Info info;
    MPI_Aint bytes = 0;
    int cells[2] = {0};
    int unit = 0;
    void *base = NULL;
    MPI_Win_create(cells, sizeof cells, 4, MPI_INFO_NULL, MPI_COMM_WORLD, &win);
    MPI_Win_shared_query(win, rank, &bytes, &unit, &base);
    CHECK(base == cells && bytes == sizeof cells && unit == 4);
    MPI_Win_shared_query(win, (rank + 1) % size, &bytes, &unit, &base);
    CHECK(size == 1 || bytes == 0);
    MPI_Win_get_info(win, &info);
    CHECK(has(info, "mpi_accumulate_granularity", "0"));
    MPI_Win_free(&win);
}

int main(void)
{
    int added = 0;
    MPI_Add_error_class(&added);
    begin();
    OK(MPI_Remove_error_class(added));
    MPI_Comm_set_errhandler(MPI_COMM_SELF, MPI_ERRORS_RETURN);
    the_interface_describes_itself();
    handles_have_integers_and_names();
    statuses_have_accessors();
    looking_leaves_requests_active();
    any_value_pairs_with_any_index();
    halves_are_reduced();
    sizes_match_the_new_types();
    resources_guide_splits();
    a_plain_window_shares_only_with_its_rank();
    return end();
}

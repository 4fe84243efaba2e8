/* file_costs CALL BYTES BLOCK [HINT VALUE]...: each rank prints the time of one access of BYTES to the file "data".
 * The ranks take turns in the file, BLOCK bytes at a time. A CALL that ends in "_own" gives each rank its own file. */
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void perform(const char *call, MPI_File file, char *data, int bytes)
{
    MPI_Request request;
    if (strcmp(call, "read") == 0) {
        MPI_File_read(file, data, bytes, MPI_BYTE, MPI_STATUS_IGNORE);
    } else if (strcmp(call, "read_all") == 0) {
        MPI_File_read_all(file, data, bytes, MPI_BYTE, MPI_STATUS_IGNORE);
    } else if (strcmp(call, "write_all") == 0) {
        MPI_File_write_all(file, data, bytes, MPI_BYTE, MPI_STATUS_IGNORE);
    } else if (strcmp(call, "write_shared") == 0) {
        MPI_File_write_shared(file, data, bytes, MPI_BYTE, MPI_STATUS_IGNORE);
    } else if (strcmp(call, "iwrite_and_sleep") == 0) {
        MPI_File_iwrite(file, data, bytes, MPI_BYTE, &request);
        usleep(600000);
        MPI_Wait(&request, MPI_STATUS_IGNORE);
    } else if (strcmp(call, "skipped") == 0) {
        int rank = 0;
        MPI_Comm_rank(MPI_COMM_WORLD, &rank);
        if (rank == 0)
            MPI_File_write_at_all(file, 0, data, bytes, MPI_BYTE, MPI_STATUS_IGNORE);
    } else if (strcmp(call, "unchecked") == 0) {
        MPI_File_write_at(file, -1, data, bytes, MPI_BYTE, MPI_STATUS_IGNORE); /* before the start */
    } else {
        MPI_File_write(file, data, bytes, MPI_BYTE, MPI_STATUS_IGNORE);
    }
}

int main(int count, char **words)
{
    MPI_Init(&count, &words);
    int rank, size;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    const char *call = words[1];
    int bytes = atoi(words[2]);
    int block = atoi(words[3]);
    MPI_Info hints;
    MPI_Info_create(&hints);
    for (int i = 4; i + 1 < count; i += 2)
        MPI_Info_set(hints, words[i], words[i + 1]);

    char name[32] = "data";
    if (strstr(call, "_own"))
        snprintf(name, sizeof name, "data%d", rank);
    MPI_File file;
    MPI_File_open(strstr(call, "_own") ? MPI_COMM_SELF : MPI_COMM_WORLD, name, MPI_MODE_CREATE | MPI_MODE_RDWR, hints,
                  &file);
    if (strstr(call, "read"))
        MPI_File_set_size(file, (MPI_Offset)bytes * size);
    MPI_Datatype piece, filetype;
    MPI_Type_contiguous(block, MPI_BYTE, &piece);
    MPI_Type_create_resized(piece, 0, (MPI_Aint)block * size, &filetype);
    MPI_Type_commit(&filetype);
    MPI_File_set_view(file, (MPI_Offset)rank * block, MPI_BYTE, filetype, "native", MPI_INFO_NULL);
    char *data = malloc(bytes);
    memset(data, 1, bytes);

    /* All start at one date. */
    usleep((useconds_t)(1e6 * (100 - MPI_Wtime())));
    double start = MPI_Wtime();
    if (strcmp(call, "absent") == 0 && rank == 0)
        MPI_File_write_all(file, data, bytes, MPI_BYTE, MPI_STATUS_IGNORE); /* alone */
    else if (strcmp(call, "absent") == 0)
        MPI_Recv(data, 1, MPI_BYTE, 0, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    else
        perform(call, file, data, bytes);
    printf("%.9f\n", MPI_Wtime() - start);
    MPI_File_close(&file);
    free(data);
    return MPI_Finalize();
}

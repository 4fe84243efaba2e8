/* Starting, ending, and asking where a rank runs. Ranks: 2 1 */
#include "check.h"

#include <string.h>

static void describe_library(void)
{
    static char text[MPI_MAX_LIBRARY_VERSION_STRING];
    int numbers[2];
    MPI_Get_version(&numbers[0], &numbers[1]);
    CHECK(numbers[0] == MPI_VERSION && numbers[1] == MPI_SUBVERSION);
    MPI_Get_library_version(text, numbers);
    CHECK(numbers[0] > 0 && text[0]);
    MPI_Get_processor_name(text, numbers);
    CHECK(numbers[0] > 0 && (size_t)numbers[0] == strlen(text));
}

int main(void)
{
    int answer = 1;
    int provided = 0;
    void *memory = NULL;
    MPI_Initialized(&answer);
    CHECK(!answer);
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    double start = MPI_Wtime();
    MPI_Query_thread(&answer);
    CHECK(answer == provided && provided >= MPI_THREAD_FUNNELED);
    MPI_Is_thread_main(&answer);
    CHECK(answer && MPI_Pcontrol(1) == MPI_SUCCESS);
    describe_library();
    MPI_Alloc_mem(100, MPI_INFO_NULL, &memory);
    MPI_Free_mem(memset(memory, 1, 100));
    CHECK(MPI_Wtime() >= start && MPI_Wtick() > 0);
    end();
    MPI_Finalized(&answer);
    return !answer;
}

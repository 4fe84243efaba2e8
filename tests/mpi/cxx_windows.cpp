/* MPI::Win.
 * Ranks: 2 3 */
#include "check.h"

static int count_deletion(MPI::Win &, int, void *, void *deletions)
{
    ++*static_cast<int *>(deletions);
    return MPI_SUCCESS;
}

int main()
{
    begin();
    alignas(16) int total = 0; /* MPICH 4.0 rounds a base down to that */
    int deletions = 0;
    MPI::Win win = MPI::Win::Create(&total, sizeof total, 1, MPI::INFO_NULL, MPI::COMM_WORLD);
    int keyval = MPI::Win::Create_keyval(MPI::Win::NULL_COPY_FN, count_deletion, &deletions);
    win.Set_attr(keyval, &total);
    win.Fence(MPI::MODE_NOPRECEDE);
    win.Accumulate(&size, 1, MPI::INT, 0, 0, 1, MPI::INT, MPI::SUM);
    win.Fence(MPI::MODE_NOSUCCEED);
    CHECK(total == (rank == 0 ? size * size : 0));

    int thrown = MPI::SUCCESS;
    win.Set_errhandler(MPI::ERRORS_THROW_EXCEPTIONS);
    try {
        win.Lock(MPI::LOCK_SHARED, size, 0);
    } catch (MPI::Exception &exception) {
        thrown = exception.Get_error_class();
    }
    CHECK(thrown == MPI::ERR_RANK);
    win.Free();
    MPI::Win::Free_keyval(keyval);
    CHECK(deletions == 1 && win == MPI::WIN_NULL);
    return end();
}

// C++ for -sample and -fold. Rank 0 prints how many calls it ran, and whether ranks share each of two arrays.
#include <mpi.h>

#include <cstdio>
#include <stdexcept>
#include <string>
#include <vector>

static int runs;

namespace physics
{
struct Grid {
    __attribute__((noinline)) double step(int turn) const
    {
        runs++;
        if (turn == 1)
            throw std::runtime_error("thrown");
        return 1.5;
    }
};

template <typename Real, int N> __attribute__((noinline)) Real smooth(const std::vector<Real> &values)
{
    runs++;
    return values[N];
}
} // namespace physics

static bool is_shared(const void *address)
{
    MPI_Aint own = reinterpret_cast<MPI_Aint>(address), others = own;
    MPI_Bcast(&others, 1, MPI_AINT, 1, MPI_COMM_WORLD);
    return own == others;
}

int main(int argc, char **argv)
{
    MPI_Init(&argc, &argv);
    std::vector<double> values(1 << 18); // the vector
    std::string text(1 << 21, 'x');
    physics::Grid grid;
    int caught = 0;
    for (volatile int turn = 0; turn < 50; turn = turn + 1) {
        try {
            grid.step(turn);
        } catch (const std::runtime_error &) {
            caught++;
        }
        values[0] = physics::smooth<double, 3>(values);
    }
    bool shared[] = {is_shared(values.data()), is_shared(text.data())};
    int rank;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    if (rank == 0)
        std::printf("runs=%d caught=%d vector=%d string=%d\n", runs, caught, shared[0], shared[1]);
    MPI_Finalize();
}

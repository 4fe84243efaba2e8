/* A rank's exceptions stay its own while other ranks throw and catch theirs.
 * Ranks: 3 1 8
 * Flags: -std=c++17 */
#include "../mpi/check.h"

#include <exception>
#include <stdexcept>
#include <string>

static void throw_mine()
{
    throw std::runtime_error(std::to_string(rank));
}

static bool is_mine(std::exception_ptr pointer)
{
    try {
        std::rethrow_exception(pointer);
    } catch (const std::runtime_error &error) {
        return error.what() == std::to_string(rank);
    }
}

static void wait_in_a_handler()
{
    try {
        try {
            throw_mine();
        } catch (...) {
            MPI_Barrier(MPI_COMM_WORLD);
            CHECK(is_mine(std::current_exception()));
            MPI_Barrier(MPI_COMM_WORLD);
            throw;
        }
    } catch (const std::runtime_error &error) {
        CHECK(error.what() == std::to_string(rank));
    }
    CHECK(!std::current_exception());
}

struct BarrierAtExit {
    ~BarrierAtExit()
    {
        MPI_Barrier(MPI_COMM_WORLD);
        CHECK(std::uncaught_exceptions() == (rank % 2 == 0));
        MPI_Barrier(MPI_COMM_WORLD);
    }
};

static void wait_while_unwinding()
{
    try {
        BarrierAtExit barrier;
        if (rank % 2 == 0)
            throw_mine();
    } catch (...) {
        CHECK(is_mine(std::current_exception()));
    }
    CHECK(std::uncaught_exceptions() == 0);
}

static void terminate_handler()
{
    std::terminate_handler original = std::get_terminate();
    std::terminate_handler mine = [] { MPI_Abort(MPI_COMM_WORLD, 2); };
    MPI_Barrier(MPI_COMM_WORLD);
    if (rank == 0)
        std::set_terminate(mine);
    MPI_Barrier(MPI_COMM_WORLD);
    CHECK(std::get_terminate() == (rank == 0 ? mine : original));
}

int main()
{
    begin();
    wait_in_a_handler();
    wait_while_unwinding();
    terminate_handler();
    return end();
}

/* Does what its first argument names with the C++ streams. A second argument unties them from stdio. */
#include <mpi.h>

#include <iostream>
#include <stdexcept>
#include <string>

static void write_in_pieces(int rank)
{
    std::cout << "rank " << rank << std::flush;
    MPI::COMM_WORLD.Barrier();
    std::cout << " of " << MPI::COMM_WORLD.Get_size() << std::endl;
}

static void add_input(int rank)
{
    int sum = 0;
    /* The other ranks go first, so that they would take the input if they could. */
    if (rank == 0)
        MPI::COMM_WORLD.Barrier();
    for (int number; std::cin >> number;)
        sum += number;
    if (rank != 0)
        MPI::COMM_WORLD.Barrier();
    std::cout << "rank " << rank << " read " << sum << '\n';
}

static void count_ranks(int rank)
{
    int one = 1;
    int count = 0;
    MPI::COMM_WORLD.Reduce(&one, &count, 1, MPI::INT, MPI::SUM, 0);
    if (rank == 0)
        std::cout << count << " ranks\n";
}

int main(int argc, char **argv)
{
    std::ios::sync_with_stdio(argc < 3);
    MPI::Init(argc, argv);
    const std::string action = argv[1];
    const int rank = MPI::COMM_WORLD.Get_rank();
    if (action == "write")
        write_in_pieces(rank);
    if (action == "read")
        add_input(rank);
    if (action == "count")
        count_ranks(rank);
    if (action == "throw" && rank == 1)
        throw std::runtime_error("the mesh is inside out"); /* uncaught */
    MPI::COMM_WORLD.Barrier();
    MPI::Finalize();
}

/* Each rank has its own iostreams, with their format, buffer and locale, whether or not they go through stdio.
 * Ranks: 3 1 8 */
#include "../mpi/check.h"

#include <fstream>
#include <iomanip>
#include <iostream>
#include <sstream>
#include <string>

struct DecimalComma : std::numpunct<char> {
    char do_decimal_point() const override
    {
        return ',';
    }
};

static void format_and_buffer()
{
    std::ostringstream captured;
    std::streambuf *original = std::cout.rdbuf(captured.rdbuf());
    std::cout << std::fixed << std::setprecision(rank + 1);
    MPI_Barrier(MPI_COMM_WORLD);
    std::cout << 0.5;
    MPI_Barrier(MPI_COMM_WORLD);
    std::cout.rdbuf(original);
    CHECK(captured.str() == "0.5" + std::string(rank, '0'));
}

static void global_locale()
{
    if (rank % 2)
        std::locale::global(std::locale(std::locale::classic(), new DecimalComma));
    MPI_Barrier(MPI_COMM_WORLD);
    std::ostringstream text;
    text << 0.5;
    CHECK(text.str() == (rank % 2 ? "0,5" : "0.5"));
}

static void files()
{
    std::ofstream("from-" + std::to_string(rank)) << rank << '\n';
    MPI_Barrier(MPI_COMM_WORLD);
    int next = (rank + 1) % size;
    int value = -1;
    std::ifstream("from-" + std::to_string(next)) >> value;
    CHECK(value == next);
}

int main()
{
    begin();
    format_and_buffer();
    global_locale();
    files();
    CHECK(std::ios::sync_with_stdio(false));
    format_and_buffer();
    MPI_Finalize();
    /* Only the end of the rank flushes this. */
    if (rank == 0)
        std::cout << "ok\n";
}

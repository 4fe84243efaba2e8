/* Each rank constructs and destroys its own static and thread_local objects, in the order that C++ promises.
 * Ranks: 3 1 8
 * Flags: -std=c++17 */
#include "../mpi/check.h"

#include <cstdlib>
#include <string>

static std::string history;

/* Writes its letter when it is constructed, and the capital when it is destroyed. */
struct Witness {
    explicit Witness(char name) : letter(name)
    {
        history += letter;
    }

    ~Witness()
    {
        history += static_cast<char>(letter - 'a' + 'A');
    }

    char letter;
    int value = 0;
};

/* Destroyed after every witness, when MPI has ended. */
static struct Verdict {
    ~Verdict()
    {
        if (history != "abctTC!BA") {
            fprintf(stderr, "rank %d: the history is %s\n", rank, history.c_str());
            std::_Exit(1);
        }
        if (rank == 0)
            puts("ok");
    }
} verdict;

static Witness first('a');
static Witness second('b');
inline int inline_variable = 1;

template <class T> struct Holder {
    static T member;
};

template <class T> T Holder<T>::member = 2;

inline Witness &on_first_use()
{
    static Witness witness('c');
    return witness;
}

inline Witness &of_this_thread()
{
    thread_local Witness witness('t');
    return witness;
}

/* Other ranks reach the same static while this one is still initializing it. */
static int sum_of_ranks()
{
    static const int sum = [] {
        int result = 0;
        MPI_Allreduce(&rank, &result, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
        return result;
    }();
    return sum;
}

int main()
{
    begin();
    CHECK(history == "ab");
    std::atexit([] { history += '!'; });
    first.value += rank;
    inline_variable += rank;
    Holder<long>::member += rank;
    on_first_use().value += rank;
    of_this_thread().value += rank;
    CHECK(sum_of_ranks() == size * (size - 1) / 2);
    CHECK(first.value == rank && inline_variable == 1 + rank && Holder<long>::member == 2 + rank);
    CHECK(on_first_use().value == rank && of_this_thread().value == rank);
    return MPI_Finalize();
}

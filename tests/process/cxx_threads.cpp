/* The threads of the C++ library, and what they synchronize with, inside each rank.
 * Ranks: 3 1 8
 * Flags: -std=c++17 -pthread */
#include "../mpi/check.h"

#include <atomic>
#include <condition_variable>
#include <future>
#include <mutex>
#include <shared_mutex>
#include <stdexcept>
#include <thread>
#include <vector>

using namespace std::chrono_literals;

enum { THREADS = 4 };

template <class Work> static void in_each_thread(Work work)
{
    std::vector<std::thread> threads;
    for (int i = 0; i < THREADS; i++)
        threads.emplace_back(work, i);
    for (std::thread &thread : threads)
        thread.join();
}

template <class Mutex> static void exclusion()
{
    static Mutex mutex;
    int total = 0;
    in_each_thread([&](int) {
        std::lock_guard<Mutex> lock(mutex);
        int seen = total;
        std::this_thread::sleep_for(1ms);
        total = seen + 1;
    });
    CHECK(total == THREADS);
}

static void conditions()
{
    std::mutex mutex;
    std::condition_variable changed;
    int turn = THREADS - 1;
    in_each_thread([&](int me) {
        std::unique_lock<std::mutex> lock(mutex);
        changed.wait(lock, [&] { return turn == me; });
        turn--;
        changed.notify_all();
    });
    std::unique_lock<std::mutex> lock(mutex);
    double start = MPI_Wtime();
    CHECK(!changed.wait_for(lock, 20ms, [&] { return turn != -1; }));
    CHECK(MPI_Wtime() - start > 0.019);
}

static void futures()
{
    std::promise<int> promise;
    std::future<int> promised = promise.get_future();
    std::future<int> doubled = std::async(std::launch::async, [&] { return 2 * promised.get(); });
    CHECK(doubled.wait_for(10ms) == std::future_status::timeout);
    promise.set_value(rank);
    CHECK(doubled.get() == 2 * rank);

    int caught = -1;
    try {
        std::async(std::launch::async, [] { throw rank; }).get();
    } catch (int thrown) {
        caught = thrown;
    }
    CHECK(caught == rank);
}

static void initialization()
{
    static std::once_flag once;
    static std::atomic<int> calls;
    try {
        std::call_once(once, [] { throw std::runtime_error("this attempt does not count"); });
    } catch (const std::runtime_error &) {
    }
    auto slowly = [] {
        std::this_thread::sleep_for(2ms);
        return ++calls;
    };
    in_each_thread([&](int) {
        std::call_once(once, slowly);
        static const int second = slowly();
        CHECK(second == 2);
    });
    CHECK(calls == 2);
}

static void local_objects()
{
    static std::atomic<int> destroyed;
    struct Local {
        ~Local()
        {
            destroyed += value;
        }

        int value = 0;
    };
    in_each_thread([](int me) {
        thread_local Local local;
        local.value += me + 1;
        std::this_thread::sleep_for(1ms);
        CHECK(local.value == me + 1);
    });
    CHECK(destroyed == THREADS * (THREADS + 1) / 2);
}

static void messages()
{
    in_each_thread([](int me) {
        int value = rank * THREADS + me;
        int left = (rank + size - 1) % size;
        MPI::COMM_WORLD.Sendrecv_replace(&value, 1, MPI::INT, (rank + 1) % size, me, left, me);
        CHECK(value == left * THREADS + me && !MPI::Is_thread_main());
    });
}

int main()
{
    CHECK(MPI::Init_thread(MPI::THREAD_MULTIPLE) == MPI::THREAD_MULTIPLE);
    rank = MPI::COMM_WORLD.Get_rank();
    size = MPI::COMM_WORLD.Get_size();
    exclusion<std::mutex>();
    exclusion<std::recursive_mutex>();
    exclusion<std::shared_mutex>();
    conditions();
    futures();
    initialization();
    local_objects();
    messages();
    return end();
}

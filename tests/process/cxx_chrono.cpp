/* The clocks and sleeps of the C++ library agree with MPI_Wtime.
 * Ranks: 3 1 8
 * Flags: -pthread */
#include "../mpi/check.h"

#include <chrono>
#include <cmath>
#include <ctime>
#include <thread>

using namespace std::chrono;

/* Under smpi the pause is far longer than the test may take, so only simulated time can pass it. */
static const milliseconds pause_length(UNDER_SMPI ? 1000 * 1000 : 20);

template <class Clock, class Pause> static void check_pause(Pause pause)
{
    double started = MPI_Wtime();
    typename Clock::time_point start = Clock::now();
    pause(start + pause_length);
    duration<double> elapsed = Clock::now() - start;
    CHECK(elapsed >= pause_length);
    CHECK(std::fabs(MPI_Wtime() - started - elapsed.count()) < 1);
}

template <class Clock> static void check_clock()
{
    check_pause<Clock>([](typename Clock::time_point) { std::this_thread::sleep_for(pause_length); });
    check_pause<Clock>([](typename Clock::time_point date) { std::this_thread::sleep_until(date); });
    typename Clock::time_point soon = Clock::now() + milliseconds(20);
    while (Clock::now() < soon)
        continue;
}

int main()
{
    begin();
    check_clock<steady_clock>();
    check_clock<system_clock>();
    std::time_t now = system_clock::to_time_t(system_clock::now());
    CHECK(std::gmtime(&now)->tm_year + 1900 >= 2020 && std::fabs(std::difftime(std::time(nullptr), now)) <= 2);
    return end();
}

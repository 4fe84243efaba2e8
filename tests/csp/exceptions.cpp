// Usage: exceptions PLATFORM
// Three processes and main each wait inside a handler, and then rethrow what they had caught.
#include <smpi/csp.h>

#include <cstdio>
#include <stdexcept>
#include <string>

template <typename Wait> static void wait_in_handler(const std::string &name, Wait wait)
{
    try {
        try {
            throw std::runtime_error(name);
        } catch (...) {
            wait();
            throw;
        }
    } catch (const std::runtime_error &error) {
        std::printf("%s%c", error.what(), csp_self() ? ' ' : '\n');
    }
}

static void process(void *)
{
    wait_in_handler(std::to_string(csp_self() - 1), [] { csp_compute(0.1 * csp_self()); });
}

int main(int argc, char **argv)
{
    if (csp_init(&argc, argv) != CSP_OK || csp_load_platform(argv[1]) != CSP_OK)
        return 2;
    for (int i = 0; i < 3; i++)
        csp_spawn("process", csp_host_named("blinks"), process, nullptr);
    wait_in_handler("main", csp_run);
}

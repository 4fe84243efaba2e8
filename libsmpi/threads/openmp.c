/* libgomp runs as it is, in each rank's image. But it decides by atomic operations that we do not see: which thread
 * reaches a barrier last, and which takes the next chunk, task or lock. So a thread meets the others on its way in,
 * and those decisions are made in the order of simulated time. */
#include "libsmpi/threads/posix.h"

#include <string.h>

/* clang-format off */
#define LOOP_SCHEDULES(X, prefix) \
    X(prefix##_dynamic_next) X(prefix##_nonmonotonic_dynamic_next) X(prefix##_guided_next) \
    X(prefix##_nonmonotonic_guided_next) X(prefix##_runtime_next) X(prefix##_nonmonotonic_runtime_next) \
    X(prefix##_maybe_nonmonotonic_runtime_next) X(prefix##_ordered_static_next) X(prefix##_ordered_dynamic_next) \
    X(prefix##_ordered_guided_next) X(prefix##_ordered_runtime_next)

/* Those that may be called every few instructions. */
#define FREQUENT_ENTRIES(X) \
    LOOP_SCHEDULES(X, GOMP_loop) LOOP_SCHEDULES(X, GOMP_loop_ull) \
    X(GOMP_sections_next) X(GOMP_single_start) X(GOMP_loop_end_nowait) X(GOMP_sections_end_nowait) \
    X(GOMP_critical_start) X(GOMP_critical_end) X(GOMP_critical_name_start) X(GOMP_critical_name_end) \
    X(GOMP_ordered_start) X(GOMP_ordered_end) X(GOMP_taskyield) \
    X(omp_set_lock) X(omp_unset_lock) X(omp_set_nest_lock) X(omp_unset_nest_lock) \
    X(omp_set_lock_) X(omp_unset_lock_) X(omp_set_nest_lock_) X(omp_unset_nest_lock_)

#define BARRIER_ENTRIES(X) \
    X(GOMP_barrier) X(GOMP_barrier_cancel) X(GOMP_loop_end) X(GOMP_loop_end_cancel) X(GOMP_sections_end) \
    X(GOMP_sections_end_cancel) X(GOMP_single_copy_start) X(GOMP_single_copy_end) X(GOMP_taskwait) \
    X(GOMP_taskgroup_end)

/* Their first two arguments are the function that each thread runs, and its data. */
#define REGION_ENTRIES(X) \
    X(GOMP_parallel) X(GOMP_parallel_sections) X(GOMP_parallel_loop_static) X(GOMP_parallel_loop_dynamic) \
    X(GOMP_parallel_loop_guided) X(GOMP_parallel_loop_runtime) X(GOMP_parallel_loop_nonmonotonic_dynamic) \
    X(GOMP_parallel_loop_nonmonotonic_guided) X(GOMP_parallel_loop_nonmonotonic_runtime) \
    X(GOMP_parallel_loop_maybe_nonmonotonic_runtime) X(GOMP_parallel_reductions)

#define TASK_ENTRIES(X) X(GOMP_task) X(GOMP_taskloop) X(GOMP_taskloop_ull)
#define ALL_ENTRIES(X) FREQUENT_ENTRIES(X) BARRIER_ENTRIES(X) REGION_ENTRIES(X) TASK_ENTRIES(X)

#define AS_POSITION(name) AT_##name,
enum { ALL_ENTRIES(AS_POSITION) };
/* clang-format on */

/* Every argument of these entries is an integer or a pointer, so they can be passed on unseen. */
typedef void outlined(void *data);
typedef void copier(void *to, void *from);
typedef long short_entry(long, long);
typedef long region_entry(outlined *, void *, long, long, long, long, long, long);
typedef void task_entry(outlined *, void *, copier *, long, long, long, long, long, long, long, long);

static uintptr_t original(int position)
{
    return location_address(rank_program(job.running)->originals[position], (size_t)rank_number(job.running));
}

static void meet(void (*how)(struct rank *self))
{
    struct rank *self = rank_current();
    if (!self)
        return;
    how(self);
    posix_of(self->current)->was_trapped = false;
}

/* On the way from libgomp to the program's code. Passes `result` through. */
static long come_back(long result, bool after_barrier)
{
    struct rank *self = rank_current();
    if (!self || !rank_has_threads(self) || !job.config.simulate_computation)
        return result;
    if (posix_of(self->current)->was_trapped)
        threads_forget_trap(self);
    if (after_barrier) {
        actor_delay(rank_actor(self), job.config.omp_barrier_cost);
        self->current->computed_seconds += job.config.omp_barrier_cost;
    }
    return result;
}

/* libgomp may look for a list of reductions in the first word of a region's data. */
struct region {
    void *first_word;
    outlined *function;
    void *data;
};

static void run_region(void *context)
{
    const struct region *region = context;
    come_back(0, true);
    region->function(region->data);
    meet(threads_meet);
}

/* libgomp copies a task's data, after this header. For a loop, it writes the bounds in the first two words. */
struct task {
    long bounds[2];
    outlined *function;
    copier *copy;
    void *data;
    size_t bytes, header_bytes;
    bool is_loop;
};

static void copy_task(void *to, void *from)
{
    const struct task *task = memcpy(to, from, sizeof *task);
    if (task->copy)
        task->copy((char *)to + task->header_bytes, task->data);
    else if (task->bytes > 0)
        memcpy((char *)to + task->header_bytes, task->data, task->bytes);
}

static void run_task(void *context)
{
    const struct task *task = context;
    char *data = (char *)context + task->header_bytes;
    if (task->is_loop)
        memcpy(data, task->bounds, sizeof task->bounds);
    come_back(0, false);
    task->function(data);
    meet(threads_meet_soon);
}

static void start_task(int position, struct task task, long alignment, const long rest[6])
{
    /* With these flags libgomp looks further into the data, so the task is passed on as it is. */
    enum { HAS_REDUCTIONS = 1 << 12, IS_DETACHED = 1 << 13 };
    task_entry *entry = (task_entry *)original(position);
    meet(threads_meet_soon);
    if (rest[task.is_loop ? 0 : 1] & (HAS_REDUCTIONS | IS_DETACHED)) {
        entry(task.function, task.data, task.copy, (long)task.bytes, alignment, rest[0], rest[1], rest[2], rest[3],
              rest[4], rest[5]);
        return;
    }
    if (alignment < (long)_Alignof(struct task))
        alignment = _Alignof(struct task);
    task.header_bytes = round_up(sizeof task, (size_t)alignment);
    entry(run_task, &task, copy_task, (long)(task.header_bytes + task.bytes), alignment, rest[0], rest[1], rest[2],
          rest[3], rest[4], rest[5]);
}

#define DEFINE_SHORT(name, how, is_barrier)                                                                            \
    static long before_##name(long a, long b)                                                                          \
    {                                                                                                                  \
        meet(how);                                                                                                     \
        return come_back(((short_entry *)original(AT_##name))(a, b), is_barrier);                                      \
    }
#define DEFINE_FREQUENT(name) DEFINE_SHORT(name, threads_meet_soon, false)
#define DEFINE_BARRIER(name) DEFINE_SHORT(name, threads_meet, true)
#define DEFINE_REGION(name)                                                                                            \
    static long before_##name(outlined *function, void *data, long c, long d, long e, long f, long g, long h)          \
    {                                                                                                                  \
        struct region region = {AT_##name == AT_GOMP_parallel_reductions ? *(void **)data : NULL, function, data};     \
        meet(threads_meet);                                                                                            \
        return come_back(((region_entry *)original(AT_##name))(run_region, &region, c, d, e, f, g, h), true);          \
    }
#define DEFINE_TASK(name)                                                                                              \
    static void before_##name(outlined *function, void *data, copier *copy, long bytes, long alignment, long f,        \
                              long g, long h, long i, long j, long k)                                                  \
    {                                                                                                                  \
        struct task task = {{0}, function, copy, data, (size_t)bytes, 0, AT_##name != AT_GOMP_task};                   \
        start_task(AT_##name, task, alignment, (const long[]){f, g, h, i, j, k});                                      \
        come_back(0, false);                                                                                           \
    }
FREQUENT_ENTRIES(DEFINE_FREQUENT)
BARRIER_ENTRIES(DEFINE_BARRIER)
REGION_ENTRIES(DEFINE_REGION)
TASK_ENTRIES(DEFINE_TASK)

/* clang-format off */
#define AS_ROW(name) {#name, (any_function *)before_##name},
const struct interceptor openmp_interceptors[] = {ALL_ENTRIES(AS_ROW) {0}};
/* clang-format on */

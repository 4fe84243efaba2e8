#include "libsmpi/tool/registration.h"

#include "libsmpi/api/calls.h"
#include "libsmpi/job/call.h"
#include "libsmpi/object/dialect.h"

static const MPI_T_cb_safety LEVELS[] = {MPI_T_CB_REQUIRE_NONE, MPI_T_CB_REQUIRE_MPI_RESTRICTED,
                                         MPI_T_CB_REQUIRE_THREAD_SAFE, MPI_T_CB_REQUIRE_ASYNC_SIGNAL_SAFE};

struct callback {
    MPI_T_event_cb_function *function;
    void *user_data;
};

struct registration {
    struct tool_handle handle;
    struct callback callbacks[COUNT_OF(LEVELS)];
    MPI_T_event_dropped_cb_function *on_drop;
    MPI_Count dropped; /* since that was last called */
    MPI_T_event_free_cb_function *on_free;
    void *data_on_free;
    const struct dialect *dialect;
};

int registration_level_of(MPI_T_cb_safety safety)
{
    int level = COUNT_OF(LEVELS) - 1;
    while (level >= 0 && LEVELS[level] != safety)
        level--;
    return level;
}

/* Work in the background, and threads that call MPI together, run a callback beside the program's other code. */
static MPI_T_cb_safety safety_needed(const struct rank *self)
{
    bool is_concurrent = self->current->wake || (self->thread_level == MPI_THREAD_MULTIPLE && rank_has_threads(self));
    return is_concurrent ? MPI_T_CB_REQUIRE_THREAD_SAFE : MPI_T_CB_REQUIRE_NONE;
}

/* The least safe of those that are safe enough; all zeros if there is none. */
static struct callback callback_for(const struct registration *registration, MPI_T_cb_safety safety)
{
    for (size_t level = (size_t)registration_level_of(safety); level < COUNT_OF(LEVELS); level++)
        if (registration->callbacks[level].function)
            return registration->callbacks[level];
    return (struct callback){0};
}

/* Callbacks are told only of two levels, and the lower is 0 in every dialect. */
static MPI_T_cb_safety shown(const struct registration *registration, MPI_T_cb_safety safety)
{
    bool differs = registration->dialect && safety == MPI_T_CB_REQUIRE_THREAD_SAFE;
    return differs ? (MPI_T_cb_safety)registration->dialect->thread_safe : safety;
}

static void report_drops(struct registration *registration, MPI_T_cb_safety safety)
{
    MPI_Count count = registration->dropped;
    registration->dropped = 0;
    if (count > 0 && registration->on_drop)
        registration->on_drop(count, (MPI_T_event_registration)registration, 0, shown(registration, safety),
                              callback_for(registration, safety).user_data);
}

/* The last to let go of one that has been freed tells the program. */
static void release(struct registration *registration, MPI_T_cb_safety safety)
{
    if (registration->handle.object.references == 1 && registration->on_free)
        registration->on_free((MPI_T_event_registration)registration, shown(registration, safety),
                              registration->data_on_free);
    tool_release_handle(&registration->handle);
}

static bool is_live(const struct registration *registration)
{
    return registration->handle.object.kind != OBJECT_FREED;
}

static void notify(struct registration *registration, struct tool_handle *instance, MPI_T_cb_safety safety)
{
    if (is_live(registration) && callback_for(registration, safety).function)
        report_drops(registration, safety);
    struct callback callback = callback_for(registration, safety);
    if (is_live(registration) && callback.function)
        callback.function((MPI_T_event_instance)instance, (MPI_T_event_registration)registration,
                          shown(registration, safety), callback.user_data);
    else if (callback_for(registration, MPI_T_CB_REQUIRE_NONE).function)
        registration->dropped++;
}

void registrations_notify(struct rank *self, struct tool_handle *instance)
{
    ARRAY_OF(struct registration *) concerned = {0};
    const struct list *all = &self->tool->registrations;
    for (struct list *node = all->next; node != all; node = node->next) {
        struct tool_handle *handle = tool_handle_at(node);
        if (handle->index != instance->index)
            continue;
        object_retain(&handle->object);
        ARRAY_PUSH(concerned, (struct registration *)handle);
    }
    for (size_t i = 0; i < concerned.count; i++) {
        notify(concerned.items[i], instance, safety_needed(self));
        release(concerned.items[i], safety_needed(self));
    }
    free(concerned.items);
}

int mpi_t_event_handle_alloc(struct rank *self, int event_index, MPI_T_event_registration *event_registration)
{
    *event_registration = (MPI_T_event_registration)tool_new_handle(
        &self->tool->registrations, OBJECT_T_EVENT_REGISTRATION, sizeof(struct registration), event_index);
    ((struct registration *)*event_registration)->dialect = call_dialect(self->current->call);
    return MPI_SUCCESS;
}

int mpi_t_event_handle_free(struct rank *self, struct tool_handle *event_registration, void *user_data,
                            MPI_T_event_free_cb_function free_cb_function)
{
    struct registration *registration = (struct registration *)event_registration;
    registration->on_free = free_cb_function;
    registration->data_on_free = user_data;
    object_retain(&event_registration->object);
    tool_free_handle(event_registration);
    report_drops(registration, safety_needed(self));
    release(registration, safety_needed(self));
    return MPI_SUCCESS;
}

int mpi_t_event_register_callback(struct tool_handle *event_registration, MPI_T_cb_safety cb_safety, void *user_data,
                                  MPI_T_event_cb_function event_cb_function)
{
    struct registration *registration = (struct registration *)event_registration;
    registration->callbacks[registration_level_of(cb_safety)] = (struct callback){event_cb_function, user_data};
    return MPI_SUCCESS;
}

int mpi_t_event_set_dropped_handler(struct tool_handle *event_registration,
                                    MPI_T_event_dropped_cb_function dropped_cb_function)
{
    ((struct registration *)event_registration)->on_drop = dropped_cb_function;
    return MPI_SUCCESS;
}

/* We know no hints, so the bindings of these two do all that there is: they check those given, or return none. */
int mpi_t_registration_hints(struct tool_handle *event_registration)
{
    (void)event_registration;
    return MPI_SUCCESS;
}

int mpi_t_callback_hints(struct tool_handle *event_registration, MPI_T_cb_safety cb_safety)
{
    (void)cb_safety;
    return mpi_t_registration_hints(event_registration);
}

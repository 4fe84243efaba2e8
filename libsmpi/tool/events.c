#include "libsmpi/tool/events.h"

#include "libsmpi/api/calls.h"
#include "libsmpi/job/clock.h"
#include "libsmpi/tool/control.h"
#include "libsmpi/tool/registration.h"

#include <math.h>
#include <string.h>

enum { TICKS_A_SECOND = 1000000000 };

enum event_type { COLLECTIVE_STARTS, COLLECTIVE_ENDS };

/* Every element is an MPI_Count, and each type of event has the first few. */
enum element { ELEMENT_OPERATION, ELEMENT_RANKS, ELEMENT_ALGORITHM, ELEMENT_START, ELEMENTS_AT_MOST };

static const struct event_term {
    const char *name, *elements, *help;
} TERMS[] = {
    [COLLECTIVE_STARTS] =
        {"collective/start", "operation ranks",
         "The rank starts its part in a collective. The operation is the index of its control variable."},
    [COLLECTIVE_ENDS] = {"collective/end", "operation ranks algorithm start",
                         "The rank has done its part in a collective. The algorithm is a value of the operation's "
                         "control variable, or -1, and start is a timestamp."},
};

struct instance {
    struct tool_handle handle;
    MPI_Count timestamp;
    MPI_Count elements[ELEMENTS_AT_MOST];
};

const char *events_name(int index)
{
    return (size_t)index < COUNT_OF(TERMS) ? TERMS[index].name : NULL;
}

const char *events_source_name(int index)
{
    return index == 0 ? "simulated-clock" : NULL;
}

static MPI_T_enum elements_of(int index)
{
    static MPI_T_enum enumerations[COUNT_OF(TERMS)];
    if (!enumerations[index])
        enumerations[index] = tool_new_enumeration(TERMS[index].name, TERMS[index].elements);
    return enumerations[index];
}

static int element_count(int index)
{
    return tool_enumeration_size(elements_of(index));
}

static MPI_Count ticks_at(double date)
{
    return llround(date * TICKS_A_SECOND);
}

static void raise_event(struct rank *self, enum event_type type, const struct comm *comm,
                        enum collective_operation operation, const struct rule *rule, double start)
{
    if (list_is_empty(&self->tool->registrations))
        return;
    struct instance *instance =
        (struct instance *)tool_new_handle(NULL, OBJECT_T_EVENT_INSTANCE, sizeof *instance, (int)type);
    instance->timestamp = ticks_at(rank_actor(self)->date);
    instance->elements[ELEMENT_OPERATION] = control_index_of(operation);
    instance->elements[ELEMENT_RANKS] = comm->group->size;
    instance->elements[ELEMENT_ALGORITHM] = control_value_of(operation, rule);
    instance->elements[ELEMENT_START] = ticks_at(start);
    registrations_notify(self, &instance->handle);
    tool_free_handle(&instance->handle);
}

void events_start_collective(struct rank *self, const struct comm *comm, enum collective_operation operation)
{
    raise_event(self, COLLECTIVE_STARTS, comm, operation, NULL, 0);
}

void events_end_collective(struct rank *self, const struct comm *comm, enum collective_operation operation,
                           const struct rule *rule, double start)
{
    raise_event(self, COLLECTIVE_ENDS, comm, operation, rule, start);
}

/* A rank's threads, and its work in the background, each have a date of their own, so events come in no set order. */
int mpi_t_source_get_info(int source_index, char *name, int *name_len, char *desc, int *desc_len,
                          MPI_T_source_order *ordering, MPI_Count *ticks_per_second, MPI_Count *max_ticks)
{
    tool_give_text(events_source_name(source_index), name, name_len);
    tool_give_text("The clock of MPI_Wtime, in nanoseconds. It is the same for all ranks.", desc, desc_len);
    TOOL_GIVE(ordering, MPI_T_SOURCE_UNORDERED);
    TOOL_GIVE(ticks_per_second, TICKS_A_SECOND);
    TOOL_GIVE(max_ticks, INT64_MAX);
    return MPI_SUCCESS;
}

int mpi_t_source_get_timestamp(struct rank *self, int source_index, MPI_Count *timestamp)
{
    (void)source_index;
    *timestamp = ticks_at(clock_read(self));
    return MPI_SUCCESS;
}

int mpi_t_event_get_info(int event_index, char *name, int *name_len, int *verbosity, MPI_Datatype array_of_datatypes[],
                         MPI_Aint array_of_displacements[], int *num_elements, MPI_T_enum *enumtype, char *desc,
                         int *desc_len, int *bind)
{
    int count = element_count(event_index);
    for (int i = 0; num_elements && i < *num_elements && i < count; i++) {
        if (array_of_datatypes)
            array_of_datatypes[i] = MPI_COUNT;
        if (array_of_displacements)
            array_of_displacements[i] = i * (MPI_Aint)sizeof(MPI_Count);
    }
    tool_give_text(TERMS[event_index].name, name, name_len);
    tool_give_text(TERMS[event_index].help, desc, desc_len);
    TOOL_GIVE(verbosity, MPI_T_VERBOSITY_USER_BASIC);
    TOOL_GIVE(num_elements, count);
    TOOL_GIVE(enumtype, elements_of(event_index));
    TOOL_GIVE(bind, MPI_T_BIND_NO_OBJECT);
    return MPI_SUCCESS;
}

int mpi_t_event_read(struct tool_handle *event_instance, int element_index, void *buffer)
{
    if (element_index < 0 || element_index >= element_count(event_instance->index))
        return MPI_T_ERR_INVALID_INDEX;
    memcpy(buffer, &((struct instance *)event_instance)->elements[element_index], sizeof(MPI_Count));
    return MPI_SUCCESS;
}

int mpi_t_event_copy(struct tool_handle *event_instance, void *buffer)
{
    memcpy(buffer, ((struct instance *)event_instance)->elements,
           (size_t)element_count(event_instance->index) * sizeof(MPI_Count));
    return MPI_SUCCESS;
}

int mpi_t_event_get_timestamp(struct tool_handle *event_instance, MPI_Count *event_timestamp)
{
    *event_timestamp = ((struct instance *)event_instance)->timestamp;
    return MPI_SUCCESS;
}

int mpi_t_event_get_source(struct tool_handle *event_instance, int *source_index)
{
    (void)event_instance;
    *source_index = 0;
    return MPI_SUCCESS;
}

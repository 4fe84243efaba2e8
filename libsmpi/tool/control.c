#include "libsmpi/tool/control.h"

#include "kernel/base/text.h"
#include "libsmpi/api/calls.h"
#include "libsmpi/job/call.h"
#include "libsmpi/job/source.h"
#include "libsmpi/tool/tool.h"

#include <string.h>

struct control {
    const struct option *option;
    const void *value;      /* the job's */
    MPI_T_enum enumeration; /* if it is an int */
    bool has_warned;
};

/* The ranks that have written the same values share one, which lasts for ever. */
struct algorithm_keys {
    int of[COLLECTIVE_OPERATIONS];
    struct rules rules;
};

static struct control *control_at(int index)
{
    static ARRAY_OF(struct control) controls;
    bool is_listed = controls.count > 0;
    for (size_t i = 0; !is_listed && i < job.options->slots.count; i++) {
        const struct option_slot *slot = &job.options->slots.items[i];
        const struct option *option = slot->option;
        if (option->type == OPTION_IGNORED || option->type == OPTION_UNSUPPORTED)
            continue;
        const char *words = option->type == OPTION_FLAG ? "no yes" : option->choices;
        struct control control = {option, slot->value, words ? tool_new_enumeration(option->name, words) : NULL, false};
        ARRAY_PUSH(controls, control);
    }
    return (size_t)index < controls.count ? &controls.items[index] : NULL;
}

const char *control_name(int index)
{
    return control_at(index) ? control_at(index)->option->name : NULL;
}

int control_index_of(enum collective_operation operation)
{
    int index = 0;
    while (control_at(index)->value != &job.config.collectives.keys[operation])
        index++;
    return index;
}

int control_value_of(enum collective_operation operation, const struct rule *rule)
{
    return rule ? text_word_index(control_at(control_index_of(operation))->option->choices, rule->algorithm->name) : -1;
}

/* COLLECTIVE_OPERATIONS if it chooses the algorithm of none. */
static enum collective_operation operation_of(const struct control *control)
{
    enum collective_operation operation = 0;
    while (operation < COLLECTIVE_OPERATIONS && control->value != &job.config.collectives.keys[operation])
        operation++;
    return operation;
}

static const int *keys_of(const struct rank *self)
{
    return self->tool->keys ? self->tool->keys->of : job.config.collectives.keys;
}

/* A rank may have written its own, and its host may replace the overheads. */
static const void *value_for(const struct rank *self, const struct control *control)
{
    for (int kind = 0; kind < OVERHEAD_KINDS; kind++)
        if (control->value == &job.config.overheads.of[kind])
            return &self->overheads->of[kind];
    enum collective_operation operation = operation_of(control);
    return operation < COLLECTIVE_OPERATIONS ? &keys_of(self)[operation] : control->value;
}

static MPI_Datatype datatype_of_option(const struct option *option)
{
    switch (option->type) {
    case OPTION_AMOUNT:
        return MPI_DOUBLE;
    case OPTION_COUNT:
        return MPI_UNSIGNED_LONG_LONG;
    case OPTION_FLAG:
    case OPTION_CHOICE:
        return MPI_INT;
    default:
        return MPI_CHAR;
    }
}

int mpi_t_cvar_get_info(int cvar_index, char *name, int *name_len, int *verbosity, MPI_Datatype *datatype,
                        MPI_T_enum *enumtype, char *desc, int *desc_len, int *bind, int *scope)
{
    const struct control *control = control_at(cvar_index);
    bool is_writable = operation_of(control) < COLLECTIVE_OPERATIONS;
    tool_give_text(control->option->name, name, name_len);
    tool_give_text(control->option->help, desc, desc_len);
    TOOL_GIVE(verbosity, is_writable ? MPI_T_VERBOSITY_TUNER_BASIC : MPI_T_VERBOSITY_USER_BASIC);
    TOOL_GIVE(datatype, datatype_of_option(control->option));
    TOOL_GIVE(enumtype, control->enumeration);
    TOOL_GIVE(bind, MPI_T_BIND_NO_OBJECT);
    TOOL_GIVE(scope, is_writable ? MPI_T_SCOPE_ALL_EQ : MPI_T_SCOPE_CONSTANT);
    return MPI_SUCCESS;
}

/* Returns the count of elements, and stores them unless `buffer` is NULL. */
static int read_value(const struct rank *self, const struct control *control, void *buffer)
{
    const void *value = value_for(self, control);
    enum option_type type = control->option->type;
    if (datatype_of_option(control->option) == MPI_CHAR) {
        char *text = options_list_as_text(control->option, value);
        size_t bytes = strlen(text) + 1;
        if (buffer)
            memcpy(buffer, text, bytes);
        free(text);
        return (int)bytes;
    }
    if (buffer && type == OPTION_FLAG)
        *(int *)buffer = *(const bool *)value;
    else if (buffer)
        memcpy(buffer, value, type == OPTION_CHOICE ? sizeof(int) : sizeof(uint64_t));
    return 1;
}

int mpi_t_cvar_handle_alloc(struct rank *self, int cvar_index, MPI_T_cvar_handle *handle, int *count)
{
    *handle = (MPI_T_cvar_handle)tool_new_handle(&self->tool->handles, OBJECT_T_CVAR_HANDLE, sizeof(struct tool_handle),
                                                 cvar_index);
    *count = read_value(self, control_at(cvar_index), NULL);
    return MPI_SUCCESS;
}

int mpi_t_cvar_read(struct rank *self, struct tool_handle *handle, void *buf)
{
    read_value(self, control_at(handle->index), buf);
    return MPI_SUCCESS;
}

/* NULL for those of the job. */
static const struct algorithm_keys *share_keys(const int keys[COLLECTIVE_OPERATIONS])
{
    static struct map by_hash;
    if (memcmp(keys, job.config.collectives.keys, sizeof job.config.collectives.keys) == 0)
        return NULL;
    uint64_t hash = 0;
    for (enum collective_operation operation = 0; operation < COLLECTIVE_OPERATIONS; operation++)
        hash = map_mix(hash, map_pair(operation, (uint32_t)keys[operation]));
    struct algorithm_keys *shared = map_get(&by_hash, hash);
    if (!shared) {
        shared = xcalloc(1, sizeof *shared);
        memcpy(shared->of, keys, sizeof shared->of);
        collective_rules_with_keys(&shared->rules, &job.config.collectives, keys);
        map_add(&by_hash, hash, shared);
    }
    return shared;
}

/* No handler sees the error, and a program that ignores it would time something else than it believes. */
static int refuse(const struct rank *self, struct control *control, int error)
{
    if (!control->has_warned)
        diag_warning(NO_PLACE, "rank %d: MPI_T_cvar_write at %s left %s as it was; %s", rank_number(self),
                     source_of_call(self->current->call->site), control->option->name,
                     error == MPI_T_ERR_INVALID ? "write a value of its enumeration" : "set it with --cfg");
    control->has_warned = true;
    return error;
}

int mpi_t_cvar_write(struct rank *self, struct tool_handle *handle, const void *buf)
{
    struct control *control = control_at(handle->index);
    enum collective_operation operation = operation_of(control);
    if (operation == COLLECTIVE_OPERATIONS)
        return refuse(self, control, MPI_T_ERR_CVAR_SET_NEVER);
    int keys[COLLECTIVE_OPERATIONS];
    memcpy(keys, keys_of(self), sizeof keys);
    keys[operation] = *(const int *)buf;
    if (keys[operation] < 0 || keys[operation] >= tool_enumeration_size(control->enumeration))
        return refuse(self, control, MPI_T_ERR_INVALID);
    self->tool->keys = share_keys(keys);
    return MPI_SUCCESS;
}

/* The job's rules stay where nothing orders a write with the collective, as in the background work of another call,
 * and where nothing would notice that the ranks disagree. */
const struct rules *control_rules(const struct rank *self, const struct comm *comm)
{
    if (!self->tool->keys || self->current->wake || comm->borrows_context || comm_is_inter(comm))
        return &job.config.collectives.rules;
    return &self->tool->keys->rules;
}

#include "libsmpi/tool/tool.h"

#include "libsmpi/api/calls.h"
#include "libsmpi/check/handles.h"
#include "libsmpi/object/info.h"

#include <string.h>

struct enumeration {
    struct tool_handle handle;
    const char *name;
    ARRAY_OF(char *) items;
};

struct tool_handle *tool_new_handle(struct list *list, enum object_kind kind, size_t bytes, int index)
{
    struct tool_handle *handle = memset(pool_alloc(bytes), 0, bytes);
    *handle = (struct tool_handle){object_of_kind(kind), .bytes = bytes, .index = index};
    list_init(&handle->node);
    list_init(&handle->members);
    if (list)
        list_append(list, &handle->node);
    return handle;
}

void tool_release_handle(struct tool_handle *handle)
{
    if (object_release(&handle->object))
        object_free_late(&handle->object, handle->bytes);
}

static void free_handles(struct list *list)
{
    while (!list_is_empty(list))
        tool_free_handle(tool_handle_at(list->next));
}

void tool_free_handle(struct tool_handle *handle)
{
    free_handles(&handle->members);
    list_remove(&handle->node);
    object_invalidate(&handle->object);
    tool_release_handle(handle);
}

int mpi_t_handle_free(struct tool_handle *handle)
{
    tool_free_handle(handle);
    return MPI_SUCCESS;
}

int tool_from_handle(void *handle, enum object_kind kind, struct tool_handle **found)
{
    *found = object_behind(handle, kind);
    if (*found)
        return MPI_SUCCESS;
    return kind == OBJECT_T_PVAR_SESSION ? MPI_T_ERR_INVALID_SESSION : MPI_T_ERR_INVALID_HANDLE;
}

int tool_enter(struct rank *self)
{
    if (!self->tool || self->tool->initializations == 0)
        return MPI_T_ERR_NOT_INITIALIZED;
    self->tool->own_calls += self->current == &self->main;
    return MPI_SUCCESS;
}

int mpi_t_init_thread(struct rank *self, int required, int *provided)
{
    if (!self->tool) {
        self->tool = xcalloc(1, sizeof *self->tool);
        list_init(&self->tool->handles);
        list_init(&self->tool->registrations);
    }
    self->tool->initializations++;
    *provided = thread_level_for(required);
    return tool_enter(self);
}

int mpi_t_finalize(struct rank *self)
{
    if (--self->tool->initializations == 0) {
        free_handles(&self->tool->handles);
        free_handles(&self->tool->registrations);
    }
    return MPI_SUCCESS;
}

void tool_give_text(const char *text, char *buffer, int *length)
{
    if (!length)
        return;
    if (buffer && *length > 0) {
        snprintf(buffer, (size_t)*length, "%s", text);
        text = buffer;
    }
    *length = (int)strlen(text) + 1;
}

void tool_give_info(struct rank *self, MPI_Info *info)
{
    *info = (MPI_Info)info_new();
    handle_given(self, *info);
}

MPI_T_enum tool_new_enumeration(const char *name, const char *words)
{
    struct enumeration *made = (struct enumeration *)tool_new_handle(NULL, OBJECT_T_ENUM, sizeof *made, 0);
    made->name = name;
    for (char *rest = xstrdup(words); rest;)
        ARRAY_PUSH(made->items, strsep(&rest, " "));
    return (MPI_T_enum)made;
}

int tool_enumeration_size(MPI_T_enum enumeration)
{
    return (int)((struct enumeration *)enumeration)->items.count;
}

int mpi_t_enum_get_info(struct tool_handle *enumtype, int *num, char *name, int *name_len)
{
    TOOL_GIVE(num, tool_enumeration_size((MPI_T_enum)enumtype));
    tool_give_text(((struct enumeration *)enumtype)->name, name, name_len);
    return MPI_SUCCESS;
}

int mpi_t_enum_get_item(struct tool_handle *enumtype, int index, int *value, char *name, int *name_len)
{
    if (index < 0 || index >= tool_enumeration_size((MPI_T_enum)enumtype))
        return MPI_T_ERR_INVALID_INDEX;
    TOOL_GIVE(value, index);
    tool_give_text(((struct enumeration *)enumtype)->items.items[index], name, name_len);
    return MPI_SUCCESS;
}

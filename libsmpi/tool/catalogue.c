#include "libsmpi/tool/catalogue.h"

#include "libsmpi/api/calls.h"
#include "libsmpi/tool/control.h"
#include "libsmpi/tool/events.h"
#include "libsmpi/tool/performance.h"
#include "libsmpi/tool/tool.h"

#include <string.h>

static const char *category_name(int index);

static const char *(*const NAME_AT[])(int index) = {
    [CATALOGUE_CVARS] = control_name,         [CATALOGUE_PVARS] = performance_name,   [CATALOGUE_EVENTS] = events_name,
    [CATALOGUE_SOURCES] = events_source_name, [CATALOGUE_CATEGORIES] = category_name,
};

static ARRAY_OF(char *) categories;

static bool is_within(const char *name, const char *category)
{
    size_t length = strlen(category);
    return strncmp(name, category, length) == 0 && name[length] == '/';
}

static void add_category_of(const char *name)
{
    for (size_t i = 0; i < categories.count; i++)
        if (is_within(name, categories.items[i]))
            return;
    if (strchr(name, '/'))
        ARRAY_PUSH(categories, xformat("%.*s", (int)strcspn(name, "/"), name));
}

static const char *category_name(int index)
{
    if (categories.count == 0)
        for (enum catalogue catalogue = CATALOGUE_CVARS; catalogue <= CATALOGUE_EVENTS; catalogue++)
            for (int i = 0; NAME_AT[catalogue](i); i++)
                add_category_of(NAME_AT[catalogue](i));
    return (size_t)index < categories.count ? categories.items[index] : NULL;
}

int catalogue_check_index(enum catalogue catalogue, int index)
{
    return NAME_AT[catalogue](index) ? MPI_SUCCESS : MPI_T_ERR_INVALID_INDEX;
}

int mpi_t_get_num(int variant, int *num_cvar)
{
    for (*num_cvar = 0; NAME_AT[variant](*num_cvar);)
        ++*num_cvar;
    return MPI_SUCCESS;
}

int mpi_t_get_index(int variant, const char *name, int *cvar_index)
{
    for (int index = 0; NAME_AT[variant](index); index++) {
        if (strcmp(NAME_AT[variant](index), name) == 0) {
            *cvar_index = index;
            return MPI_SUCCESS;
        }
    }
    return MPI_T_ERR_INVALID_NAME;
}

/* Returns their number, and stores the first `room` of them. */
static int list_members(enum catalogue catalogue, int category, int room, int indices[])
{
    int count = 0;
    for (int index = 0; NAME_AT[catalogue](index); index++)
        if (is_within(NAME_AT[catalogue](index), category_name(category)) && count++ < room)
            indices[count - 1] = index;
    return count;
}

int mpi_t_category_list(int variant, int cat_index, int len, int indices[])
{
    list_members((enum catalogue)variant, cat_index, len, indices);
    return MPI_SUCCESS;
}

int mpi_t_category_get_info(int cat_index, char *name, int *name_len, char *desc, int *desc_len, int *num_cvars,
                            int *num_pvars, int *num_categories)
{
    char *description = xformat("All that is named %s/...", category_name(cat_index));
    tool_give_text(category_name(cat_index), name, name_len);
    tool_give_text(description, desc, desc_len);
    free(description);
    TOOL_GIVE(num_cvars, list_members(CATALOGUE_CVARS, cat_index, 0, NULL));
    TOOL_GIVE(num_pvars, list_members(CATALOGUE_PVARS, cat_index, 0, NULL));
    TOOL_GIVE(num_categories, 0);
    return MPI_SUCCESS;
}

int mpi_t_category_get_num_events(int cat_index, int *num_events)
{
    *num_events = list_members(CATALOGUE_EVENTS, cat_index, 0, NULL);
    return MPI_SUCCESS;
}

int mpi_t_category_changed(int *update_number)
{
    *update_number = 0;
    return MPI_SUCCESS;
}

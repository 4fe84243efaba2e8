#include "libsmpi/object/info.h"

#include "libsmpi/api/calls.h"
#include "libsmpi/object/error.h"
#include "libsmpi/object/object.h"
#include "libsmpi/object/registry.h"

#include <string.h>

struct info_pair {
    char *key, *value;
};

struct info {
    struct object object;
    ARRAY_OF(struct info_pair) pairs;
};

static struct info *environment_of(struct rank *self)
{
    struct registry *registry = registry_of(self);
    if (!registry->environment) {
        registry->environment = info_of_launch(self);
        registry->environment->object = (struct object)PREDEFINED_OBJECT(OBJECT_INFO, MPI_INFO_ENV);
    }
    return registry->environment;
}

int info_from_handle(const char *name, MPI_Info handle, struct info **info)
{
    *info = handle == MPI_INFO_ENV ? environment_of(job.running) : object_behind(handle, OBJECT_INFO);
    if (*info)
        return MPI_SUCCESS;
    error_explain_handle(name, "info object", handle == MPI_INFO_NULL);
    return MPI_ERR_INFO;
}

static struct info_pair *find_pair(const struct info *info, const char *key)
{
    for (size_t i = 0; i < info->pairs.count; i++)
        if (strcmp(info->pairs.items[i].key, key) == 0)
            return &info->pairs.items[i];
    return NULL;
}

const char *info_value(const struct info *info, const char *key)
{
    const struct info_pair *pair = info ? find_pair(info, key) : NULL;
    return pair ? pair->value : NULL;
}

struct info *info_new(void)
{
    struct info *made = pool_alloc(sizeof *made);
    *made = (struct info){.object = object_of_kind(OBJECT_INFO)};
    return made;
}

int mpi_info_create(MPI_Info *info)
{
    *info = (MPI_Info)info_new();
    return MPI_SUCCESS;
}

int mpi_info_dup(struct info *info, MPI_Info *newinfo)
{
    int error = mpi_info_create(newinfo);
    for (size_t i = 0; i < info->pairs.count && !error; i++)
        error = mpi_info_set((struct info *)*newinfo, info->pairs.items[i].key, info->pairs.items[i].value);
    return error;
}

int mpi_info_free(struct info *info)
{
    if (info->object.predefined)
        return error_raise(MPI_ERR_INFO, "info is MPI_INFO_ENV; free only the info objects that the program made");
    for (size_t i = 0; i < info->pairs.count; i++) {
        free(info->pairs.items[i].key);
        free(info->pairs.items[i].value);
    }
    free(info->pairs.items);
    object_free_late(&info->object, sizeof *info);
    return MPI_SUCCESS;
}

int mpi_info_set(struct info *info, const char *key, const char *value)
{
    if (strlen(value) > MPI_MAX_INFO_VAL)
        return error_raise(MPI_ERR_INFO_VALUE, "value has %zu characters; MPI_MAX_INFO_VAL is the most", strlen(value));
    struct info_pair *pair = find_pair(info, key);
    if (pair) {
        free(pair->value);
        pair->value = xstrdup(value);
    } else {
        ARRAY_PUSH(info->pairs, ((struct info_pair){xstrdup(key), xstrdup(value)}));
    }
    return MPI_SUCCESS;
}

int mpi_info_delete(struct info *info, const char *key)
{
    struct info_pair *pair = find_pair(info, key);
    if (!pair)
        return error_raise(MPI_ERR_INFO_NOKEY, "key is '%s', which this info object does not hold", key);
    free(pair->key);
    free(pair->value);
    info->pairs.count--;
    memmove(pair, pair + 1, (size_t)(info->pairs.items + info->pairs.count - pair) * sizeof *pair);
    return MPI_SUCCESS;
}

int mpi_info_get(struct info *info, const char *key, int valuelen, char *value, int *flag)
{
    const struct info_pair *pair = find_pair(info, key);
    *flag = pair != NULL;
    if (pair)
        sprintf(value, "%.*s", valuelen, pair->value);
    return MPI_SUCCESS;
}

int mpi_info_get_string(struct info *info, const char *key, int *buflen, char *value, int *flag)
{
    const char *found = info_value(info, key);
    *flag = found != NULL;
    if (*buflen < 0 || (*buflen > 0 && !value))
        return error_raise(MPI_ERR_ARG, "buflen is %d; pass the size of value, or 0 to ask for it", *buflen);
    if (found)
        *buflen = snprintf(value, (size_t)*buflen, "%s", found) + 1;
    return MPI_SUCCESS;
}

int mpi_info_get_valuelen(struct info *info, const char *key, int *valuelen, int *flag)
{
    const struct info_pair *pair = find_pair(info, key);
    *flag = pair != NULL;
    if (pair)
        *valuelen = (int)strlen(pair->value);
    return MPI_SUCCESS;
}

int mpi_info_get_nkeys(struct info *info, int *nkeys)
{
    *nkeys = (int)info->pairs.count;
    return MPI_SUCCESS;
}

int mpi_info_get_nthkey(struct info *info, int n, char *key)
{
    if (n < 0 || (size_t)n >= info->pairs.count)
        return error_raise(MPI_ERR_ARG, "n is %d, but the info object has %zu keys", n, info->pairs.count);
    sprintf(key, "%s", info->pairs.items[n].key);
    return MPI_SUCCESS;
}

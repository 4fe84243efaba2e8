#include "libsmpi/dynamic/order.h"

#include "kernel/base/text.h"
#include "libsmpi/launch/executables.h"
#include "libsmpi/launch/vacancies.h"
#include "libsmpi/object/error.h"
#include "libsmpi/object/info.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

static char **copy_arguments(const struct order *order)
{
    ARRAY_OF(char *) arguments = {0};
    ARRAY_PUSH(arguments, xstrdup(order->name));
    for (char *const *word = order->words; word && *word; word++)
        ARRAY_PUSH(arguments, xstrdup(*word));
    ARRAY_PUSH(arguments, NULL);
    return arguments.items;
}

/* A name may have a count of slots after a colon, as in a hostfile. */
static int add_host(const struct rank *self, char *name, struct order *order)
{
    uint32_t host = self->host;
    uint64_t slots = 1;
    char *colon = strrchr(name, ':');
    if (colon && text_to_count(colon + 1, RANK_LIMIT, &slots) && slots > 0)
        *colon = '\0';
    if (!platform_find_host(job.platform, name, &host) && strcmp(name, "localhost") != 0)
        return error_raise(MPI_ERR_SPAWN,
                           "the info key host names '%s', which the platform does not have; name one as "
                           "MPI_Get_processor_name does, or leave the key out",
                           name);
    for (; slots > 0 && order->hosts.count < (size_t)order->maxprocs; slots--)
        ARRAY_PUSH(order->hosts, host);
    return MPI_SUCCESS;
}

static int read_hosts(const struct rank *self, const char *list, struct order *order)
{
    char *copy = list ? xstrdup(list) : NULL;
    int error = MPI_SUCCESS;
    for (char *rest = copy; rest && !error;)
        error = add_host(self, text_trim(strsep(&rest, ",")), order);
    free(copy);
    return error;
}

/* The numbers of a triplet, in increasing order. */
struct progression {
    long least, most, step;
};

/* Reads "a", "a:b" or "a:b:c", and moves past it. */
static bool read_triplet(const char **text, struct progression *numbers)
{
    long parts[3] = {0, 0, 1};
    size_t count = 0;
    for (bool goes_on = true; goes_on; count++) {
        char *end = NULL;
        parts[count] = strtol(*text, &end, 10);
        if (end == *text || parts[count] < -INT_MAX || parts[count] > INT_MAX)
            return false;
        goes_on = *end == ':' && count + 1 < COUNT_OF(parts);
        *text = end + goes_on;
    }
    long span = count > 1 ? parts[1] - parts[0] : 0;
    if (parts[2] == 0 || span * parts[2] < 0)
        return false;
    long last = parts[0] + span / parts[2] * parts[2];
    *numbers = (struct progression){span < 0 ? last : parts[0], span < 0 ? parts[0] : last, labs(parts[2])};
    return true;
}

/* The greatest up to the limit; or, if there is none, a number that is not positive. */
static long greatest(struct progression numbers, long limit)
{
    long top = numbers.most < limit ? numbers.most : limit;
    return top < numbers.least ? 0 : top - (top - numbers.least) % numbers.step;
}

/* The largest size allowed that there is room for; or else the smallest, and hosts are shared. */
static int settle_size(const char *soft, long maxprocs, long room, uint32_t *size)
{
    long fitting = 0;
    long smallest = LONG_MAX;
    for (const char *rest = soft; *rest; rest += strspn(rest, ", ")) {
        struct progression numbers;
        if (!read_triplet(&rest, &numbers))
            return error_raise(MPI_ERR_INFO_VALUE, "the info key soft is '%s'; write sizes as in 2,4:16:4", soft);
        long largest = greatest(numbers, room < maxprocs ? room : maxprocs);
        long least = numbers.least > 0 ? numbers.least : greatest(numbers, numbers.step);
        fitting = largest > fitting ? largest : fitting;
        smallest = least > 0 && least < smallest ? least : smallest;
    }
    if (smallest > maxprocs)
        return error_raise(MPI_ERR_SPAWN, "the info key soft is '%s'; allow a size from 1 to maxprocs, which is %ld",
                           soft, maxprocs);
    *size = (uint32_t)(fitting > 0 ? fitting : smallest);
    return MPI_SUCCESS;
}

static int read_keys(const struct rank *self, const struct info *info, struct order *order, uint32_t earlier_ranks,
                     struct command *command)
{
    const char *directory = info_value(info, "wdir");
    const char *soft = info_value(info, "soft");
    order->folders = info_value(info, "path");
    command->directory = executables_folder(directory ? directory : ".");
    if (directory && !command->directory)
        return error_raise(MPI_ERR_SPAWN, "the info key wdir is '%s', and there is no such folder; make it first",
                           directory);
    int error = read_hosts(self, info_value(info, "host"), order);
    if (!error && soft)
        error = settle_size(soft, order->maxprocs, (long)vacancies_count() - earlier_ranks, &command->size);
    return error;
}

int order_read(const struct rank *self, struct order *order, uint32_t earlier_ranks, struct command *command)
{
    if (!order->name)
        return error_raise(MPI_ERR_ARG, "command is NULL; pass the name of a program");
    if (order->maxprocs < 0)
        return error_raise(MPI_ERR_ARG, "maxprocs is %d; it cannot be negative", order->maxprocs);
    struct info *info = NULL;
    int error = order->info == MPI_INFO_NULL ? MPI_SUCCESS : info_from_handle("info", order->info, &info);
    command->arguments = copy_arguments(order);
    command->wanted = (uint32_t)order->maxprocs;
    command->size = command->wanted;
    return error ? error : read_keys(self, info, order, earlier_ranks, command);
}

void order_discard(struct command *command)
{
    for (char **word = command->arguments; word && *word; word++)
        free(*word);
    free(command->arguments);
    free((char *)command->directory);
}

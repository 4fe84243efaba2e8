/* MPI_Comm_split. One rank gathers the wishes, sorts them once, and scatters the groups, which their members share.
 * So the job pays O(P log P) in all, where sorting on every rank would cost P times as much. */
#include "libsmpi/api/calls.h"
#include "libsmpi/coll/executor.h"
#include "libsmpi/construct/agreement.h"
#include "libsmpi/object/info.h"

#include <string.h>
#include <strings.h>

struct wish {
    int color, key;
    int side; /* of an intercommunicator: 0 or 1 */
    int rank; /* among everyone */
};

/* It comes with a reference to each group. */
struct answer {
    struct group *group, *other_side;
    uint64_t context;
};

static int compare(int a, int b)
{
    return (a > b) - (a < b);
}

static int by_place(const void *left, const void *right)
{
    const struct wish *a = left;
    const struct wish *b = right;
    if (a->color != b->color)
        return compare(a->color, b->color);
    if (a->side != b->side)
        return compare(a->side, b->side);
    return a->key != b->key ? compare(a->key, b->key) : compare(a->rank, b->rank);
}

static struct group *group_of(const struct comm *everyone, const struct wish *wishes, int count)
{
    int *members = xcalloc((size_t)count, sizeof *members);
    for (int i = 0; i < count; i++)
        members[i] = group_world_rank(everyone->group, wishes[i].rank);
    return group_listed(members, count);
}

static void answer_color(const struct comm *everyone, const struct wish *wishes, int count, struct answer *answers)
{
    int on_first_side = 0;
    while (on_first_side < count && wishes[on_first_side].side == 0)
        on_first_side++;
    struct group *sides[2] = {group_of(everyone, wishes, on_first_side),
                              group_of(everyone, wishes + on_first_side, count - on_first_side)};
    for (int i = 0; i < count; i++) {
        answers[wishes[i].rank].group = group_retain(sides[wishes[i].side]);
        answers[wishes[i].rank].other_side = group_retain(sides[1 - wishes[i].side]);
    }
    group_release(sides[0]);
    group_release(sides[1]);
}

static void answer_all(struct rank *self, const struct comm *everyone, struct wish *wishes, struct answer *answers)
{
    int count = everyone->group->size;
    uint64_t context = comm_new_context(self); /* one serves all, since the groups do not overlap */
    qsort(wishes, (size_t)count, sizeof *wishes, by_place);
    for (int first = 0, end = 0; first < count; first = end) {
        while (end < count && wishes[end].color == wishes[first].color)
            answers[wishes[end++].rank].context = context;
        if (wishes[first].color != MPI_UNDEFINED)
            answer_color(everyone, wishes + first, end - first, answers);
    }
}

static struct blocks bytes_at(void *address, size_t bytes)
{
    return address ? (struct blocks){.first = datatype_own_span(address, bytes, MPI_BYTE)} : (struct blocks){0};
}

static int ask(struct rank *self, struct comm *everyone, struct wish wish, struct answer *answer)
{
    size_t count = (size_t)everyone->group->size;
    struct wish *wishes = everyone->rank == 0 ? xcalloc(count, sizeof *wishes) : NULL;
    struct answer *answers = everyone->rank == 0 ? xcalloc(count, sizeof *answers) : NULL;
    struct collective gather = {COLLECTIVE_GATHER, .out = bytes_at(&wish, sizeof wish),
                                .in = bytes_at(wishes, sizeof wish)};
    struct collective scatter = {COLLECTIVE_SCATTER, .out = bytes_at(answers, sizeof *answer),
                                 .in = bytes_at(answer, sizeof *answer)};
    int error = executor_run(self, everyone, &gather, NULL, BLOCKING);
    if (!error && wishes && answers)
        answer_all(self, everyone, wishes, answers);
    if (!error)
        error = executor_run(self, everyone, &scatter, NULL, BLOCKING);
    free(wishes);
    free(answers);
    return error;
}

int mpi_comm_split(struct rank *self, struct comm *comm, int color, int key, MPI_Comm *newcomm)
{
    if (color < 0 && color != MPI_UNDEFINED)
        return error_raise(MPI_ERR_ARG, "color is %d; pass 0 or more, or MPI_UNDEFINED", color);
    bool inter = comm_is_inter(comm);
    struct comm *everyone = agreement_everyone(comm);
    struct answer answer = {0};
    int error = ask(self, everyone, (struct wish){color, key, inter && !agreement_is_first_side(comm), everyone->rank},
                    &answer);
    comm_release(everyone);
    *newcomm = MPI_COMM_NULL;
    if (!error && answer.group)
        agreement_serve(self, comm, answer.context, answer.group, inter ? answer.other_side : NULL, newcomm);
    return error;
}

#define PROCESS_SET_KEY "mpi_pset_name"

/* A host is the only piece of hardware that the simulation knows a rank to be on. */
static int color_of_hardware(const struct rank *self, const char *name)
{
    bool is_host = name && (strcmp(name, SHARED_MEMORY) == 0 || strcmp(name, HOST_RESOURCE) == 0);
    return is_host ? (int)self->host : MPI_UNDEFINED;
}

/* Only a session has process sets. */
static int color_of_process_set(const struct rank *self, const struct comm *comm, const char *name)
{
    if (comm->session == NO_SESSION)
        return MPI_UNDEFINED;
    if (strcasecmp(name, WORLD_SET) == 0)
        return (int)self->command->world->first;
    return strcasecmp(name, SELF_SET) == 0 ? rank_number(self) : MPI_UNDEFINED;
}

int mpi_comm_split_type(struct rank *self, struct comm *comm, int split_type, int key, struct info *info,
                        MPI_Comm *newcomm)
{
    const char *hardware = info_value(info, HARDWARE_KEY);
    const char *set = split_type == MPI_COMM_TYPE_RESOURCE_GUIDED ? info_value(info, PROCESS_SET_KEY) : NULL;
    if (set && hardware)
        return error_raise(MPI_ERR_INFO, "info has both " PROCESS_SET_KEY " and " HARDWARE_KEY "; give one of them");
    int color = MPI_UNDEFINED;
    if (split_type == MPI_COMM_TYPE_SHARED || split_type == MPI_COMM_TYPE_HW_UNGUIDED)
        color = (int)self->host;
    else if (split_type == MPI_COMM_TYPE_HW_GUIDED || split_type == MPI_COMM_TYPE_RESOURCE_GUIDED)
        color = set ? color_of_process_set(self, comm, set) : color_of_hardware(self, hardware);
    else if (split_type != MPI_UNDEFINED)
        return error_raise(MPI_ERR_ARG, "split_type is %d; pass one like MPI_COMM_TYPE_SHARED, or MPI_UNDEFINED",
                           split_type);
    int error = mpi_comm_split(self, comm, color, key, newcomm);
    if (error || *newcomm == MPI_COMM_NULL)
        return error;
    struct comm *made = (struct comm *)*newcomm;
    if (split_type == MPI_COMM_TYPE_HW_UNGUIDED && made->group->size == comm->group->size) {
        *newcomm = MPI_COMM_NULL; /* it must be a strict part */
        return mpi_comm_free(self, made);
    }
    /* The standard has it in the hints of `made`; programs written for MPICH look here. */
    if (split_type == MPI_COMM_TYPE_HW_UNGUIDED && info)
        mpi_info_set(info, HARDWARE_KEY, SHARED_MEMORY);
    made->is_one_host_by_guide = split_type != MPI_COMM_TYPE_SHARED && !set;
    return mpi_comm_set_info(made, info);
}

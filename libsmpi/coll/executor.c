#include "libsmpi/coll/executor.h"

#include "libsmpi/coll/execution.h"
#include "libsmpi/coll/ledger.h"
#include "libsmpi/coll/tags.h"
#include "libsmpi/coll/trace.h"
#include "libsmpi/comm/node_maps.h"
#include "libsmpi/datatype/pack.h"
#include "libsmpi/p2p/scrutiny.h"
#include "libsmpi/p2p/task.h"
#include "libsmpi/tool/control.h"
#include "libsmpi/tool/events.h"

static void describe(const struct rank *self, struct collective *collective, struct comm *comm, const struct op *op)
{
    collective->rank = comm->rank;
    collective->size = comm->group->size;
    collective->commutative = op && op->commutative;
    collective->predefined_op = op && !op->function;
    collective->bytes = &datatype_behind(MPI_BYTE)->layout;
    collective->nodes = collective->neighbours ? NULL : node_map_of(comm->group);
    collective->rules = self->tool ? control_rules(self, comm) : &job.config.collectives.rules;
    if (!comm_is_inter(comm))
        return;
    collective->remote_size = comm->peers->size;
    if (collective->root < 0)
        collective->root = collective->root == MPI_ROOT ? ROOT_IS_HERE : ROOT_IS_BESIDE;
    if (!comm->local)
        comm->local = comm_new(comm, comm->context, group_retain(comm->group), comm->rank, NULL);
}

/* Returns the rule that chose the algorithm, or NULL if there is no choice. */
static const struct rule *build(struct execution *execution, const struct collective *collective)
{
    struct schedule *schedule = &execution->schedule;
    struct span source = collective->out.first.count > 0 ? collective->out.first : collective->in.first;
    if (span_is_nearly_folded(source))
        schedule->idle_room = FOLDED_NOWHERE;
    const struct rule *rule = NULL;
    if (collective->neighbours)
        collective_among_neighbours(schedule, collective);
    else if (collective->remote_size > 0)
        collective_between_groups(schedule, collective);
    else
        rule = collective_schedule(schedule, collective);
    if (job.config.collectives.traces)
        trace_schedule(rank_number(execution->self), collective, rule, schedule);
    return rule;
}

/* Returns the date. */
static double announce_start(const struct execution *execution)
{
    if (execution->self->tool)
        events_start_collective(execution->self, execution->comm, execution->operation);
    return rank_actor(execution->self)->date;
}

static int finish(struct execution *execution, const struct rule *rule, double start)
{
    int error = execution_finish(execution);
    if (execution->self->tool && !error)
        events_end_collective(execution->self, execution->comm, execution->operation, rule, start);
    return error;
}

static int run_now(struct execution *execution, const struct collective *collective)
{
    execution->schedule.take_steps = job.config.collectives.traces ? NULL : execution_take_steps;
    double start = announce_start(execution);
    int error = finish(execution, build(execution, collective), start);
    schedule_clear(&execution->schedule);
    return error;
}

struct background {
    struct task task;
    struct execution execution;
    const struct rule *rule;
    struct span sent; /* what the program may not change meanwhile, if that is one span */
};

static void retain_type(struct datatype *type)
{
    object_retain(&type->object);
}

/* The program may free them while the collective is under way. */
static void visit_types(const struct background *background, void (*visit)(struct datatype *type))
{
    const struct schedule *schedule = &background->execution.schedule;
    for (const struct step *step = schedule->steps; step < schedule->steps + schedule->count; step++) {
        if (step->data.layout)
            visit(datatype_of(step->data.layout));
        if (step->source.layout)
            visit(datatype_of(step->source.layout));
    }
    if (background->sent.layout)
        visit(datatype_of(background->sent.layout));
}

static int work(struct rank *self, struct task *task)
{
    (void)self;
    struct background *background = CONTAINER_OF(task, struct background, task);
    if (background->sent.layout)
        scrutiny_seal(&task->request, background->sent);
    return finish(&background->execution, background->rule, announce_start(&background->execution));
}

static void destroy(struct task *task)
{
    struct background *background = CONTAINER_OF(task, struct background, task);
    visit_types(background, datatype_release);
    if (background->execution.op)
        op_release(background->execution.op);
    schedule_clear(&background->execution.schedule);
    pool_free(background, sizeof *background);
}

static void run_later(const struct execution *execution, const struct collective *collective, struct manner manner)
{
    struct background *background = pool_alloc(sizeof *background);
    background->execution = *execution;
    background->sent = job.config.analyzes && !collective->in_place ? collective->out.first : (struct span){0};
    background->rule = build(&background->execution, collective);
    visit_types(background, retain_type);
    if (execution->op)
        object_retain(&execution->op->object);
    task_init(&background->task, execution->self, execution->comm, work, destroy);
    task_serve(&background->task, manner);
}

int executor_run(struct rank *self, struct comm *comm, struct collective *collective, struct op *op,
                 struct manner manner)
{
    describe(self, collective, comm, op);
    int error = comm->borrows_context ? MPI_SUCCESS : ledger_enter(self, comm, collective, op, manner);
    uint32_t number = comm->collectives++;
    if (error)
        return error;
    int tags = comm->collective_tag;
    if (manner.kind != MANNER_BLOCKING)
        tags = tags_from(manner.kind == MANNER_STARTED ? TAGS_OF_STARTED : TAGS_OF_PERSISTENT, number);
    struct execution execution = {self, comm, op, collective->operation, .tag = tags + (int)collective->operation};
    if (manner.kind == MANNER_BLOCKING)
        return run_now(&execution, collective);
    run_later(&execution, collective, manner);
    return MPI_SUCCESS;
}

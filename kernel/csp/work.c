#include "kernel/csp/work.h"

#include "kernel/csp/passage.h"
#include "kernel/csp/waiting.h"

struct calculation {
    csp_activity activity;
    struct cpu_task task;
    struct stake place;
    double flops; /* that were left when it last stood still */
    double priority;
    bool is_on_cpu;
};

struct transfer {
    csp_activity activity;
    struct passage passage;
    double bytes;
    csp_host to;
};

FITS_A_ROOM(struct calculation);
FITS_A_BLOCK(struct transfer);

static void leave_cpu(struct calculation *calculation)
{
    if (calculation->is_on_cpu)
        calculation->flops = cpu_withdraw(&calculation->task);
    calculation->is_on_cpu = false;
}

static void join_cpu(struct calculation *calculation)
{
    calculation->is_on_cpu = true;
    cpu_compute(host_cpu(calculation->place.host), &world.engine.agenda, &calculation->task, calculation->flops,
                calculation->priority);
}

static void finish_calculation(struct activity *task)
{
    struct calculation *calculation = CONTAINER_OF(task, struct calculation, task.activity);
    calculation->is_on_cpu = false;
    calculation->flops = 0;
    stake_withdraw(&calculation->place);
    activity_end(&calculation->activity, CSP_OK);
}

static void lose_calculation(struct stake *place)
{
    activity_cancel(&CONTAINER_OF(place, struct calculation, place)->activity, CSP_HOST_FAILED);
}

static void start_calculation(csp_activity *activity)
{
    struct calculation *calculation = (struct calculation *)activity;
    if (!host_is_on(calculation->place.host)) {
        activity_end(activity, CSP_HOST_FAILED);
    } else if (calculation->flops == 0) {
        activity_end(activity, CSP_OK);
    } else {
        stake_place(&calculation->place);
        join_cpu(calculation);
    }
}

static void stop_calculation(csp_activity *activity, csp_status status)
{
    (void)status;
    struct calculation *calculation = (struct calculation *)activity;
    leave_cpu(calculation);
    stake_withdraw(&calculation->place);
}

static void lead_calculation(csp_activity *activity, csp_host old_host)
{
    struct calculation *calculation = (struct calculation *)activity;
    if (calculation->place.host != old_host)
        return;
    stop_calculation(activity, CSP_PENDING);
    calculation->place.host = activity->owner->place.host;
    stake_place(&calculation->place);
    if (!activity->owner->suspended)
        join_cpu(calculation);
}

static const char *calculation_host(const csp_activity *activity)
{
    return csp_host_name(((const struct calculation *)activity)->place.host);
}

static const struct activity_kind CALCULATION = {"computes at a speed of 0 on host",
                                                 start_calculation,
                                                 stop_calculation,
                                                 lead_calculation,
                                                 calculation_host,
                                                 .ends_by_itself = true};

static void init_calculation(struct calculation *calculation, struct process *caller, csp_host host, double flops,
                             double priority)
{
    activity_init(&calculation->activity, &CALCULATION, caller);
    calculation->task.activity.finish = finish_calculation;
    stake_init(&calculation->place, lose_calculation, host);
    calculation->flops = flops;
    calculation->priority = priority;
    calculation->is_on_cpu = false;
}

csp_activity *work_computation(struct process *caller, csp_host host, double flops, double priority)
{
    struct calculation *calculation = block_take(caller);
    init_calculation(calculation, caller, host, flops, priority);
    return &calculation->activity;
}

csp_status csp_compute(double flops)
{
    struct process *caller = world_caller();
    if (!host_check(__func__, world_host_of(caller)) || !world_check_amount(__func__, "the work", flops))
        return CSP_INVALID;
    struct calculation *calculation = waiting_room(caller);
    init_calculation(calculation, caller, world_host_of(caller), flops, 1);
    return waiting_perform(__func__, &calculation->activity, CSP_FOREVER);
}

csp_activity *csp_start_compute(csp_host host, double flops, double priority)
{
    if (!world_has_platform(__func__))
        return activity_without_platform();
    bool valid = host_check(__func__, host) && world_check_amount(__func__, "the work", flops);
    if (valid && !(priority > 0 && priority < INFINITY)) {
        world_misuse(__func__, "the priority is %g; give a number above 0, such as 1", priority);
        valid = false;
    }
    return activity_launch(work_computation(world_caller(), host, flops, priority), valid);
}

static int count_flops(void *argument)
{
    struct calculation *calculation = argument;
    if (calculation->is_on_cpu)
        calculation->flops = cpu_flops_left(&calculation->task);
    return 0;
}

double csp_flops_left(csp_activity *computation)
{
    if (!activity_check(__func__, world_caller(), computation) || computation->kind != &CALCULATION)
        return NAN;
    world_errand(count_flops, computation);
    return ((const struct calculation *)computation)->flops;
}

static void end_transfer(struct passage *passage, csp_status status)
{
    passage_stop(passage);
    activity_end(&CONTAINER_OF(passage, struct transfer, passage)->activity, status);
}

static void start_transfer(csp_activity *activity)
{
    struct transfer *transfer = (struct transfer *)activity;
    if (host_is_on(transfer->passage.source.host)) {
        passage_rest(&transfer->passage);
        if (passage_start(&transfer->passage, transfer->to, transfer->bytes))
            return;
    }
    end_transfer(&transfer->passage, CSP_HOST_FAILED);
}

static void stop_transfer(csp_activity *activity, csp_status status)
{
    (void)status;
    passage_stop(&((struct transfer *)activity)->passage);
}

static const struct activity_kind TRANSFER = {.doing = "transfers over a link of no bandwidth",
                                              .start = start_transfer,
                                              .stop = stop_transfer,
                                              .ends_by_itself = true};

csp_activity *work_transfer(struct process *caller, csp_host from, csp_host to, double bytes)
{
    struct transfer *transfer = block_take(caller);
    activity_init(&transfer->activity, &TRANSFER, caller);
    passage_init(&transfer->passage, from, end_transfer);
    transfer->bytes = bytes;
    transfer->to = to;
    return &transfer->activity;
}

csp_activity *csp_start_transfer(csp_host from, csp_host to, double bytes)
{
    if (!world_has_platform(__func__))
        return activity_without_platform();
    bool valid =
        host_check(__func__, from) && host_check(__func__, to) && world_check_amount(__func__, "the size", bytes);
    return activity_launch(work_transfer(world_caller(), from, to, bytes), valid);
}

#include "libsmpi/p2p/task.h"

#include "libsmpi/p2p/progress.h"
#include "libsmpi/p2p/status.h"

/* A thread and its stack, which serve one task after another and are never freed. */
struct hand {
    struct thread thread;
    struct stack stack;
    struct task *task;
    struct call call;
    struct engine_request post;
    struct notice notice;
    struct hand *next_idle;
};

static struct hand *idle_hands;

/* Each batch is one memory area, so the batches double. */
static void hire_hands(void)
{
    static size_t batch = 4;
    batch *= 2;
    struct stacks stacks;
    if (!stacks_create(&stacks, batch, job.stacks.bytes))
        diag_exit(EXIT_FAILURE);
    struct hand *hands = xcalloc(batch, sizeof *hands);
    for (size_t i = 0; i < batch; i++) {
        hands[i].stack = stacks_get(&stacks, i);
        hands[i].next_idle = idle_hands;
        idle_hands = &hands[i];
    }
}

static void retire(struct actor *actor)
{
    struct hand *hand = CONTAINER_OF(actor, struct hand, thread.actor);
    struct rank *rank = hand->thread.rank;
    if (rank->current == &hand->thread)
        rank->current = &rank->main;
    free(hand->thread.trip);
    free(hand->thread.clock_loop);
    hand->next_idle = idle_hands;
    idle_hands = hand;
}

static void complete(struct engine_request *post)
{
    struct task *task = CONTAINER_OF(post, struct hand, post)->task;
    task->thread = NULL;
    task->request.owner->tasks--;
    request_complete(&task->request);
}

static void run(struct actor *actor)
{
    struct hand *hand = CONTAINER_OF(actor, struct hand, thread.actor);
    struct rank *self = hand->thread.rank;
    struct task *task = hand->task;
    thread_resume(&hand->thread);
    task->has_begun = true;
    task->error = task->work(self, task);
    if (task->error)
        task->explanation = xstrdup(error_explanation());
    actor->retire = retire;
    actor_post(actor, &hand->post, complete);
    rank_end_thread(self);
}

static void go_on(struct notice *notice)
{
    actor_release(&CONTAINER_OF(notice, struct hand, notice)->thread.actor);
}

static void wake(struct thread *thread)
{
    struct hand *hand = CONTAINER_OF(thread, struct hand, thread);
    hand->notice.handle = go_on;
    progress_notify(thread->rank, &hand->notice);
}

static void spawn(struct engine_request *post)
{
    struct hand *hand = CONTAINER_OF(post, struct hand, post);
    engine_spawn(&job.engine, &hand->thread.actor, run, NULL, hand->stack);
}

static void task_start(struct task *task)
{
    struct rank *self = task->request.owner;
    if (!idle_hands)
        hire_hands();
    struct hand *hand = idle_hands;
    idle_hands = hand->next_idle;
    request_activate(&task->request);
    free(task->explanation);
    task->explanation = NULL;
    task->has_begun = false;
    task->thread = &hand->thread;
    hand->task = task;
    hand->call = (struct call){self->current->call->name, self->current->call->site, .timed = true};
    hand->thread = (struct thread){.rank = self, .call = &hand->call, .pointer = self->main.pointer, .wake = wake};
    self->tasks++;
    self->transfers++;
    actor_post(rank_actor(self), &hand->post, spawn);
    while (!task->has_begun)
        rank_yield(self);
    if (task->thread && task->thread->actor.date > rank_actor(self)->date)
        rank_actor(self)->date = task->thread->actor.date;
}

static struct task *task_at(const struct request *request)
{
    return CONTAINER_OF(request, struct task, request);
}

static int start(struct request *request)
{
    task_start(task_at(request));
    return MPI_SUCCESS;
}

static int report(struct request *request, MPI_Status *status)
{
    struct task *task = task_at(request);
    status_fill(status, task->envelope, request->message_bytes);
    if (!task->error)
        return MPI_SUCCESS;
    if (task->blame)
        task->blame(task);
    request_blame(request);
    return error_raise(task->error, "%s", task->explanation);
}

static int destroy(struct request *request)
{
    struct task *task = task_at(request);
    free(task->explanation);
    comm_release(request->comm);
    object_invalidate(&request->object);
    task->destroy(task);
    return MPI_SUCCESS;
}

static const struct request_kind TASK = {.start = start, .report = report, .free = destroy, .is_task = true};

void task_init(struct task *task, struct rank *self, struct comm *comm,
               int (*work)(struct rank *self, struct task *task), void (*destroy_owner)(struct task *task))
{
    *task = (struct task){.work = work, .destroy = destroy_owner, .envelope = STATUS_EMPTY};
    request_init_kind(&task->request, self, &TASK, comm);
    object_retain(&comm->object);
}

void task_serve(struct task *task, struct manner manner)
{
    *manner.request = (MPI_Request)&task->request;
    task->request.persistent = manner.kind == MANNER_PERSISTENT;
    if (!task->request.persistent)
        task_start(task);
}

struct task *task_of(const struct request *request)
{
    return request->kind && request->kind->is_task ? task_at(request) : NULL;
}

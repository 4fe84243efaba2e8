/* kernel/sharing/queue.h: the gauges that await review, lowest first. For this folder only.
 * A gauge's turn is the lowest level at which it can change anything: its own, or the one that it may fall to. */
#ifndef KERNEL_SHARING_QUEUE_H
#define KERNEL_SHARING_QUEUE_H

#include "kernel/sharing/maxmin.h"

#include <math.h>

/* The position of the one that has left the queue for its review. */
#define UNDER_REVIEW UINT32_MAX

static inline double lesser(double a, double b)
{
    return a < b ? a : b;
}

static inline double greater(double a, double b)
{
    return a > b ? a : b;
}

static inline void queue_put(struct maxmin *solver, size_t index, struct maxmin_turn turn)
{
    solver->queue.items[index] = turn;
    turn.gauge->position = (uint32_t)index + 1;
}

static inline void queue_lift(struct maxmin *solver, size_t index, struct maxmin_turn turn)
{
    const struct maxmin_turn *heap = solver->queue.items;
    for (; index > 0 && turn.level < heap[(index - 1) / 2].level; index = (index - 1) / 2)
        queue_put(solver, index, heap[(index - 1) / 2]);
    queue_put(solver, index, turn);
}

/* Adds it, or brings its turn forward to what its bound now says. */
static inline void queue_enter(struct maxmin *solver, struct gauge *gauge)
{
    struct maxmin_turn turn = {lesser(gauge->level, gauge->bound), gauge};
    if (gauge->position == 0) {
        ARRAY_PUSH(solver->queue, turn);
        queue_lift(solver, solver->queue.count - 1, turn);
    } else if (turn.level < solver->queue.items[gauge->position - 1].level) {
        queue_lift(solver, gauge->position - 1, turn);
    }
}

static inline double queue_next_level(const struct maxmin *solver)
{
    return solver->queue.count > 0 ? solver->queue.items[0].level : INFINITY;
}

/* The hole sinks to the bottom with no branch to mispredict, and the last entry seldom rises far from there.
 * Where the traffic is regular, most levels are equal and it need not move. */
static inline struct gauge *queue_take(struct maxmin *solver)
{
    const struct maxmin_turn *heap = solver->queue.items;
    struct gauge *first = heap[0].gauge;
    size_t count = --solver->queue.count;
    size_t hole = 0;
    for (size_t child = heap[count].level > heap[0].level ? 1 : count; child < count; child = 2 * hole + 1) {
        child += heap[child + 1].level < heap[child].level;
        if (child == count)
            break;
        queue_put(solver, hole, heap[child]);
        hole = child;
    }
    queue_lift(solver, hole, heap[count]);
    return first;
}

#endif

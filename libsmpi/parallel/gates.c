#include "libsmpi/parallel/gates.h"

#include "libsmpi/job/trip.h"
#include "libsmpi/parallel/gate_rules.h"
#include "libsmpi/parallel/gate_stubs.h"
#include "libsmpi/process/streams.h"

#include <stdlib.h>

/* The optimizer does not see what the stubs use. */
#define FOR_STUBS __attribute__((used))

FOR_STUBS volatile uint32_t gate_passages;
FOR_STUBS uintptr_t gate_targets[GATE_LIMIT];
_Atomic double gate_last_trip_seconds = -1;
static struct gate_rule rules[GATE_LIMIT];

static bool writes_to_standard_stream(const struct rank *self, struct gate_rule rule, const uintptr_t *arguments)
{
    uintptr_t stream = rule.stream_argument < 0 ? (uintptr_t)stdout : arguments[rule.stream_argument];
    bool is_standard = rule.takes_descriptor ? (int)stream == STDOUT_FILENO || (int)stream == STDERR_FILENO
                                             : stream == (uintptr_t)stdout || stream == (uintptr_t)stderr;
    return is_standard && !streams_are_redirected(self);
}

FOR_STUBS void gate_pass(uint32_t number, const uintptr_t *arguments)
{
    double seconds_away = trip_come_home();
    if (seconds_away >= 0)
        gate_last_trip_seconds = seconds_away;
    struct rank *self = rank_current();
    struct gate_rule rule = rules[number];
    gate_passages++;
    if (!self || rule.kind == GATE_HOME ||
        (rule.kind == GATE_TO_STREAM && writes_to_standard_stream(self, rule, arguments)))
        return;
    trip_await_turn(self);
}

/* One gate for each address, so that pointers to a function stay equal. */
static uintptr_t gate_to(struct map *gates, uintptr_t target, struct gate_rule rule)
{
    struct gate_rule *known = map_get(gates, target);
    if (!known) {
        known = &rules[gates->count];
        gate_targets[gates->count] = target;
        map_add(gates, target, known);
    }
    if (rule.kind > known->kind)
        *known = rule;
    return (uintptr_t)gate_stubs[known - rules];
}

bool gates_install(struct program *program, bool own_pointers)
{
    const struct shared_import *imports = program->shared_imports.items;
    size_t count = program->shared_imports.count;
    uintptr_t *values = xcalloc(count, sizeof *values);
    struct map gates = {0};
    for (size_t i = 0; i < count && gates.count < GATE_LIMIT; i++) {
        values[i] = program->constants.items[imports[i].constant].value;
        struct gate_rule rule = {.kind = GATE_NONE};
        if (imports[i].is_function)
            rule = gate_rule_for(imports[i].name, (void *)values[i], own_pointers);
        if (rule.kind != GATE_NONE)
            values[i] = gate_to(&gates, values[i], rule);
    }
    bool fits = gates.count < GATE_LIMIT;
    for (size_t i = 0; fits && i < count; i++)
        program->constants.items[imports[i].constant].value = values[i];
    map_clear(&gates, NULL);
    free(values);
    return fits;
}

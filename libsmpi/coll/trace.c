#include "libsmpi/coll/trace.h"

#include <stdlib.h>

static void print_step(FILE *out, const struct step *step)
{
    static const char *const transfers[] = {[STEP_SEND] = "send",
                                            [STEP_SYNCHRONOUS_SEND] = "ssend",
                                            [STEP_POST_SEND] = "isend",
                                            [STEP_POST_RECEIVE] = "irecv"};
    if (step->kind < COUNT_OF(transfers))
        fprintf(out, " %s:%d:%zu", transfers[step->kind], step->peer, span_bytes(step->data));
    else if (step->kind == STEP_WAIT || step->kind == STEP_WAIT_ALL)
        fputs(step->kind == STEP_WAIT ? " wait" : " waitall", out);
}

void trace_schedule(int world_rank, const struct collective *collective, const struct rule *rule,
                    const struct schedule *schedule)
{
    const struct operation_term *operation = &operation_terms[collective->operation];
    char *line = NULL;
    size_t length = 0;
    FILE *out = open_memstream(&line, &length);
    if (!out)
        memory_exhausted(BUFSIZ);
    fprintf(out, "rank %d: %s on %d ranks ", world_rank, operation->name, collective->size);
    if (!rule)
        fputs(collective->neighbours ? "among neighbours:" : "and another group:", out);
    else if (rule->place.file)
        fprintf(out, "by %s (%s:%ld):", rule->algorithm->name, rule->place.file, rule->place.line);
    else
        fprintf(out, "by %s (%s):", rule->algorithm->name, operation->key);
    for (step_index i = 0; i < schedule->count; i++)
        print_step(out, &schedule->steps[i]);
    if (fclose(out) != 0)
        memory_exhausted(length);
    diag_line("%s", line);
    free(line);
}

/* kernel/engine/crew.h: shares the turns of a round among the workers, for actors whose code is safe on any thread. */
#ifndef KERNEL_ENGINE_CREW_H
#define KERNEL_ENGINE_CREW_H

#include "kernel/engine/engine.h"

/* Starts the engine's helpers, if it has any. Rounds of at least `threshold` actors are shared; with NAN, those that
 * are found to gain from it. */
void crew_start(struct engine *engine, double threshold);

/* For a running actor that is about to end the program. Returns once the turns before its own are over, and no other
 * will start. */
void crew_halt_after(struct crew *crew, const struct actor *actor);

/* For the engine. */
void crew_run_round(struct crew *crew);
/* Once its requests are applied, since sharing makes them dearer. */
void crew_end_round(struct crew *crew);
void crew_destroy(struct crew *crew);

#endif

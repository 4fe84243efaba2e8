/* libsmpi/parallel/parallel.h: lets ranks compute on several workers, if the program allows. All of libsmpi, and of the
 * C library, still runs on the home thread. */
#ifndef LIBSMPI_PARALLEL_PARALLEL_H
#define LIBSMPI_PARALLEL_PARALLEL_H

/* Once the engine is made, and before the images are. Says so if workers were asked for and cannot be used. */
void parallel_prepare(void);
/* Once the ranks' memory is laid out, which is slower in a process that has threads. */
void parallel_start(void);
/* Brings every rank home, and lets it end its turn. */
void parallel_finish(void);

#endif

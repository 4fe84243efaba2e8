/* libsmpi/sample/sample.h: runs a repeated burst of computation a few times, and from then on only charges its time. */
#ifndef LIBSMPI_SAMPLE_SAMPLE_H
#define LIBSMPI_SAMPLE_SAMPLE_H

#include "kernel/base/options.h"

struct sample_request {
    struct option_texts functions;     /* each NAME, or NAME@3x4x5 */
    const char *load_path, *save_path; /* or NULL */
};

/* Once the program is loaded and the options are complete, and before it has images. The request must last.
 * Returns false after reporting an error. */
bool sample_prepare(struct sample_request *request, size_t ranks);
/* Whether the request, or the program's own macros, may skip anything. */
bool sample_is_in_use(void);
/* Whether functions of the first executable are sampled by name. */
bool sample_is_tied_to_program(void);

/* What was sampled, what that saved, and what cannot be trusted. */
void sample_report(void);
/* If the request asks for it. Returns false after reporting an error. */
bool sample_save(void);
/* For a job that has failed: says so if skipping may be the cause. */
void sample_explain_failure(void);

#endif

/* libsmpi/fold/fold.h: lets all ranks share one copy of each large array, whose content then means nothing. */
#ifndef LIBSMPI_FOLD_FOLD_H
#define LIBSMPI_FOLD_FOLD_H

#include "libsmpi/job/job.h"
#include "libsmpi/loader/program.h"

struct fold_request {
    double least_bytes;               /* 0 if no size is given */
    struct option_texts also, except; /* names, functions, files and lines */
    bool surveys;                     /* it keeps account of the arrays that are not folded too */
};

/* Once the program is loaded and the options are complete. The request must last. */
void fold_prepare(const struct fold_request *request);
/* Once a further executable is loaded: lets its shared libraries handle folded blocks. */
void fold_adopt_libraries(void);
/* Whether the request, or the program's own macros, may fold anything. */
bool fold_is_in_use(void);
/* Once the images and the stacks have their memory areas. */
void fold_plan_statics(void);
/* Once the rank's image is built. */
void fold_statics_of(const struct rank *rank);

/* What was folded, and what that saved. */
void fold_report(void);
/* For a job that has failed: says so if memory was refused, or if folding may be the cause. */
void fold_explain_failure(void);

/* malloc and its relatives. */
extern const struct replacement heap_replacements[];

#endif

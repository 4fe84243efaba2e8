#include "libsmpi/loader/complaint.h"

#include "kernel/base/memory.h"

#include <string.h>

void complaint_begin(struct complaint *complaint)
{
    complaint->capture = open_memstream(&complaint->text, &complaint->length);
    if (!complaint->capture)
        memory_exhausted(BUFSIZ);
    complaint->usual = diag_set_stream(complaint->capture);
}

char *complaint_end(struct complaint *complaint)
{
    diag_set_stream(complaint->usual);
    fclose(complaint->capture);
    complaint->text[strcspn(complaint->text, "\n")] = '\0';
    return complaint->text;
}

/* libsmpi/loader/complaint.h: keeps the error that loading reports, for when it is the program's to handle. */
#ifndef LIBSMPI_LOADER_COMPLAINT_H
#define LIBSMPI_LOADER_COMPLAINT_H

#include <stdio.h>

/* It must not move between the two calls, and nothing may yield. */
struct complaint {
    FILE *usual, *capture;
    char *text;
    size_t length;
};

void complaint_begin(struct complaint *complaint);
/* The first line of what was reported meanwhile, for the caller to free. */
char *complaint_end(struct complaint *complaint);

#endif

/* libsmpi/launch/vacancies.h: the room that the job has for spawned ranks.
 * They go on along the list of shares that the first ranks were dealt along, and round again, to the next host that
 * has fewer living ranks than the list gives it. When no host has, they are dealt on regardless. */
#ifndef LIBSMPI_LAUNCH_VACANCIES_H
#define LIBSMPI_LAUNCH_VACANCIES_H

#include "libsmpi/launch/placement.h"

/* Before the first ranks are placed by the request. */
void vacancies_prepare(struct placement_request *request);
/* How many more ranks there is room for. */
uint32_t vacancies_count(void);
/* The host for one more rank, which the caller must count among job.tenants before it asks again. */
uint32_t vacancies_take(void);

#endif

/* libsmpi/tool/performance.h: performance variables. Each is derived, when it is read, from what a rank keeps anyway.
 */
#ifndef LIBSMPI_TOOL_PERFORMANCE_H
#define LIBSMPI_TOOL_PERFORMANCE_H

/* NULL past the last. */
const char *performance_name(int index);

#endif

/* libsmpi/tool/catalogue.h: the lists of all that the tool interface offers, which never change.
 * What is named PREFIX/... is in the category PREFIX. */
#ifndef LIBSMPI_TOOL_CATALOGUE_H
#define LIBSMPI_TOOL_CATALOGUE_H

enum catalogue { CATALOGUE_CVARS, CATALOGUE_PVARS, CATALOGUE_EVENTS, CATALOGUE_SOURCES, CATALOGUE_CATEGORIES };

/* Returns MPI_SUCCESS or MPI_T_ERR_INVALID_INDEX. */
int catalogue_check_index(enum catalogue catalogue, int index);

#endif

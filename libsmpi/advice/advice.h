/* libsmpi/advice/advice.h: what -advise learns from a small run, and the flags that it proposes. */
#ifndef LIBSMPI_ADVICE_ADVICE_H
#define LIBSMPI_ADVICE_ADVICE_H

/* Just before the ranks start. The arrays are surveyed by libsmpi/fold, on request. */
void advice_start(void);
void advice_print(void);

/* Between the files of this folder. Each prints its list, and returns its flags, for the caller to free. */

char *advice_on_functions(void);
char *advice_on_arrays(void);

/* Adds an item to a flag's list, which starts as NULL. */
void advice_append(char **list, const char *item);
/* " FLAG LIST", in the form that a shell needs; or "" for NULL. It takes over `list`. */
char *advice_flag(const char *flag, char *list);

#endif

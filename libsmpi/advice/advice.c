#include "libsmpi/advice/advice.h"

#include "kernel/base/memory.h"
#include "kernel/base/text.h"

#include <stdlib.h>

void advice_append(char **list, const char *item)
{
    char *longer = xformat("%s%s%s", *list ? *list : "", *list ? "," : "", item);
    free(*list);
    *list = longer;
}

char *advice_flag(const char *flag, char *list)
{
    if (!list)
        return xstrdup("");
    char *word = text_for_shell(list);
    char *text = xformat(" %s %s", flag, word);
    free(word);
    free(list);
    return text;
}

void advice_print(void)
{
    char *sampling = advice_on_functions();
    char *folding = advice_on_arrays();
    if (*sampling || *folding)
        diag_line("\nFlags to try, first on this run, whose prediction they should hardly change:\n   %s%s", sampling,
                  folding);
    else
        diag_line("\nNeither sampling nor folding would help this run.");
    if (*sampling)
        diag_line("Leave out any function whose results steer the program, such as one that sorts or builds indexes.\n"
                  "If the cost of one follows its arguments, give their positions, as in dgemm_@3x4x5.");
    if (*folding)
        diag_line("Leave out any array that steers it too, such as a COMMON block with a counter among its arrays.");
    free(sampling);
    free(folding);
}

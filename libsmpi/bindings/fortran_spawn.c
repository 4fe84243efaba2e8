/* Converts the commands and arguments that Fortran gives to a spawn. */
#include "libsmpi/bindings/fortran.h"

bool fortran_is_root(struct rank *self, int root, MPI_Comm handle)
{
    struct comm *comm = NULL;
    return !check_initialized(self) && !comm_from_handle(self, "comm", handle, &comm) && comm->rank == root;
}

static bool is_null(const struct rank *self, const char *texts, int count)
{
    const struct sentinels *sentinels = process_variable(self, VARIABLE_FORTRAN_SENTINELS);
    return count <= 0 || texts == &sentinels->argv_null || texts == &sentinels->argvs_null;
}

/* With a NULL after them. */
static char **convert(struct scratch **scratch, const char *texts, size_t length, size_t stride, size_t count)
{
    char **c_texts = fortran_take_scratch(scratch, (count + 1) * sizeof *c_texts);
    for (size_t i = 0; i < count; i++)
        c_texts[i] = fortran_stripped_text(scratch, texts + i * stride, length);
    c_texts[count] = NULL;
    return c_texts;
}

char **fortran_commands(struct rank *self, struct scratch **scratch, const char *texts, size_t length, int count)
{
    return is_null(self, texts, count) ? NULL : convert(scratch, texts, length, length, (size_t)count);
}

char **fortran_words(struct rank *self, struct scratch **scratch, const char *texts, size_t length, int count)
{
    if (is_null(self, texts, count))
        return NULL;
    size_t stride = (size_t)count * length;
    size_t words = 0;
    while (*fortran_text(scratch, texts + words * stride, length))
        words++;
    return convert(scratch, texts, length, stride, words);
}

char ***fortran_word_lists(struct rank *self, struct scratch **scratch, const char *texts, size_t length, int count)
{
    if (is_null(self, texts, count))
        return NULL;
    char ***lists = fortran_take_scratch(scratch, (size_t)count * sizeof *lists);
    for (int i = 0; i < count; i++)
        lists[i] = fortran_words(self, scratch, texts + (size_t)i * length, length, count);
    return lists;
}

int *fortran_errcodes(const struct rank *self, MPI_Fint *errcodes)
{
    const struct sentinels *sentinels = process_variable(self, VARIABLE_FORTRAN_SENTINELS);
    return errcodes == &sentinels->errcodes_ignore ? MPI_ERRCODES_IGNORE : errcodes;
}

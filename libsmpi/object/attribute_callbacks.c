#include "libsmpi/object/attribute_callbacks.h"

#include "libsmpi/object/dialect.h"

typedef void fortran_copier(MPI_Fint *handle, MPI_Fint *keyval, void *extra_state, void *value, void *copy,
                            MPI_Fint *flag, MPI_Fint *ierror);
typedef void fortran_deleter(MPI_Fint *handle, MPI_Fint *keyval, void *value, void *extra_state, MPI_Fint *ierror);

/* The callbacks get copies, since Fortran may assign to any argument. */
struct fortran_arguments {
    MPI_Fint handle, keyval, error;
    void *extra_state, *value;
};

static struct fortran_arguments arguments_for(const struct attribute_key *key, void *handle, void *value)
{
    return (struct fortran_arguments){(MPI_Fint)(intptr_t)handle, key->number, MPI_SUCCESS, key->extra_state, value};
}

static int copy_in_fortran(const struct attribute_key *key, void *handle, void *value, void **copy, int *wanted)
{
    fortran_copier *copier = (fortran_copier *)(void (*)(void))key->callbacks.copy;
    struct fortran_arguments given = arguments_for(key, handle, value);
    copier(&given.handle, &given.keyval, &given.extra_state, &given.value, copy, wanted, &given.error);
    if (key->callbacks.narrow)
        *copy = (void *)(intptr_t)(MPI_Fint)(intptr_t)*copy;
    return given.error;
}

static int delete_in_fortran(const struct attribute_key *key, void *handle, void *value)
{
    fortran_deleter *deleter = (fortran_deleter *)(void (*)(void))key->callbacks.destroy;
    struct fortran_arguments given = arguments_for(key, handle, value);
    deleter(&given.handle, &given.keyval, &given.value, &given.extra_state, &given.error);
    return given.error;
}

int attribute_call_copier(const struct attribute_key *key, void *handle, struct attribute_value *value,
                          struct attribute_value *copy, int *wanted)
{
    *copy = *value;
    *wanted = (uintptr_t)key->callbacks.copy == (uintptr_t)MPI_COMM_DUP_FN;
    if (*wanted || !key->callbacks.copy)
        return MPI_SUCCESS;
    void *seen = attribute_seen_from(value, key->in_fortran);
    copy->from_fortran = key->in_fortran;
    handle = dialect_show_handle(key->dialect, handle, key->in_fortran);
    if (key->in_fortran)
        return dialect_read_error(key->dialect, copy_in_fortran(key, handle, seen, &copy->word, wanted));
    int error = key->callbacks.copy(handle, key->number, key->extra_state, seen, &copy->word, wanted);
    /* A pointer to Fortran's integer would not outlive the original. */
    if (copy->word == seen)
        *copy = *value;
    return dialect_read_error(key->dialect, error);
}

int attribute_call_deleter(const struct attribute_key *key, void *handle, struct attribute_value *value)
{
    if (!key->callbacks.destroy)
        return MPI_SUCCESS;
    void *seen = attribute_seen_from(value, key->in_fortran);
    handle = dialect_show_handle(key->dialect, handle, key->in_fortran);
    int error = key->in_fortran ? delete_in_fortran(key, handle, seen)
                                : key->callbacks.destroy(handle, key->number, seen, key->extra_state);
    return dialect_read_error(key->dialect, error);
}

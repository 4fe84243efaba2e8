#include "libsmpi/object/annotation.h"

#include "libsmpi/api/calls.h"
#include "libsmpi/job/call.h"
#include "libsmpi/object/attribute_callbacks.h"
#include "libsmpi/object/error.h"
#include "libsmpi/object/registry.h"

#include <string.h>

/* It outlives MPI_Comm_free_keyval for as long as an attribute uses it. */
struct keyval {
    enum object_kind kind;
    uint32_t references;
    bool freed;
    struct attribute_key key;
};

struct attribute {
    struct attribute *older;
    struct keyval *keyval;
    struct attribute_value value;
};

struct annotations {
    struct attribute *newest;
    char *name;
};

static struct annotations *find_annotations(const struct rank *self, const struct object *object)
{
    return self->registry ? map_get(&self->registry->annotations, (uintptr_t)object) : NULL;
}

static struct annotations *annotations_of(struct rank *self, const struct object *object)
{
    struct annotations *annotations = find_annotations(self, object);
    if (!annotations) {
        annotations = xcalloc(1, sizeof *annotations);
        map_add(&registry_of(self)->annotations, (uintptr_t)object, annotations);
    }
    return annotations;
}

int annotation_set_name(struct rank *self, struct object *object, const char *name)
{
    struct annotations *annotations = annotations_of(self, object);
    free(annotations->name);
    annotations->name = xformat("%.*s", MPI_MAX_OBJECT_NAME - 1, name);
    /* The standard makes leading spaces significant, and trailing ones not. */
    for (size_t length = strlen(annotations->name); length > 0 && annotations->name[length - 1] == ' '; length--)
        annotations->name[length - 1] = '\0';
    return MPI_SUCCESS;
}

const char *annotation_name(const struct rank *self, const struct object *object, const char *fallback)
{
    const struct annotations *annotations = find_annotations(self, object);
    return annotations && annotations->name ? annotations->name : fallback;
}

int mpi_create_keyval(struct rank *self, int variant, struct attribute_callbacks callbacks, int *keyval,
                      void *extra_state)
{
    struct registry *registry = registry_of(self);
    struct keyval *made = xmalloc(sizeof *made);
    *keyval = ++registry->last_keyval;
    struct attribute_key key = {*keyval, self->current->call->from_fortran, callbacks, extra_state,
                                call_dialect(self->current->call)};
    *made = (struct keyval){(enum object_kind)variant, 1, false, key};
    map_add(&registry->keyvals, (uint64_t)made->key.number, made);
    return MPI_SUCCESS;
}

static int find_keyval(struct rank *self, int number, enum object_kind kind, struct keyval **keyval)
{
    *keyval = map_get(&registry_of(self)->keyvals, (uint64_t)number);
    if (*keyval && (*keyval)->kind == kind)
        return MPI_SUCCESS;
    return error_raise(MPI_ERR_KEYVAL, "keyval is %d; pass one that this rank has created for a %s", number,
                       object_term(kind)->noun);
}

static void release_keyval(struct rank *self, struct keyval *keyval)
{
    if (--keyval->references > 0)
        return;
    map_remove(&self->registry->keyvals, (uint64_t)keyval->key.number);
    free(keyval);
}

int mpi_free_keyval(struct rank *self, int variant, int *keyval)
{
    struct keyval *found = NULL;
    int error = find_keyval(self, *keyval, (enum object_kind)variant, &found);
    if (error)
        return error;
    *keyval = MPI_KEYVAL_INVALID;
    if (!found->freed) {
        found->freed = true;
        release_keyval(self, found);
    }
    return MPI_SUCCESS;
}

/* The link that points to the attribute, or to NULL if there is none. */
static struct attribute **link_to(struct annotations *annotations, const struct keyval *keyval)
{
    struct attribute **link = &annotations->newest;
    while (*link && (*link)->keyval != keyval)
        link = &(*link)->older;
    return link;
}

static void add_attribute(struct annotations *annotations, struct keyval *keyval, struct attribute_value value)
{
    struct attribute *attribute = xmalloc(sizeof *attribute);
    *attribute = (struct attribute){annotations->newest, keyval, value};
    annotations->newest = attribute;
    keyval->references++;
}

static int check_callback(int code, const char *which, const struct keyval *keyval)
{
    return code ? error_raise(code, "the %s callback of keyval %d returned %d", which, keyval->key.number, code) : code;
}

/* The callback may change the object's other attributes, so this one is out of the list while it runs. */
static int remove_attribute(struct rank *self, struct object *object, struct keyval *keyval)
{
    struct annotations *annotations = annotations_of(self, object);
    struct attribute **link = link_to(annotations, keyval);
    struct attribute *attribute = *link;
    if (!attribute)
        return MPI_SUCCESS;
    *link = attribute->older;
    int error = attribute_call_deleter(&keyval->key, object_handle(object), &attribute->value);
    if (check_callback(error, "delete", keyval))
        add_attribute(annotations, keyval, attribute->value);
    release_keyval(self, keyval);
    free(attribute);
    return error;
}

/* NOLINTBEGIN(*unix.Malloc): the analyzer does not follow the counts of references. */
int attribute_set(struct rank *self, struct object *object, int keyval, void *value)
{
    struct keyval *found = NULL;
    int error = find_keyval(self, keyval, object->kind, &found);
    if (error)
        return error;
    found->references++;
    error = remove_attribute(self, object, found);
    if (!error)
        add_attribute(annotations_of(self, object), found,
                      (struct attribute_value){value, self->current->call->from_fortran});
    release_keyval(self, found);
    return error;
}

int attribute_get(struct rank *self, struct object *object, int keyval, void *value, int *flag)
{
    struct keyval *found = NULL;
    int error = find_keyval(self, keyval, object->kind, &found);
    if (error)
        return error;
    struct attribute *attribute = *link_to(annotations_of(self, object), found);
    *flag = attribute != NULL;
    if (attribute)
        *(void **)value = attribute_seen_from(&attribute->value, self->current->call->from_fortran);
    return MPI_SUCCESS;
}

int attribute_delete(struct rank *self, struct object *object, int keyval)
{
    struct keyval *found = NULL;
    int error = find_keyval(self, keyval, object->kind, &found);
    return error ? error : remove_attribute(self, object, found);
}

static int copy_attribute(struct rank *self, struct attribute *attribute, struct object *from, struct object *to)
{
    struct keyval *keyval = attribute->keyval;
    struct attribute_value copy = attribute->value;
    int wanted = false;
    int error = attribute_call_copier(&keyval->key, object_handle(from), &attribute->value, &copy, &wanted);
    if (!error && wanted)
        add_attribute(annotations_of(self, to), keyval, copy);
    return check_callback(error, "copy", keyval);
}

int attributes_copy(struct rank *self, struct object *from, struct object *to)
{
    const struct annotations *annotations = find_annotations(self, from);
    ARRAY_OF(struct attribute) originals = {0};
    for (const struct attribute *each = annotations ? annotations->newest : NULL; each; each = each->older)
        ARRAY_PUSH(originals, *each);
    int error = MPI_SUCCESS;
    for (size_t i = originals.count; i-- > 0 && !error;)
        error = copy_attribute(self, &originals.items[i], from, to);
    free(originals.items);
    return error;
}

int annotations_clear(struct rank *self, struct object *object)
{
    struct annotations *annotations = find_annotations(self, object);
    if (!annotations)
        return MPI_SUCCESS;
    while (annotations->newest) {
        int error = remove_attribute(self, object, annotations->newest->keyval);
        if (error)
            return error;
    }
    map_remove(&self->registry->annotations, (uintptr_t)object);
    free(annotations->name);
    free(annotations);
    return MPI_SUCCESS;
}
/* NOLINTEND(*unix.Malloc) */

#include "libsmpi/coll/op.h"

#include "libsmpi/api/calls.h"
#include "libsmpi/datatype/half.h"
#include "libsmpi/datatype/pack.h"
#include "libsmpi/datatype/value_index.h"
#include "libsmpi/job/call.h"
#include "libsmpi/object/dialect.h"

#include <limits.h>
#include <string.h>

/* At -O2 gcc would combine one element at a time, which is several times slower. */
#ifndef __clang__
#pragma GCC optimize("tree-vectorize", "vect-cost-model=dynamic")
#endif

/* Elements are copied in and out because MPI does not promise that buffers are aligned. */
#define DEFINE_COMBINER(name, type, result)                                                                            \
    static void name(const void *in, void *inout, size_t count)                                                        \
    {                                                                                                                  \
        for (size_t i = 0; i < count; i++) {                                                                           \
            type a;                                                                                                    \
            type b;                                                                                                    \
            memcpy(&a, (const char *)in + i * sizeof a, sizeof a);                                                     \
            memcpy(&b, (char *)inout + i * sizeof b, sizeof b);                                                        \
            b = (type)(result);                                                                                        \
            memcpy((char *)inout + i * sizeof b, &b, sizeof b);                                                        \
        }                                                                                                              \
    }

/* The padding after a pair may lie outside the buffer, so only its two members are touched. */
#define DEFINE_LOCATOR(name, value_type, place_type, a_wins)                                                           \
    static void name(const void *in, void *inout, size_t count)                                                        \
    {                                                                                                                  \
        struct pair {                                                                                                  \
            value_type value;                                                                                          \
            place_type place;                                                                                          \
        } a, b;                                                                                                        \
        const size_t place_at = offsetof(struct pair, place);                                                          \
        for (size_t at = 0; at < count * sizeof a; at += sizeof a) {                                                   \
            memcpy(&a, (const char *)in + at, place_at + sizeof a.place);                                              \
            memcpy(&b, (char *)inout + at, place_at + sizeof b.place);                                                 \
            if ((a_wins) || (a.value == b.value && a.place < b.place)) {                                               \
                memcpy((char *)inout + at, &a.value, sizeof a.value);                                                  \
                memcpy((char *)inout + at + place_at, &a.place, sizeof a.place);                                       \
            }                                                                                                          \
        }                                                                                                              \
    }

#define DEFINE_FIELD(name, type, wide)                                                                                 \
    DEFINE_COMBINER(sum_##name, type, (wide)a + (wide)b)                                                               \
    DEFINE_COMBINER(product_##name, type, (wide)a *(wide)b)
#define DEFINE_ORDERED(name, type, wide)                                                                               \
    DEFINE_FIELD(name, type, wide)                                                                                     \
    DEFINE_COMBINER(minimum_##name, type, a < b ? a : b)                                                               \
    DEFINE_COMBINER(maximum_##name, type, a > b ? a : b)                                                               \
    DEFINE_COMBINER(logical_and_##name, type, a != 0 && b != 0)                                                        \
    DEFINE_COMBINER(logical_or_##name, type, a != 0 || b != 0)                                                         \
    DEFINE_COMBINER(logical_xor_##name, type, (a != 0) != (b != 0))
#define DEFINE_INTEGER(name, type, wide)                                                                               \
    DEFINE_ORDERED(name, type, wide)                                                                                   \
    DEFINE_COMBINER(bitwise_and_##name, type, (a) & (b))                                                               \
    DEFINE_COMBINER(bitwise_or_##name, type, (a) | (b))                                                                \
    DEFINE_COMBINER(bitwise_xor_##name, type, (a) ^ (b))
#define DEFINE_PAIR(name, value_type, place_type)                                                                      \
    DEFINE_LOCATOR(least_##name, value_type, place_type, a.value < b.value)                                            \
    DEFINE_LOCATOR(greatest_##name, value_type, place_type, a.value > b.value)

INTEGER_ARITHMETICS(DEFINE_INTEGER)
REAL_ARITHMETICS(DEFINE_ORDERED)
COMPLEX_ARITHMETICS(DEFINE_FIELD)
PAIR_ARITHMETICS(DEFINE_PAIR)
DEFINE_COMBINER(sum_HALF, half, half_round(half_widen(a) + half_widen(b)))
DEFINE_COMBINER(product_HALF, half, half_round(half_widen(a) * half_widen(b)))
DEFINE_COMBINER(minimum_HALF, half, half_widen(a) < half_widen(b) ? a : b)
DEFINE_COMBINER(maximum_HALF, half, half_widen(a) > half_widen(b) ? a : b)
DEFINE_COMBINER(sum_HALF_COMPLEX, half_complex, half_complex_round(half_complex_widen(a) + half_complex_widen(b)))
DEFINE_COMBINER(product_HALF_COMPLEX, half_complex, half_complex_round(half_complex_widen(a) * half_complex_widen(b)))

enum { SUM, PROD, MIN, MAX, LAND, LOR, LXOR, BAND, BOR, BXOR, MINLOC, MAXLOC, REPLACE, NO_OP, OPERATIONS };

#define ENTRY(operation, function, name) [operation][ARITHMETIC_##name] = function##_##name,
#define FIELD_ENTRIES(name, type, wide) ENTRY(SUM, sum, name) ENTRY(PROD, product, name)
#define ORDERED_ENTRIES(name, type, wide)                                                                              \
    FIELD_ENTRIES(name, type, wide)                                                                                    \
    ENTRY(MIN, minimum, name)                                                                                          \
    ENTRY(MAX, maximum, name) ENTRY(LAND, logical_and, name) ENTRY(LOR, logical_or, name) ENTRY(LXOR, logical_xor, name)
#define INTEGER_ENTRIES(name, type, wide)                                                                              \
    ORDERED_ENTRIES(name, type, wide)                                                                                  \
    ENTRY(BAND, bitwise_and, name) ENTRY(BOR, bitwise_or, name) ENTRY(BXOR, bitwise_xor, name)
#define PAIR_ENTRIES(name, value_type, place_type) ENTRY(MINLOC, least, name) ENTRY(MAXLOC, greatest, name)

/* clang-format off */
static combiner *const COMBINERS[OPERATIONS][ARITHMETICS] = {
    INTEGER_ARITHMETICS(INTEGER_ENTRIES)
    REAL_ARITHMETICS(ORDERED_ENTRIES)
    COMPLEX_ARITHMETICS(FIELD_ENTRIES)
    PAIR_ARITHMETICS(PAIR_ENTRIES)
    FIELD_ENTRIES(HALF, half, float) ENTRY(MIN, minimum, HALF) ENTRY(MAX, maximum, HALF)
    FIELD_ENTRIES(HALF_COMPLEX, half_complex, float _Complex)
};

#define OPERATION(label) \
    {PREDEFINED_OBJECT(OBJECT_OP, MPI_##label), true, .name = "MPI_" #label, .combiners = COMBINERS[label]}
static struct op predefined[] = {
    OPERATION(SUM), OPERATION(MAX), OPERATION(MIN), OPERATION(PROD), OPERATION(LAND), OPERATION(LOR),
    OPERATION(LXOR), OPERATION(BAND), OPERATION(BOR), OPERATION(BXOR), OPERATION(MINLOC), OPERATION(MAXLOC),
    OPERATION(REPLACE), OPERATION(NO_OP),
};
/* clang-format on */

int op_from_handle(const char *name, MPI_Op handle, struct op **op)
{
    *op = object_behind(handle, OBJECT_OP);
    for (size_t i = 0; !*op && i < COUNT_OF(predefined); i++)
        if (object_handle(&predefined[i].object) == handle)
            *op = &predefined[i];
    if (*op)
        return MPI_SUCCESS;
    error_explain_handle(name, "operation", handle == MPI_OP_NULL);
    return MPI_ERR_OP;
}

void op_release(struct op *op)
{
    if (object_release(&op->object))
        object_free_late(&op->object, sizeof *op);
}

int op_check(const struct op *op, const struct datatype *type)
{
    if (op->function || op->combiners[type->arithmetic])
        return MPI_SUCCESS;
    bool locates = op->combiners == COMBINERS[MINLOC] || op->combiners == COMBINERS[MAXLOC];
    if (locates && type->arithmetic == ARITHMETIC_VALUE_INDEX)
        return MPI_SUCCESS;
    if (op->combiners == COMBINERS[REPLACE] || op->combiners == COMBINERS[NO_OP])
        return error_raise(MPI_ERR_OP, "%s is only for one-sided calls; choose another operation", op->name);
    if (type->object.predefined)
        return error_raise(MPI_ERR_OP, "%s is not defined on %s; choose another datatype", op->name, type->name);
    return error_raise(MPI_ERR_OP, "%s is not defined on a derived datatype; make an operation with MPI_Op_create",
                       op->name);
}

typedef void any_user_function(void *in, void *inout, void *count, void *datatype);

/* A function that counts in an int is given the elements in parts. */
static void call_back(const struct op *op, struct span in, struct span inout)
{
    any_user_function *function = (any_user_function *)(void (*)(void))op->function;
    size_t most = op->large ? SIZE_MAX : INT_MAX;
    for (size_t done = 0, count = 0; done < in.count; done += count) {
        count = in.count - done < most ? in.count - done : most;
        void *handle = dialect_show_handle(op->dialect, object_handle(&datatype_of(in.layout)->object), op->in_fortran);
        function(span_slice(in, (ptrdiff_t)done, count).address, span_slice(inout, (ptrdiff_t)done, count).address,
                 op->large ? (void *)&(MPI_Count){(MPI_Count)count} : &(int){(int)count}, &handle);
    }
}

void op_apply(const struct op *op, struct span in, struct span inout)
{
    if (span_is_nearly_folded(in) || span_is_nearly_folded(inout))
        return;
    if (op->function)
        call_back(op, in, inout);
    else if (datatype_of(in.layout)->arithmetic == ARITHMETIC_VALUE_INDEX)
        value_index_combine(op->combiners == COMBINERS[MINLOC], in, inout);
    else
        op->combiners[datatype_of(in.layout)->arithmetic](in.address, inout.address, in.count);
}

int mpi_op_create(struct rank *self, MPI_User_function *user_fn, int commute, MPI_Op *op, bool large)
{
    struct op *made = pool_alloc(sizeof *made);
    *made =
        (struct op){.object = object_of_kind(OBJECT_OP), .commutative = commute, .large = large, .function = user_fn};
    made->in_fortran = self->current->call->from_fortran;
    made->dialect = call_dialect(self->current->call);
    *op = object_handle(&made->object);
    return MPI_SUCCESS;
}

int mpi_op_commutative(struct op *op, int *commute)
{
    *commute = op->commutative;
    return MPI_SUCCESS;
}

int mpi_op_free(struct op *op)
{
    if (op->object.predefined)
        return error_raise(MPI_ERR_OP, "op is %s; free only the operations that the program made", op->name);
    /* Collectives may keep it alive, but its handle is no longer valid. */
    op->object.kind = OBJECT_FREED;
    op_release(op);
    return MPI_SUCCESS;
}

int mpi_reduce_local(const void *inbuf, struct span inoutbuf, struct op *op)
{
    struct datatype *type = datatype_of(inoutbuf.layout);
    struct span in;
    int error = datatype_span("inbuf", inbuf, (MPI_Count)inoutbuf.count, object_handle(&type->object), &in);
    if (!error)
        error = op_check(op, type);
    if (!error && in.count > 0)
        op_apply(op, in, inoutbuf);
    return error;
}

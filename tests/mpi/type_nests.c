/* Random nests of datatypes, against their flattened type maps. Ranks: 1 */
#include "check.h"

enum { MOST = 3, DEPTH = 3, MAP_LIMIT = 729, ORIGIN = 1 << 16, UNIT = sizeof(int) };

/* A type of ints: their offsets in the order sent, and its bounds. All are in bytes. */
struct model {
    MPI_Datatype type;
    int count;
    MPI_Aint offsets[MAP_LIMIT];
    MPI_Aint lower, upper;
};

static void append(struct model *model, const struct model *element, MPI_Aint offset, int length)
{
    for (int i = 0; i < length; i++, offset += element->upper - element->lower) {
        if (model->count == 0 || offset + element->lower < model->lower)
            model->lower = offset + element->lower;
        if (model->count == 0 || offset + element->upper > model->upper)
            model->upper = offset + element->upper;
        for (int j = 0; j < element->count; j++)
            model->offsets[model->count++] = offset + element->offsets[j];
    }
}

enum shape { CONTIGUOUS, VECTOR, HVECTOR, INDEXED, HINDEXED, BLOCK, HBLOCK, STRUCT, RESIZED, DUP, SHAPES };

struct plan {
    enum shape shape;
    int count, stride;
    int lengths[MOST], places[MOST];
    MPI_Aint offsets[MOST];
};

static struct plan random_plan(MPI_Aint extent)
{
    struct plan plan = {.shape = (enum shape)random_below(SHAPES)};
    enum shape shape = plan.shape;
    plan.count = shape == CONTIGUOUS || shape >= RESIZED ? 1 : 1 + random_below(MOST);
    plan.stride = random_below(8) - 3;
    for (int i = 0; i < plan.count; i++) {
        int uneven = shape == INDEXED || shape == HINDEXED || shape == STRUCT;
        plan.lengths[i] = i == 0 ? 1 + random_below(MOST) : uneven ? random_below(MOST + 1) : plan.lengths[0];
        plan.places[i] = shape == VECTOR || shape == HVECTOR ? i * plan.stride : random_below(9) - 3;
        if (shape == CONTIGUOUS || shape >= RESIZED)
            plan.places[i] = 0;
        plan.offsets[i] = plan.places[i] * (shape == VECTOR || shape == INDEXED || shape == BLOCK ? extent : UNIT);
    }
    if (shape >= RESIZED)
        plan.lengths[0] = 1;
    return plan;
}

static void construct(const struct plan *plan, MPI_Datatype old, struct model *model)
{
    MPI_Datatype *type = &model->type;
    switch (plan->shape) {
    case CONTIGUOUS:
        MPI_Type_contiguous(plan->lengths[0], old, type);
        break;
    case VECTOR:
        MPI_Type_vector(plan->count, plan->lengths[0], plan->stride, old, type);
        break;
    case HVECTOR:
        MPI_Type_create_hvector(plan->count, plan->lengths[0], plan->stride * UNIT, old, type);
        break;
    case INDEXED:
        MPI_Type_indexed(plan->count, plan->lengths, plan->places, old, type);
        break;
    case HINDEXED:
        MPI_Type_create_hindexed(plan->count, plan->lengths, plan->offsets, old, type);
        break;
    case BLOCK:
        MPI_Type_create_indexed_block(plan->count, plan->lengths[0], plan->places, old, type);
        break;
    case HBLOCK:
        MPI_Type_create_hindexed_block(plan->count, plan->lengths[0], plan->offsets, old, type);
        break;
    case STRUCT:
        MPI_Type_create_struct(plan->count, plan->lengths, plan->offsets, (MPI_Datatype[]){old, old, old}, type);
        break;
    case RESIZED:
        model->lower = plan->stride * UNIT;
        model->upper = model->lower + (1 + random_below(9)) * UNIT;
        MPI_Type_create_resized(old, model->lower, model->upper - model->lower, type);
        break;
    default:
        MPI_Type_dup(old, type);
    }
}

static struct model random_model(int depth)
{
    if (depth == 0)
        return (struct model){.type = MPI_INT, .count = 1, .upper = UNIT};
    struct model element = random_model(depth - 1);
    struct plan plan = random_plan(element.upper - element.lower);
    struct model model = {.count = 0};
    for (int i = 0; i < plan.count; i++)
        append(&model, &element, plan.offsets[i], plan.lengths[i]);
    construct(&plan, element.type, &model);
    if (depth > 1)
        MPI_Type_free(&element.type);
    return model;
}

static void check_bounds(const struct model *model)
{
    MPI_Aint least = model->offsets[0];
    MPI_Aint greatest = least;
    for (int i = 0; i < model->count; i++) {
        least = model->offsets[i] < least ? model->offsets[i] : least;
        greatest = model->offsets[i] > greatest ? model->offsets[i] : greatest;
    }
    MPI_Aint lower = 0;
    MPI_Aint extent = 0;
    int bytes = 0;
    MPI_Type_size(model->type, &bytes);
    CHECK(bytes == model->count * UNIT);
    MPI_Type_get_extent(model->type, &lower, &extent);
    CHECK(lower == model->lower && lower + extent == model->upper);
    MPI_Type_get_true_extent(model->type, &lower, &extent);
    CHECK(lower == least && lower + extent == greatest + UNIT);
}

static int numbered[2 * ORIGIN], target[2 * ORIGIN];

/* The index of the nth int in an array of the type. */
static int place_of(const struct model *model, int n)
{
    return ORIGIN + (int)((n / model->count * (model->upper - model->lower) + model->offsets[n % model->count]) / UNIT);
}

static void check_sending(const struct model *model)
{
    int flat[2 * MAP_LIMIT];
    MPI_Sendrecv(numbered + ORIGIN, 2, model->type, 0, 0, flat, 2 * MAP_LIMIT, MPI_INT, 0, 0, MPI_COMM_SELF,
                 MPI_STATUS_IGNORE);
    for (int n = 0; n < 2 * model->count; n++)
        CHECK(flat[n] == place_of(model, n));
}

static int overlaps(const struct model *model)
{
    int found = 0;
    for (int n = 0; n < 2 * model->count; n++)
        found |= target[place_of(model, n)]++;
    for (int n = 0; n < 2 * model->count; n++)
        target[place_of(model, n)] = 0;
    return found;
}

/* The message ends anywhere within two elements. */
static void check_receiving(const struct model *model)
{
    MPI_Status status;
    int length = 1 + random_below(2 * model->count);
    int elements = 0;
    MPI_Sendrecv(numbered + 1, length, MPI_INT, 0, 0, target + ORIGIN, 2, model->type, 0, 0, MPI_COMM_SELF, &status);
    MPI_Get_elements(&status, model->type, &elements);
    CHECK(elements == length);
    for (int n = 0; n < length; n++) {
        CHECK(target[place_of(model, n)] == n + 1);
        target[place_of(model, n)] = 0;
    }
}

/* From one type straight to another. The message is synchronous, so that it has no copy in between. */
static void check_crossing(const struct model *from, const struct model *to, int shift)
{
    MPI_Datatype shifted;
    MPI_Request request;
    int length = from->count * (1 + random_below(2));
    if (length > 2 * to->count || overlaps(to))
        return;
    MPI_Type_create_hindexed_block(1, 1, (MPI_Aint[]){(MPI_Aint)shift * UNIT}, to->type, &shifted);
    MPI_Type_commit(&shifted);
    MPI_Irecv(target + ORIGIN - shift, 2, shifted, 0, 0, MPI_COMM_SELF, &request);
    MPI_Ssend(numbered + ORIGIN, length / from->count, from->type, 0, 0, MPI_COMM_SELF);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    for (int n = 0; n < length; n++) {
        CHECK(target[place_of(to, n)] == place_of(from, n));
        target[place_of(to, n)] = 0;
    }
    MPI_Type_free(&shifted);
}

int main(void)
{
    begin();
    for (int i = 0; i < 2 * ORIGIN; i++)
        numbered[i] = i;
    for (int trial = 0; trial < 3000; trial++) {
        struct model model = random_model(1 + trial % DEPTH);
        MPI_Type_commit(&model.type);
        check_bounds(&model);
        check_sending(&model);
        if (!overlaps(&model))
            check_receiving(&model);
        struct model other = random_model(1);
        MPI_Type_commit(&other.type);
        check_crossing(&model, &model, random_below(3));
        check_crossing(&other, &model, 0);
        MPI_Type_free(&other.type);
        MPI_Type_free(&model.type);
    }
    for (int i = 0; i < 2 * ORIGIN; i++)
        CHECK(target[i] == 0);
    return end();
}

#include "libsmpi/abi/amendments.h"

#include "libsmpi/datatype/datatype.h"

#include <stdlib.h>

static word their_sentinel(struct passage passage, size_t ours, bool of_f08)
{
    word address = 0;
    for (struct sentinel *each = passage.layer->sentinels[USE_STATUS]; each->variable.name; each++)
        if (each->ours == ours && (of_f08 || !address))
            address = variable_address(&each->variable, passage.self) + each->offset;
    return address;
}

/* C has variables that hold the addresses of Fortran's, and those differ by rank. */
static void point_to_sentinels(struct passage passage)
{
    word *pointers = process_variable(passage.self, VARIABLE_F_STATUS_IGNORE);
    *pointers = their_sentinel(passage, offsetof(struct sentinels, status_ignore), false);
    pointers = process_variable(passage.self, VARIABLE_F_STATUSES_IGNORE);
    *pointers = their_sentinel(passage, offsetof(struct sentinels, statuses_ignore), false);
    pointers = process_variable(passage.self, VARIABLE_F08_STATUS_IGNORE);
    *pointers = their_sentinel(passage, offsetof(struct sentinels, status_ignore), true);
    pointers = process_variable(passage.self, VARIABLE_F08_STATUSES_IGNORE);
    *pointers = their_sentinel(passage, offsetof(struct sentinels, statuses_ignore), true);
}

/* It still begins with our own name, since programs take the first word for the vendor's. */
static void name_interface(struct passage passage, const struct row *row)
{
    char *text = (char *)passage.passed[0];
    int *length = (int *)passage.passed[1];
    char *whole = xformat("%.*s, a simulator, through the binary interface of %s", *length, text, passage.layer->name);
    *length = (int)strlen(whole);
    if (row->in_fortran)
        fortran_store_text(text, passage.passed[row->ierror_at + 1], whole);
    else
        memcpy(text, whole, strlen(whole) + 1);
    free(whole);
}

/* It lasts as long as the process. */
static const int *lasting(int value)
{
    static struct map cells;
    int *cell = map_get(&cells, (uint32_t)value + (uint64_t)1);
    if (!cell) {
        cell = xmalloc(sizeof *cell);
        *cell = value;
        map_add(&cells, (uint32_t)value + (uint64_t)1, cell);
    }
    return cell;
}

static void turn_attribute(struct passage passage, const struct row *row)
{
    static const struct {
        int keyval;
        enum family family;
    } CONSTANTS[] = {{MPI_HOST, FAMILY_RANK},
                     {MPI_IO, FAMILY_RANK},
                     {MPI_LASTUSEDCODE, FAMILY_ERROR},
                     {MPI_WIN_CREATE_FLAVOR, FAMILY_FLAVOR},
                     {MPI_WIN_MODEL, FAMILY_MODEL}};
    int keyval = row->in_fortran ? *(const int *)passage.passed[1] : (int)passage.passed[1];
    void *value = (void *)passage.passed[2];
    for (size_t i = 0; i < COUNT_OF(CONSTANTS); i++) {
        if (CONSTANTS[i].keyval != keyval || !*(const int *)passage.passed[3])
            continue;
        const int *ours = row->in_fortran ? value : *(const int **)value;
        int theirs = number_look_up(passage.layer, CONSTANTS[i].family, *ours, TO_THEIRS);
        /* Each keeps its sign, so the upper half of an address-sized integer is right already. */
        if (row->in_fortran)
            *(int *)value = theirs;
        else
            *(const int **)value = lasting(theirs);
    }
}

/* An array's order is the last of its integers. Before that come its distributions, their arguments and its grid. */
static void turn_contents(struct passage passage, const struct row *row)
{
    MPI_Datatype handle =
        row->in_fortran ? handle_from_fortran(*(const int *)passage.passed[0]) : (void *)passage.passed[0];
    bool is_large = row->argument_count - row->in_fortran > 7;
    int *integers = (int *)passage.passed[is_large ? 5 : 4];
    MPI_Count count = 0;
    MPI_Count others = 0;
    int combiner = 0;
    mpi_type_get_envelope_c(datatype_behind(handle), &count, &others, &others, &others, &combiner);
    if (combiner != MPI_COMBINER_SUBARRAY && combiner != MPI_COMBINER_DARRAY)
        return;
    int *order = &integers[count - 1];
    *order = number_look_up(passage.layer, FAMILY_ORDER, *order, TO_THEIRS);
    ptrdiff_t dimensions = combiner == MPI_COMBINER_DARRAY ? integers[2] : 0;
    for (int *each = order - 3 * dimensions; each < order - 2 * dimensions; each++)
        *each = number_look_up(passage.layer, FAMILY_DISTRIBUTION, *each, TO_THEIRS);
}

/* The address is the last argument but one. */
static void turn_detached(struct passage passage, const struct row *row)
{
    if (row->in_fortran)
        return;
    word *address = (word *)passage.passed[row->argument_count - 2];
    *address = word_turned(passage.layer, FAMILY_BUFFER, *address, TO_THEIRS);
}

void amend(struct passage passage, const struct row *row)
{
    switch (row->amendment) {
    case AMEND_INIT:
        point_to_sentinels(passage);
        break;
    case AMEND_VERSION:
        *(int *)passage.passed[0] = passage.layer->version;
        *(int *)passage.passed[1] = passage.layer->subversion;
        break;
    case AMEND_LIBRARY:
        name_interface(passage, row);
        break;
    case AMEND_ATTRIBUTE:
        turn_attribute(passage, row);
        break;
    case AMEND_CONTENTS:
        turn_contents(passage, row);
        break;
    case AMEND_DETACHED:
        turn_detached(passage, row);
        break;
    default:
        break;
    }
}

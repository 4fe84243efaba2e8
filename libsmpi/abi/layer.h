/* libsmpi/abi/layer.h: what a translating layer holds. It is generated from the table of calls and from the facts of
 * one binary interface, and is loaded once for all ranks. It has no code but a stub for each function, which hands
 * that function's row to libsmpi. A row lists the steps that turn the program's arguments into ours, and back.
 *
 * An object that is not predefined has our own handle: its address where the interface has pointers, and its Fortran
 * handle where it has integers. */
#ifndef LIBSMPI_ABI_LAYER_H
#define LIBSMPI_ABI_LAYER_H

#include "libsmpi/api/mpi.h"
#include "libsmpi/loader/launcher.h"
#include "libsmpi/object/dialect.h"
#include "libsmpi/object/object.h"

/* No function of MPI's has an argument that does not travel in one of these. */
typedef uintptr_t word;
enum { ARGUMENT_LIMIT = 14 };

/* Both of the registers that a function may leave its result in. */
struct result {
    word integer;
    double real;
};

/* Constants that may stand in the same place. The members of each are in api/layer_steps.py. */
enum family {
    FAMILY_RANK,
    FAMILY_TAG,
    FAMILY_ERROR,
    FAMILY_KEYVAL,
    FAMILY_THREAD_LEVEL,
    FAMILY_ORDER,
    FAMILY_DISTRIBUTION,
    FAMILY_COMBINER,
    FAMILY_TYPECLASS,
    FAMILY_COMPARISON,
    FAMILY_TOPOLOGY,
    FAMILY_SPLIT,
    FAMILY_LOCK,
    FAMILY_FLAVOR,
    FAMILY_MODEL,
    FAMILY_WHENCE,
    FAMILY_VERBOSITY,
    FAMILY_BINDING,
    FAMILY_SCOPE,
    FAMILY_VARIABLE_CLASS,
    FAMILY_SAFETY,
    FAMILY_SOURCE_ORDER,
    /* Of bits. */
    FAMILY_ASSERTION,
    FAMILY_ACCESS,
    /* Of whole words. */
    FAMILY_BUFFER,
    FAMILY_WEIGHTS,
    FAMILY_DISPLACEMENT,
    FAMILY_ALL_HANDLES,
    FAMILY_COUNT
};

/* In either direction, the first pair that has a value decides. */
struct pairs {
    size_t count;
    const struct pair {
        int64_t theirs, ours;
    } * items;
};

/* One of the interface's. An executable that names it has its own copy, which its libraries then use too. */
struct layer_variable {
    const char *name;
    const void *original;
    const struct program *searched;
    size_t offset; /* of the copy in an image of that program, or 0 */
};

/* The content of a variable whose address is a predefined handle: a `struct object` of this kind. */
enum { OBJECT_OF_LAYER = 0x1a7e5b01 };

struct predefined {
    int32_t integer;
    uint32_t ours;
    struct layer_variable object; /* it has no name if C's handle is the integer too */
};

enum handle_type {
    HANDLE_COMM,
    HANDLE_DATATYPE,
    HANDLE_ERRHANDLER,
    HANDLE_FILE,
    HANDLE_GROUP,
    HANDLE_INFO,
    HANDLE_MESSAGE,
    HANDLE_OP,
    HANDLE_REQUEST,
    HANDLE_SESSION,
    HANDLE_WIN,
    HANDLE_TYPE_COUNT
};

/* The two highest and the seven lowest bits tell the predefined integers of one type apart. */
enum { PLACE_COUNT = 512 };
#define PLACE_OF(integer) (((uint32_t)(integer) << 2 | (uint32_t)(integer) >> 30) % PLACE_COUNT)

/* What Fortran passes by the address of a variable, by the arguments that it may be passed for. */
enum sentinel_use { USE_BUFFER, USE_STATUS, USE_WEIGHTS, USE_ERRCODES, USE_ARGV, USE_COUNT };
enum { SENTINELS_OF_A_USE = 4 };

struct sentinel {
    struct layer_variable variable; /* it has no name after the last one */
    size_t offset;
    size_t ours; /* its offset in our `struct sentinels` */
};

/* The positions of its fields, in ints. */
struct status_layout {
    uint8_t ints, source, tag, error, count, cancelled;
    bool shares_cancelled; /* that is the lowest bit of its int, and the rest are the count's upper bits */
};

struct layer {
    struct dialect dialect;
    const char *name;
    int version, subversion;
    int last_error_code;
    word status_ignore;
    struct status_layout status;
    bool has_integer_handles; /* in C, but for files */
    struct pairs families[FAMILY_COUNT];
    struct sentinel sentinels[USE_COUNT][SENTINELS_OF_A_USE + 1];
    const struct object *objects; /* all the originals lie in `object_bytes` from here */
    size_t object_bytes;
    struct predefined *predefined; /* the first is no handle, and the next two tables have positions in it */
    uint8_t by_place[HANDLE_TYPE_COUNT][PLACE_COUNT];
    uint8_t by_ours[PREDEFINED_HANDLE_LIMIT];
};

/* What an argument holds or points to, and so what `subject` is. */
enum element {
    ELEMENT_NUMBER,   /* a family */
    ELEMENT_WORD,     /* a family */
    ELEMENT_HANDLE,   /* a type of handle */
    ELEMENT_STATUS,   /* none */
    ELEMENT_TEXT,     /* the room that the program has for it */
    ELEMENT_SENTINEL, /* a use */
    ELEMENT_SECTION,  /* a use; the argument is a descriptor, of what may be a sentinel */
};

enum layer_flow { FLOW_BY_VALUE, FLOW_READ, FLOW_WRITTEN, FLOW_BOTH };

/* How the number of elements follows from the argument at `length_at`. */
enum length {
    LENGTH_ONE,
    LENGTH_INT,
    LENGTH_COUNT,
    LENGTH_POINTED, /* to an int, even in C */
    LENGTH_AT_ROOT, /* an int; the root and the communicator follow the array */
    LENGTH_PEERS,   /* of a communicator, like the next two; the buffer is three places before the array */
    LENGTH_SOURCES,
    LENGTH_DESTINATIONS,
};

struct layer_step {
    uint8_t position, element, flow, length, length_at;
    bool in_fortran;
    bool may_be_garbage; /* the call may ignore it */
    bool is_described;   /* the buffers of its call come with descriptors */
    uint16_t subject;
};

enum ending { ENDING_PLAIN, ENDING_ERROR, ENDING_IERROR, ENDING_HANDLE, ENDING_FORTRAN_HANDLE };

/* What a call that has succeeded still needs, beyond its steps. */
enum amendment {
    AMEND_NOTHING,
    AMEND_INIT,
    AMEND_VERSION,
    AMEND_LIBRARY,
    AMEND_ATTRIBUTE,
    AMEND_CONTENTS,
    AMEND_DETACHED
};

/* `given` is what smpi_layer_enter has saved: see `given_argument`. */
struct row;
typedef struct result row_runner(struct row *row, const word given[]);

struct row {
    row_runner *run; /* smpi_layer_start, until the first call */
    struct layer *layer;
    const char *name;     /* of the call; NULL for a function that needs no translation */
    const char *target;   /* the symbol of libsmpi's that does the work */
    row_runner *shortcut; /* the same steps, compiled; or NULL */
    const struct layer_step *steps;
    uint8_t step_count, argument_count, ending, ierror_at, amendment;
    bool in_fortran;
    void *function; /* the target */
};

/* The stubs jump here, with the row in %r11. */
EXPORTED void smpi_layer_enter(void);
EXPORTED row_runner smpi_layer_start;

#endif

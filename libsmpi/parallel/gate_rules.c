#include "libsmpi/parallel/gate_rules.h"

#include "kernel/base/memory.h"

#include <ctype.h>
#include <dlfcn.h>
#include <string.h>

/* Names are separated by spaces, and one that ends in '*' is a prefix. The first row that has a name decides. */
static const struct row {
    struct gate_rule rule;
    const char *names;
} ROWS[] = {
    {{.kind = GATE_NONE},
     "memcpy memmove memset memcmp memchr mempcpy bcmp bzero __memcpy_chk __memmove_chk __memset_chk strlen strnlen "
     "strcmp strncmp strcpy strncpy stpcpy strcat strchr strrchr strstr abs labs llabs div ldiv rand_r "
     "smpi_compare_*"},
    {{GATE_TO_STREAM, -1, false}, "printf vprintf puts putchar __printf_chk __vprintf_chk"},
    {{GATE_TO_STREAM, 0, false}, "fprintf vfprintf fflush __fprintf_chk __vfprintf_chk"},
    {{GATE_TO_STREAM, 1, false}, "fputs fputc putc"},
    {{GATE_TO_STREAM, 3, false}, "fwrite"},
    {{GATE_TO_STREAM, 0, true}, "write"},
    {{.kind = GATE_HOME},
     "MPI_* PMPI_* mpi_* pmpi_* smpi_execute* "
     "malloc calloc realloc reallocarray free posix_memalign aligned_alloc memalign "
     "clock_gettime gettimeofday time clock times getrusage timespec_get rand srand random srandom drand48 erand48 "
     "lrand48 mrand48 srand48 qsort bsearch sprintf snprintf vsnprintf __sprintf_chk __snprintf_chk __vsnprintf_chk "
     "sscanf __isoc99_sscanf __isoc23_sscanf __isoc23_str* ato* str* __str* __ctype_* tolower toupper getenv "
     "secure_getenv getopt* "
     "getpid gethostname sysconf newlocale uselocale freelocale __newlocale __uselocale __freelocale __duplocale "
     "btowc wctob __wctype_l __nl_langinfo_l signal sigaction isatty fileno __libc_start_main __cxa_atexit _Unwind_* "
     "__gcc_personality_v0 _setjmp __sigsetjmp longjmp __longjmp_chk pthread_self pthread_once pthread_mutex* "
     "pthread_key_create __pthread_key_create pthread_getspecific pthread_setspecific"},
};

static const char THREAD_LOCAL_NAMES[] = "__errno_location __tls_get_addr";

static bool lists(const char *names, const char *name)
{
    for (const char *word = names; *word; word += strspn(word, " ")) {
        size_t length = strcspn(word, " ");
        bool is_prefix = word[length - 1] == '*';
        if (strncmp(word, name, length - is_prefix) == 0 && (is_prefix || name[length] == '\0'))
            return true;
        word += length;
    }
    return false;
}

/* libgcc's are named for their operands' count, as __muldc3 is. */
static bool is_arithmetic(const char *name, const void *address)
{
    Dl_info file;
    if (!dladdr(address, &file) || !file.dli_fname)
        return false;
    const char *library = basename(file.dli_fname);
    return lists("libm.so* libm-* libmvec*", library) ||
           (lists("libgcc_s*", library) && isdigit((unsigned char)name[strlen(name) - 1]));
}

struct gate_rule gate_rule_for(const char *name, const void *address, bool own_pointers)
{
    for (const struct row *row = ROWS; row < ROWS + COUNT_OF(ROWS); row++)
        if (lists(row->names, name))
            return row->rule;
    if (lists(THREAD_LOCAL_NAMES, name))
        return (struct gate_rule){.kind = own_pointers ? GATE_NONE : GATE_HOME};
    return (struct gate_rule){.kind = is_arithmetic(name, address) ? GATE_NONE : GATE_IN_TURN};
}

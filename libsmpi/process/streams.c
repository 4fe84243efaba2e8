#include "libsmpi/process/streams.h"

#include "kernel/engine/excursions.h"
#include "libsmpi/process/early_text.h"
#include "libsmpi/process/process.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio_ext.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/uio.h>
#include <unistd.h>

/* Where a stream leads, if not to a descriptor of the rank's own. */
enum { TO_REAL_STREAM = -1, TO_NOTHING = -2, TO_CLOSED = -3 };
/* A longer line is let through in parts. */
enum { LINE_LIMIT = MIB };

struct stream {
    int target;
    ARRAY_OF(char) held; /* the line so far */
};

struct streams {
    struct stream of[STANDARD_STREAMS];
};

static FILE *real[STANDARD_STREAMS];
static bool output_is_terminal, is_ending;

static int target_of(const struct rank *rank, int number)
{
    if (rank->libc && rank->libc->streams)
        return rank->libc->streams->of[number].target;
    return number == STDIN_FILENO && rank_number(rank) > 0 ? TO_NOTHING : TO_REAL_STREAM;
}

static struct stream *own_stream(int number)
{
    struct libc_state *libc = process_libc();
    if (!libc->streams) {
        struct streams *streams = xcalloc(1, sizeof *streams);
        for (int i = 0; i < STANDARD_STREAMS; i++)
            streams->of[i].target = target_of(job.running, i);
        libc->streams = streams;
    }
    return &libc->streams->of[number];
}

static bool write_out(int number, int target, const char *bytes, size_t count)
{
    diag_make_way();
    if (number != STDOUT_FILENO || target != TO_REAL_STREAM)
        fflush(real[STDOUT_FILENO]);
    if (target == TO_REAL_STREAM)
        return fwrite(bytes, 1, count, real[number]) == count;
    for (ssize_t written = 0; count > 0; bytes += written, count -= (size_t)written)
        if ((written = write(target, bytes, count)) < 0)
            return false;
    return true;
}

void streams_let_out(uint64_t turn)
{
    for (struct early_text *text; (text = early_text_take(turn)); free(text))
        write_out(text->stream, TO_REAL_STREAM, text->bytes, text->count);
}

static bool pass_on(int number, int target, const char *bytes, size_t count)
{
    if (count == 0 || target == TO_NOTHING)
        return true;
    struct rank *self = rank_current();
    if (!self || target != TO_REAL_STREAM || is_ending || !excursions_have_earlier_turn(rank_actor(self)))
        return write_out(number, target, bytes, count);
    early_text_keep(excursions_turn_of(rank_actor(self)), number, bytes, count);
    return true;
}

bool streams_are_redirected(const struct rank *rank)
{
    return target_of(rank, STDOUT_FILENO) >= 0 || target_of(rank, STDERR_FILENO) >= 0;
}

static bool release(struct stream *stream, int number)
{
    size_t count = stream->held.count;
    stream->held.count = 0;
    return pass_on(number, stream->target, stream->held.items, count);
}

static void hold(struct stream *stream, const char *bytes, size_t count)
{
    while (stream->held.count + count > stream->held.capacity)
        stream->held.items = memory_grow(stream->held.items, &stream->held.capacity, 1);
    if (count > 0)
        memcpy(stream->held.items + stream->held.count, bytes, count);
    stream->held.count += count;
}

static ssize_t put(int number, const char *bytes, size_t count)
{
    struct rank *self = rank_current();
    int target = self ? target_of(self, number) : TO_REAL_STREAM;
    const char *last_end = memrchr(bytes, '\n', count);
    size_t whole = last_end ? (size_t)(last_end + 1 - bytes) : 0;
    if (!self || target == TO_NOTHING || target == TO_CLOSED ||
        (whole == count && !(self->libc && self->libc->streams)))
        return pass_on(number, target, bytes, count) ? (ssize_t)count : -1;
    struct stream *stream = own_stream(number);
    hold(stream, bytes, whole);
    bool good = whole == 0 || release(stream, number);
    hold(stream, bytes + whole, count - whole);
    if (stream->held.count > LINE_LIMIT)
        good &= release(stream, number);
    return good ? (ssize_t)count : -1;
}

/* Part of a line goes out only where it can mix with no other rank's, or where a person is watching rank 0. */
static bool flush(int number)
{
    struct rank *self = rank_current();
    bool good = true;
    if (self && self->libc && self->libc->streams &&
        (target_of(self, number) != TO_REAL_STREAM || job.rank_count == 1 ||
         (rank_number(self) == 0 && output_is_terminal)))
        good = release(own_stream(number), number);
    return fflush(real[number]) == 0 && good;
}

static ssize_t rank_read(int descriptor, void *bytes, size_t count)
{
    struct rank *self = rank_current();
    int target = self && descriptor == STDIN_FILENO ? target_of(self, STDIN_FILENO) : descriptor;
    if (target == TO_REAL_STREAM) { /* a prompt must be seen before it is answered */
        release(own_stream(STDOUT_FILENO), STDOUT_FILENO);
        release(own_stream(STDERR_FILENO), STDERR_FILENO);
        fflush(real[STDOUT_FILENO]);
    }
    /* What it waits for may be the doing of another of its threads, or a timer may end the wait. */
    if (self && target >= 0 && (rank_has_threads(self) || self->heeds_signals) && !sleep_until_readable(self, target))
        return -1;
    return target == TO_NOTHING ? 0 : read(target == TO_REAL_STREAM ? descriptor : target, bytes, count);
}

static bool is_standard(int descriptor)
{
    return descriptor >= 0 && descriptor < STANDARD_STREAMS && rank_current();
}

static ssize_t rank_write(int descriptor, const void *bytes, size_t count)
{
    if (!is_standard(descriptor) || descriptor == STDIN_FILENO)
        return write(descriptor, bytes, count);
    ssize_t result = put(descriptor, bytes, count);
    return flush(descriptor) ? result : -1;
}

static ssize_t rank_writev(int descriptor, const struct iovec *parts, int count)
{
    if (!is_standard(descriptor))
        return writev(descriptor, parts, count);
    ssize_t total = 0;
    for (int i = 0; i < count; total += (ssize_t)parts[i++].iov_len)
        if (rank_write(descriptor, parts[i].iov_base, parts[i].iov_len) < 0)
            return -1;
    return total;
}

/* Under a real launcher the streams are pipes. A library that saw a file there would buffer, or seek in it. */
static off_t rank_lseek(int descriptor, off_t offset, int origin)
{
    if (!is_standard(descriptor))
        return lseek(descriptor, offset, origin);
    if (descriptor != STDIN_FILENO)
        flush(descriptor);
    int target = target_of(job.running, descriptor);
    if (target >= 0 || (target == TO_REAL_STREAM && descriptor == STDIN_FILENO))
        return lseek(target >= 0 ? target : descriptor, offset, origin);
    errno = ESPIPE;
    return -1;
}

static int rank_fstat(int descriptor, struct stat *status)
{
    int target = is_standard(descriptor) ? target_of(job.running, descriptor) : descriptor;
    int result = fstat(target >= 0 ? target : descriptor, status);
    if (result == 0 && target < 0 && S_ISREG(status->st_mode))
        *status = (struct stat){.st_mode = S_IFIFO | S_IRUSR | S_IWUSR, .st_nlink = 1, .st_blksize = PAGE_BYTES};
    return result;
}

static ssize_t read_stream(void *number, char *bytes, size_t count)
{
    return rank_read((int)(intptr_t)number, bytes, count);
}

static ssize_t write_stream(void *number, const char *bytes, size_t count)
{
    return put((int)(intptr_t)number, bytes, count) < 0 ? 0 : (ssize_t)count;
}

static int seek_stream(void *number, off64_t *offset, int origin)
{
    *offset = rank_lseek((int)(intptr_t)number, *offset, origin);
    return *offset < 0 ? -1 : 0;
}

static FILE *open_stream(int number)
{
    cookie_io_functions_t functions = {read_stream, write_stream, seek_stream, NULL};
    FILE *file = fopencookie((void *)(intptr_t)number, number == STDIN_FILENO ? "r" : "w", functions);
    if (!file)
        memory_exhausted(sizeof *file);
    file->_fileno = number; /* for fileno alone */
    if (number != STDIN_FILENO)
        setvbuf(file, NULL, _IONBF, 0);
    return file;
}

/* A rank needs an input of its own only if it may come to read something from it. */
FILE *streams_input_of(const struct rank *rank)
{
    static FILE *empty;
    static bool can_redirect;
    static const struct program *last_program;
    if (!empty)
        empty = open_stream(STDIN_FILENO);
    if (rank_program(rank) != last_program) {
        last_program = rank_program(rank);
        can_redirect = program_imports("freopen") || program_imports("freopen64") || program_imports("dup2");
    }
    return rank_number(rank) == 0 || can_redirect ? open_stream(STDIN_FILENO) : empty;
}

static void flush_real_streams(bool at_end)
{
    is_ending |= at_end;
    if (at_end && job.engine.excursions && job.thread_pointer)
        streams_let_out(job.running ? excursions_turn_of(rank_actor(job.running)) : NO_TURN);
    for (uint32_t i = 0; at_end && job.thread_pointer && i < job.rank_count; i++)
        for (int number = STDOUT_FILENO; job.ranks[i].libc && job.ranks[i].libc->streams && number < STANDARD_STREAMS;
             number++)
            release(&job.ranks[i].libc->streams->of[number], number);
    fflush(real[STDOUT_FILENO]);
}

bool streams_finish(void)
{
    flush_real_streams(true);
    return !ferror(real[STDOUT_FILENO]);
}

void streams_prepare(void)
{
    real[STDOUT_FILENO] = stdout;
    real[STDERR_FILENO] = stderr;
    output_is_terminal = isatty(STDOUT_FILENO);
    diag_set_stream(stderr);
    diag_set_output(flush_real_streams);
    stdout = open_stream(STDOUT_FILENO);
    stderr = open_stream(STDERR_FILENO);
}

static void redirect(int number, int target)
{
    struct stream *stream = own_stream(number);
    release(stream, number);
    if (stream->target >= 0)
        close(stream->target);
    stream->target = target;
}

void streams_close(struct rank *self)
{
    for (int number = 0; number < STANDARD_STREAMS; number++)
        if (target_of(self, number) >= 0)
            redirect(number, TO_CLOSED);
}

/* A new descriptor for where the running rank's `descriptor` leads. */
static int duplicate(int descriptor, int command)
{
    int target = is_standard(descriptor) ? target_of(job.running, descriptor) : descriptor;
    if (target == TO_NOTHING)
        return open("/dev/null", O_RDWR | O_CLOEXEC);
    return fcntl(target == TO_REAL_STREAM ? descriptor : target, command, STANDARD_STREAMS);
}

static int rank_dup(int descriptor)
{
    return is_standard(descriptor) ? duplicate(descriptor, F_DUPFD) : dup(descriptor);
}

static int rank_dup3(int from, int to, int flags)
{
    if (!is_standard(to))
        return dup3(is_standard(from) && target_of(job.running, from) >= 0 ? target_of(job.running, from) : from, to,
                    flags);
    int target = duplicate(from, F_DUPFD_CLOEXEC);
    if (target < 0)
        return -1;
    redirect(to, target);
    return to;
}

static int rank_dup2(int from, int to)
{
    return from == to ? dup2(from, to) : rank_dup3(from, to, 0);
}

static int rank_close(int descriptor)
{
    if (!is_standard(descriptor))
        return close(descriptor);
    redirect(descriptor, TO_CLOSED);
    return 0;
}

/* 0 to 2, or -1 for another file. */
static int number_of(const FILE *file)
{
    return file == stdin ? STDIN_FILENO : file == stdout ? STDOUT_FILENO : file == stderr ? STDERR_FILENO : -1;
}

static FILE *rank_freopen(const char *path, const char *mode, FILE *file)
{
    int number = number_of(file);
    if (number < 0)
        return freopen(path, mode, file);
    FILE *opened = path ? fopen(path, mode) : NULL;
    if (!opened)
        return path ? NULL : file;
    __fpurge(file);
    clearerr(file);
    /* Silencing all ranks but one is common, and should not cost each a descriptor. */
    if (rank_current() && strcmp(path, "/dev/null") == 0)
        redirect(number, TO_NOTHING);
    else
        rank_dup2(fileno(opened), number);
    fclose(opened);
    return file;
}

static int rank_fflush(FILE *file)
{
    if (number_of(file) > STDIN_FILENO)
        return flush(number_of(file)) ? 0 : EOF;
    if (!file)
        flush(STDOUT_FILENO);
    return fflush(file);
}

static int rank_fclose(FILE *file)
{
    if (number_of(file) < 0)
        return fclose(file);
    int result = file == stdin ? 0 : rank_fflush(file);
    rank_close(number_of(file));
    return result;
}

/* A buffer in a stream that all ranks write to would mix their text. */
static int rank_setvbuf(FILE *file, char *buffer, int mode, size_t bytes)
{
    return number_of(file) > STDIN_FILENO ? 0 : setvbuf(file, buffer, mode, bytes);
}

static void rank_setbuffer(FILE *file, char *buffer, size_t bytes)
{
    rank_setvbuf(file, buffer, buffer ? _IOFBF : _IONBF, bytes);
}

static void rank_setbuf(FILE *file, char *buffer)
{
    rank_setbuffer(file, buffer, BUFSIZ);
}

static void rank_setlinebuf(FILE *file)
{
    rank_setvbuf(file, NULL, _IOLBF, 0);
}

void streams_lend(struct rank *self, int saved[STANDARD_STREAMS])
{
    fflush(real[STDOUT_FILENO]);
    for (int number = 0; number < STANDARD_STREAMS; number++) {
        int target = target_of(self, number);
        if (saved)
            saved[number] = target == TO_REAL_STREAM ? -1 : fcntl(number, F_DUPFD_CLOEXEC, STANDARD_STREAMS);
        int lent = target < 0 && target != TO_REAL_STREAM ? open("/dev/null", O_RDWR | O_CLOEXEC) : target;
        if (lent >= 0)
            dup2(lent, number);
        if (lent != target)
            close(lent);
    }
}

void streams_take_back(const int saved[STANDARD_STREAMS])
{
    int own_errno = errno;
    for (int number = 0; number < STANDARD_STREAMS; number++) {
        if (saved[number] >= 0) {
            dup2(saved[number], number);
            close(saved[number]);
        }
    }
    errno = own_errno;
}

/* clang-format off */
const struct replacement stream_replacements[] = {
    REPLACE_BY_NAME(read), REPLACE(__read_chk, rank_read), REPLACE_BY_NAME(write), REPLACE_BY_NAME(writev),
    REPLACE_BY_NAME(lseek), REPLACE(lseek64, rank_lseek), REPLACE_BY_NAME(fstat), REPLACE(fstat64, rank_fstat),
    REPLACE_BY_NAME(dup), REPLACE_BY_NAME(dup2), REPLACE_BY_NAME(dup3), REPLACE_BY_NAME(close),
    REPLACE_BY_NAME(freopen), REPLACE(freopen64, rank_freopen), REPLACE_BY_NAME(fclose),
    REPLACE_BY_NAME(fflush), REPLACE(fflush_unlocked, rank_fflush),
    REPLACE_BY_NAME(setvbuf), REPLACE_BY_NAME(setbuffer), REPLACE_BY_NAME(setbuf), REPLACE_BY_NAME(setlinebuf),
    {0},
};
/* clang-format on */

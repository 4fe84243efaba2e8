#include "libsmpi/io/real_access.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

enum { WINDOW_BYTES = 256 * KIB, WIDEST_GAP = 4 * KIB, MOST_PIECES = 4096 };

struct piece {
    int64_t offset;
    size_t bytes;
};

/* Nothing yields while a batch is in use, so one serves all the ranks. */
static struct batch {
    const struct real_access *access;
    struct footprint *footprint;
    int64_t limit;    /* where a read must stop */
    int64_t last_end; /* of the latest run */
    char *packed;     /* the bytes of the first piece */
    int error;
    size_t count;
    struct piece pieces[MOST_PIECES];
    char window[WINDOW_BYTES];
} * batch;

/* What lies beyond the end of the file reads as zeros. */
static void move(enum drive_way way, char *data, size_t bytes, int64_t offset)
{
    const struct real_file *file = batch->access->file;
    while (bytes > 0 && !batch->error) {
        ssize_t moved = way == DRIVE_READ ? pread(file->descriptor, data, bytes, offset)
                                          : pwrite(file->descriptor, data, bytes, offset);
        if (moved == 0 && way == DRIVE_READ) {
            memset(data, 0, bytes);
            return;
        }
        if (moved > 0) {
            data += moved;
            offset += moved;
            bytes -= (size_t)moved;
        } else if (moved == 0 || errno != EINTR) {
            batch->error = real_file_raise(way == DRIVE_READ ? "read" : "write", file->path);
        }
    }
}

static void move_through_window(void)
{
    bool reads = batch->access->way == DRIVE_READ;
    int64_t first = batch->pieces[0].offset;
    const struct piece *last = &batch->pieces[batch->count - 1];
    size_t bytes = (size_t)(last->offset - first) + last->bytes;
    move(DRIVE_READ, batch->window, bytes, first);
    for (const struct piece *piece = batch->pieces; piece <= last; piece++) {
        char *place = batch->window + (piece->offset - first);
        memcpy(reads ? batch->packed : place, reads ? place : batch->packed, piece->bytes);
        batch->packed += piece->bytes;
    }
    if (!reads)
        move(DRIVE_WRITE, batch->window, bytes, first);
}

static void flush(void)
{
    if (batch->count > 1) {
        move_through_window();
    } else if (batch->count == 1) {
        move(batch->access->way, batch->packed, batch->pieces[0].bytes, batch->pieces[0].offset);
        batch->packed += batch->pieces[0].bytes;
    }
    batch->count = 0;
}

static void add_piece(struct piece piece)
{
    int64_t gap = piece.offset - batch->last_end;
    bool fits = piece.offset + (int64_t)piece.bytes - batch->pieces[0].offset <= WINDOW_BYTES;
    if (batch->count > 0 && gap == 0 && (fits || batch->count == 1)) {
        batch->pieces[batch->count - 1].bytes += piece.bytes;
        return;
    }
    if (gap < 0 || gap > WIDEST_GAP || !fits || batch->count == MOST_PIECES || !batch->access->file->can_read)
        flush();
    batch->pieces[batch->count++] = piece;
}

static bool take_run(void *context, int64_t offset, size_t bytes)
{
    (void)context;
    if (offset >= batch->limit)
        return false;
    size_t taken = bytes < (size_t)(batch->limit - offset) ? bytes : (size_t)(batch->limit - offset);
    if (batch->packed)
        add_piece((struct piece){offset, taken});
    struct footprint *footprint = batch->footprint;
    footprint->pieces += offset != batch->last_end;
    batch->last_end = offset + (int64_t)taken;
    if (footprint->bytes == 0 || offset < footprint->first)
        footprint->first = offset;
    if (batch->last_end > footprint->end)
        footprint->end = batch->last_end;
    footprint->bytes += (double)taken;
    return taken == bytes && !batch->error;
}

int real_access_perform(struct rank *self, const struct real_access *access, struct footprint *footprint)
{
    bool reads = access->way == DRIVE_READ;
    real_file_await_turn(self);
    int64_t limit = reads && access->file->is_regular ? real_file_size(self, access->file) : INT64_MAX;
    if (!batch)
        batch = xcalloc(1, sizeof *batch);
    *footprint = (struct footprint){0};
    batch->access = access;
    batch->footprint = footprint;
    batch->limit = limit;
    batch->last_end = -1;
    batch->packed = access->packed;
    batch->error = MPI_SUCCESS;
    file_view_visit(access->view, access->position, access->bytes, take_run, NULL);
    flush();
    return reads || access->packed ? batch->error : real_file_resize(self, access->file, footprint->end, false);
}

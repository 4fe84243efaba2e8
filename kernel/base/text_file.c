#include "kernel/base/text_file.h"

#include "kernel/base/memory.h"

#include <errno.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum { SIZE_LIMIT = 512 * MIB, SNIFFED_BYTES = 4 * KIB };

struct bytes {
    char *start;
    size_t length;
};

static const struct {
    const char *mark;
    size_t length;
    const char *encoding;
} byte_order_marks[] = {
    {"\xff\xfe\0\0", 4, "UTF-32LE"}, {"\0\0\xfe\xff", 4, "UTF-32BE"}, {"\xff\xfe", 2, "UTF-16LE"},
    {"\xfe\xff", 2, "UTF-16BE"},     {"\xef\xbb\xbf", 3, "UTF-8"},
};

/* Returns 0 or an errno value. */
static int read_all(FILE *file, struct bytes *content)
{
    static const char run_of_nuls[8] = {0};
    struct stat status;
    if (fstat(fileno(file), &status) == 0 && status.st_size > SIZE_LIMIT)
        return EFBIG;
    size_t capacity = SNIFFED_BYTES / 2;
    do {
        content->start = memory_grow(content->start, &capacity, 1);
        content->length += fread(content->start + content->length, 1, capacity - content->length, file);
        if (content->length > SIZE_LIMIT)
            return EFBIG;
        /* No encoding of text has these, and an endless device should not be read to the limit. */
        if (capacity == SNIFFED_BYTES && memmem(content->start, content->length, run_of_nuls, sizeof run_of_nuls))
            return EILSEQ;
    } while (content->length == capacity);
    content->start[content->length] = '\0';
    return ferror(file) ? errno : 0;
}

/* Skips a byte-order mark. Without one, the first character (ASCII, in every format we read) gives UTF-16 away. */
static const char *detect_encoding(struct bytes *content)
{
    for (size_t i = 0; i < COUNT_OF(byte_order_marks); i++) {
        size_t length = byte_order_marks[i].length;
        if (content->length >= length && memcmp(content->start, byte_order_marks[i].mark, length) == 0) {
            content->start += length;
            content->length -= length;
            return byte_order_marks[i].encoding;
        }
    }
    if (content->length >= 2 && !content->start[0] != !content->start[1])
        return content->start[0] ? "UTF-16LE" : "UTF-16BE";
    return "UTF-8";
}

/* NULL if the bytes are not text in that encoding. */
static char *to_utf8(struct bytes content, const char *encoding)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if (converter == (iconv_t)-1)
        return NULL;
    size_t room = 2 * content.length;
    char *text = xmalloc(room + 1);
    char *end = text;
    size_t outcome = iconv(converter, &content.start, &content.length, &end, &room);
    iconv_close(converter);
    *end = '\0';
    if (outcome == (size_t)-1 || text + strlen(text) != end) {
        free(text);
        return NULL;
    }
    return text;
}

/* Windows and old Macs end lines otherwise, and text pasted from a page brings no-break spaces. */
static void normalise_blanks(char *text)
{
    char *out = text + strcspn(text, "\r\xc2");
    for (const char *in = out; *in; in++) {
        if (in[0] == '\xc2' && in[1] == '\xa0') {
            *out++ = ' ';
            in++;
        } else if (in[0] != '\r') {
            *out++ = *in;
        } else if (in[1] != '\n') {
            *out++ = '\n';
        }
    }
    *out = '\0';
}

static bool is_ascii(struct bytes content)
{
    size_t i = 0;
    while (i < content.length && content.start[i] > 0 && content.start[i] < 0x7f)
        i++;
    return i == content.length;
}

/* Large files are written by programs, in ASCII, which needs no second copy. So the result may be `content` itself. */
static char *decode(struct bytes content)
{
    char *text = is_ascii(content) ? content.start : NULL;
    const char *encoding = detect_encoding(&content);
    if (!text)
        text = to_utf8(content, encoding);
    if (!text && strcmp(encoding, "UTF-8") == 0)
        text = to_utf8(content, "ISO-8859-1");
    if (text)
        normalise_blanks(text);
    return text;
}

char *text_file_read(const char *path, const char *role)
{
    struct place place = {path, 0};
    struct bytes content = {0};
    FILE *file = fopen(path, "rbe");
    int failure = file ? read_all(file, &content) : errno;
    if (file)
        fclose(file);
    char *text = failure || !content.start ? NULL : decode(content);
    if (text != content.start)
        free(content.start);
    if (failure == EFBIG)
        diag_error(place, "this %s is over the limit of %d MiB; check that it is the right file", role,
                   SIZE_LIMIT / MIB);
    else if (failure && failure != EILSEQ)
        diag_error(place, "cannot read this %s: %s; check the path", role, strerror(failure));
    else if (!text)
        diag_error(place, "this %s is not text (it may be compressed or cut short); save it as plain UTF-8", role);
    return text;
}

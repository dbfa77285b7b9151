/* Opens a file, a pipe or an editor's copy, and spools what cannot be read twice. */
#include "base/bytes.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#endif

enum { LARGEST_HEAD = 1 << 20 };

FILE *bytes_scratch_file(void) {
#ifdef _WIN32
    /* tmpfile would use the drive's root, where users may not write. */
    char *path = _tempnam(NULL, "partc");
    FILE *file = path ? fopen(path, "w+bTD") : NULL;
    free(path);
    return file;
#else
    return tmpfile();
#endif
}

static bool fail(struct bytes *bytes, int cause) {
    bytes->failed = true;
    /* A wrong name inside another file is that file's fault. */
    (bytes->wanted_at.source ? diagnose_error : diagnose_system_fault)(
        bytes->context, bytes->wanted_at, N_("cannot read '%s': %s"), bytes->name,
        message_for_errno(cause));
    return false;
}

static void close_file(FILE **file) {
    if (*file && *file != stdin)
        fclose(*file);
    *file = NULL;
}

/* Windows numbers no files, so there the names must agree. */
static bool is_same_file(const char *path, const struct stat *status, const char *other_path) {
    struct stat other;
    return strcmp(path, other_path) == 0 ||
           (status && status->st_ino && stat(other_path, &other) == 0 &&
            status->st_ino == other.st_ino && status->st_dev == other.st_dev);
}

bool bytes_same_ordinary_file(const char *path, const char *other_path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode) &&
           is_same_file(path, &status, other_path);
}

static bool take_from_editor(struct bytes *bytes, const char *path, const struct stat *status) {
    const struct open_file *file = bytes->context->open_files;
    while (file && !is_same_file(path, status, file->path))
        file = file->next;
    if (!file)
        return false;
    buffer_add(&bytes->head, "\xEF\xBB\xBF"); /* the mark of UTF-8, so that nothing is guessed */
    buffer_add(&bytes->head, file->text);
    bytes->size = bytes->head.length;
    return true;
}

bool bytes_open(struct bytes *bytes, const char *path) {
    struct stat status;
    bool is_input = strcmp(path, "-") == 0;
    bool exists = !is_input && stat(path, &status) == 0;
    if (take_from_editor(bytes, path, exists ? &status : NULL))
        return true;
    if (exists && S_ISDIR(status.st_mode))
        return fail(bytes, EISDIR);
    if (bytes->context->open_files && (is_input || (exists && !S_ISREG(status.st_mode))))
        return fail(bytes, ESPIPE);
    FILE *file = is_input ? stdin : fopen(path, "rb");
    if (!file)
        return fail(bytes, errno);
#ifdef _WIN32
    _setmode(_fileno(file), _O_BINARY);
#endif
    off_t start = fstat(fileno(file), &status) == 0 && S_ISREG(status.st_mode) ? ftello(file) : -1;
    if (start < 0 || start > status.st_size) {
        bytes->pipe = file;
        return true;
    }
    bytes->rest = file;
    bytes->rest_start = (uint64_t)start;
    bytes->size = (uint64_t)(status.st_size - start);
    return true;
}

static void keep(struct bytes *bytes, const char *fresh, size_t count) {
    bytes->size += count;
    if (bytes->size > bytes->context->limits[LIMIT_FILE]) {
        bytes->failed = !diagnose_limit(bytes->context, bytes->wanted_at, LIMIT_FILE);
    } else if (bytes->size <= LARGEST_HEAD) {
        buffer_add_bytes(&bytes->head, fresh, count);
    } else {
        bytes->rest = bytes->rest ? bytes->rest : bytes_scratch_file();
        if (!bytes->rest || fseeko(bytes->rest, 0, SEEK_END) != 0 ||
            fwrite(fresh, 1, count, bytes->rest) != count || fflush(bytes->rest) != 0)
            bytes->failed = !diagnose_system_fault(bytes->context, NOWHERE,
                                                   "cannot keep '%s' in a temporary file: %s",
                                                   bytes->name, message_for_errno(errno));
    }
}

/* Reads from the head, the file or the pipe, whichever holds `position`, and no further. */
static size_t read_some(struct bytes *bytes, uint64_t position, char *into, size_t count) {
    if (position < bytes->head.length) {
        size_t left = bytes->head.length - (size_t)position;
        memcpy(into, bytes->head.text + position, count < left ? count : left);
        return count < left ? count : left;
    }
    FILE *file = position >= bytes->size && bytes->pipe ? bytes->pipe : bytes->rest;
    if (!file)
        return 0;
    off_t place = (off_t)(bytes->rest_start + position - bytes->head.length);
    bool is_placed = file == bytes->pipe || fseeko(file, place, SEEK_SET) == 0;
    size_t got = is_placed ? fread(into, 1, count, file) : 0;
    if (!is_placed || ferror(file))
        return fail(bytes, errno);
    if (file == bytes->pipe) {
        keep(bytes, into, got);
        if (got < count)
            close_file(&bytes->pipe);
    }
    return got;
}

size_t bytes_read(struct bytes *bytes, uint64_t position, char *into, size_t count) {
    size_t total = 0;
    for (size_t got = 1; got > 0 && total < count && !bytes->failed; total += got)
        got = read_some(bytes, position + total, into + total, count - total);
    return bytes->failed ? 0 : total;
}

void bytes_close(struct bytes *bytes) {
    close_file(&bytes->rest);
    close_file(&bytes->pipe);
}

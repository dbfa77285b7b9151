/* Writes beside the target and renames, or holds the text back for a device. */
#include "base/output.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/bytes.h"
#include "base/encoding.h"
#include "base/path.h"
#include "base/spelling.h"

#ifdef _WIN32
#include <io.h>
#include <windows.h>
#else
#define O_BINARY 0
#endif

/* Text for a device waits in memory up to this size, and in a scratch file beyond it. */
enum { MOST_HELD = 256 * 1024 };
enum { MOST_LINKS = 40, MOST_ATTEMPTS = 100, LONGEST_PATH = 4096 };

struct output {
    struct context *context;
    struct arena *arena; /* of the buffers; NULL once it has ended */
    const char *name;
    struct output_form form;
    struct converter converter;
    struct buffer held, spare;
    size_t flushed; /* bytes that have left `held` */
    bool failed, is_raw;
    int unreported; /* the errno of a silent failure */

    struct buffer *memory; /* takes the text, in place of any file */
    FILE *file;            /* takes the text until the commit */
    FILE *device;          /* takes it at the commit; NULL for an ordinary file */
    const char *path, *temporary_path;
};

void output_report_failure(struct context *context, const char *name) {
    if (errno == EPIPE)
        diagnose_system_fault(context, NOWHERE,
                              "the pipe closed before all was written; what it took is incomplete");
    else
        diagnose_system_fault(context, NOWHERE, "cannot write to '%s': %s", name,
                              message_for_errno(errno));
}

static bool fail(struct output *output) {
    if (!output->failed)
        output_report_failure(output->context, output->name);
    output->failed = true;
    return false;
}

#ifdef _WIN32
static const char *follow_links(struct arena *arena, const char *path) {
    (void)arena;
    return path;
}

static void copy_access(int descriptor, const struct stat *old) {
    (void)descriptor, (void)old;
}

static bool is_device(const char *path, const struct stat *old) {
    return same_word(path, "nul") || (old && !S_ISREG(old->st_mode));
}

static bool replace_file(const char *from, const char *to) {
    errno = EACCES;
    return MoveFileExA(from, to, MOVEFILE_REPLACE_EXISTING);
}
#else
/* The link stays, and the file that it names is replaced, even if that does not exist yet. */
static const char *follow_links(struct arena *arena, const char *path) {
    char target[LONGEST_PATH];
    for (int i = 0; i < MOST_LINKS; i++) {
        ssize_t length = readlink(path, target, sizeof target);
        if (length <= 0)
            break;
        path = arena_format(arena, "%.*s%.*s", target[0] == '/' ? 0 : path_folder_length(path),
                            path, (int)length, target);
    }
    return path;
}

/* As far as the file system and the user's rights allow. */
static void copy_access(int descriptor, const struct stat *old) {
    bool has_group = fchown(descriptor, old->st_uid, old->st_gid) == 0 ||
                     fchown(descriptor, (uid_t)-1, old->st_gid) == 0;
    fchmod(descriptor, old->st_mode & (has_group ? 07777 : 0777));
}

static bool is_device(const char *path, const struct stat *old) {
    return strncmp(path, "/dev/fd/", strlen("/dev/fd/")) == 0 || strcmp(path, "/dev/stderr") == 0 ||
           (old && !S_ISREG(old->st_mode));
}

static bool replace_file(const char *from, const char *to) {
    return rename(from, to) == 0;
}
#endif

static bool open_beside(struct output *output, const char *path, const struct stat *old) {
    struct arena *arena = output->context->arena;
    if (old && access(path, W_OK) != 0)
        return false;
    output->path = path = follow_links(arena, path);
    for (int attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
        const char *name = arena_format(arena, "%.*s.partc-%ld-%d.tmp", path_folder_length(path),
                                        path, (long)getpid(), attempt);
        int descriptor = open(name, O_WRONLY | O_CREAT | O_EXCL | O_BINARY, old ? 0600 : 0666);
        if (descriptor < 0 && errno == EEXIST)
            continue;
        if (descriptor < 0)
            return false;
        output->temporary_path = name;
        if (old)
            copy_access(descriptor, old);
        output->file = fdopen(descriptor, "wb");
        return output->file != NULL;
    }
    return false;
}

static bool open_target(struct output *output, const char *path) {
    if (!path || strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0) {
        output->name = "<stdout>";
        output->device = stdout;
#ifdef _WIN32
        fflush(stdout);
        _setmode(_fileno(stdout), _O_BINARY);
#endif
        return true;
    }
    struct stat status;
    const struct stat *old = stat(path, &status) == 0 ? &status : NULL;
    if (is_device(path, old))
        return (output->device = fopen(path, "ab")) != NULL;
    return (old || errno == ENOENT) && open_beside(output, path, old);
}

struct output *output_open(struct context *context, const char *path, struct output_form form) {
    struct output *output = NEW(context->arena, struct output);
    struct arena *arena = arena_create_like(context->arena);
    *output =
        (struct output){context, arena, path, form, .held.arena = arena, .spare.arena = arena};
    if (form.line_end && strcmp(form.line_end, "\n") == 0)
        output->form.line_end = NULL;
    bool converts = form.encoding && *form.encoding && !same_word(form.encoding, "UTF-8");
    if (converts && !converter_open(&output->converter, form.encoding, true))
        diagnose_error(context, NOWHERE, "cannot write the encoding '%s'; check its spelling",
                       form.encoding);
    else if (open_target(output, path) || fail(output))
        return output;
    output_abandon(output);
    return NULL;
}

struct output *output_open_memory(struct context *context, struct buffer *text) {
    struct output *output = NEW(context->arena, struct output);
    *output = (struct output){.context = context, .memory = text};
    return output;
}

const char *output_temporary_path(const struct output *output) {
    return output->temporary_path;
}

static bool put(FILE *file, const char *bytes, size_t count) {
    return count == 0 || fwrite(bytes, 1, count, file) == count;
}

static void add_with_line_ends(struct buffer *out, const char *text, size_t length,
                               const char *line_end) {
    const char *end = text + length;
    size_t end_length = strlen(line_end);
    for (const char *stop; (stop = memchr(text, '\n', (size_t)(end - text))); text = stop + 1) {
        size_t count = (size_t)(stop - text);
        char *room = buffer_room(out, count + end_length);
        memcpy(room, text, count);
        for (size_t i = 0; i < end_length; i++)
            room[count + i] = line_end[i];
        buffer_set_length(out, out->length + count + end_length);
    }
    buffer_add_bytes(out, text, (size_t)(end - text));
}

bool output_write_silently(struct output *output, const char *text, size_t length) {
    if (output->failed || output->unreported || length == 0)
        return !output->failed && !output->unreported;
    if (output->memory) {
        buffer_add_bytes(output->memory, text, length);
        return true;
    }
    struct buffer *held = &output->held;
    bool converts = output->converter.is_open && !output->is_raw;
    struct buffer *lines = converts ? &output->spare : held;
    if (output->form.line_end && !output->is_raw)
        add_with_line_ends(lines, text, length, output->form.line_end);
    else
        buffer_add_bytes(lines, text, length);
    if (converts) {
        converter_run(&output->converter, lines->text, lines->length, false, held);
        buffer_set_length(lines, 0);
    }
    if (held->length < MOST_HELD)
        return true;
    output->file = output->file ? output->file : bytes_scratch_file();
    bool ok = output->file && put(output->file, held->text, held->length);
    if (!ok)
        output->unreported = errno ? errno : EIO;
    output->flushed += held->length;
    buffer_set_length(held, 0);
    return ok;
}

size_t output_size(const struct output *output) {
    return output->memory ? output->memory->length : output->flushed + output->held.length;
}

bool output_write(struct output *output, const char *text, size_t length) {
    if (output_write_silently(output, text, length))
        return true;
    errno = output->unreported;
    return fail(output);
}

void output_restart(struct output *output, bool is_raw) {
    output->is_raw = is_raw;
    output->flushed = 0;
    buffer_set_length(output->memory ? output->memory : &output->held, 0);
    if (output->file && ftell(output->file) != 0 &&
        (fseek(output->file, 0, SEEK_SET) != 0 || ftruncate(fileno(output->file), 0) != 0))
        output->unreported = errno;
}

static bool copy_to_device(struct output *output) {
    if (output->file) {
        char *piece = buffer_room(&output->spare, MOST_HELD);
        if (fflush(output->file) != 0 || fseek(output->file, 0, SEEK_SET) != 0)
            return false;
        for (size_t count; (count = fread(piece, 1, MOST_HELD, output->file));)
            if (!put(output->device, piece, count))
                return false;
        if (ferror(output->file))
            return false;
    }
    return put(output->device, output->held.text, output->held.length) &&
           fflush(output->device) == 0;
}

static bool replace_old_file(struct output *output) {
    FILE *file = output->file;
    if (!put(file, output->held.text, output->held.length))
        return false;
    output->file = NULL;
    if (fclose(file) != 0 || !replace_file(output->temporary_path, output->path))
        return false;
    output->temporary_path = NULL;
    return true;
}

bool output_commit(struct output *output) {
    if (output->memory)
        return true;
    /* The empty write reports a failure that has been silent so far. */
    bool ok =
        output_write(output, "", 0) &&
        ((output->device ? copy_to_device(output) : replace_old_file(output)) || fail(output));
    output_abandon(output);
    return ok;
}

void output_abandon(struct output *output) {
    if (!output || !output->arena)
        return;
    if (output->file)
        fclose(output->file);
    if (output->device && output->device != stdout)
        fclose(output->device);
    if (output->temporary_path)
        unlink(output->temporary_path);
    converter_close(&output->converter);
    arena_destroy(output->arena);
    *output = (struct output){.failed = true};
}

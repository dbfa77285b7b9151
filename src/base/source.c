/* A whole file is a stream read to its end, so the two cannot disagree. Each piece goes from bytes
 * to whole lines, to UTF-8, to clean text. Plain ASCII is looked at once and never copied. */
#include "base/source.h"

#include <string.h>

#include "base/bytes.h"
#include "base/encoding.h"
#include "base/lines.h"
#include "base/path.h"
#include "base/spelling.h"

enum { PIECE_SIZE = 64 * 1024, START_SIZE = 4096 };

/* The guess stops reading ahead at this many bytes beyond ASCII, or after this many pieces. */
enum { ENOUGH_EVIDENCE = 4096, MOST_PIECES_WEIGHED = 16 };

struct source_stream {
    struct context *context;
    struct arena *arena; /* its own */
    struct bytes bytes;
    uint64_t start, position;
    bool failed;

    const char *encoding; /* NULL while all has been ASCII */
    struct converter converter;
    bool is_wide; /* converted as it is read, since its line ends are not single bytes */

    struct buffer text, spare;
    struct buffer unfinished; /* the start of the next piece's first line */
    struct line_cleaner cleaner;
    struct source *piece;
};

struct source *source_wrap(struct arena *arena, const char *name, const char *text, size_t length) {
    struct source *source = NEW(arena, struct source);
    *source = (struct source){.name = name, .text = text, .length = length};
    return source;
}

char *source_path_beside(struct arena *arena, const char *beside, const char *name) {
    bool is_absolute = name[0] == '/' || name[0] == '\\' || (name[0] && name[1] == ':');
    int folder = is_absolute ? 0 : path_folder_length(beside);
    bool looks_like_input = folder == 0 && strcmp(name, "-") == 0;
    char *path = arena_format(arena, "%.*s%s", folder, beside, looks_like_input ? "./-" : name);
    /* A file written on Windows works everywhere. */
    for (char *slash = path + folder; (slash = strchr(slash, '\\'));)
        *slash = '/';
    return path;
}

static struct span whole_file(const struct source_stream *stream) {
    return (struct span){.source = stream->piece};
}

static bool use_encoding(struct source_stream *stream, const char *encoding) {
    stream->encoding = encoding;
    if (same_word(encoding, "UTF-8"))
        return true;
    if (!converter_open(&stream->converter, encoding, false))
        return diagnose_system_fault(stream->context, NOWHERE,
                                     "unknown encoding '%s'; usual ones are UTF-8, UTF-16, GBK, "
                                     "Windows-1251 and Windows-1252",
                                     encoding);
    buffer_set_length(&stream->spare, 0);
    converter_run(&stream->converter, "\n\n\n\n", 4, false, &stream->spare);
    stream->is_wide = strcmp(buffer_text(&stream->spare), "\n\n\n\n") != 0;
    return true;
}

static bool refuse_document(struct source_stream *stream, const char *start) {
    static const struct {
        const char *signature, *kind;
    } documents[] = {{"PK\3\4", "ZIP, XLSX, DOCX"},
                     {"\xD0\xCF\x11\xE0", "XLS, DOC"},
                     {"%PDF-", "PDF"},
                     {"{\\rtf", "RTF"},
                     {"\x1F\x8B", "gzip"},
                     {"\177ELF", "ELF"}};
    for (size_t i = 0; i < COUNT_OF(documents); i++)
        if (strncmp(start, documents[i].signature, strlen(documents[i].signature)) == 0)
            return diagnose_error(stream->context, whole_file(stream),
                                  "this is a binary file or a document (%s), not text; save it as "
                                  "plain text, or a table as CSV",
                                  documents[i].kind);
    return true;
}

/* A byte order mark outranks --encoding, since one run may read files of several origins. */
static bool read_start(struct source_stream *stream) {
    char start[START_SIZE + 1] = {0};
    size_t count = bytes_read(&stream->bytes, 0, start, START_SIZE);
    size_t mark_length;
    const char *encoding = encoding_from_start(start, count, &mark_length);
    stream->position = stream->start = mark_length;
    if (!encoding)
        encoding = stream->cleaner.stated_encoding = stream->context->encoding;
    return !stream->bytes.failed && refuse_document(stream, start) &&
           (!encoding || use_encoding(stream, encoding));
}

static bool guess_encoding(struct source_stream *stream) {
    struct encoding_evidence evidence = {0};
    encoding_weigh(&evidence, stream->text.text, stream->text.length);
    uint64_t position = stream->position - stream->unfinished.length;
    for (int i = 0; i < MOST_PIECES_WEIGHED && evidence.high_bytes < ENOUGH_EVIDENCE; i++) {
        char *ahead = buffer_room(&stream->spare, PIECE_SIZE);
        size_t count = bytes_read(&stream->bytes, position, ahead, PIECE_SIZE);
        count = count == PIECE_SIZE ? lines_whole_length(ahead, count) : count;
        if (lines_census(ahead, count).has_high)
            encoding_weigh(&evidence, ahead, count);
        position += count;
    }
    const char *rival;
    const char *encoding = encoding_guess(&evidence, &rival);
    if (rival)
        diagnose_note(stream->context, whole_file(stream),
                      "read as %s, though it could be %s; if names or comments look wrong, give "
                      "--encoding",
                      encoding, rival);
    return use_encoding(stream, encoding);
}

/* Appends to the text. False at the end of the file. */
static bool read_more(struct source_stream *stream) {
    struct buffer *text = &stream->text;
    char *room = buffer_room(stream->is_wide ? &stream->spare : text, PIECE_SIZE);
    size_t count = bytes_read(&stream->bytes, stream->position, room, PIECE_SIZE);
    bool more_to_come = count == PIECE_SIZE;
    if (stream->is_wide) {
        /* A lone last byte is a Ctrl-Z or the like, added by a tool that knew no better. */
        size_t even = count % 2 && (unsigned char)room[count - 1] < ' ' ? count - 1 : count;
        count += converter_run(&stream->converter, room, even, more_to_come, text) - even;
    } else {
        buffer_set_length(text, text->length + count);
    }
    stream->position += count;
    return more_to_come;
}

static bool read_lines(struct source_stream *stream) {
    struct buffer *text = &stream->text;
    buffer_set_length(text, 0);
    buffer_add_bytes(text, buffer_text(&stream->unfinished), stream->unfinished.length);
    buffer_set_length(&stream->unfinished, 0);
    while (read_more(stream)) {
        size_t whole = lines_whole_length(text->text, text->length);
        if (whole > 0) {
            buffer_add_bytes(&stream->unfinished, text->text + whole, text->length - whole);
            buffer_set_length(text, whole);
            break;
        }
        if (!lines_check_unfinished(&stream->cleaner, text->text, text->length))
            return false;
    }
    return !stream->bytes.failed;
}

static bool decode_lines(struct source_stream *stream) {
    struct buffer *text = &stream->text;
    struct census census = lines_census(text->text, text->length);
    if (census.has_high && !stream->encoding && !guess_encoding(stream))
        return false;
    if (census.has_high && stream->converter.is_open && !stream->is_wide) {
        struct buffer raw = *text;
        *text = stream->spare;
        buffer_set_length(text, 0);
        converter_run(&stream->converter, raw.text, raw.length, false, text);
        stream->spare = raw;
    }
    return lines_clean(&stream->cleaner, text, census);
}

const struct source *source_next(struct source_stream *stream) {
    struct source *piece = stream->piece;
    *piece = (struct source){.name = piece->name, .lines_before = stream->cleaner.line_count};
    stream->failed = stream->failed || !read_lines(stream) || !decode_lines(stream);
    if (stream->failed || stream->text.length == 0)
        return NULL;
    buffer_room(&stream->text, 1)[1] = '\0';
    piece->text = stream->text.text;
    piece->length = stream->text.length;
    return piece;
}

struct source_mark source_mark(const struct source_stream *stream) {
    const struct buffer *unfinished = &stream->unfinished;
    return (struct source_mark){
        stream->position, stream->cleaner.line_count, stream->cleaner.after_line_feed,
        arena_copy_text(stream->arena, unfinished->text, unfinished->length), unfinished->length};
}

void source_return(struct source_stream *stream, const struct source_mark *mark) {
    stream->position = mark->position;
    stream->cleaner.line_count = mark->line_count;
    stream->cleaner.after_line_feed = mark->after_line_feed;
    buffer_set_length(&stream->unfinished, 0);
    buffer_add_bytes(&stream->unfinished, mark->unfinished, mark->unfinished_length);
}

void source_rewind(struct source_stream *stream) {
    source_return(stream, &(struct source_mark){.position = stream->start});
}

struct source *source_whole(struct source_stream *stream) {
    struct context *context = stream->context;
    struct buffer text = {.arena = context->arena};
    source_rewind(stream);
    for (const struct source *piece; (piece = source_next(stream));) {
        if (!within_limit(context, whole_file(stream), LIMIT_FILE, (size_t)stream->bytes.size))
            return NULL;
        buffer_add_bytes(&text, piece->text, piece->length);
    }
    memset(buffer_room(&text, 1), 0, 2);
    return stream->failed
               ? NULL
               : source_wrap(context->arena, stream->piece->name, text.text, text.length);
}

double source_progress(const struct source_stream *stream) {
    uint64_t size = stream->bytes.size;
    return stream->position < size ? (double)stream->position / (double)size : 1;
}

struct source_form source_form_of(const struct source_stream *stream) {
    return (struct source_form){stream->converter.is_open ? stream->encoding : NULL,
                                stream->is_wide, (size_t)stream->start};
}

size_t source_read_bytes(struct source_stream *stream, uint64_t position, char *into,
                         size_t count) {
    return bytes_read(&stream->bytes, position, into, count);
}

void source_close(struct source_stream *stream) {
    if (!stream)
        return;
    *stream->piece = (struct source){.name = stream->piece->name};
    converter_close(&stream->converter);
    bytes_close(&stream->bytes);
    arena_destroy(stream->arena);
}

static struct source_stream *create_stream(struct context *context, const char *name) {
    struct arena *arena = arena_create_like(context->arena);
    struct source_stream *stream = NEW(arena, struct source_stream);
    name = arena_copy_text(context->arena, name, strlen(name));
    struct source *piece = source_wrap(context->arena, name, NULL, 0);
    *stream =
        (struct source_stream){.context = context,
                               .arena = arena,
                               .bytes = {.context = context, .name = name, .head.arena = arena},
                               .text.arena = arena,
                               .spare.arena = arena,
                               .unfinished.arena = arena,
                               .cleaner = {.context = context, .source = piece},
                               .piece = piece};
    return stream;
}

static bool is_spared(struct context *context, const char *path) {
    for (size_t i = 0; i < COUNT_OF(context->outputs); i++) {
        const struct output_name *output = &context->outputs[i];
        if (output->path && strcmp(output->path, "-") != 0 && strcmp(path, "-") != 0 &&
            bytes_same_ordinary_file(output->path, path))
            return diagnose_system_fault(
                context, NOWHERE,
                "%s would replace '%s', which this run reads; give it another name", output->flag,
                path);
    }
    return true;
}

static void remember(struct files_read *files, const char *path) {
    if (!files || strcmp(path, "-") == 0)
        return;
    for (size_t i = 0; i < files->paths.count; i++)
        if (strcmp(files->paths.items[i], path) == 0)
            return;
    LIST_APPEND(files->arena, &files->paths, arena_copy_text(files->arena, path, strlen(path)));
}

static struct source_stream *open_stream(struct context *context, const char *path,
                                         struct span wanted_at) {
    struct source_stream *stream = create_stream(context, strcmp(path, "-") ? path : "<stdin>");
    stream->bytes.wanted_at = wanted_at;
    if (is_spared(context, path) && bytes_open(&stream->bytes, path) && read_start(stream)) {
        remember(context->files_read, path);
        return stream;
    }
    source_close(stream);
    return NULL;
}

struct source_stream *source_open(struct context *context, const char *path) {
    return open_stream(context, path, NOWHERE);
}

struct source_stream *source_open_text(struct context *context, const char *name,
                                       const struct buffer *text) {
    struct source_stream *stream = create_stream(context, name);
    buffer_add_bytes(&stream->bytes.head, buffer_text(text), text->length);
    stream->bytes.size = text->length;
    stream->encoding = "UTF-8";
    return stream;
}

const char *source_name(const struct source_stream *stream) {
    return stream->piece->name;
}

struct source *source_load(struct context *context, const char *path, struct span wanted_at) {
    struct source_stream *stream = open_stream(context, path, wanted_at);
    struct source *source = stream ? source_whole(stream) : NULL;
    source_close(stream);
    return source;
}

struct source *source_decode(struct context *context, const char *name, const char *bytes,
                             size_t count) {
    struct source_stream *stream = create_stream(context, name);
    buffer_add_bytes(&stream->bytes.head, bytes, count);
    stream->bytes.size = count;
    struct source *source = read_start(stream) ? source_whole(stream) : NULL;
    source_close(stream);
    return source;
}

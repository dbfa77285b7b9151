/* The one place where files become text: encoding, line ends and transfer debris end here. */
#ifndef PARTC_BASE_SOURCE_H
#define PARTC_BASE_SOURCE_H

#include "base/buffer.h"
#include "base/context.h"

/* Reads a whole file; "-" is standard input. `wanted_at` is where the file was named, if in
 * another file. Returns NULL after a diagnostic. */
struct source *source_load(struct context *context, const char *path, struct span wanted_at);
/* Decodes bytes that are already in memory. */
struct source *source_decode(struct context *context, const char *name, const char *bytes,
                             size_t count);
/* Wraps text that is clean already, such as our own output. */
struct source *source_wrap(struct arena *arena, const char *name, const char *text, size_t length);
/* `name`, taken relative to the folder of the file `beside`. */
char *source_path_beside(struct arena *arena, const char *beside, const char *name);

/* A file read piece by piece in constant memory. A pipe is spooled, so that it can be rewound. */
struct source_stream;

struct source_stream *source_open(struct context *context, const char *path);
/* Of text in UTF-8 that is in memory. */
struct source_stream *source_open_text(struct context *context, const char *name,
                                       const struct buffer *text);
/* Its path, or "<stdin>". It outlasts the stream. */
const char *source_name(const struct source_stream *stream);
/* The next piece: whole lines, decoded, followed by two NULs. Every call returns the same struct
 * with new contents. NULL at the end, or after a diagnostic. */
const struct source *source_next(struct source_stream *stream);
void source_rewind(struct source_stream *stream);

/* A place between two pieces. */
struct source_mark {
    uint64_t position;
    uint32_t line_count;
    bool after_line_feed;
    const char *unfinished;
    size_t unfinished_length;
};

struct source_mark source_mark(const struct source_stream *stream);
/* The next piece is then the one that followed the mark. */
void source_return(struct source_stream *stream, const struct source_mark *mark);
/* Rewinds and reads everything, for a program that cannot be streamed after all. */
struct source *source_whole(struct source_stream *stream);
/* The share of the file read so far, from 0 to 1. */
double source_progress(const struct source_stream *stream);

/* How the file holds its text, once it has been read through. */
struct source_form {
    const char *encoding; /* NULL for UTF-8 */
    bool is_wide;         /* its line ends are not single bytes */
    size_t mark_length;   /* of its byte order mark */
};

struct source_form source_form_of(const struct source_stream *stream);
/* The file's own bytes. Fewer than `count` only at the end, or after a diagnostic. */
size_t source_read_bytes(struct source_stream *stream, uint64_t position, char *into, size_t count);
void source_close(struct source_stream *stream);

#endif

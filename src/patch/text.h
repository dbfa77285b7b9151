/* Walks the bytes of a file line by line, and writes them out again with some lines replaced. What
 * is not replaced stays as it is: encoding, byte order mark, line ends and a transfer's debris. */
#ifndef PARTC_PATCH_TEXT_H
#define PARTC_PATCH_TEXT_H

#include "base/output.h"
#include "base/source.h"

/* Gets what is written, in whole lines, as a reader would see it. False stops the work. */
struct text_listener {
    bool (*take)(void *data, const char *text, size_t length);
    void *data;
};

/* Bytes in an encoding that keeps ASCII as it is. */
struct raw_text {
    const char *start, *end;
};

struct patch_text;

/* The stream has been read through once, so its encoding is settled. */
struct patch_text *text_open(struct context *context, struct source_stream *stream,
                             struct output *output, struct text_listener listener);
/* The whole lines that are at hand, from the next one on. */
struct raw_text text_ahead(struct patch_text *text);
/* Writes all lines before the one of that number, and gives that one without its end. It lasts
 * until the next call. False if it has been passed, or after a fault. */
bool text_seek(struct patch_text *text, uint32_t number, struct raw_text *line);
/* Writes these bytes in place of the line that has been sought, with that line's end. */
void text_replace(struct patch_text *text, const char *bytes, size_t count);
/* Leaves that line out. */
void text_drop(struct patch_text *text);
/* Writes that line as it is. */
void text_keep(struct patch_text *text);
/* Adds a line after those that have been written. */
void text_add(struct patch_text *text, const char *bytes, size_t count);
/* Where up to `count` bytes go that stand for whole lines of text_ahead. */
char *text_room(struct patch_text *text, size_t count);
/* Those `lines` end at `next`, and `count` bytes have been put in their place. */
void text_pass(struct patch_text *text, const char *next, size_t lines, size_t count);
/* Writes the rest, and gives the number of lines written. */
bool text_finish(struct patch_text *text, size_t *line_count);
void text_close(struct patch_text *text);

#endif

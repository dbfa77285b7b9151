/* Lines are counted as base/lines.c counts them. UTF-16 is worked on as UTF-8, and turned back. */
#include "patch/text.h"

#include <string.h>

#include "base/encoding.h"
#include "base/lines.h"

enum { READ_BYTES = 64 << 10, WRITE_BYTES = 16 << 10, LONGEST_LINE_END = 4 };

struct patch_text {
    struct context *context;
    struct source_stream *stream;
    struct source_form form;
    struct converter decoder, encoder; /* the encoder is for a wide encoding only */
    struct output *output;
    struct text_listener listener;
    struct line_cleaner cleaner;
    uint64_t position;
    bool is_over, failed, has_returns;

    struct buffer read, written, spare;
    const char *next, *whole_end; /* in `read` */
    uint32_t number;              /* of the line at `next` */
    const char *stop, *after;     /* that line's end, and the start of the following one */
    char line_end[LONGEST_LINE_END + 1];
    bool lacks_line_end; /* the last line that was written */
};

static void convert(struct patch_text *text, struct converter *converter, struct buffer *bytes) {
    struct buffer converted = text->spare;
    buffer_set_length(&converted, 0);
    converter_run(converter, bytes->text, bytes->length, false, &converted);
    text->spare = *bytes;
    *bytes = converted;
}

static void flush(struct patch_text *text) {
    struct buffer *written = &text->written;
    if (!written->length || text->failed)
        return;
    const struct buffer *bytes = written;
    if (text->form.is_wide) {
        buffer_set_length(&text->spare, 0);
        converter_run(&text->encoder, written->text, written->length, false, &text->spare);
        bytes = &text->spare;
    }
    text->failed = !output_write(text->output, bytes->text, bytes->length);
    struct census census = lines_census(written->text, written->length);
    if (census.has_high && text->decoder.is_open && !text->form.is_wide)
        convert(text, &text->decoder, written);
    text->failed = text->failed || !lines_clean(&text->cleaner, written, census) ||
                   !text->listener.take(text->listener.data, written->text, written->length);
    buffer_set_length(written, 0);
}

static void read_more(struct patch_text *text) {
    char *room = buffer_room(text->form.is_wide ? &text->spare : &text->read, READ_BYTES);
    size_t count = source_read_bytes(text->stream, text->position, room, READ_BYTES);
    text->is_over = count < READ_BYTES;
    if (text->form.is_wide)
        count = converter_run(&text->decoder, room, count - count % 2, !text->is_over, &text->read);
    else
        buffer_set_length(&text->read, text->read.length + count);
    text->position += count;
}

/* A line feed takes the carriage returns that follow it, so the last may not be whole yet. */
static size_t whole_length(const char *bytes, size_t count) {
    while (count > 0 && (bytes[count - 1] == '\r' || bytes[count - 1] == '\n'))
        count--;
    while (count > 0 && bytes[count - 1] != '\r' && bytes[count - 1] != '\n')
        count--;
    return count;
}

/* False at the end of the file. */
static bool refill(struct patch_text *text) {
    struct buffer *read = &text->read;
    size_t rest = text->next ? (size_t)(read->text + read->length - text->next) : 0;
    if (rest)
        memmove(read->text, text->next, rest);
    buffer_set_length(read, rest);
    buffer_set_length(&text->spare, 0);
    size_t whole = text->is_over ? rest : 0;
    while (!whole && !text->is_over) {
        read_more(text);
        whole = text->is_over ? read->length : whole_length(read->text, read->length);
    }
    text->next = buffer_text(read);
    text->whole_end = text->next + whole;
    text->has_returns = memchr(text->next, '\r', whole);
    return whole > 0;
}

/* CR LF, CR CR LF and a tape's LF CR CR are each one line end, and so is each CR by itself. */
static void find_line_end(struct patch_text *text) {
    const char *end = text->whole_end;
    const char *stop = text->next;
    if (!text->has_returns) {
        stop = memchr(stop, '\n', (size_t)(end - stop));
        text->stop = stop ? stop : end;
        text->after = stop ? stop + 1 : end;
        return;
    }
    while (stop < end && *stop != '\n' && *stop != '\r')
        stop++;
    const char *after = stop;
    while (after < end && *after == '\r')
        after++;
    if (after < end && *after == '\n') {
        const char *feed_end = ++after;
        while (after < end && *after == '\r')
            after++;
        after = after < end && *after == '\n' ? feed_end : after;
    } else {
        after = stop + (stop < end);
    }
    text->stop = stop;
    text->after = after;
}

static void leave_line(struct patch_text *text) {
    size_t length = (size_t)(text->after - text->stop);
    if (length > 0 && length <= LONGEST_LINE_END) {
        memcpy(text->line_end, text->stop, length);
        text->line_end[length] = '\0';
    }
    text->next = text->after;
    text->number++;
    if (text->written.length >= WRITE_BYTES)
        flush(text);
}

void text_keep(struct patch_text *text) {
    buffer_add_bytes(&text->written, text->next, (size_t)(text->after - text->next));
    text->lacks_line_end = text->after == text->stop;
    leave_line(text);
}

void text_replace(struct patch_text *text, const char *bytes, size_t count) {
    buffer_add_bytes(&text->written, bytes, count);
    text->next = text->stop;
    text_keep(text);
}

void text_drop(struct patch_text *text) {
    leave_line(text);
}

void text_add(struct patch_text *text, const char *bytes, size_t count) {
    if (text->lacks_line_end)
        buffer_add(&text->written, text->line_end);
    buffer_add_bytes(&text->written, bytes, count);
    if (!text->lacks_line_end)
        buffer_add(&text->written, text->line_end);
}

char *text_room(struct patch_text *text, size_t count) {
    return buffer_room(&text->written, count);
}

void text_pass(struct patch_text *text, const char *next, size_t lines, size_t count) {
    buffer_set_length(&text->written, text->written.length + count);
    text->number += (uint32_t)lines - 1;
    text->after = next;
    text->stop = next - 1 - (next - text->next > 1 && next[-2] == '\r');
    leave_line(text);
}

bool text_seek(struct patch_text *text, uint32_t number, struct raw_text *line) {
    while (text->number <= number && !text->failed) {
        if (text->next == text->whole_end && !refill(text))
            return false;
        find_line_end(text);
        if (text->number == number) {
            *line = (struct raw_text){text->next, text->stop};
            return true;
        }
        text_keep(text);
    }
    return false;
}

struct raw_text text_ahead(struct patch_text *text) {
    if (text->next == text->whole_end)
        refill(text);
    return (struct raw_text){text->next, text->whole_end};
}

/* The bytes that are no characters: the byte order mark, and a lone byte after wide ones. */
static void copy_bytes(struct patch_text *text, size_t count) {
    char bytes[LONGEST_LINE_END];
    count = source_read_bytes(text->stream, text->position, bytes, count);
    text->position += count;
    text->failed = text->failed || !output_write(text->output, bytes, count);
}

bool text_finish(struct patch_text *text, size_t *line_count) {
    text_seek(text, UINT32_MAX, &(struct raw_text){0});
    flush(text);
    copy_bytes(text, 1);
    *line_count = text->cleaner.line_count + text->lacks_line_end;
    return !text->failed;
}

struct patch_text *text_open(struct context *context, struct source_stream *stream,
                             struct output *output, struct text_listener listener) {
    struct arena *arena = context->arena;
    struct patch_text *text = NEW(arena, struct patch_text);
    *text = (struct patch_text){
        .context = context,
        .stream = stream,
        .form = source_form_of(stream),
        .output = output,
        .listener = listener,
        .cleaner = {.context = context, .source = source_wrap(arena, source_name(stream), NULL, 0)},
        .read.arena = arena,
        .written.arena = arena,
        .spare.arena = arena,
        .number = 1,
        .line_end = "\n"};
    if (text->form.encoding)
        converter_open(&text->decoder, text->form.encoding, false);
    if (text->form.is_wide)
        converter_open(&text->encoder, text->form.encoding, true);
    copy_bytes(text, text->form.mark_length);
    return text;
}

void text_close(struct patch_text *text) {
    converter_close(&text->decoder);
    converter_close(&text->encoder);
}

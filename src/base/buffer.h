/* Text that grows at its end, and is always terminated. Start one with `{.arena = arena}`. */
#ifndef PARTC_BASE_BUFFER_H
#define PARTC_BASE_BUFFER_H

#include "base/arena.h"

struct buffer {
    struct arena *arena;
    char *text;
    size_t length, capacity;
};

/* Returns room for `extra` more bytes. Fill some of it, then call buffer_set_length. */
static inline char *buffer_room(struct buffer *buffer, size_t extra) {
    if (!buffer->text || buffer->length + extra >= buffer->capacity)
        buffer->text = arena_reserve(buffer->arena, buffer->text, &buffer->capacity,
                                     buffer->length + extra + 1, 1);
    return buffer->text + buffer->length;
}

static inline void buffer_set_length(struct buffer *buffer, size_t length) {
    buffer->length = length;
    if (buffer->text)
        buffer->text[length] = '\0';
}

static inline void buffer_add_character(struct buffer *buffer, char character) {
    *buffer_room(buffer, 1) = character;
    buffer_set_length(buffer, buffer->length + 1);
}

static inline const char *buffer_text(const struct buffer *buffer) {
    return buffer->text ? buffer->text : "";
}

void buffer_add_bytes(struct buffer *buffer, const char *bytes, size_t count);
void buffer_add(struct buffer *buffer, const char *text);
void buffer_format(struct buffer *buffer, const char *format, ...) PRINTF_LIKE(2, 3);

#endif

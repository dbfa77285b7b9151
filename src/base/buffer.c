/* Appends bytes and formatted text to a buffer. */
#include "base/buffer.h"

#include <stdio.h>
#include <string.h>

void buffer_add_bytes(struct buffer *buffer, const char *bytes, size_t count) {
    char *room = buffer_room(buffer, count);
    if (count)
        memcpy(room, bytes, count);
    buffer_set_length(buffer, buffer->length + count);
}

void buffer_add(struct buffer *buffer, const char *text) {
    buffer_add_bytes(buffer, text, strlen(text));
}

void buffer_format(struct buffer *buffer, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    if (length < 0)
        return;
    va_start(arguments, format);
    vsnprintf(buffer_room(buffer, (size_t)length), (size_t)length + 1, format, arguments);
    va_end(arguments);
    buffer_set_length(buffer, buffer->length + (size_t)length);
}

/* Changing bytes mostly ends in a syntax error. Two mutations in three therefore keep the text well
 * formed, to reach what lies behind the parsers: they change a number, or move a whole line. */
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#include "base/arena.h"

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t capacity);

struct text {
    char *bytes;
    size_t size, capacity;
    unsigned seed;
};

struct stretch {
    size_t start, end;
};

static size_t pick(struct text *text, size_t count) {
    text->seed = text->seed * 1664525U + 1013904223U;
    return (text->seed >> 8) % count;
}

static bool is_in_number(char character) {
    return (character >= '0' && character <= '9') || character == '.';
}

static bool is_in_line(char character) {
    return character != '\n';
}

/* The first run of such characters from a random place on. It may be empty. */
static struct stretch pick_stretch(struct text *text, bool (*belongs)(char)) {
    size_t at = pick(text, text->size);
    while (at < text->size && !belongs(text->bytes[at]))
        at++;
    struct stretch stretch = {at, at};
    while (stretch.start > 0 && belongs(text->bytes[stretch.start - 1]))
        stretch.start--;
    while (stretch.end < text->size && belongs(text->bytes[stretch.end]))
        stretch.end++;
    return stretch;
}

static void replace(struct text *text, struct stretch old, const char *with, size_t length) {
    size_t size = text->size - (old.end - old.start) + length;
    if (size > text->capacity)
        return;
    memmove(text->bytes + old.start + length, text->bytes + old.end, text->size - old.end);
    memcpy(text->bytes + old.start, with, length);
    text->size = size;
}

static void change_number(struct text *text) {
    static const char *const numbers[] = {
        "0",   "1",   "-1",    "2",        "3",         "0.5",        "-7.5",
        "90",  "180", "360",   "0.001",    "0.0000001", "4294967296", "99999999999999999999",
        "999", "-99", "70000", "99999999",
    };
    const char *number = numbers[pick(text, COUNT_OF(numbers))];
    replace(text, pick_stretch(text, is_in_number), number, strlen(number));
}

/* Puts a copy of one stretch in the place of another. */
static void copy_stretch(struct text *text, bool (*belongs)(char), bool keeps_old) {
    char copy[200];
    struct stretch from = pick_stretch(text, belongs);
    struct stretch to = pick_stretch(text, belongs);
    size_t length = from.end - from.start;
    if (length >= sizeof copy)
        return;
    memcpy(copy, text->bytes + from.start, length);
    copy[length] = '\n';
    to.end = keeps_old ? to.start : to.end;
    replace(text, to, copy, length + keeps_old);
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t capacity, unsigned seed) {
    struct text text = {(char *)data, size, capacity, seed};
    switch (size && size <= capacity ? pick(&text, 9) : SIZE_MAX) {
    case 0:
    case 1:
    case 2: change_number(&text); break;
    case 3: copy_stretch(&text, is_in_number, false); break;
    case 4: copy_stretch(&text, is_in_line, true); break;
    case 5: replace(&text, pick_stretch(&text, is_in_line), "", 0); break;
    default: return LLVMFuzzerMutate(data, size, capacity);
    }
    return text.size ? text.size : LLVMFuzzerMutate(data, 0, capacity);
}

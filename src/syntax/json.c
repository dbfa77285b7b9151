/* A recursive descent over the text, which ends at the first fault. */
#include "syntax/json.h"

#include <math.h>
#include <string.h>

#include "base/characters.h"
#include "base/encoding.h"
#include "base/number.h"
#include "base/spelling.h"

enum { HIGH_SURROGATE = 0xD800, LOW_SURROGATE = 0xDC00, PAST_SURROGATES = 0xE000 };

struct json_reader {
    struct context *context;
    const struct source *source;
    const char *next, *line_start;
    uint32_t line;
    size_t values;
};

static struct span place_of(const struct json_reader *reader) {
    size_t offset = (size_t)(reader->next - reader->line_start);
    return (struct span){reader->source, reader->line, offset < UINT16_MAX ? (uint16_t)offset : 0,
                         1};
}

static bool refuse(const struct json_reader *reader) {
    if (!*reader->next)
        return diagnose_error(reader->context, place_of(reader),
                              "this JSON ends too soon; export the file again");
    return diagnose_error(reader->context, place_of(reader),
                          "this is not sound JSON; look for a missing or extra comma or quote");
}

/* Passes white space, and then the sign if it is there. */
static bool take(struct json_reader *reader, char sign) {
    for (; is_blank(*reader->next) || *reader->next == '\n'; reader->next++) {
        if (*reader->next == '\n' && reader->next[1]) {
            reader->line++;
            reader->line_start = reader->next + 1;
        }
    }
    bool is_there = sign && *reader->next == sign;
    reader->next += is_there;
    return is_there;
}

/* The four digits after \u; 0 if they are not there. */
static uint32_t take_unit(struct json_reader *reader) {
    if (strncmp(reader->next, "\\u", 2) != 0 ||
        strspn(reader->next + 2, "0123456789abcdefABCDEF") < 4)
        return 0;
    uint32_t unit = 0;
    reader->next += 2;
    for (int i = 0; i < 4; i++, reader->next++)
        unit = 16 * unit + (uint32_t)(is_digit(*reader->next)
                                          ? *reader->next - '0'
                                          : in_lower_case(*reader->next) - 'a' + 10);
    return unit;
}

static bool take_escape(struct json_reader *reader, struct buffer *text) {
    char letter = reader->next[1];
    if (letter && strchr("\"\\/bfnrt", letter)) {
        buffer_add_character(text, (char)(is_letter(letter) ? ' ' : letter));
        reader->next += 2;
        return true;
    }
    uint32_t character = take_unit(reader);
    if (character >= HIGH_SURROGATE && character < PAST_SURROGATES) {
        uint32_t low = character < LOW_SURROGATE ? take_unit(reader) : 0;
        if (low < LOW_SURROGATE || low >= PAST_SURROGATES)
            return refuse(reader);
        character = 0x10000 + ((character - HIGH_SURROGATE) << 10) + (low - LOW_SURROGATE);
    }
    if (character == 0)
        return refuse(reader);
    utf8_append(text, character < ' ' ? ' ' : character);
    return true;
}

/* The opening quote has been taken. */
static bool read_text(struct json_reader *reader, const char **result) {
    struct buffer text = {.arena = reader->context->arena};
    while (*reader->next != '"') {
        if (!*reader->next || *reader->next == '\n')
            return refuse(reader);
        if (*reader->next != '\\')
            buffer_add_character(&text, *reader->next++);
        else if (!take_escape(reader, &text))
            return false;
    }
    reader->next++;
    *result = buffer_text(&text);
    return true;
}

static bool read_value(struct json_reader *reader, struct json *value, size_t depth);

static bool read_members(struct json_reader *reader, struct json *whole, size_t depth) {
    char closer = whole->kind == JSON_OBJECT ? '}' : ']';
    if (take(reader, closer))
        return true;
    const struct json **link = &whole->first;
    do {
        struct json *member = NEW(reader->context->arena, struct json);
        if (whole->kind == JSON_OBJECT &&
            !((take(reader, '"') || refuse(reader)) && read_text(reader, &member->key) &&
              (take(reader, ':') || refuse(reader))))
            return false;
        if (!read_value(reader, member, depth + 1))
            return false;
        *link = member;
        link = &member->next;
    } while (take(reader, ','));
    return take(reader, closer) || refuse(reader);
}

static bool read_value(struct json_reader *reader, struct json *value, size_t depth) {
    take(reader, 0);
    value->span = place_of(reader);
    if (!within_limit(reader->context, value->span, LIMIT_NESTING, depth) ||
        !within_limit(reader->context, value->span, LIMIT_PROGRAM, ++reader->values))
        return false;
    char first = *reader->next;
    if (take(reader, '{') || take(reader, '[')) {
        value->kind = first == '{' ? JSON_OBJECT : JSON_ARRAY;
        return read_members(reader, value, depth);
    }
    if (take(reader, '"')) {
        value->kind = JSON_TEXT;
        return read_text(reader, &value->text);
    }
    if (skip_prefix(&reader->next, "null"))
        return true;
    if (skip_prefix(&reader->next, "true") || skip_prefix(&reader->next, "false")) {
        value->kind = JSON_TRUTH;
        value->number = first == 't';
        return true;
    }
    const char *after = number_read_scientific(
        reader->next, reader->source->text + reader->source->length, &value->number);
    if (after == reader->next || !isfinite(value->number))
        return refuse(reader);
    value->kind = JSON_NUMBER;
    reader->next = after;
    return true;
}

const struct json *json_read(struct context *context, const struct source *source) {
    struct json_reader reader = {context, source, source->text, source->text, 1, 0};
    struct json *value = NEW(context->arena, struct json);
    if (!read_value(&reader, value, 0))
        return NULL;
    take(&reader, 0);
    return !*reader.next || refuse(&reader) ? value : NULL;
}

const struct json *json_find(const struct json *object, const char *key) {
    const struct json *member = object && object->kind == JSON_OBJECT ? object->first : NULL;
    while (member && strcmp(member->key, key) != 0)
        member = member->next;
    return member;
}

const struct json *json_find_kind(const struct json *object, const char *key, enum json_kind kind) {
    const struct json *member = json_find(object, key);
    return member && member->kind == kind ? member : NULL;
}

const char *json_find_text(const struct json *object, const char *key) {
    const struct json *member = json_find_kind(object, key, JSON_TEXT);
    return member ? member->text : "";
}

void json_write_text(struct buffer *json, const char *text) {
    buffer_add_character(json, '"');
    for (const char *end = text + strlen(text); text < end;) {
        uint32_t character = 0;
        size_t size = utf8_read(text, end, &character);
        if (size == 0 || character < ' ' || character == '"' || character == '\\')
            buffer_format(json, "\\u%04x", size ? (unsigned)character : 0xFFFDU);
        else
            buffer_add_bytes(json, text, size);
        text += size ? size : 1;
    }
    buffer_add_character(json, '"');
}

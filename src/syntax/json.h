/* JSON files (RFC 8259), read with the place of each value so that a fault can be shown. */
#ifndef PARTC_SYNTAX_JSON_H
#define PARTC_SYNTAX_JSON_H

#include "base/buffer.h"
#include "base/context.h"

enum json_kind { JSON_NULL, JSON_TRUTH, JSON_NUMBER, JSON_TEXT, JSON_ARRAY, JSON_OBJECT };

struct json {
    enum json_kind kind;
    struct span span;
    const char *key; /* of an object's member */
    double number;   /* a truth is 1 or 0 */
    const char *text;
    const struct json *first, *next;
};

/* NULL after a diagnostic. */
const struct json *json_read(struct context *context, const struct source *source);

/* These take NULL for `object`. The first two give NULL if there is no such member. */
const struct json *json_find(const struct json *object, const char *key);
const struct json *json_find_kind(const struct json *object, const char *key, enum json_kind kind);
/* "" if there is none. */
const char *json_find_text(const struct json *object, const char *key);

/* In quotes. A byte that is not UTF-8, as in a file's name, becomes U+FFFD. */
void json_write_text(struct buffer *json, const char *text);

#endif

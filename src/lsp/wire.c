/* Reads and writes framed messages, and the members of their JSON. */
#include "lsp/server.h"

#ifdef HAVE_CJSON
#include <stdlib.h>
#include <string.h>

#include "base/characters.h"
#include "lsp/wire.h"

enum { LONGEST_HEADER = 1024 };

/* The UTF-16 unit of an escape such as \u00e9; -1 if the text starts otherwise. */
static long escaped_unit(const char *text) {
    char digits[5] = {0};
    if (strncmp(text, "\\u", 2) != 0 ||
        strspn(strncpy(digits, text + 2, 4), "0123456789abcdefABCDEF") < 4)
        return -1;
    return strtol(digits, NULL, 16);
}

/* An editor may hold NULs, as a tape's leader has, and halves of surrogate pairs. cJSON would cut
 * the text at the first and refuse the second, so each gets a stand-in of the same width. */
static void mend_escapes(char *text) {
    enum { LENGTH = 6, HIGH = 0xD800, LOW = 0xDC00, BEYOND = 0xE000 };
    while ((text = strchr(text, '\\')) && text[1]) {
        long unit = escaped_unit(text);
        long next = unit >= HIGH && unit < LOW ? escaped_unit(text + LENGTH) : -1;
        if (next >= LOW && next < BEYOND)
            text += LENGTH;
        else if (unit == 0 || (unit >= HIGH && unit < BEYOND))
            for (size_t i = 0; i < LENGTH; i++)
                text[i] = (unit ? "\\uFFFD" : "\\u0001")[i];
        text += 2;
    }
}

static bool read_length(struct context *context, FILE *in, size_t *length) {
    bool is_given = false;
    for (char line[LONGEST_HEADER]; fgets(line, sizeof line, in);) {
        const char *value = after_word(line, line + strlen(line), "CONTENT-LENGTH:");
        if (value) {
            *length = strtoul(value, NULL, 10);
            is_given = true;
        } else if (is_given && line[strspn(line, "\r")] == '\n') {
            return within_limit(context, NOWHERE, LIMIT_FILE, *length);
        }
    }
    return false;
}

bool wire_read(struct context *context, FILE *in, cJSON **message) {
    size_t length = 0;
    if (!read_length(context, in, &length))
        return false;
    struct arena *arena = arena_create_like(context->arena);
    char *text = NEW_ARRAY(arena, char, length + 1);
    bool is_whole = fread(text, 1, length, in) == length;
    mend_escapes(text);
    *message = is_whole ? cJSON_Parse(text) : NULL;
    arena_destroy(arena);
    return is_whole;
}

void wire_write(FILE *out, cJSON *message) {
    cJSON_AddStringToObject(message, "jsonrpc", "2.0");
    char *text = cJSON_PrintUnformatted(message);
    if (text)
        fprintf(out, "Content-Length: %zu\r\n\r\n%s", strlen(text), text);
    fflush(out);
    cJSON_free(text);
    cJSON_Delete(message);
}

const cJSON *json_member(const cJSON *object, const char *key) {
    return cJSON_IsObject(object) ? cJSON_GetObjectItemCaseSensitive(object, key) : NULL;
}

const char *json_text(const cJSON *object, const char *key) {
    const cJSON *member = json_member(object, key);
    return member && cJSON_IsString(member) ? member->valuestring : "";
}

double json_number(const cJSON *object, const char *key) {
    const cJSON *member = json_member(object, key);
    return member && cJSON_IsNumber(member) ? member->valuedouble : 0;
}

static size_t count_of(double number) {
    return number > 0 ? (size_t)(number < INT32_MAX ? number : INT32_MAX) : 0;
}

struct cursor json_position(const cJSON *object, const char *key) {
    const cJSON *position = json_member(object, key);
    return (struct cursor){count_of(json_number(position, "line")),
                           count_of(json_number(position, "character"))};
}

static void add_position(cJSON *object, const char *key, struct cursor position) {
    cJSON *member = cJSON_AddObjectToObject(object, key);
    cJSON_AddNumberToObject(member, "line", (double)position.line);
    cJSON_AddNumberToObject(member, "character", (double)position.character);
}

void json_add_range(cJSON *object, const char *key, struct range range) {
    cJSON *member = cJSON_AddObjectToObject(object, key);
    add_position(member, "start", range.start);
    add_position(member, "end", range.end);
}

cJSON *json_location(const char *uri, struct range range) {
    cJSON *location = cJSON_CreateObject();
    cJSON_AddStringToObject(location, "uri", uri);
    json_add_range(location, "range", range);
    return location;
}
#endif

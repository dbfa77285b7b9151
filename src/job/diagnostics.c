/* Gives each diagnostic its code, and writes the two documents. */
#include "job/diagnostics.h"

#include <string.h>

#include "base/characters.h"
#include "syntax/json.h"

enum { MOST_CODE_WORDS = 6 };

const char *severity_name(enum severity severity) {
    static const char *const names[] = {"note", "warning", "error"};
    return names[severity];
}

size_t diagnostic_column(const struct diagnostic *diagnostic, size_t offset) {
    const char *text = diagnostic->line_text;
    if (!text)
        return offset + 1;
    size_t column = 1;
    for (size_t i = 0; i < offset && text[i]; i++)
        column += ((unsigned char)text[i] & 0xC0) != 0x80;
    return column;
}

static bool is_filler(const char *word, size_t length) {
    static const char *const fillers[] = {"a", "an", "the", "this", "is", "s"};
    for (size_t i = 0; i < COUNT_OF(fillers); i++)
        if (strlen(fillers[i]) == length && strncmp(fillers[i], word, length) == 0)
            return true;
    return false;
}

/* The first words of what is wrong, as in "has-no-setting". So it is the same in every language,
 * whatever values the message holds and whatever advice follows. */
static const char *code_of(struct arena *arena, const struct diagnostic *diagnostic) {
    struct buffer code = {.arena = arena};
    const char *next = diagnostic->format ? diagnostic->format : "";
    for (size_t words = 0; *next && *next != ';' && words < MOST_CODE_WORDS;) {
        size_t length = 0;
        while (is_letter(next[length]))
            length++;
        if (*next == '%') {
            next += 1 + strspn(next + 1, "0123456789.*lz");
        } else if (length && !is_filler(next, length)) {
            buffer_add(&code, words++ ? "-" : "");
            for (size_t i = 0; i < length; i++)
                buffer_add_character(&code, in_lower_case(next[i]));
        }
        next += length ? length : *next != '\0';
    }
    return code.length ? code.text : "other";
}

void diagnostics_write_json(struct buffer *json, const struct context *context,
                            enum severity least) {
    size_t written = 0;
    buffer_add(json, "[");
    for (size_t i = 0; i < context->diagnostics.count; i++) {
        const struct diagnostic *diagnostic = &context->diagnostics.items[i];
        if (diagnostic->severity < least)
            continue;
        buffer_add(json, written++ ? ",\n  {\"file\": " : "\n  {\"file\": ");
        if (diagnostic->file)
            json_write_text(json, diagnostic->file);
        else
            buffer_add(json, "null");
        if (diagnostic->file && diagnostic->line)
            buffer_format(json, ", \"line\": %lu, \"column\": %lu", (unsigned long)diagnostic->line,
                          (unsigned long)diagnostic_column(diagnostic, diagnostic->offset));
        else
            buffer_add(json, ", \"line\": null, \"column\": null");
        buffer_format(json, ", \"severity\": \"%s\", \"code\": \"%s\", \"message\": ",
                      severity_name(diagnostic->severity), code_of(json->arena, diagnostic));
        json_write_text(json, diagnostic->message);
        buffer_add(json, "}");
    }
    buffer_add(json, written ? "\n]" : "]");
}

static void add_uri(struct buffer *json, const char *path) {
    bool has_drive = is_letter(path[0]) && path[1] == ':';
    buffer_add(json, has_drive ? "file:///" : *path == '/' ? "file://" : "");
    for (const char *next = path; *next; next++) {
        if (is_name_part(*next) || strchr("/.-~", *next) || (has_drive && next == path + 1))
            buffer_add_character(json, *next);
        else if (*next == '\\')
            buffer_add_character(json, '/');
        else
            buffer_format(json, "%%%02X", (unsigned char)*next);
    }
}

static void add_location(struct buffer *json, const struct diagnostic *diagnostic) {
    buffer_add(json,
               ", \"locations\": [{\"physicalLocation\": {\"artifactLocation\": {\"uri\": \"");
    add_uri(json, diagnostic->file);
    buffer_add(json, "\"}");
    if (diagnostic->line)
        buffer_format(
            json, ", \"region\": {\"startLine\": %lu, \"startColumn\": %lu, \"endColumn\": %lu}",
            (unsigned long)diagnostic->line,
            (unsigned long)diagnostic_column(diagnostic, diagnostic->offset),
            (unsigned long)diagnostic_column(diagnostic, diagnostic->offset + diagnostic->length));
    buffer_add(json, "}}]");
}

void diagnostics_write_sarif(struct buffer *json, const struct context *context,
                             const char *version) {
    buffer_format(
        json,
        "{\"$schema\": \"https://json.schemastore.org/sarif-2.1.0.json\", \"version\": \"2.1.0\",\n"
        " \"runs\": [{\"tool\": {\"driver\": {\"name\": \"partc\", \"version\": \"%s\"}},\n"
        " \"columnKind\": \"unicodeCodePoints\", \"results\": [",
        version);
    for (size_t i = 0; i < context->diagnostics.count; i++) {
        const struct diagnostic *diagnostic = &context->diagnostics.items[i];
        buffer_format(
            json,
            "%s\n  {\"ruleId\": \"%s\", \"level\": \"%s\", \"message\": {\"text\": ", i ? "," : "",
            code_of(json->arena, diagnostic), severity_name(diagnostic->severity));
        /* A single brace would begin a placeholder. */
        struct buffer text = {.arena = json->arena};
        for (const char *next = diagnostic->message; *next; next++)
            buffer_add_bytes(&text, (const char[]){*next, *next},
                             *next == '{' || *next == '}' ? 2 : 1);
        json_write_text(json, buffer_text(&text));
        buffer_add(json, "}");
        if (diagnostic->file)
            add_location(json, diagnostic);
        buffer_add(json, "}");
    }
    buffer_add(json, "\n]}]}\n");
}

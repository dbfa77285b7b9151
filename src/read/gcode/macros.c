/* DEFINE name AS text: from there on, the name stands for the text. */
#include <string.h>

#include "read/gcode/reader.h"

static const char *code_end(const char *text, const char *end) {
    for (bool quoted = false; text < end && (quoted || *text != ';'); text++)
        quoted ^= *text == '"';
    return text;
}

/* Replaces the line, from `text` on, if it uses a macro. Returns where the rest of it starts. */
const char *nc_expand_macros(struct nc_reader *reader, const char *text) {
    struct line *line = &reader->line;
    struct buffer *expansion = &reader->expansion;
    const char *end = code_end(text, line->end);
    const char *copied = text;
    bool quoted = false;
    buffer_set_length(expansion, 0);
    for (const char *next = text; next < end;) {
        const char *name = next;
        quoted ^= *next == '"';
        next = quoted || !is_name_part(*next) ? next + 1 : after_name(next, end);
        if (quoted || !is_letter(*name))
            continue;
        const struct symbol *macro =
            symbol_find(&reader->symbols, SYMBOL_MACRO, nc_fold_name(reader, name, next), 0);
        if (!macro)
            continue;
        buffer_add_bytes(expansion, copied, (size_t)(name - copied));
        buffer_add(expansion, macro->text);
        copied = next;
        reader->expanded_bytes += strlen(macro->text);
        if (!within_limit(reader->context, line->span, LIMIT_LINE_LENGTH, expansion->length) ||
            !within_limit(reader->context, line->span, LIMIT_STATEMENTS, reader->expanded_bytes)) {
            reader->stopped = true;
            return line->end;
        }
    }
    if (copied == text)
        return text;
    buffer_add_bytes(expansion, copied, (size_t)(line->end - copied));
    line->text = buffer_text(expansion);
    line->end = line->text + expansion->length;
    line->is_expanded = true;
    return line->text;
}

/* False if the line is no definition. */
bool nc_define_macro(struct nc_reader *reader, const char *text) {
    const char *end = reader->line.end;
    const char *keyword_end = after_word(text, end, "DEFINE");
    if (!keyword_end || keyword_end != after_name(text, end))
        return false;
    const char *name = after_blanks(keyword_end, end);
    const char *name_end = after_name(name, end);
    const char *body = after_word(after_blanks(name_end, end), end, "AS");
    if (!body || name == name_end) {
        diagnose_error(reader->context, nc_span_of(reader, text, end),
                       "this definition is incomplete; write DEFINE name AS text");
        return true;
    }
    const char *interned = nc_intern(reader, name, name_end);
    body = nc_expand_macros(reader, after_blanks(body, end));
    symbol_get(&reader->symbols, SYMBOL_MACRO, interned, 0)->text =
        arena_copy_text(reader->arena, body, (size_t)(code_end(body, reader->line.end) - body));
    reader->has_macros = true;
    return true;
}

/* Escapes text for SVG and HTML, and spells the numbers of labels. */
#include "plot/markup.h"

#include <math.h>
#include <string.h>

#include "base/embedded.h"
#include "base/encoding.h"
#include "base/number.h"

extern const struct embedded_file asset_files[];

static const char *replacement_of(uint32_t character) {
    static const char *const entities[] = {
        ['"'] = "&quot;", ['&'] = "&amp;", ['\''] = "&#39;", ['<'] = "&lt;", ['>'] = "&gt;"};
    bool is_control = character < ' ' || (character >= 0x7F && character < 0xA0);
    if ((is_control && character != '\t' && character != '\n') || (character | 1) == 0xFFFF)
        return "\uFFFD";
    return character < COUNT_OF(entities) ? entities[character] : NULL;
}

void markup_add_bytes(struct buffer *markup, const char *text, size_t length) {
    for (const char *end = text + length; text < end;) {
        uint32_t character = 0;
        size_t size = utf8_read(text, end, &character);
        const char *replacement = replacement_of(size ? character : 0);
        if (replacement)
            buffer_add(markup, replacement);
        else
            buffer_add_bytes(markup, text, size);
        text += size ? size : 1;
    }
}

void markup_add(struct buffer *markup, const char *text) {
    markup_add_bytes(markup, text, strlen(text));
}

void markup_add_element(struct buffer *markup, const char *tag, const char *class_name,
                        const char *text) {
    if (class_name)
        buffer_format(markup, "<%s class=\"%s\">", tag, class_name);
    else
        buffer_format(markup, "<%s>", tag);
    markup_add(markup, text);
    buffer_format(markup, "</%s>", tag);
}

void markup_add_asset(struct buffer *markup, const char *name) {
    for (const struct embedded_file *file = asset_files; file->name; file++)
        if (strcmp(file->name, name) == 0)
            buffer_add(markup, file->text);
}

const char *markup_number(struct arena *arena, double value, int digits) {
    if (!isfinite(value))
        return isnan(value) ? "?" : "∞";
    double decimals = digits - 1 - floor(log10(fabs(value)));
    struct buffer text = {.arena = arena};
    number_append(&text, value, (int)fmin(fmax(decimals, 0), 9), NUMBER_SHORT);
    return text.text[0] == '-' ? arena_format(arena, "−%s", text.text + 1) : text.text;
}

/* Writes a program's lines as HTML lists. */
#include "plot/text_pane.h"

#include <string.h>

#include "base/characters.h"
#include "plot/markup.h"

/* The browser lays out a list only when it comes into sight. */
enum { FIRST_LINES = 20000, LAST_LINES = 1000, LINES_IN_LIST = 200, LONGEST_LINE = 240 };

static uint32_t first_of_last_lines(const struct text_pane *text_pane) {
    return text_pane->line_count > FIRST_LINES + LAST_LINES ? text_pane->line_count - LAST_LINES + 1
                                                            : FIRST_LINES + 1;
}

static bool is_listed(const struct text_pane *text_pane, uint32_t line) {
    return line <= FIRST_LINES || line >= first_of_last_lines(text_pane);
}

uint32_t text_pane_line_of(const struct text_pane *text_pane, struct span span) {
    bool is_ours = is_listed(text_pane, span.line) && span.source &&
                   (!text_pane->name || strcmp(text_pane->name, span.source->name) == 0);
    return is_ours ? span.line : 0;
}

static void add_line(struct text_pane *text_pane, uint32_t line, const char *text, size_t length) {
    struct buffer *html = &text_pane->html;
    uint32_t place = (line - (line <= FIRST_LINES ? 1 : first_of_last_lines(text_pane)));
    uint32_t left = text_pane->line_count - line;
    if (place % LINES_IN_LIST == 0)
        buffer_format(html, "<ol start=\"%lu\" style=\"--lines:%lu\">", (unsigned long)line,
                      (unsigned long)(left < LINES_IN_LIST ? left + 1 : LINES_IN_LIST));
    size_t shown = length < LONGEST_LINE ? length : LONGEST_LINE;
    while (shown && shown < length && (text[shown] & 0xC0) == 0x80)
        shown--;
    buffer_add(html, "<li>");
    markup_add_bytes(html, text, shown);
    buffer_add(html, shown < length ? "…</li>\n" : "</li>\n");
    if (!left || (place + 1) % LINES_IN_LIST == 0)
        buffer_add(html, "</ol>\n");
    if (line == FIRST_LINES && !is_listed(text_pane, line + 1))
        markup_add_element(html, "p", "gap",
                           arena_format(html->arena,
                                        _("Lines %lu to %lu are drawn, but not listed."),
                                        (unsigned long)line + 1,
                                        (unsigned long)first_of_last_lines(text_pane) - 1));
    text_pane->widest = shown > text_pane->widest ? shown : text_pane->widest;
}

/* The lines are gone through twice: to count them, and then to list them. */
static void take_lines(struct text_pane *text_pane, const char *text, size_t length) {
    for (const char *end = text + length; text < end;) {
        const char *line_end = end_of_line(text, end);
        if (!text_pane->next_line)
            text_pane->line_count++;
        else if (is_listed(text_pane, text_pane->next_line++))
            add_line(text_pane, text_pane->next_line - 1, text, (size_t)(line_end - text));
        text = line_end + (line_end < end);
    }
}

struct text_pane text_pane_of_stream(struct arena *arena, struct source_stream *stream) {
    struct text_pane text_pane = {.html.arena = arena};
    for (uint32_t pass = 0; pass < 2; pass++) {
        text_pane.next_line = pass;
        source_rewind(stream);
        for (const struct source *piece; (piece = source_next(stream));) {
            text_pane.name = piece->name;
            take_lines(&text_pane, piece->text, piece->length);
        }
    }
    return text_pane;
}

struct text_pane text_pane_of_text(struct arena *arena, const struct buffer *text) {
    struct text_pane text_pane = {.html.arena = arena};
    for (uint32_t pass = 0; pass < 2; pass++) {
        text_pane.next_line = pass;
        take_lines(&text_pane, buffer_text(text), text->length);
    }
    return text_pane;
}

/* Writes the page: picture, measurements, warnings, program and script. */
#include "plot/page.h"

#include <string.h>

#include "base/number.h"
#include "plot/markup.h"
#include "plot/quantity.h"

static void write_head(const struct page *page, struct buffer *html) {
    buffer_add(html, "<!DOCTYPE html>\n<html lang=\"");
    /* Translators: the language of the translation, as HTML names it. */
    markup_add(html, _("en"));
    buffer_add(html, "\">\n<head>\n<meta charset=\"utf-8\">\n"
                     "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
                     "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; "
                     "style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n");
    markup_add_element(html, "title", NULL, page->picture->title);
    buffer_add(html, "\n<style>\n");
    markup_add_asset(html, "page");
    buffer_add(html, "</style>\n</head>\n");
}

static bool have_same_keys(const struct operation *a, const struct operation *b) {
    bool same = a->measurements.count == b->measurements.count;
    for (size_t i = 0; same && i < a->measurements.count; i++)
        same = strcmp(a->measurements.items[i].key, b->measurements.items[i].key) == 0;
    return same;
}

static const char *value_of(struct arena *arena, const struct measurement *measurement) {
    if (measurement->text)
        return measurement->text;
    return markup_number(arena, number_round(measurement->number, 5),
                         fabs(measurement->number) < 1 ? 3 : 5);
}

static void write_row(struct buffer *html, const char *heading, const struct operation *operation,
                      bool is_head) {
    buffer_add(html, "<tr>");
    markup_add_element(html, "th", NULL, heading);
    for (size_t i = 0; i < operation->measurements.count; i++) {
        const struct measurement *measurement = &operation->measurements.items[i];
        if (is_head)
            markup_add_element(html, "th", NULL, quantity_name(measurement->key));
        else
            markup_add_element(html, "td", NULL, value_of(html->arena, measurement));
    }
    buffer_add(html, "</tr>\n");
}

/* Entries in a row that have the same keys share a table. */
static void write_measurements(const struct page *page, struct buffer *html) {
    const struct page_entry *entries = page->entries.items;
    buffer_add(html, "<section id=\"measurements\">");
    markup_add_element(html, "h2", NULL, _("Measurements"));
    for (size_t i = 0; i < page->entries.count;) {
        const struct operation *model = entries[i].operation;
        buffer_add(html, "<table>\n<thead>");
        write_row(html, page->entry_title, model, true);
        buffer_add(html, "</thead><tbody>");
        for (; i < page->entries.count && have_same_keys(model, entries[i].operation); i++)
            write_row(html, entries[i].heading, entries[i].operation, false);
        buffer_add(html, "</tbody></table>\n");
    }
    if (*page->summary)
        markup_add_element(html, "pre", NULL, page->summary);
    buffer_add(html, "</section>\n");
}

static void write_warnings(const struct context *context, struct buffer *html) {
    if (!context->diagnostics.count)
        return;
    buffer_add(html, "<section id=\"warnings\">");
    markup_add_element(html, "h2", NULL, _("Warnings and notes"));
    for (size_t i = 0; i < context->diagnostics.count; i++) {
        const struct diagnostic *diagnostic = &context->diagnostics.items[i];
        buffer_add(html, "<p>");
        if (diagnostic->file && diagnostic->line)
            markup_add_element(html, "code", NULL,
                               arena_format(html->arena, "%s:%lu: ", diagnostic->file,
                                            (unsigned long)diagnostic->line));
        markup_add(html, diagnostic->message);
        buffer_add(html, "</p>\n");
    }
    buffer_add(html, "</section>\n");
}

/* What to call each coordinate of the moves; "-" for one that would mislead or says nothing. */
static const char *coordinate_names(const struct toolpath *toolpath) {
    if (toolpath->placing.kind != PLACING_PROGRAMMED)
        return "---";
    return toolpath->kind == MACHINE_LATHE ? "r-Z" : "XYZ";
}

/* Six numbers for each point, as viewer.js reads them. Nothing in here is a user's text. */
static void write_moves(const struct toolpath *toolpath, struct buffer *html) {
    buffer_format(html, "<script type=\"application/json\" id=\"moves\" data-names=\"%s\">[",
                  coordinate_names(toolpath));
    for (size_t i = 0; i < toolpath->listed.points.count; i++) {
        const struct trail_point *point = &toolpath->listed.points.items[i];
        const double numbers[] = {point->pen == PEN_UP ? 0 : point->line,
                                  point->at.x,
                                  point->at.y,
                                  point->at.z,
                                  number_round(point->distance, 3),
                                  number_round(fmin(point->feed, 1e30), 1)};
        for (size_t k = 0; k < COUNT_OF(numbers); k++) {
            buffer_add(html, k ? "," : i ? ",\n" : "");
            number_append(html, isfinite(numbers[k]) ? numbers[k] : 0, 5, NUMBER_SHORT);
        }
    }
    buffer_add(html, "]</script>\n");
}

static void write_program(const struct toolpath *toolpath, struct buffer *html) {
    const struct text_pane *text_pane = toolpath->text_pane;
    buffer_add(html, "<aside>");
    markup_add_element(html, "h2", NULL, _("Program"));
    buffer_format(html, "<div id=\"program\" tabindex=\"0\" style=\"--widest:%lu;--digits:%d\">\n",
                  (unsigned long)text_pane->widest, 1 + (int)log10(fmax(text_pane->line_count, 1)));
    buffer_add_bytes(html, buffer_text(&text_pane->html), text_pane->html.length);
    buffer_add(html, "</div><output id=\"readout\">");
    markup_add(html, _("Point at a line to light its move, or at a move to find its line."));
    buffer_add(html, "</output></aside>\n");
    write_moves(toolpath, html);
}

void page_write(const struct page *page, struct buffer *html) {
    write_head(page, html);
    buffer_add(html, "<body>\n<main>\n<header>");
    markup_add_element(html, "h1", NULL, page->picture->title);
    markup_add_element(html, "p", NULL, page->subtitle);
    markup_add_element(html, "p", "hint",
                       _("Scroll or pinch on a picture to zoom, drag to pan, and double-click to "
                         "go back. The keys are +, −, the arrows and 0."));
    buffer_add(html, "</header>\n");
    picture_write(page->picture, html);
    write_measurements(page, html);
    write_warnings(page->context, html);
    buffer_add(html, "</main>\n");
    if (page->toolpath)
        write_program(page->toolpath, html);
    buffer_add(html, "<script>\n");
    markup_add_asset(html, "viewer");
    buffer_add(html, "</script>\n</body>\n</html>\n");
}

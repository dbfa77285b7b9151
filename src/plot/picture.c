/* Lays out lines of text and legends, and writes the SVG round the body. */
#include "plot/picture.h"

#include <string.h>

#include "base/encoding.h"
#include "plot/markup.h"

enum { LINE_HEIGHT = 20, SWATCH_WIDTH = 22, SWATCH_GAP = 7, KEY_GAP = 18 };
enum { TEXT_SIZE = 12, TITLE_SIZE = 18 };
enum { FIRST_WIDE_CHARACTER = 0x2E80 }; /* where the scripts of East Asia begin */

/* As a share of the font's size. */
static double width_of(uint32_t character) {
    if (character >= 0x80)
        return character >= FIRST_WIDE_CHARACTER ? 1 : 0.64;
    if (strchr(" ,./:;fijlrt", (int)character))
        return 0.33;
    return strchr("mwMW", (int)character)         ? 0.92
           : character >= 'A' && character <= 'Z' ? 0.68
                                                  : 0.6;
}

/* The length of the start of `text` that fits into `*room` pixels, which are taken from it. */
static size_t take_fitting(const char *text, double *room) {
    const char *end = text + strlen(text);
    const char *next = text;
    while (next < end) {
        uint32_t character = 0;
        size_t size = utf8_read(next, end, &character);
        double width = TEXT_SIZE * width_of(character);
        if (width > *room)
            break;
        *room -= width;
        next += size ? size : 1;
    }
    return (size_t)(next - text);
}

double picture_text_width(const char *text) {
    double room = PICTURE_WIDTH;
    take_fitting(text, &room);
    return PICTURE_WIDTH - room;
}

void picture_write_text(struct buffer *svg, const char *class_name, double x, double y,
                        enum anchor anchor, const char *text) {
    static const char *const anchors[] = {"", " text-anchor=\"middle\"", " text-anchor=\"end\""};
    buffer_format(svg, "<text class=\"%s\" x=\"%.1f\" y=\"%.1f\"%s>", class_name, x, y,
                  anchors[anchor]);
    markup_add(svg, text);
    buffer_add(svg, "</text>\n");
}

static void add_line(struct picture *picture, const char *class_name, double size, double advance,
                     const char *text) {
    double room = (PICTURE_WIDTH - 3 * PICTURE_MARGIN) * TEXT_SIZE / size;
    size_t length = take_fitting(text, &room);
    if (text[length])
        text = arena_format(picture->arena, "%.*s…", (int)length, text);
    picture->height += advance;
    picture->legend_end = 0;
    picture_write_text(&picture->body, class_name, PICTURE_MARGIN, picture->height - 5,
                       ANCHOR_START, text);
}

struct picture picture_create(struct arena *arena, bool is_zoomable, const char *title,
                              const char *subtitle) {
    struct picture picture = {arena, is_zoomable, title, .body.arena = arena};
    if (is_zoomable) /* the page has the title */
        return picture;
    add_line(&picture, "title", TITLE_SIZE * 1.1, 2 * LINE_HEIGHT, title);
    picture_add_note(&picture, subtitle);
    return picture;
}

void picture_add_heading(struct picture *picture, const char *text) {
    add_line(picture, "heading", TEXT_SIZE * 1.3, 1.7 * LINE_HEIGHT, text);
    picture->row_group++;
}

void picture_add_note(struct picture *picture, const char *text) {
    add_line(picture, "note", TEXT_SIZE, LINE_HEIGHT, text);
}

double picture_place_key(struct picture *picture, double width) {
    if (picture->legend_end == 0 || picture->legend_end + width > PICTURE_WIDTH - PICTURE_MARGIN) {
        picture->legend_end = PICTURE_MARGIN + PICTURE_GUTTER;
        picture->height += LINE_HEIGHT + 2;
    }
    double left = picture->legend_end;
    picture->legend_end += width + KEY_GAP;
    return left;
}

double picture_key_baseline(const struct picture *picture) {
    return picture->height - 6;
}

void picture_add_key(struct picture *picture, enum swatch swatch, const char *class_name,
                     const char *text) {
    double indent = swatch == SWATCH_NONE ? 0 : SWATCH_WIDTH + SWATCH_GAP;
    double left = picture_place_key(picture, indent + picture_text_width(text));
    double baseline = picture_key_baseline(picture);
    if (swatch == SWATCH_LINE)
        buffer_format(&picture->body, "<path class=\"%s\" d=\"M%.1f %.1fh%d\"/>", class_name, left,
                      baseline - 4, SWATCH_WIDTH);
    else if (swatch == SWATCH_AREA)
        buffer_format(&picture->body, "<path class=\"%s\" d=\"M%.1f %.1fh%dv-10h-%dz\"/>",
                      class_name, left, baseline + 1, SWATCH_WIDTH, SWATCH_WIDTH);
    else /* it names the keys that follow */
        picture->legend_end -= KEY_GAP - SWATCH_GAP;
    picture_write_text(&picture->body, "key", left + indent, baseline, ANCHOR_START, text);
}

void picture_write(const struct picture *picture, struct buffer *svg) {
    double height = picture->height + PICTURE_MARGIN / 2.0;
    buffer_format(svg,
                  "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"picture\" width=\"%d\" "
                  "height=\"%.0f\" viewBox=\"0 0 %d %.0f\" fill=\"none\">\n",
                  PICTURE_WIDTH, height, PICTURE_WIDTH, height);
    if (!picture->is_zoomable) /* on a page it would pop up wherever one points */
        markup_add_element(svg, "title", NULL, picture->title);
    buffer_add(svg, "\n<style>\n");
    markup_add_asset(svg, "picture");
    buffer_format(svg, "</style>\n<rect class=\"paper\" width=\"%d\" height=\"%.0f\"/>\n",
                  PICTURE_WIDTH, height);
    buffer_add_bytes(svg, buffer_text(&picture->body), picture->body.length);
    buffer_add(svg, "</svg>\n");
}

/* An SVG picture that grows downward: headings, rows of panels, legends and notes. Its colours and
 * line styles are the classes of assets/picture.css. */
#ifndef PARTC_PLOT_PICTURE_H
#define PARTC_PLOT_PICTURE_H

#include <stdbool.h>

#include "base/buffer.h"
#include "base/message.h"

/* In pixels. The gutter holds a panel's upright axis. */
enum { PICTURE_WIDTH = 900, PICTURE_MARGIN = 22, PICTURE_GUTTER = 50 };

struct picture {
    struct arena *arena;
    bool is_zoomable; /* it is for the page, and so drawn finer than the eye needs */
    const char *title;
    struct buffer body;
    double height;
    double row_top;     /* of the panels that stand side by side */
    double legend_end;  /* where the next key goes; 0 if it begins a row */
    unsigned row_group; /* panels of one group keep the same horizontal range when zoomed */
};

enum anchor { ANCHOR_START, ANCHOR_MIDDLE, ANCHOR_END };
enum swatch { SWATCH_NONE, SWATCH_LINE, SWATCH_AREA };

struct picture picture_create(struct arena *arena, bool is_zoomable, const char *title,
                              const char *subtitle);
/* Begins a figure. */
void picture_add_heading(struct picture *picture, const char *text);
void picture_add_note(struct picture *picture, const char *text);
/* Adds to the legend's row, or begins one. */
void picture_add_key(struct picture *picture, enum swatch swatch, const char *class_name,
                     const char *text);
/* Makes room for a key that is drawn by the caller. Returns its left end; its baseline is then
 * picture_key_baseline. */
double picture_place_key(struct picture *picture, double width);
double picture_key_baseline(const struct picture *picture);

void picture_write_text(struct buffer *svg, const char *class_name, double x, double y,
                        enum anchor anchor, const char *text);
/* An estimate in pixels, since the font is the viewer's. */
double picture_text_width(const char *text);

/* The <svg> element. */
void picture_write(const struct picture *picture, struct buffer *svg);

#endif

/* A framed part of the picture with its own axes. What is drawn in it is clipped to the frame, and
 * carries what the page's script needs to zoom it. */
#ifndef PARTC_PLOT_PANEL_H
#define PARTC_PLOT_PANEL_H

#include "plot/picture.h"
#include "plot/view.h"

/* What a panel shows of the move that is pointed at on the page. */
enum panel_light { LIGHTS_NOTHING, LIGHTS_PLACE, LIGHTS_DISTANCE };

struct panel_plan {
    unsigned column, columns; /* 0 columns is the whole width; column 0 begins a row */
    double height;            /* with `is_to_scale`: the most that it takes */
    const struct view *view;  /* NULL for x across and y upright */
    struct box box;           /* what must be seen, in the view's plane */
    bool is_to_scale;         /* else it zooms only across, and with its figure's other such ones */
    bool keeps_height;        /* to match its neighbour */
    bool counts_degrees;      /* its upright ticks divide a turn */
    const char *title, *across_title, *upright_title; /* each may be NULL */
    enum panel_light light;
};

struct panel {
    struct picture *picture;
    struct panel_plan plan;
    struct view view;
    double left, top, width, height;
    struct box box; /* what is seen */
    struct buffer marks, labels;

    /* Of the path in hand. Points are in pixels. */
    const char *class_name;
    bool is_area;
    size_t point_count;
    vector pen;
    bool is_pen_down;
};

struct panel panel_open(struct picture *picture, const struct panel_plan *plan);
void panel_close(struct panel *panel);
/* The length that one pixel stands for, across. */
double panel_pixel(const struct panel *panel);

/* Each ends the path before it. The pieces of an area are closed. */
void panel_begin_lines(struct panel *panel, const char *class_name);
void panel_begin_area(struct panel *panel, const char *class_name);
void panel_move(struct panel *panel, vector point);
void panel_line(struct panel *panel, vector point);
void panel_segment(struct panel *panel, vector from, vector to);
void panel_polyline(struct panel *panel, const vector *points, size_t count);
/* Goes on along an arc about `centre` in the XY plane, from its start. Angles are radians. */
void panel_arc(struct panel *panel, vector centre, double radius, double from, double to);
void panel_circle(struct panel *panel, vector centre, double radius);

/* Text whose baseline lies some pixels right of and below a point. */
void panel_label(struct panel *panel, const char *class_name, vector point, double right,
                 double down, enum anchor anchor, const char *text);

/* A round step that cuts `size` into about `count` parts. */
double tick_step(double size, double count);

/* The multiples of a step within a range: (first + i) * step, for each i below `count`. */
struct ticks {
    double first;
    int count;
};

struct ticks ticks_within(struct range range, double step);
const char *tick_label(struct arena *arena, double value);

#endif

/* Lays out a panel, clips its paths, and writes it with its ticks as SVG. */
#include "plot/panel.h"

#include "base/number.h"
#include "base/tolerance.h"
#include "plot/markup.h"

static const double flat_margin = 1e-3; /* the share of a constant value that is drawn round it */
static const double least_pixel = 1e-8; /* a smaller one means that the box is a point */

enum { TITLE_ROOM = 20, TICK_ROOM = 18, AXIS_TITLE_ROOM = 17, ROW_GAP = 8, LEAST_HEIGHT = 150 };
/* Pixels round what is drawn to scale, and between ticks. The script has the same spacing. */
enum { PADDING = 18, ACROSS_SPACING = 80, UPRIGHT_SPACING = 26 };
enum { DEGREES_PER_TICK = 45, MOST_UPRIGHT_STEPS = 6 };
/* Renderers are slow with one long path that crosses itself, and with dashes far off the paper. */
enum { MOST_PATH_POINTS = 400, FARTHEST_PIXEL = 20000 };

double tick_step(double size, double count) {
    double rough = size / fmax(count, 1);
    double power = pow(10, floor(log10(rough)));
    double leading = rough / power;
    return power * (leading < 1.5 ? 1 : leading < 3.3 ? 2 : leading < 7.5 ? 5 : 10);
}

struct ticks ticks_within(struct range range, double step) {
    enum { MOST_TICKS = 100 };
    const double slack = 1e-9; /* of a step, so that rounding loses no tick at an end */
    struct ticks ticks = {ceil(range.low / step - slack), 0};
    while (ticks.count < MOST_TICKS && (ticks.first + ticks.count - slack) * step <= range.high)
        ticks.count++;
    return ticks;
}

const char *tick_label(struct arena *arena, double value) {
    enum { TICK_DIGITS = 12 };
    return markup_number(arena, value, TICK_DIGITS);
}

static struct range with_size(struct range range, double size) {
    return range_widened(range, (size - range_size(range)) / 2);
}

static struct range not_empty(struct range range) {
    double least = ROUNDING_NOISE * fmax(1, fabs(range.low));
    return range_size(range) > least ? range
                                     : with_size(range, fmax(2, flat_margin * fabs(range.low)));
}

static void fit_to_scale(struct panel *panel) {
    struct box *box = &panel->box;
    double pixel = fmax(range_size(box->x) / (panel->width - 2 * PADDING),
                        range_size(box->y) / (panel->height - 2 * PADDING));
    pixel = pixel > least_pixel ? pixel : 0.01;
    if (!panel->plan.keeps_height)
        panel->height = round(fmax(range_size(box->y) / pixel + 2 * PADDING, LEAST_HEIGHT));
    box->x = with_size(box->x, pixel * panel->width);
    box->y = with_size(box->y, pixel * panel->height);
}

struct panel panel_open(struct picture *picture, const struct panel_plan *plan) {
    if (plan->column == 0)
        picture->row_top = picture->height + ROW_GAP;
    double pitch = (PICTURE_WIDTH - PICTURE_MARGIN) / fmax(plan->columns, 1);
    struct panel panel = {.picture = picture,
                          .plan = *plan,
                          .view = plan->view ? *plan->view : view_flat(AXIS_X, AXIS_Y),
                          .top = round(picture->row_top) + (plan->title ? TITLE_ROOM : 0),
                          .height = plan->height,
                          .box = plan->box,
                          .marks.arena = picture->arena,
                          .labels.arena = picture->arena};
    double gutter = panel.view.is_oblique && plan->columns > 1 ? 0 : PICTURE_GUTTER;
    panel.left = round(PICTURE_MARGIN + gutter + plan->column * pitch);
    panel.width = round(pitch - PICTURE_MARGIN - gutter);
    if (plan->is_to_scale)
        fit_to_scale(&panel);
    panel.box.x = not_empty(panel.box.x);
    panel.box.y = not_empty(panel.box.y);
    return panel;
}

double panel_pixel(const struct panel *panel) {
    return range_size(panel->box.x) / panel->width;
}

static vector pixel_of(const struct panel *panel, vector point) {
    vector flat = view_project(&panel->view, point);
    return (vector){panel->width * range_share(panel->box.x, flat.x),
                    panel->height * (1 - range_share(panel->box.y, flat.y)), 0};
}

static void end_path(struct panel *panel) {
    if (panel->point_count)
        buffer_add(&panel->marks, panel->is_area ? "z\"/>\n" : "\"/>\n");
    panel->point_count = 0;
    panel->is_pen_down = false;
}

void panel_begin_lines(struct panel *panel, const char *class_name) {
    end_path(panel);
    panel->class_name = class_name;
    panel->is_area = false;
}

void panel_begin_area(struct panel *panel, const char *class_name) {
    panel_begin_lines(panel, class_name);
    panel->is_area = true;
}

static void write_point(struct panel *panel, char command, vector pixel) {
    struct buffer *marks = &panel->marks;
    if (!panel->point_count++)
        buffer_format(marks, "<path class=\"%s\" d=\"", panel->class_name);
    else if (command == 'M' && panel->is_area)
        buffer_add_character(marks, 'z');
    int decimals = panel->picture->is_zoomable ? 4 : 2;
    buffer_add_character(marks, command);
    number_append(marks, pixel.x, decimals, NUMBER_SHORT);
    buffer_add_character(marks, ' ');
    number_append(marks, pixel.y, decimals, NUMBER_SHORT);
}

void panel_move(struct panel *panel, vector point) {
    panel->pen = pixel_of(panel, point);
    panel->is_pen_down = false;
}

/* Narrows the shares of a segment to those for which one coordinate is within reach. */
static void clip(double from, double to, struct range *shares) {
    if (fabs(from) <= FARTHEST_PIXEL && fabs(to) <= FARTHEST_PIXEL)
        return;
    double first = (-FARTHEST_PIXEL - from) / (to - from);
    double second = (FARTHEST_PIXEL - from) / (to - from);
    shares->low = fmax(shares->low, fmin(first, second));
    shares->high = fmin(shares->high, fmax(first, second));
}

void panel_line(struct panel *panel, vector point) {
    vector from = panel->pen;
    vector to = panel->pen = pixel_of(panel, point);
    struct range shares = {0, 1, true};
    if (!panel->is_area) {
        clip(from.x, to.x, &shares);
        clip(from.y, to.y, &shares);
        if (panel->point_count >= MOST_PATH_POINTS)
            end_path(panel);
    }
    bool is_seen = shares.low <= shares.high && isfinite(from.x + from.y + to.x + to.y);
    if (is_seen && !panel->is_pen_down)
        write_point(panel, 'M', vector_between(from, to, shares.low));
    if (is_seen)
        write_point(panel, 'L', vector_between(from, to, shares.high));
    panel->is_pen_down = is_seen && shares.high == 1;
}

void panel_segment(struct panel *panel, vector from, vector to) {
    panel_move(panel, from);
    panel_line(panel, to);
}

void panel_polyline(struct panel *panel, const vector *points, size_t count) {
    for (size_t i = 0; i < count; i++)
        (i ? panel_line : panel_move)(panel, points[i]);
}

void panel_arc(struct panel *panel, vector centre, double radius, double from, double to) {
    int pieces = 1 + (int)(fabs(to_degrees(to - from)) / (panel->picture->is_zoomable ? 0.5 : 2));
    for (int i = 1; i <= pieces; i++) {
        double angle = from + (to - from) * i / pieces;
        panel_line(panel, vector_along(centre, (vector){cos(angle), sin(angle), 0}, radius));
    }
}

void panel_circle(struct panel *panel, vector centre, double radius) {
    panel_move(panel, vector_add(centre, (vector){radius, 0, 0}));
    panel_arc(panel, centre, radius, 0, 2 * PI);
}

void panel_label(struct panel *panel, const char *class_name, vector point, double right,
                 double down, enum anchor anchor, const char *text) {
    vector pixel = pixel_of(panel, point);
    buffer_format(&panel->labels, "<g transform=\"translate(%.2f %.2f)\">", pixel.x, pixel.y);
    picture_write_text(&panel->labels, class_name, right, down, anchor, text);
    buffer_add(&panel->labels, "</g>");
}

static void write_ticks(const struct panel *panel, struct buffer *svg, bool is_upright) {
    struct range range = is_upright ? panel->box.y : panel->box.x;
    double step = tick_step(range_size(range),
                            is_upright ? fmin(panel->height / UPRIGHT_SPACING, MOST_UPRIGHT_STEPS)
                                       : panel->width / ACROSS_SPACING);
    if (panel->plan.is_to_scale)
        step = tick_step(panel_pixel(panel) * ACROSS_SPACING * 0.75, 1);
    else if (is_upright && panel->plan.counts_degrees)
        step = DEGREES_PER_TICK;
    struct ticks ticks = ticks_within(range, step);
    for (int i = 0; i < ticks.count; i++) {
        double value = (ticks.first + i) * step;
        double share = range_share(range, value);
        const char *label = tick_label(svg->arena, value);
        if (is_upright) {
            double y = panel->height * (1 - share);
            buffer_format(svg, "<path class=\"grid\" d=\"M0 %.1fh%g\"/>", y, panel->width);
            picture_write_text(svg, "tick", -6, y + 4, ANCHOR_END, label);
        } else {
            double x = panel->width * share;
            buffer_format(svg, "<path class=\"grid\" d=\"M%.1f 0v%g\"/>", x, panel->height);
            picture_write_text(svg, "tick", x, panel->height + 15, ANCHOR_MIDDLE, label);
        }
    }
}

static void write_data(const struct panel *panel, struct buffer *svg) {
    static const char *const lights[] = {"nothing", "place", "distance"};
    const struct view *view = &panel->view;
    const vector vectors[] = {view->right, view->up, vector_scale(view->toward, view->nearness),
                              view->centre};
    buffer_format(svg, " tabindex=\"0\" data-light=\"%s\" data-box=\"%.12g %.12g %.12g %.12g\"",
                  lights[panel->plan.light], panel->box.x.low, panel->box.x.high, panel->box.y.low,
                  panel->box.y.high);
    for (size_t i = 0; i < COUNT_OF(vectors); i++)
        buffer_format(svg, "%s%.12g %.12g %.12g", i ? " " : " data-view=\"", vectors[i].x,
                      vectors[i].y, vectors[i].z);
    buffer_add_character(svg, '"');
    if (!panel->plan.is_to_scale)
        buffer_format(svg, " data-group=\"%u\"", panel->picture->row_group);
}

/* Returns the room that they take below the frame. */
static double write_axes(const struct panel *panel, struct buffer *svg) {
    const struct panel_plan *plan = &panel->plan;
    if (panel->view.is_oblique)
        return 0;
    for (int is_upright = 0; is_upright < 2; is_upright++) {
        buffer_format(svg, "<g class=\"%s\">", is_upright ? "upright" : "across");
        write_ticks(panel, svg, is_upright);
        buffer_add(svg, "</g>\n");
    }
    if (plan->upright_title) {
        buffer_add(svg, "<g transform=\"rotate(-90)\">");
        picture_write_text(svg, "axis", -panel->height / 2, 8 - PICTURE_GUTTER, ANCHOR_MIDDLE,
                           plan->upright_title);
        buffer_add(svg, "</g>");
    }
    if (!plan->across_title)
        return TICK_ROOM;
    picture_write_text(svg, "axis", panel->width / 2, panel->height + TICK_ROOM + 14, ANCHOR_MIDDLE,
                       plan->across_title);
    return TICK_ROOM + AXIS_TITLE_ROOM;
}

void panel_close(struct panel *panel) {
    struct picture *picture = panel->picture;
    struct buffer *svg = &picture->body;
    end_path(panel);
    buffer_format(svg, "<g class=\"panel\" transform=\"translate(%g %g)\"", panel->left,
                  panel->top);
    if (picture->is_zoomable)
        write_data(panel, svg);
    buffer_add(svg, ">\n");
    if (panel->plan.title)
        picture_write_text(svg, "caption", 0, -6, ANCHOR_START, panel->plan.title);
    double below = write_axes(panel, svg);
    buffer_format(svg,
                  "<svg width=\"%g\" height=\"%g\"><g class=\"marks\">\n%s</g>\n"
                  "<g class=\"labels\">%s</g></svg>\n"
                  "<rect class=\"frame\" width=\"%g\" height=\"%g\"/></g>\n",
                  panel->width, panel->height, buffer_text(&panel->marks),
                  buffer_text(&panel->labels), panel->width, panel->height);
    picture->height = fmax(picture->height, panel->top + panel->height + below);
    picture->legend_end = 0;
}

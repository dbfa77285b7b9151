/* The cross-section of a fluted tool, with its core, rake and width angle marked. */
#include "plot/figures.h"
#include "plot/markup.h"

enum { SECTION_HEIGHT = 470 };
/* In radii of the blank: how far the lines that mark the rake reach, and where its arc and that
 * of the width angle lie. */
static const double MARK_REACH = 1.42, RAKE_ARC = 0.36, WIDTH_ARC = 1.12;

static vector polar(double radius, double angle) {
    return (vector){radius * cos(angle), radius * sin(angle), 0};
}

vector figure_flute_point(const struct flute_design *design, int number, int index) {
    vector edge = design->section.outline[0];
    vector point = design->section.outline[index];
    double from_edge = atan2(point.y, point.x) - atan2(edge.y, edge.x);
    return polar(hypot(point.x, point.y),
                 PI / 2 + design->hand * (from_edge + 2 * PI * number / design->count));
}

struct panel figure_open_section(struct picture *picture, const struct box *box) {
    return panel_open(picture, &(struct panel_plan){.height = SECTION_HEIGHT,
                                                    .box = *box,
                                                    .is_to_scale = true,
                                                    .across_title = _("mm"),
                                                    .upright_title = _("mm")});
}

static void draw_body(struct panel *panel, const struct flute_design *design) {
    double radius = design->setup.blank_radius;
    double pitch = design->hand * 2 * PI / design->count;
    double width = design->hand * to_radians(design->section.width_angle);
    panel_begin_area(panel, "stock");
    panel_circle(panel, (vector){0}, radius);
    panel_begin_area(panel, "part outlined");
    for (int number = 0; number < design->count; number++) {
        double edge = PI / 2 + number * pitch;
        for (int i = 0; i < FLUTE_OUTLINE_POINTS; i++)
            (number || i ? panel_line : panel_move)(panel, figure_flute_point(design, number, i));
        panel_arc(panel, (vector){0}, radius, edge + width, edge + pitch);
    }
}

static const char *measured(const struct panel *panel, const struct operation *operation,
                            const char *key, int digits) {
    const struct measurement *measurement = operation_measurement(operation, key);
    return markup_number(panel->picture->arena, measurement ? measurement->number : NAN, digits);
}

static void mark_core(struct panel *panel, const struct operation *operation) {
    const struct flute_design *design = operation->design;
    double core = design->section.core_radius;
    vector outside = polar(WIDTH_ARC * design->setup.blank_radius, PI / 2 - design->hand * PI / 3);
    panel_begin_lines(panel, "trace second");
    panel_circle(panel, (vector){0}, core);
    panel_begin_lines(panel, "leader second");
    panel_segment(panel, vector_scale(vector_unit(outside), core), outside);
    panel_label(panel, "mark second", outside, 6 * design->hand, 0,
                design->hand > 0 ? ANCHOR_START : ANCHOR_END,
                arena_format(panel->picture->arena, _("core radius %s"),
                             measured(panel, operation, "core_radius", 4)));
}

/* A hooked face leans over the flute as it nears the edge. */
static void mark_rake(struct panel *panel, const struct operation *operation) {
    const struct flute_design *design = operation->design;
    double radius = design->setup.blank_radius;
    double lean = PI / 2 + design->hand * to_radians(design->section.rake);
    vector edge = {0, radius, 0};
    panel_begin_lines(panel, "leader first");
    panel_segment(panel, (vector){0}, (vector){0, MARK_REACH * radius, 0});
    panel_segment(panel, vector_add(edge, polar(-RAKE_ARC * radius, lean)),
                  vector_add(edge, polar((MARK_REACH - 1) * radius, lean)));
    panel_begin_lines(panel, "trace first");
    vector start = vector_add(edge, polar(RAKE_ARC * radius, PI / 2));
    panel_move(panel, start);
    panel_arc(panel, edge, RAKE_ARC * radius, PI / 2, lean);
    double side = design->section.rake < 0 ? -design->hand : design->hand;
    panel_label(
        panel, "mark first", start, 8 * side, 4, side > 0 ? ANCHOR_START : ANCHOR_END,
        arena_format(panel->picture->arena, _("rake %s°"), measured(panel, operation, "rake", 3)));
}

static void mark_width(struct panel *panel, const struct operation *operation) {
    const struct flute_design *design = operation->design;
    double radius = WIDTH_ARC * design->setup.blank_radius;
    double heel = PI / 2 + design->hand * to_radians(design->section.width_angle);
    panel_begin_lines(panel, "leader plain");
    panel_segment(panel, (vector){0}, polar(1.05 * radius, heel));
    panel_move(panel, polar(radius, PI / 2));
    panel_arc(panel, (vector){0}, radius, PI / 2, heel);
    panel_label(panel, "mark plain", polar(radius, PI / 2 + 0.65 * (heel - PI / 2)),
                -8 * design->hand, -2, design->hand > 0 ? ANCHOR_END : ANCHOR_START,
                arena_format(panel->picture->arena, _("width angle %s°"),
                             measured(panel, operation, "width_angle", 4)));
}

void figure_flute(struct picture *picture, const struct trial *trial, const struct visit *visit) {
    (void)trial;
    struct arena *arena = picture->arena;
    const struct operation *operation = visit->operation;
    const struct flute_design *design = operation->design;
    picture_add_heading(picture, _("Section of the flutes, seen from the tip"));
    double radius = design->setup.blank_radius;
    struct panel panel = figure_open_section(
        picture, &(struct box){.x = {-radius, radius, true},
                               .y = {-WIDTH_ARC * radius, MARK_REACH * radius, true}});
    draw_body(&panel, design);
    mark_width(&panel, operation);
    mark_core(&panel, operation);
    mark_rake(&panel, operation);
    panel_close(&panel);
    picture_add_key(picture, SWATCH_AREA, "part outlined", _("tool"));
    picture_add_key(picture, SWATCH_AREA, "stock", _("stock"));
    picture_add_key(picture, SWATCH_NONE, NULL,
                    arena_format(arena,
                                 _("Type %s. The wheel is set at %s°, centre distance %s mm, "
                                   "offset %s mm."),
                                 design->section.has_convex_part ? "II" : "I",
                                 markup_number(arena, design->setup.setting, 4),
                                 measured(&panel, operation, "centre_distance", 5),
                                 measured(&panel, operation, "offset", 5)));
}

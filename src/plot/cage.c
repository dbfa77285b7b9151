/* Draws the floor and the three rulers of an oblique view. */
#include "plot/cage.h"

#include "geom/curve/helix.h"

/* In pixels. */
enum { FLOOR_SPACING = 48, POST_SPACING = 26 };
/* Room for the labels, as a share of the projected subject. */
static const double LABEL_ROOM = 0.07;

/* An edge of the box that bears a scale. */
struct ruler {
    enum axis axis;
    vector start, end;
    vector rule; /* from a tick across the floor */
    double spacing;
    double right, down; /* of the labels, from their ticks */
    enum anchor anchor;
};

static void draw_ruler(struct panel *panel, const struct ruler *ruler) {
    struct arena *arena = panel->picture->arena;
    vector direction = axis_direction(ruler->axis);
    struct range range = {vector_dot(ruler->start, direction), vector_dot(ruler->end, direction),
                          true};
    vector from = view_project(&panel->view, ruler->start);
    vector to = view_project(&panel->view, ruler->end);
    double pixels = hypot(to.x - from.x, to.y - from.y) / panel_pixel(panel);
    if (!(pixels > 1))
        return;
    double step = tick_step(range_size(range) * ruler->spacing / pixels, 1);
    struct ticks ticks = ticks_within(range, step);
    panel_begin_lines(panel, "grid");
    for (int i = 0; i < ticks.count; i++) {
        double value = (ticks.first + i) * step;
        vector at = vector_along(ruler->start, direction, value - range.low);
        panel_segment(panel, at, vector_add(at, ruler->rule));
        panel_label(panel, "tick", at, ruler->right, ruler->down, ruler->anchor,
                    tick_label(arena, value));
    }
    panel_begin_lines(panel, "edge");
    panel_segment(panel, ruler->start, ruler->end);
    const char *title = arena_format(arena, _("%c, mm"), AXIS_LETTERS[ruler->axis]);
    if (ruler->axis == panel->view.upright)
        panel_label(panel, "axis", ruler->end, 6, -14, ANCHOR_END, title);
    else
        panel_label(panel, "axis", vector_between(ruler->start, ruler->end, 0.5),
                    3.5 * ruler->right, ruler->down + 18, ruler->anchor, title);
}

static struct box box_to_show(const struct panel_plan *plan, const struct box *subject) {
    struct box box = view_project_box(plan->view, subject);
    struct range needed = plan->box.y;
    const vector far_floor_and_post[] = {{0, 1, 0}, {0, 0, 1.3}};
    for (size_t i = 0; needed.is_set && i < COUNT_OF(far_floor_and_post); i++) {
        vector corner = box_at(subject, vector_to_axis(far_floor_and_post[i], plan->view->across));
        range_include(&needed, view_project(plan->view, corner).y);
    }
    box.y.high = needed.is_set ? fmin(box.y.high, needed.high) : box.y.high;
    return box;
}

struct panel cage_open(struct picture *picture, struct panel_plan plan, const struct box *subject) {
    plan.box = box_to_show(&plan, subject);
    double room = LABEL_ROOM * fmax(range_size(plan.box.x), range_size(plan.box.y));
    plan.box.x = range_widened(plan.box.x, plan.columns > 1 ? room : room / 2);
    plan.box.y.low -= room / 2;
    plan.is_to_scale = true;
    struct panel panel = panel_open(picture, &plan);

    enum axis axes[LINEAR_AXIS_COUNT];
    vector edges[LINEAR_AXIS_COUNT];
    for (unsigned i = 0; i < LINEAR_AXIS_COUNT; i++) {
        axes[i] = (plan.view->across + i) % LINEAR_AXIS_COUNT;
        vector direction = axis_direction(axes[i]);
        edges[i] = vector_scale(direction, vector_dot(box_sides(subject), direction));
    }
    vector left = box_at(subject, (vector){0, 0, 0});
    vector front = vector_add(left, edges[0]);
    vector tick = vector_scale(plan.view->right, 4 * panel_pixel(&panel));
    const struct ruler rulers[] = {
        {axes[0], left, front, edges[1], FLOOR_SPACING, -3, 16, ANCHOR_END},
        {axes[1], front, vector_add(front, edges[1]), vector_scale(edges[0], -1), FLOOR_SPACING, 7,
         11, ANCHOR_START},
        {axes[2], left, vector_add(left, edges[2]), tick, POST_SPACING, -6, 2, ANCHOR_END},
    };
    panel_begin_area(&panel, "floor");
    panel_polyline(&panel, (vector[]){left, front, rulers[1].end, vector_add(left, edges[1])}, 4);
    for (size_t i = 0; i < COUNT_OF(rulers); i++)
        draw_ruler(&panel, &rulers[i]);
    return panel;
}

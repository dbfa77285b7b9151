/* What the figures of toolpaths share: the choice of a view, its axes, and drawing a trail. */
#include "plot/figures.h"

#include "base/tolerance.h"
#include "plot/cage.h"

void figure_include_trail(struct box *box, const struct trail *trail, unsigned first_pen) {
    for (size_t i = 1; i < trail->points.count; i++) {
        if (trail->points.items[i].pen < first_pen)
            continue;
        box_include(box, trail->points.items[i - 1].at);
        box_include(box, trail->points.items[i].at);
    }
}

void figure_draw_trail(struct panel *panel, const struct trail *trail, unsigned first_pen,
                       unsigned last_pen) {
    bool is_drawing = false;
    for (size_t i = 1; i < trail->points.count; i++) {
        const struct trail_point *point = &trail->points.items[i];
        bool draws = point->pen >= first_pen && point->pen <= last_pen;
        if (draws && !is_drawing)
            panel_move(panel, point[-1].at);
        if (draws)
            panel_line(panel, point->at);
        is_drawing = draws;
    }
}

struct view figure_main_view(const struct toolpath *toolpath, const struct box *box) {
    const struct placing *placing = &toolpath->placing;
    vector sides = box_sides(box);
    double flat = ACCUMULATED_NOISE * vector_length(sides);
    if (placing->kind == PLACING_UNROLLED)
        return view_flat(placing_spindle(placing), placing_angle_axis(placing));
    if (toolpath->kind == MACHINE_LATHE)
        return view_flat(AXIS_Z, AXIS_X);
    if (sides.z <= flat)
        return view_flat(AXIS_X, AXIS_Y);
    if (sides.y <= flat || sides.x <= flat)
        return view_flat(sides.y <= flat ? AXIS_X : AXIS_Y, AXIS_Z);
    bool lies_along = placing->kind == PLACING_ON_PART && placing->rotary == AXIS_C &&
                      sides.z > fmax(sides.x, sides.y);
    return view_oblique(lies_along ? AXIS_Z : AXIS_X, box, false);
}

static const char *axis_title(struct arena *arena, const struct toolpath *toolpath,
                              enum axis axis) {
    const struct placing *placing = &toolpath->placing;
    if (placing->kind == PLACING_UNROLLED && axis == placing_angle_axis(placing))
        return arena_format(arena, _("%c, degrees"), AXIS_LETTERS[placing->rotary]);
    if (toolpath->kind == MACHINE_LATHE && axis == AXIS_X)
        return _("X as a radius, mm");
    return arena_format(arena, _("%c, mm"), AXIS_LETTERS[axis]);
}

struct panel figure_open_view(struct picture *picture, const struct toolpath *toolpath,
                              struct panel_plan plan, const struct box *box) {
    if (plan.view->is_oblique)
        return cage_open(picture, plan, box);
    plan.box = view_project_box(plan.view, box);
    plan.is_to_scale = toolpath->placing.kind != PLACING_UNROLLED;
    if (!plan.is_to_scale) {
        plan.height /= 2;
        plan.box.y = range_widened(plan.box.y, 0.05 * range_size(plan.box.y));
    }
    plan.across_title = axis_title(picture->arena, toolpath, plan.view->across);
    plan.upright_title = axis_title(picture->arena, toolpath, plan.view->upright);
    return panel_open(picture, &plan);
}

/* The charts along a toolpath's cuts: error or height, rotary axes, and feed. */
#include "plot/figures.h"

static void draw_error(struct picture *picture, struct toolpath *toolpath, struct panel_plan plan) {
    struct series below = series_mirrored(&toolpath->tolerance);
    plan.title = toolpath->part ? _("error, µm; positive to the left of the exact path")
                                : _("error that the machine's squareness adds, µm");
    chart_draw(picture, &(struct chart){plan,
                                        {{&toolpath->tolerance, "limit", _("tolerance")},
                                         {&below, "limit", NULL},
                                         {&toolpath->error, "trace first", NULL}},
                                        .shows_zero = true});
}

void figure_charts(struct picture *picture, struct toolpath *toolpath) {
    struct panel_plan plan = {.light = LIGHTS_DISTANCE};
    struct series *axes = toolpath->axes;
    if (!(toolpath->distance > 0))
        return;
    picture->row_group++;
    if (toolpath->error.values.is_set) {
        draw_error(picture, toolpath, plan);
    } else if (axes[AXIS_Z].values.is_set && toolpath->kind != MACHINE_LATHE &&
               !toolpath->overview.turning) {
        plan.title = _("Z, mm");
        chart_draw(picture, &(struct chart){plan, .lines = {{&axes[AXIS_Z], "trace plain", NULL}}});
    }
    plan.title = _("rotary axes, degrees");
    if (toolpath->overview.turning && toolpath->placing.kind != PLACING_UNROLLED)
        chart_draw(picture, &(struct chart){plan, .lines = {{&axes[AXIS_A], "trace first", "A"},
                                                            {&axes[AXIS_B], "trace third", "B"},
                                                            {&axes[AXIS_C], "trace second", "C"}}});
    plan.title = toolpath->overview.turning && !toolpath->overview.has_tip_control
                     ? _("feed of the linear axes, mm/min")
                     : _("feed, mm/min");
    plan.across_title = toolpath->part && toolpath->has_roughing
                            ? _("distance along the finishing cuts, mm")
                            : _("distance along the cuts, mm");
    chart_draw(picture, &(struct chart){
                            plan, {{&toolpath->feed, "trace second", NULL}}, .shows_zero = true});
}

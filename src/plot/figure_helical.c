/* A helical groove unrolled: the design, what the program commands, and what lag would make of the
 * design. Below it the helix angle, the lag, and the error that is left. */
#include "base/tolerance.h"
#include "part/special/helical/helical.h"
#include "plot/figures.h"
#include "plot/markup.h"

enum { UNROLLED_HEIGHT = 300, MOST_STARTS = 48, MOST_TURNS = 2000 };

struct groove {
    struct picture *picture;
    const struct helical_design *design;
    struct cam cam;
    graph command; /* of the first stroke, as it was read back */
    graph lagging; /* what the servo would make of the design itself */
    struct range work, stroke;
    double starts;
    bool lags;
};

static graph first_stroke(struct arena *arena, const struct visit *visit) {
    graph command = {0};
    for (size_t i = 0; i < visit->stroke_count; i++) {
        const struct stroke *stroke = &visit->strokes[i];
        if (!stroke_cuts(stroke) && command.count)
            break;
        if (!stroke_cuts(stroke))
            continue;
        graph_add(arena, &command, stroke->from.axis[AXIS_Z], stroke->from.axis[AXIS_C]);
        graph_add(arena, &command, stroke->to.axis[AXIS_Z], stroke->to.axis[AXIS_C]);
    }
    return command;
}

/* The part of the graph within `over`, with its values multiplied. */
static struct series series_of(const struct groove *groove, const graph *function,
                               struct range over, double factor) {
    struct series series = series_create(groove->picture, groove->stroke);
    series_add(&series, over.low, factor * graph_at(function, over.low));
    for (size_t i = 0; i < function->count; i++)
        if (function->items[i].at > over.low && function->items[i].at < over.high)
            series_add(&series, function->items[i].at, factor * function->items[i].value);
    series_add(&series, over.high, factor * graph_at(function, over.high));
    return series;
}

/* A line that leaves the surface at one edge comes back at the other. */
static void draw_wrapped(struct panel *panel, const vector_list *points, double shift) {
    double turn = 0;
    for (size_t i = 0; i < points->count; i++) {
        vector to = {points->items[i].x, points->items[i].y + shift, 0};
        double wanted = floor(to.y / 360);
        for (int count = 0; i && turn != wanted && count < MOST_TURNS; count++) {
            vector from = {points->items[i - 1].x, points->items[i - 1].y + shift, 0};
            bool rises = wanted > turn;
            double z =
                vector_between(from, to, (360 * (turn + rises) - from.y) / (to.y - from.y)).x;
            panel_line(panel, (vector){z, rises ? 360 : 0, 0});
            panel_move(panel, (vector){z, rises ? 0 : 360, 0});
            turn += rises ? 1 : -1;
        }
        turn = wanted;
        (i ? panel_line : panel_move)(panel, (vector){to.x, to.y - 360 * turn, 0});
    }
}

static void draw_graph(struct panel *panel, const struct groove *groove, const char *class_name,
                       const graph *function, struct range over, int starts) {
    graph thin =
        graph_thin(groove->picture->arena, function, groove->cam.tolerance / 10, ACCUMULATED_NOISE);
    struct series series = series_of(groove, &thin, over, 1);
    panel_begin_lines(panel, class_name);
    for (int start = 0; start < starts; start++)
        draw_wrapped(panel, series_points(&series), 360 * start / groove->starts);
}

static void draw_unrolled(const struct groove *groove) {
    struct picture *picture = groove->picture;
    struct panel panel =
        panel_open(picture, &(struct panel_plan){.height = UNROLLED_HEIGHT,
                                                 .box = {.x = groove->stroke, .y = {0, 360, true}},
                                                 .counts_degrees = true,
                                                 .across_title = _("Z, mm"),
                                                 .upright_title = _("C, degrees")});
    struct range work = groove->work;
    panel_begin_area(&panel, "surface");
    panel_polyline(
        &panel,
        (vector[]){{work.low, 0, 0}, {work.high, 0, 0}, {work.high, 360, 0}, {work.low, 360, 0}},
        4);
    /* Without lag the command lies on the design, which must show from under it. */
    const char *design_class = groove->lags ? "rail" : "contour";
    draw_graph(&panel, groove, design_class, &groove->cam.angle, work,
               (int)fmin(groove->starts, MOST_STARTS));
    if (groove->lags)
        draw_graph(&panel, groove, "trace first", &groove->lagging, work, 1);
    draw_graph(&panel, groove, "trace second", &groove->command, groove->stroke, 1);
    panel_close(&panel);
    picture_add_key(picture, SWATCH_AREA, "surface", _("work"));
    picture_add_key(picture, SWATCH_LINE, design_class, _("design"));
    picture_add_key(picture, SWATCH_LINE, "trace second", _("first stroke, as commanded"));
    if (groove->lags)
        picture_add_key(picture, SWATCH_LINE, "trace first", _("as cut without compensation"));
}

static void draw_helix_angle(const struct groove *groove) {
    graph angle = {0};
    for (size_t i = 0; i < groove->cam.slope.count; i++) {
        struct graph_knot knot = groove->cam.slope.items[i];
        graph_add(groove->picture->arena, &angle, knot.at,
                  to_degrees(atan(to_radians(groove->cam.radius) * fabs(knot.value))));
    }
    struct series series = series_of(groove, &angle, groove->work, 1);
    chart_draw(groove->picture, &(struct chart){{.title = _("helix angle, degrees")},
                                                {{&series, "trace plain", NULL}},
                                                .shows_zero = true});
}

static void draw_lag(const struct groove *groove) {
    graph lag = graph_combine(groove->picture->arena, 1, &groove->cam.angle, -1, &groove->lagging);
    struct series series = series_of(groove, &lag, groove->stroke, 1);
    chart_draw(groove->picture,
               &(struct chart){{.title = _("lag of C without compensation, degrees")},
                               {{&series, "trace first", NULL}},
                               .shows_zero = true});
}

static void draw_error(const struct groove *groove) {
    struct arena *arena = groove->picture->arena;
    graph reached = cam_response(arena, &groove->cam, &groove->command);
    graph miss = graph_combine(arena, 1, &reached, -1, &groove->cam.angle);
    struct series error = series_of(groove, &miss, groove->work,
                                    MICROMETRES_PER_MILLIMETRE * to_radians(groove->cam.radius));
    struct series above = series_create(groove->picture, groove->stroke);
    series_add(&above, groove->work.low, MICROMETRES_PER_MILLIMETRE * groove->design->tolerance);
    series_add(&above, groove->work.high, MICROMETRES_PER_MILLIMETRE * groove->design->tolerance);
    struct series below = series_mirrored(&above);
    chart_draw(groove->picture,
               &(struct chart){{.title = _("error on the circumference with this program, µm"),
                                .across_title = _("Z, mm")},
                               .lines = {{&above, "limit", _("tolerance")},
                                         {&below, "limit", NULL},
                                         {&error, "trace second", NULL}}});
}

void figure_helical(struct picture *picture, const struct trial *trial, const struct visit *visit) {
    struct arena *arena = picture->arena;
    struct groove groove = {picture, visit->operation->design,
                            .command = first_stroke(arena, visit)};
    if (groove.command.count < 2 ||
        !helical_cam(trial->context, arena, groove.design, visit->values, "", &groove.cam))
        return;
    groove.lagging = cam_response(arena, &groove.cam, &groove.cam.angle);
    groove.work = (struct range){groove.cam.from, groove.cam.to, true};
    groove.stroke = (struct range){groove.command.items[0].at, LIST_LAST(&groove.command).at, true};
    groove.starts = expr_evaluate(groove.design->starts, visit->values);
    groove.lags = helical_lags(groove.design);
    picture_add_heading(picture,
                        arena_format(arena, _("Helical groove on a diameter of %s mm, unrolled"),
                                     markup_number(arena, 2 * groove.cam.radius, 6)));
    draw_unrolled(&groove);
    draw_helix_angle(&groove);
    if (groove.lags)
        draw_lag(&groove);
    draw_error(&groove);
    if (!groove.lags)
        picture_add_note(picture, _("No lag is shown. It follows from the gains of the axes in a "
                                    "machine file."));
}

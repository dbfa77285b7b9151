/* Watches the self-check of a part for its exact paths, errors and stock. */
#include "plot/scene.h"

#include "base/tolerance.h"
#include "ir/expr/algebra.h"
#include "ir/lathe.h"
#include "ir/mill.h"
#include "plot/view.h"
#include "sim/motion.h"
#include "sim/stock/lathe.h"
#include "verify/part/checks.h"

/* How often the error is measured in each column of its chart, and the bounds for one stroke. */
enum { SAMPLES_IN_COLUMN = 2, FEWEST_SAMPLES = 4, MOST_SAMPLES = 64 };
enum { MOST_DESIGNS = 2000 };

struct watcher {
    struct observer observer;
    struct arena *arena;
    struct scene *scene;
    const struct part *part;
    const struct stroke *next; /* the first that the toolpath has not got */
    unsigned clampings;
};

/* An exact path that strokes are measured against, on some of the axes. */
struct gauge {
    const track *exact;
    unsigned axes;
    vector normal; /* left and right are seen from here */
    double tolerance;
    size_t index; /* of the segment that was nearest last */
};

static const struct mill_design *mill_design_of(const struct operation *operation) {
    const struct mill_design *design = operation_design(operation, DESIGN_MILL);
    return design && design->contour.segments.count ? design : NULL;
}

static void add_to_contour(struct scene *scene, vector point, bool begins) {
    trail_add(&scene->contour, (struct trail_point){point, .pen = begins ? PEN_UP : PEN_CUT});
}

static void send_until(struct watcher *watcher, const struct stroke *end) {
    struct toolpath *toolpath = watcher->scene->toolpath;
    for (; watcher->next < end; watcher->next++) {
        if (toolpath_charts(watcher->part, watcher->next)) {
            series_add(&toolpath->error, toolpath->distance, NAN);
            series_add(&toolpath->tolerance, toolpath->distance, NAN);
        }
        toolpath->sink.take(&toolpath->sink, watcher->next);
    }
}

/* In micrometres; negative where the stroke lies to the right of the exact path. */
static double error_at(struct gauge *gauge, const struct stroke *stroke, double share) {
    const track *exact = gauge->exact;
    struct position position = stroke_at(stroke, share);
    struct position point = exact->items[0];
    for (size_t axis = 0; axis < AXIS_COUNT; axis++)
        if (gauge->axes & AXIS_BIT(axis))
            point.axis[axis] = position.axis[axis];
    struct position offset = track_offset(exact, &point, &gauge->index, gauge->tolerance);
    double size = position_size(&offset);
    const struct position *ahead = &exact->items[gauge->index + (gauge->index + 1 < exact->count)];
    vector heading = vector_unit(vector_subtract(position_point(ahead), position_point(ahead - 1)));
    double left = vector_dot(vector_cross(heading, position_point(&offset)), gauge->normal);
    return MICROMETRES_PER_MILLIMETRE * (left < -ROUNDING_NOISE ? -size : size);
}

static void chart_error(struct toolpath *toolpath, const struct stroke *stroke,
                        struct gauge *gauge) {
    double way = stroke_way(stroke);
    double wanted = SAMPLES_IN_COLUMN * way / toolpath->error.column_width;
    int samples = 2 * (int)(fmin(fmax(wanted, FEWEST_SAMPLES), MOST_SAMPLES) / 2);
    for (int i = 0; i <= samples; i++) {
        double share = (double)i / samples;
        double at = toolpath->distance + share * way;
        series_add(&toolpath->error, at, error_at(gauge, stroke, share));
        series_add(&toolpath->tolerance, at, MICROMETRES_PER_MILLIMETRE * gauge->tolerance);
    }
}

static void see_path(struct observer *observer, const struct stroke *const *strokes, size_t count,
                     unsigned axes, const track *exact) {
    struct watcher *watcher = (struct watcher *)observer;
    struct toolpath *toolpath = watcher->scene->toolpath;
    const struct operation *operation = part_operation_of(watcher->part, strokes[0]->origin);
    if (!operation || exact->count < 2)
        return;
    struct gauge gauge = {exact, axes,
                          axis_direction(toolpath->kind == MACHINE_LATHE ? AXIS_Y : AXIS_Z),
                          operation->tolerance, 0};
    bool cuts = false;
    for (size_t i = 0; i < count; i++) {
        if (!toolpath_charts(watcher->part, strokes[i]) || strokes[i] < watcher->next)
            continue;
        cuts = true;
        send_until(watcher, strokes[i]);
        chart_error(toolpath, strokes[i], &gauge);
        toolpath->sink.take(&toolpath->sink, watcher->next++);
    }
    /* Where there is a design, the exact path is only the tool's way along that. */
    if (!cuts || lathe_design_of(operation) || mill_design_of(operation) ||
        toolpath->placing.kind != PLACING_PROGRAMMED)
        return;
    for (size_t i = 0; i < exact->count; i++)
        add_to_contour(watcher->scene, position_point(&exact->items[i]), i == 0);
}

/* Further clampings have zeros of their own, so their material would lie over the first's. */
static void see_stock(struct observer *observer, struct stock *stock, bool is_fresh) {
    struct watcher *watcher = (struct watcher *)observer;
    watcher->clampings += is_fresh;
    if (watcher->clampings == 1)
        *(is_fresh ? &watcher->scene->stock : &watcher->scene->left) =
            (struct material){profile_outline(stock->sides[0], PROFILE_FAR, -PROFILE_FAR),
                              profile_outline(stock->sides[1], PROFILE_FAR, -PROFILE_FAR)};
}

static vector_list trace_at(struct watcher *watcher, const struct contour *contour,
                            const struct visit *visit, double level) {
    struct trace trace =
        contour_trace(watcher->arena, contour, visit->values, watcher->scene->contour.tolerance);
    for (size_t i = 0; i < trace.points.count; i++) {
        vector flat = trace.points.items[i];
        trace.points.items[i] = contour->plane == PLANE_ZX ? (vector){flat.y, 0, flat.x}
                                                           : (vector){flat.x, flat.y, level};
        add_to_contour(watcher->scene, trace.points.items[i], i == 0);
    }
    return (vector_list){trace.points.items, trace.points.count, trace.points.capacity};
}

static void add_milled(struct watcher *watcher, const struct visit *visit,
                       const struct mill_design *design) {
    struct scene *scene = watcher->scene;
    vector_list outline =
        trace_at(watcher, &design->contour, visit, expr_evaluate(design->bottom, visit->values));
    double area = 0;
    for (size_t i = 1; i < outline.count; i++)
        area += vector_cross(outline.items[i - 1], outline.items[i]).z;
    double offset = expr_evaluate(design->offset, visit->values);
    bool is_closed = outline.count && vector_distance(outline.items[0], LIST_LAST(&outline)) <
                                          visit->operation->tolerance;
    if (is_closed && offset != 0)
        LIST_APPEND(watcher->arena, &scene->islands, (struct island){outline, area * offset > 0});
}

static void add_designs(struct watcher *watcher, const struct trial *trial) {
    for (size_t i = 0; i < trial->visits.count && i < MOST_DESIGNS; i++) {
        const struct visit *visit = &trial->visits.items[i];
        const struct lathe_design *lathe = lathe_design_of(visit->operation);
        const struct mill_design *mill = mill_design_of(visit->operation);
        if (lathe)
            trace_at(watcher, &lathe->contour, visit, 0);
        else if (mill)
            add_milled(watcher, visit, mill);
    }
}

static struct scene *scene_create(const struct picture *picture,
                                  const struct toolpath_options *options) {
    struct scene *scene = NEW(picture->arena, struct scene);
    scene->toolpath = toolpath_open(picture, options);
    scene->contour = toolpath_create_trail(picture, scene->toolpath->placing.size);
    return scene;
}

/* The checks are run once more, to look on. They have passed, and say nothing new. */
struct scene *scene_of_build(const struct picture *picture, const struct build *build,
                             const struct text_pane *text_pane) {
    struct trial trial = build->nominal;
    const struct part *part = build->part;
    struct overview overview = {.sink.take = overview_take};
    struct toolpath_options options = {.overview = &overview,
                                       .machine = build->machine,
                                       .kind = part->program->kind,
                                       .part = part,
                                       .text_pane = text_pane,
                                       .most_chords = trial.context->limits[LIMIT_MOVES]};
    for (size_t i = 0; i < trial.strokes.count; i++) {
        overview_take(&overview.sink, &trial.strokes.items[i]);
        if (toolpath_charts(part, &trial.strokes.items[i]))
            options.charted_distance += stroke_way(&trial.strokes.items[i]);
    }
    struct scene *scene = scene_create(picture, &options);
    struct watcher watcher = {
        {see_path, see_stock}, picture->arena, scene, part, trial.strokes.items, 0};
    trial.observer = &watcher.observer;
    if (trial.strokes.count && check_fidelity(&trial) && check_stock(&trial))
        send_until(&watcher, trial.strokes.items + trial.strokes.count);
    add_designs(&watcher, &trial);
    toolpath_finish(scene->toolpath);
    trail_finish(&scene->contour);
    return scene;
}

struct scene *scene_of_input(const struct picture *picture, struct input *input,
                             const struct machine *machine, const struct text_pane *text_pane,
                             const struct overview *overview) {
    enum machine_kind kind = input->program->kind;
    const struct toolpath_options drawing = {.overview = overview,
                                             .machine = machine,
                                             .kind = kind,
                                             .text_pane = text_pane,
                                             .charted_distance = overview->cut_distance,
                                             .most_chords = input->context->limits[LIMIT_MOVES]};
    struct scene *scene = scene_create(picture, &drawing);
    struct motion_options options = {.kind = kind, .dialect = input->dialect};
    if (!input_run(input, false, motion_open(input->context, &options, &scene->toolpath->sink)))
        return NULL;
    toolpath_finish(scene->toolpath);
    return scene;
}

/* `turn`: the finishing cut along a contour, outside or in a bore, with the ways to it and away. */
#include "ir/expr/algebra.h"
#include "part/contour/contour.h"
#include "part/lathe/rough.h"
#include "part/tooling.h"

struct turn_settings {
    struct setting side, nose, tip, back_angle, speed;
};

static const struct setting_row turn_rows[] = {
    LATHE_SIDE_ROW(struct turn_settings),
    SETTING(struct turn_settings, nose, SETTING_VALUE, SETTING_NOT_NEGATIVE,
            N_("the radius of the tool's nose; the path is offset for it")),
    SETTING(struct turn_settings, tip, SETTING_CONSTANT, SETTING_NOT_NEGATIVE | SETTING_WHOLE,
            N_("which point is programmed: an imaginary tip (3 outside, 2 inside), or 0 for the "
               "nose's centre")),
    SETTING(struct turn_settings, back_angle, SETTING_VALUE, SETTING_NOT_NEGATIVE | SETTING_ANGLE,
            N_("the steepest fall that the back of the tool clears")),
    LATHE_SPEED_ROW(struct turn_settings),
    {0},
};

static bool choose_tip(const struct lathe *lathe, const struct setting *setting, vector *centre) {
    double tip = setting_or(setting, lathe_usual_tip(lathe->design->inner)).number;
    if (lathe_tip(tip, centre) && centre->y * lathe_sign(lathe->design) >= 0)
        return true;
    return diagnose_error(lathe->builder->context, setting->span,
                          "tip %g does not suit this side; the usual one is 3 outside and 2 "
                          "inside, and 0 is the nose's centre",
                          tip);
}

/* A plain face runs from front to back if it rises, as a shoulder does. */
static bool settle_direction(struct turning *turning, const struct contour *contour) {
    const struct lathe *lathe = &turning->lathe;
    struct builder *builder = lathe->builder;
    pair start = segment_start(&contour->segments.items[0]);
    pair end = segment_end(&LIST_LAST(&contour->segments));
    expr advance = expr_subtract(start.u, end.u);
    if (fabs(builder_as_written(builder, advance)) < SHAPE_NOISE)
        advance = lathe_rise(lathe, end.v, start.v);
    if (fabs(builder_as_written(builder, advance)) < SHAPE_NOISE)
        return diagnose_error(builder->context, LIST_LAST(&contour->segments).span,
                              "this contour ends where it began; give only the outline that the "
                              "tool cuts, and leave it open");
    turning->reversed = builder_as_written(builder, advance) < 0;
    lathe->design->contour =
        turning->reversed ? contour_reverse(builder->arena, contour) : *contour;
    return builder_require(
        builder, builder->operation->span,
        expr_binary(turning->reversed ? OPERATOR_LESS_EQUAL : OPERATOR_GREATER_EQUAL, advance,
                    expr_number(0)),
        N_("the contour runs the other way; narrow the parameters' ranges"));
}

/* The tool comes along Z to a contour that starts on the axis or about the face. One that starts
 * further back is a recess, and what lies in front of it stays. */
static void settle_front(const struct lathe *lathe, const struct shape *shape,
                         const struct use *rough) {
    struct lathe_design *design = lathe->design;
    const struct rough_settings *settings = rough ? rough->settings : NULL;
    pair start = shape_start(shape);
    if (settings && settings->face.given)
        design->face = settings->face.value;
    else if (builder_as_written(lathe->builder, shape_end(shape).u) > -SHAPE_NOISE)
        design->face = lathe_greater(lathe, start.u, design->face);
    double z = builder_as_written(lathe->builder, start.u);
    design->open_front =
        fabs(z) < SHAPE_NOISE || fabs(builder_as_written(lathe->builder, start.v)) < SHAPE_NOISE ||
        z >= builder_as_written(lathe->builder,
                                expr_subtract(design->face, tooling_clear(lathe->builder)));
    if (rough) {
        design->has_stock = true;
        design->stock = expr_divide(settings->stock.value, expr_number(2));
    }
}

/* Makes the part's extent known. Returns the Z of all that is to be cut away in front. */
static expr include_shape(struct lathe *lathe, const struct shape *shape) {
    const struct lathe_design *design = lathe->design;
    expr front = lathe_greater(lathe, shape_start(shape).u, design->face);
    for (size_t i = 0; i < shape->trace_count && shape_find_run(shape, TOWARD_FRONT); i++) {
        double foremost = -INFINITY;
        for (size_t k = 0; k < shape->traces[i].points.count; k++)
            foremost = fmax(foremost, shape->traces[i].points.items[k].x);
        front = lathe_greater(lathe, front, expr_number(ceil(foremost * 10) / 10));
    }
    lathe_include(lathe, (pair){front, design->stock});
    for (size_t i = 0; i < shape->contour.segments.count && (design->inner || !design->has_stock);
         i++)
        lathe_include(lathe, (pair){front, shape_extreme(lathe, shape, i, lathe_sign(design))});
    return front;
}

/* A radius at which the tool is clear of both path and stock. */
static expr clear_radius(const struct turning *turning) {
    const struct lathe *lathe = &turning->lathe;
    expr top = lathe->design->has_stock ? turning->stock : shape_start(&turning->path).v;
    for (size_t i = 0; i < turning->path.contour.segments.count; i++)
        top = lathe_higher(lathe, top, shape_extreme(lathe, &turning->path, i, 1));
    /* A path that ends on a face leaves the nose beside it, and not over it. */
    if (!lathe->design->has_stock)
        top = lathe_raise(lathe, top, lathe->design->nose);
    return lathe_clear_of(lathe, top, lathe_gap(lathe));
}

static bool enters_along_z(const struct turning *turning) {
    return turning->lathe.design->open_front && !turning->reversed;
}

static pair first_point(const struct turning *turning) {
    return turning->reversed ? shape_end(&turning->path) : shape_start(&turning->path);
}

/* Where the rapid toward the finishing cut ends. */
static pair entry_point(const struct turning *turning) {
    pair first = first_point(turning);
    return enters_along_z(turning) ? (pair){turning->front, first.v}
                                   : (pair){first.u, clear_radius(turning)};
}

/* From the entry point to the contour's end, and out of the stock. */
static void emit_cut(const struct turning *turning, const struct contour *path, struct feed feed) {
    const struct lathe *lathe = &turning->lathe;
    struct builder *builder = lathe->builder;
    struct emitter *out = builder->out;
    emit_feed(out, feed.mode, feed.rate);
    if (enters_along_z(turning))
        emit_axis_move(out, MOTION_LINE, AXIS_Z, first_point(turning).u);
    else
        emit_axis_move(out, MOTION_LINE, AXIS_X, first_point(turning).v);
    struct curve model = tooling_curve(builder, &builder->common, feed);
    lathe->design->first_contour_origin = *out->counter + 1;
    contour_emit(builder, path, &model);
    lathe->design->last_contour_origin = *out->counter;

    expr last = segment_end(&LIST_LAST(&path->segments)).v;
    enum axis axis = AXIS_X;
    expr to = lathe->design->has_stock ? lathe_higher(lathe, last, turning->stock) : last;
    if (turning->reversed && lathe->design->open_front) {
        axis = AXIS_Z;
        to = turning->front;
    } else if (lathe->design->inner) {
        to = clear_radius(turning);
    } else if (expr_same(to, last)) {
        return;
    }
    emit_feed(out, feed.mode, feed.rate);
    emit_axis_move(out, MOTION_LINE, axis, to);
}

/* Roughs, and brings the finishing tool to the entry point. */
static bool rough_first(const struct roughing *roughing, enum rough_way way,
                        const struct setting *speed) {
    struct turning *turning = roughing->turning;
    struct lathe *lathe = &turning->lathe;
    struct builder *builder = lathe->builder;
    if (!(way == WAY_OWN_PASSES ? rough_emit(roughing) : rough_open_cycle(roughing, way)))
        return false;
    pair entry = entry_point(turning);
    if (way == WAY_OWN_PASSES)
        builder->operation->first_exact_origin = *builder->out->counter + 1;
    if (way != WAY_CYCLE)
        emit_comment(builder->out, "finishing");
    if (!rough_shares_tool(roughing, speed)) {
        lathe_leave(lathe, &roughing->speed);
        if (!lathe_arrive(lathe, &builder->common, speed,
                          way == WAY_OWN_PASSES ? entry : rough_cycle_start(roughing)))
            return false;
        if (way == WAY_OWN_PASSES)
            return true;
        rough_open_finishing(roughing);
    }
    if (way == WAY_OWN_PASSES)
        emit_axis_move(builder->out, MOTION_RAPID, AXIS_Z, entry.u);
    if (enters_along_z(turning))
        emit_axis_move(builder->out, MOTION_RAPID, AXIS_X, entry.v);
    return true;
}

static bool rough_and_finish(struct turning *turning, const struct use *rough,
                             const struct setting *speed, const struct contour *path,
                             struct feed feed) {
    struct roughing roughing;
    if (!rough_prepare(turning, rough, speed, &roughing))
        return false;
    enum rough_way way = rough_choose_way(&roughing, speed);
    if (way == WAY_CALLED_CYCLE)
        return rough_emit_called(&roughing, feed);
    if (!rough_first(&roughing, way, speed))
        return false;
    emit_cut(turning, path, feed);
    if (way != WAY_OWN_PASSES)
        emit_mark(turning->lathe.builder->out, STATEMENT_END_ROUGH);
    return true;
}

static void warn_of_parting(const struct lathe *lathe, const struct shape *shape) {
    struct builder *builder = lathe->builder;
    const struct trace *trace = &shape->traces[0];
    vector front = trace->points.items[0];
    vector back = LIST_LAST(&trace->points);
    if (!lathe->design->inner && fabs(back.y) < SHAPE_NOISE && front.y > SHAPE_NOISE &&
        !shape_find_run(shape, UPWARD))
        diagnose_warning(builder->context, builder->operation->span,
                         "this contour meets the axis at its back end, so it cuts the part off; "
                         "for a hollow in the face, give side = inner");
}

/* What `rough` leaves out comes from the part's stock. */
static bool complete_rough(const struct lathe *lathe, const struct use **rough) {
    if (!*rough)
        return true;
    struct use *use = NEW(lathe->builder->arena, struct use);
    struct rough_settings *settings = NEW(lathe->builder->arena, struct rough_settings);
    *use = **rough;
    *settings = *(const struct rough_settings *)use->settings;
    use->settings = settings;
    *rough = use;
    pair corner;
    if (!settings->face.given && lathe_blank_corner(lathe, &corner))
        settings->face = (struct setting){.given = true, .span = use->span, .value = corner.u};
    return lathe_default_stock(lathe, use->span, &settings->stock);
}

/* Reads the contour, and works out the path of the programmed point. */
static bool lay_out(struct turning *turning, const struct use *use, const struct use **rough,
                    struct contour *path) {
    const struct turn_settings *settings = use->settings;
    struct lathe *lathe = &turning->lathe;
    struct builder *builder = lathe->builder;
    struct lathe_design *design = lathe->design;
    struct contour contour;
    vector centre = {0};
    bool sound = choose_tip(lathe, &settings->tip, &centre);
    if (!contour_read(builder, use, PLANE_ZX, rough, &contour) || !sound ||
        !complete_rough(lathe, rough) || !settle_direction(turning, &contour))
        return false;
    design->nose = settings->nose.value;
    design->nose_centre =
        (pair){expr_scale(design->nose, centre.x), expr_scale(design->nose, centre.y)};
    struct shape shape = shape_of(lathe, &design->contour);
    settle_front(lathe, &shape, *rough);
    *path = contour;
    if (!shape_check(lathe, &shape, &settings->back_angle, centre.x < 0) ||
        !nose_offset(turning, path))
        return false;
    warn_of_parting(lathe, &shape);
    struct contour inward = turning->reversed ? contour_reverse(builder->arena, path) : *path;
    turning->path = expr_is(design->nose, 0) ? shape : shape_of(lathe, &inward);
    turning->front = expr_add(expr_add(include_shape(lathe, &shape), tooling_clear(builder)),
                              expr_subtract(design->nose, design->nose_centre.u));
    turning->stock =
        expr_subtract(lathe_raise(lathe, design->stock, design->nose), design->nose_centre.v);
    return true;
}

static bool run_turn(struct builder *builder, const struct use *use) {
    const struct turn_settings *settings = use->settings;
    struct turning turning = {.lathe = lathe_open(builder, LATHE_TURN, settings->side.choice)};
    const struct use *rough = NULL;
    struct contour path;
    struct feed feed;
    bool sound = tooling_feed(builder, &builder->common, use->span, &feed);
    if (!lay_out(&turning, use, &rough, &path) || !sound)
        return false;
    if (!(rough ? rough_and_finish(&turning, rough, &settings->speed, &path, feed)
                : lathe_arrive(&turning.lathe, &builder->common, &settings->speed,
                               entry_point(&turning))))
        return false;
    if (!rough)
        emit_cut(&turning, &path, feed);
    lathe_leave(&turning.lathe, &settings->speed);
    return true;
}

static const struct builtin *const turn_body[] = {&rough_builtin, LATHE_CONTOUR_BUILTINS, NULL};

const struct builtin turn_builtin = {
    .name = "turn",
    .help = N_("turns or bores a contour on a lathe"),
    .rows = turn_rows,
    .body = turn_body,
    .kind = MACHINE_LATHE,
    .has_cases = true,
    .makes = DESIGN_LATHE,
    .tools = TOOL_BIT(TOOL_TURNING) | TOOL_BIT(TOOL_BORING) | TOOL_BIT(TOOL_GROOVING),
    .usual_tool = TOOL_TURNING,
    .run = run_turn,
};

/* Roughing by the control's own cycle, where that is known to take the contour. */
#include "control/dialect.h"
#include "part/contour/contour.h"
#include "part/lathe/rough.h"
#include "part/tooling.h"

/* Whether it is cut by moves alone, with no loop. */
static bool is_plain(const struct roughing *roughing) {
    const struct contour *contour = &roughing->turning->path.contour;
    for (size_t i = 0; i < contour->segments.count; i++)
        if (contour->segments.items[i].kind == SEGMENT_CURVE)
            return false;
    return !roughing->lathe->builder->common.feed_law.choice;
}

static bool has_long_formula(const struct contour *contour) {
    enum { LONG_FORMULA = 26 }; /* in terms: a tilted ellipse has more, and a sine wave far fewer */
    for (size_t i = 0; i < contour->segments.count; i++) {
        pair point = pair_of(&contour->segments.items[i].point, PLANE_ZX);
        if (contour->segments.items[i].kind == SEGMENT_CURVE &&
            expr_size(point.u) + expr_size(point.v) > LONG_FORMULA)
            return true;
    }
    return false;
}

/* A form for hollows leaves an allowance across the axis only, or it would cut their far sides. */
static struct rough cycle_of(const struct roughing *roughing) {
    return (struct rough){
        .kind = ROUGH_TURNING,
        .depth = roughing->depth,
        .retract = roughing->retract,
        .allowance_x = expr_scale(roughing->allowance, lathe_sign(roughing->lathe->design)),
        .allowance_z = roughing->has_hollows ? expr_number(0) : roughing->allowance,
        .has_hollows = roughing->has_hollows,
        .finishes = true};
}

/* Such a cycle has one feed for its finishing cut, and compensates the usual tip by itself. */
static bool suits_call(const struct roughing *roughing, const struct setting *speed) {
    const struct lathe *lathe = roughing->lathe;
    const struct lathe_design *design = lathe->design;
    for (size_t i = 0; i < design->contour.segments.count; i++)
        if (design->contour.segments.items[i].has_feed)
            return false;
    return lathe_template(lathe, CYCLE_ROUGH_CONTOUR) && is_plain(roughing) &&
           !roughing->has_hollows && rough_shares_tool(roughing, speed) &&
           (expr_is(design->nose, 0) || lathe_lists_size(lathe, design->nose)) &&
           expr_same(design->nose_centre.u, design->nose) &&
           expr_same(design->nose_centre.v, expr_scale(design->nose, lathe_sign(design)));
}

enum rough_way rough_choose_way(const struct roughing *roughing, const struct setting *speed) {
    const struct turning *turning = roughing->turning;
    const struct lathe *lathe = roughing->lathe;
    const struct dialect_variant *variant = &lathe->builder->dialect->lathe;
    const struct rough cycle = cycle_of(roughing);
    expr overshoot = lathe_rise(lathe, shape_end(&turning->path).v, turning->stock);
    if (variant->cycles.contours < (is_plain(roughing) ? CONTOURS_PLAIN : CONTOURS_MACRO) ||
        turning->reversed || !lathe->design->open_front ||
        roughing->common.feed_rev.given != lathe->builder->common.feed_rev.given ||
        !lathe_always(lathe, expr_less(overshoot, expr_number(SHAPE_NOISE))))
        return WAY_OWN_PASSES;
    if (suits_call(roughing, speed))
        return WAY_CALLED_CYCLE;
    /* Our own passes keep the allowance on every wall of a hollow. That is given up only where they
     * would repeat the long formula of a curve, such as one that is offset for the nose. */
    bool is_long =
        has_long_formula(&turning->path.contour) && !shape_is_settled(lathe, &turning->path);
    if (!lathe_template(lathe, rough_form(variant, &cycle)) ||
        !dialect_writes_rough(variant, &cycle, false) || (roughing->has_hollows && !is_long))
        return WAY_OWN_PASSES;
    if (rough_shares_tool(roughing, speed))
        return WAY_CYCLE;
    /* Two programs cannot share a contour. */
    if (lathe->builder->machine->habits.splits)
        return WAY_OWN_PASSES;
    return variant->cycles.rough_finishes || template_of(variant, CYCLE_FINISH) ? WAY_CYCLE_APART
                                                                                : WAY_OWN_PASSES;
}

/* A bore's contour ends clear of the hole, and no contour may rise above the start. */
pair rough_cycle_start(const struct roughing *roughing) {
    const struct turning *turning = roughing->turning;
    const struct lathe *lathe = roughing->lathe;
    return (pair){turning->front, lathe->design->inner
                                      ? lathe_clear_of(lathe, turning->stock, lathe_gap(lathe))
                                      : turning->stock};
}

static void emit_rough(const struct roughing *roughing, struct rough cycle) {
    emit(roughing->lathe->builder->out,
         (struct statement){.kind = STATEMENT_ROUGH, .rough = &cycle});
}

static uint32_t contour_name(const struct roughing *roughing) {
    return roughing->lathe->builder->operation->first_origin + 1;
}

bool rough_open_cycle(const struct roughing *roughing, enum rough_way way) {
    struct builder *builder = roughing->lathe->builder;
    struct rough cycle = cycle_of(roughing);
    if (!rough_arrive(roughing, rough_cycle_start(roughing)))
        return false;
    if (roughing->has_hollows) {
        roughing->lathe->design->allowance = expr_number(0);
        LIST_APPEND(builder->arena, &builder->operation->remarks,
                    _("note: the control's cycle for hollows leaves the allowance on diameters "
                      "only, and none on faces"));
    }
    cycle.contour = contour_name(roughing);
    cycle.finishes_later = way == WAY_CYCLE_APART;
    cycle.finishes = !cycle.finishes_later;
    emit_rough(roughing, cycle);
    if (cycle.finishes_later)
        emit_mark(builder->out, STATEMENT_END_ROUGH);
    return true;
}

void rough_open_finishing(const struct roughing *roughing) {
    emit_rough(roughing, (struct rough){.kind = ROUGH_FINISH,
                                        .finishes = true,
                                        .contour = contour_name(roughing),
                                        .returns = true});
}

/* The point a nose's radius beyond one end of the contour. The nose can then cut right to that end,
 * whatever corner follows. */
static pair run_on(const struct lathe *lathe, const struct segment *segment, bool at_end) {
    pair direction = segment_direction(lathe->builder, segment, PLANE_ZX, at_end);
    direction = (pair){builder_settle(lathe->builder, direction.u),
                       builder_settle(lathe->builder, direction.v)};
    return pair_along(at_end ? segment_end(segment) : segment_start(segment), direction,
                      expr_scale(lathe->design->nose, at_end ? 1 : -1));
}

/* The cycle takes the box round its contour for the stock, so the contour runs out to that. */
bool rough_emit_called(const struct roughing *roughing, struct feed finishing) {
    const struct lathe *lathe = roughing->lathe;
    struct lathe_design *design = lathe->design;
    struct builder *builder = lathe->builder;
    const struct segment *first = design->contour.segments.items;
    const struct segment *last = &LIST_LAST(&design->contour.segments);
    /* It finds its own way in from wherever the tool stands clear. */
    expr radius = design->inner ? roughing->over : expr_add(lathe->widest, tooling_clear(builder));
    if (!rough_arrive(roughing, (pair){roughing->turning->front, radius}))
        return false;
    emit_rough(roughing, (struct rough){.kind = ROUGH_TURNING,
                                        .depth = roughing->depth,
                                        .retract = roughing->retract,
                                        .distance = roughing->allowance,
                                        .stock_from_contour = true,
                                        .inside = design->inner,
                                        .finish_feed = finishing.rate,
                                        .nose = design->nose});
    pair lead = run_on(lathe, first, false);
    lathe_move(lathe, MOTION_LINE, (pair){roughing->turning->front, lead.v});
    if (!expr_same(lead.v, segment_start(first).v))
        lathe_move(lathe, MOTION_LINE, lead);
    lathe_move(lathe, MOTION_LINE, segment_start(first));
    struct curve model = tooling_curve(builder, &builder->common, roughing->feed);
    design->is_finished_by_cycle = true;
    design->first_contour_origin = *builder->out->counter + 1;
    contour_emit(builder, &design->contour, &model);
    design->last_contour_origin = *builder->out->counter;
    if (!lathe_always(lathe, expr_greater(lathe_rise(lathe, segment_end(last).v, design->stock),
                                          expr_number(-SHAPE_NOISE)))) {
        pair out = run_on(lathe, last, true);
        lathe_move(lathe, MOTION_LINE, out);
        lathe_move(lathe, MOTION_LINE, (pair){out.u, lathe_higher(lathe, out.v, design->stock)});
    }
    emit_mark(builder->out, STATEMENT_END_ROUGH);
    return true;
}

/* Where two segments cross, as the control computes it: in closed form for lines and arcs, and by
 * Newton's method, from the solution of the part as written, where a curve takes part. */
#include <math.h>

#include "base/number.h"
#include "base/tolerance.h"
#include "ir/expr/algebra.h"
#include "ir/regression.h"
#include "part/contour/segment.h"

enum { NEWTON_TURNS = 8 };
/* The share of a curve's range by which the search keeps off its ends. */
static const double end_margin = 1e-5;
/* Of the tolerance: by how much a fitted corner may miss. */
static const double fitted_share = 0.25;
/* The share by which it goes beyond the corners of the samples, besides their own spread. */
static const double spare_share = 0.05;

struct problem {
    struct builder *builder;
    enum plane plane;
    const struct segment *segments;
    const pair *directions;
    const struct crossing *found;
};

static pair start_of(const struct problem *problem, int which) {
    return pair_of(&problem->segments[which].start, problem->plane);
}

static double miss(const struct problem *problem, pair point) {
    double worst = 0;
    for (size_t i = 0; i < problem->builder->valuations.count; i++) {
        vector got = pair_evaluate(point, problem->builder->valuations.items[i].values);
        double distance = vector_distance(got, problem->found[i].point);
        worst = isnan(distance) ? INFINITY : fmax(worst, distance);
    }
    return worst;
}

/* Of the two points middle +- reach * direction, the one that was found; or else the first. */
static pair choose_root(const struct problem *problem, pair middle, pair direction, expr reach) {
    pair ahead = pair_along(middle, direction, reach);
    pair behind = pair_along(middle, direction, expr_negate(reach));
    return miss(problem, ahead) <= miss(problem, behind) + ACCUMULATED_NOISE ? ahead : behind;
}

/* The root of what is negative only if the segments miss each other. `unit` makes it an area. */
static expr root_if_meeting(const struct problem *problem, expr radicand, expr unit) {
    struct builder *builder = problem->builder;
    expr meets = expr_greater(expr_multiply(radicand, unit), expr_number(-BACKWARD_SLACK));
    if (builder_sampled_least(builder, meets) > 0)
        builder_rely_on(builder, meets, "corner not found");
    return root_of(builder, radicand);
}

static pair meet_lines(const struct problem *problem) {
    const pair *directions = problem->directions;
    /* The coordinate that a line along an axis holds should be its own, not an equal of it. */
    int along = expr_is(directions[1].u, 0) || expr_is(directions[1].v, 0);
    pair base = along ? start_of(problem, 1) : pair_of(&problem->segments[0].end, problem->plane);
    pair other = along ? pair_of(&problem->segments[0].end, problem->plane) : start_of(problem, 1);
    expr reach = expr_divide(pair_cross(pair_subtract(other, base), directions[!along]),
                             pair_cross(directions[along], directions[!along]));
    return pair_along(base, directions[along], value_keep(problem->builder, "to corner", reach));
}

static pair meet_line_and_arc(const struct problem *problem, int line) {
    struct builder *builder = problem->builder;
    const struct segment *arc = &problem->segments[!line];
    pair direction = problem->directions[line];
    expr height =
        value_keep(builder, "from centre",
                   pair_cross(direction, pair_subtract(start_of(problem, line), arc->centre)));
    expr reach = root_if_meeting(
        problem, expr_subtract(expr_square(arc->radius), expr_square(height)), expr_number(1));
    /* Where the samples only touch, as at a level ledge, the line stays outside the circle. */
    reach = expr_scale(value_keep(builder, "to corner", reach), line ? 1 : -1);
    return choose_root(problem, pair_along(arc->centre, pair_left(direction), height), direction,
                       reach);
}

static pair meet_arcs(const struct problem *problem) {
    struct builder *builder = problem->builder;
    const struct segment *arcs = problem->segments;
    pair apart =
        pair_keep(builder, "between centres", pair_subtract(arcs[1].centre, arcs[0].centre));
    expr square = pair_dot(apart, apart);
    expr excess = expr_subtract(expr_square(arcs[0].radius), expr_square(arcs[1].radius));
    expr share = value_keep(builder, "to chord",
                            expr_scale(expr_offset(expr_divide(excess, square), 1), 0.5));
    expr reach = root_if_meeting(
        problem,
        expr_subtract(expr_divide(expr_square(arcs[0].radius), square), expr_square(share)),
        square);
    return choose_root(problem, pair_along(arcs[0].centre, apart, share), pair_left(apart),
                       value_keep(builder, "to corner", reach));
}

static pair point_on(const struct problem *problem, int which, expr parameter) {
    return curve_point_at(&problem->segments[which], problem->plane, parameter);
}

expr segment_side_of(const struct segment *segment, enum plane plane, pair direction, pair point) {
    if (segment->kind == SEGMENT_LINE)
        return pair_cross(direction, pair_subtract(point, pair_of(&segment->start, plane)));
    return expr_scale(
        expr_subtract(pair_length(pair_subtract(point, segment->centre)), segment->radius),
        segment->clockwise ? 1 : -1);
}

static expr distance_from(const struct problem *problem, int which, pair point) {
    return segment_side_of(&problem->segments[which], problem->plane, problem->directions[which],
                           point);
}

/* How far apart the two segments are at these parameters, of which a line or arc needs none. */
static expr gap_at(const struct problem *problem, const expr parameters[2]) {
    int curve = problem->segments[0].kind != SEGMENT_CURVE;
    pair point = point_on(problem, curve, parameters[curve]);
    if (problem->segments[!curve].kind != SEGMENT_CURVE)
        return expr_abs(distance_from(problem, !curve, point));
    return pair_length(pair_subtract(point_on(problem, 1, parameters[1]), point));
}

/* The stretch in which the control seeks the corner: round those found, and strictly inside the
 * curve, where all terms are defined. */
static void search_range(const struct problem *problem, int which, expr ends[2]) {
    const struct segment *curve = &problem->segments[which];
    double least = 1;
    double greatest = 0;
    for (size_t i = 0; i < problem->builder->valuations.count; i++) {
        least = fmin(least, problem->found[i].shares[which]);
        greatest = fmax(greatest, problem->found[i].shares[which]);
    }
    double spare = segment_is_open_ended(problem->builder, &problem->segments[0]) ||
                           segment_is_open_ended(problem->builder, &problem->segments[1])
                       ? 1
                       : greatest - least + spare_share;
    bool rises = builder_as_written(problem->builder, expr_subtract(curve->to, curve->from)) > 0;
    ends[!rises] = curve_parameter_at(curve, fmax(number_round(least - spare, 2), end_margin));
    ends[rises] =
        curve_parameter_at(curve, fmin(number_round(greatest + spare, 2), 1 - end_margin));
}

static void emit_correction(const struct problem *problem, int which, expr unknown, expr change) {
    struct emitter *out = problem->builder->out;
    expr ends[2];
    search_range(problem, which, ends);
    emit_assign(out, unknown.node->variable, expr_add(unknown, change));
    emit_assign_if(out, expr_less(unknown, ends[0]), unknown.node->variable, ends[0]);
    emit_assign_if(out, expr_greater(unknown, ends[1]), unknown.node->variable, ends[1]);
}

/* One turn of Newton's method. Gives the distance that was left before it. */
static expr emit_turn(const struct problem *problem, const expr unknowns[2]) {
    struct builder *builder = problem->builder;
    int first = problem->segments[0].kind != SEGMENT_CURVE;
    pair point = point_on(problem, first, unknowns[first]);
    if (problem->segments[!first].kind != SEGMENT_CURVE) {
        expr distance = distance_from(problem, !first, point);
        expr left = emit_variable(builder->out, "miss", distance)->value;
        emit_correction(problem, first, unknowns[first],
                        expr_negate(expr_divide(
                            left, expr_derivative(distance, unknowns[first].node->variable))));
        return expr_abs(left);
    }
    pair other = point_on(problem, 1, unknowns[1]);
    pair parts[] = {pair_subtract(other, point), pair_derivative(point, unknowns[0].node->variable),
                    pair_derivative(other, unknowns[1].node->variable)};
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        parts[i].u = emit_hold(builder->out, i ? "slope" : "miss", parts[i].u);
        parts[i].v = emit_hold(builder->out, i ? "slope" : "miss", parts[i].v);
    }
    for (int i = 0; i < 2; i++)
        emit_correction(
            problem, i, unknowns[i],
            expr_divide(pair_cross(parts[0], parts[2 - i]), pair_cross(parts[1], parts[2])));
    return pair_length(parts[0]);
}

static const char *corner_name(const struct problem *problem, int curve) {
    return arena_format(problem->builder->arena, "%s at the corner",
                        problem->segments[curve].parameter->name);
}

static bool shares_are_constant(const struct problem *problem, const expr parameters[2]) {
    const struct builder *builder = problem->builder;
    expr gap = gap_at(problem, parameters);
    return builder_always(builder, expr_less(gap, expr_number(builder->resolution / 10)));
}

/* A small tool moves a corner only a little along a curve, and nearly in step with each parameter.
 * Where such a formula is proved close enough, it spares the search. */
static bool fit_parameters(const struct problem *problem, expr parameters[2]) {
    struct builder *builder = problem->builder;
    size_t count = builder->valuations.count;
    struct observation *found = NEW_ARRAY(builder->arena, struct observation, count);
    expr fitted[2] = {parameters[0], parameters[1]};
    for (int which = 0; which < 2; which++) {
        const struct segment *curve = &problem->segments[which];
        if (curve->kind != SEGMENT_CURVE)
            continue;
        for (size_t i = 0; i < count; i++) {
            const double *values = builder->valuations.items[i].values;
            found[i] = (struct observation){
                values,
                expr_evaluate(curve_parameter_at(curve, problem->found[i].shares[which]), values)};
        }
        double range = builder_as_written(builder, expr_subtract(curve->to, curve->from));
        struct regression fit =
            regress(builder->arena, builder->program, found, count, end_margin * fabs(range));
        fitted[which] = expr_offset(fit.sum, (fit.lowest + fit.highest) / 2);
    }
    expr gap = gap_at(problem, fitted);
    double allowed = fitted_share * builder->operation->tolerance;
    if (!(builder_sampled_greatest(builder, gap) < allowed) ||
        !builder_always(builder, expr_less(gap, expr_number(allowed))))
        return false;
    for (int i = 0; i < 2; i++)
        if (problem->segments[i].kind == SEGMENT_CURVE)
            parameters[i] = emit_hold(builder->out, corner_name(problem, i), fitted[i]);
    return true;
}

static void emit_search(const struct problem *problem, expr parameters[2]) {
    struct builder *builder = problem->builder;
    struct emitter *out = builder->out;
    for (int i = 0; i < 2; i++) {
        if (problem->segments[i].kind != SEGMENT_CURVE)
            continue;
        parameters[i] = emit_variable(out, corner_name(problem, i), parameters[i])->value;
    }
    struct variable *turn = emit_variable(out, "turn", expr_number(0));
    emit_while(out, expr_less(turn->value, expr_number(NEWTON_TURNS)), "find the corner");
    expr left = emit_turn(problem, parameters);
    emit_end_count(out, turn);
    emit_alarm_if(out, expr_greater(left, expr_number(builder->operation->tolerance)),
                  "corner not found");
    for (int i = 0; i < 2; i++) {
        expr ends[2];
        if (problem->segments[i].kind != SEGMENT_CURVE)
            continue;
        search_range(problem, i, ends);
        facts_let_opaque(builder->facts, parameters[i].node->variable, ends[0], ends[1]);
    }
    /* A last turn from within the tolerance squares what is left. */
    facts_assume(builder->facts,
                 expr_less(gap_at(problem, parameters), expr_number(builder->resolution / 10)));
}

static void meet_curves(const struct problem *problem, struct meeting *meeting) {
    for (int i = 0; i < 2; i++)
        meeting->parameters[i] =
            curve_parameter_at(&problem->segments[i], problem->found[0].shares[i]);
    if (!shares_are_constant(problem, meeting->parameters) &&
        !fit_parameters(problem, meeting->parameters))
        emit_search(problem, meeting->parameters);
    int curve = problem->segments[0].kind != SEGMENT_CURVE;
    meeting->point = point_on(problem, curve, meeting->parameters[curve]);
    pair direction = problem->directions[!curve];
    if (problem->segments[!curve].kind == SEGMENT_LINE && expr_is(direction.u, 0))
        meeting->point.u = start_of(problem, !curve).u;
    if (problem->segments[!curve].kind == SEGMENT_LINE && expr_is(direction.v, 0))
        meeting->point.v = start_of(problem, !curve).v;
}

bool segments_meet(struct builder *builder, enum plane plane, const struct segment segments[2],
                   const pair directions[2], const struct crossing *found,
                   struct meeting *meeting) {
    struct problem problem = {builder, plane, segments, directions, found};
    *meeting = (struct meeting){0};
    if (segments[0].kind == SEGMENT_CURVE || segments[1].kind == SEGMENT_CURVE)
        meet_curves(&problem, meeting);
    else if (segments[0].kind != segments[1].kind)
        meeting->point = meet_line_and_arc(&problem, segments[1].kind == SEGMENT_LINE);
    else
        meeting->point =
            segments[0].kind == SEGMENT_LINE ? meet_lines(&problem) : meet_arcs(&problem);
    meeting->point = pair_keep(builder, "corner", meeting->point);
    if (miss(&problem, meeting->point) <= builder->operation->tolerance)
        return true;
    bool was_fixed = segment_fix(builder, &segments[0]);
    was_fixed &= segment_fix(builder, &segments[1]);
    return was_fixed &&
           diagnose_error(builder->context, segments[0].span,
                          "the corner at the end of this segment is too flat to "
                          "find; make the two segments tangent, or their angle larger");
}

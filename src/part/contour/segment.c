/* The ends, directions and offsets of segments, as expressions that are safe on the control. */
#include "part/contour/segment.h"

#include <math.h>

#include "ir/expr/algebra.h"
#include "ir/expr/tape.h"

static const double safe_radicand = 1e-4; /* no control's rounding makes it negative */
static const double axial_sine = 1e-4;    /* of a direction that counts as along an axis */
static const double settled_limit = 1e-3; /* the change of a value that has a limit */
static const double stalled_share = 1e-7; /* of a curve's first speed */
static const double limiting_sine = 2e-3; /* between a direction and its limit */

enum { LONGEST_REPEATED = 24 };
/* The share of a curve's range by which "just inside" lies from an end. */
static const double just_inside = 1e-7, nearest_inside = 1e-8;
/* Of a curve's range: well inside, and no round number, where its formula might be special. */
static const double ordinary_share = 0.382;
/* Of a curve's usual speed: what steady_velocity adds. */
static const double steadying_share = 3e-4;

pair pair_substitute(pair point, const struct variable *variable, expr value) {
    return (pair){expr_substitute(point.u, variable, value),
                  expr_substitute(point.v, variable, value)};
}

pair pair_derivative(pair point, const struct variable *variable) {
    return (pair){expr_derivative(point.u, variable), expr_derivative(point.v, variable)};
}

pair segment_chord(const struct segment *segment, enum plane plane) {
    return pair_subtract(pair_of(&segment->end, plane), pair_of(&segment->start, plane));
}

expr curve_parameter_at(const struct segment *curve, double share) {
    return expr_add(curve->from, expr_scale(expr_subtract(curve->to, curve->from), share));
}

pair curve_point_at(const struct segment *curve, enum plane plane, expr parameter) {
    return pair_substitute(pair_of(&curve->point, plane), curve->parameter, parameter);
}

pair pair_settle(const struct builder *builder, pair point) {
    return (pair){builder_settle(builder, point.u), builder_settle(builder, point.v)};
}

expr value_keep(struct builder *builder, const char *name, expr value) {
    value = builder_settle(builder, value);
    return expr_size(value) > LONGEST_REPEATED ? emit_hold(builder->out, name, value) : value;
}

pair pair_keep(struct builder *builder, const char *name, pair point) {
    expr first = value_keep(builder, name, point.u);
    return (pair){first, value_keep(builder, name, point.v)};
}

expr root_of(const struct builder *builder, expr value) {
    if (!builder_always(builder, expr_greater(value, expr_number(safe_radicand))))
        value = expr_abs(builder_settle(builder, value));
    return expr_sqrt(value);
}

struct approach {
    const struct builder *builder;
    const struct variable *parameter;
    expr end, inside;
};

static struct approach approach_of(const struct builder *builder, const struct segment *curve,
                                   bool at_end, double share) {
    expr end = at_end ? curve->to : curve->from;
    expr inward = expr_subtract(at_end ? curve->from : curve->to, end);
    return (struct approach){builder, curve->parameter, end,
                             expr_add(end, expr_scale(inward, share))};
}

static expr value_inside(const struct approach *approach, expr value) {
    return builder_settle(approach->builder,
                          expr_substitute(value, approach->parameter, approach->inside));
}

/* Keeps rounding from pushing an operand that lies on the edge of its domain over it. */
static expr within_domain(const struct builder *builder, enum operator_kind kind, expr operand,
                          expr exponent) {
    bool is_root = kind == OPERATOR_SQRT ||
                   (kind == OPERATOR_POWER &&
                    !(expr_is_constant(exponent) && exponent.number == round(exponent.number)));
    if (!is_root && kind != OPERATOR_ASIN && kind != OPERATOR_ACOS)
        return operand;
    expr room = is_root ? operand : expr_subtract(expr_number(1), expr_square(operand));
    if (builder_holds(builder, expr_greater(room, expr_number(ROUNDING_NOISE))) ||
        builder_fails(builder, expr_greater(room, expr_number(-ROUNDING_NOISE))))
        return operand;
    if (builder_vanishes(builder, room) && !builder_is_open_ended(builder, room))
        return expr_number(is_root ? 0 : round(builder_as_written(builder, operand)));
    if (is_root)
        return expr_abs(operand);
    return expr_max(expr_number(-1), expr_min(operand, expr_number(1)));
}

/* A function that jumps is judged just inside the range, since it may jump at the very end. */
static expr value_at_end(const struct approach *approach, expr value) {
    const struct node *node = value.node;
    if (!expr_uses(value, approach->parameter))
        return value;
    if (node->variable)
        return approach->end;
    if (operator_is_comparison(node->kind) || node->kind == OPERATOR_SIGN ||
        (node->kind >= OPERATOR_FLOOR && node->kind <= OPERATOR_ROUND))
        return value_inside(approach, value);
    expr left = value_at_end(approach, node->left);
    expr right = expr_same(node->left, node->right) ? left : value_at_end(approach, node->right);
    if (node->kind == OPERATOR_MOD) {
        expr turns = expr_unary(OPERATOR_FLOOR, expr_divide(node->left, node->right));
        return expr_subtract(left, expr_multiply(right, value_inside(approach, turns)));
    }
    return expr_binary(node->kind, within_domain(approach->builder, node->kind, left, right),
                       right);
}

static bool is_defined(const struct builder *builder, expr value) {
    return isfinite(builder_sampled_greatest(builder, expr_abs(value)));
}

expr curve_limit(const struct builder *builder, const struct segment *curve, expr value,
                 bool at_end) {
    struct approach near = approach_of(builder, curve, at_end, just_inside);
    expr limit = value_at_end(&near, value);
    if (is_defined(builder, limit))
        return builder_settle(builder, limit);
    struct approach farther = approach_of(builder, curve, at_end, 10 * just_inside);
    expr inside = value_inside(&near, value);
    expr change = expr_abs(expr_subtract(inside, value_inside(&farther, value)));
    return builder_fails(builder, expr_less(change, expr_number(settled_limit))) ? limit : inside;
}

static pair pair_unit(const struct builder *builder, pair direction) {
    direction = pair_settle(builder, direction);
    bool along_u = expr_is(direction.v, 0);
    if (!along_u && !expr_is(direction.u, 0))
        return pair_settle(builder, pair_divide(direction, pair_length(direction)));
    expr length = along_u ? direction.u : direction.v;
    /* A line of no length keeps a direction, so that a ledge may pass through a height of zero. */
    expr falls = expr_less(length, expr_number(0));
    expr sign = builder_holds(builder, expr_not(falls)) ? expr_number(1)
                : builder_holds(builder, expr_at_most(length, expr_number(0)))
                    ? expr_number(-1)
                    : expr_subtract(expr_number(1), expr_scale(falls, 2));
    return along_u ? (pair){sign, expr_number(0)} : (pair){expr_number(0), sign};
}

/* Where the velocity is infinite or nothing, the direction that it tends to in one valuation. */
static vector direction_tended_to(const struct builder *builder, const struct segment *curve,
                                  pair velocity, bool at_end, const double *values) {
    struct tape *tape =
        tape_compile(builder->arena, (expr[]){velocity.u, velocity.v}, 2, curve->parameter, values);
    double end = expr_evaluate(at_end ? curve->to : curve->from, values);
    double inward = expr_evaluate(at_end ? curve->from : curve->to, values) - end;
    vector direction = {NAN, NAN, 0};
    double first_speed = 0;
    for (int digits = 2; digits <= 13; digits++) {
        double slope[2];
        if (!tape_run(tape, end + inward * pow(10, -digits), slope))
            break;
        double speed = hypot(slope[0], slope[1]);
        first_speed = digits == 2 ? speed : first_speed;
        if (speed <= stalled_share * first_speed)
            break;
        direction = (vector){slope[0] / speed, slope[1] / speed, 0};
    }
    if (fmin(fabs(direction.x), fabs(direction.y)) < axial_sine)
        return (vector){round(direction.x) + 0.0, round(direction.y) + 0.0, 0};
    return direction;
}

/* The direction that the velocity tends to at an end; not finite unless it is the same for all
 * values, and reached so soon that an offset does not jump. */
static pair limiting_direction(const struct builder *builder, const struct segment *curve,
                               pair velocity, bool at_end) {
    vector first =
        direction_tended_to(builder, curve, velocity, at_end, builder->valuations.items[0].values);
    struct approach near = approach_of(builder, curve, at_end, nearest_inside);
    pair inside = pair_substitute(velocity, curve->parameter, near.inside);
    pair direction = pair_number(first);
    expr across = expr_abs(pair_cross(direction, inside));
    bool agrees = builder_holds(
        builder, expr_at_most(across, expr_scale(pair_dot(direction, inside), limiting_sine)));
    return agrees ? direction : pair_number((vector){NAN, NAN, 0});
}

static pair singular_direction(const struct builder *builder, const struct segment *curve,
                               pair velocity, bool at_end) {
    pair limit = limiting_direction(builder, curve, velocity, at_end);
    if (isfinite(limit.u.number))
        return limit;
    struct approach near = approach_of(builder, curve, at_end, 10 * just_inside);
    return pair_unit(builder,
                     (pair){value_inside(&near, velocity.u), value_inside(&near, velocity.v)});
}

/* The slope by the radian, of which no factor of pi/180 is left if the parameter is an angle. */
static pair slope_by_radian(const struct builder *builder, pair point,
                            const struct variable *parameter) {
    struct variable *step = pool_add_variable(builder->program->pool, VARIABLE_TEMPORARY, "step");
    expr ahead = expr_add(parameter->value, expr_scale(step->value, 180 / PI));
    pair slope = pair_derivative(pair_substitute(point, parameter, ahead), step);
    return pair_substitute(slope, step, expr_number(0));
}

/* Not of unit length, but in the direction of travel. */
static pair curve_velocity(const struct builder *builder, const struct segment *curve,
                           enum plane plane) {
    if (!expr_is(curve->tangent.u, 0) || !expr_is(curve->tangent.v, 0))
        return curve->tangent;
    pair range = {expr_subtract(curve->to, curve->from), expr_number(0)};
    pair plain = pair_derivative(pair_of(&curve->point, plane), curve->parameter);
    pair angular = slope_by_radian(builder, pair_of(&curve->point, plane), curve->parameter);
    bool is_shorter =
        expr_size(angular.u) + expr_size(angular.v) < expr_size(plain.u) + expr_size(plain.v);
    return pair_scale(is_shorter ? angular : plain, pair_unit(builder, range).u);
}

static pair curve_direction(const struct builder *builder, const struct segment *curve,
                            enum plane plane, bool at_end) {
    struct approach near = approach_of(builder, curve, at_end, just_inside);
    pair velocity = curve_velocity(builder, curve, plane);
    pair slope = {value_at_end(&near, velocity.u), value_at_end(&near, velocity.v)};
    if (builder_vanishes(builder, pair_length(slope))) {
        /* From a standstill, a point sets off along its acceleration. */
        pair change = pair_derivative(
            pair_derivative(pair_of(&curve->point, plane), curve->parameter), curve->parameter);
        slope = pair_scale((pair){value_at_end(&near, change.u), value_at_end(&near, change.v)},
                           expr_number(at_end ? -1 : 1));
    }
    if (is_defined(builder, pair_length(slope)) &&
        !builder_fails(builder, expr_greater(pair_length(slope), expr_number(ROUNDING_NOISE))))
        return pair_unit(builder, slope);
    return singular_direction(builder, curve, velocity, at_end);
}

pair segment_direction(struct builder *builder, const struct segment *segment, enum plane plane,
                       bool at_end) {
    pair start = pair_of(&segment->start, plane);
    pair end = pair_of(&segment->end, plane);
    if (segment->kind == SEGMENT_LINE)
        return pair_unit(builder, segment_chord(segment, plane));
    if (segment->kind == SEGMENT_CURVE)
        return curve_direction(builder, segment, plane, at_end);
    pair spoke = pair_divide(pair_subtract(at_end ? end : start, segment->centre), segment->radius);
    return pair_settle(builder,
                       pair_scale(pair_left(spoke), expr_number(segment->clockwise ? -1 : 1)));
}

/* Where the direction has no limit to go by, that of the end is taken just inside. The velocity
 * is then taken as much inside, or the offset would jump there. */
static pair velocity_within(const struct builder *builder, const struct segment *curve,
                            pair velocity) {
    double margins[2];
    for (int at_end = 0; at_end < 2; at_end++) {
        struct approach near = approach_of(builder, curve, at_end, just_inside);
        pair slope = {value_at_end(&near, velocity.u), value_at_end(&near, velocity.v)};
        bool has_limit = is_defined(builder, pair_length(slope)) ||
                         isfinite(limiting_direction(builder, curve, velocity, at_end).u.number);
        margins[at_end] = has_limit ? 0 : 10 * just_inside;
    }
    expr way = expr_subtract(curve->parameter->value, curve->from);
    expr inside = expr_add(curve_parameter_at(curve, margins[0]),
                           expr_scale(way, 1 - margins[0] - margins[1]));
    return margins[0] + margins[1] > 0 ? pair_substitute(velocity, curve->parameter, inside)
                                       : velocity;
}

/* Where a curve starts from a standstill, as an involute does, rounding alone would decide its
 * direction. A little of the true one is added. That turns the normal so slightly that the offset
 * point only slides along its path. */
static pair steady_velocity(const struct builder *builder, const struct segment *curve,
                            enum plane plane) {
    pair velocity = curve_velocity(builder, curve, plane);
    pair steady = velocity_within(builder, curve, velocity);
    expr range = expr_subtract(curve->to, curve->from);
    for (int at_end = 0; at_end < 2; at_end++) {
        struct approach near = approach_of(builder, curve, at_end, ordinary_share);
        expr speed =
            pair_length((pair){value_at_end(&near, velocity.u), value_at_end(&near, velocity.v)});
        if (!builder_vanishes(builder, speed))
            continue;
        double usual = builder_sampled_least(builder, value_inside(&near, pair_length(velocity)));
        expr nearness = expr_divide(at_end ? expr_subtract(curve->parameter->value, curve->from)
                                           : expr_subtract(curve->to, curve->parameter->value),
                                    range);
        steady = pair_along(steady, curve_direction(builder, curve, plane, at_end),
                            expr_scale(nearness, pow(10, round(log10(usual * steadying_share)))));
    }
    return steady;
}

struct segment segment_offset(struct builder *builder, const struct segment *segment,
                              enum plane plane, expr distance) {
    struct segment moved = *segment;
    for (int at_end = 0; at_end < 2; at_end++) {
        struct target *target = at_end ? &moved.end : &moved.start;
        pair normal = pair_left(segment_direction(builder, segment, plane, at_end));
        pair_put(target, plane, pair_along(pair_of(target, plane), normal, distance));
    }
    if (segment->kind == SEGMENT_ARC) {
        moved.radius = expr_add(segment->radius, expr_scale(distance, segment->clockwise ? 1 : -1));
    } else if (segment->kind == SEGMENT_CURVE) {
        pair velocity = moved.tangent = steady_velocity(builder, segment, plane);
        if (expr_is(segment->beside.distance, 0))
            moved.beside.base = pair_of(&segment->point, plane);
        moved.beside.distance = expr_add(segment->beside.distance, distance);
        pair_put(&moved.point, plane,
                 pair_along(pair_of(&segment->point, plane), pair_left(velocity),
                            expr_divide(distance, pair_length(velocity))));
    }
    return moved;
}

void segment_trim(struct segment *segment, enum plane plane, bool at_end, pair point,
                  expr parameter) {
    pair_put(at_end ? &segment->end : &segment->start, plane, point);
    *(at_end ? &segment->to : &segment->from) = parameter;
    segment->whole = false;
}

void curve_split(const struct builder *builder, const struct segment *curve, expr parameter,
                 struct segment parts[2]) {
    parts[0] = parts[1] = *curve;
    parts[0].to = parts[1].from = parameter;
    for (enum axis axis = 0; axis < AXIS_COUNT; axis++) {
        if (!target_has(&parts[0].point, axis))
            continue;
        expr value = parts[0].point.value[axis];
        parts[0].end.value[axis] = curve_limit(builder, &parts[0], value, true);
        parts[1].start.value[axis] = curve_limit(builder, &parts[1], value, false);
    }
}

static expr arc_angle(const struct segment *arc, enum plane plane) {
    if (arc->whole)
        return expr_number(360);
    pair first = pair_subtract(pair_of(&arc->start, plane), arc->centre);
    pair last = pair_subtract(pair_of(&arc->end, plane), arc->centre);
    expr across = expr_scale(pair_cross(first, last), arc->clockwise ? -1 : 1);
    expr along = pair_dot(first, last);
    /* Each form has its jump where the arc never is. */
    if (arc->may_vanish)
        return expr_binary(OPERATOR_ATAN2, expr_abs(across), along);
    return expr_offset(expr_binary(OPERATOR_ATAN2, expr_negate(across), expr_negate(along)), 180);
}

static struct segment curve_up_to(const struct builder *builder, const struct segment *segment,
                                  enum plane plane, expr to) {
    struct segment curve = *segment;
    if (segment->kind == SEGMENT_CURVE)
        return curve;
    bool is_arc = segment->kind == SEGMENT_ARC;
    curve.kind = SEGMENT_CURVE;
    curve.from = expr_number(0);
    curve.to = to;
    curve.parameter =
        pool_add_variable(builder->program->pool, VARIABLE_TEMPORARY, is_arc ? "angle" : "share");
    expr parameter = curve.parameter->value;
    curve.point = segment->end;
    for (enum axis axis = 0; axis < AXIS_COUNT; axis++) {
        expr start = segment->start.value[axis];
        expr rise = expr_subtract(segment->end.value[axis], start);
        if (target_has(&segment->start, axis))
            curve.point.value[axis] =
                expr_add(start, expr_multiply(rise, expr_divide(parameter, curve.to)));
    }
    if (is_arc) {
        pair spoke =
            pair_settle(builder, pair_subtract(pair_of(&segment->start, plane), segment->centre));
        expr sine = expr_scale(expr_unary(OPERATOR_SIN, parameter), segment->clockwise ? -1 : 1);
        pair point = pair_along(segment->centre, spoke, expr_unary(OPERATOR_COS, parameter));
        pair_put(&curve.point, plane, pair_along(point, pair_left(spoke), sine));
    }
    return curve;
}

struct segment segment_parametrised(const struct builder *builder, const struct segment *segment,
                                    enum plane plane) {
    return curve_up_to(builder, segment, plane,
                       segment->kind == SEGMENT_ARC ? arc_angle(segment, plane) : expr_number(1));
}

struct segment segment_as_curve(struct builder *builder, const struct segment *segment,
                                enum plane plane) {
    bool is_arc = segment->kind == SEGMENT_ARC;
    return curve_up_to(builder, segment, plane,
                       is_arc ? value_keep(builder, "sweep", arc_angle(segment, plane))
                              : expr_number(1));
}

/* Proves for all values what offset_check.c measures for the samples: no fold, and no neck. */
#include "part/contour/certify.h"

#include <math.h>

#include "base/message.h"
#include "ir/expr/algebra.h"
#include "ir/expr/polynomial.h"

/* One path may take one such share of the limit `proof` for each parameter. */
enum { SHARES_OF_WORK = 32 };
/* Of a curve's range. */
static const double end_margin = 1e-6;
/* The share by which a bend may be tighter than the circle. What that gouges is of second order. */
static const double bend_play = 0.001;

/* By how much an arc may run backwards. It is then so short that it is cut as a line. */
static const double arc_slack = 0.003;

/* The tangent of the angle within which two walls count as facing each other. */
static const double neck_slant = 0.05;

/* Of a curve's speed, over the last ten-thousandth of its range. */
static const double wild_change = 0.1;

static struct variable *roving(const struct builder *builder, const struct segment *curve,
                               double margin) {
    struct variable *place = pool_add_variable(builder->program->pool, VARIABLE_TEMPORARY, "place");
    facts_let_range(builder->facts, place, curve_parameter_at(curve, margin),
                    curve_parameter_at(curve, 1 - margin));
    return place;
}

static pair curve_heading(const struct segment *curve, enum plane plane) {
    if (!expr_is(curve->tangent.u, 0) || !expr_is(curve->tangent.v, 0))
        return curve->tangent;
    pair velocity = pair_derivative(pair_of(&curve->point, plane), curve->parameter);
    velocity = (pair){expr_without_rotation(velocity.u), expr_without_rotation(velocity.v)};
    return pair_scale(velocity, expr_subtract(curve->to, curve->from));
}

struct rover segment_rover(const struct builder *builder, const struct segment *segment,
                           enum plane plane) {
    struct segment curve = segment_parametrised(builder, segment, plane);
    bool is_curve = segment->kind == SEGMENT_CURVE;
    expr place = roving(builder, &curve, is_curve ? end_margin : 0)->value;
    pair velocity = curve_heading(&curve, plane);
    return (struct rover){place, curve_point_at(&curve, plane, place),
                          pair_substitute(velocity, curve.parameter, place)};
}

static expr turn_within(const struct segment *arc, pair first, pair last) {
    return expr_scale(pair_cross(first, last), arc->clockwise ? -1 : 1);
}

expr arc_is_within(const struct segment *arc, enum plane plane, double degrees) {
    pair first = pair_subtract(pair_of(&arc->start, plane), arc->centre);
    pair last = pair_subtract(pair_of(&arc->end, plane), arc->centre);
    expr slack = expr_scale(expr_offset(expr_abs(arc->radius), arc_slack), -arc_slack);
    expr forward = expr_at_least(turn_within(arc, first, last), slack);
    expr least = expr_scale(pair_dot(first, first), cos(to_radians(degrees)));
    return degrees >= 180
               ? forward
               : expr_and(forward, expr_at_least(pair_dot(first, last), expr_add(least, slack)));
}

static bool has_wild_end(const struct builder *builder, const struct segment *curve,
                         enum plane plane, bool at_end) {
    expr speed = pair_length(curve_heading(curve, plane));
    expr near = curve_parameter_at(curve, at_end ? 1 - end_margin : end_margin);
    expr farther = curve_parameter_at(curve, at_end ? 1 - 100 * end_margin : 100 * end_margin);
    expr ratio = expr_divide(expr_substitute(speed, curve->parameter, near),
                             expr_substitute(speed, curve->parameter, farther));
    return !(builder_sampled_greatest(builder, expr_abs(expr_offset(ratio, -1))) < wild_change);
}

/* A curve may have no direction at its very end, where it starts from a standstill or a root, and
 * no bounds get anywhere there. So what lies within half the tolerance of an end counts as that. */
static expr is_at_an_end(const struct builder *builder, const struct segment *curve,
                         enum plane plane, expr place) {
    expr near = expr_number(0);
    for (int at_end = 0; at_end < 2 && curve->kind == SEGMENT_CURVE; at_end++) {
        if (!has_wild_end(builder, curve, plane, at_end))
            continue;
        pair gap = pair_subtract(curve_point_at(curve, plane, place),
                                 pair_of(at_end ? &curve->end : &curve->start, plane));
        expr reach = expr_number(builder->operation->tolerance / 2);
        near = expr_or(near, expr_less(pair_dot(gap, gap), expr_square(reach)));
    }
    return near;
}

/* Whether a circle of this radius, to the left if that is positive, fits the curve at the place. */
static expr bends_gently(const struct builder *builder, const struct segment *curve,
                         enum plane plane, expr place, expr radius) {
    pair velocity = pair_derivative(pair_of(&curve->point, plane), curve->parameter);
    pair change = pair_derivative(velocity, curve->parameter);
    expr square = expr_without_rotation(pair_dot(velocity, velocity));
    expr bend = expr_multiply(expr_without_rotation(pair_cross(velocity, change)), radius);
    bend = expr_multiply(bend, expr_unary(OPERATOR_SIGN, expr_subtract(curve->to, curve->from)));
    expr room = expr_scale(expr_multiply(square, expr_sqrt(square)), 1 + bend_play);
    expr fits = expr_or(expr_less(bend, expr_number(0)), expr_at_most(bend, room));
    return expr_or(expr_substitute(fits, curve->parameter, place),
                   is_at_an_end(builder, curve, plane, place));
}

void certify_bend(struct builder *builder, const struct segment *curve, const struct segment *piece,
                  enum plane plane, expr distance) {
    expr place = roving(builder, piece, end_margin)->value;
    if (!builder_confirm(builder, bends_gently(builder, curve, plane, place, distance)))
        builder_rest_on_samples(builder, N_("that the tool fits the curve's bends"));
}

struct span_in_plane {
    struct interval u, v;
    bool varies;
};

struct clearance {
    struct builder *builder;
    const struct contour *contour;
    expr distance; /* of the path, to the left of the contour */
    expr least;
    double reach;
    struct rover *walls;
    struct span_in_plane *extents;
    pair middle;    /* of the contour as it is written */
    size_t reserve; /* of the prover's work, which is left for other questions */
    bool is_offset; /* the path is the contour's own, at that distance */
};

static struct span_in_plane extent_of(const struct builder *builder, const struct segment *segment,
                                      pair point) {
    return (struct span_in_plane){facts_bounds(builder->facts, point.u),
                                  facts_bounds(builder->facts, point.v),
                                  segment_varies(builder, segment)};
}

static bool lie_apart(struct interval a, struct interval b, double reach) {
    return a.low > b.high + reach || b.low > a.high + reach;
}

/* |value| > limit, with no kink for the prover to split at. */
static expr exceeds(expr value, expr limit) {
    return expr_or(expr_greater(value, limit), expr_less(value, expr_negate(limit)));
}

static expr is_clear_of_point(const struct clearance *clearance, pair centre, pair point) {
    pair gap = pair_subtract(centre, point);
    return expr_at_least(pair_dot(gap, gap), expr_square(clearance->least));
}

/* Of a line or an arc, leaving out its ends. */
static expr is_clear_of_wall(const struct clearance *clearance, pair centre,
                             const struct segment *wall) {
    enum plane plane = clearance->contour->plane;
    const expr zero = expr_number(0);
    pair from = pair_subtract(centre, pair_of(&wall->start, plane));
    pair to = pair_subtract(centre, pair_of(&wall->end, plane));
    if (wall->kind == SEGMENT_LINE) {
        pair chord = segment_chord(wall, plane);
        expr beyond = expr_or(expr_at_most(pair_dot(from, chord), zero),
                              expr_at_least(pair_dot(to, chord), zero));
        return expr_or(
            exceeds(pair_cross(chord, from), expr_multiply(clearance->least, pair_length(chord))),
            beyond);
    }
    pair spoke = pair_subtract(centre, wall->centre);
    pair first = pair_subtract(spoke, from);
    pair last = pair_subtract(spoke, to);
    expr clear = exceeds(expr_subtract(pair_length(spoke), wall->radius), clearance->least);
    expr before = expr_at_most(turn_within(wall, first, spoke), zero);
    expr after = expr_at_most(turn_within(wall, spoke, last), zero);
    expr is_short =
        wall->may_vanish ? expr_number(1) : expr_at_least(turn_within(wall, first, last), zero);
    expr beyond = expr_or(expr_and(before, after), expr_and(is_short, expr_or(before, after)));
    return wall->whole ? clear : expr_or(clear, beyond);
}

static bool are_neighbours(const struct contour *contour, size_t a, size_t b) {
    size_t apart = a > b ? a - b : b - a;
    return apart <= 1 || (contour->closed && apart + 1 == contour->segments.count);
}

/* One piece of the path. */
struct stretch {
    const struct segment *piece;
    struct rover rover;
    size_t owner;
    expr excused;
};

static bool confirm(const struct clearance *clearance, const struct stretch *path, expr clear) {
    return builder_confirm(clearance->builder, expr_or(clear, path->excused));
}

static expr run_alike(pair a, pair b) {
    return expr_greater(pair_dot(a, b), expr_number(0));
}

static expr is_clear_of(const struct clearance *clearance, pair centre, size_t index) {
    const struct segment *wall = &clearance->contour->segments.items[index];
    return wall->kind == SEGMENT_CURVE
               ? is_clear_of_point(clearance, centre, clearance->walls[index].point)
               : is_clear_of_wall(clearance, centre, wall);
}

/* Whether the curve goes round the middle, leaning by less than 60 degrees and a diameter
 * away. Two such places face each other only if they are 60 degrees and a diameter apart. */
static bool circles(const struct clearance *clearance, size_t index, pair middle, double sense) {
    const struct rover *wall = &clearance->walls[index];
    pair spoke = pair_subtract(wall->point, middle);
    expr square = expr_without_rotation(pair_dot(spoke, spoke));
    expr round =
        expr_scale(expr_without_rotation(pair_cross(spoke, wall->heading)), sense * sqrt(3));
    expr upright = expr_not(exceeds(expr_without_rotation(pair_dot(spoke, wall->heading)), round));
    return is_soon_proved(
        clearance->builder->facts,
        expr_and(upright, expr_greater(square, expr_square(expr_scale(clearance->distance, 2)))));
}

/* Most curves are of a shape that has no necks at all, which takes one dimension less to prove. */
static bool is_plain_shape(const struct clearance *clearance, size_t own, size_t other) {
    const struct builder *builder = clearance->builder;
    const struct contour *contour = clearance->contour;
    const struct rover *wall = &clearance->walls[own];
    const struct segment *curve = &contour->segments.items[own];
    pair ahead = pair_number(
        pair_evaluate(segment_chord(curve, contour->plane), builder->valuations.items[0].values));
    expr goes_on = expr_or(run_alike(wall->heading, ahead),
                           is_at_an_end(builder, curve, contour->plane, wall->place));
    if (own == other && is_soon_proved(builder->facts, goes_on))
        return true;
    const pair middles[] = {pair_number((vector){0, 0, 0}), clearance->middle};
    for (size_t i = 0; i < 2 * COUNT_OF(middles); i++)
        if (circles(clearance, own, middles[i / 2], i % 2 ? 1 : -1) &&
            circles(clearance, other, middles[i / 2], i % 2 ? 1 : -1))
            return true;
    return false;
}

/* Between its ends, a path enters a wall deepest at a neck, where the two curves face each other
 * squarely. That is far easier to rule out, since it needs no offset. */
static bool makes_no_neck(const struct clearance *clearance, const struct stretch *path,
                          size_t index) {
    const struct builder *builder = clearance->builder;
    enum plane plane = clearance->contour->plane;
    const struct segment *own = &clearance->contour->segments.items[path->owner];
    const struct rover *wall = &clearance->walls[index];
    pair heading = pair_substitute(curve_heading(own, plane), own->parameter, path->rover.place);
    pair across = pair_subtract(wall->point, curve_point_at(own, plane, path->rover.place));
    expr ahead =
        expr_multiply(pair_cross(heading, across), expr_unary(OPERATOR_SIGN, clearance->distance));
    expr askew = exceeds(pair_cross(heading, wall->heading),
                         expr_scale(pair_dot(heading, wall->heading), -neck_slant));
    expr aside = exceeds(pair_dot(heading, across), expr_scale(ahead, neck_slant));
    expr wide =
        expr_greater(pair_dot(across, across),
                     expr_square(expr_add(clearance->least, expr_abs(clearance->distance))));
    expr excused =
        expr_or(path->excused, is_at_an_end(builder, &clearance->contour->segments.items[index],
                                            plane, wall->place));
    if (!is_plain_shape(clearance, path->owner, index) &&
        !is_soon_proved(builder->facts, expr_or(expr_or(askew, run_alike(heading, wall->heading)),
                                                expr_or(aside, expr_or(wide, excused)))))
        return false;
    bool is_sure = true;
    for (int at_end = 0; at_end < 2 && is_sure; at_end++) {
        const struct segment *piece = path->piece;
        expr clear =
            is_clear_of(clearance, pair_of(at_end ? &piece->end : &piece->start, plane), index);
        pair way = segment_direction(clearance->builder, own, plane, at_end);
        if (are_neighbours(clearance->contour, path->owner, index))
            clear = expr_or(clear, run_alike(way, wall->heading));
        is_sure = is_soon_proved(builder->facts, clear);
    }
    return is_sure;
}

/* The condition that both ends of a line are far enough to one side of another. */
static expr lies_beside(const struct clearance *clearance, const struct segment *line,
                        const struct segment *other, pair direction, double side) {
    enum plane plane = clearance->contour->plane;
    expr first = segment_side_of(other, plane, direction, pair_of(&line->start, plane));
    expr last = segment_side_of(other, plane, direction, pair_of(&line->end, plane));
    return expr_and(expr_at_least(expr_scale(first, side), clearance->least),
                    expr_at_least(expr_scale(last, side), clearance->least));
}

/* Mostly one of two lines lies wholly beside the other, which takes no search along either. */
static bool lines_keep_apart(const struct clearance *clearance, const struct stretch *path,
                             const struct segment *wall) {
    struct builder *builder = clearance->builder;
    enum plane plane = clearance->contour->plane;
    double side = builder_as_written(builder, clearance->distance) > 0 ? 1 : -1;
    expr clear = lies_beside(clearance, path->piece, wall,
                             segment_direction(builder, wall, plane, false), side);
    const struct segment *own =
        clearance->is_offset ? &clearance->contour->segments.items[path->owner] : NULL;
    if (own && own->kind == SEGMENT_LINE)
        clear = expr_or(clear, lies_beside(clearance, wall, path->piece,
                                           segment_direction(builder, own, plane, false), -side));
    return builder_sampled_least(builder, clear) > 0 && is_soon_proved(builder->facts, clear);
}

/* The arc round an outer corner keeps its distance from the line that leaves that corner. */
static bool rounds_start_of(const struct stretch *path, const struct segment *wall,
                            enum plane plane) {
    pair corner = pair_of(&wall->start, plane);
    return path->owner != SIZE_MAX && path->piece->kind == SEGMENT_ARC &&
           wall->kind == SEGMENT_LINE && expr_same(path->piece->centre.u, corner.u) &&
           expr_same(path->piece->centre.v, corner.v);
}

/* Where a path that does not fold enters a wall deepest, the two run opposite ways. That rules out
 * the stretch right beside the circle, which no bounds could tell from a gouge. */
static bool clears_segment(const struct clearance *clearance, const struct stretch *path,
                           size_t index) {
    const struct contour *contour = clearance->contour;
    const struct segment *wall = &contour->segments.items[index];
    bool is_near = path->owner != SIZE_MAX && are_neighbours(contour, path->owner, index);
    bool is_curve = path->piece->kind == SEGMENT_CURVE;
    if ((path->owner == index && wall->kind != SEGMENT_CURVE) ||
        (is_near && rounds_start_of(path, wall, contour->plane)))
        return true;
    if (path->piece->kind == SEGMENT_LINE && wall->kind == SEGMENT_LINE &&
        lines_keep_apart(clearance, path, wall))
        return true;
    expr clear = is_clear_of(clearance, path->rover.point, index);
    clear = expr_or(clear, is_at_an_end(clearance->builder, wall, contour->plane,
                                        clearance->walls[index].place));
    if (is_near)
        clear = expr_or(clear, run_alike(path->rover.heading, clearance->walls[index].heading));
    bool is_sure =
        (is_curve && wall->kind == SEGMENT_CURVE && makes_no_neck(clearance, path, index)) ||
        confirm(clearance, path, clear);
    for (int at_end = index > 0 || contour->closed; at_end < 2; at_end++) {
        clear = is_clear_of_point(clearance, path->rover.point,
                                  pair_of(at_end ? &wall->end : &wall->start, contour->plane));
        if (is_near && is_curve)
            clear = expr_or(
                clear, run_alike(path->rover.heading, segment_direction(clearance->builder, wall,
                                                                        contour->plane, at_end)));
        is_sure &= confirm(clearance, path, clear);
    }
    return is_sure;
}

static bool lies_near(const struct clearance *clearance, struct span_in_plane extent,
                      size_t index) {
    const struct span_in_plane *other = &clearance->extents[index];
    return (extent.varies || other->varies) && !lie_apart(extent.u, other->u, clearance->reach) &&
           !lie_apart(extent.v, other->v, clearance->reach);
}

/* Near a standstill, bounds of a normal are far closer by its angle than by a division. The angle
 * is taken from the direction in the middle, to keep away from its jump. */
static pair beside_by_angle(const struct clearance *clearance, const struct segment *curve,
                            expr place) {
    enum plane plane = clearance->contour->plane;
    pair heading = curve_heading(curve, plane);
    pair middle = pair_substitute(heading, curve->parameter, curve_parameter_at(curve, 0.5));
    pair ahead = pair_number(
        vector_unit(pair_evaluate(middle, clearance->builder->valuations.items[0].values)));
    heading = pair_substitute(heading, curve->parameter, place);
    expr angle = expr_binary(OPERATOR_ATAN2, pair_cross(ahead, heading), pair_dot(ahead, heading));
    pair normal = pair_along(pair_scale(pair_left(ahead), expr_unary(OPERATOR_COS, angle)), ahead,
                             expr_negate(expr_unary(OPERATOR_SIN, angle)));
    return pair_along(curve_point_at(curve, plane, place), normal, clearance->distance);
}

/* `settled` marks the walls that need no more thought; it may be NULL. */
static bool clears_contour(const struct clearance *clearance, const struct segment *piece,
                           size_t owner, const bool *settled) {
    const struct contour *contour = clearance->contour;
    struct stretch path = {piece, segment_rover(clearance->builder, piece, contour->plane), owner,
                           expr_number(0)};

    if (piece->kind == SEGMENT_CURVE)
        path.excused = is_at_an_end(clearance->builder, &contour->segments.items[owner],
                                    contour->plane, path.rover.place);
    if (!expr_is(path.excused, 0) && clearance->is_offset) {
        const struct segment *own = &contour->segments.items[owner];
        path.rover.point = beside_by_angle(clearance, own, path.rover.place);
        path.rover.heading =
            pair_substitute(curve_heading(own, contour->plane), own->parameter, path.rover.place);
    }
    struct span_in_plane extent = extent_of(clearance->builder, piece, path.rover.point);
    bool is_sure = true;
    for (size_t i = 0; i < contour->segments.count && is_sure; i++)
        if (!(settled && settled[i]) && lies_near(clearance, extent, i))
            is_sure = facts_work_left(clearance->builder->facts) >= clearance->reserve &&
                      clears_segment(clearance, &path, i);
    return is_sure;
}

static pair middle_of(const struct builder *builder, const struct contour *contour) {
    struct trace trace =
        contour_trace(builder->arena, contour, builder->valuations.items[0].values, 1);
    vector low = trace.points.items[0];
    vector high = low;
    for (const vector *point = trace.points.items; point < trace.points.items + trace.points.count;
         point++) {
        low = (vector){fmin(low.x, point->x), fmin(low.y, point->y), 0};
        high = (vector){fmax(high.x, point->x), fmax(high.y, point->y), 0};
    }
    return pair_number(vector_between(low, high, 0.5));
}

static struct clearance clearance_of(struct builder *builder, const struct contour *contour,
                                     expr distance) {
    size_t left = facts_work_left(builder->facts);
    size_t share =
        builder->context->limits[LIMIT_PROOF] / SHARES_OF_WORK * builder->program->parameters.count;
    size_t count = contour->segments.count;
    expr radius = expr_scale(distance, builder_sampled_greatest(builder, distance) > 0 ? 1 : -1);
    struct clearance clearance = {
        builder,
        contour,
        distance,
        expr_max(expr_offset(radius, -builder->operation->tolerance), expr_number(0)),
        facts_bounds(builder->facts, radius).high,
        NEW_ARRAY(builder->arena, struct rover, count),
        NEW_ARRAY(builder->arena, struct span_in_plane, count),
        middle_of(builder, contour),
        left > share ? left - share : 0,
        false};
    for (size_t i = 0; i < count; i++) {
        const struct segment *wall = &contour->segments.items[i];
        clearance.walls[i] = segment_rover(builder, wall, contour->plane);
        clearance.extents[i] = extent_of(builder, wall, clearance.walls[i].point);
    }
    return clearance;
}

void certify_offset(struct builder *builder, const struct contour *contour, expr distance,
                    const struct contour *path, const size_t *owners) {
    /* A circle that fits a fixed contour still does when it is smaller. */
    expr greatest =
        expr_number(builder_sampled_greatest(builder, expr_abs(distance)) + ROUNDING_NOISE);
    if (!contour_varies(builder, contour) &&
        builder_confirm(builder, expr_at_most(expr_abs(distance), greatest)))
        return;
    struct clearance clearance = clearance_of(builder, contour, distance);
    clearance.is_offset = true;
    bool is_sure = true;
    for (size_t i = 0; i < path->segments.count && is_sure; i++)
        is_sure = clears_contour(&clearance, &path->segments.items[i], owners[i], NULL);
    if (!is_sure)
        builder_rest_on_samples(builder, N_("that the tool stays clear of the contour"));
}

/* The tool stays within a disc about the lead's centre, which touches the contour. A curve that
 * leaves the disc there, and bends no more tightly than it, stays outside for some way. */
static bool stays_off_disc(const struct clearance *clearance, const struct segment *lead,
                           const struct segment *wall) {
    struct builder *builder = clearance->builder;
    enum plane plane = clearance->contour->plane;
    expr radius = expr_add(lead->radius, expr_abs(clearance->distance));
    expr leftward = expr_multiply(radius, expr_unary(OPERATOR_SIGN, clearance->distance));
    if (wall->kind != SEGMENT_CURVE) {
        pair chord = segment_chord(wall, plane);
        expr height =
            segment_side_of(wall, plane, pair_divide(chord, pair_length(chord)), lead->centre);
        expr room = expr_subtract(
            expr_multiply(height, expr_unary(OPERATOR_SIGN, clearance->distance)), radius);
        expr fits = expr_at_least(room, expr_number(-builder->operation->tolerance));
        return builder_sampled_least(builder, fits) > 0 && is_soon_proved(builder->facts, fits);
    }
    struct course course =
        course_of(builder->arena, wall, plane, builder->valuations.items[0].values);
    struct segment rest = *wall;
    for (int at_end = 0; at_end < 2; at_end++) {
        pair spoke =
            pair_subtract(pair_of(at_end ? &wall->end : &wall->start, plane), lead->centre);
        if (builder_sampled_greatest(builder, expr_abs(expr_subtract(pair_length(spoke), radius))) >
            ACCUMULATED_NOISE)
            continue;
        struct segment beside = *wall;
        double share = course_share_at_reach(&course, at_end, builder_as_written(builder, radius));
        *(at_end ? &beside.from : &beside.to) = *(at_end ? &rest.to : &rest.from) =
            curve_parameter_at(wall, share);
        if (!is_soon_proved(builder->facts,
                            bends_gently(builder, wall, plane,
                                         roving(builder, &beside, end_margin)->value, leftward)))
            return false;
    }
    pair spoke = pair_subtract(segment_rover(builder, &rest, plane).point, lead->centre);
    return is_soon_proved(
        builder->facts,
        expr_at_least(pair_dot(spoke, spoke),
                      expr_square(expr_offset(radius, -builder->operation->tolerance))));
}

void certify_lead(struct builder *builder, const struct contour *contour, expr distance,
                  const struct segment *lead, bool leaves) {
    if (!contour_varies(builder, contour) && !segment_varies(builder, lead))
        return;
    struct clearance clearance = clearance_of(builder, contour, distance);
    bool *settled = NEW_ARRAY(builder->arena, bool, contour->segments.count);
    for (size_t i = 0; i < contour->segments.count; i++)
        settled[i] = stays_off_disc(&clearance, lead, &contour->segments.items[i]);
    struct segment arc = *lead;
    struct segment spoke = {.kind = SEGMENT_LINE, .start = leaves ? lead->end : lead->start};
    arc.may_vanish = true;
    pair_put(&spoke.end, contour->plane, lead->centre);
    if (!clears_contour(&clearance, &arc, SIZE_MAX, settled) ||
        !clears_contour(&clearance, &spoke, SIZE_MAX, settled))
        builder_rest_on_samples(builder, N_("that the lead stays clear of the contour"));
}

/* Whether the piece, if it is moved off a segment, is moved far enough to its side. */
static bool is_moved_aside(const struct clearance *clearance, const struct segment *piece,
                           const struct segment *own) {
    struct builder *builder = clearance->builder;
    enum plane plane = clearance->contour->plane;
    struct rover rover = segment_rover(builder, piece, plane);
    bool is_curve = own->kind == SEGMENT_CURVE;
    pair heading = is_curve
                       ? pair_substitute(curve_heading(own, plane), own->parameter, rover.place)
                       : segment_chord(own, plane);
    pair way = pair_subtract(rover.point, is_curve ? curve_point_at(own, plane, rover.place)
                                                   : pair_of(&own->start, plane));
    expr height =
        expr_multiply(pair_cross(heading, way), expr_unary(OPERATOR_SIGN, clearance->distance));
    if (is_curve && expr_uses(pair_dot(way, way), rover.place.node->variable))
        certify_bend(builder, own, piece, plane, clearance->distance);
    return builder_confirm(builder,
                           expr_at_least(expr_offset(height, BACKWARD_SLACK),
                                         expr_multiply(clearance->least, pair_length(heading))));
}

bool certify_border(struct builder *builder, const struct contour *contour, expr distance,
                    const struct contour *border, const size_t *owners) {
    struct clearance clearance = clearance_of(builder, contour, distance);
    bool is_sure = true;
    for (size_t i = 0; i < border->segments.count && is_sure; i++) {
        const struct segment *piece = &border->segments.items[i];
        const struct segment *own = &contour->segments.items[owners[i]];
        bool is_link = piece->kind != own->kind;
        is_sure = (is_link || !segment_varies(builder, piece) ||
                   is_moved_aside(&clearance, piece, own)) &&
                  clears_contour(&clearance, piece, is_link ? SIZE_MAX : owners[i], NULL);
    }
    return is_sure;
}

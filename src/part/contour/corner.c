/* Chamfers and fillets between any two segments. A fillet's centre is where their offsets cross,
 * and a chamfer's ends are where they cross a circle round the corner. */
#include <math.h>

#include "base/tolerance.h"
#include "ir/expr/algebra.h"
#include "part/contour/certify.h"
#include "part/contour/segment.h"

static const double flat_sine = 1e-6, share_noise = 1e-7;

struct corner {
    struct builder *builder;
    enum plane plane;
    struct corner_break wanted;
    struct segment *sides[2];
    pair directions[2]; /* of travel, at the corner */
    pair point;
};

static bool refuse_size(const struct corner *corner, size_t index) {
    struct builder *builder = corner->builder;
    const struct valuation *valuation = &builder->valuations.items[index];
    double size = expr_evaluate(corner->wanted.size, valuation->values);
    const char *when = builder_valuation_text(builder, valuation);
    if (corner->wanted.kind == CORNER_ROUND)
        return diagnose_error(builder->context, corner->wanted.span,
                              "a fillet of %g does not fit between these segments%s; make it "
                              "smaller, or them longer",
                              size, when);
    return diagnose_error(builder->context, corner->wanted.span,
                          "a chamfer of %g does not fit between these segments%s; make it smaller, "
                          "or them longer",
                          size, when);
}

double course_share_at_reach(const struct course *course, bool from_end, double reach) {
    vector end = from_end ? course->end : course->start;
    double near = 0;
    double far = 1.0 / 1024;
    while (far < 1 && vector_distance(course_at(course, from_end ? 1 - far : far), end) < reach)
        far = fmin(far * 1.5, 1);
    for (int i = 0; i < 50; i++) {
        double middle = (near + far) / 2;
        bool short_of =
            vector_distance(course_at(course, from_end ? 1 - middle : middle), end) < reach;
        *(short_of ? &near : &far) = middle;
    }
    return from_end ? 1 - far : far;
}

/* A segment must be long enough for all values, or else the control sees to it. */
static bool trim_side(const struct corner *corner, int side, pair point, expr parameter) {
    struct segment *segment = corner->sides[side];
    expr range = expr_subtract(segment->to, segment->from);
    segment_trim(segment, corner->plane, side == 0, point, parameter);
    expr length = segment->kind == SEGMENT_LINE
                      ? pair_dot(segment_chord(segment, corner->plane), corner->directions[side])
                      : expr_multiply(expr_subtract(segment->to, segment->from), range);
    expr fits = segment->kind == SEGMENT_ARC ? arc_is_within(segment, corner->plane, 180)
                                             : expr_at_least(length, expr_number(-BACKWARD_SLACK));
    /* An arc that is left with more than half a turn is far from running out. */
    if (segment->kind == SEGMENT_ARC && !(builder_sampled_least(corner->builder, fits) > 0))
        return true;
    return builder_require(corner->builder, corner->wanted.span, fits,
                           N_("a chamfer or fillet does not fit; make it smaller"));
}

static bool chamfer_side(const struct corner *corner, int side) {
    struct builder *builder = corner->builder;
    const struct segment *segment = corner->sides[side];
    struct crossing *found = NEW_ARRAY(builder->arena, struct crossing, builder->valuations.count);
    for (size_t i = 0; i < builder->valuations.count; i++) {
        const double *values = builder->valuations.items[i].values;
        struct course course = course_of(builder->arena, segment, corner->plane, values);
        double size = expr_evaluate(corner->wanted.size, values);
        found[i].shares[0] = course_share_at_reach(&course, side == 0, size);
        found[i].point = course_at(&course, found[i].shares[0]);
        if (vector_distance(found[i].point, side ? course.start : course.end) <
            size - ACCUMULATED_NOISE)
            return refuse_size(corner, i);
    }
    struct meeting meeting = {.point = pair_along(corner->point, corner->directions[side],
                                                  expr_scale(corner->wanted.size, side ? 1 : -1))};
    struct segment circle = {
        .kind = SEGMENT_ARC, .centre = corner->point, .radius = corner->wanted.size};
    if (segment->kind != SEGMENT_LINE &&
        !segments_meet(builder, corner->plane, (struct segment[]){*segment, circle},
                       corner->directions, found, &meeting))
        return false;
    return trim_side(corner, side, pair_keep(builder, "chamfer", meeting.point),
                     meeting.parameters[0]);
}

static bool find_centre(const struct corner *corner, const struct segment offsets[2], size_t index,
                        struct crossing *found) {
    struct builder *builder = corner->builder;
    const double *values = builder->valuations.items[index].values;
    double turn = vector_angle(pair_evaluate(corner->directions[0], values),
                               pair_evaluate(corner->directions[1], values));
    double radius = expr_evaluate(corner->wanted.size, values);
    double reach = radius * fmin(tan(to_radians(turn / 2)), 20);
    struct course courses[2];
    for (int side = 0; side < 2; side++) {
        courses[side] = course_of(builder->arena, &offsets[side], corner->plane, values);
        if (offsets[side].kind == SEGMENT_ARC && expr_evaluate(offsets[side].radius, values) <= 0)
            return false;
    }
    /* Between curved sides the straight estimate may be far too long. */
    for (int attempt = 0; attempt < 5; attempt++) {
        for (int side = 0; side < 2; side++)
            found->shares[side] =
                course_share_at_reach(&courses[side], side == 0, ldexp(reach, -attempt));
        if (courses_cross(&courses[0], &courses[1], found->shares) &&
            fabs(found->shares[0] - 0.5) <= 0.5 + share_noise &&
            fabs(found->shares[1] - 0.5) <= 0.5 + share_noise) {
            found->point = course_at(&courses[0], found->shares[0]);
            return true;
        }
    }
    return false;
}

/* Where the fillet touches one side. */
static pair touching_point(const struct corner *corner, int side, const struct segment *offset,
                           const struct meeting *meeting, expr distance) {
    const struct segment *segment = corner->sides[side];
    if (segment->kind == SEGMENT_LINE)
        return pair_along(meeting->point, pair_left(corner->directions[side]),
                          expr_negate(distance));
    if (segment->kind == SEGMENT_ARC)
        return pair_along(segment->centre, pair_subtract(meeting->point, segment->centre),
                          expr_divide(segment->radius, offset->radius));
    return curve_point_at(segment, corner->plane, meeting->parameters[side]);
}

static bool make_fillet(const struct corner *corner, bool turns_left, struct segment *fillet) {
    struct builder *builder = corner->builder;
    expr distance = expr_scale(corner->wanted.size, turns_left ? 1 : -1);
    struct segment offsets[2];
    for (int side = 0; side < 2; side++)
        offsets[side] = segment_offset(builder, corner->sides[side], corner->plane, distance);
    struct crossing *found = NEW_ARRAY(builder->arena, struct crossing, builder->valuations.count);
    for (size_t i = 0; i < builder->valuations.count; i++)
        if (!find_centre(corner, offsets, i, &found[i]))
            return refuse_size(corner, i);
    struct meeting meeting;
    if (!segments_meet(builder, corner->plane, offsets, corner->directions, found, &meeting))
        return false;
    fillet->kind = SEGMENT_ARC;
    fillet->centre = meeting.point;
    fillet->radius = corner->wanted.size;
    fillet->clockwise = !turns_left;
    fillet->may_vanish = true;
    for (int side = 0; side < 2; side++) {
        pair point = touching_point(corner, side, &offsets[side], &meeting, distance);
        if (!trim_side(corner, side, pair_keep(builder, "fillet", point), meeting.parameters[side]))
            return false;
    }
    return true;
}

/* A fillet's direction is part of the program's text, so it cannot follow a parameter. */
static bool choose_fillet(const struct corner *corner, struct segment *fillet) {
    struct builder *builder = corner->builder;
    expr turn = pair_cross(corner->directions[0], corner->directions[1]);
    bool turns_left = builder_least(builder, turn) > flat_sine;
    if (turns_left || builder_greatest(builder, turn) < -flat_sine)
        return builder_require(
                   builder, corner->wanted.span,
                   expr_binary(turns_left ? OPERATOR_GREATER : OPERATOR_LESS, turn, expr_number(0)),
                   N_("a fillet's corner turns the other way; build the part again")) &&
               make_fillet(corner, turns_left, fillet);
    if (builder_greatest(builder, expr_abs(turn)) > flat_sine &&
        !builder_make_constant(builder, corner->wanted.span, turn))
        return false;
    if (builder_least(builder, pair_dot(corner->directions[0], corner->directions[1])) < 0)
        return refuse_size(corner, 0);
    diagnose_warning(builder->context, corner->wanted.span,
                     "the segments are tangent here, so there is no corner to round; remove the "
                     "fillet");
    return true;
}

static bool stays_in_plane(const struct builder *builder, const struct segment *segment,
                           enum plane plane) {
    for (enum axis axis = 0; axis < AXIS_COUNT; axis++) {
        expr end =
            segment->kind == SEGMENT_CURVE ? segment->point.value[axis] : segment->end.value[axis];
        if (axis != plane_first(plane) && axis != plane_second(plane) &&
            target_has(&segment->end, axis) &&
            !expr_is(builder_settle(builder, expr_subtract(end, segment->start.value[axis])), 0))
            return false;
    }
    return true;
}

bool corner_break(struct builder *builder, enum plane plane, struct corner_break wanted,
                  struct segment *before, struct segment *after, struct segment *between) {
    if (!stays_in_plane(builder, before, plane) || !stays_in_plane(builder, after, plane))
        return diagnose_error(builder->context, wanted.span,
                              "a chamfer or fillet needs both segments in the working plane; move "
                              "the other axes in a segment of their own");
    struct corner corner = {
        builder, plane, wanted, {before, after}, .point = pair_of(&before->end, plane)};
    for (int side = 0; side < 2; side++)
        corner.directions[side] = pair_keep(
            builder, "direction", segment_direction(builder, corner.sides[side], plane, side == 0));
    *between = (struct segment){.span = wanted.span,
                                .has_feed = before->has_feed,
                                .feed_mode = before->feed_mode,
                                .feed = before->feed};
    bool sound = wanted.kind == CORNER_ROUND ? choose_fillet(&corner, between)
                                             : chamfer_side(&corner, 0) && chamfer_side(&corner, 1);
    between->start = before->end;
    between->end = after->start;
    return sound;
}

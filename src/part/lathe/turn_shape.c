/* Questions about a turned contour, answered from its traces in all valuations. */
#include "base/message.h"
#include "ir/expr/algebra.h"
#include "part/contour/certify.h"
#include "part/contour/segment.h"
#include "part/lathe/turn.h"

/* Chords cut a slope short, so an angle is judged on finer ones. */
/* In degrees: what the back of a 35 degree insert clears, set square to the axis. */
static const double widest_back_angle = 72.5;
static const double slope_tolerance = 0.00001;
static const double angle_noise = 0.01;
static const double level_sine = 1e-5; /* a curve that leans by less does not run that way */
/* A bound of a curve that has to be sought may lie this far beyond it. */
static const double loose_bound = 0.03;

struct shape shape_of(const struct lathe *lathe, const struct contour *contour) {
    struct builder *builder = lathe->builder;
    struct trace *traces = NEW_ARRAY(builder->arena, struct trace, builder->valuations.count);
    for (size_t i = 0; i < builder->valuations.count; i++)
        traces[i] = lathe_trace(builder->arena, lathe->design, contour,
                                builder->valuations.items[i].values, SHAPE_TOLERANCE);
    return (struct shape){*contour, traces, builder->valuations.count, builder->valuations.items,
                          lathe};
}

size_t shape_first_point(const struct trace *trace, size_t segment) {
    size_t low = 1;
    size_t high = trace->points.count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (trace->places.items[middle].segment < segment)
            low = middle + 1;
        else
            high = middle;
    }
    return low - 1;
}

/* Its point and heading are in Z and the height, from front to back. */
static struct rover rover_on(const struct shape *shape, size_t index) {
    const struct segment *segment = &shape->contour.segments.items[index];
    struct rover rover = segment_rover(shape->lathe->builder, segment, PLANE_ZX);
    rover.point.v = expr_scale(rover.point.v, lathe_sign(shape->lathe->design));
    rover.heading.v = expr_scale(rover.heading.v, lathe_sign(shape->lathe->design));
    return rover;
}

/* Where the traces show no such stretch, there must be none between them. */
static void certify_no_run(const struct shape *shape, size_t index, vector direction,
                           double noise) {
    const struct builder *builder = shape->lathe->builder;
    const struct segment *segment = &shape->contour.segments.items[index];
    if (!segment_varies(builder, segment))
        return;
    pair heading = rover_on(shape, index).heading;
    expr slack = segment->kind == SEGMENT_LINE
                     ? expr_number(noise)
                     : expr_offset(expr_scale(pair_length(heading), level_sine), noise);
    if (!builder_confirm(builder, expr_at_most(pair_dot(heading, pair_number(direction)), slack)))
        builder_rest_on_samples(builder, N_("where the contour rises and falls"));
}

/* Where an offset joins two pieces, it may step back a little along Z. */
bool shape_runs(const struct shape *shape, size_t segment, vector direction) {
    double noise = direction.x != 0 ? SHAPE_TOLERANCE : SHAPE_NOISE;
    for (const struct trace *trace = shape->traces; trace < shape->traces + shape->trace_count;
         trace++) {
        double least = INFINITY;
        size_t last = shape_first_point(trace, segment + 1);
        for (size_t i = shape_first_point(trace, segment); i <= last; i++) {
            double progress = vector_dot(trace->points.items[i], direction);
            if (progress > least + noise)
                return true;
            least = fmin(least, progress);
        }
    }
    certify_no_run(shape, segment, direction, noise);
    return false;
}

const struct segment *shape_find_run(const struct shape *shape, vector direction) {
    for (size_t i = 0; i < shape->contour.segments.count; i++)
        if (shape_runs(shape, i, direction))
            return &shape->contour.segments.items[i];
    return NULL;
}

/* The index of the segment's highest or lowest point; 0 if that is one of its ends. */
static size_t inner_extreme(const struct trace *trace, size_t segment, double sense) {
    const vector *points = trace->points.items;
    size_t first = shape_first_point(trace, segment);
    size_t last = shape_first_point(trace, segment + 1);
    double best = fmax(sense * points[first].y, sense * points[last].y) + SHAPE_NOISE;
    size_t found = 0;
    for (size_t i = first + 1; i < last; i++) {
        if (sense * points[i].y > best) {
            best = sense * points[i].y;
            found = i;
        }
    }
    return found;
}

/* The curve's radius at the share where one valuation has its extreme, moved by as much as any
 * other valuation's goes beyond that. So it follows the parameters, and is a bound as well. */
static expr curve_extreme(const struct lathe *lathe, const struct shape *shape, size_t index,
                          double sense, double share) {
    const struct segment *curve = &shape->contour.segments.items[index];
    expr at = curve_parameter_at(curve, share);
    expr radius = expr_substitute(curve->point.value[AXIS_X], curve->parameter, at);
    double beyond = 0;
    for (size_t i = 0; i < shape->trace_count; i++) {
        size_t point = inner_extreme(&shape->traces[i], index, sense);
        double height =
            lathe_sign(lathe->design) * expr_evaluate(radius, shape->valuations[i].values);
        if (point)
            beyond = fmax(beyond, sense * (shape->traces[i].points.items[point].y - height));
    }
    beyond = ceil((beyond + SHAPE_TOLERANCE) * 100) / 100;
    expr excess = expr_scale(expr_subtract(rover_on(shape, index).point.v,
                                           expr_scale(radius, lathe_sign(lathe->design))),
                             sense);
    struct facts *facts = lathe->builder->facts;
    if (segment_varies(lathe->builder, curve) &&
        !is_soon_proved(facts, expr_at_most(excess, expr_number(beyond)))) {
        if (facts_greatest(facts, excess, loose_bound, 0, &beyond)->outcome != OUTCOME_PROVED)
            builder_rest_on_samples(lathe->builder, N_("how high and low the contour reaches"));
        beyond = ceil((beyond + loose_bound) * 100) / 100;
    }
    return lathe_raise(lathe, radius, expr_number(sense * beyond));
}

static expr outer_of(const struct lathe *lathe, expr a, expr b, double sense) {
    expr higher = lathe_higher(lathe, a, b);
    if (sense > 0)
        return higher;
    return expr_same(higher, a) ? b : expr_same(higher, b) ? a : lathe_min(lathe, a, b);
}

expr shape_extreme(const struct lathe *lathe, const struct shape *shape, size_t index,
                   double sense) {
    const struct segment *segment = &shape->contour.segments.items[index];
    expr ends = outer_of(lathe, segment_start(segment).v, segment_end(segment).v, sense);
    for (const struct trace *trace = shape->traces; trace < shape->traces + shape->trace_count;
         trace++) {
        size_t point = inner_extreme(trace, index, sense);
        if (point && segment->kind == SEGMENT_ARC)
            return lathe_raise(lathe, segment->centre.v, expr_scale(segment->radius, sense));
        if (point)
            return outer_of(
                lathe, ends,
                curve_extreme(lathe, shape, index, sense, trace->places.items[point].share), sense);
    }
    if (segment->kind == SEGMENT_LINE || !segment_varies(lathe->builder, segment))
        return ends;
    expr excess =
        expr_subtract(rover_on(shape, index).point.v, expr_scale(ends, lathe_sign(lathe->design)));
    if (is_soon_proved(lathe->builder->facts,
                       expr_at_most(expr_scale(excess, sense), expr_number(SHAPE_TOLERANCE))))
        return ends;
    if (segment->kind == SEGMENT_ARC)
        return lathe_raise(lathe, segment->centre.v, expr_scale(segment->radius, sense));
    return outer_of(lathe, ends, curve_extreme(lathe, shape, index, sense, 0.5), sense);
}

bool shape_is_settled(const struct lathe *lathe, const struct shape *shape) {
    for (size_t i = 0; i < shape->contour.segments.count; i++)
        if (!segment_is_settled(lathe->builder, &shape->contour.segments.items[i]))
            return false;
    return true;
}

bool shape_fix(const struct lathe *lathe, const struct shape *shape) {
    bool was_fixed = true;
    for (size_t i = 0; i < shape->contour.segments.count; i++)
        was_fixed &= segment_fix(lathe->builder, &shape->contour.segments.items[i]);
    return was_fixed;
}

/* Whether the contour bars the way from the point in the direction. */
static bool is_barred(const struct trace *trace, vector point, vector direction) {
    const double graze = 0.01;
    double last_side = 0;
    for (size_t i = 0; i < trace->points.count; i++) {
        vector offset = vector_subtract(trace->points.items[i], point);
        double side = vector_turn(direction, offset);
        if (fabs(side) < graze)
            continue;
        if (side * last_side < 0) {
            vector before = vector_subtract(trace->points.items[i - 1], point);
            double from = vector_turn(direction, before);
            if (vector_dot(vector_between(before, offset, from / (from - side)), direction) > graze)
                return true;
        }
        last_side = side;
    }
    return false;
}

static bool check_ends(const struct lathe *lathe, const struct shape *shape, size_t valuation) {
    struct builder *builder = lathe->builder;
    const struct trace *trace = &shape->traces[valuation];
    const struct segment *hidden = NULL;
    if (is_barred(trace, trace->points.items[0], lathe->design->open_front ? TOWARD_FRONT : UPWARD))
        hidden = &shape->contour.segments.items[0];
    if (is_barred(trace, LIST_LAST(&trace->points), UPWARD))
        hidden = &LIST_LAST(&shape->contour.segments);
    return !hidden ||
           diagnose_error(builder->context, hidden->span,
                          "this end of the contour lies behind another part of it%s, so the tool "
                          "has no straight way there; lead the contour out into the open",
                          builder_valuation_text(builder, &shape->valuations[valuation]));
}

static bool check_fall(const struct lathe *lathe, const struct shape *shape,
                       const struct valuation *valuation, const struct setting *back_angle,
                       bool backward) {
    struct builder *builder = lathe->builder;
    struct trace trace = lathe_trace(builder->arena, lathe->design, &shape->contour,
                                     valuation->values, slope_tolerance);
    double steepest = 0;
    size_t place = 0;
    for (size_t i = 1; i < trace.points.count; i++) {
        vector chord = vector_subtract(trace.points.items[i], trace.points.items[i - 1]);
        double fall = to_degrees(atan2(backward ? chord.y : -chord.y, -chord.x));
        if (fall > steepest && vector_length(chord) > SHAPE_NOISE) {
            steepest = fall;
            place = i;
        }
    }
    double limit = expr_evaluate(setting_or(back_angle, widest_back_angle), valuation->values);
    if (steepest <= limit + angle_noise)
        return true;
    vector middle = vector_between(trace.points.items[place - 1], trace.points.items[place], 0.5);
    struct span span = shape->contour.segments.items[trace.places.items[place].segment].span;
    if (!back_angle->given) {
        diagnose_warning(builder->context, span,
                         "the contour falls at %.1f degrees near z = %.3f, d = %.3f, and no common "
                         "turning tool's back clears that; give back_angle, or cut this with "
                         "'groove'",
                         steepest, middle.x, 2 * fabs(middle.y));
        return true;
    }
    return diagnose_error(
        builder->context, span,
        "the contour falls at %.1f degrees near z = %.3f, d = %.3f%s, and the tool's back clears "
        "only %g; take a more pointed tool, or cut this with 'groove'",
        steepest, middle.x, 2 * fabs(middle.y), builder_valuation_text(builder, valuation), limit);
}

static void certify_fall(const struct shape *shape, size_t index, expr back_angle, bool backward) {
    const struct builder *builder = shape->lathe->builder;
    if (!segment_varies(builder, &shape->contour.segments.items[index]) &&
        !builder_varies(builder, back_angle))
        return;
    pair heading = rover_on(shape, index).heading;
    expr drop = backward ? heading.v : expr_negate(heading.v);
    expr limit = expr_offset(back_angle, 2 * angle_noise);
    pair back = {expr_negate(expr_unary(OPERATOR_COS, limit)), expr_unary(OPERATOR_SIN, limit)};
    expr clears = expr_or(expr_at_most(drop, expr_number(SHAPE_NOISE)),
                          expr_at_least(pair_cross(back, (pair){heading.u, drop}), expr_number(0)));
    if (!builder_confirm(builder, clears))
        builder_rest_on_samples(builder, N_("that the back of the tool clears the contour"));
}

bool shape_check(const struct lathe *lathe, const struct shape *shape,
                 const struct setting *back_angle, bool backward) {
    for (size_t i = 0; i < shape->trace_count; i++)
        if (!check_ends(lathe, shape, i) ||
            ((back_angle->given || i == 0) &&
             !check_fall(lathe, shape, &shape->valuations[i], back_angle, backward)))
            return false;
    for (size_t i = 0; i < shape->contour.segments.count && back_angle->given; i++)
        certify_fall(shape, i, back_angle->value, backward);
    /* Only a contour that turns back can hide an end of its own. */
    if (contour_varies(lathe->builder, &shape->contour) && shape_find_run(shape, TOWARD_FRONT))
        builder_rest_on_samples(lathe->builder, N_("the tool's way to a contour that turns back"));
    return true;
}

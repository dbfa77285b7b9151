/* Turns a contour into moves and curves, with the feed that its law gives each arc. */
#include <math.h>

#include "ir/expr/algebra.h"
#include "part/contour/certify.h"
#include "part/contour/segment.h"
#include "part/tooling.h"

static const double least_radius = 1e-6; /* keeps a cusp from dividing by zero */

/* Nearer to half a turn, rounding the ends moves the centre that a radius implies too far. */
static const double widest_by_radius = 120;

struct cutter {
    struct builder *builder;
    const struct contour *contour;
    const struct curve *model;
    struct feed feed; /* in force, if it has a rate */
};

static struct curve model_for(const struct cutter *cutter, const struct segment *segment) {
    struct curve model = *cutter->model;
    model.plane = cutter->contour->plane;
    if (!segment->has_feed)
        return model;
    bool keeps_minimum =
        cutter->builder->common.feed_min.given && model.feed.mode == segment->feed_mode;
    model.feed = (struct feed){segment->feed_mode, true, segment->feed};
    model.law.minimum = keeps_minimum ? expr_min(model.law.minimum, segment->feed)
                                      : tooling_least_feed(segment->feed);
    return model;
}

static void set_feed(struct cutter *cutter, enum feed_mode mode, expr rate) {
    if (!cutter->feed.has_rate || cutter->feed.mode != mode || !expr_same(cutter->feed.rate, rate))
        emit_feed(cutter->builder->out, mode, rate);
    cutter->feed = (struct feed){mode, true, rate};
}

/* The greater or lesser of two values, without a test on the control if it is always the same. */
static expr extreme(const struct builder *builder, enum operator_kind kind, expr a, expr b) {
    expr lead = kind == OPERATOR_MAX ? expr_subtract(a, b) : expr_subtract(b, a);
    return builder_always(builder, expr_at_least(lead, expr_number(0)))  ? a
           : builder_always(builder, expr_at_most(lead, expr_number(0))) ? b
                                                                         : expr_binary(kind, a, b);
}

static expr scaled_rate(const struct builder *builder, const struct curve *model, expr factor) {
    return extreme(builder, OPERATOR_MAX, expr_multiply(model->feed.rate, factor),
                   model->law.minimum);
}

/* Keeps the feed constant at the cutter's edge. The arc is the path of its centre. */
static expr milling_rate(const struct builder *builder, const struct curve *model,
                         const struct segment *arc) {
    const struct feed_law *law = &model->law;
    if (law->kind != FEED_LAW_LOAD || law->side == SIDE_ON || arc->kind != SEGMENT_ARC)
        return model->feed.rate;
    bool in_hollow = arc->clockwise == (law->side == SIDE_RIGHT);
    expr edge = in_hollow
                    ? expr_add(arc->radius, law->cutter_radius)
                    : extreme(builder, OPERATOR_MAX, expr_subtract(arc->radius, law->cutter_radius),
                              expr_divide(arc->radius, expr_number(2)));
    return scaled_rate(builder, model, expr_divide(arc->radius, edge));
}

static void emit_curve(struct cutter *cutter, const struct segment *segment) {
    struct curve curve = model_for(cutter, segment);
    curve.parameter = segment->parameter;
    curve.from = segment->from;
    curve.to = segment->to;
    curve.point = segment->point;
    curve.step = segment->step;
    curve.tangent = segment->tangent;
    curve.beside = segment->beside;
    curve.start = segment->start;
    curve.end = segment->end;
    emit(cutter->builder->out, (struct statement){.kind = STATEMENT_CURVE, .curve = &curve});
    cutter->feed.has_rate = false;
}

/* An arc of no size has no angle, and does not count. */
static double least_sweep(const struct builder *builder, const struct segment *arc,
                          enum plane plane) {
    double least = 180;
    for (size_t i = 0; i < builder->valuations.count; i++) {
        const double *values = builder->valuations.items[i].values;
        if (expr_evaluate(arc->radius, values) > builder->resolution)
            least = fmin(least, fabs(segment_sweep(arc, plane, values)));
    }
    return least;
}

static void emit_arc_move(struct cutter *cutter, const struct segment *arc, expr chord) {
    struct builder *builder = cutter->builder;
    enum plane plane = cutter->contour->plane;
    pair spoke = pair_settle(builder, pair_subtract(arc->centre, pair_of(&arc->start, plane)));
    struct move move = {.motion = arc->clockwise ? MOTION_CW : MOTION_CCW,
                        .plane = plane,
                        .to = arc->end,
                        .arc = {.centre_form = CENTRE_RELATIVE, .radius = arc->radius}};
    move.arc.centre[plane_first(plane)] = spoke.u;
    move.arc.centre[plane_second(plane)] = spoke.v;
    move.arc.has_radius = widest_sweep(builder, arc, plane) <= widest_by_radius &&
                          !builder_is_open_ended(builder, expr_divide(chord, arc->radius)) &&
                          builder_holds(builder, arc_is_within(arc, plane, widest_by_radius + 1));
    emit(builder->out, (struct statement){.kind = STATEMENT_MOVE, .move = move});
}

static void emit_true_arc(struct cutter *cutter, const struct segment *arc, expr chord) {
    const struct curve *model = cutter->model;
    if (model->law.kind == FEED_LAW_LOAD && cutter->contour->plane == PLANE_ZX && !arc->of_spline) {
        struct segment curve = segment_as_curve(cutter->builder, arc, PLANE_ZX);
        emit_curve(cutter, &curve);
    } else {
        emit_arc_move(cutter, arc, chord);
    }
}

/* An arc so short that rounding could make a full circle of it goes out as a line. */
static void emit_line_or_arc(struct cutter *cutter, const struct segment *arc) {
    struct builder *builder = cutter->builder;
    if (arc->kind == SEGMENT_LINE) {
        emit_move(builder->out, MOTION_LINE, arc->end);
        return;
    }
    enum plane plane = cutter->contour->plane;
    expr chord = pair_length(pair_settle(builder, segment_chord(arc, plane)));
    double radius = fmax(builder_sampled_least(builder, arc->radius), 0);
    double shortest = fmax(4 * builder->resolution, fmin(sqrt(radius * builder->resolution), 0.05));
    bool is_short = !arc->whole &&
                    (arc->may_vanish || (widest_sweep(builder, arc, plane) < 180 &&
                                         !builder_fails(builder, arc_is_within(arc, plane, 180))));

    if (!is_short || builder_always(builder, expr_greater(chord, expr_number(shortest)))) {
        emit_true_arc(cutter, arc, chord);
    } else if (builder_always(builder, expr_at_most(chord, expr_number(shortest)))) {
        emit_move(builder->out, MOTION_LINE, arc->end);
    } else {
        /* If the arc only shrinks, its radius is the simpler thing to test. */
        double opening = fabs(sin(to_radians(least_sweep(builder, arc, plane)) / 2));
        expr least_chord =
            expr_offset(expr_scale(arc->radius, 2 * opening), -2 * builder->resolution);
        bool keeps_angle =
            opening >= 0.25 && builder_always(builder, expr_at_least(chord, least_chord));
        emit_if(builder->out,
                expr_greater(
                    keeps_angle ? arc->radius : chord,
                    expr_number(ceil(shortest / (keeps_angle ? 2 * opening : 1) * 1000) / 1000)));
        emit_true_arc(cutter, arc, chord);
        emit_mark(builder->out, STATEMENT_ELSE);
        emit_move(builder->out, MOTION_LINE, arc->end);
        emit_mark(builder->out, STATEMENT_END_IF);
    }
}

static bool is_constant_spline(const struct segment *segment, enum plane plane) {
    pair start = pair_of(&segment->start, plane);
    pair end = pair_of(&segment->end, plane);
    return segment->of_spline && expr_is_constant(start.u) && expr_is_constant(start.v) &&
           expr_is_constant(end.u) && expr_is_constant(end.v);
}

/* The feed for a piece of a spline, in three digits, so that it is not restated at every move. */
static void set_spline_feed(struct cutter *cutter, const struct segment *piece, vector chord,
                            double flat_radius) {
    const struct builder *builder = cutter->builder;
    struct curve model = model_for(cutter, piece);
    expr rate = milling_rate(builder, &model, piece);
    if (model.law.kind == FEED_LAW_LOAD && model.plane == PLANE_ZX) {
        rate = scaled_rate(builder, &model, expr_number(fabs(vector_unit(chord).x)));
    } else if (model.law.kind == FEED_LAW_CURVATURE && piece->kind == SEGMENT_ARC) {
        double ratio = fmin(builder_sampled_least(builder, piece->radius) / flat_radius, 1);
        rate = scaled_rate(builder, &model,
                           expr_binary(OPERATOR_POWER, expr_number(ratio), model.law.exponent));
    }
    if (expr_is_constant(rate) && !expr_same(rate, model.feed.rate)) {
        double unit = pow(10, floor(log10(rate.number)) - 2);
        rate.number = round(rate.number / unit) * unit;
    }
    set_feed(cutter, model.feed.mode, rate);
}

/* The radius from which on the curvature law gives the full feed. */
static double flat_radius_of(const struct builder *builder, const struct segment *pieces,
                             size_t count) {
    double least = INFINITY;
    double greatest = 0;
    for (size_t i = 0; i < count; i++) {
        double radius = pieces[i].kind == SEGMENT_ARC
                            ? builder_sampled_least(builder, pieces[i].radius)
                            : INFINITY;
        least = fmin(least, radius);
        greatest = fmax(greatest, radius);
    }
    return fmax(fmin(greatest, 10 * least), least_radius);
}

static bool chord_holds(const vector *points, size_t first, size_t last, double tolerance) {
    for (size_t i = first + 1; i < last; i++)
        if (segment_distance(points[i], points[first], points[last]) > tolerance)
            return false;
    return true;
}

/* The farthest point that a chord can reach, found by doubling and then halving the stride. */
static size_t chord_end(const struct trace *trace, size_t first, double tolerance) {
    size_t last = first + 1;
    bool grows = true;
    for (size_t stride = 1; stride > 0; stride = grows ? 2 * stride : stride / 2) {
        bool holds = last + stride < trace->points.count &&
                     chord_holds(trace->points.items, first, last + stride, tolerance);
        last += holds ? stride : 0;
        grows &= holds;
    }
    return last;
}

/* Chords that are as long as the tolerance allows, across the ends of the pieces. */
static void emit_chords(struct cutter *cutter, const struct segment *pieces, size_t count,
                        double flat_radius) {
    struct builder *builder = cutter->builder;
    enum plane plane = cutter->contour->plane;
    double whole = cutter->model->tolerance;
    double tolerance = fmax(whole - cutter->contour->slack - 0.75 * builder->resolution, whole / 8);
    struct trace trace = {0};
    for (size_t i = 0; i < count; i++) {
        struct course course = course_of(builder->arena, &pieces[i], plane, NULL);
        course_trace(builder->arena, &course, i, tolerance / 400, &trace);
    }
    const vector *points = trace.points.items;
    for (size_t first = 0, last = 0; first + 1 < trace.points.count; first = last) {
        last = chord_end(&trace, first, tolerance * 0.99);
        const struct segment *piece = &pieces[trace.places.items[(first + last + 1) / 2].segment];
        set_spline_feed(cutter, piece, vector_subtract(points[last], points[first]), flat_radius);
        struct target to = piece->end;
        pair_put(&to, plane, pair_number(points[last]));
        emit_move(builder->out, MOTION_LINE, to);
    }
}

/* Gives the number of segments that it took. */
static size_t emit_spline(struct cutter *cutter, const struct segment *pieces, size_t most) {
    struct builder *builder = cutter->builder;
    enum plane plane = cutter->contour->plane;
    size_t count = 1;
    while (count < most && pieces[count].of_spline && pieces[count].span.line == pieces->span.line)
        count++;
    double flat_radius = flat_radius_of(builder, pieces, count);
    for (size_t i = 0, run = 0; i < count; i += run ? run : 1) {
        for (run = 0; cutter->model->fit == FIT_LINES && i + run < count &&
                      is_constant_spline(&pieces[i + run], plane);)
            run++;
        if (run) {
            emit_chords(cutter, &pieces[i], run, flat_radius);
            continue;
        }
        pair chord = segment_chord(&pieces[i], plane);
        set_spline_feed(cutter, &pieces[i],
                        pair_evaluate(chord, builder->valuations.items[0].values), flat_radius);
        emit_line_or_arc(cutter, &pieces[i]);
    }
    return count;
}

/* A curve may begin a rounding error away from where its neighbour ends. */
static void bridge_gap(struct cutter *cutter, const struct segment *before,
                       const struct segment *after) {
    enum plane plane = cutter->contour->plane;
    pair gap = pair_subtract(pair_of(&after->start, plane), pair_of(&before->end, plane));
    if (after->kind != SEGMENT_CURVE ||
        builder_holds(cutter->builder,
                      expr_less(pair_length(gap), expr_number(cutter->model->tolerance / 20))))
        return;
    struct curve model = model_for(cutter, after);
    set_feed(cutter, model.feed.mode, model.feed.rate);
    emit_move(cutter->builder->out, MOTION_LINE, after->start);
}

void contour_emit(struct builder *builder, const struct contour *contour,
                  const struct curve *model) {
    struct cutter cutter = {builder, contour, model, {0}};
    struct span enclosing = builder->out->span;
    for (size_t i = 0, taken = 1; i < contour->segments.count; i += taken, taken = 1) {
        const struct segment *segment = &contour->segments.items[i];
        struct curve own = model_for(&cutter, segment);
        builder->out->span = segment->span;
        if (i > 0)
            bridge_gap(&cutter, segment - 1, segment);
        if (segment->of_spline) {
            taken = emit_spline(&cutter, segment, contour->segments.count - i);
        } else if (segment->kind == SEGMENT_CURVE) {
            emit_curve(&cutter, segment);
        } else {
            set_feed(&cutter, own.feed.mode,
                     own.plane == PLANE_XY ? milling_rate(builder, &own, segment) : own.feed.rate);
            emit_line_or_arc(&cutter, segment);
        }
    }
    builder->out->span = enclosing;
}

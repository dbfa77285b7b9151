/* Emits the end of one step: its feed and its move, or the curve's visit. */
#include <math.h>

#include "geom/vector.h"
#include "pass/step/stepper.h"

enum { CURVATURE_SAMPLES = 400 };

static void emit_visit(const struct curve *curve, const struct target *point, struct emitter *out) {
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++)
        if (curve->visited[axis])
            emit(out,
                 (struct statement){
                     .kind = STATEMENT_ASSIGN,
                     .comment = curve->visited[axis]->name,
                     .assign = {curve->visited[axis]->value,
                                (target_has(point, axis) ? point : &curve->point)->value[axis]}});
    for (size_t i = 0; i < curve->visit->count && !out->failed; i++)
        out->failed = !sink_take(out->sink, &curve->visit->items[i]);
}

void step_set_feed(const struct stepper *stepper, const struct path_piece *piece,
                   struct emitter *out) {
    const struct curve *curve = &stepper->curve;
    enum machine_kind kind = stepper->options->program->kind;
    if (curve->visit || !feed_law_varies(&curve->law, kind))
        return;
    expr rate = feed_law_rate(&curve->law, kind, curve->feed.rate, piece);
    /* Arcs branch into three moves, which would each repeat the formula. */
    emit_feed(out, curve->feed.mode, curve->fit == FIT_ARCS ? emit_hold(out, "feed", rate) : rate);
}

void step_arrive(const struct stepper *stepper, struct move move, struct emitter *out) {
    const struct curve *curve = &stepper->curve;
    if (curve->visit) {
        emit_visit(curve, &move.to, out);
        return;
    }
    /* Squareness mixes the axes, so it needs those that stand still as well. */
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++)
        if (!squareness_is_true(stepper->options->machine->square) &&
            target_has(&curve->point, axis) && !target_has(&move.to, axis))
            target_set(&move.to, axis, curve->point.value[axis]);
    move.plane = stepper->plane;
    emit(out, (struct statement){.kind = STATEMENT_MOVE, .move = move});
}

/* Of the circle through the curve's points at two parameters and between them. */
static double curvature_between(const struct stepper *stepper, double from, double to) {
    struct position points[3];
    for (int i = 0; i < 3; i++)
        if (!curve_trace_at(&stepper->instances.items[0].trace,
                            i == 2 ? to : from + (to - from) * i / 2, &points[i]))
            return 0;
    vector first = vector_subtract(vector_of(points[1].axis), vector_of(points[0].axis));
    vector second = vector_subtract(vector_of(points[2].axis), vector_of(points[1].axis));
    vector normal = vector_cross(first, second);
    double sides =
        vector_length(first) * vector_length(second) * vector_length(vector_add(first, second));
    double upward = (double[]){normal.x, normal.y, normal.z}[plane_normal(stepper->plane)];
    return sides > 0 ? copysign(2 * vector_length(normal) / sides, upward) : 0;
}

double step_flat_curvature(const struct stepper *stepper) {
    const struct curve_trace *trace = &stepper->instances.items[0].trace;
    double step = (trace->to - trace->from) / CURVATURE_SAMPLES;
    double least = INFINITY;
    double greatest = 0;
    for (int i = 0; i < CURVATURE_SAMPLES; i++) {
        double from = trace->from + i * step;
        double to = i + 1 == CURVATURE_SAMPLES ? trace->to : from + step;
        double curvature = fabs(curvature_between(stepper, from, to));
        least = fmin(least, curvature);
        greatest = fmax(greatest, curvature);
    }
    return feed_law_flat_curvature(expr_number(least), expr_number(greatest)).number;
}

struct arrival {
    struct move move;
    struct path_piece piece;
};

static struct arrival arrival_of(const struct stepper *stepper, const struct curve_piece *piece) {
    const struct position *points = stepper->instances.items[0].trace.points.items;
    const struct position *start = &points[piece->first];
    const struct position *end = &points[piece->last];
    struct arrival arrival = {.move.motion = piece->motion};
    for (size_t i = 0; i < stepper->axis_count; i++)
        target_set(&arrival.move.to, stepper->axes[i],
                   expr_number(piece->end.axis[stepper->axes[i]]));
    if (motion_is_arc(piece->motion)) {
        arrival.move.arc.centre_form = CENTRE_RELATIVE;
        for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++)
            if (axis != plane_normal(stepper->plane))
                arrival.move.arc.centre[axis] =
                    expr_number(piece->centre[axis] - start->axis[axis]);
    }
    double length = position_distance(start, end);
    arrival.piece.axial_share =
        expr_number(length > 0 ? fabs(end->axis[AXIS_Z] - start->axis[AXIS_Z]) / length : 1);
    arrival.piece.curvature =
        expr_number(curvature_between(stepper, start->parameter, end->parameter));
    return arrival;
}

void step_emit_pieces(const struct stepper *stepper, const piece_list *pieces,
                      struct emitter *out) {
    bool needs_flat_curvature = stepper->curve.law.kind == FEED_LAW_CURVATURE;
    expr flat_curvature = expr_number(needs_flat_curvature ? step_flat_curvature(stepper) : 0);
    for (size_t i = 0; i < pieces->count; i++) {
        struct arrival arrival = arrival_of(stepper, &pieces->items[i]);
        arrival.piece.flat_curvature = flat_curvature;
        step_set_feed(stepper, &arrival.piece, out);
        step_arrive(stepper, arrival.move, out);
    }
}

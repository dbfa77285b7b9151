/* The first stage: a chamfer or a round between a move and the next. Either may be an arc. */
#include "control/expander/expander.h"

#include "base/tolerance.h"

/* A line or an arc in its plane, seen from the corner. */
struct corner_flank {
    bool is_arc;
    vector corner;
    vector heading; /* of the tool, at the corner */
    vector centre;
    double radius; /* positive if the tool turns left */
    double length;
};

static vector in_plane(enum plane plane, const double *axes) {
    return (vector){axes[plane_first(plane)], axes[plane_second(plane)], 0};
}

static struct corner_flank flank_of(const struct stroke *leg, enum plane plane,
                                    const struct position *corner) {
    struct corner_flank flank = {.is_arc = motion_is_arc(leg->motion),
                                 .corner = in_plane(plane, corner->axis)};
    vector chord = vector_subtract(in_plane(plane, leg->to.axis), in_plane(plane, leg->from.axis));
    flank.heading = vector_unit(chord);
    flank.length = vector_length(chord);
    if (flank.is_arc) {
        double sense = leg->motion == MOTION_CCW ? 1 : -1;
        flank.centre = in_plane(plane, leg->centre);
        vector spoke = vector_subtract(flank.corner, flank.centre);
        flank.radius = sense * vector_length(spoke);
        flank.heading = vector_scale(vector_left(spoke), 1 / flank.radius);
        flank.length = stroke_sweep(leg) * flank.radius;
    }
    return flank;
}

/* The point and heading that lie `distance` past the corner; before it, if that is negative. */
static vector flank_point(const struct corner_flank *flank, double distance, vector *heading) {
    *heading = flank->heading;
    if (!flank->is_arc)
        return vector_along(flank->corner, flank->heading, distance);
    double angle = distance / flank->radius;
    *heading = vector_along(vector_scale(flank->heading, cos(angle)), vector_left(flank->heading),
                            sin(angle));
    return vector_along(flank->centre, vector_left(*heading), -flank->radius);
}

/* How much of each flank the corner takes. */
struct bite {
    double before, after;
    vector centre;
};

/* Newton's method, from the answer for two lines: the round's centre lies `offset` to the left of
 * both flanks. */
static bool fit_round(const struct corner_flank *in, const struct corner_flank *out, double offset,
                      struct bite *bite) {
    enum { MOST_STEPS = 50 };
    for (int step = 0; step < MOST_STEPS; step++) {
        vector arriving;
        vector leaving;
        vector first = flank_point(in, -bite->before, &arriving);
        vector second = flank_point(out, bite->after, &leaving);
        bite->centre = vector_along(first, vector_left(arriving), offset);
        vector miss =
            vector_subtract(vector_along(second, vector_left(leaving), offset), bite->centre);
        if (vector_length(miss) < SAME_PLACE / 100)
            return true;
        arriving = vector_scale(arriving, in->is_arc ? 1 - offset / in->radius : 1);
        leaving = vector_scale(leaving, out->is_arc ? 1 - offset / out->radius : 1);
        double cross = vector_cross(arriving, leaving).z;
        bite->before -= vector_cross(miss, leaving).z / cross;
        bite->after -= vector_cross(arriving, miss).z / cross;
    }
    return false;
}

/* The distance along the flank to the point that is `chord` from the corner. */
static double along_for_chord(const struct corner_flank *flank, double chord) {
    return flank->is_arc ? 2 * flank->radius * asin(chord / 2 / flank->radius) : chord;
}

static bool find_bite(const struct move *move, const struct corner_flank *in,
                      const struct corner_flank *out, double turn, struct bite *bite) {
    double size = fabs(move->corner_size.number);
    if (move->corner == CORNER_ROUND) {
        bite->before = bite->after = size * tan(fabs(turn) / 2);
        if (!fit_round(in, out, copysign(size, turn), bite))
            return false;
    } else {
        double leg = move->corner == CORNER_CHAMFER_LEG ? size : size / 2 / cos(turn / 2);
        bite->before = along_for_chord(in, leg);
        bite->after = along_for_chord(out, leg);
    }
    const double slack = 1e-4;
    return bite->before >= 0 && bite->before <= in->length + slack && bite->after >= 0 &&
           bite->after <= out->length + slack;
}

static bool send_leg(struct expander *expander, const struct statement *source,
                     const struct stroke *leg) {
    unsigned given = source->move.to.given;
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++)
        if (fabs(leg->to.axis[axis] - leg->from.axis[axis]) > SAME_PLACE)
            given |= AXIS_BIT(axis);
    struct statement statement = move_like(source, stroke_move(leg, given));
    statement.comment = source->comment;
    return expand_roughing(expander, &statement);
}

static bool send_between(struct expander *expander) {
    statement_list *between = &expander->corner.between;
    bool sent = true;
    for (size_t i = 0; sent && i < between->count; i++)
        sent = expand_roughing(expander, &between->items[i]);
    between->count = 0;
    return sent;
}

/* Sends the held move and its corner, and shortens `next`. `is_spent` says that none is left. */
static bool break_corner(struct expander *expander, struct stroke *next, bool *is_spent) {
    struct held_corner *held = &expander->corner;
    enum plane plane = held->move.move.plane;
    struct corner_flank in = flank_of(&held->leg, plane, &held->leg.to);
    struct corner_flank out = flank_of(next, plane, &next->from);
    double turn =
        atan2(vector_cross(in.heading, out.heading).z, vector_dot(in.heading, out.heading));
    held->is_held = false;
    if (fabs(turn) < ACCUMULATED_NOISE)
        return send_leg(expander, &held->move, &held->leg) && send_between(expander);
    struct bite bite = {0};
    if (!find_bite(&held->move.move, &in, &out, turn, &bite))
        return diagnose_error(expander->context, held->move.span,
                              "a chamfer or round of %g does not fit between this move and the "
                              "next; make it smaller",
                              fabs(held->move.move.corner_size.number));
    struct stroke corner = {.motion = MOTION_LINE, .plane = plane, .turns = 1};
    corner.from = stroke_at(&held->leg, fmax(0, 1 - bite.before / in.length));
    corner.to = stroke_at(next, fmin(1, bite.after / out.length));
    if (held->move.move.corner == CORNER_ROUND) {
        corner.motion = turn > 0 ? MOTION_CCW : MOTION_CW;
        corner.centre[plane_first(plane)] = bite.centre.x;
        corner.centre[plane_second(plane)] = bite.centre.y;
    }
    held->leg.to = corner.from;
    next->from = corner.to;
    *is_spent = bite.after > out.length - SAME_PLACE;
    if (bite.before < in.length - SAME_PLACE && !send_leg(expander, &held->move, &held->leg))
        return false;
    held->move.comment = NULL;
    return send_leg(expander, &held->move, &corner) && send_between(expander);
}

static bool has_corner(const struct move *move) {
    return move->corner != CORNER_SHARP && move->corner_size.number != 0;
}

static bool take_move(struct expander *expander, const struct statement *statement) {
    struct held_corner *held = &expander->corner;
    const struct position *from = held->is_held ? &held->leg.to : expander_place(expander);
    unsigned absolute = statement->move.to.given & ~statement->move.to.incremental;
    struct stroke leg;
    bool is_spent = false;
    if (!expander_knows(expander, statement->span, from,
                        absolute & plane_axes(statement->move.plane)) ||
        !stroke_resolve(expander->context, statement, from, &leg) ||
        (held->is_held && !break_corner(expander, &leg, &is_spent)))
        return false;
    if (is_spent || !has_corner(&statement->move))
        return is_spent || send_leg(expander, statement, &leg);
    *held = (struct held_corner){true, *statement, leg, held->between};
    if (statement->comment)
        held->move.comment = arena_format(expander->context->arena, "%s", statement->comment);
    return true;
}

static bool may_come_between(enum statement_kind kind) {
    return kind == STATEMENT_COMMENT || kind == STATEMENT_FEED || kind == STATEMENT_SPINDLE ||
           kind == STATEMENT_COOLANT || kind == STATEMENT_RAW || kind == STATEMENT_DWELL ||
           kind == STATEMENT_COMPENSATION;
}

bool expand_corners(struct expander *expander, const struct statement *statement) {
    struct held_corner *held = &expander->corner;
    bool is_move = statement->kind == STATEMENT_MOVE && !statement->move.machine_coordinates &&
                   statement->move.motion != MOTION_THREAD;
    bool expands = expander->options.what & EXPAND_CORNERS || expander->contour.is_open ||
                   expander->coordinates.is_moved;
    if (is_move && (held->is_held || (expands && has_corner(&statement->move))))
        return take_move(expander, statement);
    if (!held->is_held)
        return expand_roughing(expander, statement);
    if (!may_come_between(statement->kind))
        return diagnose_error(expander->context, held->move.span,
                              "no move follows this chamfer or round; add one, or leave the corner "
                              "sharp");
    statement_keep(expander->context->arena, &held->between, statement);
    return within_limit(expander->context, statement->span, LIMIT_PROGRAM, held->between.count);
}

/* The path of a circle that rolls along a contour, as expressions that follow the parameters: the
 * pieces of the raw offset, trimmed and joined as the plans say. */
#include "ir/expr/algebra.h"
#include "part/contour/certify.h"
#include "part/contour/offset.h"

/* The sine of the turn at a segment's end; positive in an inner corner. */
static expr raw_offset_turn(const struct raw_offset *raw, size_t segment) {
    return expr_scale(
        pair_cross(raw->directions[segment][1], raw->directions[raw_offset_next(raw, segment)][0]),
        raw->side);
}

/* The ends of the pieces at a corner, as variables that the control may move. */
struct held_corner {
    bool exists;
    pair ends[2];
    expr parameters[2];
};

struct joiner {
    struct raw_offset raw;
    struct joint **plans;
    const struct valuation *valuations; /* of the plans; within a branch the builder has fewer */
    struct held_corner *held;
    struct segment *pieces; /* as they are trimmed */
    bool *is_kept, *is_trimmed;
};

static bool fix_segments(const struct raw_offset *raw, size_t segment) {
    bool was_fixed = segment_fix(raw->builder, &raw->pieces[2 * segment]);
    was_fixed &= segment_fix(raw->builder, &raw->pieces[2 * raw_offset_next(raw, segment)]);
    for (size_t i = 0; was_fixed && i < raw->count; i++)
        was_fixed = segment_fix(raw->builder, &raw->pieces[2 * i]);
    return was_fixed && diagnose_error(raw->builder->context, raw->pieces[2 * segment].span,
                                       "the offset path cannot be joined at the end of this "
                                       "segment; add a fillet there");
}

/* What all plans have in common must hold between them too, or else the control tests it. */
static void guard(const struct raw_offset *raw, struct span span, expr condition) {
    if (builder_sampled_least(raw->builder, condition) > 0)
        builder_require(raw->builder, span, condition,
                        N_("the tool does not fit this shape; build the part again"));
}

static expr has_room(expr room) {
    return expr_at_least(room, expr_number(0));
}

/* A piece that is met out of turn could be met beyond its end, and leave the corner uncut. */
static void guard_extents(const struct raw_offset *raw, const size_t pieces[2], pair point) {
    for (int side = 0; side < 2; side++) {
        const struct segment *piece = &raw->pieces[pieces[side]];
        enum plane plane = raw->contour->plane;
        pair way = pair_subtract(point, pair_of(side ? &piece->start : &piece->end, plane));
        expr along = pair_dot(way, segment_direction(raw->builder, piece, plane, side == 0));
        if (piece->kind != SEGMENT_CURVE)
            guard(raw, piece->span,
                  has_room(expr_offset(expr_scale(along, side ? 1 : -1), BACKWARD_SLACK)));
    }
}

static bool are_neighbours(const struct raw_offset *raw, size_t segment, const size_t pieces[2]) {
    return pieces[0] == 2 * segment && pieces[1] == 2 * raw_offset_next(raw, segment);
}

static bool meet(const struct joiner *joiner, size_t segment, const size_t pieces[2],
                 struct meeting *meeting) {
    const struct raw_offset *raw = &joiner->raw;
    struct builder *builder = raw->builder;
    struct crossing *found = NEW_ARRAY(builder->arena, struct crossing, builder->valuations.count);
    for (size_t i = 0, plan = 0; i < builder->valuations.count; i++) {
        while (joiner->valuations[plan].values != builder->valuations.items[i].values)
            plan++;
        found[i] = joiner->plans[plan][segment].crossing;
    }
    if (!segments_meet(
            builder, raw->contour->plane,
            (struct segment[]){raw->pieces[pieces[0]], raw->pieces[pieces[1]]},
            (pair[]){raw->directions[pieces[0] / 2][1], raw->directions[pieces[1] / 2][0]}, found,
            meeting))
        return false;
    if (!are_neighbours(raw, segment, pieces))
        guard_extents(raw, pieces, meeting->point);
    return true;
}

static bool join_inner(struct joiner *joiner, size_t segment, const size_t pieces[2]) {
    const struct raw_offset *raw = &joiner->raw;
    struct meeting meeting;
    if (!meet(joiner, segment, pieces, &meeting))
        return false;
    for (int side = 0; side < 2; side++)
        segment_trim(&joiner->pieces[pieces[side]], raw->contour->plane, side == 0, meeting.point,
                     meeting.parameters[side]);
    joiner->is_trimmed[pieces[0]] = joiner->is_trimmed[pieces[1]] = true;
    for (size_t piece = (pieces[0] + 1) % (2 * raw->count); piece != pieces[1];
         piece = (piece + 1) % (2 * raw->count))
        joiner->is_kept[piece] = false;
    return true;
}

static expr held_anew(struct builder *builder, expr value) {
    return emit_variable(builder->out, "corner", value)->value;
}

static void hold_corner(struct joiner *joiner, size_t segment) {
    const struct raw_offset *raw = &joiner->raw;
    enum plane plane = raw->contour->plane;
    struct held_corner *held = &joiner->held[segment];
    for (int side = 0; side < 2 && !held->exists; side++) {
        struct segment *piece =
            &joiner->pieces[2 * (side ? raw_offset_next(raw, segment) : segment)];
        pair end = pair_of(side ? &piece->start : &piece->end, plane);
        held->ends[side].u = held_anew(raw->builder, end.u);
        held->ends[side].v = held_anew(raw->builder, end.v);
        held->parameters[side] = side ? piece->from : piece->to;
        if (piece->kind == SEGMENT_CURVE)
            held->parameters[side] = held_anew(raw->builder, held->parameters[side]);
        segment_trim(piece, plane, side == 0, held->ends[side], held->parameters[side]);
        segment_trim(&joiner->pieces[2 * segment + 1], plane, side == 1, held->ends[side],
                     expr_number(0));
    }
    held->exists = true;
}

static void move_end(struct emitter *out, pair end, pair to) {
    emit_assign(out, end.u.node->variable, to.u);
    emit_assign(out, end.v.node->variable, to.v);
}

/* By the tangent of half the turn, which unlike the lines' crossing has a value where it is none.
 */
static pair mitre(const struct raw_offset *raw, size_t segment) {
    pair in = raw->directions[segment][1];
    expr cosine = pair_dot(in, raw->directions[raw_offset_next(raw, segment)][0]);
    expr setback = expr_divide(expr_multiply(raw_offset_turn(raw, segment), raw_offset_radius(raw)),
                               expr_offset(cosine, 1));
    return pair_along(pair_of(&raw->pieces[2 * segment].end, raw->contour->plane), in,
                      expr_negate(value_keep(raw->builder, "to corner", setback)));
}

/* Moves all ends between the two pieces to where those cross. What lies between has no length. */
static bool close_corner(const struct joiner *joiner, size_t segment, const size_t pieces[2]) {
    struct emitter *out = joiner->raw.builder->out;
    const struct held_corner *held = &joiner->held[segment];
    const struct raw_offset *raw = &joiner->raw;
    struct meeting meeting = {0};
    if (are_neighbours(raw, segment, pieces) && raw->pieces[pieces[0]].kind == SEGMENT_LINE &&
        raw->pieces[pieces[1]].kind == SEGMENT_LINE)
        meeting.point = mitre(raw, segment);
    else if (!meet(joiner, segment, pieces, &meeting))
        return false;
    for (int side = 0; side < 2; side++) {
        move_end(out, held->ends[side], side ? held->ends[0] : meeting.point);
        if (joiner->raw.pieces[pieces[side]].kind == SEGMENT_CURVE)
            emit_assign(out, held->parameters[side].node->variable, meeting.parameters[side]);
        joiner->is_trimmed[pieces[side]] = true;
        if (pieces[side] % 2)
            move_end(out, joiner->held[pieces[side] / 2].ends[!side], held->ends[0]);
    }
    return true;
}

/* What the valuations say about one joint. */
struct verdict {
    unsigned kinds;                    /* 1 << each kind that occurs */
    const size_t *neighbours, *others; /* the pieces that cross; NULL if such never do */
    bool others_differ;
};

static struct verdict judge(const struct joiner *joiner, size_t segment) {
    struct verdict verdict = {0};
    for (size_t i = 0; i < joiner->raw.builder->valuations.count; i++) {
        const struct joint *joint = &joiner->plans[i][segment];
        verdict.kinds |= 1U << joint->kind;
        if (joint->kind == JOINT_INNER && are_neighbours(&joiner->raw, segment, joint->pieces)) {
            verdict.neighbours = joint->pieces;
        } else if (joint->kind == JOINT_INNER) {
            verdict.others_differ |= verdict.others && (verdict.others[0] != joint->pieces[0] ||
                                                        verdict.others[1] != joint->pieces[1]);
            verdict.others = joint->pieces;
        }
    }
    return verdict;
}

/* A ledge that is lower than the circle lets it roll from the floor straight onto the rim. This is
 * the condition for that; not finite unless the pieces are such a floor and rim. */
static expr is_low_ledge(const struct raw_offset *raw, size_t segment, const size_t pieces[2]) {
    size_t next = raw_offset_next(raw, segment);
    enum plane plane = raw->contour->plane;
    bool is_ahead = pieces[0] == 2 * segment && pieces[1] == 2 * next + 1;
    bool is_behind = pieces[1] == 2 * next && (pieces[0] + 1) % (2 * raw->count) == 2 * segment;
    const struct segment *ledge = &raw->pieces[2 * (is_ahead ? next : segment)];
    size_t beside = is_ahead ? segment : next;
    if (is_ahead == is_behind || ledge->kind != SEGMENT_LINE ||
        raw->pieces[2 * beside].kind == SEGMENT_CURVE)
        return expr_number(NAN);
    expr height = segment_side_of(&raw->pieces[2 * beside], plane, raw->directions[beside][0],
                                  pair_of(is_ahead ? &ledge->end : &ledge->start, plane));
    return expr_less(expr_scale(height, raw->side), expr_number(0));
}

static bool close_inner_corner(const struct joiner *joiner, size_t segment, struct verdict verdict,
                               expr is_low) {
    struct builder *builder = joiner->raw.builder;
    if (!verdict.others || (verdict.neighbours && builder_sampled_greatest(builder, is_low) == 0))
        return close_corner(joiner, segment, verdict.neighbours);
    if (!verdict.neighbours || builder_sampled_least(builder, is_low) > 0)
        return close_corner(joiner, segment, verdict.others);
    emit_if(builder->out, is_low);
    bool sound = close_corner(joiner, segment, verdict.others);
    emit_mark(builder->out, STATEMENT_ELSE);
    sound = sound && close_corner(joiner, segment, verdict.neighbours);
    emit_mark(builder->out, STATEMENT_END_IF);
    return sound;
}

/* A corner whose kind follows the parameters: inner or outer, at a ledge that is high or low. */
static bool join_either_way(struct joiner *joiner, size_t segment, struct verdict verdict) {
    const struct raw_offset *raw = &joiner->raw;
    struct builder *builder = raw->builder;
    expr is_low = verdict.others ? is_low_ledge(raw, segment, verdict.others) : expr_number(0);
    expr overlap = expr_multiply(raw_offset_turn(raw, segment), raw_offset_radius(raw));
    expr is_inner = expr_greater(overlap, expr_number(raw_offset_slop(raw)));
    if (verdict.others_differ || isnan(is_low.number) ||
        !(builder_sampled_greatest(builder, is_inner) > 0))
        return fix_segments(raw, segment);
    hold_corner(joiner, segment);
    for (int side = 0; side < 2 && verdict.others; side++)
        if (verdict.others[side] % 2)
            hold_corner(joiner, verdict.others[side] / 2);
    if (verdict.kinds == 1U << JOINT_INNER) {
        joiner->is_kept[2 * segment + 1] = false;
        return close_inner_corner(joiner, segment, verdict, is_low);
    }
    emit_if(builder->out, is_inner);
    bool sound = close_inner_corner(joiner, segment, verdict, is_low);
    emit_mark(builder->out, STATEMENT_END_IF);
    return sound;
}

/* Both pieces take the simpler of their two ends. A curve keeps its own, and so does the tighter
 * of two arcs. */
static void join_smoothly(struct joiner *joiner, size_t segment) {
    enum plane plane = joiner->raw.contour->plane;
    struct segment *before = &joiner->pieces[2 * segment];
    struct segment *after = &joiner->pieces[2 * raw_offset_next(&joiner->raw, segment)];
    pair end = pair_of(&before->end, plane);
    pair start = pair_of(&after->start, plane);
    bool takes_end = expr_size(end.u) + expr_size(end.v) <= expr_size(start.u) + expr_size(start.v);
    joiner->is_kept[2 * segment + 1] = false;
    if (builder_sampled_greatest(joiner->raw.builder, pair_length(pair_subtract(end, start))) >
        ROUNDING_NOISE) {
        if (before->kind == after->kind && before->kind == SEGMENT_CURVE)
            return;
        takes_end = before->kind == after->kind && before->kind == SEGMENT_ARC
                        ? builder_sampled_least(joiner->raw.builder,
                                                expr_subtract(before->radius, after->radius)) < 0
                        : before->kind > after->kind;
    }
    pair joint = pair_keep(joiner->raw.builder, "joint", takes_end ? end : start);
    pair_put(&before->end, plane, joint);
    pair_put(&after->start, plane, joint);
}

static void join_outer(struct joiner *joiner, size_t segment) {
    enum plane plane = joiner->raw.contour->plane;
    struct segment *arc = &joiner->pieces[2 * segment + 1];
    pair start = pair_keep(joiner->raw.builder, "corner", pair_of(&arc->start, plane));
    pair end = pair_keep(joiner->raw.builder, "corner", pair_of(&arc->end, plane));
    pair_put(&arc->start, plane, start);
    pair_put(&arc->end, plane, end);
    pair_put(&joiner->pieces[2 * segment].end, plane, start);
    pair_put(&joiner->pieces[2 * raw_offset_next(&joiner->raw, segment)].start, plane, end);
}

static void guard_joint(const struct raw_offset *raw, size_t segment, unsigned kinds) {
    expr turn = raw_offset_turn(raw, segment);
    double flat =
        2 * raw_offset_slop(raw) / builder_sampled_greatest(raw->builder, raw_offset_radius(raw));
    expr room = kinds == 1U << JOINT_INNER    ? turn
                : kinds == 1U << JOINT_SMOOTH ? expr_subtract(expr_number(flat), expr_abs(turn))
                                              : expr_subtract(expr_number(flat), turn);
    guard(raw, raw->pieces[2 * segment].span, has_room(room));
}

/* Inner corners come second, since they may trim what the others have joined. */
static bool join(struct joiner *joiner, size_t segment, bool inner_ones) {
    struct verdict verdict = judge(joiner, segment);
    const size_t *pieces = verdict.others ? verdict.others : verdict.neighbours;
    if (inner_ones != (pieces != NULL))
        return true;
    bool is_always_inner = verdict.kinds == 1U << JOINT_INNER;
    if (!pieces || is_always_inner)
        guard_joint(&joiner->raw, segment, verdict.kinds);
    if (!pieces) {
        (verdict.kinds == 1U << JOINT_SMOOTH ? join_smoothly : join_outer)(joiner, segment);
        return true;
    }
    if (is_always_inner && !verdict.others_differ && !(verdict.others && verdict.neighbours))
        return join_inner(joiner, segment, pieces);
    return join_either_way(joiner, segment, verdict);
}

/* A line at an open end may have been trimmed by more than its length. */
static void finish_open_end(struct joiner *joiner, bool at_end) {
    const struct raw_offset *raw = &joiner->raw;
    enum plane plane = raw->contour->plane;
    size_t segment = at_end ? raw->count - 1 : 0;
    struct segment *line = &joiner->pieces[2 * segment];
    struct target *free_end = at_end ? &line->end : &line->start;
    pair held_end = pair_of(at_end ? &line->start : &line->end, plane);
    pair outward = pair_scale(raw->directions[segment][at_end], expr_number(at_end ? 1 : -1));
    pair point = pair_of(free_end, plane);
    expr length = pair_dot(pair_subtract(point, held_end), outward);
    if (line->kind == SEGMENT_LINE && !builder_holds(raw->builder, has_room(length))) {
        bool is_gone = builder_always(raw->builder, has_room(expr_negate(length)));
        length = is_gone ? expr_number(0) : expr_max(length, expr_number(0));
        point = pair_along(held_end, outward, length);
    }
    pair_put(free_end, plane, pair_keep(raw->builder, at_end ? "end" : "start", point));
}

/* A piece that is trimmed by more than its length would run backwards. */
static void guard_piece(const struct joiner *joiner, size_t index) {
    const struct raw_offset *raw = &joiner->raw;
    const struct segment *piece = &joiner->pieces[index];
    enum plane plane = raw->contour->plane;
    if (piece->kind == SEGMENT_LINE) {
        expr length = pair_dot(segment_chord(piece, plane), raw->directions[index / 2][0]);
        guard(raw, piece->span, has_room(expr_offset(length, BACKWARD_SLACK)));
    } else if (piece->kind == SEGMENT_ARC) {
        guard(raw, piece->span, has_room(expr_offset(piece->radius, raw_offset_play(raw))));
        if (joiner->is_trimmed[index])
            guard(raw, piece->span, arc_is_within(piece, plane, 180));
    } else if (segment_varies(raw->builder, piece)) {
        const struct segment *curve = &raw->contour->segments.items[index / 2];
        expr sense = expr_subtract(curve->to, curve->from);
        if (joiner->is_trimmed[index])
            guard(raw, piece->span,
                  has_room(expr_multiply(expr_subtract(piece->to, piece->from), sense)));
        certify_bend(raw->builder, curve, piece, plane, raw->distance);
    }
}

static void collect_pieces(const struct joiner *joiner, struct contour *path) {
    const struct raw_offset *raw = &joiner->raw;
    struct builder *builder = raw->builder;
    size_t *owners = NEW_ARRAY(builder->arena, size_t, 2 * raw->count);
    for (size_t i = 0; i < 2 * raw->count; i++) {
        struct segment *piece = &joiner->pieces[i];
        pair chord = segment_chord(piece, path->plane);
        if (!joiner->is_kept[i])
            continue;
        guard_piece(joiner, i);
        if (piece->kind == SEGMENT_ARC &&
            builder_always(builder, expr_less(piece->radius, expr_number(raw_offset_play(raw)))))
            piece->kind = SEGMENT_LINE;
        bool is_nothing = piece->kind != SEGMENT_CURVE && !piece->whole &&
                          expr_is(builder_settle(builder, pair_length(chord)), 0);
        owners[path->segments.count] = i / 2;
        if (!is_nothing || (path->segments.count == 0 && i / 2 + 1 == raw->count))
            LIST_APPEND(builder->arena, &path->segments, *piece);
    }
    certify_offset(builder, raw->contour, raw->distance, path, owners);
}

bool contour_offset(struct builder *builder, const struct contour *contour, expr distance,
                    struct contour *path) {
    struct contour smooth;
    struct misfit misfit = {0};
    if (expr_is(distance, 0)) {
        *path = *contour;
        return true;
    }
    if (!contour_split_kinks(builder, contour, &smooth))
        return false;
    size_t count = smooth.segments.count;
    struct joiner joiner = {raw_offset_of(builder, &smooth, distance),
                            .valuations = builder->valuations.items,
                            .held = NEW_ARRAY(builder->arena, struct held_corner, count),
                            .pieces = NEW_ARRAY(builder->arena, struct segment, 2 * count),
                            .is_kept = NEW_ARRAY(builder->arena, bool, 2 * count),
                            .is_trimmed = NEW_ARRAY(builder->arena, bool, 2 * count)};
    joiner.plans = offset_plan_all(&joiner.raw, false, &misfit);
    if (!joiner.plans)
        return diagnose_error(builder->context, misfit.span,
                              "the tool does not fit into the corner here%s; take a smaller one",
                              misfit.when);
    size_t joints = smooth.closed ? count : count - 1;
    for (size_t i = 0; i < 2 * count; i++) {
        joiner.pieces[i] = joiner.raw.pieces[i];
        joiner.is_kept[i] = i < count + joints;
    }
    for (size_t i = 0; i < 2 * joints; i++)
        if (!join(&joiner, i % joints, i >= joints))
            return false;
    for (int at_end = 0; at_end < 2 && !smooth.closed; at_end++)
        finish_open_end(&joiner, at_end);
    *path = (struct contour){.plane = smooth.plane, .closed = smooth.closed, .slack = smooth.slack};
    collect_pieces(&joiner, path);
    return true;
}

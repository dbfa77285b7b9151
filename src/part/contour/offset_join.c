/* The path of a circle that rolls along a contour, as expressions that follow the parameters: the
 * pieces of the raw offset, trimmed and joined as the plans say. */
#include "ir/expr/algebra.h"
#include "part/contour/offset.h"

/* The sine of the turn at a segment's end; positive in an inner corner. */
static expr raw_offset_turn(const struct raw_offset *raw, size_t segment) {
    return expr_scale(
        pair_cross(raw->directions[segment][1], raw->directions[raw_offset_next(raw, segment)][0]),
        raw->side);
}

struct joiner {
    struct raw_offset raw;
    struct joint **plans;
    struct segment *pieces; /* as they are trimmed */
    bool *is_kept;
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

static bool meet(const struct joiner *joiner, size_t segment, const size_t pieces[2],
                 struct meeting *meeting) {
    const struct raw_offset *raw = &joiner->raw;
    struct builder *builder = raw->builder;
    struct crossing *found = NEW_ARRAY(builder->arena, struct crossing, builder->valuations.count);
    for (size_t i = 0; i < builder->valuations.count; i++)
        found[i] = joiner->plans[i][segment].crossing;
    return segments_meet(
        builder, raw->contour->plane,
        (struct segment[]){raw->pieces[pieces[0]], raw->pieces[pieces[1]]},
        (pair[]){raw->directions[pieces[0] / 2][1], raw->directions[pieces[1] / 2][0]}, found,
        meeting);
}

static bool join_inner(struct joiner *joiner, size_t segment, const size_t pieces[2]) {
    const struct raw_offset *raw = &joiner->raw;
    struct meeting meeting;
    if (!meet(joiner, segment, pieces, &meeting))
        return false;
    for (int side = 0; side < 2; side++)
        segment_trim(&joiner->pieces[pieces[side]], raw->contour->plane, side == 0, meeting.point,
                     meeting.parameters[side]);
    for (size_t piece = (pieces[0] + 1) % (2 * raw->count); piece != pieces[1];
         piece = (piece + 1) % (2 * raw->count))
        joiner->is_kept[piece] = false;
    return true;
}

static expr held_anew(struct builder *builder, expr value) {
    return emit_variable(builder->out, "corner", value)->value;
}

/* A corner that is inner for some parameters and outer for others. The ends of both pieces are
 * variables, which the control moves to the crossing if there is one. The arc then has no length.
 */
static bool join_either_way(struct joiner *joiner, size_t segment, const size_t pieces[2]) {
    const struct raw_offset *raw = &joiner->raw;
    struct builder *builder = raw->builder;
    enum plane plane = raw->contour->plane;
    pair ends[2];
    expr parameters[2] = {raw->pieces[pieces[0]].to, raw->pieces[pieces[1]].from};
    for (int side = 0; side < 2; side++) {
        const struct segment *piece = &raw->pieces[pieces[side]];
        ends[side] = pair_of(side ? &piece->start : &piece->end, plane);
        ends[side].u = held_anew(builder, ends[side].u);
        ends[side].v = held_anew(builder, ends[side].v);
        if (piece->kind == SEGMENT_CURVE)
            parameters[side] = held_anew(builder, parameters[side]);
        segment_trim(&joiner->pieces[pieces[side]], plane, side == 0, ends[side], parameters[side]);
        segment_trim(&joiner->pieces[2 * segment + 1], plane, side == 1, ends[side],
                     expr_number(0));
    }
    expr overlap = expr_multiply(raw_offset_turn(raw, segment), raw_offset_radius(raw));
    expr is_inner = expr_greater(overlap, expr_number(raw_offset_slop(raw)));
    struct joiner within = *joiner;
    within.plans = NEW_ARRAY(builder->arena, struct joint *, builder->valuations.count);
    for (size_t i = 0, count = 0; i < builder->valuations.count; i++)
        if (expr_evaluate(is_inner, builder->valuations.items[i].values) != 0)
            within.plans[count++] = joiner->plans[i];
    if (!within.plans[0])
        return fix_segments(raw, segment);
    emit_if(builder->out, is_inner);
    struct meeting meeting;
    bool sound = meet(&within, segment, pieces, &meeting);
    for (int side = 0; side < 2 && sound; side++) {
        emit_assign(builder->out, ends[side].u.node->variable, side ? ends[0].u : meeting.point.u);
        emit_assign(builder->out, ends[side].v.node->variable, side ? ends[0].v : meeting.point.v);
        if (raw->pieces[pieces[side]].kind == SEGMENT_CURVE)
            emit_assign(builder->out, parameters[side].node->variable, meeting.parameters[side]);
    }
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
    if (builder_greatest(joiner->raw.builder, pair_length(pair_subtract(end, start))) >
        ROUNDING_NOISE) {
        if (before->kind == after->kind && before->kind == SEGMENT_CURVE)
            return;
        takes_end = before->kind == after->kind && before->kind == SEGMENT_ARC
                        ? builder_least(joiner->raw.builder,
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

/* What the valuations say about one joint. */
struct verdict {
    unsigned kinds; /* 1 << each kind that occurs */
    const size_t *pieces;
    bool pieces_differ;
};

static struct verdict judge(const struct joiner *joiner, size_t segment) {
    struct verdict verdict = {0};
    for (size_t i = 0; i < joiner->raw.builder->valuations.count; i++) {
        const struct joint *joint = &joiner->plans[i][segment];
        verdict.kinds |= 1U << joint->kind;
        if (joint->kind != JOINT_INNER)
            continue;
        verdict.pieces_differ |= verdict.pieces && (verdict.pieces[0] != joint->pieces[0] ||
                                                    verdict.pieces[1] != joint->pieces[1]);
        verdict.pieces = joint->pieces;
    }
    return verdict;
}

/* A `param` without a range has one valuation only, so the control must test what was decided. */
static void guard(const struct raw_offset *raw, struct span span, expr room) {
    if (builder_is_open_ended(raw->builder, room) && builder_least(raw->builder, room) >= 0)
        builder_require(raw->builder, span, expr_at_least(room, expr_number(0)),
                        N_("the tool does not fit this shape; build the part again"));
}

static void guard_joint(const struct raw_offset *raw, size_t segment, unsigned kinds) {
    expr turn = raw_offset_turn(raw, segment);
    double flat = 2 * raw_offset_slop(raw) / builder_greatest(raw->builder, raw_offset_radius(raw));
    expr room = kinds == 1U << JOINT_INNER    ? turn
                : kinds == 1U << JOINT_SMOOTH ? expr_subtract(expr_number(flat), expr_abs(turn))
                                              : expr_subtract(expr_number(flat), turn);
    guard(raw, raw->pieces[2 * segment].span, room);
}

/* Inner corners come second, since they may trim what the others have joined. */
static bool join(struct joiner *joiner, size_t segment, bool inner_ones) {
    const struct raw_offset *raw = &joiner->raw;
    struct verdict verdict = judge(joiner, segment);
    if (inner_ones != (verdict.pieces != NULL))
        return true;
    bool is_always_inner = verdict.kinds == 1U << JOINT_INNER;
    if (!verdict.pieces || is_always_inner)
        guard_joint(raw, segment, verdict.kinds);
    if (!verdict.pieces) {
        (verdict.kinds == 1U << JOINT_SMOOTH ? join_smoothly : join_outer)(joiner, segment);
        return true;
    }
    bool are_neighbours =
        verdict.pieces[0] == 2 * segment && verdict.pieces[1] == 2 * raw_offset_next(raw, segment);
    if (verdict.pieces_differ || !(is_always_inner || are_neighbours))
        return fix_segments(raw, segment);
    return (is_always_inner ? join_inner : join_either_way)(joiner, segment, verdict.pieces);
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
    if (line->kind == SEGMENT_LINE && builder_least(raw->builder, length) < 0) {
        bool is_gone = builder_greatest(raw->builder, length) <= 0 &&
                       !builder_is_open_ended(raw->builder, length);
        length = is_gone ? expr_number(0) : expr_max(length, expr_number(0));
        point = pair_along(held_end, outward, length);
    }
    pair_put(free_end, plane, pair_keep(raw->builder, at_end ? "end" : "start", point));
}

static void collect_pieces(const struct joiner *joiner, struct contour *path) {
    const struct raw_offset *raw = &joiner->raw;
    struct builder *builder = raw->builder;
    for (size_t i = 0; i < 2 * raw->count; i++) {
        struct segment *piece = &joiner->pieces[i];
        pair chord = segment_chord(piece, path->plane);
        if (!joiner->is_kept[i])
            continue;
        if (piece->kind == SEGMENT_LINE)
            guard(raw, piece->span,
                  expr_offset(pair_dot(chord, raw->directions[i / 2][0]), BACKWARD_SLACK));
        if (piece->kind == SEGMENT_ARC)
            guard(raw, piece->span, expr_offset(piece->radius, raw_offset_play(raw)));
        if (piece->kind == SEGMENT_ARC && !builder_is_open_ended(builder, piece->radius) &&
            builder_greatest(builder, piece->radius) < raw_offset_play(raw))
            piece->kind = SEGMENT_LINE;
        bool is_nothing = piece->kind != SEGMENT_CURVE && !piece->whole &&
                          expr_is(builder_settle(builder, pair_length(chord)), 0);
        if (!is_nothing || (path->segments.count == 0 && i / 2 + 1 == raw->count))
            LIST_APPEND(builder->arena, &path->segments, *piece);
    }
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
    struct joiner joiner = {raw_offset_of(builder, &smooth, distance), NULL,
                            NEW_ARRAY(builder->arena, struct segment, 2 * count),
                            NEW_ARRAY(builder->arena, bool, 2 * count)};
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
